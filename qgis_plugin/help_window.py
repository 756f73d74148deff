"""The help: first steps in the user's language, and every parameter of the engine."""

from __future__ import annotations

from html import escape

from qgis.PyQt.QtWidgets import QDialog, QTabWidget, QTextBrowser, QVBoxLayout, QWidget

from .about import FOLDER, NAME, VERSION
from .engine.catalogue import Parameter, load_catalogue
from .language import distribution, is_dutch, tr


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{NAME} {VERSION}")
        steps = FOLDER / "help" / ("nl.html" if is_dutch() else "en.html")
        tabs = QTabWidget()
        for title, page in (
            (tr("First steps"), steps.read_text(encoding="utf-8")),
            (tr("Parameters"), _parameter_table()),
        ):
            browser = QTextBrowser()
            browser.setHtml(page)
            tabs.addTab(browser, title)
        QVBoxLayout(self).addWidget(tabs)
        self.resize(50 * self.fontMetrics().height(), 38 * self.fontMetrics().height())


def _parameter_table() -> str:
    header = (tr("Parameter"), tr("Meaning"), tr("Unit"), tr("If you leave it out"))
    rows = ["".join(f"<th align='left'>{text}</th>" for text in header)]
    for parameter in load_catalogue().parameters.values():
        meaning = f"{parameter.dutch}. {parameter.meaning}" if is_dutch() else parameter.meaning
        units = ", ".join([parameter.unit, *parameter.other_units])
        cells = (parameter.name, meaning, units, _fallback(parameter))
        rows.append("".join(f"<td>{escape(text)}</td>" for text in cells))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table cellpadding='3' cellspacing='0' border='1'>{body}</table>"


def _fallback(parameter: Parameter) -> str:
    ways = [tr("measured")] if parameter.measured else []
    if parameter.default:
        ways.append(
            distribution(parameter.default)
            + (f" ({tr('unconfirmed')})" if parameter.unconfirmed else "")
        )
    return "; ".join(ways) or tr("no default")
