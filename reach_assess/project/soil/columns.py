"""Parameters in the columns of a table or layer: `d70`, `d70_sd`, `d70_unit` and so on."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.parameter import Parameter
from reach_assess.formats.headings import heading_keys
from reach_assess.formats.numbers import (
    NO_VALUE_MARKS,
    in_unit,
    parse_probability,
    parse_ratio,
    settled,
)
from reach_assess.formats.readings import reading_of
from reach_assess.formats.tables import heading_key, heading_unit
from reach_assess.formats.units import factor_among, plain_unit, stated_datum, unit_factor
from reach_assess.formats.vectors import as_name
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.project.dike.section_links import REACH, SECTION
from reach_assess.project.dike.user_sections import END, START
from reach_assess.project.settings.characteristic import marked
from reach_assess.project.settings.distributions import normalised, parse_distribution
from reach_assess.project.settings.soil import SoilSettings
from reach_assess.project.soil.model import Given, SoilScenario, Subsoil
from reach_assess.reliability.distributions import Distribution

NAME = ("name", "naam", "zone")
SCENARIO = ("scenario",)
WEIGHT = ("weight", "probability", "kans", "scenariokans", "gewicht")

_STRUCTURE = {*NAME, *SECTION, *REACH, *START, *END, *SCENARIO, *WEIGHT}
_BOOKKEEPING = {"fid", "id", "objectid", "shape_length", "shape_leng", "shape_area", "note"}
_PARTS = (
    "mean",
    "sd",
    "cv",
    "distribution",
    "unit",
    "min",
    "max",
    "shift",
    "characteristic",
    "quantile",
)
_SHAPEFILE_NAME_LENGTH = 10
_PART_NAMES = {
    **dict.fromkeys(("gem", "gemiddelde", "gemiddeld", "verwachting", "mu", "μ"), "mean"),
    **dict.fromkeys(("std", "stdev", "st_dev", "standaardafwijking", "sigma", "σ"), "sd"),
    **dict.fromkeys(("vc", "cov", "variatiecoefficient"), "cv"),
    **dict.fromkeys(("kar", "karakteristiek", "char"), "characteristic"),
    **{"verdeling": "distribution", "eenheid": "unit"},
}
_SHARE_UNITS = {"-": 1.0, "%": 0.01}


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The headings that one kind of soil file may have."""

    parameters: Mapping[str, Parameter]
    own_structure: tuple[str, ...] = ()
    other_names: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def known(self) -> dict[str, tuple[str, str]]:
        """The parameter and the part of it that each heading stands for."""
        names = {**{name: name for name in self.parameters}, **self.other_names}
        known = {word: (name, "mean") for word, name in names.items()}
        return known | {f"{w}_{part}": (name, part) for w, name in names.items() for part in _PARTS}

    @cached_property
    def structure(self) -> set[str]:
        return {*_STRUCTURE, *self.own_structure}

    def key(self, heading: str) -> str:
        """'d70 in um' is d70, and 'd70 gemiddelde' is d70_mean."""
        for key in heading_keys(heading):
            if key in self.known or key in self.structure:
                return key
            for word, part in _PART_NAMES.items():
                if key.endswith(f"_{word}") and key.removesuffix(word) + part in self.known:
                    return key.removesuffix(word) + part
        return heading_key(heading)

    def nearest(self, key: str) -> str | None:
        """The known column that this one may be a slip for, a short form of, or Dutch for."""
        dutch = {heading_key(parameter.dutch): name for name, parameter in self.parameters.items()}
        if key in dutch:
            return dutch[key]
        if len(key) >= _SHAPEFILE_NAME_LENGTH - 1:
            for name in self.parameters:
                if name.startswith(key):
                    return name
        if close := get_close_matches(key, self.known, n=1, cutoff=0.8):
            return close[0]
        for name in self.parameters:
            if f"_{name}_" in f"_{key}_":
                return name
        if key.replace("_", "") in self.known:
            return key.replace("_", "")
        return next((dutch[word] for word in get_close_matches(key, dutch, n=1, cutoff=0.9)), None)


@dataclass(frozen=True)
class Record:
    place: str
    cells: Mapping[str, Any]


@dataclass(frozen=True)
class _Column:
    heading: str
    unit: str


