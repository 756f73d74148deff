"""Reads observed sand boils and seepage, and gives each to its nearest section."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from reach_assess.arrays import Array
from reach_assess.formats.quantities import Quantity, coordinate
from reach_assess.formats.rows import Row
from reach_assess.formats.tables import Table, read_table
from reach_assess.formats.vectors import as_name, read_features
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import all_sections
from reach_assess.project.history.flood_columns import FLOOD_HEADINGS, floods_in, optional_cells
from reach_assess.project.history.model import Boil

TABLE_SUFFIXES = (".csv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_PLACE = (coordinate(("x", "x_rd", "rd_x")), coordinate(("y", "y_rd", "rd_y")))
_YEAR = Quantity(("year", "jaar"), "", 1000, 2200)
_KIND = ("kind", "type", "soort")


def read_boils(
    path: Path, layer: str | None, max_distance: float, layout: Layout, problems: Problems
) -> dict[str, list[Boil]]:
    """By section. Raises InputError."""
    if path.suffix.lower() in TABLE_SUFFIXES:
        table = read_table(path, layer, expected=("x", "y", *_KIND, "year", *FLOOD_HEADINGS))
        points = shapely.points(*(column.read(table) for column in _PLACE))
    else:
        table, points = _as_table(path, layer, layout)
    table.expect_unread_columns()  # A register holds much else.
    floods, years, kind = (
        floods_in(table, 0.0, None),
        optional_cells(_YEAR, table),
        table.find(*_KIND),
    )
    sections = list(all_sections(layout))
    (near, nearest), distances = shapely.STRtree([each.line for each in sections]).query_nearest(
        points, max_distance, return_distance=True, all_matches=False
    )
    if not len(near):
        cause = f"None of its {len(points)} points lies within {max_distance:g} m of the dike."
        problems.warn(path, "", cause, "If some should, check the coordinates and their CRS.")
    boils = defaultdict(list)
    for number, section, distance in zip(
        near, (sections[n] for n in nearest), distances, strict=True
    ):
        point, year = points[number], years[number]
        share = section.line.project(point, normalized=True)
        boils[section.section_id].append(
            Boil(
                complex(point.x, point.y),
                section.start_m + share * section.length,
                float(distance),
                "" if kind is None else table.rows[number][kind],
                None if year is None else round(year),
                floods[number],
            )
        )
    return boils


def _as_table(path: Path, layer: str | None, layout: Layout) -> tuple[Table, Array]:
    """So that a layer's fields are read as a table's columns are."""
    features = read_features(path, layer, layout.crs)
    header = list(features[0].attributes) if features else []
    rows: list[Row] = []
    points: list[Sequence[float]] = []
    for feature in features:
        place = f"feature {feature.number}"
        if shapely.get_dimensions(feature.geometry) > 0:
            cause = f"It is a {feature.geometry.geom_type}."
            raise InputError(Problem(str(path), place, cause, "Give a layer of points."))
        own = shapely.get_coordinates(feature.geometry).tolist()
        points += own
        rows += [Row(feature.number, list(map(as_name, feature.attributes.values())))] * len(own)
    return Table(path, header, rows, "."), shapely.points(np.reshape(points, (-1, 2)))
