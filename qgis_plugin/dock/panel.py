"""The dock: a length profile, and the section that is chosen in it or in the map."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..about import NAME, PluginError
from ..language import tr
from ..messages import show_error
from ..results.open_layers import (
    is_being_replaced,
    layers_of,
    result_signals,
    source_of,
    vector_layers,
)
from ..results.result_file import ResultFile, Row
from .doubts import save_confirmation
from .length_profile import LengthProfile
from .map_link import MapLink
from .rerun import RerunBar
from .section_view import SectionView

_SECTION_COLUMNS = {"section_id", "start_m", "norm_level", "verdict"}


def _showing_errors(method: Callable[..., None]) -> Callable[..., None]:
    """The file can be moved or deleted while its layers are still in the map."""

    @wraps(method)
    def guarded(panel: Panel, *arguments: object) -> None:
        try:
            method(panel, *arguments)
        except PluginError as error:
            show_error(panel._iface, str(error))

    return guarded


class Panel(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__(NAME, iface.mainWindow())
        self.setObjectName("ReachAssessPanel")
        self._iface = iface
        self.result: ResultFile | None = None
        self.section: Row | None = None
        self._length_profile_key: tuple[str, str] | None = None
        self.map = MapLink(iface.mapCanvas(), self)
        self.results, self.mechanisms = QComboBox(), QComboBox()
        self.length_profile, self.view = LengthProfile(), SectionView()
        self.rerun = RerunBar(iface, self.view, lambda: self.result)
        self._pages, self._splitter = QStackedWidget(), QSplitter(Qt.Orientation.Vertical)
        # Layers come and go in bursts, and one look afterwards is enough.
        self._look_again = QTimer(self)
        self._look_again.setSingleShot(True)
        self._lay_out()
        self._connect()
        self._list_results()

    def _lay_out(self) -> None:
        self.pick_button = _button(
            "/mActionIdentify.svg", tr("Click a section in the map"), self._start_picking
        )
        self.pick_button.setCheckable(True)
        self.map.tool.setButton(self.pick_button)
        bar = QHBoxLayout()
        for combo in (self.results, self.mechanisms):
            combo.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            combo.setMinimumContentsLength(10)
            bar.addWidget(combo, 1)
        bar.addWidget(self.pick_button)
        bar.addWidget(
            _button("/mActionArrowLeft.svg", tr("Previous section"), lambda: self.step(-1))
        )
        bar.addWidget(_button("/mActionArrowRight.svg", tr("Next section"), lambda: self.step(1)))
        bar.addWidget(_button("/mActionZoomToSelected.svg", tr("Zoom to the section"), self._zoom))
        bar.addWidget(_button("/mActionRefresh.svg", tr("Run the project again"), self.rerun.start))
        self._splitter.addWidget(self.length_profile)
        self._splitter.addWidget(self.view)
        self._splitter.setChildrenCollapsible(False)
        self._splitter.setSizes([1000, 3200])
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.setSpacing(3)
        layout.addLayout(bar)
        layout.addWidget(self._splitter, 1)
        layout.addWidget(self.rerun)
        empty = QLabel(
            tr(
                "No result is open. Choose Plugins > Reach Assess > Open the demo, Assess a dike, "
                "or Open a result."
            )
        )
        empty.setWordWrap(True)
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages.addWidget(empty)
        self._pages.addWidget(page)
        self.setWidget(self._pages)

    def _connect(self) -> None:
        self.results.activated.connect(lambda: self.open(Path(self.results.currentData())))
        self.mechanisms.activated.connect(lambda: self._refresh())
        self.length_profile.picked.connect(self.go_to)
        self.view.budgets.picked.connect(self._choose_mechanism)
        self.view.doubts.picked.connect(self._go_to_doubt)
        self.view.doubts.confirmed.connect(self._confirm)
        self.view.profile_shown.connect(self._mark_profile)
        self.visibilityChanged.connect(self._mark_profile)
        self.map.picked.connect(self._picked_in_map)
        self.dockLocationChanged.connect(self._orient)
        self._look_again.timeout.connect(self._list_results)
        for signal, slot in self._outside_signals():
            signal.connect(slot)

    def _outside_signals(self) -> list[tuple[Any, Callable]]:
        project = QgsProject.instance()
        return [
            (project.layersAdded, self._layers_changed),
            (project.layersRemoved, self._layers_changed),
            (result_signals.loaded, self._loaded),
        ]

    def shut_down(self) -> None:
        for signal, slot in self._outside_signals():
            signal.disconnect(slot)
        self._look_again.stop()
        self.rerun.cancel()
        self.map.close()

    def _layers_changed(self) -> None:
        self._look_again.start()

    def _list_results(self) -> None:
        """Also those that the user dragged into the map, or saved with the QGIS project."""
        files = {
            file: None
            for layer in vector_layers()
            for file, table in [source_of(layer)]
            if file and table == "sections"
            if set(layer.fields().names()) >= _SECTION_COLUMNS or is_being_replaced(layer)
        }
        self.results.clear()
        for file in files:
            with suppress(PluginError):
                self.results.addItem(ResultFile(file).title, str(file))
                self.results.setItemData(
                    self.results.count() - 1, str(file), Qt.ItemDataRole.ToolTipRole
                )
        if self.result and self.results.findData(str(self.result.path)) >= 0:
            self.results.setCurrentIndex(self.results.findData(str(self.result.path)))
            return
        self.result = self.section = None
        self._pages.setCurrentIndex(0)
        self.map.mark_profile(None)
        if self.results.count():
            self.open(Path(self.results.itemData(0)))

    def _loaded(self, file: str) -> None:
        self._list_results()
        if self.results.findData(file) >= 0:
            self._appear()
            self.open(Path(file))
            self.map.show_whole()
            if self.section:
                self.map.select(self.section["section_id"])
            self._start_picking()
            for layer in layers_of(Path(file), "sections")[:1]:
                self._iface.setActiveLayer(layer)

    def _appear(self) -> None:
        if not self.isVisible():
            window = self._iface.mainWindow()
            self.setUserVisible(True)
            width = max(self.width(), min(34 * self.fontMetrics().height(), window.width() // 2))
            window.resizeDocks([self], [width], Qt.Orientation.Horizontal)
            # The map must have its new size before it is zoomed.
            window.layout().activate()

    @_showing_errors
    def open(self, file: Path) -> None:
        """At the place where the user was, or else at the section that uses most of its budget."""
        is_same = self.result is not None and self.result.path == file
        result = self.result = ResultFile(file)
        self.map.file, self._length_profile_key = file, None
        self.results.setCurrentIndex(self.results.findData(str(file)))
        self.view.doubts.show_doubts(result)
        sections = result.rows("sections")
        former = self.section["section_id"] if self.section else None
        kept = next((row for row in sections if row["section_id"] == former), None)
        self.section = kept or max(sections, key=lambda row: row["budget_use"] or 0, default=None)
        wanted = self.mechanism if kept else self.section and self.section["governing"]
        self.mechanisms.clear()
        for name in [*(layer.name for layer in result.mechanisms), "flow_slide"]:
            if name in result.layers:
                self.mechanisms.addItem(result.label_of(name), name)
        self.mechanisms.setCurrentIndex(max(self.mechanisms.findData(wanted), 0))
        self.mechanisms.setVisible(self.mechanisms.count() > 0)
        self.length_profile.setVisible(self.mechanisms.count() > 0)
        self._pages.setCurrentIndex(1 if self.section else 0)
        self._refresh(self.view.profile_id if is_same else "")
        self.rerun.show_state()

    @property
    def mechanism(self) -> str:
        return self.mechanisms.currentData() or ""

    def go_to(self, section_id: str) -> None:
        self._show(section_id)
        self.map.select(section_id)
        self.map.bring_into_view(section_id, zoom=False)

    def show_doubts(self) -> None:
        """They are what to do next, if there are any."""
        if self.view.doubts.rows:
            self.view.tabs.setCurrentWidget(self.view.doubts)

    def _go_to_doubt(self, doubt: Row) -> None:
        section_id = doubt["section_ids"].split(", ")[0]
        mechanism = self.mechanisms.findData(doubt["mechanisms"].split(", ")[0])
        self.mechanisms.setCurrentIndex(max(mechanism, 0))
        self._show(section_id, doubt["profile_id"])
        self.map.select(section_id)
        self.map.bring_into_view(section_id, zoom=True)

    @_showing_errors
    def _confirm(self, doubt: Row, reason: str) -> None:
        if self.result:
            save_confirmation(self.result, doubt, reason)
            self.rerun.start()

    @_showing_errors
    def step(self, count: int) -> None:
        if self.result and self.section:
            names = [row["section_id"] for row in self.result.rows("sections")]
            self.go_to(names[(names.index(self.section["section_id"]) + count) % len(names)])

    def _picked_in_map(self, file: str, sections: list[str], profile_id: str) -> None:
        if self.results.findData(file) >= 0:
            if self.result is None or self.result.path != Path(file):
                self.open(Path(file))
            self._show(sections[0], profile_id)
            self.length_profile.select(set(sections))

    @_showing_errors
    def _show(self, section_id: str, profile_id: str = "") -> None:
        if self.result and (section := self.result.row("sections", section_id=section_id)):
            self.section = section
            self._refresh(profile_id)

    def _choose_mechanism(self, name: str) -> None:
        self.mechanisms.setCurrentIndex(self.mechanisms.findData(name))
        self._refresh()

    @_showing_errors
    def _refresh(self, profile_id: str = "") -> None:
        if self.result is None or self.section is None:
            return
        key = (self.section["reach_id"], self.mechanism)
        if key != self._length_profile_key:
            self.length_profile.show_reach(self.result, *key)
            self._length_profile_key = key
        self.length_profile.select({self.section["section_id"]})
        self.view.show_section(self.result, self.section, self.mechanism, profile_id)

    def _mark_profile(self) -> None:
        self.map.mark_profile(self.view.profile_id if self.isVisible() and self.section else None)

    def _start_picking(self) -> None:
        self._iface.mapCanvas().setMapTool(self.map.tool)
        self.pick_button.setChecked(True)

    def _zoom(self) -> None:
        if self.section:
            self.map.bring_into_view(self.section["section_id"], zoom=True)

    def _orient(self, area: Qt.DockWidgetArea) -> None:
        wide = area in (Qt.DockWidgetArea.TopDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea)
        for splitter in (self._splitter, self.view):
            splitter.setOrientation(Qt.Orientation.Horizontal if wide else Qt.Orientation.Vertical)
        self._splitter.setSizes([1000, 2200 if wide else 3200])


def _button(icon: str, tip: str, act: Callable[[], object]) -> QToolButton:
    button = QToolButton()
    button.setIcon(QgsApplication.getThemeIcon(icon))
    button.setToolTip(tip)
    button.setAutoRaise(True)
    button.clicked.connect(lambda: act())
    return button
