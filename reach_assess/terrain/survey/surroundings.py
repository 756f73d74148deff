"""Adds to each profile the land that it stands for, and the lowest that its ground can be."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reach_assess.arrays import Array
from reach_assess.terrain.detection.exits import exits_in_area
from reach_assess.terrain.ground.mapped_areas import MappedAreas
from reach_assess.terrain.ground.patches import nearest_known, patches_of
from reach_assess.terrain.ground.source import SAMPLE_STEP_M, GroundSource
from reach_assess.terrain.ground.unseen import (
    filled_water,
    is_noisy,
    lowest_on_grid,
    lowest_on_line,
)
from reach_assess.terrain.model import Foreland, GroundLine, LandArea, PointKind, Profile
from reach_assess.terrain.survey.foreland import forelands
from reach_assess.terrain.survey.low_crest import Walk
from reach_assess.terrain.survey_rules import SurveyRules

_STEP_M = 1.0
_MARGIN_STEPS = 8
"""The grid runs on past a section's ends, to see both banks of a ditch on its border."""
_LEAST_CELLS, _LEAST_SAMPLES = 4, 2
_USUAL = SurveyRules()


def with_surroundings(
    profiles: Sequence[Profile],
    walks: Sequence[Walk],
    ground: GroundSource,
    mapped: MappedAreas | None,
    rules: SurveyRules,
) -> list[Profile]:
    """For the profiles of one section. Without walks, nothing is known between the profiles."""
    noisy = bool(walks) and any(is_noisy(each.ground.levels) for each in profiles)
    areas: dict[Profile, LandArea] = {}
    fronts: dict[Profile, Foreland] = {}
    for walk in walks:
        fronts.update(forelands(walk, profiles, ground, mapped, rules, noisy))
        own = [each for each in walk.on_it(profiles) if each.point(PointKind.INNER_TOE)]
        if own:
            found = _areas(walk, own, ground, mapped, rules, noisy)
            areas.update(zip(own, found, strict=True))
    return [_completed(each, areas.get(each), fronts.get(each), rules, noisy) for each in profiles]


def _completed(
    profile: Profile, area: LandArea | None, front: Foreland | None, rules: SurveyRules, noisy: bool
) -> Profile:
    ground = profile.ground
    if ground.mapped_levels is not None:
        ground = replace(ground, levels=ground.mapped_levels, mapped_levels=None)
    lowest = _lowest_ground(ground, area, rules, noisy)
    profile = replace(
        profile,
        ground=ground,
        lowest_ground=lowest,
        hinterland=area,
        foreland=front,
        alternatives=tuple(
            _completed(each, area, front, rules, noisy) for each in profile.alternatives
        ),
    )
    if any(point.origin == "user" for point in profile.exits):
        return profile
    return replace(
        profile, exits=exits_in_area(profile, "likely", rules.exit_search, profile.exits)
    )


def _areas(
    walk: Walk,
    profiles: Sequence[Profile],
    ground: GroundSource,
    mapped: MappedAreas | None,
    rules: SurveyRules,
    noisy: bool,
) -> list[LandArea]:
    """One grid from the crest to the end of the search, cut halfway between the profiles."""
    crests, toes = (
        [point.offset for each in profiles if (point := each.point(kind))]
        for kind in (PointKind.OUTER_CREST, PointKind.INNER_TOE)
    )
    # A narrower search than usual is a statement of the user's, to be held against the ground.
    end = max(toes) + max(rules.exit_search, _USUAL.exit_search)
    end = min(end, max(rules.inner_search, _USUAL.inner_search))
    offsets = np.arange(np.floor(min([*crests, min(toes)])), end + _STEP_M / 2, _STEP_M) + 0.25
    margin = _STEP_M * np.arange(1, _MARGIN_STEPS + 1)
    own = walk.stations
    stations = np.concatenate([own[0] - margin[::-1], own, own[-1] + margin])
    places = walk.places(stations, offsets[:, None])
    # Ties between two rims must fall the same way, whichever way the line was drawn.
    way = np.s_[:, :: 1 if walk.stretch.water_on_left else -1]
    grids = _readings(places[way], ground, mapped, rules, noisy)
    unseen, likely, lowest, highest = (grid[way] for grid in grids)

    chainages = np.array([each.ground.transect.chainage_m for each in profiles])
    halfway = np.concatenate([[-np.inf], (chainages[1:] + chainages[:-1]) / 2, [np.inf]])
    areas = []
    for start, stop in pairwise(halfway):
        # A column on the border goes to both, so that the line's direction does not matter.
        first, last = _MARGIN_STEPS + own.searchsorted([start - _STEP_M / 3, stop + _STEP_M / 3])
        part = np.s_[:, np.arange(first, max(last, first + 1))[way[1]]]
        readings = [likely[part].astype(np.float32)] * 3
        if unseen[part].any():
            readings[1:] = (each[part].astype(np.float32) for each in (lowest, highest))
        starts = places[0, part[1]]
        landward = walk.stretch.landward(stations[part[1]])
        areas.append(LandArea(offsets, starts, landward, *readings))
    return areas


