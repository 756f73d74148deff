"""Which inputs differ between two results."""

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from reach_assess.layers.table import Table
from reach_assess.output.comparison.layers import INPUT_COMPARISON
from reach_assess.output.result_file import CHECKSUM_PREFIX, ResultFile


def changed_inputs(a: ResultFile, b: ResultFile) -> Table:
    first, second = _inputs(a), _inputs(b)
    rows = [
        {"input": name, "value_a": first.get(name), "value_b": second.get(name)}
        for name in {**first, **second}
        if first.get(name) != second.get(name)
    ]
    return Table.from_rows(INPUT_COMPARISON, rows)


def _inputs(result: ResultFile) -> dict[str, str]:
    text = result.info.get("project_text", "")
    try:
        keys = dict(_flattened(tomllib.loads(text)))
    except tomllib.TOMLDecodeError:
        keys = {"project file": text}
    # The project file is compared key by key, so its own checksum would add nothing.
    own_name = result.info.get("project_file", "").replace("\\", "/").rpartition("/")[2]
    files = {
        f"file {key.removeprefix(CHECKSUM_PREFIX)}": value
        for key, value in result.info.items()
        if key.startswith(CHECKSUM_PREFIX) and key != CHECKSUM_PREFIX + own_name
    }
    return {"program version": result.info.get("version", ""), **keys, **files}


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield (
                prefix + key,
                str(float(value) if type(value) is int else value).removesuffix(".0"),
            )
