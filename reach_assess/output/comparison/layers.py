"""The layers of a comparison."""

from dataclasses import replace

from reach_assess.layers.assessment import END, START
from reach_assess.schema import MECHANISM, NOTE, REACH_ID, Column, Layer

_ROW = "a stretch that lies in at most one section of each result"
_PLACE = (
    REACH_ID,
    Column("section_a", "text", "Section in A", "Dijkvak in A"),
    Column("section_b", "text", "Section in B", "Dijkvak in B"),
    replace(START, meaning="B's chainage; A's where B has no line."),
    END,
)
_VERDICTS = (
    Column("verdict_a", "text", "Verdict in A", "Oordeel in A"),
    Column("verdict_b", "text", "Verdict in B", "Oordeel in B"),
)
_RATIO = Column("ratio", "real", "B over A", "B gedeeld door A", "Above 1, B is less safe.")
_CHANGE = Column(
    "change",
    "text",
    "Change",
    "Verandering",
    "`now_fails`, `now_no_data`, `worse`, `no_data`, `now_assessed`, `now_passes`, `better` or "
    "`same`.",
)


def _probabilities(meaning: str) -> tuple[Column, ...]:
    return (
        Column("pf_a", "probability", "Probability in A", "Faalkans in A", meaning),
        Column("pf_b", "probability", "Probability in B", "Faalkans in B"),
        _RATIO,
    )


COMPARISON = Layer(
    "comparison",
    "Change, all mechanisms",
    "Verandering, alle faalmechanismen",
    _ROW,
    "MultiLineString",
    (*_PLACE, *_probabilities("The whole section's."), *_VERDICTS, _CHANGE, NOTE),
    "change",
)


def mechanism_comparison(mechanism: Layer) -> Layer:
    columns = (
        *_PLACE,
        *_probabilities("That of the weakest profile in the stretch."),
        Column("target_a", "probability", "Target in A", "Faalkanseis in A"),
        Column("target_b", "probability", "Target in B", "Faalkanseis in B"),
        *_VERDICTS,
        _CHANGE,
        NOTE,
    )
    return replace(
        COMPARISON,
        name=f"{COMPARISON.name}_{mechanism.name}",
        label=f"Change: {mechanism.label}",
        dutch_label=f"Verandering: {mechanism.dutch_label}",
        columns=columns,
    )


REACH_COMPARISON = Layer(
    "comparison_reaches",
    "Change by trajectory",
    "Verandering per dijktraject",
    "a trajectory and mechanism, matched by name; `all` is the trajectory as a whole",
    None,
    (
        REACH_ID,
        MECHANISM,
        *_probabilities("Of the part that was assessed."),
        Column("outcome_a", "text", "Grade or verdict in A", "Oordeel in A"),
        Column("outcome_b", "text", "Grade or verdict in B", "Oordeel in B"),
        Column("assessed_a", "real", "Share assessed in A", "Beoordeeld deel in A"),
        Column("assessed_b", "real", "Share assessed in B", "Beoordeeld deel in B"),
    ),
)

INPUT_COMPARISON = Layer(
    "comparison_inputs",
    "Changed inputs",
    "Gewijzigde invoer",
    "a key of the project file, an input file or a version that differs",
    None,
    (
        Column("input", "text", "Input", "Invoer"),
        Column("value_a", "text", "In A", "In A"),
        Column("value_b", "text", "In B", "In B"),
    ),
)
