"""What lies on a profile's stretch of dike, and does not show on the profile itself."""

from collections.abc import Iterator

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, Evidence, unbounded
from reach_assess.evidence.wave_exposure import BREAKING_DISTANCE_M, apron_of
from reach_assess.mechanisms.base import Reliance
from reach_assess.terrain.model import PointKind

_CLEARLY_DEEPER_M = 0.3


def openings(inputs: ProfileInputs) -> Iterator[Doubt]:
    for opening in inputs.profile.openings:
        at = opening.chainage_m
        finding = (
            f"At chainage {at:.0f} m a ditch or a hole meets the dike on both sides, as at a "
            "culvert or a sluice."
            if opening.is_covered
            else f"At chainage {at:.0f} m a hole in the terrain or a cut runs through the crest."
        )
        if opening.is_built_over:
            finding = f"At chainage {at:.0f} m a building spans the crest, as at a pumping station."
        concerns = frozenset({Reliance.ANYTHING})
        yield Doubt(DoubtKind.OPENING, finding, concerns, opening.place, unbounded, chainage=at)


def _moved_out(inputs: ProfileInputs) -> float:
    """How far measures have moved the outer toe."""
    return (inputs.before_measures or inputs).site.toe_offset - inputs.site.toe_offset


def deeper_water_after_measures(inputs: ProfileInputs) -> Iterator[Doubt]:
    if _moved_out(inputs) > 0:
        yield from deeper_water(inputs)


def deeper_water(inputs: ProfileInputs) -> Iterator[Doubt]:
    """Waves that break on this profile's foreland may reach the dike beside it."""
    foreland, exposure = inputs.profile.foreland, inputs.site.waves
    toe = inputs.profile.point(PointKind.OUTER_TOE)
    if foreland is None or exposure is None or toe is None:
        return
    distances, wide = foreland.distances - _moved_out(inputs), foreland.wide
    apron = apron_of(-distances[::-1], -wide.depths[::-1], 0.0)
    is_near = distances <= max(apron.width, exposure.apron.width) + BREAKING_DISTANCE_M
    row = int(np.where(is_near, wide.depths, -np.inf).argmax())
    depth = wide.depths.item(row)
    is_longer = apron.drop > exposure.apron.drop + _CLEARLY_DEEPER_M
    if not is_longer and depth < exposure.apron.drop + exposure.bed_drop + _CLEARLY_DEEPER_M:
        return

    def deepened(evidence: Evidence) -> Evidence:
        evidence = evidence.with_bed_under(toe.level - depth)
        return evidence.read(lowest_slope_level=toe.level - apron.drop) if is_longer else evidence

    kind = DoubtKind.LOW_FORELAND
    finding = f"Beside the profile, the ground in front lies {depth:.1f} m under the toe."
    if wide.unseen[row]:
        kind = DoubtKind.UNSEEN_FORELAND
        finding = "Beside the profile, the terrain does not show the ground in front of the toe."
    yield Doubt(kind, finding, frozenset({Reliance.WAVES}), complex(wide.places[row]), deepened)
