"""Slope stability of the inner and the outer slope, by Bishop and by Uplift-Van.

The kernel is imported where it is used: loading its compiler takes a second that other mechanisms
can spare.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from pydantic import Field

from reach_assess.arrays import Array, Metres
from reach_assess.catalogue.soil_layers import split_soil
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.searching import Search, SearchingMechanism
from reach_assess.mechanisms.shape import BASE, outer_side_width
from reach_assess.mechanisms.slope_stability.columns import COLUMNS
from reach_assess.mechanisms.slope_stability.soils import (
    SAND_LEVELS,
    WaterLine,
    named_soils,
    soil_parameters,
    strengths_by_soil,
    water_line_of,
)
from reach_assess.mechanisms.speed_hints import CostlyModes, SpeedHints

if TYPE_CHECKING:
    from reach_assess.mechanisms.slope_stability.schematised.slopes import Slope

_SLIDE_STOPS = (-20.0, -10.0, 0.0)
_SLIDE_STOP_SPACING = 8.0
_LEAKAGE = ("foreland_leakage_length", "hinterland_leakage_length")
_LIFTS = {
    **dict.fromkeys(("damping", "aquifer_top", "hinterland_leakage_length"), 1.0),
    **dict.fromkeys(("cover_thickness", "foreland_leakage_length"), -1.0),
    **dict.fromkeys(("unit_weight", "cover_unit_weight", "soft_layer_unit_weight"), -0.6),
    "daily_aquifer_head": 0.6,
}
"""Which way each parameter brings uplift nearer, and roughly how much."""
_LIFTING_SOIL, _LIFTING_FLOOD = 3.0, 4.5
"""Standard deviations: together about as unlikely as the strictest target."""


class SlopeStability(SearchingMechanism, CostlyModes):
    """The inner slope slips during the flood, or the outer slope when the water has fallen."""

    name = "slope_stability"
    label = "Slope stability"
    dutch_label = "Macrostabiliteit"
    is_seen_to_stand = True
    search_margin = 1.25  # From benchmarks/slope_search.py.
    needs_modes = "any"
    speed_hints = SpeedHints(modes_without_slides=("inner",), looser=3.0)
    columns = COLUMNS

    slopes: Literal["both", "inner", "outer"] = "both"
    """Which slopes to assess."""
    phreatic_line: Literal["by_dike_type", "straight", "dry"] = "by_dike_type"
    """`by_dike_type` takes the rule for a clay or a sand dike; `straight` runs from the water on
    the outer slope to the inner toe; `dry` has no water."""
    thin_cover_cracks: bool = True
    """Behind the toe, a cover under 4 m has no strength where its uplift factor is under 1.2."""
    least_depth: float = Field(1.0, ge=0, le=10)
    """Slips shallower than this, in m, are left to micro-instability."""

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        names = [*soil_parameters(given), "stability_model_factor", "crest_level", *BASE]
        names += [name for name in ("traffic_load",) if name in given]
        has_sand = bool(named_soils(given)) or any(name in names for name in SAND_LEVELS)
        is_own = "uplift_van_model_factor" in given or "stability_model_factor" not in given
        if has_sand and is_own and self.slopes != "outer":
            names.append("uplift_van_model_factor")
        if self.phreatic_line == "dry":
            return tuple(names)
        optional = ["polder_level", "ebb_level", "daily_water_level", "clay_core", "sand_core"]
        optional += ["daily_aquifer_head", "intrusion_length"] if has_sand else []
        names += ["phreatic_response", *(name for name in optional if name in given)]
        if has_sand:
            names += _LEAKAGE if any(name in given for name in _LEAKAGE) else ["damping"]
        if water_line_of(names, self.phreatic_line) == WaterLine.CLAY:
            names.append("phreatic_bulge")
        return tuple(names)

    def relies_on(self) -> frozenset[str]:
        names: set[str] = {Reliance.SUBSOIL, "dilatancy_angle"}
        is_wet = self.phreatic_line != "dry"
        if is_wet:
            names |= {Reliance.UNDRAINED_SOIL, "daily_water_level"}
        if self.slopes != "outer":
            names |= {Reliance.GROUND_BEHIND, *(("aquifer_top", "polder_level") if is_wet else ())}
        if self.slopes != "inner":
            names |= {Reliance.GROUND_IN_FRONT, *(("ebb_level",) if is_wet else ())}
        return frozenset(names)

    def modes(self, means: Draw) -> tuple[str, ...]:
        return ("inner", "outer") if self.slopes == "both" else (self.slopes,)

    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        """−∞ for a sample that slips at the daily water level already."""
        return {mode: self._least(draw, mode) for mode in self.modes(draw)}

    def mode_levels_beside(
        self, draw: Draw, mode: str, modes: Sequence[str]
    ) -> Mapping[str, Metres]:
        own = self._least(draw, mode)
        others = (other for other in modes if other != mode)
        return {
            mode: own,
            **{other: self._least(draw, other, where=own < np.inf) for other in others},
        }

    def mode_margin(self, draw: Draw, water_level: Metres, mode: str) -> Array:
        flooded = draw.replace(flood_level=np.atleast_2d(water_level))
        return self._least(flooded, mode, as_factors=True) - 1

    def stands(self, draw: Draw, daily_level: Metres) -> Array:
        levels = self.critical_level(draw.replace(flood_level=np.atleast_2d(daily_level)))
        return ~(levels < np.inf)

    def limit_state(self, draw: Draw, water_level: Metres) -> Array:
        return np.minimum.reduce([self.mode_margin(draw, water_level, m) for m in self.modes(draw)])

    def search(self, draw: Draw, mode: str, how: Search) -> list[Site]:
        sites: list[Site] = []
        for row in range(len(draw.sites)):
            sites.append(self._slope(draw, mode, row).searched(how, sites[-1] if row else None))
        return sites

    def compare_findings(self, draw: Draw, mode: str) -> Site:
        return self._slope(draw, mode).compared()

    def weak_groups(self, variables: Sequence[str]) -> list[list[str]]:
        slopes = [name for name in ("inner_slope", "outer_slope") if name in variables]
        return [*strengths_by_soil(variables).values(), *([slopes] if slopes else [])]

    def past_cliffs(self, variables: Sequence[str], mode: str) -> list[dict[str, float]]:
        """A cover loses its strength all at once, when it lifts."""
        if mode != "inner" or self.phreatic_line == "dry":
            return []
        signs = {name: sign for name in variables if (sign := _LIFTS.get(split_soil(name)[0]))}
        scale = _LIFTING_SOIL / (math.hypot(*signs.values()) or 1.0)
        return [{"flood_level": _LIFTING_FLOOD, **{n: scale * sign for n, sign in signs.items()}}]

    def slide_stops(self, means: Draw) -> tuple[float, ...]:
        inner_crest = (outer_side_width(means) + means.crest_width).item()
        return (*_SLIDE_STOPS, *np.arange(_SLIDE_STOP_SPACING, inner_crest, _SLIDE_STOP_SPACING))

    def safety_factors(self, point: Draw, level: float) -> dict[str, float]:
        """Of the inner slope, by method."""
        return {m: factor for m, (factor, _) in self._slope(point, "inner").weakest(level).items()}

    def details(self, means: Draw, norm_level: float, norm: float) -> Mapping[str, object]:
        slopes = {mode: self._slope(means, mode) for mode in self.modes(means)}
        found = {
            (mode, method): result
            for mode, slope in slopes.items()
            for method, result in slope.weakest(norm_level).items()
        }
        row: dict[str, object] = {}
        for (mode, method), (factor, _) in sorted(found.items(), key=lambda each: -each[1][0]):
            row |= {"safety_factor": factor, f"safety_factor_{mode}": factor}
            row |= {"slip_side": mode, "slip_method": method}
            if mode == "inner":
                row[f"safety_factor_{method}"] = factor
        if found:
            mode, method = min(found, key=lambda key: found[key][0])
            row |= slopes[mode].drawing(found[mode, method][1], norm_level)
        return {
            **row,
            "phreatic_line": water_line_of(means.values, self.phreatic_line).name.lower(),
        }

    def unconfirmed(self) -> tuple[str, ...]:
        cracks = self.thin_cover_cracks and self.slopes != "outer" and self.phreatic_line != "dry"
        return ("the rule for a thin cover that cracks",) * cracks

    def _slope(self, draw: Draw, mode: str, row: int = 0) -> "Slope":
        from reach_assess.mechanisms.slope_stability.schematised.slopes import Slope

        return Slope(draw, row, mode, self.phreatic_line, self.thin_cover_cracks, self.least_depth)

    def _least(
        self, draw: Draw, mode: str, where: Array | None = None, as_factors: bool = False
    ) -> Array:
        """Infinite outside `where`, and outside the draw's mask `wanted`."""
        count = max(values.shape[-1] for values in draw.values.values())
        least = np.full((len(draw.sites), count), np.inf)
        if "wanted" in draw:
            where = np.broadcast_to(draw.wanted & (True if where is None else where), least.shape)
        for row in range(len(draw.sites)):
            if where is None or where[row].any():
                wanted = None if where is None else where[row]
                least[row] = self._slope(draw, mode, row).least(wanted, as_factors)
        return least
