"""Rows of a result layer, on their way from the assessment to memory or a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from reach_assess.schema import ColumnKind, Layer

Row = dict[str, Any]

_DTYPES = {
    "text": "object",
    "integer": "Int64",
    "flag": "boolean",
}


@dataclass(frozen=True)
class Table:
    """Some rows of one layer. A run yields several for the same layer, to be appended."""

    layer: Layer
    frame: pd.DataFrame

    @classmethod
    def from_rows(cls, layer: Layer, rows: Sequence[Row], crs: Any = None) -> "Table":
        """A column that a row leaves out is null. The shape goes under the key `geometry`."""
        names = set().union(*rows) if rows else set()
        return cls.from_columns(layer, {n: [row.get(n) for row in rows] for n in names}, crs)

    @classmethod
    def from_columns(cls, layer: Layer, columns: Mapping[str, Any], crs: Any = None) -> "Table":
        if undeclared := set(columns) - {column.name for column in layer.columns} - {"geometry"}:
            raise KeyError(f"layer {layer.name} declares no column {sorted(undeclared)}")
        nulls = [None] * len(next(iter(columns.values()), ()))
        frame = pd.DataFrame(
            {c.name: _typed(columns.get(c.name, nulls), c.kind) for c in layer.columns}, copy=False
        )
        if layer.geometry is not None:
            shapes = gpd.GeoSeries(columns.get("geometry", nulls), crs=crs)
            frame = gpd.GeoDataFrame(frame, geometry=shapes)
        return cls(layer, frame)


def _typed(values: Any, kind: ColumnKind) -> Any:
    if kind in ("real", "probability"):
        return np.asarray(values, dtype=float)
    return pd.Series(values, dtype=_DTYPES[kind])
