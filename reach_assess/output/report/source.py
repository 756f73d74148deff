"""The part of a result that a report covers, and its values as cells."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from reach_assess.catalogue import CATALOGUE, is_parameter
from reach_assess.catalogue.doubts import DOUBT_TEXTS
from reach_assess.formats.readings import is_our_part
from reach_assess.layers.table import Row
from reach_assess.output import colours
from reach_assess.output.language import Language, is_missing
from reach_assess.output.report.blocks import Cell, Facts, Grid
from reach_assess.output.result_file import ResultFile
from reach_assess.output.statuses import STATUS_OF
from reach_assess.problems import Problems, suggest
from reach_assess.schema import Column
from reach_assess.translation.phrasebook import is_prose
from reach_assess.translation.spoken import dutch

_NAMED_MECHANISMS = re.compile(
    r"(Fails on|Fails, on an assumption, on|Undecided on|"
    r"Passes through survival on|No data for) ([a-z_, ]+)\."
)
_DOUBT = re.compile(r"(\w+)(?: \((\w+)\))?")
_CODED = (
    "slip_side",
    "slip_method",
    "phreatic_line",
    "judged_by",
    "agreement",
    "semi_probabilistic_norm",
)
_SHARES = ("assessed_fraction", "trajectory_fraction", "cov", "cumulative")


class Source:
    def __init__(
        self,
        result: ResultFile,
        language: Language,
        reach_ids: Collection[str],
        paged_verdicts: Collection[str],
    ) -> None:
        self.result, self.language, self.say = result, language, language.say
        reaches = list(result.records("reaches"))
        _check_reaches(result, reach_ids, [reach["reach_id"] for reach in reaches])
        self.reaches = [r for r in reaches if not reach_ids or r["reach_id"] in reach_ids]
        self.is_partial = len(self.reaches) < len(reaches)
        self.reach_ids = {reach["reach_id"] for reach in self.reaches}
        self.sections = [
            section
            for section in result.records("sections")
            if not self.is_partial or section["reach_id"] in self.reach_ids
        ]
        self.section_ids = {section["section_id"] for section in self.sections}
        self.paged = [s for s in self.sections if s["verdict"] in paged_verdicts]
        # Numbered, so that no text of the user's ends up in an address.
        self.section_anchors = {
            s["section_id"]: f"section-{n}" for n, s in enumerate(self.paged, 1)
        }
        self.reach_anchors = {r["reach_id"]: f"reach-{n}" for n, r in enumerate(self.reaches, 1)}
        self.mechanisms = result.mechanisms

    def records(self, layer: str) -> Iterator[Row]:
        """The rows of a layer that belong to the chosen trajectories."""
        for row in self.result.records(layer):
            if not self.is_partial or self._covers(row):
                yield row

    def _covers(self, row: Row) -> bool:
        if row.get("reach_id") is not None:
            return row["reach_id"] in self.reach_ids
        return row.get("section_id") is None or row["section_id"] in self.section_ids

    def note(self, text: str | None) -> str:
        return self.language.text(_NAMED_MECHANISMS.sub(self._with_labels, text or ""))

    def _with_labels(self, found: re.Match[str]) -> str:
        names = found[2].split(", ")
        labels = (self.mechanism_name(n).lower() if n in self.result.layers else n for n in names)
        return f"{found[1]} {', '.join(labels)}."

    def distribution(self, described: str) -> str:
        return dutch().distribution(described) if self.language.code == "nl" else described

    def mechanism_name(self, name: Any) -> str:
        layer = self.result.layers.get(name)
        return self.language.label(layer) if layer else self.language.word(name)

    def parameter_name(self, name: str) -> str:
        if self.language.code == "nl" and is_parameter(name):
            return CATALOGUE[name].dutch
        words = self.language.word(name)
        return words[:1].upper() + words[1:]

    def doubt_name(self, kind: str, parameter: str | None) -> str:
        name = self.language.word(kind)
        if text := DOUBT_TEXTS.get(kind):  # type: ignore[call-overload]
            name = self.say(text.label)
        return f"{name} ({self.parameter_name(parameter).lower()})" if parameter else name

    def columns_except(self, layer: str, names: Collection[str]) -> list[Column]:
        return [column for column in self.columns(layer) if column.name not in names]

    def columns(self, layer: str, names: Iterable[str] = ()) -> list[Column]:
        """Those of `names` that the layer has, in that order; without names, all of them.

        Columns that hold JSON are for drawing, and the status is shown in the verdict's place.
        """
        columns = self.result.layers[layer].columns
        declared = {c.name: c for c in columns if not (c.meaning or "").startswith("JSON")}
        declared.pop("status", None)
        return [declared[name] for name in list(names) or declared if name in declared]

    def cell(self, column: Column, row: Row) -> Cell:
        value, words = row.get(column.name), set(column.name.split("_"))
        if column.kind != "text":
            return Cell(self._number(column, row), numeric=column.kind != "flag")
        is_worded = is_prose("", column.name) or (
            column.name == "part" and is_our_part(value or "")
        )
        if column.name == "note" or (value and is_worded):
            return Cell(self.note(value))
        if is_missing(value) or column.name in _CODED:
            return Cell(self.language.word(value))
        if column.name in STATUS_OF and "status" in row:
            return self.class_cell("status", row["status"])
        if column.name == "doubt":
            return Cell("; ".join(self.doubt_name(*found) for found in _DOUBT.findall(str(value))))
        if words & {"verdict", "category", "grade"}:
            return self.class_cell(column.name, str(value))
        if column.name in ("mechanism", "governing", "leading"):
            return Cell(self.mechanism_name(value))
        if column.name == "parameter":
            return Cell(self.parameter_name(str(value)))
        anchors = {"section_id": self.section_anchors, "reach_id": self.reach_anchors}
        return Cell(str(value), link=anchors.get(column.name, {}).get(value, ""))

    def class_cell(self, column: str, value: str) -> Cell:
        swatch = _swatch(column, value)
        return Cell(self.language.word(value), colour=swatch.colour, dashed=swatch.dashed)

    def _number(self, column: Column, row: Row) -> str:
        value = row.get(column.name)
        if column.name in ("signal", "lower_limit"):
            return self.language.frequency(value)
        if column.name in _SHARES or column.name.startswith("contribution"):
            return self.language.percent(value)
        if column.name in ("start_m", "end_m", "length_m", "trajectory_length_m"):
            return self.language.number(value, 0)
        if column.name == "budget_use":
            return self.language.ratio(value)
        text = self.language.value(column, value)
        if row.get("pf_is_bound") and not is_missing(value) and not text.startswith("<"):
            signs = {"pf_profile": "≤ ", "pf_section": "≤ ", "beta_profile": "≥ "}
            return signs.get(column.name, "") + text
        return text

    def grid(self, columns: Sequence[Column], rows: Iterable[Row]) -> Grid:
        """Without the columns that are empty in every row."""
        rows = list(rows)
        shown = [c for c in columns if any(not is_missing(row.get(c.name)) for row in rows)]
        cells = [[self.cell(column, row) for column in shown] for row in rows]
        return Grid([self.language.label(column) for column in shown], cells)

    def facts(self, columns: Sequence[Column], row: Row) -> Facts:
        shown = (column for column in columns if not is_missing(row.get(column.name)))
        return Facts([(self.language.label(column), self.cell(column, row)) for column in shown])


def judged_probability(row: Row) -> float | None:
    """Of a trajectory's two probabilities, the one on which its grade or verdict rests."""
    return row.get("pf_statutory" if row.get("judged_by") == "statutory" else "pf")


def grouped(rows: Iterable[Row], key: str) -> defaultdict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.get(key)].append(row)
    return groups


@cache
def _swatch(column: str, value: str) -> colours.Swatch:
    return next(swatch for swatch in colours.swatches(column, [value]) if swatch.value == value)


def _check_reaches(result: ResultFile, wanted: Collection[str], known: Sequence[str]) -> None:
    problems = Problems()
    for name in wanted:
        if name not in known:
            cause = f"This result has no trajectory '{name}'."
            problems.error(result.path, "--reach", cause, suggest(name, known))
    problems.raise_errors()
