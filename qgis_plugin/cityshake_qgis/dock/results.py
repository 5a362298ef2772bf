"""The page of results: the headline, and the way to each thing that a run wrote."""

from __future__ import annotations

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFileDialog, QMenu, QPushButton

from ..engine.calls import Answer, call
from ..engine.location import engine_python
from ..jobs import Refusal
from ..maps.group import add_results, main_layer, remove_results
from ..maps.layouts import Layouts
from ..scenario.draft import next_folder
from .headline import headline
from .on_map import to_map
from .problems import Problems
from .widgets import Combo, Page, button, column, label, row
from .work import Work


class ResultsPage(Page):
    def __init__(self, iface: Any, work: Work, problems: Problems) -> None:
        super().__init__()
        self._iface, self._work, self._problems = iface, work, problems
        self._run: Answer | None = None
        self._shown, self._layouts = Answer(), Layouts()
        self._events: dict[Path, str] = {}
        self._nothing = self.add(label("There are no results yet. Press Run in step 4."))
        self.stale = self.add(label("Settings or layers have changed since this run."))
        self.stale.setStyleSheet("background: #ffe9a8; color: black; padding: 4px")
        self._add_buttons()
        self.figures = self.add(column())
        self._add_comparing()
        self._notes = self.add(column())
        self._arrange()

    def _add_buttons(self) -> None:
        self.report = button("Report", lambda: self._open("report.html"))
        self.web_map = button("Web map", lambda: self._open("map.html", "comparison.html"))
        self.layouts = QPushButton("Print")
        self.layouts.setMenu(QMenu(self.layouts))
        folder = button("Folder", lambda: _show_file(_folder(self._shown)))
        self._buttons = self.add(row(self.report, self.web_map, self.layouts, folder))

    def _add_comparing(self) -> None:
        self.other = Combo()
        self.compare = button("Compare", lambda: self._work.attempt(self._compare))
        chooser = row(self.other, self.compare)
        chooser.layout().setStretch(0, 1)
        self._comparing = self.add(column(label("Compare with another run", bold=True), chooser))
        self.back = self.add(button("Back to the last run", self._go_back))

    def forget(self) -> None:
        """Empty the page, and leave the project as it is."""
        self._run, self._shown = None, Answer()
        self._fill([], [])
        self._arrange()

    def clear(self) -> None:
        self.forget()
        remove_results(QgsProject.instance())
        self._iface.mapCanvas().refresh()

    def showEvent(self, event: Any) -> None:
        """Other work may have emptied the list, and figures must not be read without warnings."""
        super().showEvent(event)
        if not self._problems.count():
            self._problems.show_lines(self._shown.all("warning"))

    def mark_stale(self) -> None:
        if self._run is not None and self.stale.isHidden():
            self.show_rows({self.stale: True})

    def show_run(self, run: Answer) -> None:
        self._run = run
        self._events[_folder(run)] = run.first("summary")["summary"].get("event", "")
        self._offer_others(_folder(run))
        self._show(run, [])
        QTimer.singleShot(0, self._zoom)  # after QGIS has zoomed to an empty project's first layers

    def _show(self, answer: Answer, opening: list[str]) -> None:
        """The figures come only once their maps are in place."""
        self._layouts = add_results(QgsProject.instance(), _project_file(answer))
        self._shown = answer
        first = [{"type": "text", "text": text} for text in opening]
        self._fill([*first, *answer.figures()], answer.all("note"))
        self._problems.show_lines(answer.all("warning"))
        self._offer_layouts()
        self._arrange()

    def _fill(self, figures: list[Any], notes: list[Any]) -> None:
        title = [{"type": "text", "text": "What was assumed", "heading": True}] * bool(notes)
        for box, lines in ((self.figures, figures), (self._notes, title + notes)):
            if old := box.layout().takeAt(0):
                old.widget().setParent(None)
            box.layout().addWidget(headline(lines))

    def _arrange(self) -> None:
        has_run, is_run = self._run is not None, self._shown is self._run
        self.report.setEnabled(self._shown.file("report.html") is not None)
        shown = dict.fromkeys((self._buttons, self.figures, self._notes), has_run)
        shown |= {self._nothing: not has_run, self._comparing: is_run}
        shown |= {self.back: has_run and not is_run}
        self.show_rows({**shown, self.stale: has_run and not self.stale.isHidden()})

    def _zoom(self) -> None:
        canvas, layer = self._iface.mapCanvas(), main_layer(QgsProject.instance())
        if layer is None:
            return
        if not QgsProject.instance().crs().isValid():
            QgsProject.instance().setCrs(layer.crs(), True)
        with suppress(Refusal):
            canvas.setExtent(to_map(canvas, layer.extent(), layer.crs()).scaled(1.05))
        canvas.refresh()

    def _open(self, *names: str) -> None:
        if path := self._shown.file(*names):
            _show_file(path)

    def _offer_layouts(self) -> None:
        menu = self.layouts.menu()
        menu.clear()
        for name in self._layouts.documents:
            action = menu.addAction(name.replace("&", "&&"))
            action.triggered.connect(lambda _=False, name=name: self._print(name))
        self.layouts.setEnabled(bool(self._layouts.documents))

    def _print(self, name: str) -> None:
        def design() -> None:
            if main_layer(QgsProject.instance()) is None:
                raise Refusal("The results' layers were removed from the project. Run again.")
            layout = self._layouts.added(name, QgsProject.instance())
            designer = self._iface.openLayoutDesigner(layout)
            if layout.atlas().enabled():  # or its words and figures would be blank
                designer.setAtlasPreviewEnabled(True)
            if QgsProject.instance().ellipsoid() == "NONE":
                self._work.say(
                    "This project has no ellipsoid, so the scale bar may be wrong. Choose one in "
                    "Project, Properties, General."
                )

        self._work.attempt(design)

    def _offer_others(self, own: Path) -> None:
        files = sorted(own.parent.glob("run_*/results.gpkg"), key=lambda f: -f.stat().st_mtime)
        runs = [(self._described(file), file.parent) for file in files if file.parent != own]
        self.other.offer([*runs, ("In a folder that I choose", None)])

    def _described(self, file: Path) -> str:
        when = datetime.fromtimestamp(file.stat().st_mtime).strftime("%Y-%m-%d %H:%M")
        return f"{file.parent.name}, {when}. {self._events.get(file.parent, '')}"

    def _compare(self) -> None:
        assert self._run is not None
        other = self.other.value() or QFileDialog.getExistingDirectory(self, "A run's results")
        if not other:
            return
        a, b, python = Path(other), _folder(self._run), engine_python()
        out = next_folder(b.parent, "comparison")
        sides = {"A": a, "B": b}
        opening = [f"{side} is {at.name}. {self._events.get(at, '')}" for side, at in sides.items()]
        self._work.start(
            "Comparing",
            lambda watcher: call(python, watcher, "compare", a, b, "--out", out),
            lambda answer: self._show(answer, opening),
        )

    def _go_back(self) -> None:
        if (run := self._run) is not None:
            self._work.attempt(lambda: self._show(run, []))


def _project_file(answer: Answer) -> Path:
    path = answer.file("*.qgz")
    assert path is not None
    return path


def _folder(answer: Answer) -> Path:
    return _project_file(answer).parent


def _show_file(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
