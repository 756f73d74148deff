"""How a result layer is declared. Writer, styles, aliases and docs all follow from it."""

from dataclasses import dataclass
from typing import Literal

ColumnKind = Literal["text", "integer", "real", "probability", "flag"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: ColumnKind
    label: str
    dutch_label: str
    meaning: str = ""


@dataclass(frozen=True)
class Layer:
    name: str
    label: str
    dutch_label: str
    row: str
    """What one row stands for, such as "a section"."""
    geometry: Literal["Point", "MultiPoint", "LineString", "MultiLineString", "MultiPolygon"] | None
    columns: tuple[Column, ...]
    coloured_by: str | None = None
    """The column that the map style shows: classes for text, a ramp for numbers."""


REACH_ID = Column("reach_id", "text", "Trajectory", "Dijktraject")
SECTION_ID = Column("section_id", "text", "Section", "Dijkvak", "Unique in the result.")
PROFILE_ID = Column("profile_id", "text", "Profile", "Profiel", "Unique in the result.")
MECHANISM = Column("mechanism", "text", "Mechanism", "Faalmechanisme")
NOTE = Column("note", "text", "Note", "Opmerking", "What is missing, doubtful or unconfirmed.")
VERDICT = Column(
    "verdict", "text", "Verdict", "Oordeel", "`pass`, `fail`, `not_applicable` or `no_data`."
)
SEMI_PROBABILISTIC = (
    Column("beta_semi_probabilistic", "real", "Semi-probabilistic β", "Semi-probabilistische β"),
    Column(
        "semi_probabilistic_norm",
        "text",
        "Norm of the safety factors",
        "Norm van de veiligheidsfactoren",
        "`lower_limit` or `signal`, as `[standard] semi_probabilistic` says.",
    ),
    Column(
        "semi_probabilistic_level",
        "real",
        "Water level of the safety factors (m)",
        "Waterstand van de veiligheidsfactoren (m)",
    ),
)
