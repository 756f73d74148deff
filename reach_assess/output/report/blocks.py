"""What a report is made of. `blocks.html.j2` has a macro for each, and escapes all text."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from reach_assess.output.plots.chart import Chart


@dataclass(frozen=True)
class Cell:
    text: str
    numeric: bool = False
    colour: str = ""
    """Of a small square in front of the text, or of the bar."""
    dashed: bool = False
    link: str = ""
    """The anchor of a chapter."""
    bar: float | None = None
    """The length of a bar, from 0 to 1."""
    mark: float | None = None
    """Where along the bar the target lies."""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    quiet: bool = False


@dataclass(frozen=True)
class Banner:
    text: str
    colour: str


@dataclass(frozen=True)
class Listing:
    text: str


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def numeric(self) -> list[bool]:
        return [any(cell.numeric for cell in column) for column in zip(*self.rows, strict=True)]


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, Cell]]


@dataclass(frozen=True)
class Picture:
    description: str
    png_base64: str

    @classmethod
    def of(cls, description: str, figure: Figure) -> "Picture":
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png")
        return cls(description, base64.b64encode(buffer.getvalue()).decode("ascii"))


@dataclass(frozen=True)
class SideBySide:
    charts: Sequence[Chart]


Block = Heading | Paragraph | Banner | Listing | Grid | Facts | Picture | Chart | SideBySide


@dataclass(frozen=True)
class Chapter:
    anchor: str
    title: str
    blocks: Sequence[Block]
