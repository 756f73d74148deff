"""Finds the places along a dike where its shape changes."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reach_assess.arrays import Array, Metres

# A ramp or a house touches a profile or two, and is no reason for a new section.
_MEDIAN_OF = 5


def shape_breaks(
    chainages: Metres, measures: Array, fixed: Sequence[float], shortest_m: float
) -> list[float]:
    """Chainages at which a measure differs by more than 1 between the stretches on either side.

    `measures` has a row a profile and a column a measure, each divided by the change that
    matters, and NaN where it is unknown. The start or end of the data counts as a change. The
    greatest changes are taken first, and none within `shortest_m` of another, or of a `fixed` one.
    """
    if len(chainages) < 2:
        return []
    between = (chainages[:-1] + chainages[1:]) / 2
    window = max(1, round(shortest_m / float(np.median(np.diff(chainages)))))
    change = np.round(_change(_despiked(measures), window), 6)
    # Only the top of a peak: its flanks see the same change from further off.
    is_peak = change >= sliding_window_view(np.pad(change, 1), 3).max(axis=1)
    candidates = np.flatnonzero((change > 1) & is_peak)
    breaks = list(fixed)
    for index in candidates[np.argsort(-change[candidates], kind="stable")]:
        if all(abs(between[index] - other) >= 0.99 * shortest_m for other in breaks):
            breaks.append(float(between[index]))
    return sorted(breaks[len(fixed) :])


def _despiked(measures: Array) -> Array:
    """The running median; NaN where most of its values are."""
    half = _MEDIAN_OF // 2
    padded = np.pad(measures, ((half, half), (0, 0)), mode="reflect")
    ordered = np.sort(sliding_window_view(padded, _MEDIAN_OF, axis=0), axis=-1)
    count = (~np.isnan(ordered)).sum(axis=-1, keepdims=True)
    median = np.take_along_axis(ordered, count // 2, axis=-1)
    return np.where(count > half, median, np.nan)[..., 0]


def _change(measures: Array, window: int) -> Array:
    """Between each two profiles, the greatest difference in a mean over `window` on each side."""
    has_data = 2.0 * ~np.isnan(measures).all(axis=1)
    measures = np.column_stack([measures, has_data])
    sums, counts = (
        np.pad(np.cumsum(values, axis=0), ((1, 0), (0, 0)))
        for values in (np.nan_to_num(measures), ~np.isnan(measures))
    )
    at = np.arange(1, len(measures))
    first, last = (at - window).clip(min=0), (at + window).clip(max=len(measures))
    with np.errstate(invalid="ignore"):
        before = (sums[at] - sums[first]) / (counts[at] - counts[first])
        after = (sums[last] - sums[at]) / (counts[last] - counts[at])
    return np.fmax.reduce(np.abs(after - before), axis=1)
