"""The engine's own words and tables, as widgets. The plugin rounds and sums nothing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFrame, QGridLayout

from ..jobs import Line
from .widgets import column, label


def headline(lines: Sequence[Line]) -> Any:
    return column(*(_table(line) if "headings" in line else _text(line) for line in lines))


def _text(line: Line) -> Any:
    return label(line.get("text") or line["message"], bold=line.get("heading", False))


def _table(line: Line) -> Any:
    frame = QFrame()
    frame.setFrameShape(QFrame.Shape.StyledPanel)
    grid = QGridLayout(frame)
    grid.setVerticalSpacing(3)
    grid.setContentsMargins(4, 4, 4, 4)
    first_number = len(line["headings"]) - line["numbers"]
    for down, cells in enumerate([line["headings"], *line["rows"]]):
        for across, text in enumerate(cells):
            cell = label(text, bold=down == 0, wrap=" " in text)  # Qt would break at a comma
            cell.setMinimumWidth(0)  # so that it is as wide as its longest word, and none is cut
            if across >= first_number:
                cell.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            grid.addWidget(cell, down, across)
    return frame
