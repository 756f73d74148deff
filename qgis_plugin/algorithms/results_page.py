"""A page for Processing's results viewer, so that a study's plots and tables are a click away."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from qgis.core import QgsProcessingUtils

_PICTURES = (".png", ".svg")
_STYLE = (
    "body { font-family: sans-serif; margin: 2em } img { max-width: 100% }"
    " td, th { padding: 0.2em 0.8em; text-align: left; border-bottom: 1px solid #ccc }"
)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows]
    return "<p><table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table></p>"


def write_page(title: str, files: Iterable[str | Path], *tables: str) -> str:
    parts = [f"<h1>{escape(title)}</h1>", *tables]
    for file in sorted(map(Path, files), key=lambda file: file.suffix in _PICTURES):
        address, name = escape(file.as_uri()), escape(file.name)
        if file.suffix in _PICTURES:
            parts.append(f'<p><img src="{address}" alt="{name}"></p>')
        else:
            parts.append(f'<p><a href="{address}">{name}</a></p>')
    page = Path(QgsProcessingUtils.generateTempFilename("page.html"))
    head = f'<!doctype html><meta charset="utf-8"><title>{escape(title)}</title>'
    page.write_text("\n".join([head, f"<style>{_STYLE}</style>", *parts]), encoding="utf-8")
    return str(page)
