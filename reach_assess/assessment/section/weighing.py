"""Weighs the doubts about a section: a pass must hold in the worst reading of each of them."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from reach_assess.evidence.examination import examine, under
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, Evidence, unbounded
from reach_assess.evidence.resolution import resolve_inputs
from reach_assess.standards.budgets import Norm
from reach_assess.standards.verdicts import DoubtEffect, Verdict

_ADDS = 1.05
"""A doubt that fails a section only together with others must add this much on its own."""
_NEAR_THE_BUDGET = 0.05
"""The share of its budget from which a slight doubt can matter to a profile."""


@dataclass(frozen=True, eq=False)
class Score:
    """How one reading of a profile fares."""

    pf: float
    budget_use: Callable[[Norm], float]
    """Above 1 fails."""
    place: complex | None = None
    """Where it fails, if a mechanism can tell."""


UNBOUNDED = Score(1.0, lambda norm: math.inf)
Scorer = Callable[[Sequence[ProfileInputs]], list[Score]]


@dataclass(frozen=True)
class Decision:
    """A doubt that bears on a verdict. It is kept for the whole run, so it holds no reading."""

    kind: str
    parameter: str
    effect: DoubtEffect
    finding: str
    place: complex
    profile_id: str

    @property
    def name(self) -> str:
        return f"{self.kind} ({self.parameter})" if self.parameter else self.kind


@dataclass(frozen=True)
class Weighing:
    decisions: tuple[Decision, ...] = ()
    pf_best: float | None = None
    pf_worst: float | None = None
    """None where that reading was not assessed."""

    @property
    def deciding(self) -> list[Decision]:
        return [each for each in self.decisions if each.effect != DoubtEffect.CONFIRMED]

    def applied_to(self, verdict: Verdict) -> Verdict:
        return Verdict.NO_DATA if verdict == Verdict.PASS and self.deciding else verdict


@dataclass(eq=False)
class _Trial:
    inputs: ProfileInputs
    doubts: Sequence[Doubt]
    evidence: Evidence | None
    """None where a doubt has no bound."""
    score: Score = UNBOUNDED

    @property
    def use(self) -> float:
        norm = (self.evidence or self.inputs.evidence).norm
        assert norm is not None
        return self.score.budget_use(norm)

    def decision(self, doubt: Doubt, effect: DoubtEffect) -> Decision:
        inputs = self.inputs
        place = doubt.place or self.score.place or inputs.profile.ground.transect.place(0.0)
        finding = (
            f"{doubt.finding} Confirmed: {doubt.confirmed}" if doubt.confirmed else doubt.finding
        )
        return Decision(str(doubt.kind), doubt.parameter, effect, finding, place, inputs.profile_id)


@dataclass(frozen=True, eq=False)
class Balance:
    """One question, such as a mechanism's, put to the profiles of a section."""

    plain: Mapping[ProfileInputs, Score]
    """With 0 for a profile that is known to be stronger than others."""
    concerns: Collection[str]
    scorer: Scorer
    raised: Mapping[ProfileInputs, Sequence[Doubt]] = field(default_factory=dict)
    """Doubts that only the plain outcome has brought to light."""

    def of_a_pass(self) -> Weighing:
        trials = self._at_their_worst()
        pf = max(each.pf for each in (*self.plain.values(), *(trial.score for trial in trials)))
        failing = sorted((t for t in trials if t.use > 1), key=lambda trial: -trial.use)
        decisions = [t.decision(d, DoubtEffect.UNDECIDED) for t, d in self._to_blame(failing)]
        confirmed = (
            _Trial(inputs, (), None).decision(doubt, DoubtEffect.CONFIRMED)
            for inputs in self.plain
            for doubt in (*inputs.doubts, *self.raised.get(inputs, ()))
            if doubt.confirmed and not doubt.concerns.isdisjoint(self.concerns)
        )
        has_doubts = any(doubt.best for inputs in self.plain for doubt in self._open(inputs))
        best = None if has_doubts else max(score.pf for score in self.plain.values())
        return Weighing(_distinct([*decisions, *confirmed]), best, pf)

    def of_a_failure(self) -> Weighing:
        plain = [_Trial(inputs, (), inputs.evidence, score) for inputs, score in self.plain.items()]
        plain.sort(key=lambda trial: -trial.use)
        pf = max(trial.score.pf for trial in plain)
        worst = None if any(map(self._open, self.plain)) else pf
        # The weakest first and alone: mostly it fails at its best too, which settles the matter.
        others = [trial for trial in plain[1:] if trial.use > 1 or not trial.score.pf]
        best = {trial.inputs: trial for trial in plain}
        for group in (plain[:1], others):
            for trial in self._scored([each for one in group for each in self._best(one.inputs)]):
                if trial.evidence is None:
                    trial.score = Score(0.0, lambda norm: 0.0)
                known = best[trial.inputs]
                was_skipped = not known.doubts and not known.score.pf
                if trial.use < known.use or was_skipped:
                    best[trial.inputs] = trial
            if any(best[one.inputs].use > 1 for one in group):
                return Weighing((), max(best[one.inputs].score.pf for one in group), worst)
        decisions = [
            replace(best[one.inputs], score=one.score).decision(doubt, DoubtEffect.ASSUMPTION)
            for one in plain
            if one.use > 1
            for doubt in best[one.inputs].doubts
        ]
        return Weighing(_distinct(decisions), max(t.score.pf for t in best.values()), worst)

    def _at_their_worst(self) -> list[_Trial]:
        def is_near(trial: _Trial) -> bool:
            return trial.use > _NEAR_THE_BUDGET

        plain = [_Trial(inputs, (), inputs.evidence, score) for inputs, score in self.plain.items()]
        near = {trial.inputs for trial in plain if is_near(trial)}
        trials = self._scored([t for each in self.plain for t in self._worst(each, each in near)])
        # What the other doubts bring near the budget, a slight one may take over it.
        again = [
            inputs
            for inputs in dict.fromkeys(t.inputs for t in trials if is_near(t) and t.use <= 1)
            if inputs not in near and any(doubt.is_slight for doubt in self._open(inputs))
        ]
        more = self._scored([trial for inputs in again for trial in self._worst(inputs, True)])
        return [*(trial for trial in trials if trial.inputs not in again), *more]

    def _open(self, inputs: ProfileInputs) -> list[Doubt]:
        return [
            doubt
            for doubt in (*inputs.doubts, *self.raised.get(inputs, ()))
            if not doubt.confirmed and not doubt.concerns.isdisjoint(self.concerns)
        ]

    def _open_raised(self, inputs: ProfileInputs) -> list[Doubt]:
        return [doubt for doubt in self.raised.get(inputs, ()) if not doubt.confirmed]

    def _worst(self, inputs: ProfileInputs, with_slight: bool) -> Iterator[_Trial]:
        """All doubts at once; and each rival account, with the doubts that it has."""
        doubts = [doubt for doubt in self._open(inputs) if with_slight or not doubt.is_slight]
        yield from (_Trial(inputs, [d], None) for d in doubts if d.worst is unbounded)
        if own := _one_way(doubts):
            yield _Trial(inputs, own, under(inputs.evidence, (doubt.worst for doubt in own)))
        rivals = [doubt for doubt in doubts if doubt.is_rival]
        accounts = [[rival] for rival in rivals]
        if len(given := [rival for rival in rivals if rival.parameter]) > 1:
            accounts.append(given)
        for account in accounts:
            other = examine(under(inputs.evidence, (rival.worst for rival in account)))
            own = _one_way([*self._open(other), *self._open_raised(inputs)])
            evidence = under(other.evidence, (doubt.worst for doubt in own))
            yield _Trial(inputs, [*account, *own], evidence)

    def _best(self, inputs: ProfileInputs) -> Iterator[_Trial]:
        doubts = [doubt for doubt in self._open(inputs) if doubt.best]
        yield from (_Trial(inputs, [d], None) for d in doubts if d.best is unbounded)
        bounded = [doubt for doubt in doubts if doubt.best is not unbounded]
        own = [doubt for doubt in bounded if not doubt.is_rival]
        for group in (own, *([doubt] for doubt in bounded if doubt.is_rival)):
            evidence = under(inputs.evidence, (doubt.best for doubt in group if doubt.best))
            if not evidence.is_plain:
                yield _Trial(inputs, group, evidence)

    def _scored(self, trials: list[_Trial]) -> list[_Trial]:
        new = []
        for trial in trials:
            if trial.evidence is not None and trial.evidence.is_plain:
                trial.score = self.plain[trial.inputs]
            elif trial.evidence is not None:
                new.append((trial, resolve_inputs(trial.evidence)))
        if new:
            for (trial, _), score in zip(new, self.scorer([each for _, each in new]), strict=True):
                trial.score = score
        return trials

    def _to_blame(self, failing: Sequence[_Trial]) -> Iterator[tuple[_Trial, Doubt]]:
        """The doubts that fail a profile on their own, or else those that do so together."""
        alone: dict[_Trial, list[_Trial]] = defaultdict(list)
        for trial in failing:
            rivals = [doubt for doubt in trial.doubts if doubt.is_rival]
            # What a rival account raises in turn is the rival's doing.
            for doubt in (rivals or trial.doubts) if len(trial.doubts) > 1 else ():
                alone[trial].append(
                    _Trial(trial.inputs, [doubt], doubt.worst(trial.inputs.evidence))
                )
        self._scored([each for own in alone.values() for each in own])
        has_own = {trial.inputs for trial in failing if not trial.doubts[0].is_rival}
        for trial in failing:
            singles = alone.get(trial, [trial])
            guilty = [each for each in singles if each.use > 1]
            if not guilty and not (trial.doubts[0].is_rival and trial.inputs in has_own):
                plain = _Trial(trial.inputs, (), trial.inputs.evidence, self.plain[trial.inputs])
                guilty = [each for each in singles if each.use > _ADDS * plain.use] or singles
            yield from ((each, each.doubts[0]) for each in guilty)


def _one_way(doubts: Sequence[Doubt]) -> list[Doubt]:
    return [doubt for doubt in doubts if not doubt.is_rival and doubt.worst is not unbounded]


def _distinct(decisions: Sequence[Decision]) -> tuple[Decision, ...]:
    """Of each doubt the first, which is the gravest."""
    first: dict[tuple[str, DoubtEffect], Decision] = {}
    for decision in decisions:
        first.setdefault((decision.name, decision.effect), decision)
    return tuple(first.values())
