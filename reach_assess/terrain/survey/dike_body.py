"""Looks at the whole body between the profiles, for openings through it and for narrow places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.filters import closed, widened
from reach_assess.terrain.ground.mapped_areas import MappedAreas
from reach_assess.terrain.ground.patches import joined_to_the_first_row
from reach_assess.terrain.ground.source import GroundSource, runs_of
from reach_assess.terrain.model import Opening, PointKind, Profile
from reach_assess.terrain.quality import Quality
from reach_assess.terrain.survey.low_crest import Walk, crest_band, middle_of_lowest

_STEP_M = 1.0
_MARGIN_STEPS = 20
"""The grid runs on past a section's ends, since an opening may cross its border."""
_SIDE_IF_UNKNOWN_M = 10.0
_LAND_M, _NEARLY_DOWN = (30.0, 60.0), 0.1
"""Without a toe: where the land is read, and the share of the height at which a slope ends."""
_UNDER_THE_CREST_M = 1.0
_PAST_THE_TOE = np.arange(-3, 9)[:, None]
_MOUTH_DEPTH_M, _LEAST_MOUTH_STEPS, _WIDEST_MOUTH_STEPS = 0.7, 7, 13
_SHARP_CELLS_M = 2.0
"""Larger cells average a trench with its banks, and make it shallower in proportion."""
_CANAL_STEPS = np.arange(6, 26)[:, None]
"""Past the toe: from beyond a maintenance strip, and further than a house is long."""
_WIDEST_CANAL_STEPS = 41
_OPPOSITE_STEPS = 13
"""Two mouths belong to one culvert within half of this along the dike, or half of its base."""
_CUT_DEPTH_M, _WIDEST_CUT_STEPS = 0.5, 25
_SHARES_OF_THE_HEIGHT = np.array([1 / 3, 2 / 3])[:, None]
_NARROWER_M, _NARROWER_SHARE = 3.0, 0.12
_STEEPER_M, _STEEP_STEPS = 1.0, 2
_SHED_STEPS = 3
_DRY_M = 1e4
_OWN = np.s_[_MARGIN_STEPS:-_MARGIN_STEPS]
_TOES = (PointKind.OUTER_TOE, PointKind.INNER_TOE)


