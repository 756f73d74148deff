"""Turns the prose of a finished result into Dutch, and keeps the English for programs to read."""

import sqlite3

import pandas as pd

from reach_assess.schema import Layer
from reach_assess.translation.phrasebook import ORIGINALS_TABLE, is_prose
from reach_assess.translation.spoken import dutch


class DutchProse:
    def __init__(self) -> None:
        self._originals: dict[str, str] = {}

    def of(self, layer: Layer, frame: pd.DataFrame) -> pd.DataFrame:
        names = (column.name for column in layer.columns if is_prose(layer.name, column.name))
        return frame.assign(**{name: self._translated(frame[name]) for name in names})

    def _translated(self, texts: pd.Series) -> pd.Series:
        pairs = {english: dutch().text(english) for english in texts.dropna().unique()}
        self._originals.update({nl: english for english, nl in pairs.items() if nl != english})
        return texts.map(pairs, na_action="ignore").astype(texts.dtype)

    def store_originals(self, connection: sqlite3.Connection) -> None:
        """A plain table, and no layer of the result."""
        connection.execute(
            f"CREATE TABLE {ORIGINALS_TABLE} (dutch_text TEXT PRIMARY KEY, english_text TEXT)"
        )
        connection.executemany(
            f"INSERT INTO {ORIGINALS_TABLE} VALUES (?, ?)", self._originals.items()
        )
