"""A trajectory with one set of measures, judged as a system."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reach_assess.arrays import Array, Probability
from reach_assess.assessment.rows.sections import counted, doubt_columns
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.slide_verdicts import SectionSlides, judge_slides
from reach_assess.assessment.section.summary import summarise
from reach_assess.assessment.section.weighing import Weighing
from reach_assess.assessment.trajectory.probabilities import (
    Figures,
    mechanism_figures,
    total_figures,
)
from reach_assess.assessment.trajectory.system import TrajectorySystem, assess_system
from reach_assess.design.consequences import Flooding, Loss
from reach_assess.design.section import SectionDesign
from reach_assess.layers.table import Row
from reach_assess.project.loading import Project
from reach_assess.project.settings.design import Measures
from reach_assess.standards.verdicts import Verdict, worst
from reach_assess.terrain.model import Reach

_UNRESOLVED = 1e-12
"""A probability so small has no share of the system's that means anything."""


class Trajectory:
    def __init__(self, project: Project, reach: Reach, sections: Sequence[SectionDesign]) -> None:
        self.project, self.reach, self.sections = project, reach, sections
        self.settings, self.norm = project.settings.design, project.norms.get(reach.reach_id)
        damage = self.settings.damage
        self.damage = damage[reach.reach_id] if isinstance(damage, dict) else damage
        levels = [s.inputs.water_level.distribution for s in sections if s.inputs.water_level]
        polder = self.settings.polder
        self.flooding = Flooding(polder, levels) if polder and levels else None
        self._variants: dict[tuple[Measures, ...], Variant] = {}

    def variant(self, measures: Sequence[Measures]) -> "Variant":
        return self._variants.setdefault(tuple(measures), Variant(self, tuple(measures)))

    @property
    def as_it_is(self) -> "Variant":
        return self.variant([Measures()] * len(self.sections))


@dataclass(frozen=True, eq=False)
class Variant:
    trajectory: Trajectory
    measures: tuple[Measures, ...]

    @property
    def pairs(self) -> list[tuple[SectionDesign, Measures]]:
        return list(zip(self.trajectory.sections, self.measures, strict=True))

    @cached_property
    def assessments(self) -> list[SectionAssessment]:
        return [section.assess(measures) for section, measures in self.pairs]

    @cached_property
    def _slides(self) -> list[SectionSlides | None]:
        settings = self.trajectory.project.settings.flow_slide
        return [judge_slides(each, settings) if settings else None for each in self.assessments]

    @cached_property
    def _judged(self) -> tuple[TrajectorySystem, dict[str, Figures]]:
        trajectory, norm = self.trajectory, self.trajectory.norm
        summaries = [
            summarise(assessment, slides.summary if slides else None)
            for assessment, slides in zip(self.assessments, self._slides, strict=True)
        ]
        system = assess_system(trajectory.project, trajectory.reach, summaries)
        return system, {
            name: mechanism_figures(
                [summary.mechanisms[name] for summary in summaries], norm.budgets[name], series
            )
            for name, series in system.by_name.items()
            if norm is not None and name in summaries[0].mechanisms
        }

    @property
    def figures(self) -> Mapping[str, Figures]:
        return self._judged[1]

    @cached_property
    def pf(self) -> float | None:
        system, figures = self._judged
        run = [m for m in self.trajectory.project.settings.mechanisms if m.name in figures]
        return total_figures([figures[m.name] for m in counted(run)], system).pf if run else None

    @property
    def over_budget(self) -> dict[str, float]:
        """The mechanisms that fail for the whole trajectory, each with its judged probability."""
        norm, settings = self.trajectory.norm, self.trajectory.project.settings.system
        judged = {name: figures.judged(settings) for name, figures in self.figures.items()}
        return {n: pf for n, pf in judged.items() if norm and pf > norm.trajectory_target(n)}

    @cached_property
    def _parts(self) -> list[list[tuple[Verdict, Weighing]]]:
        return [
            [(part.verdict, part.weighing) for part in (*a.outcomes.values(), slides) if part]
            for a, slides in zip(self.assessments, self._slides, strict=True)
        ]

    @cached_property
    def section_verdicts(self) -> list[Verdict]:
        return [worst([verdict for verdict, _ in own]) for own in self._parts]

    @cached_property
    def section_doubts(self) -> list[Row]:
        """The columns `status` and `doubt`."""
        return list(map(doubt_columns, self.section_verdicts, self._parts))

    @property
    def verdict(self) -> Verdict:
        return Verdict.FAIL if self.over_budget else worst(self.section_verdicts)

    @cached_property
    def cost(self) -> float:
        return sum(section.bill.cost(measures) for section, measures in self.pairs)

    @cached_property
    def owed(self) -> dict[str, Probability]:
        """By cause, what each section adds to `pf`."""
        system = self._judged[0]
        if self.pf is None or system.total is None:
            return {}
        return {cause.name: self.pf * system.shares_of(cause.name) for cause in system.total.causes}

    @cached_property
    def losses(self) -> dict[str, Loss]:
        """By cause. Empty where the project gives no consequences."""
        trajectory, losses = self.trajectory, {}
        if trajectory.damage is not None:
            return dict.fromkeys(self.owed, Loss(trajectory.damage))
        for name, owed in self.owed.items() if trajectory.flooding else ():
            by_share = (trajectory.sections[n].inputs.water_level for n in np.argsort(-owed))
            level = next(filter(None, by_share)).distribution
            curve = sum(cause.anywhere for cause in self._judged[0].by_name[name].causes)
            assert trajectory.flooding is not None
            losses[name] = trajectory.flooding.loss(name, np.minimum(curve, 1.0), level)
        return losses

    @cached_property
    def risks(self) -> Array | None:
        """The present value of the expected damage that each section is to blame for."""
        if not self.losses:
            return None
        yearly = sum(self.owed[name] * loss.damage for name, loss in self.losses.items())
        return np.asarray(yearly) * self.trajectory.settings.present_value_factor

    @property
    def total_cost(self) -> float:
        return self.cost + (0.0 if self.risks is None else float(self.risks.sum()))

    def leverage(self, mechanism: str, owed: Probability) -> Array:
        """What each section adds to the system for each unit of its worst profile's probability."""
        own = np.array(
            [s.probability(mechanism, m) if mechanism in s.targets else 0.0 for s, m in self.pairs]
        )
        return np.where(own > _UNRESOLVED, owed / np.maximum(own, _UNRESOLVED), 1.0)

    @cached_property
    def risk_weights(self) -> list[dict[str, float]]:
        """For each section, the risk that goes with a unit of each mechanism's probability."""
        factor = self.trajectory.settings.present_value_factor
        weights = {
            name: self.leverage(name, self.owed[name]) * loss.damage * factor
            for name, loss in self.losses.items()
        }
        return [
            {name: float(weights[name][number]) for name in section.targets if name in weights}
            for number, section in enumerate(self.trajectory.sections)
        ]
