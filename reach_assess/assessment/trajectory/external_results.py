"""Results made elsewhere, as failure probabilities given the trajectory's flood."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.special import ndtr

from reach_assess.arrays import Probability
from reach_assess.catalogue import CATALOGUE
from reach_assess.project.settings.system import WATER_LEVEL, ExternalResult, SystemSettings
from reach_assess.reliability.distributions import Distribution, reliability_index
from reach_assess.reliability.limit_state import Reliability, unit
from reach_assess.reliability.systems.length_effect import upscale_in_length
from reach_assess.reliability.systems.load_curve import LOADS, over_load, plane_curve

_MUCH_OUTSIDE = 0.1


@dataclass(frozen=True, eq=False)
class ExternalFailure:
    result: ExternalResult
    curve: Probability | None
    """None where it needs water levels, and its section has none."""
    changing: float
    """Σα² of what may be drawn anew each year, the water level aside."""
    note: str


def external_failure(
    result: ExternalResult, water_level: Distribution | None, settings: SystemSettings
) -> ExternalFailure:
    if result.levels:
        if water_level is None:
            return ExternalFailure(result, None, 0.0, "No water levels apply to its section.")
        return _by_level(result, water_level, settings)
    beta = float(reliability_index(result.probability or 0)) if result.beta is None else result.beta
    beta, influence = _stretch(result, beta, settings)
    load = influence.pop(WATER_LEVEL, 0.0)
    # What the user has not named may be a load, which over many years is the safe guess.
    lasting = sum(alpha**2 for name, alpha in influence.items() if not varies_in_time(name))
    note = "" if load else "Taken as independent of the flood."
    return ExternalFailure(result, plane_curve(beta, load), max(1 - load**2 - lasting, 0.0), note)


def varies_in_time(name: str) -> bool:
    return name in CATALOGUE and CATALOGUE[name].varies_in_time


def _stretch(
    result: ExternalResult, beta: float, settings: SystemSettings
) -> tuple[float, dict[str, float]]:
    """β and the influence factors, with the length effect if the result has a length."""
    if result.length is None:
        return beta, dict(result.influence)
    names = list(result.influence)
    plane = Reliability(beta, unit(np.array(list(result.influence.values()))))
    stretch = upscale_in_length(plane, settings.spatial_correlation(names), result.length)
    return stretch.beta, dict(zip(names, stretch.alpha.tolist(), strict=True))


def _by_level(
    result: ExternalResult, water_level: Distribution, settings: SystemSettings
) -> ExternalFailure:
    """PC-Ring's Eq. A.6, with β linear in the water level."""
    betas = np.clip([_stretch(result, beta, settings)[0] for beta in result.betas], -10, 40)
    levels = water_level.from_standard_normal(LOADS)
    beta = make_interp_spline(result.levels, betas, k=1)(levels)
    lowest, highest = result.levels[0], result.levels[-1]
    # Higher water than the table's never makes it safer, whatever the last step does.
    curve = ndtr(-np.where(levels > highest, np.minimum(beta, betas[-1]), beta))
    outside = over_load(curve * ((levels < lowest) | (levels > highest)))
    note = ""
    if outside > _MUCH_OUTSIDE * over_load(curve):
        note = (
            f"{outside / over_load(curve):.0%} of its probability comes from water levels outside "
            f"{lowest:g} to {highest:g} m, where β is extended in a straight line."
        )
    changing = sum(alpha**2 for name, alpha in result.influence.items() if varies_in_time(name))
    return ExternalFailure(result, curve, changing, note)
