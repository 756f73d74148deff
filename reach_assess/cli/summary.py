"""The short table that ends a run."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from textwrap import wrap

import pandas as pd
import pyogrio
from rich.console import Console
from rich.table import Table

from reach_assess.assessment.rows.sections import WITHOUT_WAVES
from reach_assess.catalogue.doubts import DOUBT_TEXTS
from reach_assess.cli.terminal import echo, echo_warnings, figures, new_table
from reach_assess.output.language import Language
from reach_assess.output.result_file import open_result
from reach_assess.output.statuses import with_status
from reach_assess.problems import Problem
from reach_assess.standards.verdicts import Status
from reach_assess.translation.spoken import is_dutch, say, translated

_MOST_ROWS = 5
_MOST_WARNINGS = 10
_WHOLE = 0.99
_HEADINGS = {
    Status.PASS: "pass",
    Status.FAIL: "fail",
    Status.FAILS_ON_ASSUMPTION: "fails on assumption",
    Status.UNDECIDED: "undecided",
    Status.NOT_ASSESSED: "not assessed",
    Status.NOT_APPLICABLE: "n/a",
}


def one_in(probability: float) -> str:
    return "-" if pd.isna(probability) else Language.spoken().probability(probability)


def kilometre_span(start_m: float, end_m: float) -> str:
    return figures(f"{start_m / 1000:.2f}-{end_m / 1000:.2f}")


def _read(result: Path, layer: str, *columns: str) -> pd.DataFrame:
    return pyogrio.read_dataframe(result, layer, columns=columns or None, read_geometry=False)


def stored_warnings(result: Path) -> list[Problem]:
    return [Problem(*row) for row in open_result(result).rows("messages")]


def _table(title: str, *headers: str) -> Table:
    table = new_table(title, headers)
    for column in table.columns[1:]:
        column.justify = "right"
    return table


def print_summary(result: Path, warnings: Sequence[Problem]) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    mechanisms = list(dict.fromkeys(_read(result, "reach_mechanisms", "mechanism").mechanism))
    if mechanisms:
        console.print(_kilometres(result, mechanisms))
        reaches = _read(result, "reaches")
        console.print(_trajectories(reaches))
        sections = with_status(_read(result, "sections"))
        for note in _trajectory_notes(reaches, sections, mechanisms):
            console.print(f"{translated(note)}\n")
        console.print(_weakest(sections))
        if len(doubts := _read(result, "doubts").dropna(subset="rank")):
            console.print(_doubts(doubts))
    else:
        table = _table("Profiles", "quality", "count")
        for quality, count in _read(result, "profiles", "quality").quality.value_counts().items():
            table.add_row(translated(quality), str(count))
        console.print(table)
    echo_warnings(warnings[:_MOST_WARNINGS])
    if len(warnings) > _MOST_WARNINGS:
        echo(f"{len(warnings) - _MOST_WARNINGS} more warnings are in the table 'messages'.")


def _trajectory_notes(
    reaches: pd.DataFrame, sections: pd.DataFrame, mechanisms: Sequence[str]
) -> Iterator[str]:
    if not (reaches.trajectory_fraction >= _WHOLE).all():
        yield "A part of a trajectory can fail the whole, but gets no passing grade."
    weakest = reaches.reach_id.map(sections.groupby("reach_id").pf.max())
    if (reaches.pf < _WHOLE * weakest).any():
        yield (
            "A trajectory shows as safer than its weakest section. A section's probability has the "
            "statutory length effect, and the trajectory's has the correlation of the parameters "
            'along the dike. Set [system] judge_by = "statutory" to grade on the first.'
        )
    survivors = sections[sections.rests_on_survival == 1]
    if metres := (survivors.end_m - survivors.start_m).sum():
        yield f"{metres / 1000:.2f} km passes only because of what the dike has survived."
    if "overflow" in mechanisms and "overtopping" not in mechanisms:
        yield WITHOUT_WAVES


def _kilometres(result: Path, mechanisms: Sequence[str]) -> Table:
    headings = (translated(heading) for heading in _HEADINGS.values())
    table = _table("Length in km", "mechanism", *("\n".join(wrap(h, 11)) for h in headings))
    rows = [(name, name, "verdict") for name in mechanisms if name != "flow_slide"]
    if "flow_slide" in mechanisms:
        rows += [(f"flow_slide, level {n}", "flow_slide", f"verdict_level{n}") for n in (1, 2)]
    for label, layer, column in (*rows, ("all together", "sections", "verdict")):
        frame = with_status(_read(result, layer, "start_m", "end_m", column, "doubt"), column)
        lengths = (frame.end_m - frame.start_m).groupby(frame.status).sum() / 1000
        table.add_row(
            translated(label),
            *(figures(f"{lengths.get(str(status), 0):.2f}") for status in _HEADINGS),
        )
    return table


def _trajectories(reaches: pd.DataFrame) -> Table:
    title = "Trajectory" if len(reaches) == 1 else f"Weakest of {len(reaches)} trajectories"
    table = _table(title, "name", "probability a year", "lower limit", "grade", "share assessed")
    order = (reaches.pf / reaches.lower_limit).sort_values(ascending=False).index
    for reach in reaches.loc[order[:_MOST_ROWS]].itertuples():
        grade = reach.grade if isinstance(reach.grade, str) else say("none")
        share = reach.trajectory_fraction
        fraction = say("unknown") if pd.isna(share) else Language.spoken().percent(share)
        table.add_row(reach.reach_id, one_in(reach.pf), one_in(reach.lower_limit), grade, fraction)
    return table


def _weakest(sections: pd.DataFrame) -> Table:
    table = _table("Weakest sections", "section", "km", "probability a year", "governing", "status")
    for row in sections.dropna(subset="pf").nlargest(_MOST_ROWS, "pf").itertuples():
        span = kilometre_span(row.start_m, row.end_m)
        words = map(translated, (row.governing, row.status.replace("_", " ")))
        table.add_row(row.section_id, span, one_in(row.pf), *words)
    return table


def _doubts(doubts: pd.DataFrame) -> Table:
    title = f"What to settle first (the layer 'doubts' has all {len(doubts)})"
    table = _table(title, "doubt", "at km", "decides km", "what settles it")
    table.columns[-1].justify = "left"
    for row in doubts.head(_MOST_ROWS).itertuples():
        name = row.kind
        if is_dutch():
            name = translated(DOUBT_TEXTS[row.kind].label)
        if isinstance(row.parameter, str):
            name += f"\n({row.parameter})"
        span = f"{row.reach_id}\n{kilometre_span(row.start_m, row.end_m)}"
        table.add_row(name, span, figures(f"{row.length_km:.2f}"), row.remedy)
    return table
