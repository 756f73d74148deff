"""Lays the segments of a D-Soil Model file along the dike."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.catalogue.soil_layers import SOIL_PROPERTIES
from reach_assess.formats.programs.dsoil_model import (
    PIPING,
    STABILITY,
    Segment,
    SoilModel,
    read_soil_model,
)
from reach_assess.formats.readings import reading_of
from reach_assess.mechanisms.base import Reliance
from reach_assess.problems import Problems, some_of, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.settings.distributions import normalised
from reach_assess.project.soil.model import Layering, SoilScenario, Stretch, Subsoil
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.coordinates import transformer

FURTHEST_SEGMENT_M = 50.0
_STEP_M = 2.0
_PAST_THE_END_M = 10.0
_HALF_CHORD_M = 15.0
_LEAST_COSINE = 0.5
_AS_NEAR_M, _LONGEST_OVERLAP_M = 5.0, 50.0
_SKIP = "Or list it in [soil] skip_segments: the dike there then gets no pass."
_FOR_PIPING = {True: ("permeability", "d70"), False: ("unit_weight",)}
"""What is read of an aquifer, and of any other layer."""
_FOR_SLOPES = (*(SOIL_PROPERTIES.keys() - _FOR_PIPING[True]), "strength_model")

_Placed = dict[str, list[tuple[float, float, Segment]]]


def read_segments(
    path: Path, skipped: Sequence[str], layout: Layout, uses: Collection[str], problems: Problems
) -> dict[str, Layering]:
    """By reliance, for those among `uses`. Only segments that are used can be at fault."""
    model = read_soil_model(path)
    names = [segment.name for segment in model.segments]
    for name in set(skipped) - set(names):
        problems.error(path, "[soil] skip_segments", f"It has no '{name}'.", suggest(name, names))
    return _Linker(path, model, skipped, layout, problems).layerings(uses)


@dataclass
class _Linker:
    path: Path
    model: SoilModel
    skipped: Sequence[str]
    layout: Layout
    problems: Problems

    def layerings(self, uses: Collection[str]) -> dict[str, Layering]:
        found: dict[str, Layering] = {}
        kinds = {Reliance.EXITS: (PIPING, STABILITY), Reliance.SUBSOIL: (STABILITY, PIPING)}
        for use in [use for use in kinds if use in uses] or [Reliance.EXITS]:
            own, other = kinds[use]
            placed = self._placed(own)
            if not placed and (placed := self._placed(other)):
                cause = f"No {own} segment lies on the dike, so its {other} segments are used."
                self.problems.warn(self.path, "", cause)
            if not placed:
                self._refuse_as_elsewhere()
                break
            used = dict.fromkeys(segment for spans in placed.values() for _, _, segment in spans)
            subsoils = {s: self._subsoil(s, use if use in uses else None) for s in used}
            found[use] = {
                reach: tuple(Stretch(start, end, subsoils[s]) for start, end, s in spans)
                for reach, spans in placed.items()
            }
            self._note(placed, list(used))
        return found

    def _lines(self, segments: Sequence[Segment]) -> Array:
        project = transformer("EPSG:28992", self.layout.crs.to_wkt()).transform
        return np.array(
            [shapely.linestrings(*project(*np.array(each.points).T)) for each in segments]
        )

    def _placed(self, mechanism: str) -> _Placed:
        segments = [
            segment
            for segment in self.model.segments
            if segment.mechanism == mechanism
            and segment.name not in self.skipped
            and len(set(segment.points)) > 1
        ]
        placed, lines = {}, self._lines(segments)
        for reach, alignment in self.layout.alignments.items() if segments else ():
            spans, overlaps = _along(alignment, lines)
            if spans:
                placed[reach] = [(start, end, segments[n]) for start, end, n in spans]
            for (first, second), length in overlaps.items():
                if length > _LONGEST_OVERLAP_M:
                    cause = f"It lies along the same {length:.0f} m as {segments[second].name}."
                    mend = "List the one that does not apply in [soil] skip_segments."
                    self.problems.error(self.path, f"segment {segments[first].name}", cause, mend)
        return placed

    def _refuse_as_elsewhere(self) -> None:
        segments = [s for s in self.model.segments if s.mechanism in (PIPING, STABILITY)]
        segments = [s for s in segments if len(set(s.points)) > 1 and s.name not in self.skipped]
        if not segments:
            kinds = sorted({segment.mechanism for segment in self.model.segments})
            cause = f"It has no {PIPING} or {STABILITY} segment with a line that can be used."
            self.problems.error(self.path, "", cause, f"It has: {', '.join(kinds) or 'none'}.")
            return
        lines = [reach.line for reach in self.layout.reaches]
        distances = shapely.distance(self._lines(segments), shapely.union_all(lines))
        nearest = int(np.argmin(distances))
        cause = (
            f"No segment runs along the dike within {FURTHEST_SEGMENT_M:g} m: the nearest, "
            f"{segments[nearest].name}, lies {distances[nearest]:,.0f} m away."
        )
        self.problems.error(self.path, "", cause, "Give the file of this trajectory.")

    def _subsoil(self, segment: Segment, use: str | None) -> Subsoil:
        place = f"segment {segment.name}"
        try:
            weights = _weights([probability for _, probability in segment.profiles])
        except ValueError as error:
            self.problems.error(self.path, place, str(error), f"Correct them. {_SKIP}")
            return (SoilScenario("", 1.0, {}),)
        shares: dict[int, float] = defaultdict(float)
        for (profile, _), weight in zip(segment.profiles, weights, strict=True):
            shares[id(profile)] += weight
        profiles = {id(p): p for p, _ in segment.profiles if shares[id(p)] > 0}.values()
        repeats = Counter(profile.name for profile in profiles)
        scenarios = []
        for number, profile in enumerate(profiles, 1):
            where = f"{place}, profile {profile.name}"
            if profile.fault:
                self.problems.error(self.path, where, profile.fault, f"Replace it. {_SKIP}")
            if profile.has_yield_stresses and use == Reliance.SUBSOIL:
                cause = "Yield stresses at points are not supported."
                self.problems.error(self.path, where, cause, f"Give each soil a POP. {_SKIP}")
            for layer in profile.layers if use else ():
                faults = self.model.faults.get(layer.soil, {})
                read = _FOR_PIPING[layer.is_aquifer] if use == Reliance.EXITS else _FOR_SLOPES
                for name in sorted(faults.keys() & read):
                    material = f"material {layer.soil.name}"
                    self.problems.error(self.path, material, faults[name], "Correct it.")
            name = profile.name if repeats[profile.name] == 1 else f"{profile.name} ({number})"
            column = SoilScenario(name, shares[id(profile)], {}).with_layers(
                profile.layers, f"{self.path.name}, {segment.name}", (segment.name, profile.name)
            )
            scenarios.append(column)
        return tuple(scenarios)

    def _note(self, placed: _Placed, used: Sequence[Segment]) -> None:
        reading = reading_of(self.path, f"{used[0].mechanism} segments")
        covered = sum(end - start for spans in placed.values() for start, end, _ in spans)
        reading.meaning = "soil layers"
        reading.note = f"{some_of([s.name for s in used])}, along {covered:,.0f} m of the dike"
        bare = [
            f"{reach} from {start:,.0f} to {end:,.0f} m"
            for reach, alignment in self.layout.alignments.items()
            for start, end in _gaps(placed.get(reach, []), alignment.length)
        ]
        if bare:
            cause = f"No {used[0].mechanism} segment covers {some_of(bare)}."
            mend = "The dike gets no pass there, unless a zone or a table gives its soil."
            self.problems.warn(self.path, "", cause, mend)


def _weights(probabilities: Sequence[object]) -> list[float]:
    if not probabilities:
        raise ValueError("It has no soil profiles.")
    numbers = [p for p in probabilities if isinstance(p, int | float) and 0 <= p <= 1]
    if len(numbers) < len(probabilities):
        raise ValueError("The probability of a profile is missing, or not between 0 and 1.")
    return normalised(numbers)


def _gaps(
    spans: Sequence[tuple[float, float, Segment]], length: float
) -> Iterator[tuple[float, float]]:
    edges = [0.0, *(edge for start, end, _ in spans for edge in (start, end)), length]
    return (gap for gap in zip(edges[::2], edges[1::2], strict=True) if gap[1] - gap[0] > 1e-6)


def _along(
    alignment: Alignment, lines: Array
) -> tuple[list[tuple[float, float, int]], dict[tuple[int, int], float]]:
    """Which line is nearest from where to where, and for how long two are about as near."""
    spans: list[tuple[float, float, int]] = []
    overlaps: dict[tuple[int, int], float] = defaultdict(float)
    index = shapely.STRtree(lines)
    for stretch in alignment.stretches:
        count = math.ceil((stretch.end_m - stretch.start_m) / _STEP_M)
        edges = np.linspace(stretch.start_m, stretch.end_m, count + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        places = stretch.position(middles)
        chords = stretch.position(middles + _HALF_CHORD_M) - stretch.position(
            middles - _HALF_CHORD_M
        )
        points = shapely.points(places.real, places.imag)
        at, line = index.query(points, "dwithin", FURTHEST_SEGMENT_M)
        distance, overshoot, is_parallel = _beside(lines[line], points[at], places[at], chords[at])
        best = np.full(count, -1)
        nearest = np.full(count, np.inf)
        kept = np.flatnonzero(is_parallel & (overshoot < _PAST_THE_END_M))
        for n in kept[np.argsort(distance[kept], kind="stable")].tolist():
            if best[at[n]] < 0:
                best[at[n]], nearest[at[n]] = line[n], distance[n]
            elif not overshoot[n] and distance[n] < nearest[at[n]] + _AS_NEAR_M:
                first, second = sorted((best.item(at[n]), line.item(n)))
                overlaps[first, second] += edges[1] - edges[0]
        first = 0
        for number, run in groupby(_without_short_gaps(best)):
            last = first + len(list(run))
            if number >= 0:
                spans.append((edges.item(first), edges.item(last), number))
            first = last
    return spans, overlaps


def _beside(
    lines: Array, points: Array, places: Array, chords: Array
) -> tuple[Metres, Metres, Array]:
    """How far each point is from its line, how far past its end, and whether the two run alike."""
    along, lengths = shapely.line_locate_point(lines, points), shapely.length(lines)

    def at(distances: Metres) -> Array:
        found = shapely.line_interpolate_point(lines, np.clip(distances, 0, lengths))
        return shapely.get_x(found) + 1j * shapely.get_y(found)

    away = places - at(along)
    heading = np.exp(1j * np.angle(at(along + _HALF_CHORD_M) - at(along - _HALF_CHORD_M)))
    is_end = (along <= 0) | (along >= lengths - 1e-6)
    is_parallel = np.abs((chords / heading).real) >= _LEAST_COSINE * np.abs(chords)
    return np.abs(away), is_end * np.abs((away / heading).real), is_parallel


def _without_short_gaps(numbers: Array) -> list[int]:
    """In a sharp bend a segment may seem, for a few steps, not to run along the dike."""
    runs = [(number, len(list(run))) for number, run in groupby(numbers.tolist())]
    filled: list[int] = []
    for position, (number, count) in enumerate(runs):
        is_inner = 0 < position < len(runs) - 1
        is_short = count * _STEP_M <= 2 * _HALF_CHORD_M
        if number < 0 and is_inner and is_short and filled[-1] == runs[position + 1][0]:
            number = filled[-1]
        filled += [number] * count
    return filled
