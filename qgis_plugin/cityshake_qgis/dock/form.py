"""The four steps together: between a scenario's settings and what the user sees."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLineEdit, QTabWidget

from ..jobs import Line, Refusal
from ..scenario.draft import Draft, Settings, settings_of
from .buildings import BuildingsStep
from .city import CityStep
from .earthquake import EarthquakeStep
from .options import RunStep
from .sources import FILE_KEYS, Source

_UNREMARKABLE = ("format_version", "needs")


class Form(QTabWidget):
    edited = pyqtSignal()

    def __init__(self, canvas: Any, choices: Line) -> None:
        super().__init__()
        self._opened: Settings = {}
        self._origin: Path | None = None
        self.city = CityStep()
        self.buildings = BuildingsStep(self.city.buildings, choices)
        self.earthquake = EarthquakeStep(canvas)
        self.options = RunStep()
        self.steps = (self.city, self.buildings, self.earthquake, self.options)
        for step, name in zip(self.steps, ("1 City", "2 Buildings", "3 Earthquake", "4 Run")):
            self.addTab(step, name)
        self.setUsesScrollButtons(False)  # so the dock is wide enough for every step
        self._watch()
        self.load(None)

    def _watch(self) -> None:
        signals = [self.buildings.table.edited, self.buildings.guesses.edited]
        signals += [each.edited for each in self.findChildren(Source)]
        signals += [each.activated for each in self.findChildren(QComboBox)]
        signals += [each.textChanged for each in self.findChildren(QLineEdit)]
        signals += [each.clicked for each in self.findChildren(QCheckBox)]
        for signal in signals:
            signal.connect(lambda *_: self.edited.emit())

    def load(self, scenario: Line | None) -> None:
        """The engine's `scenario` line, or None for a new one."""
        self._opened = settings_of(scenario) if scenario else {"needs": {}}
        self._origin = Path(scenario["path"]) if scenario else None
        for step in (self.city, self.earthquake, self.options):
            step.load(self._opened)
        self.buildings.open(self._opened, scenario["rules"] if scenario else None)
        self.setCurrentIndex(0)

    def draft(self, path: Path) -> Draft:
        """The opened settings, with what the steps say. A step that is refused is brought up."""
        draft = Draft(path, self._opened)
        for step in self.steps:
            try:
                step.store(draft)
            except Refusal:
                self.setCurrentWidget(step)
                raise
        if self._origin is not None:
            draft.take_files_of(self._origin)
        return draft

    def remember_copies(self, draft: Draft) -> None:
        for source in self.findChildren(Source):
            source.remember_copy(draft)

    def unseen_keys(self) -> list[str]:
        """Those that take effect, and that no step shows."""
        draft = Draft(Path("unsaved.toml"), self._opened)
        for step in self.steps:
            try:
                step.store(draft)
            except Refusal:
                continue
        shown = {key for step in self.steps for key in step.shown_keys()}
        shown |= {f"{key}.{each}" for key in shown for each in FILE_KEYS}
        keys = (key for name, value in draft.settings.items() for key in _keys(name, value))
        return [key for key in keys if key not in shown and key not in _UNREMARKABLE]


def _keys(name: str, value: Any) -> list[str]:
    return [f"{name}.{key}" for key in value] if isinstance(value, dict) and value else [name]
