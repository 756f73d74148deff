"""The comparison of two results, as tables that can be printed or stored."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

import geopandas as gpd

from reach_assess.layers.assessment import RUN_INFO
from reach_assess.layers.table import Row, Table
from reach_assess.output.comparison.inputs import changed_inputs
from reach_assess.output.comparison.layers import COMPARISON, REACH_COMPARISON, mechanism_comparison
from reach_assess.output.comparison.overlay import MATCH_DISTANCE, Piece, StoredSection, overlay
from reach_assess.output.comparison.states import Change, Side, State, change, ratio, verdict_change
from reach_assess.output.files import refusal
from reach_assess.output.result_file import PROGRAM, ResultFile
from reach_assess.standards.verdicts import worst
from reach_assess.version import RESULT_FORMAT, __version__

WHOLE_TRAJECTORY = "all"
_SECTION_COLUMNS = ("reach_id", "section_id", "start_m", "end_m")


@dataclass(frozen=True)
class Comparison:
    overall: Table
    mechanisms: Mapping[str, Table]
    reaches: Table
    inputs: Table
    info: Table
    is_recut: bool

    @property
    def tables(self) -> list[Table]:
        return [self.overall, *self.mechanisms.values(), self.reaches, self.inputs, self.info]


def compare_results(a: ResultFile, b: ResultFile) -> Comparison:
    sections_a, sections_b = (result.read("sections", _SECTION_COLUMNS) for result in (a, b))
    crs = sections_b.crs
    if crs is not None and sections_a.crs is not None:
        sections_a = sections_a.to_crs(crs)
    pieces = overlay(_stored(sections_a), _stored(sections_b))
    if not any(piece.a and piece.b for piece in pieces):
        raise refusal(
            b.path,
            f"No section lies within {MATCH_DISTANCE:g} m of one in {a.path}.",
            "Give two results for the same dike.",
        )
    first, second = Side(a), Side(b)
    names = list(dict.fromkeys([*second.mechanisms, *first.mechanisms]))
    overall: list[Row] = []
    rows: dict[str, list[Row]] = {name: [] for name in names}
    for piece in pieces:
        states = {n: (first.state(n, piece.a), second.state(n, piece.b)) for n in names}
        whole = first.state("sections", piece.a), second.state("sections", piece.b)
        overall.append(_overall_row(piece, whole, states, first, second))
        for name, (before, after) in states.items():
            rows[name].append(_mechanism_row(piece, before, after, _not_run([name], first, second)))
    declared = {**a.layers, **b.layers}
    return Comparison(
        Table.from_rows(COMPARISON, overall, crs),
        {n: Table.from_rows(mechanism_comparison(declared[n]), rows[n], crs) for n in names},
        _reach_table(a, b),
        changed_inputs(a, b),
        _info_table(a, b),
        any(piece.is_recut for piece in pieces),
    )


def _stored(sections: gpd.GeoDataFrame) -> list[StoredSection]:
    rows = sections[[*_SECTION_COLUMNS, "geometry"]].itertuples(index=False)
    return [StoredSection(*row) for row in rows]


def _row(piece: Piece, a: State, b: State, notes: list[str]) -> Row:
    if not (piece.a and piece.b):
        notes = [f"Only in {'A' if piece.a else 'B'}."]
    elif piece.is_recut:
        notes = ["Cut differently: each verdict is that of a whole section.", *notes]
    return {
        "reach_id": piece.span.section.reach_id,
        "section_a": piece.a and piece.a.section.section_id,
        "section_b": piece.b and piece.b.section.section_id,
        "start_m": piece.span.start_m,
        "end_m": piece.span.end_m,
        "pf_a": a.pf,
        "pf_b": b.pf,
        "verdict_a": str(a.verdict),
        "verdict_b": str(b.verdict),
        "note": " ".join(notes),
        "geometry": piece.line,
    }


def _not_run(names: list[str], first: Side, second: Side) -> list[str]:
    missing = {
        letter: [name for name in names if name not in side.mechanisms]
        for letter, side in (("A", first), ("B", second))
    }
    return [f"Not run in {letter}: {', '.join(left)}." for letter, left in missing.items() if left]


def _mechanism_row(piece: Piece, a: State, b: State, notes: list[str]) -> Row:
    for letter, state in (("A", a), ("B", b)):
        if state.fails_elsewhere:
            notes.append(f"In {letter} the section fails outside this stretch.")
    return {
        **_row(piece, a, b, notes),
        "ratio": ratio(a, b),
        "target_a": a.target,
        "target_b": b.target,
        "change": str(change(a, b)),
    }


def _overall_row(
    piece: Piece,
    whole: tuple[State, State],
    states: Mapping[str, tuple[State, State]],
    first: Side,
    second: Side,
) -> Row:
    # A mechanism that B did not run counts as lacking data, so that leaving it out is no cure.
    before = worst(states[name][0].local_verdict for name in first.mechanisms)
    after = worst(b.local_verdict for _, b in states.values())
    changes = {name: change(a, b) for name, (a, b) in states.items()}
    overall = verdict_change(before, after) or _drift(set(changes.values()))
    notes = _not_run(list(states), first, second)
    if moved := [f"{n} {c}" for n, c in changes.items() if c not in (Change.SAME, Change.NO_DATA)]:
        notes.append(f"Changed: {', '.join(moved)}.")
    comparable = not piece.is_recut and set(first.mechanisms) == set(second.mechanisms)
    return {
        **_row(piece, *whole, notes),
        "ratio": ratio(*whole) if comparable else None,
        "change": str(overall),
    }


def _drift(changes: set[Change]) -> Change:
    """Where the verdict holds, one mechanism that got worse outweighs any that got better."""
    if changes & {Change.NOW_FAILS, Change.WORSE}:
        return Change.WORSE
    if Change.NOW_NO_DATA in changes:
        return Change.NOW_NO_DATA
    return Change.BETTER if changes & {Change.NOW_PASSES, Change.BETTER} else Change.SAME


def _reach_table(a: ResultFile, b: ResultFile) -> Table:
    first, second = dict(_trajectories(a)), dict(_trajectories(b))
    rows = []
    for reach_id, mechanism in {**second, **first}:
        before, after = (side.get((reach_id, mechanism), {}) for side in (first, second))
        row: Row = {"reach_id": reach_id, "mechanism": mechanism}
        for letter, record in (("a", before), ("b", after)):
            row[f"pf_{letter}"] = record.get("pf")
            row[f"outcome_{letter}"] = record.get("grade") or record.get("verdict")
            row[f"assessed_{letter}"] = record.get("assessed_fraction")
        rows.append({**row, "ratio": ratio(State(pf=before.get("pf")), State(pf=after.get("pf")))})
    return Table.from_rows(REACH_COMPARISON, rows)


def _trajectories(result: ResultFile) -> Iterator[tuple[tuple[str, str], Row]]:
    for layer in ("reaches", "reach_mechanisms"):
        for record in result.records(layer):
            yield (record["reach_id"], record.get("mechanism", WHOLE_TRAJECTORY)), record


def _info_table(a: ResultFile, b: ResultFile) -> Table:
    facts = {
        "program": PROGRAM,
        "version": __version__,
        "result_format": RESULT_FORMAT,
        "title": f"From {a.path.stem} to {b.path.stem}",
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "result_a": a.path.resolve(),
        "created_a": a.info.get("created", ""),
        "result_b": b.path.resolve(),
        "created_b": b.info.get("created", ""),
    }
    return Table.from_rows(RUN_INFO, [{"key": k, "value": str(v)} for k, v in facts.items()])
