"""The second step: the terrain model, and what it cannot show."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QListWidget, QListWidgetItem

from ..algorithms.downloads import fetch_terrain
from ..algorithms.map_layers import raster_file, raster_settings
from ..engine.commands import run_command
from ..job import Feedback
from ..language import tr
from ..project_file import path_from
from ..results.loading import add_relief_of_tiles
from .draft import EDITOR, Draft
from .fields import Field, LayerField
from .service_address import AddressField
from .step import KEPT, Choice, Step
from .work import Task

_AHN_FOLDER = "ahn"


class TerrainStep(Step):
    def __init__(self, show_sides: Callable[[dict[str, Any]], None]) -> None:
        introduction = tr(
            "The dike's shape is measured in a terrain model without trees and buildings."
        )
        super().__init__(tr("Terrain"), introduction)
        self._show_sides = show_sides
        self.choice = Choice(self)
        form = self.choice.add("rasters", tr("Rasters in the map"))
        self.rasters = QListWidget()
        self.rasters.setMaximumHeight(5 * self.fontMetrics().height())
        self._raster_field = self.add(form, tr("Layers"), Field("terrain.rasters", self.rasters))
        form = self.choice.add("ahn", tr("Download AHN for the strip along the dike"))
        self.address = self.add(form, tr("Service"), AddressField("terrain"))
        form = self.add_form(tr("What lidar cannot see (optional)"))
        hint = tr("Without them, each house behind the dike may be a pond.")
        self.add(form, tr("Buildings"), LayerField("terrain.buildings", "Polygon", hint))
        hint = tr("With a field bed_level or depth.")
        self.add(form, tr("Ditches and ponds"), LayerField("terrain.water", "Polygon", hint))
        self.column.addStretch()

    def load(self, draft: Draft) -> None:
        super().load(draft)
        self.rasters.clear()
        self._list_rasters()
        named = draft.get("terrain.rasters") or draft.get("terrain.surface_lines")
        named = ", ".join(named) if isinstance(named, list) else named
        named = named or (tr("no terrain") if draft.stored else "")
        kept = tr("As in the project file: {value}", value=named) if named else ""
        self.choice.start(kept, "rasters" if self.rasters.count() else "ahn")

    def refresh(self) -> None:
        super().refresh()
        self._list_rasters()

    def _list_rasters(self) -> None:
        chosen = {layer.id() for layer in self._chosen_layers()}
        layers = QgsProject.instance().mapLayers().values()
        files = [r for r in layers if isinstance(r, QgsRasterLayer) and r.providerType() == "gdal"]
        # An aerial photograph has three bands.
        models = [raster for raster in files if raster.bandCount() < 3]
        self.rasters.clear()
        for layer in models:
            item = QListWidgetItem(layer.name(), self.rasters)
            item.setData(Qt.ItemDataRole.UserRole, layer.id())
            is_on = len(models) == 1 or layer.id() in chosen
            item.setCheckState(Qt.CheckState.Checked if is_on else Qt.CheckState.Unchecked)

    def _chosen_layers(self) -> list[QgsRasterLayer]:
        items = (self.rasters.item(row) for row in range(self.rasters.count()))
        ids = (
            i.data(Qt.ItemDataRole.UserRole)
            for i in items
            if i.checkState() == Qt.CheckState.Checked
        )
        return [layer for layer in map(QgsProject.instance().mapLayer, ids) if layer is not None]

    def check(self) -> bool:
        is_sound = super().check()
        if self.choice.chosen == "rasters" and not self._chosen_layers():
            self._raster_field.mark(tr("Tick the terrain model, or download AHN."))
            return False
        return is_sound

    def store(self, draft: Draft) -> None:
        super().store(draft)
        if self.choice.chosen == KEPT:
            return
        layers = self._chosen_layers() if self.choice.chosen == "rasters" else []
        files = [path_from(draft.file, raster_file(layer)) for layer in layers]
        draft.set("terrain.rasters", files or [_AHN_FOLDER])
        earlier = dict.fromkeys(("level_unit", "surface_lines", "characteristic_points"))
        for key, value in {**earlier, **raster_settings(layers)}.items():
            draft.set(f"terrain.{key}", value)

    def _folder(self, draft: Draft) -> Path | None:
        return draft.file.with_name(_AHN_FOLDER) if self.choice.chosen == "ahn" else None

    def download(self, draft: Draft) -> Callable[[Path, Feedback], object]:
        """For a project on disk. Tiles that are there already cost nothing."""
        folder, url = self._folder(draft), self.address.remembered()

        def fetch(project: Path, feedback: Feedback) -> None:
            if folder is not None:
                fetch_terrain(project, folder, url, feedback)

        return fetch

    def task(self, draft: Draft) -> Task:
        download = self.download(draft)

        def measure(feedback: Feedback) -> dict[str, Any]:
            with draft.on_disk(feedback) as trial:
                download(trial, feedback)
                return run_command(["sides", trial], feedback, EDITOR)

        return measure

    def take(self, draft: Draft, answer: Any) -> None:
        if folder := self._folder(draft):
            add_relief_of_tiles(folder, draft.inputs / "ahn.vrt")
        self._show_sides(answer)
