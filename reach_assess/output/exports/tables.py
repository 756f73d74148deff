"""A result's tables for Excel: as one workbook, or as a folder of CSV files."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from reach_assess.output.exports.spreadsheets import Sheet, write_csv, write_xlsx
from reach_assess.output.files import (
    check_target,
    draft_for,
    move_all_into_place,
    refusal,
    replacing,
    write_errors,
)
from reach_assess.output.language import Language
from reach_assess.output.result_file import ResultFile
from reach_assess.problems import Problems, suggest
from reach_assess.translation.phrasebook import is_prose

_FIRST_LAYERS = ("reaches", "reach_mechanisms", "sections")
_OTHER_FORMATS = (".xls", ".xlsm", ".ods", ".gpkg", ".shp", ".html", ".pdf", ".txt", ".json")


def export_result(
    result: ResultFile,
    destination: Path,
    *,
    layers: Sequence[str] = (),
    dutch: bool = False,
    overwrite: bool = False,
) -> list[Path]:
    """Write `layers` (all, if none are named) and return the files that were written."""
    names, suffix = _chosen(result, layers), destination.suffix.lower()
    if suffix == ".xlsx":
        check_target(destination, overwrite=overwrite, inputs=[result.path])
        with replacing(destination) as draft:
            sheets = (Sheet(n, result.layers[n].columns, _rows(result, n, dutch)) for n in names)
            write_xlsx(draft, sheets)
        return [destination]
    if suffix in _OTHER_FORMATS:
        mend = "Give a name that ends in .xlsx, or a folder for CSV files."
        raise refusal(destination, f"Tables cannot be exported as {suffix}.", mend)
    if suffix != ".csv":
        files = {name: destination / f"{re.sub(r'[^a-z0-9_]', '_', name)}.csv" for name in names}
    elif len(names) == 1:
        files = {names[0]: destination}
    else:
        mend = "Choose one with --layer, or give a folder or a name that ends in .xlsx."
        raise refusal(destination, "A CSV file holds one table.", mend)
    _write_csv_files(result, files, dutch, overwrite)
    return list(files.values())


def _rows(result: ResultFile, name: str, dutch: bool) -> Iterator[Sequence[Any]]:
    language = Language("nl" if dutch else "en")
    prose = [is_prose(name, column.name) for column in result.layers[name].columns]
    if not (dutch and any(prose)):
        return result.rows(name)
    return (
        [
            language.text(cell) if words and cell else cell
            for cell, words in zip(row, prose, strict=True)
        ]
        for row in result.rows(name)
    )


def _chosen(result: ResultFile, layers: Sequence[str]) -> list[str]:
    problems = Problems()
    for name in layers:
        if name not in result.layers:
            cause = f"This result has no layer '{name}'."
            problems.error(result.path, "--layer", cause, suggest(name, result.layers))
    problems.raise_errors()
    everything = (*_FIRST_LAYERS, *(layer.name for layer in result.mechanisms), *result.layers)
    return [name for name in dict.fromkeys(layers or everything) if name in result.layers]


def _write_csv_files(
    result: ResultFile, files: dict[str, Path], dutch: bool, overwrite: bool
) -> None:
    """All are drafted before any is moved, so a full disk leaves no mix of old and new."""
    problems = Problems()
    for path in files.values():
        with problems.collecting():
            check_target(path, overwrite=overwrite, inputs=[result.path])
    problems.raise_errors()
    with ExitStack() as stack:
        drafts = {name: stack.enter_context(draft_for(path)) for name, path in files.items()}
        for name, draft in drafts.items():
            header = [column.name for column in result.layers[name].columns]
            with write_errors(files[name]):
                write_csv(draft, header, _rows(result, name, dutch), dutch=dutch)
        move_all_into_place({files[name]: draft for name, draft in drafts.items()})
