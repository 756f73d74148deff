"""Puts a figure that was drawn in English into the language that the program speaks."""

from matplotlib.figure import Figure
from matplotlib.text import Text

from reach_assess.translation.spoken import is_dutch, translated


def worded(figure: Figure) -> Figure:
    if is_dutch():
        for text in figure.findobj(Text):
            text.set_text(translated(text.get_text()))
    return figure
