"""The rows of the design's layers, for one trajectory."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from reach_assess.assessment.rows.sections import section_row
from reach_assess.design import layers
from reach_assess.design.consequences import DEPTHS
from reach_assess.design.footprints import footprint_rows
from reach_assess.design.search import Point, moved
from reach_assess.design.section import SectionDesign
from reach_assess.design.variant import Variant
from reach_assess.evidence.measures.reinforcement import measure_notes
from reach_assess.layers.table import Row, Table
from reach_assess.project.settings.design import Measures, Prices
from reach_assess.standards.verdicts import Status, Verdict

_VARIED_SECTIONS = 3
_WHOLE_LINE = 0.99
_WHOLE_GRID = 64
"""A grid of no more points is tabulated in full."""


def design_tables(designs: Mapping[str, Variant], shown: str) -> Iterator[Table]:
    trajectory = designs[shown].trajectory
    mechanisms, crs = trajectory.project.settings.mechanisms, trajectory.project.layout.crs
    key = {"reach_id": trajectory.reach.reach_id}
    summary = [
        {**key, "design": name, "shown": name == shown, **_summary_row(variant, name)}
        for name, variant in designs.items()
    ]
    yield Table.from_rows(layers.SUMMARY, summary)
    rows = [row for n, v in designs.items() if n != "none" for row in _measure_rows(v, n)]
    yield Table.from_rows(layers.measures_layer(mechanisms), rows, crs)
    rows = [
        {**key, "section_id": section.inputs.section.section_id, "design": shown, **row}
        for section, measures in designs[shown].pairs
        for row in footprint_rows(section.bill, measures)
    ]
    yield Table.from_rows(layers.FOOTPRINTS, rows, crs)
    rows = [{**key, **row} for row in _variant_rows(designs)]
    yield Table.from_rows(layers.variants_layer(mechanisms), rows)
    rows = [{**key, "design": n, **row} for n, v in designs.items() for row in _depth_rows(v)]
    yield Table.from_rows(layers.FLOOD_DEPTHS, rows)


def _summary_row(variant: Variant, name: str) -> Row:
    _, volume, land = np.sum([s.bill.totals(m) for s, m in variant.pairs], axis=0)
    row = {
        "reinforced_m": sum(s.inputs.section.length for s, m in variant.pairs if m),
        "earth_volume": volume,
        "land_take": land,
        "cost": variant.cost,
        "pf": variant.pf,
        "verdict": str(variant.verdict),
        "note": " ".join(_summary_notes(variant, name)),
    }
    if variant.risks is None or not variant.pf:
        return row
    risk = float(variant.risks.sum())
    damage = risk / variant.trajectory.settings.present_value_factor / variant.pf
    return {**row, "damage": damage, "risk": risk, "total_cost": variant.total_cost}


def _summary_notes(variant: Variant, name: str) -> Iterator[str]:
    verdicts, sections = variant.section_verdicts, variant.trajectory.sections
    if failing := verdicts.count(Verdict.FAIL):
        yield f"Sections that fail: {failing}."
    if variant.over_budget:
        yield f"Over the trajectory's budget: {', '.join(variant.over_budget)}."
    outcomes = [o for a in variant.assessments for o in a.outcomes.values()]
    if any(o.governing is None for o in outcomes):
        yield "Cost and risk leave out what has no data."
    if undecided := sum(row["status"] == Status.UNDECIDED for row in variant.section_doubts):
        yield f"Sections that stay undecided: {undecided}."
    if undecided or any(o.verdict == Verdict.NO_DATA and o.governing for o in outcomes):
        yield "Cost and risk are those of the plain reading, and may be higher."
    norm, length = variant.trajectory.norm, sum(s.inputs.section.length for s in sections)
    if norm and norm.length_is_given and length < _WHOLE_LINE * norm.trajectory_length:
        yield f"The line covers {length / norm.trajectory_length:.0%} of the trajectory."
        yield "The verdict is that of its sections, and no grade of the whole."
    if name in ("budgets", "economic") and any(section.cut_short for section in sections):
        yield "The search was cut short, so a cheaper design may exist."
    if illustrative := list(_illustrative(variant)):
        yield f"Illustrative defaults: {', '.join(illustrative)}."


def _illustrative(variant: Variant) -> Iterator[str]:
    settings = variant.trajectory.settings
    kinds = {part.kind for s, m in variant.pairs for parts in s.bill.parts(m) for part in parts}
    if kinds & {"earthworks", "ditch", "outer_clay"}:
        kinds |= {"earth", "land"}
    used = [name for name in Prices.model_fields if name in kinds or (kinds and name == "start")]
    yield from (f"price of {n}" for n in used if n not in settings.prices.model_fields_set)
    for name, use in settings.polder.land_use.items() if settings.polder else ():
        if not use.curve:
            yield f"damage curve of {name}"


def _measure_rows(variant: Variant, name: str) -> list[Row]:
    before, rows = variant.trajectory.as_it_is, []
    nothing = np.zeros(len(variant.measures))
    pf_removed = sum(before.owed.values(), nothing) - sum(variant.owed.values(), nothing)
    for number, (section, measures) in enumerate(variant.pairs):
        verdict, doubts = variant.section_verdicts[number], variant.section_doubts[number]
        if not measures and verdict != Verdict.FAIL and not doubts["doubt"]:
            continue
        cost, volume, land = section.bill.totals(measures)
        row: Row = {
            **section_row(variant.assessments[number]),
            **measures.taken,
            **{f"pf_{m}_before": section.probability(m, Measures()) for m in section.targets},
            **{f"pf_{m}": section.probability(m, measures) for m in section.targets},
            "design": name,
            "earth_volume": volume,
            "land_take": land,
            "cost": cost,
            "verdict": str(verdict),
            **doubts,
            "note": " ".join(_measure_notes(section, measures, name)),
        }
        if measures and variant.pf is not None:
            row["pf_removed"] = pf_removed[number]
        if measures and before.risks is not None and variant.risks is not None:
            removed = float(before.risks[number] - variant.risks[number])
            row.update(risk_removed=removed, benefit_cost_ratio=removed / cost if cost else None)
        rows.append(row)

    def worth(row: Row) -> float:
        removed = row["risk_removed" if "risk_removed" in row else "pf_removed"]
        return removed / max(row["cost"], 1e-9)

    ranked = sorted((row for row in rows if "pf_removed" in row), key=worth, reverse=True)
    return [
        *({**row, "rank": rank} for rank, row in enumerate(ranked, start=1)),
        *(row for row in rows if "pf_removed" not in row),
    ]


def _measure_notes(section: SectionDesign, measures: Measures, name: str) -> Iterator[str]:
    outcomes = section.assess(measures).outcomes
    if failing := [m for m, outcome in outcomes.items() if outcome.verdict == Verdict.FAIL]:
        yield f"Fails on {', '.join(failing)}."
        if name == "budgets":
            yield "None of the measures in [design.options] is enough."
    open_ones = {
        m: o.weighing.deciding for m, o in outcomes.items() if o.verdict == Verdict.NO_DATA
    }
    if missing := [name for name, doubts in open_ones.items() if not doubts]:
        yield f"No data for {', '.join(missing)}."
    if undecided := [name for name, doubts in open_ones.items() if doubts]:
        yield f"Undecided on {', '.join(undecided)}."
        yield "The design does not meet the worst reading: settle the doubts first."
    if section.bill.cost(measures) == math.inf:
        yield "The outer toe would lie in the channel."
    yield from list(measure_notes(measures))[1:]


def _variant_rows(designs: Mapping[str, Variant]) -> Iterator[Row]:
    optimum, budgets = designs.get("economic", designs["budgets"]), designs["budgets"]
    centres = [own or other for own, other in zip(optimum.measures, budgets.measures, strict=True)]
    each = zip(optimum.trajectory.sections, centres, optimum.risk_weights, strict=True)
    dearest = sorted(each, key=lambda entry: -entry[0].bill.cost(entry[1]))[:_VARIED_SECTIONS]
    for section, centre, weights in dearest:
        outcomes = section.assess(centre).outcomes.values()
        is_open = any(outcome.verdict == Verdict.NO_DATA for outcome in outcomes)
        for varied, point in _variants(section, centre) if centre in section.found else ():
            other = section.grid.measures(point)
            if (cost := section.bill.cost(other)) == math.inf:
                continue
            found = {name: section.probability(name, other) for name in section.targets}
            risk = sum(weights[name] * found[name] for name in weights) if weights else None
            meets = all(found[name] <= section.targets[name] for name in found)
            yield {
                **other.taken,
                **{f"pf_{name}": probability for name, probability in found.items()},
                "section_id": section.inputs.section.section_id,
                "varied": varied,
                "cost": cost,
                "risk": risk,
                "total_cost": None if risk is None else cost + risk,
                "meets_targets": None if meets and is_open else meets,
            }


def _variants(section: SectionDesign, centre: Measures) -> Iterator[tuple[str, Point]]:
    if centre and section.grid.count <= _WHOLE_GRID:
        yield from (("all", point) for point in section.grid.points())
        return
    for axis, (name, sizes) in enumerate(section.grid.sizes.items()):
        if name in centre.taken:
            yield from ((name, moved(section.found[centre], axis, n)) for n in range(len(sizes)))


def _depth_rows(variant: Variant) -> Iterator[Row]:
    parts = [
        variant.owed[name].sum() * loss.deeper
        for name, loss in variant.losses.items()
        if loss.deeper is not None
    ]
    for depth, probability in zip(DEPTHS, np.sum(parts, axis=0), strict=True) if parts else ():
        yield {"depth": depth, "probability": probability}
