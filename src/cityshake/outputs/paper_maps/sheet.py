"""One size of map. What all its maps share is drawn once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from matplotlib import style
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from cityshake.base.arrays import FloatArray
from cityshake.base.language import later, number, tr
from cityshake.outputs import backdrop, earthquake
from cityshake.outputs.paper_maps import labels, legend_and_scale
from cityshake.outputs.paper_maps.earthquake_marks import EarthquakeMarks
from cityshake.outputs.paper_maps.flat_city import FlatCity
from cityshake.outputs.paper_maps.foot import Foot
from cityshake.outputs.paper_maps.paper import (
    GROUND,
    INK,
    MUTED,
    RULE,
    Paper,
    is_legible,
    rectangle,
    width_of,
)
from cityshake.outputs.paper_maps.view import Map
from cityshake.outputs.shapes import label_places
from cityshake.outputs.summary import Layers

_HEAD, _FOOT = 5.5, 40.0
"""Millimetres above the frame, and the most that is needed below it besides the credits."""
_PLAIN_BLOCKS = "#dde1e6"
_SMALL_TYPE, _TINY_TYPE = 6, 5
_LEAST_MARGIN, _CLOSE_UP_MARGIN = 30, 500
"""In metres."""
_MOST_CORNERS = 5000
"""Of the blocks, that names are kept clear of."""
_SPECK = 0.6
"""In millimetres. Scattered blocks smaller than this are drawn larger, and with no borders."""
_ABSENT = {
    "blocks": later("Not on this map: {n} of the blocks"),
    "streets": later("Not on this map: {n} of the streets"),
    "shelters": later("Not on this map: {n} of the shelters"),
    "facilities": later("Not on this map: {n} of the facilities"),
}


@dataclass(frozen=True)
class Size:
    """In millimetres as printed, so that type is the same size on every map."""

    width: float
    heights: tuple[float, float]
    """The least and the most for the frame, which otherwise takes the city's shape."""
    margin: float
    dpi: int
    names: int
    """The most places that are named, besides the districts."""


_SIZES = {
    "cover": Size(178, (60, 120), 4, 220, 24),
    "large": Size(178, (60, 82), 2, 220, 10),
    "tall": Size(178, (60, 104), 2, 220, 16),
    "district": Size(178, (84, 84), 4, 200, 14),
    "small": Size(86, (36, 52), 1.5, 280, 0),
}


def draw_maps(
    maps: Iterable[Map], layers: Layers, scenario: str, credit_lines: Sequence[str] = ()
) -> dict[str, bytes]:
    """Each map as a PNG file's contents, by name."""
    city, foot = FlatCity(layers), Foot(scenario, credit_lines)
    whole_city = cache(lambda size: Sheet(city, _SIZES[size], foot, city.bounds))

    def sheet_for(view: Map) -> Sheet:
        close = _close_up(city, view)
        return (
            whole_city(view.size) if close is None else Sheet(city, _SIZES[view.size], foot, close)
        )

    with style.context("default"):
        return {each.name: sheet_for(each).draw(each) for each in maps}


def _close_up(city: FlatCity, view: Map) -> FloatArray | None:
    """The bounds of its focus; or of the numbered streets, where no street would show."""
    if view.focus is not None:
        corners = shapely.total_bounds(city.flat(view.focus)).reshape(2, 2)
        return np.asarray(corners + np.array([[-1], [1]]) * _LEAST_MARGIN)
    if not city.is_scattered or view.layer != "streets" or view.numbered is None:
        return None
    corners = shapely.total_bounds(city.flat(view.numbered)).reshape(2, 2)
    margin = max(0.08 * np.ptp(corners, axis=0).max(), _CLOSE_UP_MARGIN)
    bounds = np.asarray(corners + np.array([[-margin], [margin]]))
    return bounds if np.ptp(bounds, axis=0).max() < np.ptp(city.bounds, axis=0).max() else None


