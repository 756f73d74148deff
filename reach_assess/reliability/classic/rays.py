"""Where a limit state changes sign along many straight lines at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array
from reach_assess.reliability.limit_state import LimitState

FINER_SCANS = (1, 4, 16, 64)
"""The factors by which a method narrows its step, for as long as thin stretches escape it."""
_BISECTIONS, _DIP_STEPS = 16, 20
_GOLDEN = (5**0.5 - 1) / 2
_POINTS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Crossings:
    """Every passage into or out of failure, on the lines origin + distance·direction."""

    fails_at_start: Array
    line: Array
    distance: Array
    entering: Array
    defined: bool
    """False if the limit state gave NaN, which was taken as failure."""
    missed: Array
    """For each crossing, how many like it the scan of other lines stepped over."""

    def overlooked(self, beyond: Callable[[Array], Array]) -> Array:
        """For each line, an estimate of what `integrate` lacks on other lines."""
        signed = np.where(self.entering, 1.0, -1.0) * beyond(self.distance) * self.missed
        return np.abs(np.bincount(self.line, signed, len(self.fails_at_start)))

    def integrate(self, beyond: Callable[[Array], Array], whole: float) -> Array:
        """A measure of each line's failing part, from the measure of all `beyond` a distance."""
        signed = np.where(self.entering, 1.0, -1.0) * beyond(self.distance)
        return whole * self.fails_at_start + np.bincount(
            self.line, signed, len(self.fails_at_start)
        )


def finer(distances: Array, factor: int) -> Array:
    return np.linspace(distances[0], distances[-1], (len(distances) - 1) * factor + 1)


def find_crossings(
    limit_state: LimitState, origins: Array, directions: Array, distances: Array
) -> Crossings:
    """Scan each line at about `distances` and bisect each change of sign, so Z need not be smooth.

    A stretch that is thinner than the step may fall between two points. Where Z dips towards zero
    it is sought there. Each line's points are also shifted by another share of the step, so that
    some lines meet it by chance, and tell how much the others miss.
    """
    origins, directions = np.broadcast_arrays(origins, directions)

    def margin_at(lines: Array, along: Array) -> Array:
        return limit_state(origins[lines] + along[:, None] * directions[lines])

    step = float(distances[1] - distances[0])
    scan = np.tile(distances, (len(origins), 1))
    scan[:, 1:-1] += step * ((np.arange(len(origins))[:, None] * _GOLDEN + 0.5) % 1 - 0.5)
    lines = np.repeat(np.arange(len(origins)), len(distances))
    parts = np.array_split(np.arange(scan.size), scan.size // _POINTS_AT_ONCE + 1)
    margins = np.concatenate([margin_at(lines[p], scan.flat[p]) for p in parts]).reshape(scan.shape)
    failed = ~(margins > 0)
    line, index = np.nonzero(failed[:, 1:] != failed[:, :-1])
    near, far, entering = scan[line, index], scan[line, index + 1], failed[line, index + 1]
    scanned = len(line)
    dipping, before, inside, after = _hidden_stretches(margin_at, scan, margins)
    fails_inside = margin_at(dipping, inside) <= 0 if dipping.size else np.zeros(0, dtype=bool)
    line = np.concatenate([line, dipping, dipping])
    near, far = np.concatenate([near, before, inside]), np.concatenate([far, inside, after])
    entering = np.concatenate([entering, fails_inside, ~fails_inside])
    for _ in range(_BISECTIONS if line.size else 0):
        middle = (near + far) / 2
        fails = ~(margin_at(line, middle) > 0)
        near, far = np.where(fails == entering, (near, middle), (middle, far))
    distance = (near + far) / 2
    missed = _missed_for_each(line, distance, scanned, margin_at, step)
    return Crossings(failed[:, 0], line, distance, entering, not np.isnan(margins).any(), missed)


def _hidden_stretches(
    margin_at: Callable[[Array, Array], Array], scan: Array, margins: Array
) -> tuple[Array, Array, Array, Array]:
    """Lines on which Z changes sign and back between two points: before, inside and after that.

    A golden-section search follows each dip that is steep enough to reach zero.
    """
    sizes, signs = np.abs(margins), np.sign(margins)
    before, at, after = sizes[:, :-2], sizes[:, 1:-1], sizes[:, 2:]
    same_side = (signs[:, :-2] == signs[:, 1:-1]) & (signs[:, 2:] == signs[:, 1:-1])
    with np.errstate(invalid="ignore"):
        is_dip = same_side & (at < before) & (at <= after) & (np.maximum(before, after) > 1.5 * at)
    line, index = np.nonzero(is_dip)
    side, start, end = signs[line, index + 1], scan[line, index], scan[line, index + 2]
    low, high = start, end
    best, least = scan[line, index + 1], sizes[line, index + 1]
    for _ in range(_DIP_STEPS if line.size else 0):
        goes_up = high - best > best - low
        trial = best + (1 - _GOLDEN) * (np.where(goes_up, high, low) - best)
        value = side * margin_at(line, trial)
        is_better = value < least
        bound = np.where(is_better, best, trial)
        low, high = np.where(goes_up == is_better, (bound, high), (low, bound))
        best, least = np.where(is_better, (trial, value), (best, least))
    found = least < 0
    return line[found], start[found], best[found], end[found]


def _missed_for_each(
    line: Array,
    distance: Array,
    scanned: int,
    margin_at: Callable[[Array, Array], Array],
    step: float,
) -> Array:
    """For both ends of a thin stretch with no dip to lead to it: how many like it went unseen.

    The first `scanned` crossings are those that the scan met.
    """
    missed = np.zeros(len(line))
    widths = np.diff(distance[:scanned])
    first = np.flatnonzero((np.diff(line[:scanned]) == 0) & (widths < step))
    if first.size:
        start, end = distance[first], distance[first + 1]
        close, far = (margin_at(line[first], start - share * step) for share in (0.01, 0.5))
        with np.errstate(invalid="ignore"):
            is_jump = ~(np.abs(far) > 1.5 * np.abs(close))
        others = is_jump * (step / np.maximum(end - start, 1e-3 * step) - 1)
        np.add.at(missed, np.concatenate([first, first + 1]), np.tile(others, 2))
    return missed
