"""What the soil layers of a profile leave out: other stretches, and deeper sand."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.body_zones import along_the_line
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, Evidence, unbounded
from reach_assess.mechanisms.base import Reliance
from reach_assess.project.soil.exit_column import on_each_aquifer
from reach_assess.project.soil.model import Given, Soil, Subsoil

_SLIVER_M = 10.0
"""Segments and sections that are meant to end together differ by about this much."""


def deeper_aquifer(inputs: ProfileInputs) -> Iterator[Doubt]:
    """Riskeer's rules see only the first sand, however thin, and not the one under it."""
    levels = inputs.typed("exit_level") or [point.level for point in inputs.profile.exits]
    levels = levels or [math.inf]
    for scenario in inputs.scenarios:
        is_used = scenario.is_from_layers("cover_thickness")
        if is_used and len(on_each_aquifer(scenario.layers, max(levels))) > 1:
            whose = f" of {scenario.name}" if scenario.name else ""
            yield Doubt(
                DoubtKind.DEEPER_AQUIFER,
                f"The soil layers{whose} hold another aquifer under the first.",
                frozenset({Reliance.EXITS}),
                None,
                lambda evidence: evidence.read(tries_each_aquifer=True),
            )
            return


def layers_along_the_stretch(inputs: ProfileInputs) -> Iterator[Doubt]:
    evidence, setting = inputs.evidence, inputs.evidence.setting
    soil, section = setting.soil, setting.section
    start, end = evidence.stretch
    for use in sorted(setting.relies_on & soil.layerings.keys()):
        stretches = soil.layerings[use].get(section.reach_id, ())
        edges = {edge for s in stretches for edge in (s.start_m, s.end_m) if start < edge < end}
        parts = [
            (a + b) / 2 for a, b in pairwise(sorted({start, end, *edges})) if b - a > _SLIVER_M
        ]
        for chainage in (inputs.chainage, *parts):
            layers = soil.layers_at(section.reach_id, chainage, use)
            if layers is not None and _is_on_a_profile(evidence, layers, inputs.chainage, use):
                continue
            share = (chainage - section.start_m) / section.length
            point = section.line.interpolate(share, normalized=True)
            place = complex(point.x, point.y)
            if layers is not None:
                finding = f"At chainage {chainage:.0f} m the layers are those of "
                yield Doubt(
                    DoubtKind.OTHER_SOIL,
                    f"{finding}{layers[0].layers_origin}.",
                    frozenset({use}),
                    place,
                    partial(_on_the_soil_at, chainage),
                    is_rival=True,
                )
            elif not _has_local_sand(evidence, chainage, place):
                finding = f"No soil layers are given at chainage {chainage:.0f} m."
                yield Doubt(
                    DoubtKind.OUTSIDE_SOIL_MODEL, finding, frozenset({use}), place, unbounded
                )
                break


def zones_between_lines(inputs: ProfileInputs) -> Iterator[Doubt]:
    """On rasters a zone or a row gets a profile of its own, but no surface line can be added."""
    evidence, setting = inputs.evidence, inputs.evidence.setting
    soil, section = setting.soil, setting.section
    uses = frozenset(setting.relies_on & {Reliance.EXITS, Reliance.SUBSOIL})
    if setting.has_rasters or not (uses and setting.has_land and soil.placed_names):
        return
    own = [profile.ground.transect.chainage_m for profile in setting.profiles]
    chainages = np.array([*own, *np.arange(section.start_m + 0.5, section.end_m)])
    places = along_the_line(evidence, chainages)[0]
    found = soil.at_places(section, chainages.tolist(), places, with_rasters=False)
    known = [_placed_values(each, soil) for each in found[: len(own)]]
    for _, run in groupby(range(len(own), len(found)), lambda number: id(found[number])):
        numbers = list(run)
        middle = numbers[len(numbers) // 2]
        chainage, values = chainages.item(middle), _placed_values(found[middle], soil)
        is_own = evidence.stretch[0] <= chainage < evidence.stretch[1]
        if is_own and len(numbers) >= _SLIVER_M and any(values) and values not in known:
            [subsoil] = soil.at_places(section, [chainage], places[[middle]])
            finding = f"At chainage {chainage:.0f} m a zone or a row lies between the profiles."
            place, reading = complex(places[middle]), partial(_all_on, subsoil)
            yield Doubt(DoubtKind.OTHER_SOIL, finding, uses, place, reading, is_rival=True)


def _placed_values(subsoil: Subsoil, soil: Soil) -> list[dict[str, Given]]:
    return [{n: v for n, v in each.values.items() if n in soil.placed_names} for each in subsoil]


def _all_on(subsoil: Subsoil, evidence: Evidence) -> Evidence:
    return evidence.read(subsoil=subsoil, setting=replace(evidence.setting, soil=Soil(subsoil)))


def _is_on_a_profile(evidence: Evidence, layers: Subsoil, own: float, use: str) -> bool:
    setting = evidence.setting
    chainages = (own, *(profile.ground.transect.chainage_m for profile in setting.profiles))
    return any(
        setting.soil.layers_at(setting.section.reach_id, c, use) is layers for c in chainages
    )


def _has_local_sand(evidence: Evidence, chainage: float, place: complex) -> bool:
    setting = evidence.setting
    [subsoil] = setting.soil.at_places(setting.section, [chainage], np.array([place]))
    return all(
        any(
            name in scenario.values and not scenario.values[name].is_general
            for name in ("cover_thickness", "aquifer_top")
        )
        for scenario in subsoil
    )


def _on_the_soil_at(chainage: float, evidence: Evidence) -> Evidence:
    setting, place = evidence.setting, evidence.profile.ground.transect.place(0.0)
    [subsoil] = setting.soil.at_places(setting.section, [chainage], np.array([place]))
    return evidence.read(subsoil=subsoil, soil_chainage=chainage)
