"""A folder of CSV files and plots, which appear together or not at all."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from reach_assess.output.exports.spreadsheets import write_csv
from reach_assess.output.files import (
    check_target,
    draft_for,
    move_all_into_place,
    refusal,
    write_errors,
)
from reach_assess.output.plots.wording import worded
from reach_assess.problems import Problems

_FILE_SUFFIXES = (".csv", ".png", ".gpkg", ".xlsx", ".toml")
_LONGEST_STEM = 100
_DPI = 130


def check_folder(folder: Path) -> None:
    with write_errors(folder):
        if not folder.is_dir() and (folder.exists() or folder.suffix.lower() in _FILE_SUFFIXES):
            raise refusal(
                folder, "Several files are written, so this must be a folder.", "Name one."
            )


class StudyFolder:
    def __init__(self, folder: Path, drafts: Path, dutch: bool) -> None:
        self._folder, self._drafts, self._dutch = folder, drafts, dutch
        self.files: list[Path] = []

    def csv(self, stem: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        with write_errors(self._folder):
            write_csv(self.file(stem, ".csv"), header, rows, dutch=self._dutch)

    def plot(self, stem: str, figure: Figure) -> None:
        with write_errors(self._folder):
            worded(figure).savefig(self.file(stem, ".png"), dpi=_DPI)

    def file(self, stem: str, suffix: str) -> Path:
        """The draft to write.

        Sections have any name, and two may differ only in what a file name cannot hold.
        """
        stem = re.sub(r"[^\w.-]+", "_", stem, flags=re.ASCII)[:_LONGEST_STEM]
        name, number = stem + suffix, 1
        while name.lower() in {file.name.lower() for file in self.files}:
            number += 1
            name = f"{stem}_{number}{suffix}"
        self.files.append(self._folder / name)
        return self._drafts / name


@contextmanager
def study_folder(
    folder: Path, stems: Sequence[str], *, overwrite: bool, inputs: Collection[Path], dutch: bool
) -> Iterator[StudyFolder]:
    """Every file's name starts with one of `stems`, so clashes are found before any computing."""
    check_folder(folder)
    with write_errors(folder):
        earlier = [p for s in stems for end in ("csv", "png") for p in folder.glob(f"{s}*.{end}")]
    for path in [] if overwrite else sorted(earlier)[:1]:
        check_target(path, overwrite=False, inputs=inputs)
    first = folder / f"{stems[0]}.csv"
    check_target(first, overwrite=overwrite, inputs=inputs)
    with draft_for(first) as draft:
        study = StudyFolder(folder, draft.parent, dutch)
        yield study
        problems = Problems()
        for path in study.files:
            with problems.collecting():
                check_target(path, overwrite=overwrite, inputs=inputs)
        problems.raise_errors()
        move_all_into_place({path: draft.parent / path.name for path in study.files})
