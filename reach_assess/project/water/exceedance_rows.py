"""Checks the rows of an exceedance table, and makes a curve of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from scipy.special import log_ndtr

from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.parameter import LENGTH_UNITS, Parameter
from reach_assess.formats.numbers import NO_VALUE_MARKS
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.settings.water_level import Exceedance

WATER_LEVEL = Parameter(
    "the water level",
    "m",
    "Highest water level of a year",
    "Buitenwaterstand",
    LEVELS,
    other_units=LENGTH_UNITS,
)
LARGEST_RISE_M = 30.0
"""No flood climbs further than this, but one given in centimetres does."""


@dataclass(frozen=True)
class ExceedanceRow:
    place: str
    level: float
    rarity: float
    """The probability, frequency, return period or reliability index."""


def make_curve(
    rows: Sequence[ExceedanceRow], kind: Exceedance, file: Path, problems: Problems
) -> ExceedanceCurve:
    """The rows may come in any order. Raises InputError."""
    points = []
    for row in rows:
        frequency = _frequency(row, kind, file)
        if 0 < frequency < math.inf:
            points.append((row.level, frequency, row))
        else:
            cause = "A level that is always or never exceeded is left out."
            problems.warn(file, row.place, cause, "The curve is extended from the other rows.")
    points.sort(key=lambda point: (point[0], -point[1]))
    for (_, lower_frequency, lower), (_, frequency, row) in pairwise(points):
        if frequency > lower_frequency:
            cause = (
                f"{row.level:g} m is exceeded more often than {lower.level:g} m ({lower.place}): "
                f"the {kind.replace('_', ' ')} is {row.rarity:g} against {lower.rarity:g}."
            )
            mend = "Correct the row, or check that the column is what `kind` or its name says."
            raise InputError(Problem(str(file), row.place, cause, mend))
    _check_single_curve([point[:2] for point in points], rows[0].place if rows else "", file)
    levels, frequencies = zip(*dict.fromkeys(point[:2] for point in points), strict=True)
    return ExceedanceCurve.from_frequencies(levels, frequencies)


def _frequency(row: ExceedanceRow, kind: Exceedance, file: Path) -> float:
    if not LEVELS[0] <= row.level <= LEVELS[1]:
        cause = f"A water level of {row.level:g} m is not plausible."
        raise InputError(Problem(str(file), row.place, cause, "Check it, and its unit."))
    if row.level in NO_VALUE_MARKS:
        cause = f"{row.level:g} is a usual mark for no value."
        raise InputError(Problem(str(file), row.place, cause, "Leave the row out."))
    if kind is Exceedance.BETA:
        return -float(log_ndtr(row.rarity))
    if row.rarity < 0 or (row.rarity == 0 and kind is Exceedance.RETURN_PERIOD):
        cause = f"A {kind.replace('_', ' ')} cannot be {row.rarity:g}."
        raise InputError(Problem(str(file), row.place, cause, "Correct it."))
    if kind is Exceedance.FREQUENCY:
        return row.rarity
    if kind is Exceedance.RETURN_PERIOD:
        return 1 / row.rarity
    if row.rarity > 1:
        cause = f"{row.rarity:g} is not a probability, which is at most 1."
        mend = 'For frequencies or return periods, say so: kind = "frequency" or "return_period".'
        raise InputError(Problem(str(file), row.place, cause, mend))
    return -math.log1p(-row.rarity) if row.rarity < 1 else math.inf


def _check_single_curve(points: Sequence[tuple[float, float]], place: str, file: Path) -> None:
    if not points or points[0][0] == points[-1][0] or points[0][1] == points[-1][1]:
        cause = "A curve needs at least two different levels, exceeded with different frequencies."
        mend = "Add rows, and write the location of a curve the same in each of its rows."
        raise InputError(Problem(str(file), place, cause, mend))
    if (rise := points[-1][0] - points[0][0]) > LARGEST_RISE_M:
        cause = f"The levels span {rise:g} m, which is not plausible."
        raise InputError(Problem(str(file), place, cause, 'Are they in cm? Give unit = "cm".'))
    if points[-1][1] == points[-2][1] and points[-1][0] - points[-2][0] > 0.05:
        cause = f"{points[-2][0]:g} m and {points[-1][0]:g} m are exceeded equally often."
        mend = "Give more digits, or name the column that tells curves apart in location_column."
        raise InputError(Problem(str(file), place, cause, mend))
