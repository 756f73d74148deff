"""The short table that ends a run."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import pyogrio
from rich import box
from rich.console import Console
from rich.table import Table

from reach_assess.problems import Problem
from reach_assess.standards.verdicts import Verdict

_MOST_ROWS = 5
_MOST_WARNINGS = 10
_SAFER_THAN_A_SECTION = (
    "A trajectory shows as safer than its weakest section. A section's probability has the "
    "statutory length effect, and the trajectory's has the correlation of the parameters along the "
    'dike. Set [system] judge_by = "statutory" to grade on the first.\n'
)


def one_in(probability: float) -> str:
    if pd.isna(probability):
        return "-"
    if probability > 0.1 or probability < 1e-9:
        return f"{probability:.2g}"
    return f"1/{float(f'{1 / probability:.2g}'):,.0f}"


def _read(result: Path, layer: str, *columns: str) -> pd.DataFrame:
    return pyogrio.read_dataframe(result, layer, columns=columns or None, read_geometry=False)


def stored_warnings(result: Path) -> list[Problem]:
    return [Problem(*row) for row in _read(result, "messages").itertuples(index=False)]


def _table(title: str, *headers: str) -> Table:
    table = Table(*headers, title=title, title_justify="left", box=box.SIMPLE_HEAD)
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
        if (reaches.length_m < 0.99 * reaches.trajectory_length_m).any():
            console.print("A line that is a part of its trajectory is graded on that part alone.\n")
        sections = _read(result, "sections")
        console.print(_weakest(sections))
        weakest = reaches.reach_id.map(sections.groupby("reach_id").pf.max())
        if (reaches.pf < 0.99 * weakest).any():
            console.print(_SAFER_THAN_A_SECTION)
    else:
        table = _table("Profiles", "quality", "count")
        for quality, count in _read(result, "profiles", "quality").quality.value_counts().items():
            table.add_row(quality, str(count))
        console.print(table)
    for warning in warnings[:_MOST_WARNINGS]:
        console.print(f"Warning: {warning}", soft_wrap=True)
    if len(warnings) > _MOST_WARNINGS:
        console.print(
            f"{len(warnings) - _MOST_WARNINGS} more warnings are in the table 'messages'."
        )


def _kilometres(result: Path, mechanisms: Sequence[str]) -> Table:
    verdicts = (Verdict.PASS, Verdict.FAIL, Verdict.NO_DATA, Verdict.NOT_APPLICABLE)
    table = _table("Length in km", "mechanism", "pass", "fail", "no data", "n/a")
    rows = [(name, name, "verdict") for name in mechanisms if name != "flow_slide"]
    if "flow_slide" in mechanisms:
        rows += [(f"flow_slide, level {n}", "flow_slide", f"verdict_level{n}") for n in (1, 2)]
    for label, layer, column in (*rows, ("all together", "sections", "verdict")):
        frame = _read(result, layer, "start_m", "end_m", column)
        lengths = (frame.end_m - frame.start_m).groupby(frame[column]).sum() / 1000
        table.add_row(label, *(f"{lengths.get(str(verdict), 0):.2f}" for verdict in verdicts))
    return table


def _trajectories(reaches: pd.DataFrame) -> Table:
    title = "Trajectory" if len(reaches) == 1 else f"Weakest of {len(reaches)} trajectories"
    table = _table(title, "name", "probability a year", "lower limit", "grade", "assessed")
    order = (reaches.pf / reaches.lower_limit).sort_values(ascending=False).index
    for reach in reaches.loc[order[:_MOST_ROWS]].itertuples():
        grade = reach.grade if isinstance(reach.grade, str) else "none"
        fraction = f"{reach.assessed_fraction:.0%}"
        table.add_row(reach.reach_id, one_in(reach.pf), one_in(reach.lower_limit), grade, fraction)
    return table


def _weakest(sections: pd.DataFrame) -> Table:
    table = _table(
        "Weakest sections", "section", "km", "probability a year", "governing", "verdict"
    )
    for row in sections.dropna(subset="pf").nlargest(_MOST_ROWS, "pf").itertuples():
        span = f"{row.start_m / 1000:.2f}-{row.end_m / 1000:.2f}"
        table.add_row(row.section_id, span, one_in(row.pf), row.governing, row.verdict)
    return table
