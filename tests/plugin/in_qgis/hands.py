"""What a user can do and see in QGIS."""

import os
import time
from pathlib import Path
from unittest import mock

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QFileDialog, QLabel
from qgis.utils import iface, plugins

DESK = Path(os.environ["CITYSHAKE_DESK"])
TOWN = DESK / "Κυμοθέα town"
PLUGIN = "cityshake_qgis"
COLOURS = {"districts": "#f4f4f0", "blocks": "#e2e6da", "buildings": "#b8b2a6"}
"""QGIS would choose them at random, and the manual's pictures with them."""


def dock():
    return plugins[PLUGIN].dock


def form():
    return dock().session.form


def results():
    return dock().session.results


def pause(seconds):
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def wait_for(condition, patience=600):
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "it took too long"
        pause(0.03)


def settle():
    pause(0.03)
    wait_for(lambda: not dock().work.is_busy)


def without_pages():
    """In it the engine writes no report and no web map, which are most of a small run."""
    from cityshake_qgis.engine import calls

    run_python = calls.run_python

    def run_less(python, arguments, *others):
        less = ["--formats=gpkg,json"] * ("run" in arguments)
        return run_python(python, [*arguments, *less], *others)

    return mock.patch.object(calls, "run_python", run_less)


def click(widget, wait=True):
    assert widget.isVisible()
    assert widget.isEnabled()
    widget.click()
    if wait:
        settle()


def click_and_name(widget, path, wait=True):
    """Press a button, and answer the file dialog that it opens sooner or later."""
    answers = dict.fromkeys(
        ("getOpenFileName", "getSaveFileName"), lambda *_, **__: (str(path), "")
    )
    with mock.patch.multiple(QFileDialog, getExistingDirectory=lambda *_: str(path), **answers):
        click(widget, wait)


def go_to(page):
    form().setCurrentWidget(page)
    settle()


def choose(combo, words):
    combo = getattr(combo, "combo", combo)
    assert combo.isVisible()
    place = combo.findText(words)
    assert place >= 0, [combo.itemText(each) for each in range(combo.count())]
    combo.setCurrentIndex(place)
    combo.activated.emit(place)
    settle()


def type_in(line, text):
    assert line.isVisible()
    line.setText(text)


def click_problem(place):
    view = dock().problems
    middle = view.visualItemRect(view.item(place)).intersected(view.viewport().rect()).center()
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=middle)


def problems():
    view = dock().problems
    return [view.item(place).text() for place in range(view.count())]


def words_on(widget):
    return [each.text() for each in widget.findChildren(QLabel) if each.isVisibleTo(widget)]


def add_layer(file, name):
    layer = QgsVectorLayer(f"{TOWN / file}|layername={name}", name)
    assert layer.isValid()
    layer.renderer().symbol().setColor(QColor(COLOURS.get(name, "#ffffff")))
    return QgsProject.instance().addMapLayer(layer)


def layer_named(name):
    (layer,) = QgsProject.instance().mapLayersByName(name)
    return layer


def result_layers():
    layers = QgsProject.instance().mapLayers().values()
    return [each for each in layers if "_results" in each.source()]


def picture(name):
    """Of the whole window and of the dock, where CITYSHAKE_PICTURES names a folder."""
    if folder := os.environ.get("CITYSHAKE_PICTURES"):
        Path(folder).mkdir(parents=True, exist_ok=True)
        iface.messageBar().clearWidgets()
        pause(0.4)
        wait_for(lambda: not iface.mapCanvas().isDrawing())
        iface.mainWindow().grab().save(f"{folder}/{name}-window.png")
        dock().grab().save(f"{folder}/{name}.png")


def last_look():
    if PLUGIN not in plugins or dock() is None:
        return []
    picture("failure")
    return problems()
