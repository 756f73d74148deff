"""Whether slides can reach a profile, how often they come, and how far they cut back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reach_assess.evidence.inputs import DEFAULT, ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.flow_slide.bank import Bank
from reach_assess.mechanisms.flow_slide.occurrence import BankSand, fictitious_depth
from reach_assess.mechanisms.flow_slide.retrogression import (
    SCAR_PARAMETERS,
    stochastic_retrogression,
)
from reach_assess.mechanisms.flow_slide.screen import bare_height
from reach_assess.project.settings.flow_slide import FlowSlideSettings
from reach_assess.reliability.distributions import Distribution
from reach_assess.reliability.values import Value, as_distribution
from reach_assess.standards.verdicts import Verdict
from reach_assess.terrain.model import PointKind

DAYS_PER_YEAR = 365.0
_CHANNEL = ("channel_depth", "channel_slope")
_LEAST_DEPTH = 0.01


@dataclass(frozen=True, eq=False)
class Exposure:
    frequency: float
    """Per km per year."""
    probability: float
    """Of a slide in the section, in a year."""
    length: Value
    repair_years: float
    bank: Bank | None
    invalid_share: float | None
    unconfirmed: tuple[str, ...]

    @property
    def length_distribution(self) -> Distribution:
        return as_distribution(self.length)


@dataclass(frozen=True)
class NoExposure:
    verdict: Verdict
    reason: str


Exposures = Mapping[ScenarioInputs, Exposure | NoExposure]
"""Empty where the project leaves slides out."""


def repair_years(days: float) -> float:
    return min(days / DAYS_PER_YEAR, 1.0)


def find_exposures(
    profiles: Sequence[ProfileInputs], section_length: float, settings: FlowSlideSettings, seed: int
) -> Exposures:
    return {
        scenario: _exposure(inputs, scenario, section_length, settings, seed)
        for profile in profiles
        for inputs in profile.with_all_soils()
        for scenario in inputs.scenarios
    }


def has_gaps(exposures: Exposures) -> bool:
    return any(
        isinstance(e, NoExposure) and e.verdict == Verdict.NO_DATA for e in exposures.values()
    )


def _exposure(
    inputs: ProfileInputs,
    scenario: ScenarioInputs,
    section_length: float,
    settings: FlowSlideSettings,
    seed: int,
) -> Exposure | NoExposure:
    if absent := _absence(inputs, scenario):
        return absent
    values = scenario.values
    bank = None if scenario.missing(_CHANNEL) else _bank(inputs, scenario)
    unconfirmed = []
    invalid_share = None
    if "slide_frequency" in values:
        frequency = scenario.mean("slide_frequency")
    else:
        assert bank is not None
        frequency = _formula_frequency(scenario, bank, settings)
        unconfirmed.append("the slide frequency formula")
    if "retrogression_length" in values:
        length = values["retrogression_length"]
    else:
        assert bank is not None
        laws = tuple(as_distribution(values[name]) for name in SCAR_PARAMETERS)
        retrogression = stochastic_retrogression(bank, laws, seed)
        length, invalid_share = retrogression.length, retrogression.invalid_share
        defaults = any(scenario.origin(name) == DEFAULT for name in SCAR_PARAMETERS)
        unconfirmed.append("the area balance" + (" and its statistics" if defaults else ""))
    probability = -math.expm1(-frequency * section_length / 1000)
    years = repair_years(settings.repair_days)
    return Exposure(frequency, probability, length, years, bank, invalid_share, tuple(unconfirmed))


def _absence(inputs: ProfileInputs, scenario: ScenarioInputs) -> NoExposure | None:
    values = scenario.values
    if inputs.no_data_reason:
        return NoExposure(Verdict.NO_DATA, inputs.no_data_reason)
    if "channel_depth" in values and scenario.mean("channel_depth") < _LEAST_DEPTH:
        return NoExposure(Verdict.NOT_APPLICABLE, "the channel depth is given as 0")
    if "foreland_width" not in values and "channel_depth" not in values:
        if inputs.profile.channel_surveyed:
            return NoExposure(Verdict.NOT_APPLICABLE, "the bed is surveyed, and has no channel")
        return NoExposure(Verdict.NO_DATA, "the bed is not surveyed")
    needed = ["foreland_width"]
    if "slide_frequency" not in values:
        needed += [*_CHANNEL, *BankSand.__dataclass_fields__, "outer_height", "outer_slope"]
    if "retrogression_length" not in values:
        needed += _CHANNEL
    if missing := scenario.missing(dict.fromkeys(needed)):
        return NoExposure(Verdict.NO_DATA, f"no {', '.join(missing)}")
    return None


def _bank(inputs: ProfileInputs, scenario: ScenarioInputs) -> Bank:
    """The measured bank, unless the user's numbers replace it."""
    profile = inputs.profile
    bed, edge = profile.point(PointKind.CHANNEL_BED), profile.point(PointKind.CHANNEL_EDGE)
    if (
        bed is None
        or edge is None
        or any(n in scenario.given for n in (*_CHANNEL, "foreland_width"))
    ):
        return Bank.plane(scenario.mean("channel_depth"), scenario.mean("channel_slope"))
    crest = profile.point(PointKind.OUTER_CREST) if inputs.site.offsets is not None else None
    offsets, levels = profile.ground.offsets, profile.ground.levels
    known = np.isfinite(levels) & (offsets > bed.offset) & (offsets != edge.offset)
    if crest is None:
        known &= offsets < edge.offset
    offsets = np.concatenate([[bed.offset, edge.offset], offsets[known]])
    levels = np.concatenate([[bed.level, edge.level], np.maximum(levels[known], bed.level)])
    order = np.argsort(offsets)
    top = (crest or edge).offset
    return Bank.measured(
        offsets[order] - edge.offset, levels[order] - edge.level, top - edge.offset
    )


def loaded_depth(scenario: ScenarioInputs) -> float:
    """The fictitious channel depth, which counts the weight of the dike."""
    names = (*_CHANNEL, "foreland_width", "outer_height", "outer_slope")
    return fictitious_depth(*(scenario.mean(name) for name in names))


def _formula_frequency(scenario: ScenarioInputs, bank: Bank, settings: FlowSlideSettings) -> float:
    sand = BankSand(*(scenario.mean(name) for name in BankSand.__dataclass_fields__))
    bare = bare_height(
        bank, scenario.mean("foreland_width"), scenario.mean("bank_protection_width")
    )
    under_water = max(bank.depth - scenario.mean("foreland_height"), _LEAST_DEPTH)
    return settings.frequency_formula.frequency(
        sand, scenario.mean("channel_slope"), loaded_depth(scenario), min(bare, under_water)
    )
