"""Choosing a layer of the open project, and its fields."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtCore import pyqtSignal, pyqtSlot
from qgis.PyQt.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from ..jobs import Refusal
from ..maps.group import is_result
from ..scenario.draft import Draft, Settings, value_at
from ..scenario.layers import field_names, file_of, keys_for
from .widgets import Combo, label, tell

POINTS = QgsWkbTypes.GeometryType.PointGeometry
LINES = QgsWkbTypes.GeometryType.LineGeometry
POLYGONS = QgsWkbTypes.GeometryType.PolygonGeometry
RASTERS = "rasters"
FILE_KEYS = ("path", "layer", "sheet", "crs", "encoding", "decimal", "x", "y", "derive")

_OF_DRAWN_BLOCKS = ("gap", "margin")
_KEPT = "the scenario's own file"
_COPIES = "cityshake/copies"
"""A layer's property: the copies made of it, each with whether it was of the selection."""


class Source(QWidget):
    """The layer of one section: none, one of the project's, or the file that a scenario names."""

    changed = pyqtSignal()
    """The user chose another."""
    edited = pyqtSignal()
    """Its features are no longer the same."""

    def __init__(self, key: str, shapes: tuple[Any, ...], none: str = "None") -> None:
        super().__init__()
        self.key, self._shapes, self._none = key, shapes, none
        self._kept: Settings = {}
        self._opened_layer: Any = None
        self._edits = 0
        self._followed: set[str] = set()
        self._state: tuple[Any, ...] = ()
        self.combo, self.selected, self._note = Combo(), QCheckBox("Selected only"), label()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.combo, self.selected, self._note):
            layout.addWidget(widget)
        self.combo.activated.connect(self._chosen)
        self.selected.clicked.connect(self._describe)
        QgsProject.instance().layersAdded.connect(self.refresh)
        QgsProject.instance().layersRemoved.connect(self.refresh)

    @property
    def is_given(self) -> bool:
        return self.combo.value() is not None

    @property
    def was_given(self) -> bool:
        return bool(self._kept)

    @property
    def is_as_opened(self) -> bool:
        return self.is_given and self.combo.value() in (_KEPT, self._opened_layer)

    def layer(self) -> Any:
        return QgsProject.instance().mapLayer(self.combo.value() or "")

    def state(self) -> tuple[Any, ...]:
        """It changes with the layer, its filter, its edits and any selection that is used."""
        layer = self.layer()
        if not isinstance(layer, QgsVectorLayer):
            return (self.combo.value(),)
        selection = set(layer.selectedFeatureIds()) if self.selected.isChecked() else None
        return layer.id(), layer.subsetString(), self._edits, selection

    def names(self) -> list[str]:
        """Those of its fields."""
        layer = self.layer()
        if self.combo.value() == _KEPT and "path" in self._kept:
            part = part_of(self._kept)
            layer = QgsVectorLayer(f"{self._kept['path']}{f'|layername={part}' * bool(part)}")
        return field_names(layer) if isinstance(layer, QgsVectorLayer) else []

    @pyqtSlot()
    def refresh(self) -> None:
        """A chosen layer that has left the project is not swapped for another."""
        chosen = self.combo.value()
        kept = [(_title(self._kept), _KEPT)] if self._kept else []
        layers = sorted((each.name(), each.id()) for each in self._layers())
        self.combo.offer([(self._none, None), *kept, *layers])
        self.combo.choose(chosen, "A layer that was removed")
        self._followed &= set(QgsProject.instance().mapLayers())
        for layer in self._layers():
            if isinstance(layer, QgsVectorLayer):
                self._follow(layer)
        self._describe()

    def _layers(self) -> list[Any]:
        def shape(layer: Any) -> Any:
            if isinstance(layer, QgsVectorLayer):
                return layer.geometryType()
            return RASTERS if isinstance(layer, QgsRasterLayer) and file_of(layer) else None

        layers = QgsProject.instance().mapLayers().values()
        return [each for each in layers if shape(each) in self._shapes and not is_result(each)]

    def _chosen(self) -> None:
        self.selected.setChecked(False)
        self._describe()
        self.changed.emit()

    @pyqtSlot()
    def _describe(self) -> None:
        layer = self.layer()
        is_vector = isinstance(layer, QgsVectorLayer)
        has_selection = is_vector and layer.selectedFeatureCount() > 0
        self.selected.setVisible(has_selection or self.selected.isChecked())
        said = []
        if is_vector:
            self.selected.setText(f"Selected only ({layer.selectedFeatureCount():,})")
            said += ["Its filter applies."] * bool(layer.subsetString())
            said += ["Its unsaved edits are used."] * layer.isModified()
        tell(self._note, " ".join(said))
        if self._state != (state := self.state()):
            self._state = state
            self.edited.emit()

    def _follow(self, layer: Any) -> None:
        if layer.id() not in self._followed:
            self._followed.add(layer.id())
            for signal in (layer.selectionChanged, layer.subsetStringChanged, layer.editingStopped):
                signal.connect(self._describe)
            for signal in (layer.layerModified, layer.afterRollBack):
                signal.connect(self._count_edit)

    @pyqtSlot()
    def _count_edit(self) -> None:
        self._edits += self.sender() is self.layer()
        self._describe()

    def load(self, settings: Settings) -> None:
        self._kept = {
            key: value for key, value in self._section(settings).items() if key in FILE_KEYS
        }
        self._opened_layer, selected_only = self._origin()
        self.combo.offer([])
        self.refresh()
        self.combo.choose(self._opened_layer or (_KEPT if self._kept else None))
        self.selected.setChecked(selected_only)
        self._describe()

    def _section(self, settings: Settings) -> Settings:
        section = value_at(settings, self.key)
        if isinstance(section, (str, Path)):
            return {"path": section}
        return dict(section) if isinstance(section, dict) else {}

    def _origin(self) -> tuple[str | None, bool]:
        """The project's layer that the scenario's file is, or is a copy of."""
        for layer in self._layers() if self._kept else ():
            copies = layer.customProperty(_COPIES) or {}
            if (copy := str(self._kept.get("path"))) in copies:
                return layer.id(), bool(copies[copy])
            if file_of(layer) == self._kept and layer.source().count("|") <= 1:
                return layer.id(), False
        return None, False

    def file_keys(self, draft: Draft) -> Settings:
        if self.combo.value() == _KEPT:
            return self._kept
        if self.layer() is None:
            raise Refusal(f"The layer for {self._name} has left the project. Choose another.")
        return keys_for(self.layer(), self._name, draft, selected_only=self.selected.isChecked())

    @property
    def _name(self) -> str:
        return self.key.rpartition(".")[2]

    def store(self, draft: Draft) -> None:
        if self.is_given:
            old = () if self.combo.value() == _KEPT else (*FILE_KEYS, *_OF_DRAWN_BLOCKS)
            others = self._section(draft.settings).items()
            others_kept = {key: value for key, value in others if key not in old}
            draft.put(self.key, {**self.file_keys(draft), **others_kept})
        elif self._kept:
            draft.put(self.key, None)

    def remember_copy(self, draft: Draft) -> None:
        """So that, when the scenario is opened again, the layer is read and not its old copy."""
        path = self._section(draft.settings).get("path")
        for layer in self._layers() if self.layer() and draft.writes(path) else ():
            copies = dict(layer.customProperty(_COPIES) or {})
            copies.pop(str(path), None)
            if layer is self.layer():
                copies[str(path)] = self.selected.isChecked()
            layer.setCustomProperty(_COPIES, copies)


