"""The covers, sods and cores that zones and rows put on a profile's stretch, from toe to toe.

A register of revetments has its polygons on the outer slope, where the line never crosses them.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from reach_assess.arrays import Array
from reach_assess.catalogue import revetment, waves
from reach_assess.evidence.record import Evidence
from reach_assess.evidence.subsoil import only, with_values_of
from reach_assess.project.soil.model import Subsoil
from reach_assess.terrain.model import PointKind

_SOD = frozenset({"critical_discharge", "critical_discharge_factor", "sod_strength"})
_CORE = frozenset(
    {"core_permeability", "core_friction_angle", "core_resistance", "air_porosity", "clay_core"}
)
_OUTSIDE = _CORE | {each.name for each in (*revetment.PARAMETERS, *waves.PARAMETERS)} - _SOD
_INSIDE = _CORE | _SOD | {"toe_drain"}
_ALONG_M, _ACROSS_M = 2.0, 1.0
_SIDE_IF_UNKNOWN_M = 10.0
_OVERHANG_M = 10.0
"""A border between two zones is seldom square to the dike, or just at a section's end."""


def soils_on_the_body(evidence: Evidence, toe_offset: float) -> list[Subsoil]:
    """The one on the line first. Empty where there is no other."""
    setting, soil = evidence.setting, evidence.setting.soil
    if soil.placed_names.isdisjoint(_OUTSIDE | _INSIDE):
        return []
    general = {id(value) for scenario in soil.everywhere for value in scenario.values.values()}
    on_profiles = soil.at(setting.section, [each.ground.transect for each in setting.profiles])
    distinct = [evidence.subsoil]
    for names, found in _on_each_side(evidence, toe_offset):
        # What another profile lies on is assessed there, with the shape that goes with it.
        known = [only(each, names) for each in on_profiles]
        for subsoil in found:
            local = {
                n for s in subsoil for n, value in s.values.items() if id(value) not in general
            }
            if local & names and only(subsoil, names) not in known:
                other = with_values_of(only(subsoil, local & names), evidence.subsoil)
                distinct += [] if other in distinct else [other]
    return distinct if len(distinct) > 1 else []


def _on_each_side(
    evidence: Evidence, toe_offset: float
) -> Iterator[tuple[frozenset[str], list[Subsoil]]]:
    """What counts on that side of the line, and the soils there."""
    section, soil, (start, end) = evidence.setting.section, evidence.setting.soil, evidence.stretch
    count = max(round((end - start) / _ALONG_M), 1)
    chainages = start + (np.arange(count) + 0.5) * (end - start) / count
    on_line, forward = along_the_line(evidence, chainages)
    transect, inner = evidence.profile.ground.transect, evidence.profile.point(PointKind.INNER_TOE)
    own = along_the_line(evidence, np.array([transect.chainage_m]))[1].item()
    is_left = (complex(transect.landward_x, transect.landward_y) / own).imag > 0
    landward = forward * (1j if is_left else -1j)
    outer = toe_offset if toe_offset < 0 else -_SIDE_IF_UNKNOWN_M
    for names, toe in ((_OUTSIDE, outer), (_INSIDE, inner.offset if inner else -outer)):
        offsets = np.linspace(0, toe, int(abs(toe) / _ACROSS_M) + 1, endpoint=False)
        places = on_line[:, None] + landward[:, None] * offsets
        zones = soil.zone_numbers(places)
        is_new = np.diff(zones, axis=1, prepend=-2) != 0
        is_new &= ~_of_a_neighbour(evidence, chainages, zones)
        along = chainages[np.nonzero(is_new)[0]].tolist()
        found = soil.at_places(section, along, places[is_new], with_rasters=False)
        yield names, list({id(each): each for each in found}.values())


def _of_a_neighbour(evidence: Evidence, chainages: Array, zones: Array) -> Array:
    """Near each end of the section, the zone that the line enters beyond it."""
    section = evidence.setting.section
    ends = np.array([section.start_m, section.end_m])
    places, forward = along_the_line(evidence, ends)
    beyond = evidence.setting.soil.zone_numbers(places + forward * _OVERHANG_M * np.array([-1, 1]))
    is_near = np.abs(chainages - ends[:, None]) < _OVERHANG_M
    overhangs: Array = (is_near[:, :, None] & (zones == beyond[:, None, None])).any(axis=0)
    return overhangs & (zones >= 0)


def along_the_line(evidence: Evidence, chainages: Array) -> tuple[Array, Array]:
    """The places, and the line's direction at each."""
    section = evidence.setting.section
    along = np.maximum(chainages - section.start_m + _ALONG_M * np.array([[-1], [0], [1]]), 0)
    points = shapely.line_interpolate_point(section.line, along)
    before, places, after = shapely.get_x(points) + 1j * shapely.get_y(points)
    return places, np.exp(1j * np.angle(after - before))
