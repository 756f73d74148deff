"""What all of the plugin's algorithms share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import zip_longest
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    NULL,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
)
from qgis.PyQt.QtGui import QIcon

from ..about import ICON, PluginError
from ..engine.commands import LacksHydraulic, run_command
from ..engine.process import Cancelled
from ..language import tr
from ..main_thread import on_main_thread
from ..messages import offer_hydraulic
from ..results.loading import load_result, refresh_result
from ..results.open_layers import released

Outputs = dict[str, Any]


class Group(Enum):
    ASSESS = "assess"
    RESULTS = "results"
    STUDIES = "studies"
    ENGINE = "engine"

    @property
    def label(self) -> str:
        return {
            Group.ASSESS: tr("Assessment"),
            Group.RESULTS: tr("Reporting"),
            Group.STUDIES: tr("Studies"),
            Group.ENGINE: tr("Set-up"),
        }[self]


@dataclass(frozen=True)
class Call:
    """One run of an algorithm: the values that it was given, and where to report."""

    algorithm: QgsProcessingAlgorithm
    values: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.values, name, self.context).strip()

    def names(self, name: str) -> list[str]:
        return [part.strip() for part in self.text(name).split(",") if part.strip()]

    def pairs(self, name: str) -> list[tuple[str, str]]:
        """The rows of a table of two columns, without the empty ones."""
        matrix = self.algorithm.parameterAsMatrix(self.values, name, self.context)
        cells = ["" if cell is None or cell == NULL else str(cell).strip() for cell in matrix]
        return [row for row in zip_longest(cells[::2], cells[1::2], fillvalue="") if any(row)]

    def has(self, name: str) -> bool:
        value = self.values.get(name)
        if isinstance(value, list):
            return bool(self.pairs(name))
        return not (value is None or value == NULL or value == "")

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.values, name, self.context)

    def choice(self, name: str, choices: Sequence[str]) -> str:
        return choices[self.algorithm.parameterAsEnum(self.values, name, self.context)]

    def number(self, name: str) -> float | None:
        if not self.text(name):
            return None
        return self.algorithm.parameterAsDouble(self.values, name, self.context)

    def optional_file(self, name: str) -> Path | None:
        text = self.algorithm.parameterAsFile(self.values, name, self.context)
        return Path(text).absolute() if text else None

    def file(self, name: str) -> Path:
        if (file := self.optional_file(name)) is None:
            raise PluginError(tr("Fill in '{field}'.", field=self.label(name)))
        return file

    def destination(self, name: str = "OUTPUT") -> Path:
        """Ask once: each time, a temporary output gets another name."""
        return Path(
            self.algorithm.parameterAsFileOutput(self.values, name, self.context)
        ).absolute()

    def label(self, name: str) -> str:
        return self.algorithm.parameterDefinition(name).description()

    def run(self, *arguments: object) -> dict[str, Any]:
        return run_command(arguments, self.feedback)

    def write(self, output: Path, *arguments: object) -> dict[str, Any]:
        """Processing replaces its outputs. The engine still refuses a file that is not its own."""
        return self.run(*arguments, "-o", output, "--overwrite")

    def write_layers(self, output: Path, *arguments: object) -> Outputs:
        with released(output):
            self.write(output, *arguments)
        self.show(output)
        return {"OUTPUT": str(output)}

    def workers(self) -> list[str]:
        count = self.number("WORKERS")
        return [] if count is None else [f"--workers={count:.0f}"]

    @property
    def loads(self) -> bool:
        return self.flag("LOAD") and qgis.utils.iface is not None

    def show(self, result: Path) -> None:
        """Layers that are open already are always brought up to date."""
        act = load_result if self.loads else refresh_result
        on_main_thread(lambda: act(result))


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives `identifier`, `displayName`, `shortHelpString`, `define` and `execute`."""

    identifier: str
    family = Group.ASSESS

    def define(self) -> None:
        raise NotImplementedError

    def execute(self, call: Call) -> Outputs:
        raise NotImplementedError

    def name(self) -> str:
        return self.identifier

    def group(self) -> str:
        return self.family.label

    def groupId(self) -> str:
        return self.family.value

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        self.define()

    def processAlgorithm(
        self, parameters: dict, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Outputs:
        call = Call(self, parameters, context, feedback or QgsProcessingFeedback())
        try:
            return self.execute(call)
        except Cancelled:
            failure = tr("Cancelled.")
        except (PluginError, OSError) as error:
            failure = str(error)
            if isinstance(error, LacksHydraulic) and qgis.utils.iface is not None:
                on_main_thread(lambda: offer_hydraulic(qgis.utils.iface))
        # Raised out here, or QGIS would show the chain of tracebacks.
        raise QgsProcessingException(failure)

    def add(
        self, parameter: QgsProcessingParameterDefinition, tip: str = "", advanced: bool = False
    ) -> None:
        parameter.setHelp(tip)
        if advanced:
            parameter.setFlags(
                parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced
            )
        self.addParameter(parameter)

    def add_project(self) -> None:
        self.add(
            QgsProcessingParameterFile("PROJECT", tr("Project file"), fileFilter="TOML (*.toml)")
        )

    def add_result(self, name: str, label: str) -> None:
        self.add(QgsProcessingParameterFile(name, label, fileFilter="GeoPackage (*.gpkg)"))

    def add_layers_output(self, label: str) -> None:
        self.add_load_switch()
        self.add(QgsProcessingParameterFileDestination("OUTPUT", label, "GeoPackage (*.gpkg)"))

    def add_workers(self) -> None:
        label = tr("Processes (one for each core if empty)")
        self.add(
            QgsProcessingParameterNumber("WORKERS", label, optional=True, minValue=1), advanced=True
        )

    def add_load_switch(self) -> None:
        self.add(QgsProcessingParameterBoolean("LOAD", tr("Open the result in the map"), True))

    def add_sections_output(self) -> None:
        self.addOutput(QgsProcessingOutputVectorLayer("SECTIONS", tr("Sections")))


def assessment_outputs(result: Path) -> Outputs:
    return {"OUTPUT": str(result), "SECTIONS": f"{result}|layername=sections"}


def repeated(option: str, values: Sequence[str]) -> list[str]:
    return [f"{option}={value}" for value in values]
