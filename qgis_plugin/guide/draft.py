"""The project that the dialog edits: what its file holds, and what the steps change in it."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeedback

from ..engine.commands import run_command
from ..project_file import path_from

EDITOR = "reach_assess.cli.editing"


@dataclass
class Draft:
    file: Path
    stored: dict[str, Any] = field(default_factory=dict)
    changes: dict[str, Any] = field(default_factory=dict)
    """By dotted key. None removes a key."""

    @classmethod
    def of(cls, file: Path, feedback: QgsProcessingFeedback) -> Draft:
        return cls(file, run_command(["read", file], feedback, EDITOR)["document"])

    @property
    def inputs(self) -> Path:
        """The folder for what the plugin copies or downloads."""
        return self.file.with_name(f"{self.file.stem}.input")

    @property
    def result(self) -> Path:
        return self.file.with_suffix(".result.gpkg")

    def get(self, key: str) -> Any:
        """As the file has it."""
        value: Any = self.stored
        for part in key.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        return value

    def set(self, key: str, value: object) -> None:
        value = path_from(self.file, value) if isinstance(value, Path) else value
        if value != self.get(key):
            self.changes[key] = value

    def set_table(self, table: str, values: dict[str, object]) -> None:
        """Its other keys go."""
        for key in {**(self.get(table) or {}), **values}:
            self.set(f"{table}.{key}", values.get(key))

    def write(self, target: Path, feedback: QgsProcessingFeedback) -> None:
        changes = json.dumps([[key.split("."), value] for key, value in self.changes.items()])
        target.parent.mkdir(parents=True, exist_ok=True)
        run_command(["write", self.file, target, changes], feedback, EDITOR)

    @contextmanager
    def on_disk(self, feedback: QgsProcessingFeedback) -> Iterator[Path]:
        """Beside the project, so that its paths hold, and without touching it."""
        trial = self.file.with_name(f"{self.file.stem}.trial.toml")
        try:
            self.write(trial, feedback)
            yield trial
        finally:
            with suppress(OSError):
                trial.unlink()
