"""The styled group: whatever the engine's own QGIS project holds."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsLayerTree, QgsProject

from ..jobs import Refusal
from .layouts import Layouts, remove_layouts

_MARK = "cityshake/result"
_ENGINES = "cityshake_"
"""How the ids of the layers in the engine's projects begin."""


def is_result(layer: Any) -> bool:
    return bool(layer.customProperty(_MARK) or layer.id().startswith(_ENGINES))


def remove_results(project: Any) -> None:
    """Every result's layer, wherever the user has moved it, and the layouts that show them."""
    remove_layouts(project)
    project.removeMapLayers([key for key, each in project.mapLayers().items() if is_result(each)])
    _remove_groups(project.layerTreeRoot())


def _remove_groups(parent: Any) -> None:
    """One that holds a layer of the user's stays, under a name that promises no results."""
    for group in filter(QgsLayerTree.isGroup, parent.children()):
        _remove_groups(group)
        if group.customProperty(_MARK) and not group.findLayers():
            parent.removeChildNode(group)
        elif group.customProperty(_MARK):
            group.setName("Your layers")
            group.removeCustomProperty(_MARK)


def add_results(project: Any, path: Path) -> Layouts:
    """Put the layers of a `.qgz` in place of any earlier results. They keep their ids."""
    remove_results(project)
    source = QgsProject()
    if not source.read(str(path)) or not all(e.isValid() for e in source.mapLayers().values()):
        raise Refusal(f"QGIS cannot open {path}. {source.error()} Run the scenario again.")
    layouts = Layouts.of(source)
    model = source.layerTreeRoot().clone()
    layers = [source.takeMapLayer(layer) for layer in list(source.mapLayers().values())]
    for layer in layers:
        layer.setCustomProperty(_MARK, True)
    # QGIS goes over all its layers at each addition, so they are added at once.
    project.addMapLayers(layers, False)
    title = f"{source.title() or 'Results'} ({path.parent.name})"
    group = project.layerTreeRoot().insertGroup(0, title)  # first, or QGIS would show it folded
    _fill(group, model, project)
    group.setExpanded(True)
    return layouts


def _fill(group: Any, model: Any, project: Any) -> None:
    group.setCustomProperty(_MARK, True)
    for child in model.children():
        if QgsLayerTree.isGroup(child):
            node = group.addGroup(child.name())
            _fill(node, child, project)
        else:
            node = group.addLayer(project.mapLayer(child.layerId()))
        node.setItemVisibilityChecked(child.itemVisibilityChecked())
        node.setExpanded(child.isExpanded())
    if model.isMutuallyExclusive():
        group.setIsMutuallyExclusive(True)


def main_layer(project: Any) -> Any:
    """The blocks, to zoom to. Other layers, such as the rupture, may lie far from the city."""
    layers = (each for each in project.mapLayers().values() if is_result(each))
    return next((each for each in layers if "|layername=blocks" in each.source()), None)
