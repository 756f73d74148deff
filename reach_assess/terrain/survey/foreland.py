"""The pits, gullies and harbours in front of the dike, also those that no profile crosses."""

from collections.abc import Iterator, Sequence

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.ground.filters import highest_around
from reach_assess.terrain.ground.mapped_areas import MappedAreas
from reach_assess.terrain.ground.patches import patches_of
from reach_assess.terrain.ground.source import GroundSource
from reach_assess.terrain.ground.unseen import filled_water, lowest_on_grid
from reach_assess.terrain.model import Foreland, Hollows, PointKind, Profile
from reach_assess.terrain.survey.low_crest import Walk
from reach_assess.terrain.survey_rules import SurveyRules

_STEP_M = 2.0
_MARGIN_STEPS = 8
_LEAST_CELLS = 2
_WIDE_STEPS = 5
"""Waves pass through a gully of 10 m wide, and not through a ditch."""
_FURTHEST_M = 200.0


def forelands(
    walk: Walk,
    own: Sequence[Profile],
    ground: GroundSource,
    mapped: MappedAreas | None,
    rules: SurveyRules,
    noisy: bool,
) -> Iterator[tuple[Profile, Foreland]]:
    """One grid that follows the outer toe, cut halfway between the profiles."""
    toes = {each: toe for each in walk.on_it(own) if (toe := each.point(PointKind.OUTER_TOE))}
    profiles = list(toes)
    if not profiles:
        return
    reach = min(toe.offset - each.ground.offsets.item(0) for each, toe in toes.items())
    distances = np.arange(0, np.clip(reach, _STEP_M, _FURTHEST_M), _STEP_M)
    stations = walk.stations_with_margin(_MARGIN_STEPS, _STEP_M)
    offsets = walk.between(profiles, [toe.offset for toe in toes.values()], stations)
    places = walk.places(stations, offsets - distances[:, None])
    levels = ground.levels_at(places.real, places.imag)
    flat = filled_water(levels, _STEP_M) if noisy else np.zeros(levels.shape, dtype=bool)
    if mapped is not None:
        levels, known = mapped.applied(places, levels, _STEP_M)
        flat &= ~known
    unseen = patches_of(np.isnan(levels), _LEAST_CELLS) | flat
    if unseen.any():
        levels = lowest_on_grid(levels, unseen, _STEP_M, rules.unseen_ditch_depth)
    toe_levels = walk.between(profiles, [toe.level for toe in toes.values()], stations)
    depths = np.where(np.isnan(levels), 0.0, toe_levels - levels)
    wide = -highest_around(-depths, _WIDE_STEPS)

    inside = np.arange(_MARGIN_STEPS, len(stations) - _MARGIN_STEPS)
    chainages = np.array([each.ground.transect.chainage_m for each in profiles])
    nearest = np.abs(stations[inside] - chainages[:, None]).argmin(axis=0)
    owners = np.full(len(stations), -1)
    owners[inside] = nearest
    found = []
    for grid in (depths, wide):
        cells = np.arange(len(distances)), _deepest_columns(grid, owners, len(profiles))
        found.append(list(map(Hollows, grid[cells], places[cells], unseen[cells])))
    for number in sorted(set(nearest.tolist())):
        yield profiles[number], Foreland(distances, found[0][number], found[1][number])


@kernel
def _deepest_columns(depths: Metres, owners: Array, profiles: int) -> Array:
    """By profile and row, of the columns that the profile owns."""
    columns = np.full((profiles, len(depths)), -1)
    for row in range(len(depths)):
        for column in range(len(owners)):
            owner = owners[column]
            if owner >= 0:
                known = columns[owner, row]
                if known < 0 or depths[row, column] > depths[row, known]:
                    columns[owner, row] = column
    return columns
