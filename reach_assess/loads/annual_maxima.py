"""The highest value of each hydrological year, from a dated series with gaps."""

from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array

FIRST_MONTH = 10
"""A year runs from October to September, so that no winter is cut in two."""
_WINTER_DAYS = 182
_WEEKEND_DAYS = 4
"""A gap of up to this is no gap: a river's flood lasts longer."""
_LEAST_COVER = 0.8
"""Of the winter, October to March, for a year to count as observed."""
_LONGEST_REGULAR_STEP_DAYS = 31


@dataclass(frozen=True, eq=False)
class AnnualMaxima:
    years: Array
    """Each is named after the calendar year in which it ends."""
    values: Array
    left_out: Array
    """The years between the first and the last date that were not observed well enough."""
    step_days: float | None
    """The usual time between days with a value. None for a list of separate floods."""


def is_one_a_year(days: Array) -> bool:
    """Whether these can be the dates of annual maxima, in years that start in any month."""
    months = days.astype("datetime64[M]").astype(int)
    return any(len(np.unique((months - first) // 12)) == len(days) for first in range(12))


def are_daily(days: Array) -> bool:
    steps = np.diff(np.unique(days)).astype(int)
    return bool(len(steps) and np.median(steps) == 1)


def annual_maxima(days: Array, values: Array) -> AnnualMaxima:
    """`days` are datetime64[D], in any order, and each has a value."""
    years = (days.astype("datetime64[M]").astype(int) + 13 - FIRST_MONTH) // 12 + 1970
    every_year = np.arange(years.min(), years.max() + 1)
    highest = np.full(len(every_year), -np.inf)
    np.maximum.at(highest, years - years.min(), values)
    observed = np.unique(days)
    steps = np.diff(observed).astype(int)
    step = float(np.median(steps)) if len(steps) else np.inf
    counts = np.isfinite(highest)
    is_series = step <= _LONGEST_REGULAR_STEP_DAYS and np.mean(steps <= 1.5 * step + 2) > 0.7
    if is_series:
        whole = np.array([_winter_cover(observed, year, step) for year in every_year])
        whole = whole >= _LEAST_COVER
        # A flood that was measured stays in, however much else of its year is missing.
        usual = np.median(highest[whole]) if whole.any() else np.inf
        counts = whole | (highest > usual)
    return AnnualMaxima(
        every_year[counts], highest[counts], every_year[~counts], step if is_series else None
    )


def _winter_cover(observed: Array, year: int, step: float) -> float:
    start = np.datetime64(f"{year - 1}-{FIRST_MONTH:02}-01")
    first, last = np.searchsorted(observed, [start, start + _WINTER_DAYS])
    gaps = np.diff((observed[first:last] - start).astype(int), prepend=-1, append=_WINTER_DAYS)
    return float(1 - (gaps[gaps > max(_WEEKEND_DAYS, 1.5 * step)] - step).sum() / _WINTER_DAYS)
