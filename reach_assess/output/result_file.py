"""A stored result, opened for reading. It describes itself, so no project file is needed."""

import sqlite3
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from reach_assess.formats.programs.sqlite_files import connect_to_read
from reach_assess.layers.table import Row
from reach_assess.output.files import refusal
from reach_assess.schema import Column, Layer
from reach_assess.translation.phrasebook import ORIGINALS_TABLE, as_english, is_prose
from reach_assess.version import RESULT_FORMAT

PROGRAM = "reach-assess"
GEOMETRY_COLUMN = "geom"
CHECKSUM_PREFIX = "checksum:"

RESULT_COLUMNS = Layer(
    "result_columns",
    "Columns of this result",
    "Kolommen van dit resultaat",
    "a column of a layer in this file",
    None,
    (
        Column("layer", "text", "Layer", "Laag"),
        Column("layer_label", "text", "Layer's name", "Naam van de laag"),
        Column("layer_dutch_label", "text", "Layer's Dutch name", "Nederlandse naam van de laag"),
        Column("column", "text", "Column", "Kolom"),
        Column("kind", "text", "Kind", "Soort", "Text, integer, real, probability or flag."),
        Column("label", "text", "Name", "Naam"),
        Column("dutch_label", "text", "Dutch name", "Nederlandse naam"),
        Column("meaning", "text", "Meaning", "Betekenis"),
    ),
)

_GIVE_A_RESULT = "Give a GeoPackage that `reach-assess run` wrote."


def quoted(name: str) -> str:
    """The name of a table or column, for SQL and for QGIS's expressions."""
    return '"' + name.replace('"', '""') + '"'


@dataclass(frozen=True)
class ResultFile:
    path: Path
    info: Mapping[str, str]
    """The rows of `run_info`."""
    layers: Mapping[str, Layer]
    """Our layers that are in the file, as they were declared."""

    @property
    def has_measures(self) -> bool:
        """Whether it is of a reinforced dike, and not of the dike as it is."""
        return "design" in self.info or self.info.get("sections_with_measures", "0") != "0"

    def read(self, name: str, columns: Sequence[str] | None = None) -> gpd.GeoDataFrame:
        """A map layer with its shapes."""
        self.require(name, *columns or ())
        try:
            return pyogrio.read_dataframe(self.path, layer=name, columns=columns)
        except (DataSourceError, DataLayerError) as error:
            raise _unreadable(self.path, error) from error

    def table(
        self, name: str, where: str = "", values: Sequence[object] = (), columns: Sequence[str] = ()
    ) -> pd.DataFrame:
        """A layer without its shapes. `where` is an SQL condition with a `?` for each value."""
        chosen = self._columns(name, columns)
        rows = list(self.rows(name, where, values, columns))
        frame = pd.DataFrame(rows, columns=[column.name for column in chosen], dtype=object)
        numbers = (column.name for column in chosen if column.kind in ("real", "probability"))
        return frame.astype(dict.fromkeys(numbers, float))

    def rows(
        self, name: str, where: str = "", values: Sequence[object] = (), columns: Sequence[str] = ()
    ) -> Iterator[tuple]:
        """The same as `table`, a row at a time, for layers too large to hold.

        Notes come in English, in whichever language the result was written.
        """
        names = [column.name for column in self._columns(name, columns)]
        with _reading(self.path) as connection:
            was_translated = bool(column_names(connection, ORIGINALS_TABLE))
            fields = ", ".join(
                as_english(quoted(each))
                if was_translated and is_prose(name, each)
                else quoted(each)
                for each in names
            )
            yield from connection.execute(
                f"SELECT {fields} FROM {quoted(name)} WHERE {where or 1} ORDER BY rowid", values
            )

    def records(self, name: str, where: str = "", values: Sequence[object] = ()) -> Iterator[Row]:
        """Rows by column name, with None for null. A layer that the result lacks has none."""
        if name in self.layers:
            names = [column.name for column in self.layers[name].columns]
            for row in self.rows(name, where, values):
                yield dict(zip(names, row, strict=True))

    def _columns(self, name: str, wanted: Collection[str]) -> list[Column]:
        """In the layer's order; all of them if none are wanted in particular."""
        self.require(name)
        return [
            column for column in self.layers[name].columns if not wanted or column.name in wanted
        ]

    def has(self, name: str, *columns: str) -> bool:
        layer = self.layers.get(name)
        return layer is not None and set(columns) <= {column.name for column in layer.columns}

    def require(self, name: str, *columns: str) -> None:
        if name not in self.layers:
            raise refusal(self.path, f"This result has no layer '{name}'.", _GIVE_A_RESULT)
        if missing := [column for column in columns if not self.has(name, column)]:
            cause = f"The layer '{name}' has no column {', '.join(missing)}."
            raise refusal(self.path, cause, _GIVE_A_RESULT)

    @property
    def mechanisms(self) -> list[Layer]:
        """The layers that hold a failure mechanism's result for each section."""
        core = ("section_id", "pf_profile", "pf_section", "target_profile", "verdict")
        return [layer for name, layer in self.layers.items() if self.has(name, *core)]


