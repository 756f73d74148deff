"""Writing a stream of result tables as one styled GeoPackage."""

import shutil
import sqlite3
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from reach_assess.layers.table import Table
from reach_assess.output.files import draft_for, move_into_place, refusal
from reach_assess.output.geopackage.destination import check_destination, remove_side_files
from reach_assess.output.geopackage.dutch_prose import DutchProse
from reach_assess.output.geopackage.styles import embed_styles
from reach_assess.output.language import Language
from reach_assess.output.result_file import GEOMETRY_COLUMN, RESULT_COLUMNS
from reach_assess.schema import Layer
from reach_assess.translation.spoken import is_dutch

__all__ = ["check_destination", "write_result"]

# QGIS releases that are still in use warn about version 1.4.
_GEOPACKAGE_VERSION = "1.3"
# Each append opens the file anew, so pieces are gathered, up to these limits.
_BUFFER_CELLS = 500_000
_BUFFER_PIECES = 1_000
_SYNCING = "OGR_SQLITE_SYNCHRONOUS"
_NEARLY_FULL_BYTES = 10_000_000


def write_result(
    tables: Iterable[Table], path: Path, *, overwrite: bool, inputs: Collection[Path]
) -> None:
    """Store `tables`, appending the pieces of each layer. On any failure `path` stays as it was."""
    check_destination(path, overwrite=overwrite, inputs=inputs)

    def make_way() -> None:
        # Much time may have passed.
        check_destination(path, overwrite=overwrite, inputs=inputs)
        remove_side_files(path)

    with draft_for(path) as draft:
        writer = _Writer(draft)
        # The stream computes as it goes. Its own errors are not to be reported as the disk's.
        for table in tables:
            with _storage_errors(path, draft):
                writer.add(table)
        with _storage_errors(path, draft):
            writer.finish()
        move_into_place(draft, path, make_way)


class _Writer:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._layers: dict[str, Layer] = {}
        self._waiting: dict[str, list[pd.DataFrame]] = {}
        self._written: set[str] = set()
        self._cells = 0
        self._pieces = 0
        self._crs: Any = None
        self._dutch = DutchProse() if is_dutch() else None

    def add(self, table: Table) -> None:
        layer, frame = table.layer, table.frame
        if self._layers.setdefault(layer.name, layer) != layer:
            raise ValueError(f"layer {layer.name} is declared in two ways")
        if layer.geometry and self._crs is None:
            self._crs = frame.crs
        if frame.empty:
            return
        self._waiting.setdefault(layer.name, []).append(frame)
        self._cells += frame.size
        self._pieces += 1
        if self._cells >= _BUFFER_CELLS or self._pieces >= _BUFFER_PIECES:
            self._flush()

    def finish(self) -> None:
        self.add(_declarations([*self._layers.values(), RESULT_COLUMNS]))
        self._flush()
        for layer in self._layers.values():
            if layer.name not in self._written:
                self._append(layer, Table.from_rows(layer, [], self._crs).frame)
        with closing(sqlite3.connect(self._path)) as connection, connection:
            connection.execute("PRAGMA synchronous = OFF")
            embed_styles(connection, list(self._layers.values()), Language.spoken())
            if self._dutch:
                self._dutch.store_originals(connection)

    def _flush(self) -> None:
        for name, frames in self._waiting.items():
            self._append(self._layers[name], pd.concat(frames, ignore_index=True))
        self._waiting.clear()
        self._cells = self._pieces = 0

    def _append(self, layer: Layer, frame: pd.DataFrame) -> None:
        description = layer.dutch_label if self._dutch else f"{layer.label}: a row is {layer.row}."
        options = {"DESCRIPTION": description}
        if layer.geometry:
            options["GEOMETRY_NAME"] = GEOMETRY_COLUMN
        with warnings.catch_warnings(), _without_syncing():
            # Surface lines in local coordinates have no CRS, and that is no news to the user.
            warnings.filterwarnings("ignore", "'crs' was not provided")
            pyogrio.write_dataframe(
                self._dutch.of(layer, frame) if self._dutch else frame,
                self._path,
                layer=layer.name,
                driver="GPKG",
                geometry_type=layer.geometry,
                promote_to_multi=(layer.geometry or "").startswith("Multi"),
                append=layer.name in self._written,
                dataset_options={"VERSION": _GEOPACKAGE_VERSION},
                layer_options=options,
            )
        self._written.add(layer.name)


@contextmanager
def _without_syncing() -> Iterator[None]:
    """A draft is worth nothing until it is whole, and is then synced once."""
    before = pyogrio.get_gdal_config_option(_SYNCING)
    pyogrio.set_gdal_config_options({_SYNCING: "OFF"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({_SYNCING: before})


def _declarations(layers: Iterable[Layer]) -> Table:
    names = [column.name for column in RESULT_COLUMNS.columns]
    rows = [
        dict(zip(names, (layer.name, layer.label, layer.dutch_label, *astuple(c)), strict=True))
        for layer in layers
        for c in layer.columns
    ]
    return Table.from_rows(RESULT_COLUMNS, rows)


@contextmanager
def _storage_errors(path: Path, draft: Path) -> Iterator[None]:
    try:
        yield
    except (DataSourceError, DataLayerError, sqlite3.Error, OSError) as error:
        full = draft.parent.exists() and shutil.disk_usage(draft.parent).free < _NEARLY_FULL_BYTES
        cause = "The disk is full" if full else f"Writing failed ({str(error)[-200:]})"
        raise refusal(
            path,
            f"{cause}, so nothing was written or replaced.",
            "See that the disk has room and can be written, or write to another one.",
        ) from error
