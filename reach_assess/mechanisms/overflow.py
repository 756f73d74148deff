"""Overflow: still water runs over the crest (Steenbergen et al., PC-Ring, Eq. 18)."""

from collections.abc import Collection, Mapping

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import GRAVITY, Mechanism, Reliance
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.speed_hints import SpeedHints
from reach_assess.schema import Column


def critical_overflow_depth(critical_discharge: Array) -> Metres:
    """Water above the crest that gives the critical discharge over a broad weir."""
    return np.cbrt(critical_discharge**2 / (0.36 * GRAVITY))


class Overflow(Mechanism):
    """The water level passes the crest, by more than the inner slope can take."""

    name = "overflow"
    label = "Overflow"
    dutch_label = "Overloop"
    speed_hints = SpeedHints(reads_site=False)
    columns = (
        Column(
            "freeboard",
            "real",
            "Freeboard (m)",
            "Waakhoogte (m)",
            "Crest above the norm's water level.",
        ),
    )

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        return ("crest_level", "critical_discharge")

    def relies_on(self) -> frozenset[str]:
        return frozenset({Reliance.BODY})

    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        return {"overflow": draw.crest_level + critical_overflow_depth(draw.critical_discharge)}

    def details(self, means: Draw, norm_level: float, norm: float) -> Mapping[str, object]:
        return {"freeboard": means.crest_level - norm_level}
