"""Waves of which only the frequency lines are known, and not how they go with the water level."""

import numpy as np
from numpy.typing import ArrayLike

from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.loads.waves import TableWaves

SPECTRAL_TO_PEAK = 1.1

_MOST_FREQUENT, _RAREST = 3.0, 1e-10
_SATURATED = 0.9


def curve_of_line(values: ArrayLike, frequencies: ArrayLike) -> ExceedanceCurve | None:
    """None for a line that does not fall.

    A computed line levels off at the number of storms or floods in a year. That part is left out.
    """
    points, often = np.asarray(values, dtype=float), np.asarray(frequencies, dtype=float)
    known = np.isfinite(often) & (often > 0)
    points, often = points[known], np.maximum.accumulate(often[known][::-1])[::-1]
    if len(often) < 2:
        return None
    first = np.count_nonzero(often >= min(_SATURATED * often[0], _MOST_FREQUENT)) - 1
    kept = slice(first, max(np.count_nonzero(often >= _RAREST) + 1, first + 2))
    if len(often[kept]) < 2 or not often[kept][0] > often[kept][-1]:
        return None
    return ExceedanceCurve.from_frequencies(points[kept], often[kept])


def equally_rare_waves(
    levels: ExceedanceCurve, heights: ExceedanceCurve, periods: ExceedanceCurve
) -> TableWaves:
    """Each water level with the height and the peak period that are exceeded as often as it is."""
    chances = -np.expm1(-np.exp(-np.array(levels.variates)))
    tables = (
        np.maximum(curve.exceeded_with(chances), 0)[None, None] for curve in (heights, periods)
    )
    return TableWaves.rising(np.zeros(1), np.array(levels.levels), *tables)


def held_at(waves: TableWaves, level: float) -> TableWaves:
    """The waves of this level, at every level."""
    calm = np.zeros(1, dtype=np.intp)
    height, period = waves.waves(calm, np.zeros(1), np.array([level]))
    return TableWaves.rising(np.zeros(1), np.array([level]), height[None, None], period[None, None])
