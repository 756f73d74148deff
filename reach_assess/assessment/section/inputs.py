"""All that goes into the assessment of one section."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from reach_assess.assessment.profile.branching import Estimator
from reach_assess.assessment.profile.classic_methods import estimate_by_method
from reach_assess.assessment.profile.slide_exposure import Exposures, find_exposures
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.measures.reinforcement import reinforce
from reach_assess.mechanisms.base import Mechanism
from reach_assess.project.history.model import Boil
from reach_assess.project.settings.design import Measures
from reach_assess.project.settings.document import Settings
from reach_assess.project.water.loading import SectionWaterLevel
from reach_assess.standards.budgets import Norm
from reach_assess.terrain.model import Section

_NEGLIGIBLE_SHARE = 1e-3
"""A probability this far under its target and the signal value is not worth refining."""


@dataclass(frozen=True, eq=False)
class SectionInputs:
    section: Section
    profiles: tuple[ProfileInputs, ...]
    norm: Norm | None
    water_level: SectionWaterLevel | None
    settings: Settings
    fault: str = ""
    boils: tuple[Boil, ...] = ()

    @property
    def no_data_reason(self) -> str:
        """Why nothing at all can be assessed here; empty if something can."""
        if self.fault:
            return f"Not assessed: {self.fault}."
        if self.norm is None:
            return "The trajectory has no norm."
        if self.water_level is None:
            return "No water levels apply to this section."
        return "" if self.profiles else "No profile lies in this section."

    @property
    def estimator(self) -> Estimator:
        return self.estimator_within(1.0)

    def estimator_within(self, looser: float) -> Estimator:
        accuracy, methods = self.settings.computation.accuracy, self.settings.reliability
        accuracy = replace(accuracy, target_cov=looser * accuracy.target_cov)
        return partial(estimate_by_method, accuracy=accuracy, settings=methods)

    def negligible(self, mechanism: Mechanism) -> float:
        assert self.norm is not None
        return _NEGLIGIBLE_SHARE * min(self.norm.profile_target(mechanism.name), self.norm.signal)

    @property
    def measures(self) -> Measures | None:
        return self.settings.measures.get(self.section.section_id)

    def with_measures(self, profiles: Sequence[ProfileInputs]) -> tuple[ProfileInputs, ...]:
        return reinforce(profiles, self.measures, self.settings)

    def exposures_of(self, profiles: Sequence[ProfileInputs]) -> Exposures:
        slides, seed = self.settings.flow_slide, self.settings.computation.seed
        return find_exposures(profiles, self.section.length, slides, seed) if slides else {}
