"""The rows of `dike_lines`: the toes and crests of each section, joined along the dike."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.layers.assessment import DIKE_LINES
from reach_assess.layers.table import Table
from reach_assess.terrain.detection.single_profile import BODY_ORDER
from reach_assess.terrain.model import PointKind, Profile, Section

_FURTHEST_REACH_M = 100.0
"""How far along the dike a line is drawn from one profile."""
_STUB_M = 0.5
_TANGENT_M = 2.0


def dike_lines_table(assessments: Sequence[SectionAssessment], crs: Any) -> Table:
    rows = [
        (assessment.section.section_id, kind.value, origin, vertices)
        for assessment in assessments
        for kind, origin, vertices in section_lines(
            assessment.section, [inputs.profile for inputs in assessment.inputs.profiles]
        )
    ]
    sections, kinds, origins, vertices = zip(*rows, strict=True) if rows else [()] * 4
    places = np.array([place for line in vertices for place in line], dtype=complex)
    numbers = np.repeat(np.arange(len(rows)), [len(line) for line in vertices])
    lines = shapely.linestrings(places.real, places.imag, indices=numbers) if rows else []
    columns = {"section_id": sections, "kind": kinds, "origin": origins, "geometry": lines}
    columns["as_written"] = shapely.to_wkt(np.array(lines, dtype=object), rounding_precision=2)
    return Table.from_columns(DIKE_LINES, columns, crs)


def section_lines(
    section: Section, profiles: Sequence[Profile]
) -> Iterator[tuple[PointKind, str, list[complex]]]:
    """Each line has a vertex on each profile, and ends halfway to the next or at the section's
    end. The user's points get lines of their own, which stay theirs if they are fed back."""
    if not profiles:
        return
    transects = [profile.ground.transect for profile in profiles]
    origins = [complex(each.x, each.y) for each in transects]
    chainages = np.array([each.chainage_m for each in transects])
    borders = np.concatenate([[section.start_m], (chainages[1:] + chainages[:-1]) / 2])
    borders = np.append(borders, section.end_m)
    befores, afters = _carriers(section, chainages, borders)
    is_joined = [
        max(abs(origins[n + 1] - origins[n]), chainages[n + 1] - chainages[n])
        <= min(2 * _FURTHEST_REACH_M, chainages[n + 1] - chainages[n] + 1)
        for n in range(len(profiles) - 1)
    ]
    parts = np.cumsum([0, *np.logical_not(is_joined)]).tolist()
    for kind in BODY_ORDER:
        points = [profile.point(kind) for profile in profiles]
        places = [t.place(p.offset) if p else 0j for t, p in zip(transects, points, strict=True)]
        keys = [
            (part, "user" if point.origin == "user" else "detected") if point else None
            for part, point in zip(parts, points, strict=True)
        ]
        for key, run in groupby(range(len(keys)), keys.__getitem__):
            if key is None:
                continue
            numbers = list(run)
            ends = []
            for n, other, carriers in (
                (numbers[0], numbers[0] - 1, befores),
                (numbers[-1], numbers[-1] + 1, afters),
            ):
                if 0 <= other < len(keys) and keys[other] and parts[other] == parts[n]:
                    ends.append((places[n] + places[other]) / 2)
                else:
                    to, turn = carriers[n]
                    ends.append(to + (places[n] - origins[n]) * turn)
            yield kind, key[1], [ends[0], *(places[n] for n in numbers), ends[1]]


def _carriers(
    section: Section, chainages: np.ndarray, borders: np.ndarray
) -> list[list[tuple[complex, complex]]]:
    """Before and after each profile: where on the dike line its stretch ends, and how the dike
    has turned by then."""
    reaches = np.stack([borders[:-1] - chainages, 0 * chainages, borders[1:] - chainages])
    reaches = reaches.clip(-_FURTHEST_REACH_M, _FURTHEST_REACH_M)
    along = chainages - section.start_m + reaches + _TANGENT_M * np.array([-1, 0, 1])[:, None, None]
    points = shapely.line_interpolate_point(section.line, along.clip(0, section.length))
    back, at, ahead = (shapely.get_coordinates(points) @ [1, 1j]).reshape(along.shape)
    directions = np.exp(1j * np.angle(ahead - back))
    # A profile on the border still gets a line, and none is drawn across a gap in the dike.
    is_stub = (np.abs(reaches) < _STUB_M) | (np.abs(at - at[1]) > np.abs(reaches) + _STUB_M)
    at = np.where(is_stub, at[1] + _STUB_M * np.array([[-1], [0], [1]]) * directions[1], at)
    turns = np.where(is_stub, 1, directions / directions[1])
    return [list(zip(at[n].tolist(), turns[n].tolist(), strict=True)) for n in (0, 2)]
