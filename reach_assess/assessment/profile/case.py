"""One mechanism on one profile, as a function of standard normal variables."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import numpy as np

from reach_assess.arrays import Array, Probability
from reach_assess.catalogue import CATALOGUE
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.damage import damaged
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.speed_hints import CostlyModes
from reach_assess.reliability.copula import Correlations, correlate
from reach_assess.reliability.distributions import Distribution, Lognormal
from reach_assess.reliability.values import Value, moments

SURVIVED_LEVEL = "survived level"


@dataclass(frozen=True, eq=False)
class HeldLoad:
    """A water level that the profile, as it was then, has been seen to hold."""

    then: "Case"
    level: float
    level_sd: float
    renewed: frozenset[str]
    """The variables that had a value of their own then."""
    is_daily: bool = False

    @cached_property
    def axes(self) -> tuple[str, ...]:
        """Those of `then`, and last that of the level if it is uncertain."""
        own = (f"{name} then" if name in self.renewed else name for name in self.then.variables)
        return (*own, *([SURVIVED_LEVEL] if self.level_sd else ()))


@dataclass(frozen=True)
class Survival:
    chance: float
    centre: Mapping[str, float]
    """The mean of u given survival, by axis; 0 where it is left out."""


@dataclass(frozen=True, eq=False)
class Past:
    loads: tuple[HeldLoad, ...]
    seed: int
    chance: float = 1.0
    """That the whole profile would survive. 0 if it could not, and then `loads` is empty."""
    scale: float = 1.0
    """From P(failure and survival) of this case, to its part in the profile's probability."""
    known: dict[object, Survival] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Case:
    mechanism: Mechanism
    water_level: Distribution
    values: Mapping[str, Value]
    site: Site = field(default_factory=Site)
    repair_years: float | None = None
    """If set, the case is what a flow slide adds: P(failure | slide) − P(failure)."""
    mode: str | None = None
    """If set, the case is this mode's part, of a mechanism that fails by any of its modes."""
    correlations: Correlations = ()
    one_height: bool = False
    """The outer side is as high as the sampled `dike_height`."""
    starts: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By mode, a point in standard normal space that is known to lie near failure."""
    other_starts: Mapping[str, Sequence[Mapping[str, float]]] = field(default_factory=dict)
    """The same, for a mode's other ways of failing."""
    rough_betas: Mapping[str, float] = field(default_factory=dict)
    """By mode, the first-order estimate that searches gave, for these very values."""
    past: Past | None = None
    """If set, the case is failure and survival together."""

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The random parameters, which are the first axes of standard normal space."""
        return tuple(n for n, value in self.values.items() if not isinstance(value, float | int))

    @property
    def held_loads(self) -> tuple[HeldLoad, ...]:
        return self.past.loads if self.past else ()

    @cached_property
    def axes(self) -> tuple[str, ...]:
        earlier = (axis for load in self.held_loads for axis in load.axes)
        return tuple(dict.fromkeys([*self.variables, *earlier]))

    @cached_property
    def modes(self) -> tuple[str, ...]:
        """The modes that share this case's probability."""
        mechanism, means = self.mechanism, self.at_means()
        if isinstance(mechanism, CostlyModes):
            modes = mechanism.modes(means)
        else:
            modes = tuple(mechanism.mode_levels(means))
        unaffected = () if self.repair_years is None else mechanism.speed_hints.modes_without_slides
        return tuple(mode for mode in modes if mode not in unaffected)

    def with_values(self, **values: Value) -> "Case":
        """For the past too, where it had the same value."""
        return self._changed(values, lambda load, name: True)

    def with_choice(self, **values: Value) -> "Case":
        """One outcome of weighted values, which was also that of the past if they last."""
        return self._changed(values, lambda load, name: name not in load.renewed)

    def with_measure(self, **values: Value) -> "Case":
        """A survived flood met the old dike. Daily conditions will meet the new one."""
        return self._changed(values, lambda load, name: load.is_daily)

    def _changed(
        self, values: Mapping[str, Value], was_so_then: Callable[[HeldLoad, str], bool]
    ) -> "Case":
        def changed(load: HeldLoad) -> HeldLoad:
            same = (
                n for n in values if n in self.values and load.then.values.get(n) == self.values[n]
            )
            then = load.then.with_values(**{n: values[n] for n in same if was_so_then(load, n)})
            return replace(load, then=then)

        past = self.past and replace(self.past, loads=tuple(map(changed, self.past.loads)))
        return replace(self, values={**self.values, **values}, past=past, rough_betas={})

    def at_means(self) -> Draw:
        """The intact profile with every parameter at its mean; values have the shape (1, 1)."""
        means = {name: np.array([[moments(value)[0]]]) for name, value in self.values.items()}
        return Draw(means, self.water_level, (self.site,))

    @cached_property
    def batch_key(self) -> tuple[object, ...]:
        """Equal for cases that one CaseBatch can hold."""
        shared = (id(self.mechanism), id(self.water_level), self.repair_years is None, self.mode)
        layout = (tuple(self.values), self.variables, self.correlations, self.one_height)
        knows_slide = "retrogression_length" in self.starts.get(self.mode or "", ())
        past = tuple((load.then.batch_key, load.axes, load.is_daily) for load in self.held_loads)
        climate = self.site.waves.climate if self.site.waves else None
        wind = climate.wind if climate else None
        ways = len(self.other_starts.get(self.mode or "", ()))
        return (*shared, *layout, knows_slide, ways, past, wind)


