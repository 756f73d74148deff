"""What a result records of the run that made it."""

import os
import platform
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from reach_assess.assessment.execution.fingerprint import LIBRARIES, checksum
from reach_assess.layers.assessment import MESSAGES, READINGS, RUN_INFO
from reach_assess.layers.table import Table
from reach_assess.problems import Problem
from reach_assess.project.loading import Project
from reach_assess.version import RESULT_FORMAT, __version__


def messages_table(warnings: Iterable[Problem]) -> Table:
    rows = [
        {"file": w.file, "place": w.place, "message": f"{w.cause} {w.mend}".strip()}
        for w in warnings
    ]
    return Table.from_rows(MESSAGES, rows)


def readings_table(project: Project) -> Table:
    rows = [
        {
            "file": reading.name_from(project.file.parent),
            "part": reading.part,
            "read_as": reading.meaning,
            "lowest": reading.lowest,
            "highest": reading.highest,
            "unit": reading.unit,
            "detail": reading.note,
        }
        for reading in project.readings
    ]
    return Table.from_rows(READINGS, rows)


def run_info_table(project: Project, **more: object) -> Table:
    facts = {
        "program": "reach-assess",
        "version": __version__,
        "result_format": RESULT_FORMAT,
        "title": project.settings.title,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": project.settings.computation.seed,
        "mechanisms": ",".join(mechanism.name for mechanism in project.settings.mechanisms),
        **more,
        "python": platform.python_version(),
        **{library: version(library) for library in LIBRARIES},
        "project_file": project.file.resolve(),
        "project_text": project.text,
        **{f"checksum:{_name(file, project.file)}": checksum(file) for file in project.input_files},
    }
    return Table.from_rows(RUN_INFO, [{"key": k, "value": str(v)} for k, v in facts.items()])


def _name(file: Path, project_file: Path) -> str:
    try:
        return Path(os.path.relpath(file, project_file.parent)).as_posix()
    except ValueError:  # On another drive.
        return file.as_posix()
