"""The multiplier study of Vorogushyn et al.: how fragility moves with each parameter's mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reach_assess.arrays import Array, Metres, Probability
from reach_assess.assessment.profile.level_samples import even_draw
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.rows.fragility import INTACT, ProfileFragility
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.catalogue import CATALOGUE
from reach_assess.mechanisms.shape import BASE
from reach_assess.reliability.distributions import Distribution, Scaled, Scenarios
from reach_assess.reliability.values import Value, moments
from reach_assess.studies.seepage_surfaces import seepage_surface, why_no_surface
from reach_assess.studies.what_if import Change, read_values, what_if

SURFACE = "seepage_surface"
"""In place of a mode: the seepage front over all durations, instead of over water levels."""
PERCENTILES = (10, 25, 50, 75, 90)

_WIDE, _MIDDLING, _NARROW = (0.01, 0.1, 5.0, 10.0), (0.5, 0.75, 1.5, 2.0), (0.8, 0.9, 1.1, 1.2)
_BY_UNIT = {"m/s": _WIDE, "kN/m³": (0.9, 0.95, 1.05, 1.1), "°": _NARROW, "-": _NARROW}
_BY_NAME = {
    **dict.fromkeys(("air_porosity", "aquifer_air_porosity", "d70"), (0.5, 0.75, 1.25, 1.5)),
    **dict.fromkeys(BASE, _NARROW),
    "erosion_coefficient": _MIDDLING,
}
_SHIFTS = (-0.5, -0.25, 0.25, 0.5)
_STUDIED_CONSTANTS = ("pipe_growth_rate", "flood_duration", "entry_distance", "seepage_length")
_LEVELS = 41
_EFFORT, _PROBE_POINTS = 2, 128
_LEAST_PROBABILITY = 1e-4
"""A change in per cent of less than this is noise."""


@dataclass(frozen=True)
class Step:
    """A whole distribution is multiplied; that of a level, whose zero is arbitrary, is shifted."""

    multiplier: float = 1.0
    shift: float = 0.0

    def __call__(self, value: Value) -> Value:
        if isinstance(value, Scenarios):
            moved = tuple(self.multiplier * option + self.shift for option in value.values)
            return replace(value, values=moved)
        if isinstance(value, Distribution):
            return Scaled(value, self.multiplier, self.shift)
        return self.multiplier * value + self.shift

    def __str__(self) -> str:
        return f"{self.shift:+g} m" if self.shift else f"×{self.multiplier:g}"


@dataclass(frozen=True, eq=False)
class Variant:
    step: Step
    pf: float
    probabilities: Mapping[str, Probability]
    """By mode, at the study's levels."""


@dataclass(frozen=True, eq=False)
class MultiplierStudy:
    section_id: str
    mechanism: str
    levels: Metres
    reference: Variant
    variants: Mapping[str, Sequence[Variant]]
    """By parameter, in rising order, with the reference among them."""

    def swing(self, mode: str, parameter: str) -> float:
        """The width of the band between the parameter's curves, as a mean over the loads."""
        curves = [variant.probabilities[mode] for variant in self.variants[parameter]]
        return float(np.ptp(curves, axis=0).mean())

    @cached_property
    def rankings(self) -> Mapping[str, Sequence[str]]:
        """For each mode the parameters, the one with the widest swing first."""
        return {
            mode: sorted(self.variants, key=lambda name: -self.swing(mode, name))
            for mode in self.reference.probabilities
        }

    def change_percentiles(self, mode: str, variant: Variant) -> Array | None:
        """Of the change in per cent over the loads: the paper's boxes and whiskers."""
        before, after = self.reference.probabilities[mode], variant.probabilities[mode]
        counts = before >= _LEAST_PROBABILITY
        if not counts.any():
            return None
        return np.percentile(100 * (after[counts] / before[counts] - 1), PERCENTILES)


def _steps(name: str, value: Value, multipliers: Sequence[float]) -> list[Step]:
    """A mean that leaves the physical limits is not tried, nor one that nothing would move."""
    parameter, mean = CATALOGUE[name], moments(value)[0]
    low, high = parameter.physical
    if parameter.unit == "m" and parameter.plausible[0] < 0:
        return [Step(shift=shift) for shift in _SHIFTS]
    usual = _BY_NAME.get(name) or _BY_UNIT.get(parameter.unit, _MIDDLING)
    factors = sorted(set(multipliers or usual) - {1.0})
    return [Step(factor) for factor in factors if mean != 0 and low <= factor * mean <= high]


def multiplier_study(
    assessment: SectionAssessment,
    mechanism: str,
    parameters: Sequence[str] = (),
    multipliers: Sequence[float] = (),
) -> MultiplierStudy:
    """Without `parameters`, the uncertain ones; without `multipliers`, a feasible range of each."""
    governing = assessment.outcomes[mechanism].governing
    assert governing is not None
    seed, levels = assessment.inputs.settings.computation.seed, _levels(assessment, governing)

    reference = Variant(Step(), governing.pf, _curves(governing, levels, seed))
    probed, variants = _probe(governing, seed), {}

    def variant(step: Step, outcome: ProfileOutcome) -> Variant:
        curves = _curves(outcome, levels, seed)
        # Else sampling noise would rank a parameter that the mode does not even read.
        for mode, after in _probe(outcome, seed).items():
            if mode in curves and np.isfinite(after).any() and np.array_equal(after, probed[mode]):
                curves[mode] = reference.probabilities[mode]
        return Variant(step, outcome.pf, curves)

    for name, value in read_values(governing).items():
        usual = isinstance(value, Distribution) or name in _STUDIED_CONSTANTS
        chosen = name in parameters if parameters else usual
        if chosen and (steps := _steps(name, value, multipliers)):
            outcomes = what_if(assessment, mechanism, [Change(name, step) for step in steps])
            variants[name] = sorted(
                [reference, *map(variant, steps, outcomes)],
                key=lambda found: (found.step.multiplier, found.step.shift),
            )
    return MultiplierStudy(assessment.section.section_id, mechanism, levels, reference, variants)


def _curves(outcome: ProfileOutcome, levels: Metres, seed: int) -> dict[str, Probability]:
    fragility = ProfileFragility(outcome, seed, _EFFORT)
    curves = {mode: fragility.at(mode, levels) for mode in fragility.modes if mode != INTACT}
    if not why_no_surface(outcome):
        curves[SURFACE] = seepage_surface(outcome, seed, coarse=True).probabilities.ravel()
    return curves


def _probe(outcome: ProfileOutcome, seed: int) -> dict[str, Metres]:
    """Each mode's critical levels at a few points that are the same for every variant."""
    found = [
        scenario.case.mechanism.mode_levels(even_draw(scenario.case, _PROBE_POINTS, seed))
        for scenario in outcome.scenarios
    ]
    return {mode: np.hstack([np.ravel(levels[mode]) for levels in found]) for mode in found[0]}


def _levels(assessment: SectionAssessment, governing: ProfileOutcome) -> Metres:
    """From the toe, or a low flood, up to the crest, or a flood far rarer than the norm."""
    scenario, norm = governing.leading_scenario, assessment.inputs.norm
    assert norm is not None
    low, high = scenario.case.water_level.exceeded_with([0.9, norm.lower_limit / 100])
    if not scenario.inputs.missing(("crest_level", "dike_height")):
        crest = scenario.inputs.mean("crest_level")
        low, high = min(low, crest - scenario.inputs.mean("dike_height")), max(high, crest)
    return np.linspace(low, high, _LEVELS).round(3)
