"""Mean discharge of waves over a crest, by TAW 2002 or EurOtop 2018, and its inverse."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import GRAVITY
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.waves.attack import Waves
from reach_assess.mechanisms.waves.outer_face import GENTLEST_SLOPE, OuterFaces

OBLIQUENESS = 0.0033
_RUN_UP_OBLIQUENESS = 0.0022
"""Loss for each degree between the waves and the dike's normal."""
_LEAST_BERM_FACTOR = 0.6
_LEAST_REDUCTION = 0.4
"""The floor under the product of the influence factors."""
_SURGING, _SMOOTH = 1.8, 10.0
"""Values of γ_b·ξ between which a rough slope loses its effect."""
_SHALLOW_FROM, _SHALLOW = 5.0, 7.0
"""Values of ξ between which TAW's formula for shallow foreshores takes over."""


@dataclass(frozen=True)
class Influences:
    """What the slope does to the waves."""

    tangent: Array
    breaker: Array
    """ξ, on the spectral period."""
    berm: Array | float
    surface: Array
    """γ_f·γ_β: roughness and oblique attack."""
    run_up: Metres

    @property
    def total(self) -> Array:
        return np.maximum(self.berm * self.surface, _LEAST_REDUCTION)


def influences(waves: Waves, level: Metres, faces: OuterFaces, samples: Draw) -> Influences:
    """The mean slope depends on the run-up and the run-up on it, so they are taken in turn."""
    steepness = waves.steepness(samples.peak_period_ratio)
    root_steepness = np.sqrt(steepness)
    crest = samples.crest_level
    foot = np.maximum(np.minimum(level, crest) - 1.5 * waves.height, samples.toe_level)
    width_to_foot = faces.width_below(samples, foot)
    run_up_scale = waves.height * samples.run_up_factor * (1 - _RUN_UP_OBLIQUENESS * waves.angle)

    def mean_slope(run_up: Metres) -> Array:
        top = np.maximum(np.minimum(level + run_up, crest), foot + 1e-3)
        cotangent = (faces.width_below(samples, top) - width_to_foot) / (top - foot)
        return 1 / np.clip(cotangent, 1, GENTLEST_SLOPE)

    def run_up_on(tangent: Array, berm: Array | float) -> Metres:
        breaker = tangent / root_steepness
        surging = 4 - 1.5 / np.sqrt(np.maximum(breaker, 1))
        relative = np.minimum(1.65 * berm * breaker, surging)
        return run_up_scale * _roughness(samples.slope_roughness, berm * breaker) * relative

    tangent = mean_slope(run_up_on(mean_slope(1.5 * waves.height), 1.0))
    run_up = run_up_on(tangent, 1.0)
    berm: Array | float = 1.0
    if samples.berm_width.any():
        share, depth = (
            _berm_share(waves.height, steepness, faces, samples),
            level - samples.berm_level,
        )
        run_up = run_up_on(tangent, _berm_factor(share, depth, waves.height, run_up))
        tangent, berm = mean_slope(run_up), _berm_factor(share, depth, waves.height, run_up)
    breaker = tangent / root_steepness
    surface = _roughness(samples.slope_roughness, berm * breaker) * (1 - OBLIQUENESS * waves.angle)
    return Influences(tangent, breaker, berm, np.maximum(surface, _LEAST_REDUCTION), run_up)


def _roughness(factor: Array, breaker: Array) -> Array:
    if (factor == 1).all():
        return factor
    return factor + (1 - factor) * np.clip((breaker - _SURGING) / (_SMOOTH - _SURGING), 0, 1)


def _berm_share(height: Metres, steepness: Array, faces: OuterFaces, samples: Draw) -> Array:
    """B/L_B. From a quarter to a whole wave length wide, a berm turns into foreland."""
    width, level = samples.berm_width, samples.berm_level
    above = faces.width_below(samples, np.minimum(level + height, samples.crest_level))
    below = faces.width_below(samples, np.maximum(level - height, samples.toe_level))
    acts_as_berm = np.clip((1 - width * steepness / height) / 0.75, 0, 1)
    return acts_as_berm * width / (width + np.maximum(above - below, 1e-9))


