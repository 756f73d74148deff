"""The rows of `doubts`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from shapely import MultiPoint

from reach_assess.assessment.section.summary import SectionSummary
from reach_assess.assessment.section.weighing import Decision
from reach_assess.catalogue.doubts import DOUBT_TEXTS, DoubtKind
from reach_assess.layers.doubts import DOUBTS
from reach_assess.layers.table import Row, Table
from reach_assess.standards.verdicts import DoubtEffect

_SETTLED_AT_ONCE = (
    DoubtKind.FIRST_LOOK,
    DoubtKind.LEFT_OUT,
    DoubtKind.TRAJECTORY_LENGTH,
    DoubtKind.SHORT_WATER_LEVELS,
)
"""One line in the project file settles these for the whole trajectory."""
_Found = tuple[SectionSummary, str, Decision]


def doubt_rows(reach_id: str, sections: Sequence[SectionSummary]) -> Iterator[Row]:
    """One for each doubt on each run of adjoining sections."""
    runs: dict[tuple[str, DoubtEffect], list[list[_Found]]] = defaultdict(list)
    for before, section in zip([None, *sections], sections, strict=False):
        for mechanism, decision in section.decisions:
            own = runs[decision.name, decision.effect]
            adjoins = own and any(own[-1][-1][0] is each for each in (section, before))
            if not own or not (adjoins or decision.kind in _SETTLED_AT_ONCE):
                own.append([])
            own[-1].append((section, mechanism, decision))
    return (_row(reach_id, run) for own in runs.values() for run in own)


def _row(reach_id: str, run: Sequence[_Found]) -> Row:
    sections = {section.section_id: section for section, _, _ in run}
    first, places = run[0][2], dict.fromkeys(decision.place for _, _, decision in run)
    is_open = first.effect != DoubtEffect.CONFIRMED
    return {
        "reach_id": reach_id,
        "start_m": run[0][0].start_m,
        "end_m": run[-1][0].end_m,
        "length_km": sum(section.length for section in sections.values()) / 1000,
        "kind": first.kind,
        "parameter": first.parameter or None,
        "effect": str(first.effect),
        "mechanisms": ", ".join(dict.fromkeys(mechanism for _, mechanism, _ in run)),
        "section_ids": ", ".join(sections),
        "profile_id": first.profile_id,
        "finding": first.finding,
        "remedy": DOUBT_TEXTS[DoubtKind(first.kind)].remedy if is_open else None,
        "geometry": MultiPoint([(place.real, place.imag) for place in places]),
    }


def doubts_table(rows: Sequence[Row], crs: Any) -> Table:
    ranked = sorted(rows, key=lambda row: (row["remedy"] is None, -round(row["length_km"], 6)))
    ranked = [{**row, "rank": n if row["remedy"] else None} for n, row in enumerate(ranked, 1)]
    return Table.from_rows(DOUBTS, ranked, crs)
