"""Reads the layers of buildings and waters that `[terrain]` names."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.formats.numbers import parse_number
from reach_assess.formats.paths import locate
from reach_assess.formats.vectors import Feature, find_field, read_features, vector_files
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.ground.mapped_areas import MappedAreas

_BED_FIELDS = ("bed_level", "bodemhoogte", "bodemniveau")
_DEPTH_FIELDS = ("depth", "diepte", "waterdiepte")
_DEPTHS = (0.0, 60.0)
_LINE_HALF_WIDTH_M = 1.0
"""A register may hold a ditch as its centre line. The hole beside it then counts with it."""
_NEAR_THE_DIKE_M = 1000.0


def read_mapped_areas(
    terrain: TerrainSettings | None, layout: Layout, project_file: Path, problems: Problems
) -> tuple[MappedAreas | None, tuple[Path, ...]]:
    """Raises InputError."""
    if terrain is None or not (terrain.buildings or terrain.water):
        return None, ()
    files: list[Path] = []
    buildings = waters = np.empty(0, dtype=object)
    beds = depths = np.empty(0)
    if terrain.buildings:
        path, layer = locate(project_file.parent, terrain.buildings)
        buildings = _near_the_dike(path, layer, 2, layout, problems)[1]
        files += vector_files(path)
    if terrain.water:
        path, layer = locate(project_file.parent, terrain.water)
        features, waters = _near_the_dike(path, layer, 1, layout, problems)
        is_line = shapely.get_dimensions(waters) == 1
        waters[is_line] = shapely.buffer(waters[is_line], _LINE_HALF_WIDTH_M)
        beds = _numbers(features, terrain.water_bed_field, _BED_FIELDS, LEVELS, path)
        depths = _numbers(features, terrain.water_depth_field, _DEPTH_FIELDS, _DEPTHS, path)
        depths[depths == 0] = np.nan  # Registers write 0 for "not known".
        if len(waters) and np.isnan([*beds, *depths]).all():
            cause = "No water has a bed level or a depth, so each counts as unseen ground."
            mend = "If a field holds them, name it in water_bed_field or water_depth_field."
            problems.warn(path, "", cause, mend)
        files += vector_files(path)
    return MappedAreas(buildings, waters, beds, depths), tuple(files)


def _near_the_dike(
    path: Path, layer: str | None, least_dimension: int, layout: Layout, problems: Problems
) -> tuple[list[Feature], Array]:
    features = read_features(path, layer, layout.crs)
    shapes = np.array([feature.geometry for feature in features], dtype=object)
    for number in np.flatnonzero(shapely.get_dimensions(shapes) < least_dimension)[:1]:
        cause = f"This is a {shapes[number].geom_type}, which outlines no area."
        place = f"feature {features[number].number}"
        raise InputError(Problem(str(path), place, cause, "Give a layer of polygons."))
    lines = [reach.line for reach in layout.reaches]
    near = np.unique(shapely.STRtree(shapes).query(lines, "dwithin", _NEAR_THE_DIKE_M)[1])
    if not len(near):
        cause = f"Nothing in it lies within {_NEAR_THE_DIKE_M:g} m of the dike."
        problems.warn(path, "", cause, "Check the layer and its CRS.")
    return [features[number] for number in near], shapely.make_valid(shapes[near])


def _numbers(
    features: Sequence[Feature],
    named: str | None,
    usual: Sequence[str],
    plausible: tuple[float, float],
    path: Path,
) -> Metres:
    """NaN for an empty cell, and throughout if the layer has no such field."""
    fields = features[0].attributes if features else {}
    field = next((name for name in fields if name.casefold() in usual), None)
    if named and features:
        field = find_field(named, fields, path)
    numbers = np.full(len(features), np.nan)
    for index, feature in enumerate(features if field else ()):
        value = feature.attributes[str(field)]
        if value is None or value != value or not str(value).strip():
            continue
        try:
            numbers[index] = parse_number(value)
        except ValueError:
            numbers[index] = np.inf
        if not plausible[0] <= numbers[index] <= plausible[1] or numbers[index] == -99:
            cause = f"'{field}' is {value}, which is no plausible number of metres."
            mend = "Correct it, or leave it empty where it is not known."
            raise InputError(Problem(str(path), f"feature {feature.number}", cause, mend))
    return numbers
