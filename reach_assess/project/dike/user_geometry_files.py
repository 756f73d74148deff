"""Places the user's corrections, exit points and lines on the profiles."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.formats.paths import locate
from reach_assess.formats.table_cells import TABLE_SUFFIXES
from reach_assess.formats.vectors import read_features, vector_files
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.copied_points import without_unmoved
from reach_assess.project.dike.dike_line_files import read_dike_lines
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.point_files import (
    UserPoint,
    read_point_layer,
    read_point_table,
)
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.terrain.detection.single_profile import BODY_ORDER
from reach_assess.terrain.detection.user_geometry import (
    FURTHEST_ENTRY_M,
    Correction,
    Mark,
    UserGeometry,
    as_one_geometry,
)
from reach_assess.terrain.model import PointKind, Section, Transect
from reach_assess.terrain.survey.plan import section_of_extra_profile

_REPEATABLE = (PointKind.EXIT, PointKind.LOW_SPOT)
_BESIDE_ITS_PROFILE_M = 25.0
_ROUNDING_M = 0.001
_SAME_OFFSET_M = 0.1
_MOST_MESSAGES = 20
_NAMES_CHANGE = "Profiles change their names with the sections and the spacing."


def read_user_geometry(
    settings: ProfileSettings, layout: Layout, project_file: Path, problems: Problems
) -> tuple[UserGeometry, tuple[Path, ...]]:
    """The guides, and the files that they come from."""
    placer = _Placer(settings, layout, problems)
    files: list[Path] = []
    lines: dict[str, BaseGeometry] = {}
    drawn = None
    for key in ("dike_lines", "toe_lines", "entry_lines", "corrections", "exit_points"):
        if (source := getattr(settings, key)) is None:
            continue
        with problems.collecting():
            if layout.ground is None:
                mend = "Add [terrain], or give the geometry as numbers and leave this key out."
                cause = "There is no terrain to place it on."
                raise InputError(Problem(str(project_file), f"[profiles] {key}", cause, mend))
            path, layer = locate(project_file.parent, source)
            if key == "dike_lines":
                search = max(settings.outer_search, settings.inner_search)
                drawn = read_dike_lines(path, layer, layout, search, problems)
            elif key.endswith("_lines"):
                reach = FURTHEST_ENTRY_M if key == "entry_lines" else settings.inner_search
                lines[key] = _read_lines(path, layer, layout, reach)
            else:
                placer.add(path, layer, are_exits=key == "exit_points")
            files += vector_files(path)
    corrections = {name: tuple(points) for name, points in placer.placed.items()}
    toes, entries = lines.get("toe_lines"), lines.get("entry_lines")
    return UserGeometry(corrections, toes, entries, drawn), tuple(files)


def _read_lines(path: Path, layer: str | None, layout: Layout, reach: float) -> BaseGeometry:
    geometries = [feature.geometry for feature in read_features(path, layer, layout.crs)]
    if not geometries or any("Line" not in g.geom_type and not g.area for g in geometries):
        cause = f"It must hold lines, and it holds {'points' if geometries else 'nothing'}."
        raise InputError(Problem(str(path), "", cause, "Choose a layer of lines."))
    lines = as_one_geometry(geometries)
    if not any(lines.dwithin(each.line, reach) for each in layout.reaches):
        cause = f"None of its lines comes within {reach:g} m of the dike."
        raise InputError(Problem(str(path), "", cause, "Check the file, and its CRS."))
    return lines


class _Placer:
    """Gives each point its profile."""

    def __init__(self, settings: ProfileSettings, layout: Layout, problems: Problems) -> None:
        self.settings, self.layout, self.problems = settings, layout, problems
        self.placed: dict[str, list[Correction | Mark]] = defaultdict(list)
        self._furthest_aside = max(layout.profile_spacing, _BESIDE_ITS_PROFILE_M)

    def add(self, path: Path, layer: str | None, are_exits: bool) -> None:
        found = Problems()
        is_table = path.suffix.lower() in TABLE_SUFFIXES and not are_exits
        if is_table:
            points = read_point_table(path, layer, found)
            self._warn_of_names(path, points)
        else:
            points = read_point_layer(path, layer, self.layout.crs, are_exits, found)
            points = without_unmoved(points, self._transects)
        strays, by_profile = [], defaultdict(list)
        earlier = {name: len(own) for name, own in self.placed.items()}
        for each in points:
            with found.collecting():
                if name := self._profile_of(path, each):
                    by_profile[name].append(each)
                else:
                    strays.append(each.place)
        for name, own in by_profile.items():
            own = self._last_rows(path, name, own) if is_table else self._nearest_of(name, own)
            self.placed[name] += [each.point for each in own]
        self._measure_exits(earlier, also_on_the_line=are_exits)
        if strays:
            cause = f"Points that lie on no assessed profile are not used: {len(strays)} in all."
            mend = "Check the CRS, and the search widths in [profiles]."
            report = found.error if len(strays) == len(points) else self.problems.warn
            report(path, strays[0], cause, mend)
        if not are_exits:
            found.errors += self._conflicts(path)
        self.problems.errors += found.errors[:_MOST_MESSAGES]
        if (more := len(found.errors) - _MOST_MESSAGES) > 0:
            self.problems.error(path, "", f"There are {more} more problems like these.", "")

    def _warn_of_names(self, path: Path, points: Sequence[UserPoint]) -> None:
        """Surface lines keep their names. Profiles on a raster are numbered within a section."""
        named = [each for each in points if isinstance(each.point, Mark)]
        if named and self.layout.surveyed is None:
            cause = "Rows without x and y move along the dike if the sections or spacing change."
            self.problems.warn(path, named[0].place, cause, "Add x and y from `profile_points`.")

    def _last_rows(self, path: Path, name: str, rows: Sequence[UserPoint]) -> list[UserPoint]:
        """Of two rows for one profile and kind the last counts, so that rows can be appended."""
        last = {each.point.kind: each for each in rows}
        transect = self._transects.get(name)
        for kind, each in last.items():
            point, written = each.point, each.written_offset
            if (
                transect
                and isinstance(point, Correction)
                and written is not None
                and point.beside(transect) <= _SAME_OFFSET_M
                and abs(point.on(transect).offset - written) > _SAME_OFFSET_M
            ):
                last[kind] = replace(each, point=Mark(kind, written, None, point.may_be_unmoved))
                cause = "Its offset_m is used, though its x and y lie elsewhere on the profile."
                self.problems.warn(path, each.place, cause, "Mend x and y, or empty offset_m.")
        return list(last.values())

    def _nearest_of(self, name: str, points: Sequence[UserPoint]) -> list[UserPoint]:
        """With fewer profiles than before, several old ones come to one. The nearest counts."""
        transect = self._transects.get(name)
        if transect is None:
            return list(points)
        distances = [
            each.point.beside(transect) if isinstance(each.point, Correction) else 0.0
            for each in points
        ]
        furthest_first = sorted(zip(distances, points, strict=True), key=lambda pair: -pair[0])
        nearest = {each.point.kind: each.profile_id for _, each in furthest_first}
        return [
            each
            for each in points
            if each.point.kind in _REPEATABLE
            or not (each.profile_id and nearest[each.point.kind])
            or each.profile_id == nearest[each.point.kind]
        ]

    @cached_property
    def _transects(self) -> dict[str, Transect]:
        return {
            transect.profile_id: transect
            for reach in self.layout.reaches
            for section in reach.sections
            for transect in self.layout.transects(section)
        }

    @cached_property
    def _sections(self) -> dict[str, Section]:
        return {each.section_id: each for reach in self.layout.reaches for each in reach.sections}

    @cached_property
    def _origins(self) -> tuple[list[Transect], shapely.STRtree]:
        transects = list(self._transects.values())
        points = shapely.points(np.reshape([(each.x, each.y) for each in transects], (-1, 2)))
        return transects, shapely.STRtree(points)

    def _measure_exits(self, earlier: Mapping[str, int], also_on_the_line: bool) -> None:
        """A pit beside a profile has its own level, and not that of the profile.

        `earlier` counts the points of each profile that came from other files.
        """
        exits = [
            (name, number, point)
            for name, points in self.placed.items()
            for number, point in enumerate(points)
            if number >= earlier.get(name, 0)
            and isinstance(point, Correction)
            and point.kind in _REPEATABLE
            and point.level is None
            and (also_on_the_line or self._is_beside(name, point))
        ]
        if not exits or self.layout.ground is None:
            return
        x, y = np.transpose([(point.x, point.y) for _, _, point in exits])
        levels = self.layout.ground.levels_at(x, y).tolist()
        for (name, number, point), level in zip(exits, levels, strict=True):
            if not np.isnan(level):
                self.placed[name][number] = point._replace(level=level)
            elif self.layout.surveyed is None:
                self.placed[name][number] = point._replace(in_hole=True)

    def _is_beside(self, name: str, point: Correction) -> bool:
        transect = self._transects.get(name)
        return transect is None or point.beside(transect) > _SAME_OFFSET_M

    def _profile_of(self, path: Path, each: UserPoint) -> str:
        """A place goes to the profile that it names only if that still lies there, and otherwise
        to the nearest. Empty if none is near."""
        name, point = each.profile_id, each.point
        named = self._transects.get(name)
        if named is None and (section := self._sections.get(section_of_extra_profile(name))):
            chainage = float(name.rpartition("_at")[2])
            if isinstance(point, Mark) or section.start_m - 1 <= chainage <= section.end_m + 1:
                return name
        if isinstance(point, Mark):
            if named is None:
                cause = f"There is no profile '{name}'."
                raise InputError(Problem(str(path), each.place, cause, _NAMES_CHANGE))
            return name
        is_same = each.profile_is_same or self.layout.surveyed is not None
        aside = self._furthest_aside if is_same else self.layout.profile_spacing / 2
        if named and point.beside(named) <= aside:
            return name
        if name and point.may_be_unmoved:
            cause = f"It does not lie on a profile '{name}', and may be one that you did not move."
            mend = f"{_NAMES_CHANGE} Delete it, or set its origin to 'user'."
            raise InputError(Problem(str(path), each.place, cause, mend))
        nearest = self._nearest(point)
        if named and not nearest:
            cause = f"It lies neither on the profile '{name}' nor on another."
            raise InputError(Problem(str(path), each.place, cause, "Move or delete it."))
        return nearest

    def _nearest(self, point: Correction) -> str:
        transects, tree = self._origins
        if not transects:
            return ""
        nearest = transects[tree.nearest(shapely.Point(point.x, point.y))]
        is_beside = point.beside(nearest) <= self._furthest_aside
        is_landward = point.kind not in _REPEATABLE or point.on(nearest).offset > 0
        within = -FURTHEST_ENTRY_M < point.on(nearest).offset < self.settings.inner_search
        return nearest.profile_id if is_beside and is_landward and within else ""

    def _conflicts(self, path: Path) -> Iterator[Problem]:
        for name, points in self.placed.items():
            # A point that was added to a copy of the result takes the place of the copied one.
            definite = {point.kind for point in points if not point.may_be_unmoved}
            points[:] = [p for p in points if not (p.may_be_unmoved and p.kind in definite)]
            kinds = [point.kind for point in points if point.kind not in _REPEATABLE]
            place = f"profile {name}"
            if twice := sorted({kind for kind in kinds if kinds.count(kind) > 1}):
                cause = f"It has more than one {' and '.join(twice)}."
                yield Problem(str(path), place, cause, "Keep one point of each kind.")
            elif transect := self._transects.get(name):
                offsets = {point.kind: point.on(transect).offset for point in points}
                for first, second in pairwise(kind for kind in BODY_ORDER if kind in offsets):
                    if offsets[first] > offsets[second] + _ROUNDING_M:
                        cause = f"Its {first} lies landward of its {second}."
                        mend = "Move one of them, or check water_side."
                        yield Problem(str(path), place, cause, mend)