class Sheet:
    """The city in a frame, with a title above and a legend below."""

    def __init__(self, city: FlatCity, size: Size, small_print: Foot, bounds: FloatArray) -> None:
        self.city, self.size, self._foot = city, size, small_print
        foot = _FOOT + small_print.height_of_credits(size.width)
        extent = np.maximum(np.ptp(bounds, axis=0), 1)
        across = size.width - 2 * size.margin
        height = np.clip(across * extent[1] / extent[0] + 2 * size.margin, *size.heights)
        self.frame = Bbox.from_bounds(0, foot, size.width, height)
        self.scale = float(((np.array([size.width, height]) - 2 * size.margin) / extent).min())
        self.placing = (
            Affine2D()
            .translate(*-bounds.mean(axis=0))
            .scale(self.scale)
            .translate(size.width / 2, foot + height / 2)
        )
        if city.ground.charted is not None:
            reach = Bbox(self.placing.transform(city.ground.charted))
            self.frame.intervalx = np.clip(reach.intervalx, 0, size.width)
        self.paper = Paper(size.width, foot + height + _HEAD, size.dpi)
        self._specks = city.is_scattered and city.block_size * self.scale < _SPECK
        self._edges, self._ground = self._drawn_edges(), self._drawn_ground()
        radius = 1.7 if size is _SIZES["small"] else 2.6
        self._marks = city.earthquake and EarthquakeMarks(city, self.placing, self.frame, radius)
        corners = city.outlines["blocks"].corners
        self._corners = self.placing.transform(corners[:: len(corners) // _MOST_CORNERS + 1])
        self._places = {name: self.placing.transform(at) for name, at in city.middles.items()}

    def draw(self, view: Map) -> bytes:
        paper = self.paper
        colours = [view.no_value_colour, *view.legend.colours]
        if view.layer == "blocks":
            self._draw_blocks(view, colours)
        else:
            self._draw_over_blocks(view, colours)
        if self._marks:
            self._marks.draw(paper)
        self._draw_labels(view)
        self._draw_head(view)
        entries = list(zip(view.legend.labels, view.legend.colours, strict=True))
        entries += [(view.legend.no_value, view.no_value_colour)] * bool((view.classes < 0).any())
        bottom = (
            legend_and_scale.draw_legend(paper, entries, self.frame.y0 - 0.4, self.size.width) - 3.2
        )
        bottom = self._foot.draw(paper, self._remarks(view), bottom, self.size.width)
        others = [_PLAIN_BLOCKS, *self.city.ground.colours] + [earthquake.COLOUR] * bool(
            self._marks
        )
        return paper.png(bottom - 0.8, [*others, *colours])

    def _on_ground(self, paths: list[Path], **style: object) -> None:
        self.paper.paths(paths, self.placing, self.frame, **style)

    def _drawn_edges(self) -> np.ndarray:
        """Blocks' outlines fade as blocks shrink, or they would hide the colours."""
        strength = np.clip(self.city.block_size * self.scale / 4, 0, 0.5)
        if strength > 0.12:
            outlines = [self.city.outlines["blocks"].path()]
            self._on_ground(outlines, edgecolors=MUTED, linewidths=0.25, alpha=strength)
        self.city.ground.pave(self.paper, self.placing, self.frame)
        if self.city.borders is not None and not self._specks:
            width = 0.3 if self.size is _SIZES["small"] else 0.5
            self._on_ground([self.city.borders], edgecolors=INK, linewidths=width)
        return self.paper.lift()

    def _drawn_ground(self) -> np.ndarray:
        self.paper.whiten()
        self.paper.paths([rectangle(*self.frame.bounds)], facecolors=GROUND)
        self.city.ground.draw(self.paper, self.placing, self.frame)
        if self.city.borders is not None and self._specks and self.city.ground.colours:
            self._on_ground([self.city.borders], edgecolors=MUTED, linewidths=0.3)
        return self.paper.lift()

    def _start(self) -> None:
        self.paper.lay(self._ground)

    def _draw_blocks(self, view: Map, colours: list[str]) -> None:
        paths = self.city.outlines["blocks"].paths(view.classes, len(colours))
        if self._specks or self.city.block_size * self.scale >= _SPECK:
            grown = {"edgecolors": colours, "linewidths": 1.0} if self._specks else {}
            self._start()
            self._on_ground(paths, facecolors=colours, **grown)
        else:
            # Streets finer than a pixel would pale the blocks into another class's colour.
            self.paper.clear()
            self._on_ground(paths, facecolors=colours)
            self.paper.deepen()
            blocks = self.paper.lift()
            self._start()
            self.paper.lay(blocks)
        self.paper.lay(self._edges)

    def _draw_over_blocks(self, view: Map, colours: list[str]) -> None:
        self._start()
        self._on_ground([self.city.outlines["blocks"].path()], facecolors=_PLAIN_BLOCKS)
        if view.layer != "streets":
            self.city.ground.pave(self.paper, self.placing, self.frame)
        if lines := self.city.outlines.get(view.layer):
            least = 0.8 if self._specks else 0.3
            fineness = np.clip(self.city.block_size * self.scale / 3, least, 1)
            widths = fineness * np.array([0.8, *np.linspace(0.6, 2, len(colours) - 1)])
            paths = lines.paths(view.classes, len(colours))
            if self.city.ground.colours:  # or the palest class would rub out the backdrop's streets
                self._on_ground(paths, edgecolors=MUTED, linewidths=widths + 0.3, capstyle="round")
            self._on_ground(paths, edgecolors=colours, linewidths=widths, capstyle="round")
            return
        if self.city.borders is not None:
            self._on_ground([self.city.borders], edgecolors=RULE, linewidths=0.5)
        places = self._places[view.layer]
        rows = [row for row in np.argsort(view.classes) if np.isfinite(places[row]).all()]
        self.paper.paths(
            [Path.circle(places[row], 1.2) for row in rows],
            clip=self.frame,
            facecolors=[colours[view.classes[row] + 1] for row in rows],
            edgecolors=INK,
            linewidths=0.5,
        )

    def _draw_labels(self, view: Map) -> None:
        taken = [self._marks.room] if self._marks else []
        if view.numbered is not None:
            places = self.placing.transform(label_places(self.city.flat(view.numbered)))
            dots = view.layer != "facilities"
            taken += labels.draw_numbers(self.paper, places, self.frame, dots=dots)
        villages = self._corners if self._specks else None
        lettering = labels.Lettering(self.paper, self.frame, taken, villages)
        ground, weight = self.city.ground, "bold" if view.large else "normal"
        size = legend_and_scale.TYPE if view.large else _TINY_TYPE
        if self._marks:
            self._marks.name(lettering, size)
        lettering.over(
            self._placed(self.city.districts), size, 30 if view.large else 12, weight=weight
        )
        most = self.size.names or 6 * (not self.city.districts)
        named = self._placed(ground.places)
        lettering.over(
            named, min(size, _SMALL_TYPE), most, color=backdrop.PLACE_INK, style="italic"
        )
        roads = ground.straight_roads(self.placing)
        lettering.along(roads, _TINY_TYPE, self.size.names, color=backdrop.STREET_INK)

    def _placed(self, names: Iterable[labels.Named]) -> Iterable[labels.Named]:
        return ((name, self.placing.transform(at)) for name, at in names)

    def _draw_head(self, view: Map) -> None:
        """Above the frame, where nothing that it holds can hide a block."""
        paper, legend, y = self.paper, view.legend, self.frame.y1 + 1.5
        title = legend.title if is_legible(legend.title) else legend.column.label
        legend_and_scale.draw_north_arrow(paper, self.size.width, y)
        longest = self.size.width / 5
        room = (
            legend_and_scale.draw_scale_bar(paper, self.size.width - 7, y, longest, self.scale) - 2
        )
        size = min(9 if view.large else 8, room / width_of(title, 1.1))
        paper.text(0.2, y, title, size, weight="bold")

    def _remarks(self, view: Map) -> list[str]:
        """What the numbers are, or else where the earthquake is, and what is left out."""
        absent = (~labels.inside(self._places[view.layer], self.frame)).sum()
        remarks = (
            [tr(_ABSENT[view.layer], n=number(absent))] if absent and view.focus is None else []
        )
        if view.numbered is not None:
            return [view.numbers_mark, *remarks]
        if view.large and self.city.earthquake:
            return [self.city.earthquake.whereabouts, *remarks]
        return remarks
