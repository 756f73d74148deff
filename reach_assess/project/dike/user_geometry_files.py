"""Places the user's corrections, exit points, toe lines and entry lines on the profiles."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.formats.paths import locate
from reach_assess.formats.vectors import read_features, vector_files
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.point_files import (
    TABLE_SUFFIXES,
    UserPoint,
    read_offset_table,
    read_point_layer,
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
from reach_assess.terrain.model import PointKind, Transect
from reach_assess.terrain.survey.plan import section_of_extra_profile

_REPEATABLE = (PointKind.EXIT, PointKind.LOW_SPOT)
_BESIDE_ITS_PROFILE_M = 25.0
_ROUNDING_M = 0.001
_MOST_MESSAGES = 20
_NAMES_CHANGE = "Profiles change their names with the sections and the spacing."


def read_user_geometry(
    settings: ProfileSettings, layout: Layout, project_file: Path, problems: Problems
) -> tuple[UserGeometry, tuple[Path, ...]]:
    """The guides, and the files that they come from."""
    placer = _Placer(settings, layout, problems)
    files: list[Path] = []
    lines: dict[str, BaseGeometry] = {}
    for key in ("toe_lines", "entry_lines", "corrections", "exit_points"):
        if (source := getattr(settings, key)) is None:
            continue
        with problems.collecting():
            if layout.ground is None:
                mend = "Add [terrain], or give the geometry as numbers and leave this key out."
                cause = "There is no terrain to place it on."
                raise InputError(Problem(str(project_file), f"[profiles] {key}", cause, mend))
            path, layer = locate(project_file.parent, source)
            if key.endswith("_lines"):
                reach = FURTHEST_ENTRY_M if key == "entry_lines" else settings.inner_search
                lines[key] = _read_lines(path, layer, layout, reach)
            else:
                placer.add(path, layer, are_exits=key == "exit_points")
            files += vector_files(path)
    corrections = {name: tuple(points) for name, points in placer.placed.items()}
    return UserGeometry(corrections, lines.get("toe_lines"), lines.get("entry_lines")), tuple(files)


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

    def add(self, path: Path, layer: str | None, are_exits: bool) -> None:
        found = Problems()
        if path.suffix.lower() in TABLE_SUFFIXES and not are_exits:
            points = read_offset_table(path, layer, found)
        else:
            points = read_point_layer(path, layer, self.layout.crs, are_exits, found)
        strays = []
        for each in self._with_levels(points) if are_exits else points:
            with found.collecting():
                if name := self._profile_of(path, each):
                    self.placed[name].append(each.point)
                else:
                    strays.append(each.place)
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

    @cached_property
    def _transects(self) -> dict[str, Transect]:
        return {
            transect.profile_id: transect
            for reach in self.layout.reaches
            for section in reach.sections
            for transect in self.layout.transects(section)
        }

    @cached_property
    def _section_ids(self) -> set[str]:
        return {section.section_id for reach in self.layout.reaches for section in reach.sections}

    @cached_property
    def _origins(self) -> tuple[list[Transect], shapely.STRtree]:
        transects = list(self._transects.values())
        points = shapely.points(np.reshape([(each.x, each.y) for each in transects], (-1, 2)))
        return transects, shapely.STRtree(points)

    def _with_levels(self, points: Sequence[UserPoint]) -> Iterator[UserPoint]:
        """A pit beside a profile has its own level, and not that of the profile."""
        exits = [each.point for each in points if isinstance(each.point, Correction)]
        assert self.layout.ground is not None
        x, y = np.reshape([(each.x, each.y) for each in exits], (-1, 2)).T
        levels = self.layout.ground.levels_at(x, y).tolist() if exits else []
        for each, point, level in zip(points, exits, levels, strict=True):
            measured = point.level is None and not np.isnan(level)
            yield UserPoint(each.place, "", point._replace(level=level)) if measured else each

    def _profile_of(self, path: Path, each: UserPoint) -> str:
        """The profile that the point names, or else the nearest. Empty if none is near."""
        name, point = each.profile_id, each.point
        named = self._transects.get(name)
        if named is None and section_of_extra_profile(name) in self._section_ids:
            return name
        if named and (isinstance(point, Mark) or self._is_beside(point, named)):
            return name
        if isinstance(point, Mark):
            cause = f"There is no profile '{name}'."
            raise InputError(Problem(str(path), each.place, cause, _NAMES_CHANGE))
        nearest = self._nearest(point)
        if named or (name and nearest):
            cause = f"It does not lie on a profile '{name}'."
            mend = f"{_NAMES_CHANGE} Empty its profile_id to take the nearest."
            raise InputError(Problem(str(path), each.place, cause, mend))
        return nearest

    def _nearest(self, point: Correction) -> str:
        transects, tree = self._origins
        if not transects:
            return ""
        nearest = transects[tree.nearest(shapely.Point(point.x, point.y))]
        waterward = 0 if point.kind in _REPEATABLE else FURTHEST_ENTRY_M
        within = -waterward < point.on(nearest).offset < self.settings.inner_search
        return nearest.profile_id if within and self._is_beside(point, nearest) else ""

    def _is_beside(self, point: Correction, transect: Transect) -> bool:
        beside = (point.x - transect.x) * transect.landward_y
        beside -= (point.y - transect.y) * transect.landward_x
        return abs(beside) <= max(self.layout.profile_spacing, _BESIDE_ITS_PROFILE_M)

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