@dataclass(frozen=True, eq=False)
class BodyGrid:
    """Levels from toe to toe: a column for each metre of dike, and one row along its crest."""

    walk: Walk
    profiles: Sequence[Profile]
    stations: Metres
    places: Array
    levels: Metres
    ridge: int
    toe_rows: Array
    """Of the outer and of the inner toe, in each column."""
    outsides: tuple[tuple[Metres, Array, Array], ...]
    """Round the outer and the inner toe: levels in rows that count away from the dike, which of
    them are built on, and the toe's row. They keep their distance to the line, since a row that
    swerves with a toe or the crest dips where no trench is."""

    @classmethod
    def read(
        cls,
        walk: Walk,
        own: Sequence[Profile],
        ground: GroundSource | None,
        mapped: MappedAreas | None,
    ) -> "BodyGrid | None":
        """None where no profile has found the dike. Without `ground`, only the waters show."""
        profiles = [each for each in walk.on_it(own) if "crest_level" in each.geometry]
        sided = [each for each in profiles if any(map(each.point, _TOES))] or profiles
        if not sided:
            return None
        stations = walk.stations_with_margin(_MARGIN_STEPS)
        outer, middle, inner = (
            walk.between(sided, offsets, stations)
            for offsets in zip(*map(_outline, sided), strict=True)
        )
        steps = np.rint(np.array([outer - middle, inner - middle]) / _STEP_M).astype(int)
        first, last = (
            min(steps.min(), 0) - _PAST_THE_TOE.max(),
            max(steps.max(), 0) + _PAST_THE_TOE.max(),
        )
        places = walk.places(stations, middle + _STEP_M * np.arange(first, last + 1)[:, None])
        outsides = []
        for way, toe in ((-1, outer), (1, inner)):
            rows = np.rint(way * toe / _STEP_M).astype(int)
            span = np.arange(rows.min() + _PAST_THE_TOE.min(), rows.max() + _CANAL_STEPS.max() + 1)
            around = walk.places(stations, way * _STEP_M * span[:, None])
            built = mapped.built_on(around) if mapped else np.zeros(around.shape, dtype=bool)
            outsides.append((_levels(around, ground, mapped), built, rows - span[0]))
        levels = _levels(places, ground, mapped)
        return cls(walk, profiles, stations, places, levels, -first, steps - first, tuple(outsides))

    def openings(self) -> Iterator[Opening]:
        is_passable = ~(self.levels > self._lower_crest() - _UNDER_THE_CREST_M)
        from_outside = joined_to_the_first_row(is_passable[: self.ridge + 1])
        from_inside = joined_to_the_first_row(is_passable[self.ridge :][::-1])
        is_open = from_outside & from_inside
        outer, inner = (self._mouths(*each) for each in self.outsides)
        opposite = max(_OPPOSITE_STEPS, int(median(np.ptp(self.toe_rows, axis=0).tolist()))) | 1
        is_culvert = inner & widened(outer, opposite)
        # A cut that the terrain shows has a profile of its own, which says what it can hold.
        is_cut = self.levels[self.ridge] < self._usual_crest() - _UNDER_THE_CREST_M
        is_culvert &= ~widened(is_open | is_cut, opposite)
        for found, is_covered in ((is_open, False), (is_culvert, True)):
            for start, end in zip(*runs_of(found[_OWN]), strict=True):
                column = _MARGIN_STEPS + (start + end) // 2
                place = complex(self.places[self.ridge, column])
                yield Opening(self.stations.item(column), place, is_covered)

    def holes_in_the_inner_slope(self) -> Iterator[tuple[float, complex]]:
        """The chainage and place of each. One at the toe is a ditch, or a house beside the dike."""
        rows = np.arange(len(self.levels))[:, None]
        is_hole = np.isnan(self.levels) & (rows >= self.ridge) & (rows < self.toe_rows[1] - 1)
        if not is_hole.any():
            return
        is_hole = ~widened(widened(~is_hole, _SHED_STEPS).T, _SHED_STEPS).T
        for start, end in zip(*runs_of(is_hole[:, _OWN].max(axis=0)), strict=True):
            column = _MARGIN_STEPS + (start + end) // 2
            row = is_hole[:, column].argmax()
            yield self.stations.item(column), complex(self.places[row, column])

    def other_cuts(self) -> Iterator[tuple[float, float]]:
        """The cuts without a profile, each with a level that its crest is under. Only the deepest
        between two profiles has one, and the user may have said that that one is closed."""
        ridge = self.levels[self.ridge]
        ridge = np.where(np.isnan(ridge), self._usual_crest(), ridge)
        bounds = closed(ridge, _WIDEST_CUT_STEPS) - _CUT_DEPTH_M
        stations, ridge, bounds = self.stations[_OWN], ridge[_OWN], bounds[_OWN]
        known = np.array([each.ground.transect.chainage_m for each in self.profiles])
        for start, end in zip(*runs_of(ridge < bounds), strict=True):
            if not ((known > stations[start] - _STEP_M) & (known < stations[end] + _STEP_M)).any():
                run = np.s_[start : end + 1]
                yield middle_of_lowest(stations[run], ridge[run]), bounds.item(start)

    def narrow_places(self) -> Iterator[float]:
        """Between each two profiles, the chainage at which the dike is clearly narrower than on
        both, if any: a notch, a quay or a steeper slope."""
        whole = [each for each in self.profiles if all(map(each.point, _TOES))]
        if not whole:
            return
        walk, levels = self.walk, self.levels[:, _OWN]
        crest = walk.between(whole, [each.geometry["crest_level"] for each in whole])
        toe = walk.between(whole, [max(_toe_levels(each)) for each in whole])
        # A hole in one slope is mostly a house, and so counts as the slope.
        is_body = ~(levels < (toe + _SHARES_OF_THE_HEIGHT * (crest - toe))[:, None])
        sides = (is_body[:, self.ridge :], is_body[:, self.ridge - 1 :: -1])
        inner, outer = (np.logical_and.accumulate(side, axis=1).sum(axis=1) for side in sides)
        widths = _STEP_M * (inner + outer)
        chainages = np.array([each.ground.transect.chainage_m for each in whole])
        known = widths[:, np.abs(walk.stations - chainages[:, None]).argmin(axis=1)]
        known = known[:, [0, *range(len(whole)), -1]]
        interval = walk.intervals(whole)
        usual = np.minimum(known[:, interval], known[:, interval + 1])
        spare = (widths - usual + np.maximum(_NARROWER_M, _NARROWER_SHARE * usual)).min(axis=0)
        spare[~(levels[self.ridge] > crest - _UNDER_THE_CREST_M)] = np.inf
        for index in np.unique(interval[spare < 0]):
            yield middle_of_lowest(walk.stations, np.where(interval == index, spare, np.inf))

    def steep_places(self) -> Iterator[float]:
        """Between each two profiles, the chainage at which the outer slope has a clearly higher
        step than on both, if any: an eroded cliff or a low wall."""
        whole = [each for each in self.profiles if each.point(PointKind.OUTER_TOE)]
        if not whole or self.ridge < _STEEP_STEPS:
            return
        levels, walk = self.levels[: self.ridge + 1, _OWN], self.walk
        rises = np.nan_to_num(levels[_STEEP_STEPS:] - levels[:-_STEEP_STEPS])
        on_the_slope = np.arange(len(rises))[:, None] >= self.toe_rows[0, _OWN]
        steps = (rises * on_the_slope).max(axis=0)
        chainages = np.array([each.ground.transect.chainage_m for each in whole])
        known = np.pad(steps[np.abs(walk.stations - chainages[:, None]).argmin(axis=1)], 1, "edge")
        interval = walk.intervals(whole)
        spare = np.maximum(known[interval], known[interval + 1]) + _STEEPER_M - steps
        spare[~(levels[-1] > self._lower_crest()[_OWN] - _UNDER_THE_CREST_M)] = np.inf
        for index in np.unique(interval[spare < 0]):
            yield middle_of_lowest(walk.stations, np.where(interval == index, spare, np.inf))

    def _furthest(self, toe_rows: Array) -> Array:
        """In each column the toe of the profile beside it that reaches furthest. One that runs
        down a ditch takes a berm for the land, and so hides that ditch's mouth."""
        chainages = np.array([each.ground.transect.chainage_m for each in self.profiles])
        own = toe_rows[np.abs(self.stations - chainages[:, None]).argmin(axis=1)]
        interval = self.walk.intervals(self.profiles, self.stations)
        padded = np.pad(own, 1, "edge")
        return np.maximum(padded[interval], padded[interval + 1])

    def _usual_crest(self) -> float:
        return median(each.geometry["crest_level"] for each in self.profiles)

    def _lower_crest(self) -> Metres:
        """For each column, of the two profiles that it lies between."""
        crests = [each.geometry["crest_level"] for each in self.profiles]
        lower = np.minimum([crests[0], *crests], [*crests, crests[-1]])
        return lower[self.walk.intervals(self.profiles, self.stations)]

    def _mouths(self, levels: Metres, built: Array, toe_rows: Array) -> Array:
        """The columns in which a trench or a narrow hole runs up to the toe, or a canal ends."""
        cell = median(each.ground.resolution for each in self.profiles)
        depth = _MOUTH_DEPTH_M * min(_SHARP_CELLS_M / cell, 1.0)
        trenches = widened(_between_banks(levels, _WIDEST_MOUTH_STEPS, depth), 3)
        found = _canal_ends(_between_banks(levels, _WIDEST_CANAL_STEPS, depth), built, toe_rows)
        for rows in (toe_rows, self._furthest(toe_rows)):
            is_low = np.take_along_axis(trenches, rows + _PAST_THE_TOE, axis=0)
            found |= is_low.sum(axis=0) >= _LEAST_MOUTH_STEPS
        return found