def part_of(keys: Settings) -> str | None:
    """The layer or the sheet that some file keys name."""
    return keys.get("layer") or keys.get("sheet")


def _title(keys: Settings) -> str:
    if "path" not in keys:
        return "Drawn round the buildings"
    part = part_of(keys)
    return f"File: {Path(keys['path']).name}{f', {part}' * bool(part)}"


class Column(Combo):
    """A field of a source. With no key the engine takes the `usual` one, so that is shown."""

    def __init__(
        self, key: str, source: Source, usual: str, none: str = "None", *, needed: str = ""
    ) -> None:
        super().__init__()
        self.key, self._source, self._usual = key, source, usual
        self._none, self._needed = none, needed
        self._loaded: Any = None
        self._default: str | None = None
        source.changed.connect(lambda: self.pick(self._loaded if source.is_as_opened else None))

    def pick(self, name: str | None) -> None:
        """None is the usual field, and an empty name is no field."""
        names = self._source.names()
        self._default = next((each for each in names if _fold(each) == _fold(self._usual)), None)
        self.offer([(self._none, None), *((each, each) for each in names)])
        self.choose(None if name == "" else name or self._default)

    def showPopup(self) -> None:
        """The layer may have gained a field."""
        self.pick(self.value() or "")
        super().showPopup()

    def load(self, settings: Settings) -> None:
        self._loaded = value_at(settings, self.key)
        self.pick(self._loaded)

    def store(self, draft: Draft) -> None:
        self.pick(self.value() or "")
        name = self.value()
        if name is None and self._needed:
            raise Refusal(self._needed)
        is_unsaid = self._source.is_as_opened and self._loaded is None and name == self._default
        if not is_unsaid:
            draft.put(self.key, name or ("" if self._default else None))


def _fold(name: str) -> str:
    return "".join(name.lower().split()).replace("_", "")
