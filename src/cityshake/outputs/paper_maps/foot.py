"""The small print under a map, for a picture that is passed on alone."""

import textwrap
from collections.abc import Sequence

from cityshake.base.words import shortened
from cityshake.outputs.paper_maps.paper import MUTED, Paper, is_legible, width_of
from cityshake.outputs.text import printable

_TYPE = 6
_ROW = 2.6
_LEAST_NAME = 12
_BETWEEN = "  ·  "


class Foot:
    """The scenario's name with any remarks, then the credits, which are never cut short."""

    def __init__(self, scenario: str, credit_lines: Sequence[str]) -> None:
        self._scenario = printable(scenario) if is_legible(printable(scenario)) else ""
        self._credits = [_legible(line) for line in credit_lines]

    def height_of_credits(self, width: float) -> float:
        return _ROW * len(self._credit_rows(width))

    def draw(self, paper: Paper, remarks: Sequence[str], y: float, width: float) -> float:
        """From a baseline down. Returns the last baseline."""
        rows = [*self._remark_rows(remarks, width), *self._credit_rows(width)]
        for place, row in enumerate(rows):
            paper.text(0.2, y - place * _ROW, row, _TYPE, color=MUTED)
        return y - _ROW * (len(rows) - 1)

    def _remark_rows(self, remarks: Sequence[str], width: float) -> list[str]:
        """The name is cut short to share their row. Where little would be left, it has its own."""
        said, letters = _BETWEEN.join(remarks), _letters(width)
        left = letters - len(said) - len(_BETWEEN)
        if left >= min(len(self._scenario), _LEAST_NAME):
            return [_BETWEEN.join(filter(None, (shortened(self._scenario, left), said)))]
        return [*filter(None, [shortened(self._scenario, letters)]), *textwrap.wrap(said, letters)]

    def _credit_rows(self, width: float) -> list[str]:
        return [row for line in self._credits for row in textwrap.wrap(line, _letters(width))]


def _letters(width: float) -> int:
    return int(width / width_of("x", _TYPE))


def _legible(line: str) -> str:
    """With a mark for each letter that the font lacks."""
    return "".join(letter if is_legible(letter) else "\ufffd" for letter in printable(line))
