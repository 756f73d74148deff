"""What the plugin's guided dialog asks of the engine. It is no part of the public interface.

    python -m reach_assess.cli.editing read PROJECT
    python -m reach_assess.cli.editing write PROJECT TARGET CHANGES
    python -m reach_assess.cli.editing sides PROJECT

QGIS's Python may have no TOML library. The answers are events, as with `--progress json`.
"""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import tomlkit
import typer
from tomlkit.items import InlineTable

from reach_assess.cli.language_option import BilingualGroup
from reach_assess.cli.reporting import ProgressOption, ProgressStyle, emit, reporting
from reach_assess.formats.text import read_text, read_toml, with_plain_backslashes
from reach_assess.problems import InputError
from reach_assess.version import PROJECT_FORMAT

_MARKER_OFFSET_M, _MOST_MARKERS = 45.0, 2000

app = typer.Typer(cls=BilingualGroup, pretty_exceptions_enable=False, add_completion=False)


@app.command()
def read(project: Path, progress: ProgressOption = ProgressStyle.JSON) -> None:
    with reporting(progress, ""):
        emit("done", document=read_toml(project))


@app.command()
def write(
    project: Path,
    target: Path,
    changes: Annotated[str, typer.Argument(help="JSON: pairs of keys, and a value or null.")],
    progress: ProgressOption = ProgressStyle.JSON,
) -> None:
    """All else in the project stays as it is, comments too."""
    from reach_assess.output.files import replacing

    with reporting(progress, ""):
        text = f"format = {PROJECT_FORMAT}\n"
        if project.is_file():
            read_toml(project)
            text = with_plain_backslashes(read_text(project))
        document = tomlkit.parse(text)
        for keys, value in json.loads(changes):
            _change(document, keys, value)
        with replacing(target) as draft:
            draft.write_text(tomlkit.dumps(document), encoding="utf-8")
    emit("done")


def _change(table: Any, keys: list[str], value: Any) -> None:
    first, *rest = keys
    if value is None and (first not in table or not rest):
        table.pop(first, None)
    elif rest:
        if first not in table:
            table[first] = _new_table(table, only_tables=value == {})
        _change(table[first], rest, value)
    elif isinstance(value, dict):
        table[first] = tomlkit.inline_table() if value else _new_table(table, only_tables=False)
        table[first].update(value)
    else:
        table[first] = value


def _new_table(parent: Any, only_tables: bool) -> Any:
    return tomlkit.inline_table() if isinstance(parent, InlineTable) else tomlkit.table(only_tables)


@app.command()
def sides(project: Path, progress: ProgressOption = ProgressStyle.JSON) -> None:
    """The water side that the terrain suggests, if any, and a line to draw on either side."""
    from reach_assess.project.dike.side_proposal import propose_side

    with reporting(progress, ""):
        proposal, layout = propose_side(project)
    sections = [section for reach in layout.reaches for section in reach.sections]
    lines: dict[str, list[list[tuple[float, float]]]] = {"left": [], "right": []}
    for section in sections[:: 1 + len(sections) // _MOST_MARKERS]:
        ends = (section.start_m + share * section.length for share in (0.01, 0.25, 0.5, 0.75, 0.99))
        transects = [layout.transect_at(section.reach_id, chainage, "") for chainage in ends]
        for side, offset in (("left", -_MARKER_OFFSET_M), ("right", _MARKER_OFFSET_M)):
            lines[side].append([(p.real, p.imag) for p in (t.place(offset) for t in transects)])
    emit("done", proposal=proposal, crs=layout.crs.to_wkt(), lines=lines)


if __name__ == "__main__":
    try:
        app()
    except InputError:
        sys.exit(2)