def _levels(places: Array, ground: GroundSource | None, mapped: MappedAreas | None) -> Metres:
    levels = ground.levels_at(places.real, places.imag) if ground else np.full(places.shape, _DRY_M)
    if mapped is None:
        return levels
    return mapped.as_seen_from(places, _STEP_M).applied(places, levels, _STEP_M)[0]


def _between_banks(levels: Metres, widest: int, depth: float) -> Array:
    """The cells of trenches and holes that lie across the rows."""
    levels = np.fmax(levels, -np.inf)
    return levels < closed(levels, widest) - depth


def _canal_ends(canals: Array, built: Array, toe_rows: Array) -> Array:
    """The columns in which a ditch or a canal from further off arrives near the toe, or at a
    building that stands there, as a pumping station does."""
    is_low, is_built = (
        np.take_along_axis(each, toe_rows + _CANAL_STEPS, axis=0)[::-1] for each in (canals, built)
    )
    is_low[1:] |= is_built[1:]
    return joined_to_the_first_row(is_low)


def _outline(profile: Profile) -> tuple[float, float, float]:
    """The offsets of the outer toe, the middle of the crest and the inner toe."""
    near, far = crest_band(profile)
    outer, inner = map(profile.point, _TOES)
    return (
        outer.offset if outer else min(near - _SIDE_IF_UNKNOWN_M, _foot(profile, -1)),
        (near + far) / 2,
        inner.offset if inner else max(far + _SIDE_IF_UNKNOWN_M, _foot(profile, 1)),
    )


def _foot(profile: Profile, way: int) -> float:
    """Roughly the offset at which a slope ends, where cells are too coarse for a toe; or 0."""
    distances, levels = way * profile.ground.offsets, profile.ground.levels
    land = levels[(distances > _LAND_M[0]) & (distances < _LAND_M[1]) & np.isfinite(levels)]
    if profile.quality != Quality.TOO_COARSE or not land.size:
        return 0.0
    level = np.median(land)
    is_down = levels <= level + _NEARLY_DOWN * max(profile.geometry["crest_level"] - level, 0)
    return way * float(distances[is_down & (distances > 0)].min())


def _toe_levels(profile: Profile) -> Iterator[float]:
    return (toe.level for toe in map(profile.point, _TOES) if toe)
