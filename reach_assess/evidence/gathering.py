"""Brings together what the survey and the project say of each profile of a section."""

from collections.abc import Sequence
from itertools import pairwise

from reach_assess.evidence.checks.levels import level_exceeded
from reach_assess.evidence.examination import examine
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.pooled_geometry import pool_geometry
from reach_assess.evidence.record import Evidence, Setting
from reach_assess.project.water.model import SectionWaterLevel, StationRow
from reach_assess.project.waves.climates import WaveClimates
from reach_assess.standards.budgets import Norm
from reach_assess.terrain.model import Profile, Section

_SAME_LEVEL_M = 0.01
"""Profiles whose floods differ less share one distribution, and are estimated together."""
_COMPARED_AT = (1e-2, 1e-5)


def gather(
    setting: Setting,
    norm: Norm | None,
    water_level: SectionWaterLevel | None,
    stations: StationRow | None,
    waves: WaveClimates,
) -> tuple[ProfileInputs, ...]:
    """The profiles must be in order of chainage."""
    section, profiles = setting.section, setting.profiles
    stretches = _stretches(section, profiles)
    subsoils = setting.soil.at(section, [profile.ground.transect for profile in profiles])
    levels = [water_level] * len(profiles)
    if stations and water_level:
        levels = _along(stations, water_level, profiles, stretches)
    is_pooled = setting.settings.computation.geometry == "section_statistics"
    inputs = tuple(
        examine(
            Evidence(
                profile,
                subsoil,
                setting,
                stretch,
                norm,
                level,
                climate,
                stations.nearest(profile.ground.transect.chainage_m)
                if stations and level
                else None,
                bends=waves.round_the_bends(section, profile, stretch),
                normals=waves.normals,
                is_pooled=is_pooled,
            )
        )
        for profile, subsoil, stretch, level, climate in zip(
            profiles, subsoils, stretches, levels, waves.at(section, profiles), strict=True
        )
    )
    return pool_geometry(inputs) if is_pooled else inputs


def _stretches(section: Section, profiles: Sequence[Profile]) -> list[tuple[float, float]]:
    chainages = [profile.ground.transect.chainage_m for profile in profiles]
    halfway = [(before + after) / 2 for before, after in pairwise(chainages)]
    return list(pairwise([section.start_m, *halfway, section.end_m])) if profiles else []


def _along(
    stations: StationRow,
    in_the_middle: SectionWaterLevel,
    profiles: Sequence[Profile],
    stretches: Sequence[tuple[float, float]],
) -> list[SectionWaterLevel | None]:
    """For each profile the highest floods on its stretch."""
    known, found = [in_the_middle], []
    for profile, (start, end) in zip(profiles, stretches, strict=True):
        own = stations.at(profile.ground.transect.chainage_m)
        if own is not None:
            inside = [s.chainage_m for s in stations.stations if start < s.chainage_m < end]
            others = filter(None, map(stations.at, (start, end, *inside)))
            highest = max([own, *others], key=lambda level: sum(_levels(level)))
            own = next((each for each in known if _is_alike(each, highest)), None) or highest
            if own is highest:
                known.append(own)
        found.append(own)
    return found


def _levels(water_level: SectionWaterLevel) -> list[float]:
    return [level_exceeded(water_level.distribution, chance) for chance in _COMPARED_AT]


def _is_alike(one: SectionWaterLevel, other: SectionWaterLevel) -> bool:
    return all(
        abs(a - b) < _SAME_LEVEL_M for a, b in zip(_levels(one), _levels(other), strict=True)
    )
