"""Public Dutch data: a trajectory's line, and AHN."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingFeedback,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
    QgsSettings,
)

from ..engine.catalogue import load_catalogue
from ..engine.commands import run_command
from ..engine.network import network_variables
from ..language import tr
from ..results.open_layers import released
from .base import Algorithm, Call, Outputs


def service_address(service: str) -> str:
    own = QgsSettings().value(f"reach_assess/{service}_url", "")
    return str(own or load_catalogue().services.get(service, ""))


def remember_address(service: str, address: str) -> None:
    QgsSettings().setValue(f"reach_assess/{service}_url", address)


def fetch_trajectory(name: str, file: Path, url: str, feedback: QgsProcessingFeedback) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with released(file):
        _download(["trajectory", name, "-o", file, "--overwrite"], url, feedback)


def fetch_terrain(project: Path, folder: Path, url: str, feedback: QgsProcessingFeedback) -> None:
    _download(["terrain", project, "-o", folder], url, feedback)


def _download(arguments: list[object], url: str, feedback: QgsProcessingFeedback) -> None:
    with network_variables(url) as variables:
        command = ["download", *arguments, "--url", url]
        run_command(command, feedback, variables=variables, doing=tr("Downloading"))


def _address_field() -> QgsProcessingParameterString:
    return QgsProcessingParameterString(
        "URL", tr("Address, if the service has moved"), optional=True
    )


class DownloadTrajectory(Algorithm):
    identifier = "download_trajectory"

    def displayName(self) -> str:
        return tr("Download a trajectory")

    def shortHelpString(self) -> str:
        return tr("Gets the official line of a national trajectory, with its norm.")

    def define(self) -> None:
        self.add(QgsProcessingParameterString("TRAJECTORY", tr("Number, such as 48-1")))
        self.add(_address_field(), advanced=True)
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Line"), "GeoPackage (*.gpkg)"))

    def execute(self, call: Call) -> Outputs:
        file, url = call.destination(), call.text("URL") or service_address("trajectory")
        fetch_trajectory(call.text("TRAJECTORY"), file, url, call.feedback)
        return {"OUTPUT": str(file)}


class DownloadTerrain(Algorithm):
    identifier = "download_terrain"

    def displayName(self) -> str:
        return tr("Download AHN for a project file")

    def shortHelpString(self) -> str:
        return tr("Gets the terrain model for the strip along the dike. A second run carries on.")

    def define(self) -> None:
        self.add_project()
        self.add(_address_field(), advanced=True)
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder")))

    def execute(self, call: Call) -> Outputs:
        folder, url = call.destination(), call.text("URL") or service_address("terrain")
        fetch_terrain(call.file("PROJECT"), folder, url, call.feedback)
        return {"OUTPUT": str(folder)}
