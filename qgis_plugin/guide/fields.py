"""The dialog's fields. Each has a hint under it, which gives way to what is wrong with it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsMapLayerProxyModel, QgsProject
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QLabel, QLineEdit, QVBoxLayout, QWidget

from ..about import PluginError
from ..algorithms.map_layers import layer_source
from ..dock.plot import smaller
from ..language import tr
from ..results.open_layers import is_result_layer
from .draft import Draft

_WRONG, _QUIET = "color: #b3261e", "color: #666666"


class Field(QWidget):
    def __init__(self, key: str, editor: QWidget, hint: str = "") -> None:
        super().__init__()
        self.key, self.editor, self.hint, self.fault = key, editor, hint, ""
        self.remark = QLabel()
        self.remark.setWordWrap(True)
        self.remark.setFont(smaller(self.remark.font()))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 6)
        layout.setSpacing(1)
        layout.addWidget(editor)
        layout.addWidget(self.remark)
        self.mark("")

    def mark(self, fault: str) -> None:
        self.fault = fault
        self.remark.setText(fault or self.hint)
        self.remark.setStyleSheet(_WRONG if fault else _QUIET)
        self.remark.setVisible(bool(fault or self.hint))

    def check(self) -> bool:
        self.mark("")
        return True

    def load(self, draft: Draft) -> None:
        pass

    def store(self, draft: Draft) -> None:
        pass

    def holds(self, file: Path) -> bool:
        return False


class TextField(Field):
    """`parse` raises PluginError, and `show` gives None for a value that no text stands for."""

    def __init__(
        self,
        key: str,
        parse: Callable[[str], Any],
        show: Callable[[Any], str | None] = str,
        hint: str = "",
    ) -> None:
        self.line = QLineEdit()
        super().__init__(key, self.line, hint)
        self._parse, self._show, self._loaded = parse, show, ""
        self.is_required = self.is_stored = False
        self.when_empty = ""
        self.line.textEdited.connect(lambda: self.check(while_typing=True))

    @property
    def text(self) -> str:
        return self.line.text().strip()

    @property
    def is_changed(self) -> bool:
        return self.text != self._loaded

    @property
    def is_given(self) -> bool:
        return bool(self.text) or (self.is_stored and not self.is_changed)

    def value(self) -> Any:
        return self._parse(self.text) if self.text else None

    def expect(self, when_empty: str) -> None:
        """What an empty field means; nothing if it must be filled in."""
        self.is_required = not when_empty
        kept = tr("as in the project file") if self.is_stored and not self._loaded else ""
        self.line.setPlaceholderText(kept or when_empty or tr("required"))

    def check(self, while_typing: bool = False) -> bool:
        try:
            if self.is_changed:
                self.value()
            is_lacking = self.is_required and not self.is_given and not while_typing
            self.mark(tr("Fill this in.") if is_lacking else "")
        except PluginError as error:
            self.mark(str(error).partition(": ")[2] or str(error))
        return not self.fault

    def load(self, draft: Draft) -> None:
        self.put(draft.get(self.key))

    def put(self, value: Any) -> None:
        self.is_stored = value is not None
        self._loaded = (self.is_stored and self._show(value)) or ""
        self.line.setText(self._loaded)
        self.mark("")

    def store(self, draft: Draft) -> None:
        if self.is_changed:
            draft.set(self.key, self.value())


class FileField(Field):
    def __init__(self, key: str, kinds: str, hint: str = "") -> None:
        self.chooser = QgsFileWidget()
        self.chooser.setFilter(kinds)
        super().__init__(key, self.chooser, hint)
        self._loaded = ""
        self.chooser.fileChanged.connect(lambda: self.check())

    @property
    def file(self) -> Path | None:
        text = self.chooser.filePath().strip().strip('"')
        return Path(text) if text else None

    def check(self) -> bool:
        is_new = self.chooser.filePath() != self._loaded
        is_absent = is_new and self.file is not None and not self.file.exists()
        self.mark(tr("This file does not exist.") if is_absent else "")
        return not is_absent

    def load(self, draft: Draft) -> None:
        named = draft.get(self.key) if self.key else None
        self._loaded = str(draft.file.parent / named) if isinstance(named, str) else ""
        self.chooser.setFilePath(self._loaded)

    def store(self, draft: Draft) -> None:
        if self.chooser.filePath() != self._loaded:
            draft.set(self.key, self.file)

    def holds(self, file: Path) -> bool:
        return self.file is not None and self.file.resolve() == file.resolve()


class LayerField(Field):
    """Left empty, it leaves what the project file names."""

    def __init__(self, key: str, shape: str, hint: str = "", optional: bool = True) -> None:
        self.combo = QgsMapLayerComboBox()
        self.combo.setFilters(getattr(QgsMapLayerProxyModel.Filter, f"{shape}Layer"))
        self.combo.setAllowEmptyLayer(optional)
        super().__init__(key, self.combo, hint)
        self._usual_hint, self._source = hint, Path()

    @property
    def layer(self) -> QgsMapLayer | None:
        return self.combo.currentLayer()

    def leave_out_results(self) -> None:
        layers = QgsProject.instance().mapLayers().values()
        self.combo.setExceptedLayerList([layer for layer in layers if is_result_layer(layer)])

    def load(self, draft: Draft) -> None:
        if self.combo.allowEmptyLayer():
            self.combo.setLayer(None)
            named = draft.get(self.key)
            self.hint = tr("Now: {file}", file=named) if named else self._usual_hint
        self.mark("")

    def store(self, draft: Draft) -> None:
        if self.layer is not None:
            source = layer_source(self.layer, draft.file, self.key.rpartition(".")[2])
            self._source = draft.file.parent / source.partition("|")[0]
            draft.set(self.key, source)

    def holds(self, file: Path) -> bool:
        return self.layer is not None and self._source.resolve() == file.resolve()
