"""What measures take and cost, from each profile's own ground."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.evidence.measures.placed_measures import EARTHWORKS, PlacedMeasures, mean_or
from reach_assess.project.settings.design import Measures

_LINE_WIDTH = 1.0
"""Metres that a wall or a drain is wide on the map."""


@dataclass(frozen=True)
class Part:
    """One kind of work on one profile, for each metre of dike. Offsets are as in `Works`."""

    kind: str
    start: float
    end: float
    cost: float
    volume: float = 0.0
    land: float = 0.0


def earth_parts(placed: PlacedMeasures) -> Iterator[Part]:
    earth, old, new, prices = placed.earthworks, placed.old, placed.new, placed.settings.prices
    if earth is None or old is None or new is None:
        return
    volume, ditch, shift = earth.volume(), placed.ditch, placed.ditch_shift
    if ditch and shift:
        # What lies beyond the new toe is the ditch's.
        volume -= (dug := earth.volume(beyond=new.inner_toe))
        # The strip up to the new ditch is part of the seepage path, and must be kept as it is.
        land = max(shift - placed.landward, 0.0) if shift < math.inf else 0.0
        start = max(ditch.dike_edge, new.inner_toe)
        end = max(ditch.polder_edge + (shift if shift < math.inf else 0.0), start)
        yield Part("ditch", start, end, dug * prices.earth + land * prices.land, dug, land)
    if old != new:
        filled = earth.offsets[(earth.after > earth.before) & (earth.offsets <= new.inner_toe)]
        start, end = (filled[0], filled[-1]) if filled.size else (new.inner_toe,) * 2
        land = placed.outward + placed.landward
        # An outer toe cannot be built in the channel.
        cost = volume * prices.earth + land * prices.land if placed.foreland >= 0 else math.inf
        yield Part("earthworks", start, end, cost, volume, land)


def other_parts(placed: PlacedMeasures) -> Iterator[Part]:
    measures, prices = placed.measures, placed.settings.prices
    if placed.cover:
        end = -placed.outward - placed.entry
        yield Part("foreland_cover", end - placed.cover, end, placed.cover * prices.foreland_cover)
    toe = placed.new.inner_toe if placed.new else 0.0
    if measures.cut_off_depth:
        area = _cover_thickness(placed) + measures.cut_off_depth
        yield Part("cut_off_wall", toe, toe + _LINE_WIDTH, area * prices.cut_off_wall)
    if measures.toe_drain and placed.new:
        yield Part("toe_drain", toe - _LINE_WIDTH, toe, prices.toe_drain)
    if measures.outer_clay and (shape := placed.new):
        area = math.hypot(shape.outer_crest - shape.outer_toe, shape.outer_height)
        volume = 2 * area * measures.outer_clay  # The core is dug out to make room for it.
        cost = area * prices.outer_clay + volume * prices.earth
        yield Part("outer_clay", shape.outer_toe, shape.outer_crest, cost, volume)
    if placed.bank:
        edge, area = -placed.outward - placed.foreland, math.hypot(*placed.bank)
        yield Part("bank_protection", edge - placed.bank[0], edge, area * prices.bank_protection)


def _cover_thickness(placed: PlacedMeasures) -> float:
    scenario = placed.scenario
    if "cover_thickness" in scenario.values or "aquifer_top" not in scenario.values:
        return mean_or(scenario, "cover_thickness", 0.0)
    ground = (
        placed.old.inner_toe_level if placed.old else mean_or(scenario, "exit_level", -math.inf)
    )
    return max(ground - scenario.mean("aquifer_top"), 0.0)


class Bill:
    """Prices one section's measures. Each profile stands for the dike halfway to its neighbours."""

    def __init__(self, inputs: SectionInputs) -> None:
        self.inputs, section = inputs, inputs.section
        self.profiles = sorted(inputs.profiles, key=lambda profile: profile.chainage)
        chainages = np.array([profile.chainage for profile in self.profiles])
        halfway = np.clip((chainages[1:] + chainages[:-1]) / 2, section.start_m, section.end_m)
        edges = np.concatenate([[section.start_m], halfway, [section.end_m]])
        self.lengths: list[float] = np.diff(edges)[: len(chainages)].tolist()
        self._earth: dict[Measures, list[list[Part]]] = {}
        self._costs: dict[Measures, float] = {Measures(): 0.0}

    def parts(self, measures: Measures) -> list[list[Part]]:
        """For each profile, in the likeliest subsoil scenario."""
        each = [
            PlacedMeasures(
                p, max(p.scenarios, key=lambda s: s.weight), measures, self.inputs.settings.design
            )
            for p in self.profiles
        ]
        if (key := measures.only(*EARTHWORKS)) not in self._earth:
            self._earth[key] = [list(earth_parts(placed)) for placed in each]
        return [[*earth, *other_parts(w)] for earth, w in zip(self._earth[key], each, strict=True)]

    def totals(self, measures: Measures) -> tuple[float, float, float]:
        """The cost, the earth volume and the land take."""
        start = self.inputs.settings.design.prices.start * self.inputs.section.length
        cost, volume, land = start if measures else 0.0, 0.0, 0.0
        for length, parts in zip(self.lengths, self.parts(measures), strict=True):
            for part in parts:
                cost += length * part.cost
                volume += length * part.volume
                land += length * part.land
        return cost, volume, land

    def cost(self, measures: Measures) -> float:
        if measures not in self._costs:
            self._costs[measures] = self.totals(measures)[0]
        return self._costs[measures]
