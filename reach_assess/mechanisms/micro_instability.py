"""Micro-instability: water seeps through the core, and the inner slope slumps up to the crest.

After Vorogushyn, Merz and Apel (2009), Eq. 30 and 31, with Casagrande's exit height.
"""

from collections.abc import Collection, Mapping
from typing import Literal

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.flood_wave import FloodMechanism
from reach_assess.mechanisms.shape import outer_side_width
from reach_assess.mechanisms.speed_hints import SpeedHints
from reach_assess.reliability.roots import failure_threshold, threshold_near

_STEEPEST_SCARP = 0.05
_OPTIONAL = ("inner_toe_slope", "foreland_level", "daily_water_level", "toe_drain")
_LEAST_AIR = 1e-9


def trapezoid_base(draw: Draw) -> Metres:
    """The paper's dike has no berms. Leaving them out shortens the path, which is the safe side."""
    return draw.crest_width + draw.dike_height * (draw.outer_slope + draw.inner_slope)


def front_distance(
    depth_integral: Array, mean_depth: Metres, diffusion: Array, outer_slope: Array
) -> Metres:
    """Eq. 30, with `diffusion` = 2·K/n_a. Where its root is imaginary the front is at n·h/2."""
    inside = np.maximum(diffusion * depth_integral - mean_depth**2 / 4, 0)
    return np.sqrt(inside) + outer_slope * mean_depth / 2


def seepage_mean_depth(base_width: Metres, outer_slope: Array, spread: Array) -> Metres:
    """The least mean water depth at which the wetting front crosses the base.

    Eq. 30 gives the front as x = √(spread·h − h²/4) + n·h/2, with spread = 2·K·T/n_a.
    Setting x to the base width leaves a quadratic in h. Where that has no root, the front still
    lies no nearer than n·h/2.
    """
    linear = spread + base_width * outer_slope
    discriminant = linear**2 - (1 + outer_slope**2) * base_width**2
    root = 2 * base_width**2 / (linear + np.sqrt(np.maximum(discriminant, 0)))
    return np.where(discriminant >= 0, root, 2 * base_width / outer_slope)


def _exit_correction(angle: Array) -> Array:
    return 0.58 + 0.0015 * np.degrees(angle)


def _exit_factor(angle: Array) -> Array:
    return _exit_correction(angle) / np.tan(angle / 2)


def _slumped_exit_height(
    depth: Metres,
    base_width: Metres,
    outer_slope: Array,
    slope_factor: Array,
    slumped_factor: Array,
    flattening: Array,
) -> Metres:
    """Height at which the phreatic line leaves the slope once that has slumped to θ/2."""
    distance = base_width - 2 / 3 * depth * outer_slope
    first_height = (np.sqrt(distance**2 + depth**2) - distance) * slope_factor
    distance = distance + first_height * flattening / 2
    return (np.sqrt(distance**2 + depth**2) - distance) * slumped_factor


def _deepest(draw: Draw, capped: bool) -> Metres:
    """Without the cap, the depth at which Casagrande's distance has shrunk to nothing."""
    return draw.dike_height if capped else 1.5 * trapezoid_base(draw) / draw.outer_slope


def _slump(draw: Draw, as_printed: bool) -> tuple[Metres, tuple[Array, ...]]:
    """The exit height that the slope can bear, and the arguments of `_slumped_exit_height`."""
    height = draw.dike_height
    inner_slope = np.minimum(draw.inner_slope, draw.values.get("inner_toe_slope", np.inf))
    slope_angle, friction_angle = np.arctan2(1, inner_slope), np.radians(draw.core_friction_angle)
    # The area balance gives h_a = h₂·√(sin α / sin(θ − α)); a slope as steep as θ cannot stand.
    sine_ratio = np.sin(friction_angle) * inner_slope - np.cos(friction_angle)
    bearable_exit_height = height * np.sqrt(np.maximum(sine_ratio, 0))
    bearable_exit_height = np.where(slope_angle <= friction_angle / 2, np.inf, bearable_exit_height)
    flattening = 1 / np.tan(friction_angle / 2) - inner_slope
    slumped_factor = _exit_factor(friction_angle / 2)
    if as_printed:
        # Eq. A11 has cot α where the construction gives cot(θ/2), and Eq. A16 a symmetric dike.
        slumped_factor = slumped_factor - flattening * _exit_correction(friction_angle / 2)
        draw = draw.replace(outer_slope=inner_slope)
    shape = (trapezoid_base(draw), draw.outer_slope, _exit_factor(slope_angle))
    return bearable_exit_height, (*shape, slumped_factor, flattening)


def slide_depth(draw: Draw, as_printed: bool, capped: bool) -> Metres:
    """The water depth at which the slide reaches the crest."""
    bearable_exit_height, shape = _slump(draw, as_printed)
    base, slope, _, slumped_factor, _ = shape

    def margin(depth: Metres, root_of_bearable: Array, *shape: Array) -> Array:
        # The exit height grows about as depth², so its root is nearly straight in the depth.
        return root_of_bearable - np.sqrt(_slumped_exit_height(depth, *shape))

    deepest = draw.dike_height if capped else 1.5 * base / slope
    # If the slump did not lengthen Casagrande's distance, the depth would solve a quadratic.
    with np.errstate(divide="ignore", invalid="ignore"):
        rise = bearable_exit_height / slumped_factor
        shift = 2 / 3 * slope * rise
        guess = np.fmin(np.sqrt(shift**2 + rise * (rise + 2 * base)) - shift, deepest)
    return threshold_near(margin, guess, deepest, np.sqrt(bearable_exit_height), *shape)