def _readings(
    places: Array, ground: GroundSource, mapped: MappedAreas | None, rules: SurveyRules, noisy: bool
) -> tuple[Array, Array, Array, Array]:
    """Which cells are unseen, and the likely, the lowest and the highest levels."""
    levels = ground.levels_at(places.real, places.imag)
    flat = filled_water(levels, _STEP_M) if noisy else np.zeros(levels.shape, dtype=bool)
    if mapped is not None:
        levels, known = mapped.applied(places, levels, _STEP_M)
        flat &= ~known
    missing = np.isnan(levels)
    holes = patches_of(missing, _LEAST_CELLS)
    unseen = holes | flat
    highest = nearest_known(levels, missing, _STEP_M)[0] if missing.any() else levels
    if not unseen.any():
        return unseen, highest, highest, highest
    likely = highest - rules.unseen_ditch_depth * (holes & _is_enclosed(~missing))
    least = max(rules.unseen_ditch_depth, _USUAL.unseen_ditch_depth)
    return unseen, likely, lowest_on_grid(levels, unseen, _STEP_M, least), highest


def _is_enclosed(seen: Array) -> Array:
    """A hole with ground on two opposite sides is water or a house. Any other may be an edge."""
    along, across = (
        np.logical_or.accumulate(seen, axis)
        & np.flip(np.logical_or.accumulate(np.flip(seen, axis), axis), axis)
        for axis in (1, 0)
    )
    return along | across


def _lowest_ground(
    ground: GroundLine, area: LandArea | None, rules: SurveyRules, noisy: bool
) -> GroundLine | None:
    """None where the whole line was seen, or none of it."""
    start = -max(rules.outer_search, rules.channel_search)
    offsets, levels = _padded(ground, start, max(rules.inner_search, _USUAL.inner_search))
    unseen = patches_of(np.isnan(levels), _LEAST_SAMPLES)
    if noisy:
        flat = filled_water(levels, SAMPLE_STEP_M)
        for known in (ground.sounded, ground.on_map):
            if known is not None:
                flat &= np.interp(offsets, ground.offsets, known) < 0.5
        unseen |= flat
    if not unseen.any() or (unseen | np.isnan(levels)).all():
        return None
    lowest = lowest_on_line(offsets, levels, unseen)
    if area is not None:
        # Along the line a ditch that runs with it seems a lake. The area shows its banks.
        in_area = np.interp(offsets, area.offsets, area.lowest.min(axis=1), -np.inf, -np.inf)
        lowest = np.where(unseen, np.fmax(lowest, in_area), lowest)
    return replace(ground, offsets=offsets, levels=lowest, sounded=None, on_map=None, unseen=unseen)


def _padded(ground: GroundLine, start: float, end: float) -> tuple[Array, Array]:
    """The line over the whole search, with samples in the holes of a surveyed one too."""
    offsets, levels = ground.offsets, ground.levels
    if len(offsets) >= (end - start) / SAMPLE_STEP_M:
        return offsets, levels
    steps = np.arange(start, end + SAMPLE_STEP_M / 2, SAMPLE_STEP_M)
    missing = steps[np.isnan(np.interp(steps, offsets, levels, np.nan, np.nan))]
    all_offsets = np.union1d(offsets, missing)
    all_levels = np.full(len(all_offsets), np.nan)
    all_levels[all_offsets.searchsorted(offsets)] = levels
    return all_offsets, all_levels
