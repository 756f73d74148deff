"""The cases of a profile that may govern it: each scenario, at each exit point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.assessment.profile.branching import slide_case
from reach_assess.assessment.profile.case import Case, CaseBatch, batches_of
from reach_assess.assessment.profile.outcomes import Branch, ScenarioOutcome
from reach_assess.assessment.profile.slide_exposure import Exposure, Exposures
from reach_assess.evidence.inputs import IMPLIED, ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.damage import damage_parameters, damaged
from reach_assess.reliability.distributions import Distribution
from reach_assess.reliability.sampling.sobol import normal_points
from reach_assess.reliability.values import Value, moments, shifted
from reach_assess.terrain.model import PointKind, ProfilePoint

_TRIAL_POINTS = 128
_TRIAL_SPREAD = 2.5


@dataclass(eq=False)
class Candidate:
    """A scenario at one exit point."""

    scenario: ScenarioInputs
    exit: ProfilePoint | None
    case: Case
    exposure: Exposure | None
    slides_judged: float
    intact: tuple[Branch, ...] = ()
    slide: tuple[Branch, ...] = ()

    def outcome(self) -> ScenarioOutcome:
        p_slide = self.exposure.probability if self.exposure else 0.0
        return ScenarioOutcome(
            self.scenario,
            self.exit,
            self.case,
            self.intact,
            self.slide,
            p_slide,
            self.slides_judged,
        )


def exposure_of(
    mechanism: Mechanism, scenario: ScenarioInputs, exposures: Exposures
) -> Exposure | None:
    exposure = exposures.get(scenario) if mechanism.feels_slides else None
    if not isinstance(exposure, Exposure) or not exposure.probability:
        return None
    # What reads nothing of the dike's shape, as a clay core does not, cannot feel a slide.
    return exposure if damage_parameters(mechanism.parameters(scenario.given), False)[1:] else None


def candidates_of(
    mechanism: Mechanism,
    water_level: Distribution,
    inputs: ProfileInputs,
    scenario: ScenarioInputs,
    exposures: Exposures,
) -> Iterator[Candidate]:
    values = {name: scenario.values[name] for name in mechanism.parameters(scenario.given)}
    case = Case(
        mechanism,
        water_level,
        values,
        replace(inputs.site, strata=scenario.strata) if scenario.strata else inputs.site,
        correlations=inputs.correlations,
        one_height="dike_height" in values and scenario.origin("outer_height").startswith(IMPLIED),
    )
    exposure = exposure_of(mechanism, scenario, exposures)
    norm, cover_level = inputs.evidence.norm, inputs.evidence.cover_level
    slides = (
        exposure.frequency * norm.target_length(mechanism.name) / 1000 if exposure and norm else 0.0
    )
    toe = inputs.profile.point(PointKind.INNER_TOE)
    open_names = [
        n for n in ("exit_level", "exit_distance") if n in values and n not in scenario.given
    ]

    def on_the_layers(level: Value | None) -> list[dict[str, Value]]:
        if level is None:
            return [{}]
        cuts = scenario.at_exit(moments(level)[0], inputs.evidence.tries_each_aquifer)
        return [{name: cut[name] for name in cut.keys() & values.keys()} for cut in cuts]

    if not open_names or toe is None or not inputs.profile.exits:
        for layered in on_the_layers(values.get("exit_level")):
            yield Candidate(scenario, None, case.with_values(**layered), exposure, slides)
        return
    for point in inputs.profile.exits:
        at_exit: dict[str, Value] = {
            "exit_level": point.level,
            "exit_distance": point.offset - toe.offset,
        }
        changes: dict[str, Value] = {name: at_exit[name] for name in open_names}
        if cover_level is not None and "cover_thickness" in values:
            cover = shifted(values["cover_thickness"], point.level - cover_level)
            changes["cover_thickness"] = max(cover, 0.0) if isinstance(cover, float) else cover
        for layered in on_the_layers(changes.get("exit_level", values.get("exit_level"))):
            yield Candidate(
                scenario, point, case.with_values(**changes | layered), exposure, slides
            )


def without_outdone_exits(groups: Sequence[list[Candidate]]) -> list[list[Candidate]]:
    """Drop an exit if one further out fails sooner at every trial point of the weaker half.

    That is the usual lot of the toe in front of a ditch. Exits further out always stay, as they
    may come to govern once the path is lengthened.
    """
    rivals = [candidate for group in groups if len(group) > 1 for candidate in group]
    cases = [
        c.case if c.exposure is None else slide_case(c.case, c.scenario, c.exposure) for c in rivals
    ]
    levels: dict[Candidate, Metres] = {}
    for numbers in batches_of(cases):
        found = _trial_levels(CaseBatch([cases[n] for n in numbers]))
        levels.update(zip((rivals[n] for n in numbers), found, strict=True))

    def is_outdone(near: Candidate, far: Candidate) -> bool:
        weak = levels[near] <= np.sort(levels[near], axis=1)[:, [levels[near].shape[1] // 2]]
        return bool(
            np.isfinite(levels[near][weak]).all() and (levels[far] <= levels[near])[weak].all()
        )

    return [
        [
            near
            for n, near in enumerate(group)
            if not any(is_outdone(near, far) for far in group[n + 1 :])
        ]
        for group in groups
    ]


def _trial_levels(batch: CaseBatch) -> Metres:
    """Critical levels by case, by intact and damaged profile, and by trial point."""
    dimensions, rows = len(batch.first.variables), len(batch.cases)
    points = _TRIAL_SPREAD * normal_points(max(dimensions, 1), _TRIAL_POINTS, 1, (0,))[:dimensions]
    draw = batch.draw(points, np.arange(rows))
    draws = [draw] if batch.first.repair_years is None else [draw, damaged(draw)]
    levels = (batch.first.mechanism.critical_level(each) for each in draws)
    return np.stack([np.broadcast_to(level, (rows, _TRIAL_POINTS)) for level in levels], axis=1)
