"""A trajectory's correlated probability, beside its bounds and its statutory assembly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reach_assess.assessment.section.summary import MechanismSummary
from reach_assess.assessment.trajectory.system import Series, TrajectorySystem
from reach_assess.layers.table import Row
from reach_assess.project.settings.system import SystemSettings
from reach_assess.reliability.systems.load_curve import over_load
from reach_assess.standards.assembly import dependent, independent
from reach_assess.standards.budgets import Budget

_ROUNDING = 0.01
"""How far integration alone may carry the estimate past a bound."""


@dataclass(frozen=True, eq=False)
class Figures:
    series: Series
    pf: float
    lower: float
    statutory: float
    upper: float
    notes: tuple[str, ...]

    def judged(self, settings: SystemSettings) -> float:
        return self.pf if settings.judge_by == "correlated" else self.statutory

    def and_independent(self, probability: float) -> "Figures":
        """With one more way to fail."""
        figures = (self.pf, self.statutory, self.upper)
        pf, statutory, upper = (independent([each, probability]) for each in figures)
        return replace(
            self, pf=pf, lower=max(self.lower, probability), statutory=statutory, upper=upper
        )

    def columns(self, settings: SystemSettings) -> Row:
        return {
            "pf": self.pf,
            "pf_lower": self.lower,
            "pf_upper": self.upper,
            "pf_statutory": self.statutory,
            "judged_by": settings.judge_by,
            "reference_period": settings.reference_period,
            "pf_period": max(self.pf, self.series.over_years(settings.reference_period)),
        }


def mechanism_figures(
    sections: Sequence[MechanismSummary], budget: Budget, series: Series
) -> Figures:
    probabilities = [part.pf_section for part in sections if part.pf_section is not None]
    lower, upper = max(probabilities), independent(probabilities)
    intact = [part.pf_intact for part in sections]
    assembled = independent(intact)
    if budget.n is not None:
        assembled = min(assembled, dependent(intact, budget.n))
    assembled += sum(part.slide_share for part in sections)
    return _consistent(series, series.pf, lower, min(max(assembled, lower), upper), upper)


def total_figures(mechanisms: Sequence[Figures], system: TrajectorySystem) -> Figures:
    assert system.total is not None
    external = [float(over_load(cause.anywhere)) for _, cause in system.externals if cause]
    return _consistent(
        system.total,
        max(system.pf, *(each.pf for each in mechanisms)),
        max([each.lower for each in mechanisms] + external),
        independent([each.statutory for each in mechanisms] + external),
        independent([each.upper for each in mechanisms] + external),
    )


def _consistent(series: Series, pf: float, lower: float, statutory: float, upper: float) -> Figures:
    """The bounds rest on a section's statutory length factor, which is a convention.

    Where it puts one on the wrong side of `pf`, the sections' correlated probabilities give it.
    """
    notes = []
    if pf < lower * (1 - _ROUNDING):
        lower = series.lower
        notes.append("pf_lower is the weakest section's correlated probability, not pf_section.")
    if pf > upper * (1 + _ROUNDING):
        upper = series.upper
        notes.append("pf_upper is from the sections' correlated probabilities, not pf_section.")
    pf = max(pf, lower)
    return Figures(series, pf, lower, statutory, max(upper, pf), tuple(notes))
