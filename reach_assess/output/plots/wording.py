"""Puts a figure that was drawn in English into the language that the program speaks."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import Formatter

from reach_assess.translation.phrasebook import dutch_number
from reach_assess.translation.spoken import is_dutch, translated


class _DutchTicks(Formatter):
    def __init__(self, english: Formatter) -> None:
        self._english = english

    def __call__(self, value: float, position: int | None = None) -> str:
        return dutch_number(self._english(value, position))

    def set_locs(self, values: Sequence[float]) -> None:
        self._english.set_locs(list(values))

    def get_offset(self) -> str:
        return dutch_number(self._english.get_offset())


def worded(figure: Figure) -> Figure:
    if is_dutch():
        for text in figure.findobj(Text):
            text.set_text(translated(text.get_text()))
        for axis in (each for axes in figure.axes for each in (axes.xaxis, axes.yaxis)):
            # Axes that share a scale share its formatter.
            if not isinstance(formatter := axis.get_major_formatter(), _DutchTicks):
                axis.set_major_formatter(_DutchTicks(formatter))
    return figure
