"""A comparison, as short tables in the terminal."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from rich.console import Console
from rich.table import Table

from reach_assess.cli.summary import kilometre_span, one_in
from reach_assess.cli.terminal import echo, figures, new_table
from reach_assess.output.comparison.states import Change
from reach_assess.output.comparison.tables import WHOLE_TRAJECTORY, Comparison
from reach_assess.output.plots.maps import shortened
from reach_assess.translation.spoken import translated

_MOST_ROWS = 12
_LONGEST_VALUE = 24


def print_comparison(comparison: Comparison) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    tables = (
        _table("Length in km", *_kilometres(comparison)),
        _table("Trajectories", *_trajectories(comparison.reaches.frame)),
        _table("Gravest changes", *_changes(comparison)),
        _table("Inputs that differ", *_inputs(comparison.inputs.frame)),
    )
    for table in tables:
        if table.row_count:
            console.print(table)
    if comparison.is_recut:
        echo("The sections differ, so the results are compared on their overlaps.")
    if comparison.inputs.frame.empty:
        echo("Both results come from the same inputs.")


def _table(title: str, header: list[str], *rows: list[str]) -> Table:
    if len(rows) > _MOST_ROWS:
        title += f": the first {_MOST_ROWS} of {len(rows)}"
    table = new_table(title, header, collapse_padding=True)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows[:_MOST_ROWS]:
        table.add_row(*row)
    return table


def _text(value: object) -> str:
    return "-" if pd.isna(value) else str(value)


def _factor(ratio: float) -> str:
    return "-" if pd.isna(ratio) else figures(f"{ratio:.3g}")


def _kilometres(comparison: Comparison) -> Iterator[list[str]]:
    lengths = {
        name: (table.frame.end_m - table.frame.start_m).groupby(table.frame.change).sum() / 1000
        for name, table in {**comparison.mechanisms, "all together": comparison.overall}.items()
    }
    shown = [str(kind) for kind in Change if any(kind in km for km in lengths.values())]
    yield ["mechanism", *(kind.replace("_", " ") for kind in shown)]
    for name, km in lengths.items():
        yield [translated(name), *(figures(f"{km.get(kind, 0):.2f}") for kind in shown)]


def _trajectories(reaches: pd.DataFrame) -> Iterator[list[str]]:
    yield ["name", "probability in A", "in B", "B / A", "grade in A", "in B"]
    whole = reaches[reaches.mechanism == WHOLE_TRAJECTORY]
    for row in whole.sort_values("ratio", ascending=False).itertuples():
        numbers = (one_in(row.pf_a), one_in(row.pf_b), _factor(row.ratio))
        yield [row.reach_id, *numbers, _text(row.outcome_a), _text(row.outcome_b)]


def _changes(comparison: Comparison) -> Iterator[list[str]]:
    yield ["section", "km", "mechanism", "in A", "in B", "change"]
    if not comparison.mechanisms:
        return
    rows = pd.concat(t.frame.assign(mechanism=name) for name, t in comparison.mechanisms.items())
    rows = rows[~rows.change.isin([Change.SAME, Change.NO_DATA])]
    # Among equal changes, those nearest to the target matter most.
    rows = rows.assign(
        rank=rows.change.map(list(Change).index), use=-np.fmax(rows.pf_a, rows.pf_b) / rows.target_b
    )
    for row in rows.sort_values(["rank", "use"]).itertuples():
        section = row.section_a if pd.isna(row.section_b) else row.section_b
        span = kilometre_span(row.start_m, row.end_m)
        numbers = (one_in(row.pf_a), one_in(row.pf_b))
        yield [
            section,
            span,
            translated(row.mechanism),
            *numbers,
            translated(row.change.replace("_", " ")),
        ]


def _inputs(inputs: pd.DataFrame) -> Iterator[list[str]]:
    yield ["input", "in A", "in B"]
    for name, *values in inputs.itertuples(index=False):
        yield [name, *(shortened(_text(value), _LONGEST_VALUE) for value in values)]