@dataclass(eq=False)
class ColumnReader:
    """Turns the rows of one file into subsoils."""

    vocabulary: ClassVar[Vocabulary] = Vocabulary(CATALOGUE)
    may_hold_everywhere: ClassVar[bool] = False
    """Whether a table may do without a column that says where a row applies."""
    gap_remedy: ClassVar[str] = "That takes the zones or [parameters]."

    file: Path
    settings: SoilSettings
    general: Mapping[str, Any]
    """The raw [parameters] table."""
    problems: Problems
    columns: dict[str, dict[str, _Column]] = field(default_factory=lambda: defaultdict(dict))
    structure: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    """What each heading that is read stands for."""
    _parsed: dict[str, Distribution | None] = field(default_factory=dict)

    def read_headings(self, headings: Iterable[str], *, only_soil: bool) -> None:
        """`only_soil` tells a soil file from the user's sections, which hold all sorts."""
        renamed = {heading_key(old): new for old, new in self.settings.columns.items()}
        ignored = {heading_key(name) for name in self.settings.ignore}
        link = heading_key(self.settings.section_field or "")
        unused = []
        for heading in headings:
            if heading_key(heading) in ignored:
                continue
            meant = renamed.get(heading_key(heading), heading)
            key, unit = self.vocabulary.key(meant), heading_unit(meant) or heading_unit(heading)
            if key in self.vocabulary.known:
                self._add(*self.vocabulary.known[key], _Column(heading, unit))
                self.meanings[heading] = key + "_characteristic" * (
                    key in self.settings.characteristic
                )
            elif key in self.vocabulary.structure or (key and key == link):
                if only_soil and key in self.structure:
                    cause = f"Two columns are called '{key}': {self.structure[key]}, {heading}."
                    raise InputError(Problem(str(self.file), "", cause, "Rename one."))
                self.structure[key], self.meanings[heading] = heading, key
            elif nearest := self.vocabulary.nearest(key):
                report = self.problems.error if only_soil else self.problems.warn
                mend = (
                    f'If it is, rename it or add [soil] columns = {{ "{heading}" = "{nearest}" }}.'
                    f' If not, add [soil] ignore = ["{heading}"].'
                )
                cause = f"This is no parameter and is not read, but it looks like {nearest}."
                report(self.file, f"column '{heading}'", cause, mend)
            elif key and key not in _BOOKKEEPING:
                unused.append(heading)
        if only_soil and unused:
            mend = "Name what they stand for in [soil] columns, or list them in [soil] ignore."
            self.problems.warn(self.file, "", f"Columns not read: {', '.join(unused)}.", mend)

    def heading(self, names: Sequence[str]) -> str | None:
        return next((self.structure[name] for name in names if name in self.structure), None)

    def cell(self, record: Record, names: Sequence[str]) -> Any:
        heading = self.heading(names)
        return record.cells.get(heading) if heading else None

    def subsoil(self, records: Sequence[Record], origin: str) -> Subsoil:
        """The rows of one place: one for each scenario, and at most one for what they share."""
        rows: dict[str, Record] = {}
        for record in records:
            name = as_name(self.cell(record, SCENARIO))
            if not name and not is_empty(self.cell(record, WEIGHT)) and len(records) > 1:
                name = record.place
            if name in rows:
                cause = f"It describes the same place and scenario as {rows[name].place}."
                mend = "Remove one, or tell them apart in the columns scenario and weight."
                raise InputError(Problem(str(self.file), record.place, cause, mend))
            rows[name] = record
        shared = self.values(rows.pop(""), origin) if "" in rows and len(rows) > 1 else {}
        values = [{**shared, **self.values(record, origin)} for record in rows.values()]
        scenarios = map(SoilScenario, rows, self.weights(list(rows.values())), values)
        return tuple(scenario for scenario in scenarios if scenario.weight > 0)

    def _add(self, name: str, part: str, column: _Column) -> None:
        if part == "mean" and name in self.settings.characteristic:
            part = "characteristic"
        if other := self.columns[name].get(part):
            cause = f"The columns '{other.heading}' and '{column.heading}' say the same."
            self.problems.error(self.file, "", cause, "Keep one of the two.")
        self.columns[name][part] = column

    def weights(self, records: Sequence[Record]) -> list[float]:
        cells = [self.cell(record, WEIGHT) for record in records]
        if len(cells) == 1 and is_empty(cells[0]):
            return [1.0]
        unit = heading_unit(self.heading(WEIGHT) or "")
        try:
            weights = [_share(self._settled(cell), unit, "a weight") for cell in cells]
            return normalised([parse_probability(weight) for weight in weights])
        except ValueError as error:
            place = ", ".join(record.place for record in records)
            mend = "Give each scenario a weight, such as 0.3 or 30%, so that they sum to 1."
            raise InputError(Problem(str(self.file), place, f"Weights: {error}", mend)) from error

    def values(self, record: Record, origin: str) -> dict[str, Given]:
        values = {}
        for name, columns in self.columns.items():
            cells = {part: record.cells.get(column.heading) for part, column in columns.items()}
            spec = {part: self._settled(c) for part, c in cells.items() if not is_empty(c)}
            if not spec.keys() - {"distribution", "unit", "quantile"}:
                continue
            # A fault that many rows share is told once.
            if (key := f"{name}{spec}{[type(cell) for cell in spec.values()]}") not in self._parsed:
                self._parsed[key] = None
                with self.problems.collecting():
                    self._parsed[key] = self._parse(name, spec, f"{record.place}, {name}")
            if distribution := self._parsed[key]:
                values[name] = Given(distribution, marked(origin, spec))
        return values

    def _settled(self, cell: Any) -> Any:
        return settled(cell, self.settings.decimal) if isinstance(cell, str) else cell

    def _parse(self, name: str, spec: dict[str, Any], place: str) -> Distribution:
        spec = self._with_unit(name, spec, place)
        self._check_numbers(name, spec, place)
        general = self.general.get(name)
        family = general.get("distribution") if isinstance(general, dict) else None
        if "characteristic" in spec:
            spec = {"distribution": family, **spec} if family in ("normal", "lognormal") else spec
        elif spec.keys() & {"sd", "cv"} and "distribution" not in spec:
            spec["distribution"] = family or self._assumed_family(name)
        elif spec.keys() <= {"mean", "unit"} and (
            family or _has_spread(self.vocabulary.parameters[name], general)
        ):
            cause = f"{name} has no spread here, so it is certain where this file gives it."
            self.problems.warn(self.file, "", cause, f"Add a column {name}_sd or {name}_cv.")
        typed = spec["mean"] if spec.keys() == {"mean"} else spec
        return parse_distribution(
            typed, self.vocabulary.parameters[name], self.file, place, self.problems
        )

    def _with_unit(self, name: str, spec: dict[str, Any], place: str) -> dict[str, Any]:
        headed = {part: self.columns[name][part].unit for part in spec}
        cv_unit = headed.pop("cv", "")
        headed.pop("quantile", "")
        try:
            if cv_unit:
                spec = {**spec, "cv": _share(spec["cv"], cv_unit, "cv")}
            if self.vocabulary.parameters[name].unit == "-" and {
                *map(plain_unit, headed.values())
            } - {""} == {"%"}:
                numbers = headed.keys() - {"distribution", "unit"}
                return {**spec, **{part: _share(spec[part], "%", name) for part in numbers}}
        except ValueError as error:
            raise InputError(Problem(str(self.file), place, str(error), "Correct it.")) from error
        units = [str(unit) for unit in (spec.get("unit"), *headed.values()) if unit]
        if len({plain_unit(unit) for unit in units}) > 1:
            cause = f"Its columns have different units: {', '.join(units)}."
            raise InputError(Problem(str(self.file), place, cause, "Give them all in one unit."))
        return {**spec, "unit": units[0]} if units else dict(spec)

    def _check_numbers(self, name: str, spec: Mapping[str, Any], place: str) -> None:
        """Refuse a mark for no value, and note the range of each column."""
        parameter = self.vocabulary.parameters[name]
        for part in spec.keys() & self.columns[name].keys() - {"unit", "distribution", "quantile"}:
            try:
                number = parse_ratio(spec[part])
                unit = spec.get("unit", parameter.unit)
                factor = 1.0 if part == "cv" else unit_factor(unit, parameter)
            except ValueError:
                continue  # The distribution's own reader says what is wrong.
            if number in NO_VALUE_MARKS and factor == 1:
                cause = f"{number:g} is a usual mark for no value."
                raise InputError(Problem(str(self.file), place, cause, "Leave the cell empty."))
            reading = reading_of(self.file, self.columns[name][part].heading)
            reading.meaning = self.meanings[reading.part]
            reading.datum = stated_datum(str(unit))
            reading.unit = "-" if part == "cv" else parameter.unit
            reading.note = f"given in {unit}" if factor != 1 else reading.note
            reading.include(number * factor)

    def _assumed_family(self, name: str) -> str:
        family = "normal" if self.vocabulary.parameters[name].plausible[0] < 0 else "lognormal"
        cause = f"No distribution is named for {name}, so it is taken as {family}."
        self.problems.warn(self.file, "", cause, f"Add a column {name}_distribution to choose.")
        return family


