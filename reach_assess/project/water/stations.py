"""Places located water-level curves along the trajectories."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from reach_assess.arrays import Metres
from reach_assess.problems import InputError, Problem, Problems, some_of
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import name_key
from reach_assess.project.settings.water_level import WaterLevelSettings
from reach_assess.project.water.exceedance_files import LocatedCurve
from reach_assess.project.water.model import Station, StationRow
from reach_assess.terrain.line.alignment import Alignment

_END_M = 10.0
"""The length of line that sets its direction at an end."""


def positions_in(
    curves: Sequence[LocatedCurve], crs: str | None, layout: Layout, project_file: Path
) -> list[shapely.Point]:
    x, y = np.array([curve.position for curve in curves]).T
    if crs is not None:
        try:
            move = Transformer.from_crs(CRS.from_user_input(crs), layout.crs, always_xy=True)
        except ProjError as error:
            problem = Problem(
                str(project_file),
                "[water_level] crs",
                f"'{crs}' is not a CRS.",
                "Give an EPSG code.",
            )
            raise InputError(problem) from error
        x, y = move.transform(x.tolist(), y.tolist()) if len(x) > 1 else move.transform(x[0], y[0])
    return list(shapely.points(np.atleast_1d(x), np.atleast_1d(y)))


def stations_by_position(
    curves: Sequence[LocatedCurve],
    points: Sequence[shapely.Point],
    settings: WaterLevelSettings,
    layout: Layout,
    problems: Problems,
) -> dict[str, StationRow]:
    """A station serves each trajectory near it, unless its table names one."""
    rows, used = {}, set()
    for reach in layout.reaches:
        distances = shapely.distance(reach.line, points)
        near = [
            index
            for index in np.argsort(distances, kind="stable").tolist()
            if distances[index] <= settings.max_distance
            and name_key(curves[index].reach) in ("", name_key(reach.reach_id))
        ]
        if not near:
            continue
        alignment = layout.alignments[reach.reach_id]
        chainages = chainages_of(alignment, [points[index] for index in near]).tolist()
        # Stations outside a corner all fall on that corner: the nearest one counts.
        stations: dict[float, Station] = {}
        for index, chainage in zip(near, chainages, strict=True):
            stations.setdefault(round(chainage, 2), _station(curves[index], chainage))
        rows[reach.reach_id] = _row(list(stations.values()), settings)
        used.update(near)
    _check_distinct(curves, [(point.x, point.y) for point in points])
    if far := [curve.label for index, curve in enumerate(curves) if index not in used]:
        cause = f"Not used, as over {settings.max_distance:g} m from the dike: {some_of(far)}."
        mend = "Check their coordinates and [water_level] crs, or raise max_distance."
        (problems.warn if used else problems.error)(curves[0].path, "", cause, mend)
    return rows


def stations_by_chainage(
    curves: Sequence[LocatedCurve], settings: WaterLevelSettings, layout: Layout
) -> dict[str, StationRow]:
    if len(layout.reaches) > 1 and not all(curve.reach for curve in curves):
        cause = "The project has several trajectories, and not every row names its own."
        raise InputError(Problem(str(curves[0].path), "", cause, "Fill in a column reach_id."))
    _check_distinct(curves, [(name_key(curve.reach), curve.chainage_m) for curve in curves])
    rows = {}
    for reach in layout.reaches:
        own = [curve for curve in curves if name_key(curve.reach) in ("", name_key(reach.reach_id))]
        if own:
            rows[reach.reach_id] = _row([_station(c, c.chainage_m or 0.0) for c in own], settings)
    return rows


def chainages_of(alignment: Alignment, points: Sequence[shapely.Point]) -> Metres:
    """Past its ends the line goes straight on: a station downstream must not move upstream."""
    chainages, length = alignment.chainage_of(points), alignment.length
    beyond = np.zeros(len(points))
    for end, inward in ((0.0, _END_M), (length, -_END_M)):
        marks = shapely.line_interpolate_point(alignment.line, [end, max(end + inward, 0)])
        tip, inner = shapely.get_coordinates(marks)
        past = (shapely.get_coordinates(points) - tip) @ (tip - inner) / np.hypot(*(tip - inner))
        at_end = np.isclose(chainages, end, rtol=0, atol=1e-3)
        beyond -= np.sign(inward) * np.where(at_end, np.maximum(past, 0), 0)
    return chainages + beyond


def _station(curve: LocatedCurve, chainage: float) -> Station:
    return Station(chainage, curve.curve, curve.name or f"{curve.path.name} at {chainage:.0f} m")


def _row(stations: list[Station], settings: WaterLevelSettings) -> StationRow:
    return StationRow(tuple(sorted(stations, key=lambda s: s.chainage_m)), settings.max_distance)


def _check_distinct(curves: Sequence[LocatedCurve], places: Sequence[object]) -> None:
    seen: dict[object, LocatedCurve] = {}
    for curve, place in zip(curves, places, strict=True):
        if seen.setdefault(place, curve).curve != curve.curve:
            cause = f"{curve.label} lies in the same place as {seen[place].label}."
            mend = "Keep one curve for each place: one year and one climate scenario."
            raise InputError(Problem(str(curve.path), "", cause, mend))
