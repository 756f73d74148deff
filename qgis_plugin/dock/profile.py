"""One profile, as the cross-section shows it."""

from __future__ import annotations

import json
import math
from bisect import bisect_left
from dataclasses import dataclass, field

from ..results.result_file import ResultFile, Row
from .plot import Point

SLIP_PLANE, PHREATIC_LINE, HEAD_LINE = "slip_plane", "phreatic_line", "head_line"
OF_A_SLIP = (SLIP_PLANE, PHREATIC_LINE, HEAD_LINE)

_ARC_STEPS = 180
_NOTICEABLE = 1.05
"""Slides that raise a probability by less than this factor are not drawn with it."""


@dataclass(frozen=True)
class Marker:
    kind: str
    offset: float
    level: float
    origin: str


@dataclass(frozen=True)
class Outline:
    """A line other than the ground: a slide's scar, a slip plane, its water."""

    kind: str
    points: list[Point]


@dataclass(frozen=True)
class Profile:
    profile_id: str
    ground: list[list[Point]]
    """Stretches without holes. The result holds them for some profiles only."""
    markers: list[Marker]
    outlines: list[Outline]
    water_level: float | None
    doubt: str
    slip_layers: list[Outline] = field(default_factory=list)
    """The soil in which the plane was found. Their kind is the soil's name."""

    @property
    def offsets_of_interest(self) -> list[float]:
        """The channel lies so far out that it is left out of view, unless a slide is shown."""
        has_scars = any(outline.kind not in OF_A_SLIP for outline in self.outlines)
        near = [m.offset for m in self.markers if has_scars or not m.kind.startswith("channel")]
        return near or [x for stretch in self.ground for x, _ in stretch] or [0.0]

    def without_the_dike(self) -> list[Point]:
        """The ground, and the straight line between the toes."""
        toes = [(m.offset, m.level) for m in self.markers if m.kind in ("outer_toe", "inner_toe")]
        ground = [point for stretch in self.ground for point in stretch]
        if len(toes) != 2:
            return ground
        return sorted([*toes, *(p for p in ground if not toes[0][0] <= p[0] <= toes[1][0])])

    def level_at(self, offset: float) -> float:
        """Straight across a hole, and between the markers where there is no ground line."""
        known = [point for stretch in self.ground for point in stretch] or [
            (marker.offset, marker.level) for marker in self.markers
        ]
        after = bisect_left([point[0] for point in known], offset)
        if after in (0, len(known)):
            return known[min(after, len(known) - 1)][1]
        (x0, y0), (x1, y1) = known[after - 1 : after + 1]
        return y0 + (y1 - y0) * (offset - x0) / (x1 - x0)


def read_profile(
    result: ResultFile, row: Row, water_level: float | None, mechanism: str
) -> Profile:
    """`row` is one of the layer `profiles`. Scars and slip planes show where they matter."""
    profile_id = row["profile_id"]
    markers = [
        Marker(point["kind"], point["offset_m"], point["level"], point["origin"])
        for point in result.rows("profile_points", profile_id=profile_id)
        if point["level"] is not None
    ]
    outlines = [
        Outline(scar["kind"], stretch)
        for scar in result.rows("slide_profiles", profile_id=profile_id)
        for stretch in _stretches(scar["scar"])
        if _slides_raise_probability(result, mechanism, row["section_id"])
    ]
    markers.sort(key=lambda marker: marker.offset)
    doubt = "" if row["quality"] == "good" else row["reason"] or row["quality"]
    profile = Profile(profile_id, _stretches(row["ground"]), markers, outlines, water_level, doubt)
    for slip in result.rows(mechanism, profile_id=profile_id):
        if slip.get("slip_section"):
            _add_slip(profile, slip)
        elif slip.get("slip_radius") and (markers or row["ground"]):
            circle = (slip["slip_centre_offset"], slip["slip_centre_level"], slip["slip_radius"])
            buried = [(x, z) for x, z in _lower_arc(*circle) if z <= profile.level_at(x)]
            outlines.append(Outline(SLIP_PLANE, buried))
    return profile


def _add_slip(profile: Profile, row: Row) -> None:
    record = json.loads(row["slip_section"])
    flood, lines = record["stages"][-1], [[(x, z) for x, z in line] for line in record["lines"]]
    profile.outlines.append(Outline(SLIP_PLANE, _stretches(row["slip_plane"])[0]))
    phreatic = flood["phreatic_line"]
    for line in dict.fromkeys([phreatic, *(each[1] for each in flood["reference_lines"])]):
        if line is not None:
            kind = PHREATIC_LINE if line == phreatic else HEAD_LINE
            profile.outlines.append(Outline(kind, lines[line]))
    for soil, outline, _ in flood["layers"]:
        profile.slip_layers.append(Outline(record["soils"][soil]["name"], lines[outline]))


def _slides_raise_probability(result: ResultFile, mechanism: str, section_id: str) -> bool:
    row = result.row(mechanism, section_id=section_id) or {}
    whole, intact = row.get("pf_profile") or 0, row.get("pf_profile_intact") or 0
    return mechanism == "flow_slide" or whole > _NOTICEABLE * intact


def _lower_arc(offset: float, level: float, radius: float) -> list[Point]:
    angles = (math.pi * step / _ARC_STEPS for step in range(_ARC_STEPS + 1))
    return [(offset - radius * math.cos(a), level - radius * math.sin(a)) for a in angles]


def _stretches(text: str | None) -> list[list[Point]]:
    stretches: list[list[Point]] = [[]]
    for offset, level in json.loads(text or "[]"):
        if level is None:
            stretches.append([])
        else:
            stretches[-1].append((offset, level))
    return [stretch for stretch in stretches if stretch]