def open_result(path: Path) -> ResultFile:
    """Raise InputError unless `path` is a result in a format that this version knows."""
    if not path.is_file():
        cause = "This is a folder." if path.is_dir() else "There is no such file."
        raise refusal(path, cause, _GIVE_A_RESULT)
    with _reading(path) as connection:
        info = run_info(connection)
        if info.get("program") != PROGRAM:
            raise refusal(path, f"This is not a result of {PROGRAM}.", _GIVE_A_RESULT)
        check_format(path, info)
        layers = declared_layers(connection)
        for name, layer in layers.items():
            present = column_names(connection, name)
            if lost := [column.name for column in layer.columns if column.name not in present]:
                cause = f"Columns were removed from the layer '{name}': {', '.join(lost)}."
                raise refusal(path, cause, "Run the project again, and edit only a copy.")
        return ResultFile(path, info, layers)


def check_format(path: Path, info: Mapping[str, str]) -> None:
    stated = info.get("result_format", "")
    if not stated.isdecimal():
        raise refusal(path, "Its run_info does not give a result_format.", _GIVE_A_RESULT)
    if int(stated) > RESULT_FORMAT:
        raise refusal(
            path,
            f"This result has format {stated}, and this {PROGRAM} knows formats up to "
            f"{RESULT_FORMAT}.",
            f"Install a newer {PROGRAM}.",
        )


def column_names(connection: sqlite3.Connection, table: str) -> list[str]:
    """Empty if there is no such table."""
    return [row[0] for row in connection.execute("SELECT name FROM pragma_table_info(?)", (table,))]


def run_info(connection: sqlite3.Connection) -> dict[str, str]:
    if not {"key", "value"} <= set(column_names(connection, "run_info")):
        return {}
    rows = connection.execute("SELECT key, value FROM run_info")
    return {str(key): "" if value is None else str(value) for key, value in rows}


def declared_layers(connection: sqlite3.Connection) -> dict[str, Layer]:
    fields = [column.name for column in RESULT_COLUMNS.columns]
    if not set(fields) <= set(column_names(connection, RESULT_COLUMNS.name)):
        return {}
    shapes = dict(
        connection.execute("SELECT table_name, geometry_type_name FROM gpkg_geometry_columns")
    )
    kinds = ("Point", "MultiPoint", "LineString", "MultiLineString", "MultiPolygon")
    geometries: dict = {kind.upper(): kind for kind in kinds}
    declared: dict[tuple[str, str, str], list[Column]] = {}
    for row in connection.execute(
        f"SELECT {', '.join(map(quoted, fields))} FROM {RESULT_COLUMNS.name} ORDER BY rowid"
    ):
        declared.setdefault(row[:3], []).append(Column(*row[3:]))
    layers = {}
    for (name, label, dutch_label), columns in declared.items():
        if column_names(connection, name):
            geometry = geometries.get(shapes.get(name))
            layers[name] = Layer(name, label, dutch_label, "", geometry, tuple(columns))
    return layers


@contextmanager
def _reading(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(connect_to_read(path)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise _unreadable(path, error) from error


def _unreadable(path: Path, error: Exception) -> Exception:
    if "locked" in str(error):
        return refusal(path, "Another program is writing to this file.", "Save or close it there.")
    return refusal(path, f"This cannot be read as a GeoPackage ({error}).", _GIVE_A_RESULT)
