"""What each section has been through."""

from dataclasses import dataclass

import numpy as np

from reach_assess.reliability.distributions import Distribution


@dataclass(frozen=True)
class PastFlood:
    """It has a level or a return period."""

    level: float | None = None
    return_period: float | None = None
    level_sd: float = 0.0
    duration: float | None = None

    def level_in(self, floods: Distribution) -> float:
        if self.level is not None:
            return self.level
        assert self.return_period is not None
        return float(floods.exceeded_with(1 / self.return_period))


@dataclass(frozen=True)
class Boil:
    place: complex
    chainage_m: float
    distance_m: float
    """To the dike's line."""
    kind: str
    year: int | None
    flood: PastFlood | None

    @property
    def is_only_seepage(self) -> bool:
        """A wet spot needs no uplift. What is not said to be one is taken for a boil."""
        return self.kind.casefold() in ("seepage", "kwel", "natte plek", "wet spot")


@dataclass(frozen=True)
class SectionHistory:
    flood: PastFlood | None = None
    along: tuple[tuple[float, PastFlood], ...] = ()
    """Floods by rising chainage. Between the first and the last they win over `flood`."""
    boils: tuple[Boil, ...] = ()

    def survived_at(self, chainage: float, floods: Distribution) -> PastFlood | None:
        """With its level."""
        chainages = [place for place, _ in self.along]
        if chainages and chainages[0] <= chainage <= chainages[-1]:
            after = max(int(np.searchsorted(chainages, chainage)), 1)
            places, pair = zip(*self.along[after - 1 : after + 1], strict=True)
            level = float(np.interp(chainage, places, [each.level_in(floods) for each in pair]))
            shortest = min(each.duration or 0.0 for each in pair)
            return PastFlood(level, None, max(each.level_sd for each in pair), shortest or None)
        if (flood := self.flood) is None:
            return None
        return PastFlood(flood.level_in(floods), None, flood.level_sd, flood.duration)