def _berm_factor(share: Array, depth: Metres, height: Metres, run_up: Metres) -> Array:
    distance = np.minimum(np.abs(depth) / np.where(depth < 0, run_up, 2 * height), 1)
    return np.maximum(1 - share * (0.5 + 0.5 * np.cos(np.pi * distance)), _LEAST_BERM_FACTOR)


@dataclass(frozen=True)
class _Curve:
    """ln q = `log_at_crest` − (`decay`·freeboard)^power."""

    log_at_crest: Array
    decay: Array


@dataclass(frozen=True)
class DischargeRule:
    """The discharge of given waves against the freeboard, in m³/s/m."""

    breaking: _Curve
    surging: _Curve
    power: float = 1.0
    shallow: tuple[Array, _Curve] | None = None
    """ξ, and the curve that holds where it is large."""

    def discharge(self, freeboard: Metres | float) -> Array:
        return np.exp(
            self._governing(lambda c: c.log_at_crest - (c.decay * freeboard) ** self.power)
        )

    def freeboard(self, discharge: Array) -> Metres:
        """What holds the waves to a discharge; 0 where they cannot give that much."""
        log_discharge = np.log(discharge)
        return self._governing(
            lambda c: np.maximum(c.log_at_crest - log_discharge, 0) ** (1 / self.power) / c.decay
        )

    def _governing(self, read: Callable[[_Curve], Array]) -> Array:
        """The curve with the lesser discharge also needs the lesser freeboard."""
        surging = read(self.surging)
        deep = np.minimum(read(self.breaking), surging)
        if self.shallow is None:
            return deep
        breaker, curve = self.shallow
        shallow = read(curve)
        between = np.where(breaker > _SHALLOW_FROM, np.maximum(shallow, surging), deep)
        return np.where(breaker >= _SHALLOW, shallow, between)


def _deep_curves(
    height: Metres, slope: Influences, factors: tuple[Array | float, ...]
) -> tuple[_Curve, _Curve]:
    """Both manuals share this form: a factor and a decay for breaking and for surging waves."""
    breaking_factor, breaking_decay, surging_factor, surging_decay = factors
    log_scale = 0.5 * np.log(GRAVITY * height * height * height)
    berm = slope.total / slope.surface
    breaking = breaking_factor * berm * slope.breaker / np.sqrt(slope.tangent)
    return (
        _Curve(
            log_scale + np.log(breaking), breaking_decay / (height * slope.breaker * slope.total)
        ),
        _Curve(log_scale + np.log(surging_factor), surging_decay / (height * slope.surface)),
    )


TAW_PARAMETERS = ("taw_breaking", "taw_non_breaking", "taw_shallow")
EUROTOP_PARAMETERS = ("eurotop_a1", "eurotop_b1", "eurotop_a2", "eurotop_b2")


def taw(height: Metres, slope: Influences, samples: Draw) -> DischargeRule:
    surging_factor = 0.2
    breaking, surging = _deep_curves(
        height, slope, (0.067, samples.taw_breaking, surging_factor, samples.taw_non_breaking)
    )
    if not (slope.breaker > _SHALLOW_FROM).any():
        return DischargeRule(breaking, surging)
    weight = np.clip((slope.breaker - _SHALLOW_FROM) / (_SHALLOW - _SHALLOW_FROM), 0, 1)
    decay = 1 / (slope.surface * height * (0.33 + 0.022 * np.maximum(slope.breaker, _SHALLOW)))
    shallow = _Curve(
        surging.log_at_crest - weight * (np.log(10) * samples.taw_shallow + np.log(surging_factor)),
        surging.decay + weight * (decay - surging.decay),
    )
    return DischargeRule(breaking, surging, shallow=(slope.breaker, shallow))


def eurotop(height: Metres, slope: Influences, samples: Draw) -> DischargeRule:
    factors = (samples.eurotop_a1, samples.eurotop_b1, samples.eurotop_a2, samples.eurotop_b2)
    return DischargeRule(*_deep_curves(height, slope, factors), power=1.3)
