"""The status of each section, and how much of the dike has each, overall and by mechanism."""

from dataclasses import dataclass
from typing import TypeVar

import pandas as pd

from reach_assess.layers.table import Row
from reach_assess.output.colours import STATUSES
from reach_assess.output.language import Language
from reach_assess.output.result_file import ResultFile
from reach_assess.standards.verdicts import Status, Verdict

_Frame = TypeVar("_Frame", bound=pd.DataFrame)
STATUS_OF = ("verdict", "verdict_level2")
"""The columns whose verdict a layer's `status` refines."""


def status_of(row: Row, column: str = "verdict") -> Status:
    """Also for a result from before there were doubts, and for a verdict that has none."""
    has_doubt = column in STATUS_OF and isinstance(row.get("doubt"), str) and bool(row["doubt"])
    return Status.of(row[column] if row.get(column) in set(Verdict) else Verdict.NO_DATA, has_doubt)


def with_status(rows: _Frame, column: str = "verdict") -> _Frame:
    records = rows[[name for name in (column, "doubt") if name in rows]].to_dict("records")
    return rows.assign(status=[str(status_of(row, column)) for row in records])


@dataclass(frozen=True)
class Stretches:
    """The statuses of one layer."""

    label: str
    rows: pd.DataFrame
    """`reach_id`, `section_id`, `start_m`, `end_m` and `status`."""

    @property
    def metres(self) -> dict[str, float]:
        lengths = (self.rows.end_m - self.rows.start_m).groupby(self.rows.status).sum()
        return {swatch.value: float(lengths.get(swatch.value, 0.0)) for swatch in STATUSES}


def status_stretches(result: ResultFile, language: Language) -> list[Stretches]:
    """First for all mechanisms together, then for each one."""
    sources = [("sections", "verdict", language.say("All mechanisms"))]
    sources += [(layer.name, "verdict", language.label(layer)) for layer in result.mechanisms]
    if result.has("flow_slide", "verdict_level2"):
        sources.append(("flow_slide", "verdict_level2", language.say("Flow slides, level 2")))
    place = ["reach_id", "section_id", "start_m", "end_m"]
    stretches = []
    for name, column, label in sources:
        result.require(name, *place, column)
        table = with_status(result.table(name, columns=[*place, column, "doubt"]), column)
        stretches.append(Stretches(label, table[[*place, "status"]]))
    return stretches
