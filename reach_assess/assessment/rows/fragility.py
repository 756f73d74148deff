"""The fragility curves of a profile, and the `fragility` table of each section's governing one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.level_samples import TOTAL, LevelSamples, sample_levels
from reach_assess.assessment.profile.outcomes import Branch, ProfileOutcome, ScenarioOutcome, total
from reach_assess.assessment.rows.fragility_curves import Curve, Staircase, curve_through
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.layers.table import Table
from reach_assess.schema import MECHANISM, REACH_ID, SECTION_ID, Column, Layer

INTACT = "intact"

FRAGILITY = Layer(
    "fragility",
    "Fragility curves",
    "Kwetsbaarheidscurven",
    "a point of a curve, for a section's governing profile",
    None,
    (
        REACH_ID,
        SECTION_ID,
        MECHANISM,
        Column(
            "mode",
            "text",
            "Curve",
            "Curve",
            "`total`; `intact`, without slides, where those count; or a failure mode of the "
            "intact dike.",
        ),
        Column("level", "real", "Water level (m)", "Waterstand (m)", "The year's highest."),
        Column(
            "probability",
            "probability",
            "Probability, given the level",
            "Conditionele faalkans",
            "Between a curve's points, interpolate β linearly.",
        ),
    ),
)

_TOTAL_POINTS, _INTACT_POINTS, _MODE_POINTS = 22, 16, 9
_NEGLIGIBLE_SHARE = 1e-3
"""Under this part of the annual probability, a curve adds nothing to it."""
_LEAST_SHOWN = 1e-5
_LEAST_SLIDE_SHARE = 0.005
"""Slides that add less to the annual probability are left out of the curves."""
_MINOR_SHARE, _MINOR_EFFORT = 0.2, 0.25
"""A case with less than this share of both weight and probability gets this part of the samples."""
_EMPTY_CURVE_AT = (0.5, 1e-12)


@dataclass
class _Part:
    """A case with its branches for single modes put together again."""

    case: Case
    weight: float
    probability: float = 0.0
    centres: list[Array] = field(default_factory=list)


def _parts(branches: Iterable[Branch]) -> list[_Part]:
    parts: dict[object, _Part] = {}
    for branch in (each for each in branches if each.weight):
        whole = _Part(replace(branch.case, mode=None), branch.weight)
        part = parts.setdefault(tuple(branch.case.values.values()), whole)
        part.probability += branch.estimate.probability
        if branch.estimate.probability > 0:
            part.centres.append(branch.estimate.centre)
    return list(parts.values())


def _slide_parts(scenario: ScenarioOutcome, intact: Sequence[_Part]) -> Iterator[_Part]:
    """From what a slide adds to failure given the slide, which the intact dike has its part in."""
    for part in _parts(scenario.slide):
        values = part.case.values
        for before in intact:
            if all(values[name] == value for name, value in before.case.values.items()):
                part.probability += before.probability
                for centre in before.centres:
                    by_name = dict(zip(before.case.axes, centre, strict=True))
                    part.centres.append(np.array([by_name.get(n, 0) for n in part.case.axes]))
        yield part


class ProfileFragility:
    """All curves of one profile and mechanism, at any level, over its scenarios and slides."""

    def __init__(self, outcome: ProfileOutcome, seed: int, effort: float = 1.0) -> None:
        self._outcome, self._seed, self._effort = outcome, seed, effort
        by_mode: dict[str, list[tuple[Metres, Array]]] = defaultdict(list)
        with_slides, slides_count = [], outcome.slide_share > _LEAST_SLIDE_SHARE * outcome.pf
        for scenario in outcome.scenarios:
            weight, intact = scenario.inputs.weight, _parts(scenario.intact)
            p_slide = scenario.p_slide if slides_count and total(scenario.slide) > 0 else 0.0
            for part in intact:
                samples = self._sample(part, weight)
                weights = weight * part.weight * samples.weights
                for mode, levels in samples.levels.items():
                    by_mode[mode].append((levels, weights))
                with_slides.append((samples.levels[TOTAL], (1 - p_slide) * weights))
            for part in _slide_parts(scenario, intact) if p_slide else ():
                samples = self._sample(part, weight * p_slide)
                weights = weight * p_slide * part.weight * samples.weights
                with_slides.append((samples.levels[TOTAL], weights))
        self._stairs = {mode: Staircase(samples) for mode, samples in by_mode.items()}
        if slides_count:
            intact_stairs = self._stairs.pop(TOTAL)
            self._stairs = {TOTAL: Staircase(with_slides), INTACT: intact_stairs, **self._stairs}

    def _sample(self, part: _Part, weight: float) -> LevelSamples:
        weight *= part.weight
        minor = max(weight, weight * part.probability / self._outcome.pf) < _MINOR_SHARE
        effort = self._effort * (_MINOR_EFFORT if minor else 1.0)
        return sample_levels(part.case, part.centres, part.probability, self._seed, effort)

    @property
    def modes(self) -> tuple[str, ...]:
        return tuple(self._stairs)

    def at(self, mode: str, levels: Metres) -> Array:
        probabilities = self._stairs[mode].at(levels)
        if mode == TOTAL and INTACT in self._stairs:
            # The two rest on different samples, and noise must not let a slide help.
            return np.maximum(probabilities, self._stairs[INTACT].at(levels))
        return probabilities

    def curve(self, mode: str, detail: int = 1) -> Curve:
        """`detail` multiplies the number of points."""
        outcome, stairs = self._outcome, self._stairs[mode]
        load = outcome.scenarios[0].case.water_level
        pf = outcome.pf if mode == TOTAL else outcome.pf_intact
        least = min(_NEGLIGIBLE_SHARE * pf, _LEAST_SHOWN)
        if mode in (TOTAL, INTACT):
            count = _TOTAL_POINTS if mode == TOTAL else _INTACT_POINTS
            levels = stairs.knots(detail * count, least, load)
        else:
            levels = stairs.knots(detail * _MODE_POINTS, least)
        if not levels.size:
            levels = np.unique(load.exceeded_with(_EMPTY_CURVE_AT))
        return curve_through(levels, self.at(mode, levels))


def fragility_table(assessments: Sequence[SectionAssessment], detail: int = 1) -> Table:
    """`detail`, a power of two, multiplies the points, and its square the samples."""
    keys, curves = [], []
    for assessment in assessments:
        seed, section = assessment.inputs.settings.computation.seed, assessment.section
        for name, outcome in assessment.outcomes.items():
            if outcome.governing is not None:
                fragility = ProfileFragility(outcome.governing, seed, detail**2)
                for mode in fragility.modes:
                    keys.append((section.reach_id, section.section_id, name, mode))
                    curves.append(fragility.curve(mode, detail))
    if not curves:
        return Table.from_rows(FRAGILITY, [])
    repeated = np.repeat(np.array(keys, dtype=object), [len(c.levels) for c in curves], axis=0)
    columns = {
        **dict(zip(("reach_id", "section_id", "mechanism", "mode"), repeated.T, strict=True)),
        "level": np.concatenate([curve.levels for curve in curves]),
        "probability": np.concatenate([curve.probabilities for curve in curves]),
    }
    return Table.from_columns(FRAGILITY, columns)
