"""Step 4: the last, optional settings, and the buttons that start the engine."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal

from ..scenario.words import LANGUAGES
from .fields import Choice, File, Number, Step, Text
from .widgets import button, label, row


class RunStep(Step):
    check_asked = pyqtSignal()
    run_asked = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.heading("For the maps and the report (optional)")
        self.title = self.field("Title", Text("name", "Earthquake scenario"))
        self.field("Municipality", Text("municipality"))
        self.field("Logo", File("logo", "Pictures (*.png *.jpg *.jpeg)"))
        self.field("Language", Choice("language", LANGUAGES))
        self._add_amounts()
        self.kept = self.add(label())
        self.kept.setContentsMargins(0, 8, 0, 8)
        self.check = button("Check only", self.check_asked.emit)
        self.run = button("Run", self.run_asked.emit)
        self.run.setStyleSheet("font-weight: bold")
        self.add(row(self.check, self.run))

    def _add_amounts(self) -> None:
        self.heading("For casualties and the homeless (optional)")
        hint = "If the buildings do not say"
        total = Number("population.total", "Residents", hint, is_large=True)
        self.residents = self.field("Residents in all", total)
        self.heading("For the cost of repairs (optional)")
        cost = Number("losses.replacement_cost", "Cost", "Per m² of floor", is_large=True)
        self.cost = self.field("Cost to rebuild", cost)
        self.currency = self.field("Currency", Text("losses.currency", "Such as EUR"))

    def show_kept(self, keys: list[str]) -> None:
        self.kept.setText(f"Also in the scenario file, and used: {', '.join(keys)}." * bool(keys))
