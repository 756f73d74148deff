"""The peak at which a flood of limited duration drives a pipe all the way under the dike.

Heads and peaks count from the water level at the exit point. Time is in seconds.
"""

from functools import partial

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.flood_wave import Steps
from reach_assess.reliability.roots import failure_threshold

_LOWEST_PEAK, _HIGHEST_PEAK = 1e-6, 50.0
_TOLERANCE = 1e-3

_POL_FACTOR, _POL_POWER = 89.0, 0.81
_POL_FINAL_HEAD = 0.9
"""The head that holds a pipe of full length in equilibrium, over the critical head."""


def front_resistance(length: Metres, permeability: Array, air_porosity: Array) -> Array:
    """The ∫h_p dt that takes a wetting front over `length` (Vorogushyn et al., Eq. 11)."""
    return length**2 * air_porosity / (2 * permeability)


def front_peak(steps: Steps, needed: Metres, sand_depth: Metres) -> Metres:
    """The peak at which the front arrives within the flood.

    `needed` is `front_resistance` over the duration. The head h_p on the front counts from the
    middle of the sand, which lies `sand_depth` under the ground.
    """

    def margin(peak: Metres, needed: Metres, sand_depth: Metres) -> Metres:
        heads = steps.heads(peak)
        return needed - steps.shares @ ((heads + sand_depth) * (heads > 0))

    return failure_threshold(
        margin, _LOWEST_PEAK, _HIGHEST_PEAK, needed, sand_depth, tolerance=_TOLERANCE
    )


def chain_peak(
    steps: Steps, needed: Metres, sand_depth: Metres, threshold: Metres, crossing: Array
) -> Metres:
    """The peak at which Vorogushyn's four events happen in their order, within one flood.

    There must be a moment at which the front has arrived, the head is over the `threshold` of both
    rupture and erosion, and water will stand against the dike for long enough: the pipe takes the
    part `crossing` of the duration.
    """
    shares, middles = steps.shares[:, None], np.cumsum(steps.shares) - steps.shares / 2

    def margin(
        peak: Metres, needed: Metres, sand_depth: Metres, threshold: Metres, crossing: Array
    ) -> Metres:
        heads = steps.heads(peak)
        wet = shares * (heads > 0)
        spare_time = np.cumsum(wet[::-1], axis=0)[::-1] - crossing
        driving, too_late = heads + sand_depth, np.maximum(wet - spare_time, 0)
        advance = np.cumsum(driving * wet, axis=0) - driving * too_late
        # The last moment that is in time lies within a step, where the water is still rising.
        rise = np.maximum(np.gradient(heads, middles, axis=0), 0)
        shortfall = np.maximum(threshold - heads - rise * (wet / 2 - too_late), needed - advance)
        return np.where(spare_time < 0, np.inf, shortfall).min(axis=0)

    needed, sand_depth, threshold, crossing = np.broadcast_arrays(
        needed, sand_depth, threshold, crossing
    )
    peaks = np.full(crossing.shape, np.inf)
    in_time = ~(crossing > 1)
    peaks[in_time] = failure_threshold(
        margin,
        np.maximum(threshold[in_time], _LOWEST_PEAK),
        _HIGHEST_PEAK,
        *(value[in_time] for value in (needed, sand_depth, threshold, crossing)),
        tolerance=_TOLERANCE,
    )
    return peaks


def pol_speed(coefficient: Array, permeability: Array, length: Metres) -> Array:
    """Growth in m/s under one metre of excess head (Pol et al., 2024)."""
    return _POL_FACTOR * coefficient * (permeability / length) ** _POL_POWER


def pol_critical_length(length: Metres, aquifer_thickness: Metres) -> Metres:
    """The pipe length that takes the highest head to pass."""
    return length / 2 * np.tanh(2 * aquifer_thickness / length)


def pol_peak(
    steps: Steps,
    uplift: Metres,
    heave: Metres,
    crack_loss: Metres,
    critical_head: Metres,
    critical_share: Array,
    pace: Array,
) -> Metres:
    """The peak at which a pipe that starts from nothing reaches the river.

    `uplift` and `heave` are the heads that those modes take. `critical_share` is the critical
    length, and `pace` is `pol_speed` times the duration, both over the seepage length.
    """
    steady = np.maximum(np.maximum(uplift, heave), crack_loss + critical_head)
    critical_head = np.maximum(critical_head, _LOWEST_PEAK)
    root = failure_threshold(
        partial(_pol_margin, steps),
        0.0,
        np.sqrt(_HIGHEST_PEAK),
        *(steady, uplift, heave, crack_loss, critical_head, critical_share, pace),
        tolerance=2 * _TOLERANCE,
    )
    return steady + root**2


def _pol_margin(
    steps: Steps,
    root: Array,
    steady: Metres,
    uplift: Metres,
    heave: Metres,
    crack_loss: Metres,
    critical_head: Metres,
    critical_share: Array,
    pace: Array,
) -> Array:
    """For a peak `root`² above the steady one, which makes the margin nearly straight."""
    heads = steps.heads(steady + root**2)
    growing = np.logical_or.accumulate(heads >= uplift, axis=0) & (heads >= heave)
    # Single precision is ample for a length that grows in a few dozen steps, and twice as fast.
    heads, critical_head, critical_share, pace = (
        value.astype(np.float32)
        for value in ((heads - crack_loss) * growing, critical_head, critical_share, pace)
    )
    rising = critical_head / critical_share
    falling = (1 - _POL_FINAL_HEAD) * critical_head / (1 - critical_share)

    def speed(pipe: Array, head: Metres) -> Array:
        past_critical = critical_head - falling * (np.minimum(pipe, 1) - critical_share)
        excess = np.maximum(head - np.minimum(rising * pipe, past_critical), 0)
        return pace * excess**_POL_POWER

    pipe = np.zeros_like(pace)
    for step in np.flatnonzero((heads > 0).any(axis=1)):
        head, share = heads[step], float(steps.shares[step])
        # Under the critical head, a short pipe stops where it is in equilibrium.
        stops = (head < critical_head) & (pipe < critical_share)
        furthest = np.where(stops, np.maximum(head / rising, pipe), np.inf)
        halfway = np.minimum(pipe + share / 2 * speed(pipe, head), (pipe + furthest) / 2)
        pipe = np.minimum(pipe + share * speed(halfway, head), furthest)
    return 1 - pipe.astype(float) ** (0.5 / _POL_POWER)
