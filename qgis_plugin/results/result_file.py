"""A result's tables. The file is open only during a query, so that a rerun can replace it."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..about import PluginError
from ..language import either, phrasebook_module, tr, translated, word

SUPPORTED_FORMAT = 1

Row = dict[str, Any]


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    label: str


@dataclass(frozen=True)
class Layer:
    name: str
    label: str
    geometry: str | None
    """As the GeoPackage names it: `POINT`, `MULTILINESTRING` and so on."""
    columns: dict[str, Column] = field(default_factory=dict)

    @property
    def is_mechanism(self) -> bool:
        return {"section_id", "pf_profile", "target_profile", "verdict"} <= set(self.columns)

    @property
    def follows_sections(self) -> bool:
        return self.geometry == "MULTILINESTRING" and {"section_id", "start_m"} <= set(self.columns)


class ResultFile:
    """Layers and columns come from the file itself, so a new mechanism needs no code here."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.info = {row["key"]: row["value"] for row in self._query("SELECT * FROM run_info")}
        if int(self.info.get("result_format", 1)) > SUPPORTED_FORMAT:
            raise PluginError(tr("{file} needs a newer version of this plugin.", file=path))
        shapes = {
            row["table_name"]: row["geometry_type_name"]
            for row in self._query("SELECT * FROM gpkg_geometry_columns")
        }
        originals = phrasebook_module().ORIGINALS_TABLE
        self._was_translated = bool(self._query("SELECT 1 FROM pragma_table_info(?)", originals))
        self.layers: dict[str, Layer] = {}
        declared = "SELECT * FROM result_columns WHERE layer IN (SELECT name FROM sqlite_master)"
        for row in self._query(f"{declared} ORDER BY rowid"):
            name, label = row["layer"], either(row["layer_label"], row["layer_dutch_label"])
            layer = self.layers.setdefault(name, Layer(name, label, shapes.get(name)))
            label = either(row["label"], row["dutch_label"])
            layer.columns[row["column"]] = Column(row["column"], row["kind"], label)

    @property
    def title(self) -> str:
        return (
            f"{title} ({self.path.name})" if (title := self.info.get("title")) else self.path.name
        )

    @property
    def mechanisms(self) -> list[Layer]:
        return [layer for layer in self.layers.values() if layer.is_mechanism]

    @property
    def has_probabilities(self) -> bool:
        """False for a run that only measured the profiles."""
        return bool(self.mechanisms) or "flow_slide" in self.layers

    @property
    def is_design(self) -> bool:
        """Its verdicts are those of the dike with measures that are not built."""
        return "design_summary" in self.layers

    def label_of(self, code: str | None) -> str:
        """A coded value in words. The code of a mechanism is the name of its layer."""
        return self.layers[code].label if code and code in self.layers else word(code)

    def rows(self, layer: str, **equal: object) -> list[Row]:
        """In the file's order, with prose in QGIS's language. A missing layer has no rows."""
        if layer not in self.layers:
            return []
        shared, columns = phrasebook_module(), self.layers[layer].columns
        prose = [name for name in columns if shared.is_prose(layer, name)]
        dutch = prose if self._was_translated else ()
        fields = ", ".join(
            shared.as_english(quoted(n)) if n in dutch else quoted(n) for n in columns
        )
        tests = " AND ".join(f"{quoted(name)} = ?" for name in equal) or "1"
        sql = f"SELECT {fields} FROM {quoted(layer)} WHERE {tests} ORDER BY rowid"
        rows = self._query(sql, *equal.values())
        for row in rows:
            row.update({name: translated(row[name]) for name in prose if row[name]})
        return rows

    def row(self, layer: str, **equal: object) -> Row | None:
        return next(iter(self.rows(layer, **equal)), None)

    def is_empty(self, layer: str) -> bool:
        return not self._query(f"SELECT 1 FROM {quoted(layer)} LIMIT 1")

    def _query(self, sql: str, *values: object) -> list[Row]:
        if not self.path.is_file():
            raise PluginError(tr("{file} does not exist.", file=self.path))
        try:
            try:
                return self._rows("mode=rw", sql, values)
            except sqlite3.OperationalError as error:
                # In WAL mode a file needs side files, which a read-only folder refuses.
                log = self.path.with_name(f"{self.path.name}-wal")
                if "locked" in str(error) or (log.is_file() and log.stat().st_size):
                    raise
                return self._rows("immutable=1", sql, values)
        except sqlite3.Error as error:
            text = tr("{file} is not a readable result ({why}).", file=self.path, why=error)
            raise PluginError(text) from error

    def _rows(self, option: str, sql: str, values: Sequence[object]) -> list[Row]:
        name = quote(self.path.absolute().as_posix().removeprefix("/"), safe="/:")
        with closing(sqlite3.connect(f"file:///{name}?{option}", uri=True)) as connection:
            connection.row_factory = sqlite3.Row
            return [dict(row) for row in connection.execute(sql, values)]


def status_of(row: Row, column: str = "verdict") -> str:
    """A result from before there were doubts has only the verdict."""
    status = row.get("status") if column in ("verdict", "verdict_level2") else None
    return status or ("not_assessed" if row[column] == "no_data" else row[column])


def quoted(name: str) -> str:
    """The name of a table or column, for SQL and for QGIS's expressions."""
    return '"' + name.replace('"', '""') + '"'
