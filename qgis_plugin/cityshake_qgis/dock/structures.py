"""The table that matches the user's own values to structures, and the rules that it makes."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ..jobs import Line, Refusal, Watcher
from ..scenario.draft import Writer
from ..scenario.words import STRUCTURES
from .widgets import Combo

_Value = tuple[tuple[str, str], ...]
"""Each heading with its cell, as a rules file spells them."""
_MOST_IN_SIGHT = 10


class StructureTable(QTableWidget):
    edited = pyqtSignal()

    def __init__(self, structures: list[str]) -> None:
        super().__init__(0, 3)
        self._options = {
            "Choose…": None,
            **{STRUCTURES.get(each, each): each for each in structures},
        }
        self._found: Line = {"headings": [], "values": []}
        self._chosen: dict[_Value, str | None] = {}
        """Every value that the user has been shown, even if a filter now leaves it out."""
        self.setHorizontalHeaderLabels(["Your value", "Count", "Structure"])
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)

    def can_hold(self, rules: list[Line]) -> bool:
        """Whether each rule gives one structure to one value, as those written here do."""
        cells = [cell for rule in rules for cell in rule.values()]
        is_wide = any("|" in cell[1:] or ".." in cell for cell in cells)
        return len(self._said_by(rules)) == len(rules) and not is_wide

    def reset(self, rules: list[Line] | None = None) -> None:
        """Forget all but what some rules say."""
        self.fill(None)
        self._chosen = self._said_by(rules or [])

    def _said_by(self, rules: list[Line]) -> dict[_Value, str | None]:
        structures = set(filter(None, self._options.values()))
        whole = [
            rule for rule in rules if rule.get("assign") in structures and not rule.get("share")
        ]
        return {tuple(conditions_of(rule).items()): rule["assign"] for rule in whole}

    def fill(self, found: Line | None) -> int:
        """Show the engine's `structures`. Return how many of the values are new to the user."""
        self._found = found or {"headings": [], "values": []}
        values, known = self._found["values"], len(self._chosen)
        self.setRowCount(0)
        self.setRowCount(len(values))
        for place, value in enumerate(values):
            self._chosen.setdefault(self._key(value), value["guess"])
            self._fill_row(place, value)
        self._fit()
        return len(self._chosen) - known

    def _key(self, value: Line) -> _Value:
        return tuple(zip(self._found["headings"], value["rule"]))

    def _fill_row(self, place: int, value: Line) -> None:
        count = QTableWidgetItem(f"{value['buildings'] or 0:,.0f}")
        count.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setItem(place, 0, QTableWidgetItem(_words(value)))
        self.setItem(place, 1, count)
        combo, key = Combo(self._options), self._key(value)
        combo.choose(self._chosen[key])
        combo.activated.connect(lambda: self._choose(key, combo))
        self.setCellWidget(place, 2, combo)
        _mark(combo)

    def _choose(self, key: _Value, combo: Any) -> None:
        self._chosen[key] = combo.value()
        _mark(combo)
        self.edited.emit()

    def _fit(self) -> None:
        self.resizeColumnToContents(1)
        self.setColumnWidth(0, min(max(self.sizeHintForColumn(0), 80), 135))
        self.resizeRowsToContents()
        rows = sum(map(self.rowHeight, range(min(self.rowCount(), _MOST_IN_SIGHT))))
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 4)

    def rules(self) -> Writer:
        """What writes the rules file. Every value must have its structure."""
        values = self._found["values"]
        if unmatched := [_words(each) for each in values if not self._chosen[self._key(each)]]:
            more = f" and {len(unmatched) - 5} more" * (len(unmatched) > 5)
            names = ", ".join(f'"{each}"' for each in unmatched[:5])
            raise Refusal(
                f"Choose a structure for {names}{more}, in step 2. If you cannot tell, choose "
                "“Not known”."
            )
        rows = [[*self._found["headings"], "assign"]]
        rows += [[*each["rule"], self._chosen[self._key(each)]] for each in values]

        def write(path: Path, watcher: Watcher) -> None:
            with path.open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file).writerows(rows)

        return write


def conditions_of(rule: Line) -> Line:
    """The cells of a rule that say which buildings it takes."""
    return {field: cell for field, cell in rule.items() if field not in ("assign", "share")}


def _words(value: Line) -> str:
    return ", ".join(filter(None, value["cells"]))


def _mark(combo: Any) -> None:
    wanting = "; background: #ffe9a8; color: black" * (combo.value() is None)
    combo.setStyleSheet(f"QComboBox {{ combobox-popup: 0{wanting} }}")
