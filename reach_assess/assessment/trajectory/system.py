"""A trajectory as a series system: one flood loads everything, and the soil varies along it.

Given the flood, mechanisms are independent of each other, and slides of everything else.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reach_assess.arrays import Array, Probability
from reach_assess.assessment.section.profile_series import ProfileSeries
from reach_assess.assessment.section.summary import SectionSummary
from reach_assess.assessment.trajectory.external_results import (
    ExternalFailure,
    external_failure,
    varies_in_time,
)
from reach_assess.layers.trajectory import EXTERNAL
from reach_assess.project.loading import Project
from reach_assess.project.settings.system import WATER_LEVEL, SystemSettings
from reach_assess.project.system import lies_on
from reach_assess.reliability.distributions import reliability_index
from reach_assess.reliability.limit_state import unit
from reach_assess.reliability.systems.line_system import Line, line_failure
from reach_assess.reliability.systems.load_curve import (
    LOADS,
    any_of,
    over_load,
    over_period,
    shares,
)
from reach_assess.reliability.systems.spatial import SpatialCorrelation
from reach_assess.terrain.model import Reach


@dataclass(frozen=True, eq=False)
class Cause:
    """One mechanism, or one external result, along a trajectory. Curves are given the flood."""

    name: str
    sections: Array
    """The numbers of the sections that have a result. The arrays below have a row for each."""
    anywhere: Probability
    in_section: Probability
    owed_to_section: Probability
    """These curves leave slides out."""
    slides: Probability
    changing: Array
    """Σα² of the variables, other than the water level, that each year draws anew."""


@dataclass(frozen=True, eq=False)
class Series:
    """Causes of which any one fails the trajectory."""

    causes: Sequence[Cause]
    section_count: int

    @cached_property
    def _intact(self) -> Probability:
        return any_of(cause.anywhere for cause in self.causes)

    @cached_property
    def _slides(self) -> float:
        return min(1.0, sum(float(cause.slides.sum()) for cause in self.causes))

    @cached_property
    def pf(self) -> float:
        """Held within its bounds, which the integration can overstep by a few per cent."""
        pf = float(over_load(self._intact)) + self._slides
        return min(max(pf, self.lower), self.upper)

    @cached_property
    def by_section(self) -> Probability:
        """Each section's probability on its own; NaN where it has no result."""
        curves = np.zeros((self.section_count, len(LOADS)))
        slides = np.full(self.section_count, np.nan)
        for cause in self.causes:
            curves[cause.sections] = any_of((curves[cause.sections], cause.in_section))
            slides[cause.sections] = np.nan_to_num(slides[cause.sections]) + cause.slides
        return np.minimum(over_load(curves) + slides, 1.0)

    @property
    def lower(self) -> float:
        return float(np.nanmax(self.by_section))

    @property
    def upper(self) -> float:
        return max(float(any_of(self.by_section[~np.isnan(self.by_section)])), self.lower)

    @cached_property
    def shares(self) -> Array:
        """A row for each cause and a column for each section. Together they sum to 1."""
        owed = np.zeros((len(self.causes), self.section_count))
        splits = shares(np.array([cause.anywhere for cause in self.causes]))
        for row, cause, split in zip(owed, self.causes, splits, strict=True):
            curves = cause.owed_to_section * (split / np.maximum(cause.anywhere, 1e-300))
            row[cause.sections] = over_load(curves) + cause.slides
        return owed / (owed.sum() or 1.0)

    def over_years(self, years: int) -> float:
        if years == 1:
            return self.pf
        changing = sum(
            float(row[cause.sections] @ cause.changing)
            for row, cause in zip(self.shares, self.causes, strict=True)
        )
        intact = over_period(self._intact, years, changing)
        return max(float(any_of((intact, 1 - (1 - self._slides) ** years))), self.pf)