def batches_of(cases: Sequence[Case]) -> list[list[int]]:
    """The numbers of the cases, in groups that one CaseBatch can hold."""
    batches: dict[object, list[int]] = {}
    for number, case in enumerate(cases):
        batches.setdefault(case.batch_key, []).append(number)
    return list(batches.values())


class CaseBatch:
    """Cases with one `batch_key`, evaluated together: a row for each."""

    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases = cases
        self.first = first = cases[0]
        columns = {name: [case.values[name] for case in cases] for name in first.values}
        self._random: list[list[Distribution]] = []
        self._shared: dict[str, Array] = {}
        self._by_row: dict[str, Array] = {}
        for name, column in columns.items():
            same = column.count(column[0]) == len(column)
            if name in first.variables:
                laws = cast("list[Distribution]", column)
                self._random.append(laws[:1] if same else laws)
            elif same:
                self._shared[name] = np.array([column[:1]], dtype=float)
            else:
                self._by_row[name] = np.array(column, dtype=float)[:, None]

    def draw(self, u: Array, rows: Array) -> Draw:
        """The intact profiles of `rows`, at points of shape (axes, rows or 1, samples)."""
        u = u[: len(self.first.variables)]
        if self.first.mechanism.speed_hints.reads_site:
            u = np.broadcast_to(u, (len(u), len(rows), u.shape[2]))
        values = {**self._shared, **{name: v[rows] for name, v in self._by_row.items()}}
        u = correlate(u, self.first.variables, self.first.correlations)
        for name, laws, axis in zip(self.first.variables, self._random, u, strict=True):
            if len(laws) == 1:
                samples = laws[0].from_standard_normal(axis)
            else:
                samples = np.stack(
                    [
                        laws[row].from_standard_normal(axis[n % len(axis)])
                        for n, row in enumerate(rows)
                    ]
                )
            values[name] = _within_physical_limits(name, laws[0], samples)
        if self.first.one_height:
            values["outer_height"] = values["dike_height"]
        return Draw(values, self.first.water_level, [self.cases[row].site for row in rows])

    def failure(self, u: Array, rows: Array) -> Probability:
        """The annual probability given the sampled values: the water level is integrated out."""
        case, draw, shape = self.first, self.draw(u, rows), (len(rows), u.shape[2])
        today = draw
        if case.repair_years is None:
            log_holds, share = self._log_holds(draw)
            probability = -np.expm1(log_holds)
        else:
            after = damaged(draw)
            if case.mechanism.speed_hints.feels_slides_from_toe:
                draw, after = (
                    each.replace(wanted=after.slide_reach >= 0) for each in (draw, after)
                )
            log_damaged, share = self._log_holds(after)
            if not log_damaged.any():  # Nothing fails after a slide, so it adds nothing.
                return np.zeros(shape)
            harmed = (
                draw.replace(wanted=log_damaged < 0)
                if isinstance(case.mechanism, CostlyModes)
                else draw
            )
            log_intact = case.water_level.log_cdf(case.mechanism.critical_level(harmed))
            years = np.array([self.cases[row].repair_years for row in rows])[:, None]
            probability = added_by_slide(log_intact, log_damaged, years)
        if share is not None:
            probability = probability * share
        if case.held_loads:
            survives = self.survives(u, rows, today, wanted=probability != 0)
            probability = np.where(survives, probability, 0.0)
        return np.broadcast_to(probability, shape)

    def survives(
        self, u: Array, rows: Array, today: Draw | None = None, wanted: Array | None = None
    ) -> Array:
        """Whether each sample would have held the loads of the past; if it is `wanted`."""
        holds = np.ones((1, 1), dtype=bool)
        for number, (then, is_today) in enumerate(self._earlier):
            load = self.first.held_loads[number]
            own = u[[self.first.axes.index(axis) for axis in load.axes]]
            draw = today if is_today and today is not None else then.draw(own, rows)
            loads = [self.cases[row].held_loads[number] for row in rows]
            level = np.array([[each.level] for each in loads])
            if load.level_sd:
                level = level + np.array([[each.level_sd] for each in loads]) * own[-1]
            mechanism = then.first.mechanism
            if wanted is not None and isinstance(mechanism, CostlyModes):
                draw = draw.replace(wanted=wanted)
            if load.is_daily:
                holds = holds & mechanism.stands(draw, level)
            else:
                # Where the model has no answer, the sample must not vanish from the failures.
                holds = holds & ~(mechanism.critical_level(draw) <= level)
        return holds

    @cached_property
    def _earlier(self) -> list[tuple["CaseBatch", bool]]:
        """For each held load the cases of that time, and whether today's draw will do for them."""
        earlier = []
        for loads in zip(*(case.held_loads for case in self.cases), strict=True):
            is_today = not loads[0].renewed and all(
                load.then.site is case.site and load.then.values == case.values
                for load, case in zip(loads, self.cases, strict=True)
            )
            earlier.append((CaseBatch([load.then for load in loads]), is_today))
        return earlier

    def _log_holds(self, draw: Draw) -> tuple[Array, Array | None]:
        """ln P(the dike holds for a year), and the share of failure that is this case's mode's."""
        case = self.first
        if case.mode is None:
            return case.water_level.log_cdf(case.mechanism.critical_level(draw)), None
        if isinstance(case.mechanism, CostlyModes):
            levels = case.mechanism.mode_levels_beside(draw, case.mode, case.modes)
        else:
            levels = case.mechanism.mode_levels(draw)
        logs = np.broadcast_arrays(*(case.water_level.log_cdf(h) for h in levels.values()))
        failing = {mode: -np.expm1(log) for mode, log in zip(levels, logs, strict=True)}
        rivals = sum(failing[mode] for mode in case.modes)
        return np.min(logs, axis=0), failing[case.mode] / np.maximum(rivals, 1e-300)


def added_by_slide(log_intact: Array, log_damaged: Array, repair_years: Array) -> Probability:
    """F_intact − F_damaged^τ · F_intact^(1−τ), from the logarithms of the two F."""
    log_intact = np.maximum(log_intact, -1e3)
    loss = np.minimum(log_damaged - log_intact, 0)
    return np.exp(log_intact) * -np.expm1(repair_years * loss)


def _within_physical_limits(name: str, law: Distribution, samples: Array) -> Array:
    low, high = CATALOGUE[name].physical
    if high == math.inf:
        already_positive = isinstance(law, Lognormal) and law.shift >= 0 and low < 1e-9
        return samples if low == -math.inf or already_positive else np.maximum(samples, low)
    return np.minimum(np.maximum(samples, low), high)
