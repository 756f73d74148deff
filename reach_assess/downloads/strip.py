"""The ground that a project needs, as tiles in RD New."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import Transformer

from reach_assess.downloads.trajectory import NETHERLANDS, RD_NEW
from reach_assess.evidence.wave_exposure import LONGEST_BERM_M
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.layout import load_layout
from reach_assess.project.settings.document import Settings, read_settings
from reach_assess.project.settings.thousands import read_project_file

GRID_M = 500
_MARGIN_M = 10.0


class Tile(NamedTuple):
    """In whole metres, or the service would resample. It lies within one square of the grid."""

    west: int
    south: int
    east: int
    north: int

    @property
    def name(self) -> str:
        return f"ahn_dtm_{self.west // GRID_M * GRID_M}_{self.south // GRID_M * GRID_M}.tif"


def tiles_of(project: Path, width: float | None) -> list[Tile]:
    """Only `[dike]` has to be whole. Raises InputError."""
    problems = Problems()
    document = read_project_file(project, problems)
    wanted = {
        key: value for key, value in document.items() if key in ("format", "dike", "profiles")
    }
    settings = read_settings(wanted, project, problems)
    if "dike" not in document:
        problems.error(project, "[dike]", "This table is missing.", "Add it, with the centreline.")
    layout = load_layout(settings.dike, None, project, problems) if settings.dike else None
    problems.raise_errors()
    assert layout is not None
    to_rd = Transformer.from_crs(layout.crs, RD_NEW, always_xy=True)
    lines = shapely.transform(
        [reach.line for reach in layout.reaches], lambda xy: np.column_stack(to_rd.transform(*xy.T))
    )
    if not NETHERLANDS.contains(shapely.geometrycollections(lines)):
        cause = "The dike does not lie in the Netherlands, which is all that AHN covers."
        raise InputError(Problem(str(project), "[dike] centreline", cause, "Check its CRS."))
    return _cut(shapely.union_all(shapely.buffer(lines, width or _width(settings, document))))


def _width(settings: Settings, document: dict[str, Any]) -> float:
    """The same on both sides, so that a water side that turns out wrong needs nothing more."""
    rules, given = settings.profiles, document.get("parameters")
    names = set(given) if isinstance(given, dict) else set()
    widths = [rules.inner_search, rules.outer_search + LONGEST_BERM_M]
    counts_on_foreland = {"entry_distance", "seepage_length", "foreland_width", "slide_frequency"}
    if "flow_slide" in document or rules.entry_lines or names & counts_on_foreland:
        widths.append(rules.channel_search)
    return max(widths) + _MARGIN_M


def _cut(strip: shapely.Geometry) -> list[Tile]:
    west, south, east, north = (math.floor(edge / GRID_M) for edge in strip.bounds)
    x, y = (GRID_M * axis.ravel() for axis in np.mgrid[west : east + 1, south : north + 1])
    squares = shapely.box(x, y, x + GRID_M, y + GRID_M)
    shapely.prepare(strip)
    parts = shapely.intersection(squares[shapely.intersects(strip, squares)], strip)
    return [
        Tile(*map(math.floor, box[:2]), *map(math.ceil, box[2:]))
        for box in shapely.bounds(parts[shapely.area(parts) > 0]).round(6)
    ]
