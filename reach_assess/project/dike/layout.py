"""Where the dike is: its trajectories, sections and transects, and the ground under them."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from reach_assess.formats.paths import locate
from reach_assess.formats.raster_headers import TerrainDefaults
from reach_assess.formats.vectors import VectorLayer, read_features, read_layer, vector_files
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.centrelines import Centreline, make_centrelines, select_features
from reach_assess.project.dike.ground_files import GroundFiles, read_ground_files
from reach_assess.project.dike.user_sections import read_user_sections
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.ground.source import GroundSource
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.coordinates import (
    crs_name,
    lacks_datum_shift,
    map_crs,
    metric_crs,
    to_degrees,
)
from reach_assess.terrain.line.sections import (
    Span,
    equal_spans,
    make_sections,
    spaced_transects,
    transects_at,
    transects_within,
)
from reach_assess.terrain.model import Reach, Section, Transect

MAX_PROFILES = 5_000_000
MAX_SECTIONS = 1_000_000


@dataclass(frozen=True, eq=False)
class Layout:
    crs: CRS
    """Projected, and in metres."""
    reaches: tuple[Reach, ...]
    ground: GroundSource | None
    input_files: tuple[Path, ...]
    alignments: Mapping[str, Alignment]
    profile_spacing: float
    has_land: bool = False
    """There are rasters or surface lines to find the dike in."""
    has_bathymetry: bool = False
    """There is a source for the bed alone."""
    surveyed: Mapping[str, Sequence[Transect]] | None = None
    """The surface lines of each trajectory by chainage, where they are the profiles."""

    def transects(self, section: Section) -> list[Transect]:
        """The section's transects by chainage: at least one, unless they are surface lines."""
        alignment = self.alignments[section.reach_id]
        if self.surveyed is None:
            return spaced_transects(alignment, section, self.profile_spacing)
        return transects_within(alignment, section, self.surveyed.get(section.reach_id, ()))

    def transect_at(self, reach_id: str, chainage_m: float, profile_id: str) -> Transect:
        """An extra transect, square to the line."""
        stretch = self.alignments[reach_id].stretch_at(chainage_m)
        return transects_at(stretch, np.array([chainage_m]), [profile_id], self.profile_spacing)[0]

    def cut_into(self, spans: Mapping[str, Sequence[Span]]) -> "Layout":
        """The same dike in these sections, by trajectory."""
        reaches = []
        for reach in self.reaches:
            name = reach.reach_id
            sections = make_sections(name, self.alignments[name], spans[name])
            reaches.append(replace(reach, sections=tuple(sections)))
        return replace(self, reaches=tuple(reaches))


def load_layout(
    dike: DikeSettings, terrain: TerrainSettings | None, project_file: Path, problems: Problems
) -> Layout | None:
    """Read the dike and the headers of its terrain. None if `problems` has gained an error."""
    known_errors = len(problems.errors)
    folder = project_file.parent
    layer = files = layout = None
    with problems.collecting():
        stated = _stated_crs(dike.crs, project_file, "[dike] crs")
        layer = select_features(
            read_layer(*locate(folder, dike.centreline), stated), dike, problems
        )
    if terrain:
        with problems.collecting():
            stated = _stated_crs(terrain.crs, project_file, "[terrain] crs")
            # Without a centreline any CRS will do: the terrain is then read only for its faults.
            crs = stated or (layer.crs if layer else CRS.from_epsg(28992))
            defaults = TerrainDefaults(crs, terrain.level_unit, terrain.nodata, stated is None)
            files = read_ground_files(terrain, folder, defaults, problems)
    if layer is None:
        return None
    with problems.collecting():
        terrain_is_sound = len(problems.errors) == known_errors
        layout = _uncut_layout(layer, files, dike, project_file, problems)
        if files and terrain_is_sound and layout.reaches:
            with problems.collecting():
                layout = _with_ground(layout, files, problems)
        layout = _with_sections(layout, dike, project_file, problems)
    return layout if len(problems.errors) == known_errors else None


