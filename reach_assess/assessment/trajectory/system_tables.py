"""The rows of the weak links, the table of β, the external results and a user's fault tree."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from reach_assess.arrays import Probability
from reach_assess.assessment.rows.sections import as_multi_line
from reach_assess.assessment.section.summary import SectionSummary
from reach_assess.assessment.trajectory.system import Series, TrajectorySystem
from reach_assess.layers.table import Row, Table
from reach_assess.layers.trajectory import (
    EXTERNAL_RESULTS,
    SYSTEM_ROW,
    fault_tree_layer,
    indices_layer,
    weak_links_layer,
)
from reach_assess.project.loading import Project
from reach_assess.project.tree_file import TreeFile
from reach_assess.reliability.distributions import reliability_index
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.reliability.systems.load_curve import load_influence, over_load, plane_curve
from reach_assess.terrain.model import Reach, Section


def system_tables(
    project: Project, reach: Reach, sections: Sequence[SectionSummary], system: TrajectorySystem
) -> Iterator[Table]:
    mechanisms, crs = project.settings.mechanisms, project.layout.crs
    if not mechanisms:
        return
    external = bool(project.settings.system.external)
    gaps = [_gap_note(section, section.mechanisms) for section in sections]
    yield Table.from_rows(
        weak_links_layer(mechanisms, external), _weak_links(reach, gaps, system), crs
    )
    yield Table.from_rows(indices_layer(mechanisms, external), _indices(reach, gaps, system))
    if system.externals:
        yield Table.from_rows(EXTERNAL_RESULTS, list(_external_rows(reach, system)))
    if (tree := project.fault_tree) is not None:
        rows = [
            {**_on_map(section), **_top_event(tree, system, number, summary)}
            for number, (section, summary) in enumerate(zip(reach.sections, sections, strict=True))
        ]
        used = [m for m in mechanisms if m.name in tree.mechanisms.values()]
        yield Table.from_rows(fault_tree_layer(used), rows, crs)


def _beta(probability: float) -> float:
    return float(reliability_index(np.clip(probability, RESOLUTION, 1 - RESOLUTION)))


def _on_map(section: Section) -> Row:
    return {
        "reach_id": section.reach_id,
        "section_id": section.section_id,
        "start_m": section.start_m,
        "end_m": section.end_m,
        "geometry": as_multi_line(section.line),
    }


def _gap_note(section: SectionSummary, names: Iterable[str]) -> str:
    missing = [name for name in names if not section.has_whole_result(name)]
    return f"No result, or not for every profile, for {', '.join(missing)}." if missing else ""


def _weak_links(reach: Reach, gaps: Sequence[str], system: TrajectorySystem) -> list[Row]:
    """In order of rank. Sections with no result at all come last, and have none."""
    rows = [
        {**_on_map(section), "note": gap} for section, gap in zip(reach.sections, gaps, strict=True)
    ]
    if system.total is None:
        return rows
    parts = {name: system.shares_of(name) for name in system.by_name}
    alone, contributions = system.total.by_section, system.total.shares.sum(axis=0)
    # Rounding lets equal sections keep their order along the line.
    order = np.argsort(np.where(np.isnan(alone), 1, -contributions.round(12)), kind="stable")
    cumulative = np.cumsum(contributions[order])
    for place, number in enumerate(order[: np.count_nonzero(~np.isnan(alone))]):
        own = {
            name: part[number]
            for name, part in parts.items()
            if not np.isnan(system.by_name[name].by_section[number])
        }
        rows[number].update(
            {f"contribution_{name}": part for name, part in own.items()},
            rank=place + 1,
            contribution=contributions[number],
            cumulative=min(cumulative[place], 1.0),
            leading=max(own, key=own.__getitem__),
            pf=None if gaps[number] else alone[number],
        )
    return [rows[number] for number in order]


def _indices(reach: Reach, gaps: Sequence[str], system: TrajectorySystem) -> list[Row]:
    rows: list[Row] = [
        {"reach_id": reach.reach_id, "section_id": section.section_id, "note": gap}
        for section, gap in zip(reach.sections, gaps, strict=True)
    ]
    note = "For the assessed part only: the rest can only lower these." if any(gaps) else ""
    last: Row = {"reach_id": reach.reach_id, "section_id": SYSTEM_ROW, "note": note}
    columns = {**system.by_name, "all": system.total} if system.total else {}
    for name, series in columns.items():
        last[f"beta_{name}"] = _beta(system.pf if name == "all" else series.pf)
        for row, gap, probability in zip(rows, gaps, series.by_section, strict=True):
            row[f"beta_{name}"] = None if gap and name == "all" else _beta(probability)
    return [*rows, last]


def _external_rows(reach: Reach, system: TrajectorySystem) -> Iterator[Row]:
    for failure, cause in system.externals:
        row: Row = {
            "reach_id": reach.reach_id,
            "name": failure.result.name,
            "chainage_m": failure.result.chainage,
            "note": failure.note,
        }
        if cause is not None and system.total is not None:
            pf = float(over_load(cause.anywhere))
            row.update(
                section_id=reach.sections[cause.sections[0]].section_id,
                pf=pf,
                beta=_beta(pf),
                contribution=system.total.shares[system.total.causes.index(cause)].sum(),
            )
        yield row


def _top_event(
    tree: TreeFile, system: TrajectorySystem, number: int, section: SectionSummary
) -> Row:
    """Events are independent only given the flood, so the tree is evaluated for each flood."""
    if gap := _gap_note(section, tree.mechanisms.values()):
        return {"note": gap}
    curves = {
        event: _curve(system.by_name[name], number) for event, name in tree.mechanisms.items()
    }

    def top(**changed: float) -> float:
        given_flood = tree.diagram.probability({**tree.probabilities, **curves, **changed})
        return float(over_load(given_flood) if given_flood.ndim else given_flood)

    pf = top()
    row: Row = {"pf": pf, "beta": _beta(pf), "note": ""}
    for event, name in tree.mechanisms.items():
        row[f"importance_{name}"] = max(1 - top(**{event: 0.0}) / pf, 0.0) if pf > 0 else None
    return row


def _curve(mechanism: Series, number: int) -> Probability:
    (cause,) = mechanism.causes
    row = np.searchsorted(cause.sections, number)
    if not cause.slides[row]:
        return cause.in_section[row]
    # What slides add has no curve of its own, and is taken to depend on the flood as the rest does.
    return plane_curve(_beta(mechanism.by_section[number]), load_influence(cause.in_section[row]))
