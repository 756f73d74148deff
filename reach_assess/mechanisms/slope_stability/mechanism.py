"""Slope stability: a drained screening of the inner and the outer slope, on slip circles."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.mechanisms.shape import BASE
from reach_assess.mechanisms.slope_stability.model import (
    INNER,
    LAYERS,
    OUTER,
    Section,
    samples_of,
    section_of,
)
from reach_assess.mechanisms.speed_hints import CostlyModes, SpeedHints
from reach_assess.schema import Column

_SIDES = {"inner": INNER, "outer": OUTER}
_STRENGTH = ("friction_angle", "cohesion", "unit_weight")
_ANYWHERE = np.empty(0)
_SAME_CIRCLE = 0.3
"""Metres within which a new circle adds nothing to one that is known."""
_SLIDE_STOPS = (-20.0, -10.0, 0.0)
_SLIDE_STOP_SPACING = 8.0


@dataclass(frozen=True)
class Findings:
    section: Section
    circles: Mapping[str, Array]
    last_place: Array


class SlopeStability(SearchingMechanism, CostlyModes):
    """The inner slope slips during the flood, or the outer slope when the water has fallen."""

    name = "slope_stability"
    label = "Slope stability"
    dutch_label = "Macrostabiliteit"
    is_seen_to_stand = True
    needs_modes = "any"
    speed_hints = SpeedHints(modes_without_slides=("inner",))
    columns = (
        Column(
            "safety_factor",
            "real",
            "Safety factor",
            "Stabiliteitsfactor",
            "With mean strengths, at the norm's water level: the lower of the two slopes.",
        ),
        Column("safety_factor_inner", "real", "Safety factor, inner", "Stabiliteitsfactor binnen"),
        Column("safety_factor_outer", "real", "Safety factor, outer", "Stabiliteitsfactor buiten"),
        Column("slip_side", "text", "Slope that slips", "Afschuivend talud"),
        Column(
            "slip_centre_offset",
            "real",
            "Circle's centre, offset (m)",
            "Middelpunt glijcirkel, afstand (m)",
            "Of the circle of `safety_factor`, as in `profile_points`.",
        ),
        Column(
            "slip_centre_level",
            "real",
            "Circle's centre, level (m)",
            "Middelpunt glijcirkel, hoogte (m)",
        ),
        Column("slip_radius", "real", "Circle's radius (m)", "Straal glijcirkel (m)"),
    )

    slopes: Literal["both", "inner", "outer"] = "both"
    """Which slopes to assess."""
    phreatic_line: Literal["straight", "dry"] = "straight"
    """`straight` runs from the water on the outer slope to the inner toe; `dry` has no water."""
    least_depth: float = Field(1.0, ge=0, le=10)
    """Slips shallower than this, in m, are left to micro-instability."""

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        names = [f"{layer}_{kind}" for kind in _STRENGTH for layer in ("cover", "core")]
        names += ["stability_model_factor", "crest_level", *BASE]
        if any(name.startswith("soft_layer_") for name in given):
            names += [f"soft_layer_{kind}" for kind in (*_STRENGTH, "top", "bottom")]
        sand = [name for name in ("cover_thickness", "aquifer_top") if name in given][:1]
        if "aquifer_friction_angle" in given:
            names += ["aquifer_friction_angle", "aquifer_unit_weight"]
            sand = sand or ["aquifer_top"]
        names += sand
        if self.phreatic_line != "dry":
            names += ["phreatic_response", *(["damping"] if sand else [])]
            names += [name for name in ("polder_level", "ebb_level") if name in given]
        return tuple(names)

    def relies_on(self) -> frozenset[str]:
        names: set[str] = {Reliance.SUBSOIL}
        is_wet = self.phreatic_line != "dry"
        if self.slopes != "outer":
            names |= {Reliance.GROUND_BEHIND, *(("aquifer_top", "polder_level") if is_wet else ())}
        if self.slopes != "inner":
            names |= {Reliance.GROUND_IN_FRONT, *(("ebb_level",) if is_wet else ())}
        return frozenset(names)

    def modes(self, means: Draw) -> tuple[str, ...]:
        return tuple(_SIDES) if self.slopes == "both" else (self.slopes,)

    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        return {mode: self._least(draw, mode) for mode in self.modes(draw)}

    def mode_levels_beside(self, draw: Draw, mode: str) -> Mapping[str, Metres]:
        own = self._least(draw, mode)
        others = (other for other in self.modes(draw) if other != mode)
        return {
            mode: own,
            **{other: self._least(draw, other, where=own < np.inf) for other in others},
        }

    def mode_margin(self, draw: Draw, water_level: Metres, mode: str) -> Array:
        return self._least(draw.replace(flood_level=np.atleast_2d(water_level)), mode) - 1

    def limit_state(self, draw: Draw, water_level: Metres) -> Array:
        return np.minimum.reduce([self.mode_margin(draw, water_level, m) for m in self.modes(draw)])

    def search(
        self, point: Draw, level: float, mode: str, nearby: bool = False
    ) -> tuple[Site, float]:
        site = point.sites[0]
        findings = site.findings or Findings(section_of(point, site), {}, _ANYWHERE)
        near = findings.last_place if nearby else _ANYWHERE
        section = section_of(point, site) if findings.section.is_drawn else findings.section
        factor, circle = self._search(section, point, mode, level, near)
        known = findings.circles.get(mode, np.empty((0, len(circle))))
        is_new = not np.isclose(known, circle, rtol=0, atol=_SAME_CIRCLE).all(axis=1).any()
        if is_new and np.isfinite(factor):
            known = np.vstack([known, circle])
        findings = replace(
            findings, circles={**findings.circles, mode: known}, last_place=circle[-3:]
        )
        return replace(site, findings=findings), factor

    def weak_groups(self, variables: Sequence[str]) -> list[list[str]]:
        groups = [
            [name for name in (f"{layer}_friction_angle", f"{layer}_cohesion") if name in variables]
            for layer in LAYERS
        ]
        groups.append([name for name in ("inner_slope", "outer_slope") if name in variables])
        return [group for group in groups if group]

    def kinds_of_strength(self, variables: Sequence[str]) -> list[list[str]]:
        groups = ([name for name in variables if name.endswith(kind)] for kind in _STRENGTH[:2])
        return [group for group in groups if group]

    def slide_stops(self, means: Draw) -> tuple[float, ...]:
        inner_crest = means.sites[0].findings.section.inner_crest
        return (*_SLIDE_STOPS, *np.arange(_SLIDE_STOP_SPACING, inner_crest, _SLIDE_STOP_SPACING))

    def details(self, means: Draw, norm_level: float, norm: float) -> Mapping[str, object]:
        section = section_of(means, means.sites[0])
        found = {mode: self._search(section, means, mode, norm_level) for mode in self.modes(means)}
        weakest = min(found, key=lambda mode: found[mode][0])
        factor, (offset, level, radius, *_) = found[weakest]
        return {
            "safety_factor": factor,
            **{f"safety_factor_{mode}": result[0] for mode, result in found.items()},
            "slip_side": weakest,
            "slip_centre_offset": offset + means.sites[0].toe_offset,
            "slip_centre_level": level,
            "slip_radius": radius,
        }

    def _search(
        self, section: Section, point: Draw, mode: str, level: float, near: Array = _ANYWHERE
    ) -> tuple[float, Array]:
        # Imported here, as loading the compiler takes a second that other mechanisms can spare.
        from reach_assess.mechanisms.slope_stability.circles import search

        samples = samples_of(point, 0, section, self.phreatic_line != "dry")
        return search(section, samples, _SIDES[mode], float(level), self.least_depth, near)

    def _least(self, draw: Draw, mode: str, where: Array | None = None) -> Array:
        """Critical levels; or factored safety factors, if the draw has a `flood_level`."""
        from reach_assess.mechanisms.slope_stability.circles import least_over_circles

        count = max(values.shape[-1] for values in draw.values.values())
        least = np.full((len(draw.sites), count), np.inf)
        for row, site in enumerate(draw.sites):
            section, circles = site.findings.section, site.findings.circles[mode]
            chosen = slice(None) if where is None else np.flatnonzero(where[row])
            if not len(circles):
                # The search had nothing to go on, which is not to say that all is well.
                least[row] = np.nan
            elif least[row, chosen].size:
                samples = samples_of(draw, row, section, self.phreatic_line != "dry")[chosen]
                least[row, chosen] = least_over_circles(
                    section, samples, _SIDES[mode], circles, self.least_depth, "flood_level" in draw
                )
        return least
