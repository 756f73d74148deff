"""The ground line and the exposure to waves that the mechanisms get for one profile."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.evidence.cross_section import (
    CrossSection,
    fitted_section,
    with_unseen_points,
)
from reach_assess.evidence.inputs import FITTED, ScenarioInputs, has_one_shape, outer_toe_offset
from reach_assess.evidence.record import Evidence
from reach_assess.evidence.wave_exposure import measured_exposure
from reach_assess.mechanisms.draw import Site
from reach_assess.mechanisms.waves.attack import Exposure
from reach_assess.mechanisms.waves.outer_face import Apron
from reach_assess.terrain.model import PointKind


def site_of(evidence: Evidence, scenarios: tuple[ScenarioInputs, ...], with_waves: bool) -> Site:
    profile, first = evidence.profile, scenarios[0]
    section = fitted_section(profile, first.mean)
    site = Site(toe_offset=outer_toe_offset(profile, first))
    if section and has_one_shape(scenarios):
        site = replace(site, offsets=section.offsets, levels=section.levels)
    if inner := profile.point(PointKind.INNER_TOE):
        offsets, levels = profile.ground.offsets, with_unseen_points(profile)
        behind = (offsets > inner.offset) & np.isfinite(levels)
        hollows = (offsets[behind] - inner.offset, np.maximum(inner.level - levels[behind], 0))
        site = replace(site, hollows=hollows)
    return replace(site, waves=_exposure(evidence, scenarios, section)) if with_waves else site


def _exposure(
    evidence: Evidence, scenarios: Collection[ScenarioInputs], section: CrossSection | None
) -> Exposure:
    profile, exposure = evidence.profile, Exposure(None, bed_drop=np.inf)
    toe, crest = profile.point(PointKind.OUTER_TOE), profile.point(PointKind.OUTER_CREST)
    toe_levels = [
        each.mean("crest_level") - each.mean("outer_height")
        for each in scenarios
        if not each.missing(("crest_level", "outer_height"))
    ]
    if toe and crest and toe_levels:
        if section:
            top = float(np.interp(section.outer_crest, *_known(section.offsets, section.levels)))
            ground = (section.offsets, section.levels, toe_levels[0], (section.outer_crest, top))
        else:
            offsets = profile.ground.offsets - toe.offset
            ground = (
                offsets,
                profile.ground.levels,
                toe.level,
                (crest.offset - toe.offset, crest.level),
            )
        exposure = measured_exposure(*ground)
        drawn = ("outer_berm_level", *(() if section else ("outer_slope", "outer_berm_width")))
        if any(s.given.get(name, FITTED) != FITTED for s in scenarios for name in drawn):
            exposure = replace(exposure, face=None)
        # A given height that lifts the toe does not lift the bed.
        lift = max(max(toe_levels) - toe.level, 0.0)
        exposure = replace(exposure, bed_drop=exposure.bed_drop + lift)
        exposure = _in_deeper_water(exposure, evidence, toe_levels[0])
    if evidence.lowest_wave_level is not None and toe_levels:
        drop = max(max(toe_levels) - evidence.lowest_wave_level, exposure.apron.drop)
        exposure = replace(exposure, face=None, apron=Apron(drop))
    return replace(exposure, climate=evidence.climate)


def _in_deeper_water(exposure: Exposure, evidence: Evidence, toe_level: float) -> Exposure:
    apron, bed = exposure.apron, toe_level - exposure.apron.drop - exposure.bed_drop
    if evidence.lowest_slope_level is not None:
        # The measured face is stretched down over the same width, which steepens it.
        apron = apron._replace(drop=max(apron.drop, toe_level - evidence.lowest_slope_level))
    if evidence.lowest_bed_level is not None:
        bed = min(bed, evidence.lowest_bed_level)
    if evidence.lowest_slope_level is None and evidence.lowest_bed_level is None:
        return exposure
    return replace(exposure, apron=apron, bed_drop=max(toe_level - apron.drop - bed, 0.0))


def _known(offsets: Metres, levels: Metres) -> tuple[Metres, Metres]:
    seen = np.isfinite(levels)
    return offsets[seen], levels[seen]
