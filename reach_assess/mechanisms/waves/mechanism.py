"""What overtopping and revetments share: a failure mode for each part in each situation."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.mechanisms.base import Mechanism, Reliance
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.speed_hints import CostlyModes, SpeedHints
from reach_assess.mechanisms.waves.attack import WaveAttack, situations

_ORDINARY = "_ordinary_water"


class WaveMechanism(Mechanism, CostlyModes):
    """A mechanism that reads `Site.waves`."""

    needs_modes = "any"
    speed_hints = SpeedHints(feels_slides_from_toe=True)

    @property
    @abstractmethod
    def _parts(self) -> tuple[str, ...]:
        """What can fail on its own."""

    @property
    @abstractmethod
    def _obliqueness(self) -> float:
        """The share of their effect that waves lose for each degree off the dike's normal."""

    @abstractmethod
    def _level(self, attack: WaveAttack, part: str) -> Metres:
        """The critical level of each of the attack's samples."""

    def relies_on(self) -> frozenset[str]:
        return frozenset({Reliance.WAVES, Reliance.BODY})

    def modes(self, means: Draw) -> tuple[str, ...]:
        endings = [_ORDINARY if ordinary else "" for ordinary in situations(means)]
        return tuple(part + ending for ending in endings for part in self._parts)

    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        return self._levels(draw, self.modes(draw))

    def mode_levels_beside(
        self, draw: Draw, mode: str, modes: Sequence[str]
    ) -> Mapping[str, Metres]:
        own = self._levels(draw, [mode])
        others = [other for other in modes if other != mode]
        return own | self._levels(draw.replace(wanted=np.isfinite(own[mode])), others)

    def _levels(self, draw: Draw, modes: Collection[str]) -> dict[str, Metres]:
        attacks = {
            ordinary: WaveAttack(draw, self._obliqueness, ordinary)
            for ordinary in {mode.endswith(_ORDINARY) for mode in modes}
        }
        levels = {}
        for mode in modes:
            attack, part = attacks[mode.endswith(_ORDINARY)], mode.removesuffix(_ORDINARY)
            levels[mode] = attack.shaped(self._level(attack, part) if attack.size else np.empty(0))
        return levels
