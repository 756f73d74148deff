"""Finds the exceedance tables that the project names, and links them to the sections."""

import glob
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from reach_assess.formats.paths import locate
from reach_assess.formats.vectors import Feature, as_name, find_field, read_features, vector_files
from reach_assess.problems import InputError, Problem, Problems, some_of, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import (
    all_sections,
    name_key,
    section_value,
    sections_by,
)
from reach_assess.project.settings.water_level import WaterLevelSettings
from reach_assess.project.water.exceedance_files import LocatedCurve, read_curves
from reach_assess.project.water.model import SectionWaterLevel, WaterLevels
from reach_assess.project.water.stations import (
    positions_in,
    stations_by_chainage,
    stations_by_position,
)

_FIELD = re.compile(r"\{([^{}]+)\}")
_PLACE = "[water_level] table"


@dataclass
class TableLinker:
    settings: WaterLevelSettings
    project_file: Path
    problems: Problems
    _curves: dict[tuple[Path, str | None], list[LocatedCurve]] = field(default_factory=dict)
    _absent: dict[Path, None] = field(default_factory=dict)
    _other_files: list[Path] = field(default_factory=list)

    def load(self, sources: Sequence[str], layout: Layout | None) -> WaterLevels:
        known_errors = len(self.problems.errors)
        pattern = next(filter(_FIELD.search, sources), None)
        if pattern and len(sources) > 1:
            raise self._refusal("A name with {field} cannot be in a list.", "Give it alone.")
        curves = [] if pattern else [curve for source in sources for curve in self._read(source)]
        if layout is None or len(self.problems.errors) > known_errors:
            return WaterLevels()
        if self.settings.stations:
            levels = self._at_stations(self.settings.stations, pattern, curves, layout)
        elif pattern:
            levels = self._by_pattern(pattern, layout)
        else:
            levels = self.link(curves, layout)
        if self._absent:
            # A set of tables often lacks a few locations, which must not stop the others.
            report = self.problems.warn if self._curves else self.problems.error
            cause = f"These files do not exist: {some_of([path.name for path in self._absent])}."
            report(next(iter(self._absent)).parent, "", cause, "Add them, or correct their names.")
        if len(self.problems.errors) == known_errors:
            self.check_cover(levels, layout)
        files = [*(path for path, _ in self._curves), *self._other_files]
        return replace(levels, input_files=tuple(dict.fromkeys(files)))

    def _refusal(self, cause: str, mend: str) -> InputError:
        return InputError(Problem(str(self.project_file), _PLACE, cause, mend))

    def _read(self, source: str) -> list[LocatedCurve]:
        named, sheet = locate(self.project_file.parent, source)
        paths = [named]
        if "*" in named.name:
            found = named.parent.glob(glob.escape(named.name).replace("[*]", "*"))
            # Excel keeps a lock file beside a workbook that is open.
            paths = sorted(path for path in found if not path.name.startswith("~$"))
            if not paths:
                raise self._refusal(f"No file matches '{source}'.", "Check the folder and name.")
        for path in paths:
            if (path, sheet) not in self._curves:
                self._curves[path, sheet] = []
                with self.problems.collecting():
                    curves = read_curves(path, sheet, self.settings, self.problems)
                    self._curves[path, sheet] = curves
        return [curve for path in paths for curve in self._curves[path, sheet]]

    def _filled_in(self, pattern: str, value: Callable[[str], str | None]) -> LocatedCurve | None:
        """The one curve that a pattern names; None where a field is empty or its file absent."""
        if not all(map(value, _FIELD.findall(pattern))):
            return None
        source = _FIELD.sub(lambda name: value(name[1]) or "", pattern)
        path, _ = locate(self.project_file.parent, source)
        if "*" not in path.name and not path.exists():
            self._absent[path] = None
            return None
        curves = self._read(source)
        if len(curves) > 1:
            raise self._refusal(f"'{source}' gives {len(curves)} curves.", "It must give one.")
        return curves[0] if curves else None

    def _by_pattern(self, pattern: str, layout: Layout) -> WaterLevels:
        for name in _FIELD.findall(pattern):
            sections_by(name, layout, self.project_file, _PLACE)
        found = {}
        for section in all_sections(layout):
            with self.problems.collecting():
                if curve := self._filled_in(pattern, partial(section_value, section)):
                    found[section.section_id] = _level(curve)
        return WaterLevels(by_section=found)

    def link(self, curves: list[LocatedCurve], layout: Layout) -> WaterLevels:
        settings = self.settings
        if settings.section_field or all(curve.names_section for curve in curves):
            return self._by_name(curves, settings.section_field or "section_id", layout)
        if len(curves) == 1 and not curves[0].reach:
            self._check_near(curves[0], layout)
            return WaterLevels(_level(curves[0]))
        if all(curve.chainage_m is not None for curve in curves):
            return WaterLevels(along=stations_by_chainage(curves, settings, layout))
        if all(curve.position for curve in curves):
            points = positions_in(curves, settings.crs, layout, self.project_file)
            rows = stations_by_position(curves, points, settings, layout, self.problems)
            return WaterLevels(along=rows)
        if all(curve.reach for curve in curves):
            return self._by_name([replace(c, name=c.reach) for c in curves], "reach_id", layout)
        raise self._refusal(
            f"Nothing says where each curve applies: {some_of([c.label for c in curves])}.",
            "Add a column section_id, chainage_m, or x and y; or set section_field or stations.",
        )

    def _by_name(self, curves: list[LocatedCurve], link: str, layout: Layout) -> WaterLevels:
        sections = sections_by(link, layout, self.project_file, "[water_level] section_field")
        found: dict[str, SectionWaterLevel] = {}
        for name, curve in self._named(curves).items():
            if link == "section_id" and name not in sections and not curve.reach:
                mend = suggest(curve.name, [section.section_id for section in all_sections(layout)])
                self.problems.error(curve.path, "", f"There is no section '{curve.name}'.", mend)
            found.update((section.section_id, _level(curve)) for section in sections.get(name, ()))
        return WaterLevels(by_section=found)

    def _named(self, curves: list[LocatedCurve]) -> dict[str, LocatedCurve]:
        named: dict[str, LocatedCurve] = {}
        for curve in curves:
            first = named.setdefault(name_key(curve.name or curve.path.stem), curve)
            if first.curve != curve.curve:
                cause = f"Two curves have the same name: {first.label} and {curve.label}."
                raise self._refusal(cause, "Keep one curve for each location.")
        return named

    def _at_stations(
        self, source: str, pattern: str | None, curves: list[LocatedCurve], layout: Layout
    ) -> WaterLevels:
        path, layer = locate(self.project_file.parent, source)
        self._other_files += vector_files(path)
        named, placed, points = self._named(curves), [], []
        for station in read_features(path, layer, layout.crs):
            value = partial(_attribute, station, path)
            if pattern:
                curve = self._filled_in(pattern, value)
            else:
                curve = named.get(name_key(value(self.settings.station_field)))
            if curve is None:
                cause = "The station has no water levels, and is left out."
                self.problems.warn(path, f"feature {station.number}", cause, "Check its name.")
            else:
                placed.append(curve)
                points.append(station.geometry.centroid)
        if not placed:
            return WaterLevels()
        rows = stations_by_position(placed, points, self.settings, layout, self.problems)
        return WaterLevels(along=rows)

    def _check_near(self, curve: LocatedCurve, layout: Layout) -> None:
        if curve.position:
            [point] = positions_in([curve], self.settings.crs, layout, self.project_file)
            distance = min((reach.line.distance(point) for reach in layout.reaches), default=0)
            if distance > self.settings.max_distance:
                cause = f"Its one location serves all sections, from {distance / 1e3:.1f} km away."
                self.problems.warn(curve.path, "", cause, "Check that it is the right file.")

    def check_cover(self, levels: WaterLevels, layout: Layout) -> None:
        sections = list(all_sections(layout))
        if bare := [s.section_id for s in sections if levels.for_section(s) is None]:
            report = self.problems.warn if len(bare) < len(sections) else self.problems.error
            cause = f"There is no water level for the sections {some_of(bare)}."
            mend = "They cannot be assessed. Check the names that link them, or max_distance."
            report(self.project_file, _PLACE, cause, mend)


def _level(curve: LocatedCurve) -> SectionWaterLevel:
    return SectionWaterLevel.from_curve(curve.curve, curve.label)


def _attribute(station: Feature, path: Path, name: str) -> str:
    return as_name(station.attributes[find_field(name, station.attributes, path)])
