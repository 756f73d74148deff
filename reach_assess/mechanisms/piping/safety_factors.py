"""The semi-probabilistic piping check of WBI 2017: three safety factors, each calibrated to a β."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from scipy.special import ndtr, ndtri

from reach_assess.catalogue.characteristic import LOW, SEEPAGE_QUANTILES
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.piping.cover import cover_at_exit, exit_head
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.mechanisms.shape import BASE

CHARACTERISTIC_HEAVE_GRADIENT = 0.3

CHARACTERISTIC_QUANTILES = {**SEEPAGE_QUANTILES, **dict.fromkeys(BASE, LOW)}
"""Any other parameter is taken at its mean."""


@dataclass(frozen=True)
class Calibration:
    """The safety factor that goes with β: γ = k·exp(m·β − n·β_norm)."""

    k: float
    m: float
    n: float

    def beta(self, factor: float, norm: float) -> float:
        if factor <= 0:
            return -math.inf
        return (math.log(factor / self.k) - self.n * float(ndtri(norm))) / self.m


CALIBRATIONS = {
    "uplift": Calibration(0.48, 0.46, 0.27),
    "heave": Calibration(0.37, 0.48, 0.30),
    "erosion": Calibration(1.04, 0.37, 0.43),
}


def is_calibrated(piping: Piping) -> bool:
    return piping.erosion_model == "sellmeijer_2011" and piping.uplift_weight == "submerged"


def safety_factors(piping: Piping, draw: Draw, level: float) -> dict[str, float]:
    """Strength over load by mode, for one set of values; infinite where there is no load."""
    cover, flow, at_exit = cover_at_exit(draw), piping.flow(draw), exit_head(draw)
    under_cover = draw.polder_level + flow.damping * (level - draw.polder_level) - at_exit
    strengths_and_loads = {
        "uplift": (draw.uplift_model_factor * piping.uplift_head(cover), under_cover),
        "heave": (CHARACTERISTIC_HEAVE_GRADIENT * cover.thickness, under_cover),
        "erosion": (
            draw.piping_model_factor * piping.critical_head(draw, flow.seepage_length),
            level - at_exit - draw.crack_factor * cover.thickness,
        ),
    }
    return {
        mode: math.inf if load.item() <= 0 else strength.item() / load.item()
        for mode, (strength, load) in strengths_and_loads.items()
    }


def failure_probability(factors: Mapping[str, float], norm: float) -> float:
    """That of the safest mode, since piping takes all three."""
    return float(ndtr(-max(CALIBRATIONS[mode].beta(factors[mode], norm) for mode in factors)))