def _toe_level(draw: Draw) -> Metres:
    if "inner_toe_level" in draw:
        return draw.inner_toe_level
    return draw.crest_level + draw.values.get("crest_drop", 0.0) - draw.dike_height


def after_a_slide(draw: Draw) -> Draw:
    """The trapezoid that is left where a flow slide has cut into the body."""
    reach, side = draw.slide_reach, outer_side_width(draw)
    intact = draw.dike_height * draw.outer_slope
    left = np.where(reach > 0, np.minimum(side - reach, intact), intact)
    changes = {
        "outer_slope": np.maximum(left / draw.dike_height, _STEEPEST_SCARP),
        "crest_width": np.clip(draw.crest_width + left, 0, draw.crest_width),
    }
    if "foreland_level" in draw:
        changes["foreland_level"] = draw.foreland_level - draw.toe_scour
    return draw.replace(**changes)


class MicroInstability(FloodMechanism):
    """Seepage through the core, and a slide of the inner slope that reaches the crest."""

    name = "micro_instability"
    label = "Micro-instability"
    dutch_label = "Micro-instabiliteit"
    is_seen_to_stand = True
    speed_hints = SpeedHints(reads_site=False, feels_slides_from_toe=True)

    exit_height: Literal["casagrande", "as_printed"] = "casagrande"
    """Where seepage leaves the slumped slope. `as_printed` follows Eq. A11 and A16 of Vorogushyn
    et al. to the letter, and is less safe."""
    cap_depth: bool = True
    """Water above the crest counts as water up to the crest. The paper has no such cap."""

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        if "clay_core" in given:
            return ("clay_core",)
        return (
            "core_permeability",
            "core_friction_angle",
            *self.duration_parameters,
            "air_porosity",
            "inner_toe_level" if "inner_toe_level" in given else "crest_level",
            "crest_width",
            "dike_height",
            "outer_slope",
            "inner_slope",
            *(name for name in _OPTIONAL if name in given),
        )

    def relies_on(self) -> frozenset[str]:
        return frozenset({Reliance.CORE, Reliance.BODY, "daily_water_level"})

    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        if "clay_core" in draw:
            return dict.fromkeys(("seepage", "slide"), np.full_like(draw.clay_core, np.inf))
        toe_level = _toe_level(draw)
        if "slide_reach" in draw:
            draw = after_a_slide(draw)
        slides_at = slide_depth(draw, self.exit_height == "as_printed", self.cap_depth)
        dry_share: Array | float = 1.0
        if "daily_water_level" in draw:
            # Of the core that must fill before the slope slides, this share still holds air.
            wet_depth = np.maximum(draw.daily_water_level - toe_level, 0)
            dry_share = np.maximum(1 - wet_depth / np.maximum(slides_at, _LEAST_AIR), _LEAST_AIR)
        seepage = toe_level + self._seepage_depth(draw, dry_share)
        if "foreland_level" in draw:
            seepage = np.maximum(seepage, draw.foreland_level)
        if "toe_drain" in draw:
            seepage = np.where(draw.toe_drain > 0.5, np.inf, seepage)
        return {"seepage": seepage, "slide": toe_level + slides_at}

    def stands(self, draw: Draw, daily_level: Metres) -> Array:
        """Water that stays for good has seeped through, so only the slope is left to hold."""
        depth = np.clip(daily_level - _toe_level(draw), 0, draw.dike_height)
        if "foreland_level" in draw:
            depth = np.where(daily_level > draw.foreland_level, depth, 0.0)
        if "toe_drain" in draw:
            depth = np.where(draw.toe_drain > 0.5, 0.0, depth)
        bearable, shape = _slump(draw, self.exit_height == "as_printed")
        return bearable > _slumped_exit_height(depth, *shape)

    def _seepage_depth(self, draw: Draw, dry_share: Array | float) -> Metres:
        """The peak depth at which the front crosses the base."""
        base, record, deepest = trapezoid_base(draw), self.record, _deepest(draw, self.cap_depth)
        diffusion = 2 * draw.core_permeability / (draw.air_porosity * dry_share)
        if record is None:
            mean_depth = seepage_mean_depth(base, draw.outer_slope, diffusion * self.seconds(draw))
            depth = mean_depth / self.mean_share_of_peak
            return np.where(depth > deepest, np.inf, depth)

        def margin(depth: Metres, base: Metres, diffusion: Array, slope: Array) -> Metres:
            return base - front_distance(*record.impoundment(depth), diffusion, slope)

        return failure_threshold(margin, 0.0, deepest, base, diffusion, draw.outer_slope)

    def unconfirmed(self) -> tuple[str, ...]:
        printed = self.exit_height == "as_printed"
        return ("the exit height as printed, which is not on the safe side",) if printed else ()
