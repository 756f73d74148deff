"""What the plugin adds to QGIS: a Processing provider, a menu, a toolbar and a panel."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QFileDialog

from .about import ICON, NAME, PROVIDER_ID, PluginError
from .algorithms.provider import Provider
from .dock.panel import Panel
from .engine.catalogue import load_catalogue
from .engine.location import find_engine
from .guide.dialog import GuideDialog
from .help_window import HelpWindow
from .language import tr
from .messages import run_with_progress, show_error
from .results.loading import load_result
from .results.open_layers import restore_saved_layers
from .setup_dialog import SetupDialog


class ReachAssessPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.help: HelpWindow | None = None
        self.guide: GuideDialog | None = None
        self.actions: dict[str, Any] = {}
        self._after_setup: Callable[[], object] | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.panel = Panel(self.iface)
        self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        self.panel.hide()
        self.setup = SetupDialog(self.iface.mainWindow())
        self.setup.engine_changed.connect(self._engine_changed)
        self._menu = self.iface.pluginMenu().addMenu(QIcon(ICON), NAME)
        self._fill_menu()
        self._toolbar = self.iface.addToolBar(NAME)
        self._toolbar.setObjectName("ReachAssessToolbar")
        self._toolbar.addActions([self.actions["guide"], self.panel.toggleViewAction()])
        QgsProject.instance().readProject.connect(self._project_read)

    def unload(self) -> None:
        if self.actions:
            QgsProject.instance().readProject.disconnect(self._project_read)
            self.setup.reject()
            self.panel.shut_down()
            self.iface.removeDockWidget(self.panel)
            self.iface.pluginMenu().removeAction(self._menu.menuAction())
            if self.guide is not None:
                self.guide.reject()
                self.guide.hide()
            windows: list[Any] = [self.panel, self.setup, *filter(None, (self.help, self.guide))]
            for widget in (*windows, self._menu, self._toolbar):
                widget.deleteLater()
        QgsApplication.processingRegistry().removeProvider(PROVIDER_ID)

    def _fill_menu(self) -> None:
        self._add("open_demo", tr("Open the demo"), partial(self._with_engine, self._open_demo))
        self._add("guide", tr("Assess a dike") + "…", partial(self._with_engine, self._guide))
        self._add_algorithms(
            self._menu, "assess_reach", "measure_reach", "run_project", "check_project"
        )
        self.actions["guide"].setIcon(QIcon(ICON))
        self._menu.addSeparator()
        self._add("open_result", tr("Open a result") + "…", self._open_result)
        toggle = self.panel.toggleViewAction()
        toggle.setText(tr("Section panel"))
        toggle.setIcon(QgsApplication.getThemeIcon("/mActionOpenTable.svg"))
        self._menu.addAction(toggle)
        self._add("edit_lines", tr("Edit the toe and crest lines"), self.panel.rerun.edit_lines)
        self._add_algorithms(self._menu, "report", "export", "export_riskeer", "compare")
        studies = ("design", "fragility", "assess_flood", "sensitivity", "fault_tree", "fit")
        self._add_algorithms(self._menu.addMenu(tr("Studies")), *studies)
        self._menu.addSeparator()
        self._add("setup", tr("Set up the engine") + "…", self._set_up)
        self._add("help", tr("Help"), self._help)

    def _add(self, name: str, text: str, act: Callable[[], object], menu: Any = None) -> None:
        self.actions[name] = (menu or self._menu).addAction(text)
        self.actions[name].triggered.connect(lambda: act())

    def _add_algorithms(self, menu: Any, *names: str) -> None:
        assert self.provider is not None
        for name in names:
            act = partial(self._with_engine, partial(self._open_algorithm, name))
            self._add(name, self.provider.algorithm(name).displayName() + "…", act, menu)

    def _with_engine(self, act: Callable[[], object]) -> None:
        """On first use the set-up comes first, and then what the user asked for."""
        if find_engine() is None:
            self._set_up(act)
        else:
            act()

    def _set_up(self, then: Callable[[], object] | None = None) -> None:
        self._after_setup = then
        if self.setup.job is None:
            self.setup.show_engine()
        self.setup.show()
        self.setup.raise_()

    def _engine_changed(self) -> None:
        assert self.provider is not None
        if not load_catalogue().mechanisms:
            load_catalogue.cache_clear()
            self.provider.refreshAlgorithms()
        act, self._after_setup = self._after_setup, None
        if act is not None:
            self.setup.accept()
            act()

    def _open_algorithm(self, name: str) -> None:
        # QGIS's own Processing plugin, which can be switched off.
        from qgis import processing

        if not hasattr(processing, "execAlgorithmDialog"):
            show_error(self.iface, tr("Switch on the plugin Processing in the plugin manager."))
            return
        processing.execAlgorithmDialog(f"{PROVIDER_ID}:{name}", self._likely_values(name))

    def _likely_values(self, name: str) -> dict[str, str]:
        """The result in the panel, and its project, are what the user most likely means."""
        result = self.panel.result
        if result is None or name in ("assess_reach", "measure_reach"):
            return {}
        project, file = result.info.get("project_file", ""), str(result.path)
        return {"RESULT": file, "LATER": file, "PROJECT": project, "SOURCE": project}

    def _guide(self) -> None:
        if self.guide is None:
            self.guide = GuideDialog(self.iface)
            self.guide.assessed.connect(self.panel.show_doubts)
        self.guide.appear()

    def _open_demo(self) -> None:
        run_with_progress(
            self.iface, tr("Assessing the demo"), "open_demo", {"FOLDER": "TEMPORARY_OUTPUT"}
        )

    def _open_result(self) -> None:
        window = self.iface.mainWindow()
        file, _ = QFileDialog.getOpenFileName(
            window, tr("Open a result"), "", "GeoPackage (*.gpkg)"
        )
        try:
            if file:
                load_result(Path(file))
        except PluginError as error:
            show_error(self.iface, str(error))

    def _help(self) -> None:
        if self.help is None:
            self.help = HelpWindow(self.iface.mainWindow())
        self.help.show()
        self.help.raise_()

    def _project_read(self) -> None:
        restore_saved_layers()
