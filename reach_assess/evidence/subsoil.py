"""Which soil goes with which part of a profile, where zones or rasters make it vary."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reach_assess.arrays import Array
from reach_assess.evidence.record import Evidence
from reach_assess.mechanisms.base import Reliance
from reach_assess.project.soil.model import SoilScenario, Subsoil, overlay
from reach_assess.terrain.detection.exits import land_grids, low_places
from reach_assess.terrain.model import PointKind, ProfilePoint

_AQUIFER = frozenset(
    {"aquifer_permeability", "aquifer_thickness", "d70", "aquifer_d50", "creep_coefficient"}
)
"""What a pipe meets along its path. All else counts where it comes out."""
_PATH_STEP_M = 2.0
_UNDER_A_SLIP_M = 10.0
_SAME_PLACE_M = 1.0


def soils_at_exits(evidence: Evidence) -> Iterator[tuple[tuple[ProfilePoint, ...], Subsoil]]:
    """Each soil with the exits that have it. None where the soil is the same throughout."""
    profile = evidence.profile
    if not evidence.setting.soil.varies_across or not profile.exits:
        return
    exits = list(profile.exits)
    if not any(point.origin == "user" for point in exits):
        for point in weak_soil_exits(evidence):
            if not any(_is_beside(point, known) for known in exits):
                exits.append(point)
    exits.sort(key=lambda point: point.offset)
    transect = profile.ground.transect
    places = np.array([transect.place(point.offset, point.beside) for point in exits])
    start = transect.place((profile.point(PointKind.OUTER_TOE) or exits[0]).offset)
    groups: list[tuple[list[ProfilePoint], Subsoil]] = []
    for point, place, at_exit in zip(exits, places, _soils(evidence, places), strict=True):
        path = np.linspace(start, place, int(abs(place - start) / _PATH_STEP_M) + 2)
        for subsoil in _with_each_aquifer(evidence, at_exit, path):
            if known := next((points for points, other in groups if other == subsoil), None):
                known.append(point)
            else:
                groups.append(([point], subsoil))
    if [subsoil for _, subsoil in groups] != [evidence.subsoil]:
        yield from ((tuple(dict.fromkeys(points)), subsoil) for points, subsoil in groups)


def soils_under_the_slopes(evidence: Evidence) -> list[Subsoil]:
    """The one on the line first. Empty where the soil is the same throughout."""
    profile = evidence.profile
    toes = ((profile.point(PointKind.OUTER_TOE), -1), (profile.point(PointKind.INNER_TOE), 1))
    offsets = [toe.offset + way * m for toe, way in toes if toe for m in (0, _UNDER_A_SLIP_M)]
    soil, distinct = evidence.setting.soil, [evidence.subsoil]
    if soil.has_own_layers_for_slopes:
        on_line = np.array([profile.ground.transect.place(0.0)])
        distinct = _soils(evidence, on_line, use=Reliance.SUBSOIL)
    if soil.varies_across and offsets:
        places = np.array([profile.ground.transect.place(offset) for offset in offsets])
        for subsoil in _soils(evidence, places, use=Reliance.SUBSOIL):
            if subsoil not in distinct:
                distinct.append(subsoil)
    return [] if distinct == [evidence.subsoil] else distinct


def weak_soil_exits(evidence: Evidence) -> Iterator[ProfilePoint]:
    """In each zone the lowest places, and those where the cover on a mapped sand is thinnest."""
    profile, soil = evidence.profile, evidence.setting.soil
    search = evidence.setting.settings.profiles.exit_search
    for offsets, levels, places in land_grids(profile, "likely", search):
        zones = soil.zone_numbers(places)
        sand = soil.sand_levels(places)
        covers = np.nan_to_num(levels - sand, nan=np.inf, posinf=np.inf)
        numbers = np.unique(zones)
        for number in numbers:
            for scores in (*([levels] if len(numbers) > 1 else ()), covers):
                own = np.where(zones == number, scores, np.inf)
                yield from low_places(profile, offsets, own, levels, places)


def _is_beside(one: ProfilePoint, other: ProfilePoint) -> bool:
    return abs(complex(one.offset - other.offset, one.beside - other.beside)) < _SAME_PLACE_M / 2


def _soils(
    evidence: Evidence, places: Array, with_rasters: bool = True, use: str = Reliance.EXITS
) -> list[Subsoil]:
    """What is not given at a place is as on the line."""
    setting, on_line = evidence.setting, evidence.subsoil
    chainage = evidence.soil_chainage or evidence.profile.ground.transect.chainage_m
    chainages = [chainage] * len(places)
    found = setting.soil.at_places(setting.section, chainages, places, with_rasters, use)
    names = {name for scenario in on_line for name in scenario.values}
    whole: dict[int, Subsoil] = {}
    for subsoil in found:
        if id(subsoil) not in whole:
            absent = names - {name for scenario in subsoil for name in scenario.values}
            whole[id(subsoil)] = overlay(subsoil, only(on_line, absent)) if absent else subsoil
    return [whole[id(subsoil)] for subsoil in found]


def _with_each_aquifer(evidence: Evidence, at_exit: Subsoil, path: Array) -> Iterator[Subsoil]:
    yield at_exit
    if evidence.setting.soil.zones:
        own = [only(at_exit, _AQUIFER)]
        for subsoil in {id(each): each for each in _soils(evidence, path, False)}.values():
            if (aquifer := only(subsoil, _AQUIFER)) not in own:
                own.append(aquifer)
                yield with_values_of(aquifer, at_exit)


def with_values_of(top: Subsoil, subsoil: Subsoil) -> Subsoil:
    if len(top) > 1:
        return overlay(top, subsoil)
    return tuple(replace(each, values={**each.values, **top[0].values}) for each in subsoil)


def only(subsoil: Subsoil, names: frozenset[str] | set[str]) -> Subsoil:
    """As one scenario, if they do not differ in these."""
    parts = tuple(
        SoilScenario(
            scenario.name, scenario.weight, {n: v for n, v in scenario.values.items() if n in names}
        )
        for scenario in subsoil
    )
    if all(part.values == parts[0].values for part in parts):
        return (replace(parts[0], name="", weight=1.0),)
    return parts
