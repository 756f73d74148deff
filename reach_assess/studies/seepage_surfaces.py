"""The chance that a seepage front crosses the dike, by the days spent in three bands of depth.

These are the fragility surfaces of Vorogushyn et al. (Figures 5, 7 and 16). The bands are the
thirds of the dike's height, each with the water at its middle.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from reach_assess.arrays import Array, Probability
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.level_samples import even_draw
from reach_assess.assessment.profile.outcomes import ProfileOutcome, ScenarioOutcome
from reach_assess.mechanisms.base import SECONDS_PER_DAY
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.micro_instability import (
    MicroInstability,
    front_distance,
    trapezoid_base,
)
from reach_assess.mechanisms.piping.cover import sand_depth
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.mechanisms.piping.pipe_growth import front_resistance

BAND_DEPTHS = np.array([1 / 6, 1 / 2, 5 / 6])
"""In dike heights."""
DAYS = np.arange(15)

_FOUNDATION = ("dike_height", "aquifer_permeability", "aquifer_thickness", "aquifer_air_porosity")
_POINTS = 4096


@dataclass(frozen=True, eq=False)
class Surface:
    mechanism: str
    probabilities: Probability
    """Indexed by the `DAYS` in the low, the middle and the high band."""

    def rows(self) -> Iterator[tuple[int, int, int, float]]:
        days = product(DAYS.tolist(), repeat=3)
        for (low, middle, high), probability in zip(days, self.probabilities.flat, strict=True):
            yield low, middle, high, float(probability)


def why_no_surface(outcome: ProfileOutcome) -> str:
    """Why this profile has no surface; empty if it has one."""
    mechanism = outcome.scenarios[0].case.mechanism
    if isinstance(mechanism, MicroInstability):
        return ""
    if not isinstance(mechanism, Piping):
        return "it has no seepage front"
    missing = {name for s in outcome.scenarios for name in s.inputs.missing(_FOUNDATION)}
    return f"it needs {', '.join(sorted(missing))}" if missing else ""


def seepage_surface(outcome: ProfileOutcome, seed: int, coarse: bool = False) -> Surface:
    """Through the foundation for piping, and through the core for micro-instability.

    `coarse` takes every other one of the `DAYS`.
    """
    days = DAYS[::2] if coarse else DAYS
    parts = (s.inputs.weight * _volume(_seepage_case(s), days, seed) for s in outcome.scenarios)
    probabilities = np.minimum(sum(parts, start=np.zeros(())), 1.0)
    return Surface(outcome.scenarios[0].case.mechanism.name, probabilities)


def _seepage_case(scenario: ScenarioOutcome) -> Case:
    case = scenario.case
    names: Iterable[str] = _FOUNDATION if isinstance(case.mechanism, Piping) else ()
    return case.with_values(**{n: scenario.inputs.values[n] for n in names if n not in case.values})


def _volume(case: Case, days: Array, seed: int) -> Probability:
    arrived = _arrival(case, even_draw(case, _POINTS, seed))
    volume = np.zeros((len(days),) * 3)
    for low, middle in product(range(len(days)), repeat=2):
        in_bands = np.column_stack(np.broadcast_arrays(days[low], days[middle], days))
        seconds = in_bands.sum(axis=1, keepdims=True) * SECONDS_PER_DAY
        exposure = (in_bands @ BAND_DEPTHS)[:, None] * SECONDS_PER_DAY
        volume[low, middle] = (arrived(exposure, seconds) & (seconds > 0)).mean(axis=1)
    # Days at a low level dilute the mean depth of Eq. 30, but they cannot pull a front back.
    for axis in range(3):
        volume = np.maximum.accumulate(volume, axis=axis)
    return volume


def _arrival(case: Case, draw: Draw) -> Callable[[Array, Array], Array]:
    """From ∫h dt in dike heights times seconds, and the duration, to whether the front is there."""
    height = draw.dike_height
    if isinstance(case.mechanism, Piping):
        length, depth = case.mechanism.flow(draw).seepage_length, sand_depth(draw)
        needed = front_resistance(length, draw.aquifer_permeability, draw.aquifer_air_porosity)
        return lambda exposure, seconds: exposure * height + seconds * depth >= needed
    diffusion, base = 2 * draw.core_permeability / draw.air_porosity, trapezoid_base(draw)

    def through_core(exposure: Array, seconds: Array) -> Array:
        mean_depth = exposure / np.maximum(seconds, 1) * height
        return front_distance(exposure * height, mean_depth, diffusion, draw.outer_slope) >= base

    return through_core
