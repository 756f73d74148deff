"""The Processing provider `reachassess`."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..about import ICON, NAME, PROVIDER_ID, VERSION
from . import design, downloads, engine_setup, from_map, projects, reporting, studies

_ALGORITHMS = (
    from_map.AssessReach,
    from_map.MeasureReach,
    projects.RunProject,
    projects.MeasureProfiles,
    projects.CheckProject,
    projects.OpenDemo,
    downloads.DownloadTrajectory,
    downloads.DownloadTerrain,
    reporting.WriteReport,
    reporting.ExportTables,
    reporting.ExportForRiskeer,
    reporting.ExportForDStability,
    reporting.CompareResults,
    studies.FragilityCurves,
    studies.AssessFlood,
    studies.Sensitivity,
    studies.FaultTree,
    studies.FitLevels,
    studies.RecomputeStability,
    design.DesignMeasures,
    engine_setup.InstallEngine,
    engine_setup.InstallHydraulic,
    engine_setup.DownloadPackages,
)


class _Identity(QgsProcessingProvider):
    """What an algorithm asks of its provider."""

    def id(self) -> str:
        return PROVIDER_ID

    def name(self) -> str:
        return NAME

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def loadAlgorithms(self) -> None:
        pass


class Provider(_Identity):
    """QGIS deletes this when the plugin is upgraded or switched off.

    An open form or a running task has a copy of its algorithm, with a bare pointer to the provider,
    and QGIS crashes when it follows that. So the algorithms point at one that is never removed.
    """

    def __init__(self) -> None:
        super().__init__()
        self._lasting = _Identity(QgsApplication.instance())

    def loadAlgorithms(self) -> None:
        for kind in _ALGORITHMS:
            algorithm = kind()
            self.addAlgorithm(algorithm)
            algorithm.setProvider(self._lasting)
