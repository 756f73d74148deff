"""Cuts the search for the dike's points into plans that workers can carry out alone."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, islice
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely

from reach_assess.problems import Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.mapped_area_files import read_mapped_areas
from reach_assess.project.dike.user_geometry_files import read_user_geometry
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.detection.along_dike import FURTHEST_NEIGHBOUR_M, PROFILES_WITH_A_SAY
from reach_assess.terrain.detection.user_geometry import UserGeometry
from reach_assess.terrain.detection.water_side import LOOK_OUT_M, SAMPLE_SIZE, SideCheck, check_side
from reach_assess.terrain.ground.mapped_areas import MappedAreas
from reach_assess.terrain.ground.source import Bounds, GroundSource
from reach_assess.terrain.model import GroundLine, Reach, Section, Transect
from reach_assess.terrain.survey.low_crest import Walk
from reach_assess.terrain.survey.plan import (
    SurveyPlan,
    extra_profile_id,
    section_of_extra_profile,
    side_warnings,
)
from reach_assess.terrain.survey.profiles import Circumstances

Item = TypeVar("Item")
_SLACK_M = 1.0
_WIDEST_SPACINGS = 2
"""Profiles never lie this many times `profile_spacing` apart."""
_EDGE_M = 0.01
"""A profile on the very border of a span may be given to the next one."""


@dataclass(frozen=True, eq=False)
class Surveyor:
    settings: ProfileSettings
    layout: Layout
    user_geometry: UserGeometry
    input_files: tuple[Path, ...]
    mapped: MappedAreas | None = None
    _side_checks: dict[str, SideCheck] = field(default_factory=dict)

    def plan(
        self,
        reach: Reach,
        sections: Sequence[Section],
        wants_channel: bool,
        spans: Sequence[tuple[float, float]] = (),
    ) -> SurveyPlan:
        """A plan for some sections of the trajectory. No profile depends on which others.

        Each of `spans`, from chainage to chainage, gets a profile if it would have none.
        """
        rules, ground = self.settings.rules, self.layout.ground
        own = {section.section_id: tuple(self.layout.transects(section)) for section in sections}
        own_names = {transect.profile_id for each in own.values() for transect in each}
        margin = self._margin(reach, sections, own_names) if ground else ()
        transects = [*margin, *(transect for each in own.values() for transect in each)]
        widths = (rules.outer_search, rules.inner_search, rules.bed_search if wants_channel else 0)
        bounds = _bounds(sections, transects, max(widths))
        names = [transect.profile_id for transect in transects]
        names += [
            name for name in self.user_geometry.corrections if section_of_extra_profile(name) in own
        ]
        from_rasters = self.layout.has_land and self.layout.surveyed is None
        circumstances = Circumstances(
            rules,
            self.user_geometry.near(bounds, names),
            from_rasters,
            self.layout.has_land,
            self.layout.has_bathymetry,
            wants_channel,
            self.side_check(reach),
        )
        return SurveyPlan(
            reach.reach_id,
            own,
            margin,
            self._walks(reach, sections) if from_rasters else (),
            self.layout.profile_spacing,
            ground.near(bounds) if ground else None,
            circumstances,
            tuple(self._in_bare_spans(reach, sections, spans)),
            self.mapped.near(bounds) if self.mapped else None,
            self._walks(reach, sections) if self.mapped else (),
        )

    def _in_bare_spans(
        self, reach: Reach, sections: Sequence[Section], spans: Sequence[tuple[float, float]]
    ) -> Iterator[tuple[str, Transect]]:
        layout = self.layout
        for start, end in spans if layout.surveyed is None else ():
            middle = (start + end) / 2
            if not _SLACK_M < end - start < _WIDEST_SPACINGS * layout.profile_spacing:
                continue
            home = next((s for s in sections if s.start_m <= middle < s.end_m), None)
            if home and not self._transects_between(reach, start + _EDGE_M, end - _EDGE_M):
                name = extra_profile_id(home.section_id, middle)
                yield home.section_id, layout.transect_at(reach.reach_id, middle, name)

    def _transects_between(self, reach: Reach, start: float, end: float) -> list[Transect]:
        return [
            transect
            for section in _sections_between(reach, start, end)
            for transect in self.layout.transects(section)
            if start <= transect.chainage_m <= end
        ]

    def _margin(
        self, reach: Reach, sections: Sequence[Section], own: set[str]
    ) -> tuple[Transect, ...]:
        """The profiles that may lend a side, and those that have a say in how they are read."""
        distance = self.settings.neighbour_search + _SLACK_M
        starts, ends = {s.start_m for s in sections}, {s.end_m for s in sections}
        margin: list[Transect] = []
        for border, sign in (
            *((at, -1) for at in starts - ends),
            *((at, 1) for at in ends - starts),
        ):
            margin += self._transects_between(reach, *sorted((border, border + sign * distance)))
            margin += islice(
                self._onward(reach, border + sign * distance, sign), PROFILES_WITH_A_SAY
            )
        others = {each.profile_id: each for each in margin if each.profile_id not in own}
        return tuple(sorted(others.values(), key=lambda each: (each.chainage_m, each.profile_id)))

    def _onward(self, reach: Reach, start: float, sign: int) -> Iterator[Transect]:
        """The transects past a chainage, nearest first, for as far as they can have a say."""
        end = start + sign * PROFILES_WITH_A_SAY * FURTHEST_NEIGHBOUR_M
        for section in _sections_between(reach, *sorted((start, end)))[::sign]:
            for transect in self.layout.transects(section)[::sign]:
                if sign * (transect.chainage_m - start) > 0:
                    yield transect

    def _walks(self, reach: Reach, sections: Sequence[Section]) -> tuple[Walk, ...]:
        alignment = self.layout.alignments[reach.reach_id]
        # A fresh copy has nothing cached, which would show in the pickle.
        fresh = {stretch: replace(stretch) for stretch in alignment.stretches}
        return tuple(
            Walk(section.section_id, fresh[stretch], start, end)
            for section in sections
            for stretch, start, end in alignment.spans(section.start_m, section.end_m)
        )

    def side_check(self, reach: Reach) -> SideCheck:
        """Judged once, on profiles from the whole trajectory, so that all its chunks agree."""
        ground = self.layout.ground
        if ground is None or not self.settings.check_water_side:
            return SideCheck.NO_DOUBT
        if reach.reach_id not in self._side_checks:
            grounds = self._sample(ground, reach.sections)
            if sum(np.isfinite(each.levels).any() for each in grounds) < len(grounds) / 2:
                grounds = self._sample(ground, self._with_terrain(ground, reach.sections))
            check = check_side(grounds, self.settings.rules, self.layout.has_land)
            self._side_checks[reach.reach_id] = check
        return self._side_checks[reach.reach_id]

    def _sample(self, ground: GroundSource, sections: Sequence[Section]) -> list[GroundLine]:
        if self.layout.surveyed is None:
            sections = _spread(sections, SAMPLE_SIZE)
        transects = [each for section in sections for each in self.layout.transects(section)]
        return ground.ground_lines(_spread(transects, SAMPLE_SIZE), LOOK_OUT_M, LOOK_OUT_M)

    def _with_terrain(self, ground: GroundSource, sections: Sequence[Section]) -> list[Section]:
        middles = shapely.line_interpolate_point([s.line for s in sections], 0.5, normalized=True)
        levels = ground.levels_at(*shapely.get_coordinates(middles).T)
        return list(compress(sections, np.isfinite(levels)))


def load_surveyor(
    settings: ProfileSettings,
    layout: Layout,
    project_file: Path,
    problems: Problems,
    terrain: TerrainSettings | None = None,
) -> Surveyor | None:
    errors_before = len(problems.errors)
    user_geometry, files = read_user_geometry(settings, layout, project_file, problems)
    if len(problems.errors) > errors_before:
        return None
    mapped, mapped_files = read_mapped_areas(terrain, layout, project_file, problems)
    surveyor = Surveyor(settings, layout, user_geometry, (*files, *mapped_files), mapped)
    for reach in layout.reaches:
        for warning in side_warnings(reach.reach_id, surveyor.side_check(reach)):
            problems.warn(warning.file, warning.place, warning.cause, warning.mend)
    return surveyor


def _sections_between(reach: Reach, start: float, end: float) -> Sequence[Section]:
    first = bisect_left(reach.sections, start, key=lambda section: section.end_m)
    last = bisect_right(reach.sections, end, key=lambda section: section.start_m)
    return reach.sections[first:last]


def _spread(items: Sequence[Item], count: int) -> list[Item]:
    """About `count` of the items, and the same ones from either end."""
    if len(items) <= count:
        return list(items)
    half = ((np.arange(count // 2) + 0.5) * len(items) / count).astype(int).tolist()
    return [items[index] for index in sorted({*half, *(len(items) - 1 - each for each in half)})]


def _bounds(sections: Sequence[Section], transects: Sequence[Transect], reach: float) -> Bounds:
    origins = shapely.multipoints(np.reshape([(each.x, each.y) for each in transects], (-1, 2)))
    west, south, east, north = shapely.total_bounds([origins, *(s.line for s in sections)]).tolist()
    reach += _SLACK_M
    return west - reach, south - reach, east + reach, north + reach
