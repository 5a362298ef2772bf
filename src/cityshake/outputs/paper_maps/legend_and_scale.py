"""What makes a picture a map: the scale bar, the north arrow and the legend."""

from collections.abc import Sequence

import numpy as np
from matplotlib.path import Path

from cityshake.base.language import tr
from cityshake.outputs.paper_maps.paper import INK, MUTED, WHITE, Paper, rectangle, width_of
from cityshake.outputs.text import distance_in_words

TYPE = 7
"""In points."""
LEGEND_ROW = 3.9
_SWATCH = 4.2, 2.6


def scale_length(longest: float) -> tuple[float, str]:
    """The longest round distance that fits, in metres and in words.

    >>> scale_length(740), scale_length(2300)
    ((500.0, '500 m'), (2000.0, '2 km'))
    """
    power = 10 ** np.floor(np.log10(longest))
    metres = float(max(step * power for step in (0.5, 1, 2, 5) if step * power <= longest))
    return metres, distance_in_words(metres)


def draw_scale_bar(paper: Paper, right: float, y: float, longest: float, scale: float) -> float:
    """A bar of `scale` millimetres to the metre that ends at `right`. Returns where it begins."""
    metres, words = scale_length(longest / scale)
    end = right - width_of(words, TYPE) - 1.2
    half = metres * scale / 2
    halves = [rectangle(end - part * half, y + 0.3, half, 1.1) for part in (2, 1)]
    paper.paths(halves, facecolors=[INK, WHITE], edgecolors=INK, linewidths=0.5, joinstyle="miter")
    paper.text(end + 1.2, y, words, TYPE)
    return end - 2 * half


def draw_north_arrow(paper: Paper, right: float, y: float) -> None:
    x = right - 4
    sides = [
        Path([(x, y + 3.3), (x + side, y - 0.5), (x, y + 0.4), (x, y + 3.3)])
        for side in (-1.2, 1.2)
    ]
    paper.paths(sides, facecolors=[INK, WHITE], edgecolors=INK, linewidths=0.5)
    paper.text(x + 1.7, y, tr("N"), TYPE, weight="bold")


def draw_legend(
    paper: Paper, entries: Sequence[tuple[str, str]], top: float, width: float
) -> float:
    """Labels and their colours, in one row if they fit and else in columns. Returns its bottom."""
    longest = max(width_of(label, 1) for label, _ in entries)
    size = min(TYPE, (width - _SWATCH[0] - 1.5) / (longest or 1))
    widths = [_SWATCH[0] + 1.3 + width_of(label, size) + 2.5 for label, _ in entries]
    for rows in range(1, len(entries) + 1):
        columns = [max(widths[start : start + rows]) for start in range(0, len(entries), rows)]
        if sum(columns) - 2.5 <= width:
            break
    lefts = np.cumsum([0.2, *columns])
    places = [
        (lefts[place // rows], top - LEGEND_ROW * (place % rows + 1))
        for place in range(len(entries))
    ]
    swatches = [rectangle(x, y, *_SWATCH) for x, y in places]
    colours = [colour for _, colour in entries]
    paper.paths(swatches, facecolors=colours, edgecolors=MUTED, linewidths=0.3)
    for (x, y), (label, _) in zip(places, entries, strict=True):
        paper.text(x + _SWATCH[0] + 1.3, y + 0.4, label, size)
    return top - LEGEND_ROW * rows
