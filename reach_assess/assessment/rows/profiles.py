"""The rows of `profiles` and `profile_points`."""

import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.layers.assessment import GEOMETRY_COLUMNS, PROFILE_POINTS, profiles_layer
from reach_assess.layers.table import Row, Table
from reach_assess.terrain.model import GroundLine, PointKind, Profile, ProfilePoint

_GROUND_TOLERANCE = 0.05
"""Metres. Any finer, and the stored line is mostly the noise of the lidar."""
_MARGIN = 10.0
"""Metres that a profile's line on the map runs on past its outermost points."""


def profiles_table(assessments: Sequence[SectionAssessment], crs: Any) -> Table:
    rows = [row for assessment in assessments for row in _profile_rows(assessment)]
    ends = np.array([row["geometry"] for row in rows], dtype=float).reshape(-1, 2, 2)
    for row, line in zip(rows, shapely.linestrings(ends), strict=True):
        row["geometry"] = line
    return Table.from_rows(profiles_layer(assessments[0].inputs.settings.mechanisms), rows, crs)


def _profile_rows(assessment: SectionAssessment) -> list[Row]:
    profiles, outcomes = assessment.inputs.profiles, assessment.outcomes
    named = {o.governing.inputs.profile_id for o in outcomes.values() if o.governing}
    named.update(each.profile_id for o in outcomes.values() for each in o.weighing.decisions)
    drawn = {inputs for inputs in profiles if inputs.profile_id in named}
    drawn.update(profiles[len(profiles) // 2 :][:1])
    drawn.update(
        inputs
        for inputs in profiles
        if not outcomes
        or inputs.profile.quality != "good"
        or any(point.origin == "user" for point in inputs.profile.points)
    )
    rows = []
    for number, inputs in enumerate(profiles):
        profile = inputs.profile
        (start, end), station = _extent(profile), inputs.evidence.station
        row = {
            **assessment.key,
            **{column.name: profile.geometry.get(column.name) for column in GEOMETRY_COLUMNS},
            "profile_id": inputs.profile_id,
            "chainage_m": inputs.chainage,
            "quality": profile.quality,
            "reason": profile.reason,
            "hydraulic_location": station.name if station and station.aside_m is not None else None,
            "start_offset_m": start,
            "ground": _ground_json(profile.ground) if inputs in drawn else None,
            "geometry": [profile.ground.transect.position(offset) for offset in (start, end)],
        }
        for name, outcome in outcomes.items():
            if outcome.profiles and not outcome.profiles[number].no_data_reason:
                row[f"pf_{name}"] = outcome.profiles[number].pf
        rows.append(row)
    return rows


def _extent(profile: Profile) -> tuple[float, float]:
    offsets = [0.0, *(point.offset for point in (*profile.points, *profile.exits))]
    return min(offsets) - _MARGIN, max(offsets) + _MARGIN


def _ground_json(ground: GroundLine) -> str | None:
    known = np.flatnonzero(np.isfinite(ground.levels))
    if not known.size:
        return None
    points: list[list[float | None]] = []
    starts = np.flatnonzero(np.diff(known) > 1) + 1
    for first, last in pairwise([0, *starts, known.size]):
        run = np.column_stack([ground.offsets, ground.levels])[known[first:last]]
        if len(run) > 2:
            line = shapely.linestrings(run)
            run = shapely.get_coordinates(line.simplify(_GROUND_TOLERANCE, preserve_topology=False))
        if points:
            points.append([round(float(ground.offsets[known[first] - 1]), 2), None])
        points += run.round(2).tolist()
    return json.dumps(points, separators=(",", ":"))


def points_table(assessments: Sequence[SectionAssessment], crs: Any) -> Table:
    rows, positions = [], []
    for assessment in assessments:
        for number, inputs in enumerate(assessment.inputs.profiles):
            for point in (*inputs.profile.points, *_governing_exit(assessment, number)):
                rows.append(
                    (
                        assessment.section.section_id,
                        inputs.profile_id,
                        str(point.kind),
                        point.offset,
                        point.level,
                        point.origin,
                    )
                )
                place = inputs.profile.ground.transect.place(point.offset, point.beside)
                positions.append((place.real, place.imag))
    columns: dict[str, Any] = {
        column.name: [row[n] for row in rows] for n, column in enumerate(PROFILE_POINTS.columns)
    }
    columns["geometry"] = shapely.points(np.array(positions, dtype=float).reshape(-1, 2))
    return Table.from_columns(PROFILE_POINTS, columns, crs)


def _governing_exit(assessment: SectionAssessment, number: int) -> list[ProfilePoint]:
    piping = assessment.outcomes.get("piping")
    if piping is None or not piping.profiles or piping.profiles[number].no_data_reason:
        return []
    point = piping.profiles[number].leading_scenario.exit
    return [replace(point, kind=PointKind.EXIT)] if point else []
