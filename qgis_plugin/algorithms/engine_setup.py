"""Installing the engine. As algorithms, so that an administrator can script it."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ..engine.installation import download_packages, install_engine, install_hydraulic
from ..engine.location import as_python, find_engine
from ..language import tr
from .base import Algorithm, Call, Group, Outputs


def _base_python() -> QgsProcessingParameterFile:
    label = tr("Python to build on (found by itself if empty)")
    return QgsProcessingParameterFile("BASE_PYTHON", label, optional=True)


def _packages() -> QgsProcessingParameterFile:
    folder = QgsProcessingParameterFile.Behavior.Folder
    label = tr("Folder of packages, for a PC without internet")
    return QgsProcessingParameterFile("PACKAGES", label, folder, optional=True)


class InstallEngine(Algorithm):
    identifier = "install_engine"
    family = Group.ENGINE

    def displayName(self) -> str:
        return tr("Install the engine")

    def shortHelpString(self) -> str:
        return tr(
            "Installs the engine for this QGIS profile, apart from QGIS's own Python. It downloads "
            "the libraries that the engine needs, unless you give a folder of packages."
        )

    def define(self) -> None:
        self.add(_packages())
        self.add(_base_python(), advanced=True)
        self.addOutput(QgsProcessingOutputFile("PYTHON", tr("The engine's Python")))

    def execute(self, call: Call) -> Outputs:
        base = as_python(text) if (text := call.text("BASE_PYTHON")) else None
        installed = install_engine(call.feedback, call.optional_file("PACKAGES"), base)
        in_use = find_engine()
        if in_use is not None and not in_use.is_ours:
            call.feedback.pushWarning(
                tr(
                    "Another engine stays in use: {python} ({source}).",
                    python=in_use.python,
                    source=in_use.source,
                )
            )
        return {"PYTHON": str(installed.python)}


class InstallHydraulic(Algorithm):
    identifier = "install_hydraulic"
    family = Group.ENGINE

    def displayName(self) -> str:
        return tr("Add support for hydraulic databases")

    def shortHelpString(self) -> str:
        return tr(
            "Downloads pydra-core into the engine, which computes water levels and waves from a "
            "hydraulic database. It is HKV's, takes about 80 MB, and has its own licence (GPL-3)."
        )

    def define(self) -> None:
        self.add(_packages())

    def execute(self, call: Call) -> Outputs:
        install_hydraulic(call.feedback, call.optional_file("PACKAGES"))
        return {}


class DownloadPackages(Algorithm):
    identifier = "download_packages"
    family = Group.ENGINE

    def displayName(self) -> str:
        return tr("Download the packages for a PC without internet")

    def shortHelpString(self) -> str:
        return tr(
            "Fills a folder with all that the engine needs. Run it on a PC with the same operating "
            "system and version of Python, copy the folder, and choose it there in the set-up."
        )

    def define(self) -> None:
        label = tr("With pydra-core, for hydraulic databases (GPL-3)")
        self.add(QgsProcessingParameterBoolean("HYDRAULIC", label, False))
        self.add(_base_python(), advanced=True)
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder")))

    def execute(self, call: Call) -> Outputs:
        folder = call.destination()
        base = as_python(text) if (text := call.text("BASE_PYTHON")) else None
        download_packages(call.feedback, folder, base, call.flag("HYDRAULIC"))
        return {"OUTPUT": str(folder)}