@dataclass(frozen=True, eq=False)
class TrajectorySystem:
    by_name: Mapping[str, Series]
    """Each mechanism that has a result somewhere, and the external results together."""
    total: Series | None
    externals: Sequence[tuple[ExternalFailure, Cause | None]]

    @property
    def pf(self) -> float:
        """Never under one mechanism's, not even one that the sum leaves to another."""
        assert self.total is not None
        return max(series.pf for series in (self.total, *self.by_name.values()))

    def shares_of(self, name: str) -> Array:
        """What a mechanism adds to the total in each section, as a part of that total."""
        assert self.total is not None
        return self.total.shares[[cause.name == name for cause in self.total.causes]].sum(axis=0)


def assess_system(
    project: Project, reach: Reach, sections: Sequence[SectionSummary]
) -> TrajectorySystem:
    settings, count = project.settings.system, len(sections)
    assessed = {
        mechanism.name: [n for n, s in enumerate(sections) if s.mechanisms[mechanism.name].series]
        for mechanism in project.settings.mechanisms
    }
    by_name, summed = {}, []
    for name, numbers in assessed.items():
        if not numbers:
            continue
        cause = _mechanism_cause(name, numbers, sections, settings)
        by_name[name] = Series([cause], count)
        # A mechanism that another includes still counts where that other has no result.
        including = (m.name for m in project.settings.mechanisms if name in m.includes)
        left = sorted(set(numbers).difference(*(assessed[other] for other in including)))
        if left:
            summed.append(
                cause if left == numbers else _mechanism_cause(name, left, sections, settings)
            )
    externals = _externals(project, reach)
    if causes := [cause for _, cause in externals if cause is not None]:
        by_name[EXTERNAL] = Series(causes, count)
        summed += causes
    return TrajectorySystem(by_name, Series(summed, count) if summed else None, externals)


def _mechanism_cause(
    name: str, numbers: Sequence[int], sections: Sequence[SectionSummary], settings: SystemSettings
) -> Cause:
    parts = [sections[number].mechanisms[name] for number in numbers]
    all_series = [part.series for part in parts if part.series]
    variables = list(dict.fromkeys([WATER_LEVEL, *(v for s in all_series for v in s.influence)]))
    correlation = settings.spatial_correlation(variables)
    alphas = _alphas(all_series, variables, correlation)
    failure = line_failure(
        Line(
            np.concatenate([series.chainages for series in all_series]),
            np.concatenate([series.lengths for series in all_series]),
            reliability_index(np.concatenate([series.probabilities for series in all_series])),
            np.repeat(np.arange(len(all_series)), [len(series.lengths) for series in all_series]),
            alphas,
            correlation,
        )
    )
    return Cause(
        name,
        np.array(numbers),
        failure.anywhere,
        failure.in_section,
        failure.owed_to_section,
        np.array([part.slide_share for part in parts]),
        alphas**2 @ np.array([varies_in_time(variable) for variable in variables]),
    )


def _alphas(
    all_series: Sequence[ProfileSeries], variables: Sequence[str], correlation: SpatialCorrelation
) -> Array:
    """Influence factors of length 1, a row for each series."""
    alphas = np.array(
        [[series.influence.get(name, 0.0) for name in variables] for series in all_series]
    )
    # Where no failure was seen there are no factors, and the probability is only a bound.
    alphas[~alphas.any(axis=1), 0] = -1.0
    return unit(alphas)


def _externals(project: Project, reach: Reach) -> list[tuple[ExternalFailure, Cause | None]]:
    starts = [section.start_m for section in reach.sections[1:]]
    found = []
    for result in project.settings.system.external:
        if lies_on(result, reach):
            number = int(np.searchsorted(starts, result.chainage, side="right"))
            section = reach.sections[number]
            levels = project.water_levels and project.water_levels.for_section(section)
            failure = external_failure(
                result, levels.distribution if levels else None, project.settings.system
            )
            found.append((failure, _external_cause(failure, number)))
    return found


def _external_cause(failure: ExternalFailure, section: int) -> Cause | None:
    if failure.curve is None:
        return None
    row, changing = failure.curve[np.newaxis], np.array([failure.changing])
    return Cause(EXTERNAL, np.array([section]), failure.curve, row, row, np.zeros(1), changing)
