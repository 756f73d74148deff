"""The algorithms that make a project file from layers in the map, and run it."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterString,
)

from .. import project_file
from ..engine.location import working_engine
from ..language import tr
from .assessment_form import assessment_tables, define_assessment
from .base import Algorithm, Call, Outputs, assessment_outputs
from .map_layers import MapLayers
from .site_form import Tables, define_site, site_tables

_PROJECT_FORMAT = 1


class _FromMap(Algorithm):
    def add_common_parameters(self) -> None:
        self.add(
            QgsProcessingParameterString(
                "MORE", tr("More lines for the project file"), None, True, True
            ),
            tr("Any table and key of a project file, in TOML. These win over the form."),
            advanced=True,
        )
        self.add_workers()
        self.add_layers_output(tr("Result"))
        self.addOutput(QgsProcessingOutputFile("PROJECT", tr("Project file")))


class AssessReach(_FromMap):
    identifier = "assess_reach"

    def displayName(self) -> str:
        return tr("Assess a dike, in one form")

    def shortHelpString(self) -> str:
        return tr(
            "Computes the failure probability of each section, and checks it against the norm.\n"
            "Fill in only the parameters that your mechanisms need: the run lists any that are "
            "missing. Type a number, or a mean and a standard deviation, and a unit if you like: "
            "1.2, or 25 +- 12 m/day, or 350 +- 12% um. What cannot be negative is lognormal, and a "
            "level is normal. Start a 5 % or 95 % value with char, as in char 210 um.\n"
            "The project file is saved beside the result, so give the result a name to keep both.\n"
            "This is screening, not the statutory instrument."
        )

    def define(self) -> None:
        define_site(self)
        define_assessment(self)
        self.add(QgsProcessingParameterBoolean("CHECK_ONLY", tr("Only check the input"), False))
        self.add_common_parameters()
        self.add_sections_output()

    def execute(self, call: Call) -> Outputs:
        output = call.destination()
        layers = MapLayers(call, output.with_suffix(".toml"))
        # Without an engine there may be no catalogue, and the form would be blamed for that.
        working_engine()
        with _saved_project(call, layers, assessment_tables) as project:
            if call.flag("CHECK_ONLY"):
                call.run("check", project)
                call.feedback.pushInfo(tr("The input has no problems."))
                return {"PROJECT": str(project)}
            call.write_layers(output, "run", project, *call.workers())
        return {"PROJECT": str(project), **assessment_outputs(output)}


class MeasureReach(_FromMap):
    identifier = "measure_reach"

    def displayName(self) -> str:
        return tr("Measure the profiles of a dike")

    def shortHelpString(self) -> str:
        return tr(
            "Finds crests, toes, ditches and channels from a centreline and a terrain model, and "
            "computes no probabilities. The project file is saved beside the result."
        )

    def define(self) -> None:
        define_site(self)
        self.add_common_parameters()

    def execute(self, call: Call) -> Outputs:
        output = call.destination()
        layers = MapLayers(call, output.with_suffix(".toml"))
        with _saved_project(call, layers, lambda call, layers: {}) as project:
            outputs = call.write_layers(output, "profiles", project, *call.workers())
        return {"PROJECT": str(project), **outputs}


@contextmanager
def _saved_project(
    call: Call, layers: MapLayers, more_tables: Callable[[Call, MapLayers], Tables]
) -> Iterator[Path]:
    """It takes the place of the earlier project only if the block ends well."""
    file = layers.project
    edited = file.read_bytes() if file.is_file() and not _is_unedited(file) else None
    with project_file.restored_on_failure(file):
        more = more_tables(call, layers)
        tables = {**site_tables(call, layers), **more}
        top = {"format": _PROJECT_FORMAT, **tables.get("", {})}
        body = project_file.toml_text({**tables, "": top}, call.text("MORE"))
        names = (file.with_name(f"{file.stem}.earlier-{n}.toml") for n in count(1))
        kept = next(name for name in names if not name.exists())
        try:
            if edited is not None:
                kept.write_bytes(edited)
            project_file.write_text(file, f"{_stamp(body)}\n{body}")
            yield file
        except Exception:
            kept.unlink(missing_ok=True)
            raise
    if edited is not None:
        call.feedback.pushWarning(
            tr(
                "{file} held changes that the form did not make. It is kept as {kept}.",
                file=file,
                kept=kept.name,
            )
        )
    call.feedback.pushInfo(tr("Saved the project as {file}", file=file))


def _stamp(body: str) -> str:
    digest = hashlib.sha256(body.encode(errors="replace")).hexdigest()[:8]
    return (
        f"# Written by the QGIS plugin ({digest}). You may edit it, and run it as a project file."
    )


def _is_unedited(file: Path) -> bool:
    stamp, _, body = project_file.read_text(file)[0].partition("\n")
    return stamp == _stamp(body)