def check_renames(
    settings: SoilSettings,
    vocabularies: Sequence[Vocabulary],
    project_file: Path,
    problems: Problems,
) -> None:
    known = {word for each in vocabularies for word in (*each.known, *each.structure)}
    known.add(heading_key(settings.section_field or "section_id"))
    names = {name for each in vocabularies for name in each.parameters}
    for name in set(settings.characteristic) - names:
        cause = f"'{name}' is no parameter."
        problems.error(project_file, "[soil] characteristic", cause, suggest(name, names))
    for old, new in settings.columns.items():
        if heading_key(new) not in known:
            mend = suggest(heading_key(new), known)
            problems.error(project_file, f"[soil] columns.{old}", f"'{new}' is not known.", mend)


def _has_spread(parameter: Parameter, general: object) -> bool:
    """Whether a plain number takes the place of something uncertain."""
    if general is not None:
        return isinstance(general, dict) and bool(general.get("sd"))
    default = parameter.default
    return default is not None and default.moments()[1] > 0


def _share(cell: Any, unit: str, name: str) -> float:
    """A fraction, from a cell under a heading that may be in per cent. Raises ValueError."""
    return in_unit(parse_ratio(cell), cell, unit, factor_among(unit, _SHARE_UNITS, name))


def is_empty(cell: object) -> bool:
    return (
        cell is None
        or str(cell).strip() in ("", "-", "NULL")
        or (isinstance(cell, float) and math.isnan(cell))
    )