def _uncut_layout(
    layer: VectorLayer,
    files: GroundFiles | None,
    dike: DikeSettings,
    project_file: Path,
    problems: Problems,
) -> Layout:
    middle = shapely.total_bounds([each.geometry for each in layer.features]).reshape(2, 2).mean(0)
    candidates = [*(files.own_crs if files else ()), layer.crs]
    crs = metric_crs(candidates, *to_degrees(layer.crs, middle[0], middle[1], layer.path))
    for own in {each.srs: each for each in candidates}.values():
        if lacks_datum_shift(own, crs):
            cause = (
                f"No shift is known between the datums of {crs_name(own)} and {crs_name(crs)}, "
                "so line and terrain may lie 100 m or more apart."
            )
            problems.error(layer.path, "", cause, "Give the files a CRS with an EPSG code.")
    inputs, water = vector_files(layer.path), []
    if dike.water_layer:
        path, name = locate(project_file.parent, dike.water_layer)
        water = read_features(path, name, crs)
        inputs += vector_files(path)
    lines = make_centrelines(layer.features_in(crs), dike, water, layer.path, problems)
    _check_size(lines, dike, project_file)
    reaches = tuple(
        Reach(line.reach_id, line.alignment.line, line.attributes, ()) for line in lines
    )
    alignments = {line.reach_id: line.alignment for line in lines}
    return Layout(crs, reaches, None, tuple(inputs), alignments, dike.profile_spacing)


def _with_ground(layout: Layout, files: GroundFiles, problems: Problems) -> Layout:
    ground, lines = files.place(layout.crs, layout.alignments, problems)
    layout = replace(
        layout,
        ground=ground,
        input_files=layout.input_files + ground.files,
        has_land=files.has_land,
        has_bathymetry=files.has_bed,
    )
    if lines is None:
        return layout
    surveyed = defaultdict(list)
    for line in sorted(lines, key=lambda line: line.transect.chainage_m):
        surveyed[line.reach_id].append(line.transect)
    return replace(layout, surveyed=dict(surveyed))


def _with_sections(
    layout: Layout, dike: DikeSettings, project_file: Path, problems: Problems
) -> Layout:
    if dike.sections is None or dike.has_automatic_sections or not layout.reaches:
        lines = layout.alignments.items()
        aim = dike.section_length
        return layout.cut_into({name: equal_spans(a, 0, a.length, aim) for name, a in lines})
    path, layer = locate(project_file.parent, dike.sections)
    spans = read_user_sections(path, layer, dike, layout.crs, layout.alignments, problems)
    layout = layout.cut_into(spans)
    names = Counter(section.section_id for reach in layout.reaches for section in reach.sections)
    for name in (name for name, count in names.items() if count > 1):
        cause = f"Several sections are called '{name}'."
        problems.error(path, "", cause, "Give each its own name, or set [dike] section_id_field.")
    inputs = dict.fromkeys([*layout.input_files, *vector_files(path)])
    return replace(layout, input_files=tuple(inputs))


def _stated_crs(text: str | None, project_file: Path, key: str) -> CRS | None:
    if text is None:
        return None
    try:
        crs = CRS.from_user_input(text)
        if crs.is_projected or crs.is_geographic:
            return map_crs(crs)
    except CRSError:
        pass
    mend = 'Give an EPSG code, such as "EPSG:28992" for RD New.'
    raise InputError(Problem(str(project_file), key, f"'{text}' is not a CRS for a map.", mend))


def _check_size(lines: Sequence[Centreline], dike: DikeSettings, project_file: Path) -> None:
    length = sum(line.alignment.length for line in lines)
    limits = [
        ("profile_spacing", "profiles", length / dike.profile_spacing, MAX_PROFILES),
        ("section_length", "sections", length / dike.section_length, MAX_SECTIONS),
    ]
    excess = [
        Problem(
            str(project_file),
            f"[dike] {key}",
            f"{length / 1000:,.0f} km of dike gives {count:,.0f} {what}; the limit is {limit:,}.",
            f"Raise {key}, or choose fewer trajectories with reaches.",
        )
        for key, what, count, limit in limits
        if count > limit
    ]
    if excess:
        raise InputError(*excess)
