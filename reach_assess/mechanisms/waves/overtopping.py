"""Wave overtopping (Steenbergen et al., PC-Ring, Eq. 17), with overflow as its calm limit."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Literal

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.overflow import Overflow, critical_overflow_depth
from reach_assess.mechanisms.waves import discharge as formulas
from reach_assess.mechanisms.waves.attack import WAVE_COLUMNS, WaveAttack, subset, wave_parameters
from reach_assess.mechanisms.waves.discharge import OBLIQUENESS, DischargeRule, influences
from reach_assess.mechanisms.waves.mechanism import WaveMechanism
from reach_assess.reliability.distributions import Lognormal
from reach_assess.schema import Column

SOD_CLASSES = {
    "closed": (Lognormal(0.225, 0.250), Lognormal(0.100, 0.120), Lognormal(0.070, 0.080)),
    "open": (Lognormal(0.100, 0.120), Lognormal(0.070, 0.080), Lognormal(0.040, 0.050)),
}
"""Critical discharges in m³/s/m, for waves up to each of `CLASS_HEIGHTS` (WBI 2017)."""
CLASS_HEIGHTS = (1.0, 2.0, 3.0)
_LEAST_DISCHARGE = 1e-7
"""m³/s/m. The formulas never give exactly nothing, so nor can nothing be the limit."""
_STRIDE, _STEP_LIMITS = 0.7, (0.25, 1.5)
"""The share of the spare height that the search may rise in one step, and its limits in metres."""
_TOLERANCE, _BRACKET = 0.01, 0.04
"""Metres of spare height, or between the levels that hold and fail, from which
one more interpolation is close enough."""
_LITRES = 1e3


class Overtopping(WaveMechanism):
    """Waves, or the water itself, put more over the crest than the inner slope can take.

    It needs `[waves]`, or the parameters `wave_height` and `wave_period`.
    """

    name = "overtopping"
    label = "Wave overtopping"
    dutch_label = "Golfoverslag"
    includes = ("overflow",)
    columns = (
        *Overflow.columns,
        *WAVE_COLUMNS,
        Column("run_up", "real", "2 % run-up (m)", "2 %-golfoploop (m)", "In that storm."),
        Column(
            "overtopping_discharge",
            "real",
            "Overtopping (l/s/m)",
            "Overslagdebiet (l/s/m)",
            "What the waves of that storm put over the crest.",
        ),
    )

    formula: Literal["taw2002", "eurotop2018"] = "taw2002"
    """The discharge formulas. The Dutch statutory instrument uses `taw2002`."""
    sod: Literal["closed", "open"] | None = None
    """Take the critical discharge from this class of grass on the inner slope, by wave height.
    Where `critical_discharge` is given too, the lower of the two counts."""

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        names = [*wave_parameters(given), "slope_roughness", "peak_period_ratio", "run_up_factor"]
        names += ["critical_discharge_factor", "discharge_factor", "overtopping_time_share"]
        taw = self.formula == "taw2002"
        names += formulas.TAW_PARAMETERS if taw else formulas.EUROTOP_PARAMETERS
        if self.sod:
            names.append("sod_strength")
        if not self.sod or "critical_discharge" in given:
            names.append("critical_discharge")
        return (*names, "outer_berm_level") if "outer_berm_level" in given else tuple(names)

    @property
    def _parts(self) -> tuple[str, ...]:
        return (self.name,)

    @property
    def _obliqueness(self) -> float:
        return OBLIQUENESS

    def details(self, means: Draw, norm_level: float, norm: float) -> Mapping[str, object]:
        attack = WaveAttack(means, OBLIQUENESS)
        samples, level = attack.samples, np.array([norm_level])
        waves = attack.waves(samples, level).in_depth(samples, level).onshore()
        slope = influences(waves, level, attack.faces, samples)
        freeboard = samples.crest_level - norm_level
        discharge = self._rule(waves.height, slope, samples).discharge(np.maximum(freeboard, 0))
        return {
            "freeboard": float(freeboard),
            **attack.details(norm_level),
            "run_up": attack.shaped(slope.run_up).item(),
            "overtopping_discharge": attack.shaped(_LITRES * discharge).item(),
        }

    def unconfirmed(self) -> tuple[str, ...]:
        beyond = f"the sod's critical discharge in waves over {CLASS_HEIGHTS[-1]:g} m, if any"
        return (beyond,) if self.sod else ()

    @property
    def _rule(self) -> Callable[..., DischargeRule]:
        return formulas.taw if self.formula == "taw2002" else formulas.eurotop

    def _critical_discharge(self, samples: Draw, height: Metres) -> Array:
        if not self.sod:
            return samples.critical_discharge
        laws = SOD_CLASSES[self.sod]
        number = np.searchsorted(CLASS_HEIGHTS[:-1], height, side="right")
        log_mean = np.array([law.log_mean for law in laws])[number]
        log_sd = np.array([law.log_sd for law in laws])[number]
        of_sod = np.exp(log_mean + log_sd * samples.sod_strength)
        given = "critical_discharge" in samples
        return np.minimum(of_sod, samples.critical_discharge) if given else of_sod

    def _level(self, attack: WaveAttack, part: str) -> Metres:
        samples = attack.samples
        in_calm = self._critical_discharge(samples, np.zeros(()))
        overflows = samples.crest_level + critical_overflow_depth(in_calm)
        highest = np.minimum(overflows, samples.ordinary_level) if attack.ordinary else overflows
        level = _first_failure(partial(self._spare_height, attack), samples, highest)
        return level if attack.ordinary else np.minimum(level, overflows)

    def _spare_height(self, attack: WaveAttack, samples: Draw, level: Metres) -> Metres:
        """The crest above the one that would just do. It has the sign of Eq. 17."""
        at_toe = attack.waves(samples, level).in_depth(samples, level)
        allowed = self._critical_discharge(samples, at_toe.height) * (
            samples.critical_discharge_factor
            * samples.overtopping_time_share
            / samples.discharge_factor
        )
        allowed = np.maximum(allowed, _LEAST_DISCHARGE)
        waves = at_toe.onshore()
        rule = self._rule(waves.height, influences(waves, level, attack.faces, samples), samples)
        needed = rule.freeboard(allowed)
        if not needed.all():
            # What the waves cannot bring, the water must, by standing above the crest.
            needed = needed - critical_overflow_depth(np.maximum(allowed - rule.discharge(0.0), 0))
        return samples.crest_level - level - needed


def _first_failure(
    spare_height: Callable[[Draw, Metres], Metres], samples: Draw, highest: Metres
) -> Metres:
    """The lowest level that fails: a higher flood passes it on the way up.

    A berm or a gentler upper slope can make a higher level safer than a lower one, so a root
    between the ends need not be the first. Rising by a part of the spare height finds that one.
    """
    index = np.arange(len(samples.place))
    highest = np.broadcast_to(highest, index.shape)
    holds = np.minimum(samples.lowest_level, highest)
    fails, spare_held, spare_failed = np.full((3, len(index)), np.nan)

    def attempt(index: Array, level: Metres) -> Metres:
        spare = spare_height(subset(samples, index), level)
        held = spare > 0
        fails[index[~held]], spare_failed[index[~held]] = level[~held], spare[~held]
        holds[index[held]], spare_held[index[held]] = level[held], spare[held]
        return spare

    def interpolated(index: Array) -> Metres:
        share = np.nan_to_num(spare_held[index] / (spare_held[index] - spare_failed[index]))
        return holds[index] + share * (fails[index] - holds[index])

    level = np.minimum(samples.toe_level + _STEP_LIMITS[1], highest)
    while index.size:
        spare = attempt(index, level)
        rising = (spare > 0) & (level < highest[index])
        index, step = index[rising], np.clip(_STRIDE * spare[rising], *_STEP_LIMITS)
        level = np.minimum(level[rising] + step, highest[index])
    # The spare height is nearly straight over one step. Halving in turns settles a jump, as from
    # one wind sector or sod class to the next. Unlike `failure_threshold`, this reuses both ends.
    index = found = np.flatnonzero(~np.isnan(fails))
    halve = False
    while index.size:
        level = (holds[index] + fails[index]) / 2 if halve else interpolated(index)
        spare, halve = attempt(index, level), not halve
        index = index[(np.abs(spare) > _TOLERANCE) & (fails[index] - holds[index] > _BRACKET)]
    levels = np.where(np.isnan(highest), np.nan, np.inf)
    levels[found] = np.where(np.isnan(spare_failed[found]), np.nan, interpolated(found))
    return levels
