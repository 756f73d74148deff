"""Holds what the dike has shown against what the input says of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reach_assess.assessment.profile.candidates import candidates_of
from reach_assess.assessment.profile.level_samples import even_draw
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.profile.survival import (
    as_it_was,
    daily_level,
    is_ruled_out,
    survived_flood,
    why_flood_is_ignored,
)
from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.levels import level_doubts
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, Evidence, changing, unbounded
from reach_assess.mechanisms.base import Mechanism, Reliance
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.project.history.model import Boil, PastFlood
from reach_assess.terrain.model import PointKind

UNLIKELY = 0.05
"""A flood that was survived against worse odds says that the input is probably wrong."""
_HARDLY_STANDS = 0.5
_RAREST_FLOOD = 1e-3
_SHORT_SHARE = 1 / 3
_NO_UPLIFT = 0.01
_UNKNOWN_FLOOD = PastFlood(return_period=100.0)
_POINTS = 2048
_ANYTHING = frozenset({Reliance.ANYTHING})


def survival_doubts(outcome: ProfileOutcome) -> Iterator[Doubt]:
    if outcome.no_data_reason:
        return
    inputs, level, chance = outcome.inputs, outcome.survived_level, outcome.p_survival
    place = inputs.place_of(PointKind.INNER_TOE)
    mechanism = outcome.scenarios[0].case.mechanism
    if mechanism.is_seen_to_stand and (
        _falls_at_the_means(outcome) or (level is None and 0 < (chance or 0) < _HARDLY_STANDS)
    ):
        finding = "By the input this slope could hardly stand in daily conditions, yet it does."
        yield Doubt(DoubtKind.CANNOT_STAND, finding, _ANYTHING, place, _unknown_past, unbounded)
    elif chance is not None and chance < UNLIKELY:
        finding = f"By the input the dike had a chance of {chance:.1g} to survive what it did."
        yield Doubt(
            DoubtKind.UNLIKELY_SURVIVAL, finding, _ANYTHING, place, _unknown_past, unbounded
        )
    elif level is not None and (finding := _why_it_proves_less(outcome, level)):
        yield Doubt(DoubtKind.UNLIKELY_SURVIVAL, finding, _ANYTHING, place, _unknown_past)


def _why_it_proves_less(outcome: ProfileOutcome, level: float) -> str:
    inputs = outcome.inputs.before_measures or outcome.inputs
    case, first, setting = outcome.scenarios[0].case, inputs.scenarios[0], inputs.evidence.setting
    if case.water_level.exceedance(level) < _RAREST_FLOOD:
        return f"The survived level, {level:.2f} m, is rarer than once in 1,000 years."
    crest = min(setting.crest_levels or inputs.typed("crest_level"), default=np.inf)
    if level > crest:
        return f"The survived level, {level:.2f} m, lies above the crest, at {crest:.2f} m."
    flood, usual = survived_flood(inputs), first.typed("flood_duration")
    soaks = not case.mechanism.relies_on().isdisjoint({Reliance.EXITS, Reliance.SUBSOIL})
    is_steady = soaks and "flood_duration" not in case.values
    if is_steady and flood and flood.duration and usual and flood.duration < _SHORT_SHARE * usual:
        return (
            f"The survived flood lasted {flood.duration:g} days, and flood_duration is {usual:g}. "
            "A steady model cannot tell the two apart."
        )
    then = setting.settings.survived.then if setting.settings.survived else {}
    for doubt in level_doubts(as_it_was(inputs.evidence)) if then else ():
        if doubt.parameter in then:
            return f"A value in [survived] then does not fit. {doubt.finding}"
    return ""


def _unknown_past(evidence: Evidence) -> Evidence:
    return evidence.read(counts_survival=False)


def _falls_at_the_means(outcome: ProfileOutcome) -> bool:
    """Of the dike as it is: measures that are not built have shown nothing."""
    inputs = outcome.inputs.before_measures or outcome.inputs
    for scenario, given in zip(outcome.scenarios, inputs.scenarios, strict=True):
        daily = (load.then for load in scenario.case.held_loads if load.is_daily)
        case = next(daily, scenario.case if inputs is outcome.inputs else None)
        if case is not None and not is_ruled_out(case):
            level = np.array([[daily_level(inputs, given)]])
            if not case.mechanism.stands(case.at_means(), level).all():
                return True
    return False


def survival_notes(
    governing: ProfileOutcome, prior: ProfileOutcome | None, target: float
) -> Iterator[str]:
    level, first = governing.survived_level, governing.scenarios[0]
    if prior is not None and governing.pf_judged <= target < prior.pf_judged:
        yield (
            "Within its target only because the slope is known to stand."
            if level is None
            else f"Within its target only because it has survived {level:.2f} m."
        )
    elif level is not None:
        yield f"Counts the survived level of {level:.2f} m."
    if lacking := why_flood_is_ignored(first.case.mechanism, governing.inputs, first.inputs):
        yield f"The survived flood does not count, as [survived] does not give {lacking}."


@dataclass(frozen=True)
class Explanation:
    """What the input makes of an observed boil."""

    boil: Boil
    profile: ProfileInputs | None
    level: float | None = None
    p_uplift: float | None = None

    @property
    def contradicts(self) -> bool:
        is_unlikely = self.p_uplift is not None and self.p_uplift < _NO_UPLIFT
        return is_unlikely and not self.boil.is_only_seepage

    def may_decide(self, budget_use: float) -> bool:
        """Knowing that the cover has lifted divides the probability by at most that chance."""
        if self.p_uplift is None or self.boil.is_only_seepage:
            return False
        return self.contradicts or self.p_uplift < budget_use <= 1

    def doubt(self) -> Doubt:
        when = f" in {self.boil.year}" if self.boil.year else ""
        finding = (
            f"A boil was seen here{when}, and at {self.level:.2f} m the chance of uplift is "
            f"under {_NO_UPLIFT:.0%}."
        )
        if not self.contradicts:
            finding = (
                f"A boil was seen here, and the pass counts on a cover that at {self.level:.2f} m "
                f"lifts with a chance of only {self.p_uplift:.0%}."
            )
        worst = changing(cover_thickness=lambda _: 0.0)
        return Doubt(DoubtKind.OBSERVED_BOIL, finding, _ANYTHING, self.boil.place, worst)


def explained(
    boils: Sequence[Boil], profiles: Sequence[ProfileInputs], mechanism: Mechanism | None
) -> Iterator[Explanation]:
    """Each on its nearest profile, at the exit that lifts soonest."""
    for boil in boils:
        inputs = min(profiles, key=lambda p: abs(p.chainage - boil.chainage_m), default=None)
        if inputs is None or inputs.evidence.water_level is None:
            yield Explanation(boil, inputs)
            continue
        floods, history = inputs.evidence.water_level.distribution, inputs.evidence.setting.history
        known = filter(None, (boil.flood, history.survived_at(inputs.chainage, floods)))
        # A level in a wrong datum or unit would explain any boil.
        levels = (flood.level_in(floods) for flood in known)
        credible = (each for each in levels if floods.exceedance(each) >= _RAREST_FLOOD)
        level = next(credible, _UNKNOWN_FLOOD.level_in(floods))
        chance = _uplift(mechanism, inputs, level) if isinstance(mechanism, Piping) else None
        yield Explanation(boil, inputs, level, chance)


def _uplift(piping: Piping, inputs: ProfileInputs, level: float) -> float | None:
    evidence, chances = inputs.evidence, []
    assert evidence.water_level is not None
    floods, seed = evidence.water_level.distribution, evidence.setting.settings.computation.seed
    for soil in (inputs.before_measures or inputs).on_each_soil(piping.relies_on()):
        chance = 0.0
        for scenario in soil.scenarios:
            if scenario.missing(piping.parameters(scenario.given)):
                return None
            draws = (
                even_draw(c.case, _POINTS, seed)
                for c in candidates_of(piping, floods, soil, scenario, {})
            )
            lifted = (np.mean(piping.mode_levels(draw)["uplift"] <= level) for draw in draws)
            chance += scenario.weight * float(max(lifted))
        chances.append(chance)
    return max(chances)
