"""What one mechanism comes to on a scenario, a profile and a section."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reach_assess.arrays import Array
from reach_assess.assessment.profile.case import Case, Survival
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.reliability.sampling.estimator import RESOLUTION, Estimate
from reach_assess.standards.budgets import Norm
from reach_assess.terrain.model import ProfilePoint

WATER_LEVEL = "water_level"
_CERTAIN = Survival(1.0, {})


@dataclass(frozen=True, eq=False)
class Branch:
    """One of the cases whose probabilities add up, weighted, to that of a scenario."""

    weight: float
    case: Case
    estimate: Estimate
    survival: Survival = _CERTAIN
    """The weight and the estimate are those given this survival."""

    @property
    def probability(self) -> float:
        return self.weight * self.estimate.probability

    @property
    def shift(self) -> Array:
        """How far failure moves the mean of each variable, in standard normal space."""
        names = self.case.variables
        return self.estimate.centre[: len(names)] - [self.survival.centre.get(n, 0) for n in names]

    @cached_property
    def influence(self) -> Mapping[str, float]:
        """α of each variable and of the water level: of unit length, and negative for a load."""
        centre = np.append(self.shift, self.estimate.load_centre)
        alphas = -centre / (np.linalg.norm(centre) or 1.0)
        return dict(zip((*self.case.variables, WATER_LEVEL), alphas.tolist(), strict=True))

    @property
    def design_level(self) -> float:
        """The typical water level, given failure."""
        u = np.asarray(self.estimate.load_centre)
        return float(self.case.water_level.from_standard_normal(u))


def total(branches: Sequence[Branch]) -> float:
    return sum(branch.probability for branch in branches)


@dataclass(frozen=True, eq=False)
class ScenarioOutcome:
    """One subsoil scenario, at its governing exit point if the mechanism has one."""

    inputs: ScenarioInputs
    exit: ProfilePoint | None
    case: Case
    """The intact case as a whole, before it was split into the branches of `intact`."""
    intact: tuple[Branch, ...]
    slide: tuple[Branch, ...]
    """These add up to P(failure | slide) − P(failure)."""
    p_slide: float
    slides_judged: float = 0.0
    """Slides in a year, on the length of dike whose share of the budget is a profile's target."""
    other_exits: tuple["ScenarioOutcome", ...] = ()

    @property
    def pf(self) -> float:
        return total(self.intact) + self.p_slide * total(self.slide)

    @property
    def pf_judged(self) -> float:
        return total(self.intact) + self.slides_judged * total(self.slide)

    @property
    def error(self) -> float:
        """Branches share their points, so their errors are taken to add up."""
        intact, slide = (
            sum(branch.weight * branch.estimate.error for branch in branches)
            for branches in (self.intact, self.slide)
        )
        return math.hypot(intact, self.p_slide * slide)


@dataclass(frozen=True, eq=False)
class ProfileOutcome:
    inputs: ProfileInputs
    scenarios: tuple[ScenarioOutcome, ...] = ()
    no_data_reason: str = ""
    """Why there is no probability; empty if there is one."""
    skipped: bool = False
    """It has no probability only because others in the section are weaker."""

    @cached_property
    def pf_intact(self) -> float:
        return min(
            1.0, max(RESOLUTION, sum(s.inputs.weight * total(s.intact) for s in self.scenarios))
        )

    @cached_property
    def slide_share(self) -> float:
        return sum(s.inputs.weight * s.p_slide * total(s.slide) for s in self.scenarios)

    @property
    def pf(self) -> float:
        return min(1.0, self.pf_intact + self.slide_share)

    @property
    def pf_judged(self) -> float:
        """What is held against the target. Unlike `pf`, it is the same however long the section."""
        return self.pf_intact + self._judged_slide_share

    def pf_judged_by(self, norm: Norm, mechanism: str) -> float:
        """On a trajectory of another length."""
        own = self.inputs.evidence.norm or norm
        stretch = norm.target_length(mechanism) / own.target_length(mechanism)
        return self.pf_intact + stretch * self._judged_slide_share

    @cached_property
    def _judged_slide_share(self) -> float:
        return sum(s.inputs.weight * s.slides_judged * total(s.slide) for s in self.scenarios)

    @property
    def is_bound(self) -> bool:
        return self.pf < 1.01 * RESOLUTION

    @property
    def error(self) -> float:
        return sum(s.inputs.weight * s.error for s in self.scenarios)

    @property
    def converged(self) -> bool:
        return all(b.estimate.converged for s in self.scenarios for b in (*s.intact, *s.slide))

    @property
    def p_survival(self) -> float | None:
        """None where nothing of the profile's past counts."""
        return next((s.case.past.chance for s in self.scenarios if s.case.past), None)

    @property
    def survived_level(self) -> float | None:
        loads = (load for s in self.scenarios for load in s.case.held_loads)
        return next((load.level for load in loads if not load.is_daily), None)

    @property
    def leading_scenario(self) -> ScenarioOutcome:
        return max(self.scenarios, key=lambda scenario: scenario.inputs.weight * scenario.pf)

    @property
    def leading_branch(self) -> Branch:
        """The intact case that adds most, within the leading scenario."""
        return max(self.leading_scenario.intact, key=lambda branch: branch.probability)
