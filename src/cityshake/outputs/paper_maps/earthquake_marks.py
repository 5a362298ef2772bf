"""The earthquake on paper: its rupture, its epicentre, or an arrow that points to it."""

import numpy as np
import shapely
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from cityshake.base.arrays import FloatArray
from cityshake.base.language import tr
from cityshake.outputs.earthquake import COLOUR, SHORT_LABELS
from cityshake.outputs.paper_maps.flat_city import FlatCity
from cityshake.outputs.paper_maps.labels import Lettering, inside
from cityshake.outputs.paper_maps.outlines import Outlines
from cityshake.outputs.paper_maps.paper import WHITE, Paper

_ARROW = Path([(1, 0), (-0.8, 0.75), (-0.35, 0), (-0.8, -0.75), (1, 0)])


class EarthquakeMarks:
    """Placed once for a size of map. The frame is the city's, wherever the earthquake is."""

    def __init__(self, city: FlatCity, placing: Affine2D, frame: Bbox, radius: float) -> None:
        assert city.earthquake is not None
        self._earthquake, self._frame, self._radius = city.earthquake, frame, radius
        outlines, place = (
            shapely.transform(city.flat(each), placing.transform)
            for each in (city.earthquake.outlines, city.earthquake.place)
        )
        self._outlines = outlines
        target = np.nan_to_num(shapely.bounds(place)[0, :2], nan=1e9)
        self.is_on_map = bool(inside(target[None], frame)[0])
        self._at = target if self.is_on_map else _at_edge(target, frame.padded(-radius - 0.6))
        self._turn = float(np.arctan2(*(target - self._at)[::-1]))

    def draw(self, paper: Paper) -> None:
        if len(self._outlines):
            path = [Outlines.of(self._outlines).path()]
            paper.paths(path, clip=self._frame, edgecolors=WHITE, linewidths=2)
            paper.paths(path, clip=self._frame, edgecolors=COLOUR, linewidths=1, linestyles="--")
        if self.is_on_map and not self._earthquake.has_epicentre:
            return
        shape, turn = (
            (Path.unit_regular_star(5, 0.42), 0) if self.is_on_map else (_ARROW, self._turn)
        )
        placing = Affine2D().scale(self._radius).rotate(turn).translate(*self._at)
        paper.paths([shape], placing, edgecolors=WHITE, linewidths=1.6)
        paper.paths([shape], placing, facecolors=COLOUR)

    @property
    def room(self) -> Bbox:
        """What its star or arrow covers."""
        return Bbox([self._at - self._radius, self._at + self._radius])

    def name(self, lettering: Lettering, size: float) -> None:
        earthquake, style = self._earthquake, {"color": COLOUR, "weight": "bold"}
        words = earthquake.name if self.is_on_map else earthquake.name_and_distance
        lettering.beside(words, self._at, size, self._radius + 0.3, **style)
        if not earthquake.has_epicentre and self.is_on_map:
            return
        is_area = shapely.get_dimensions(self._outlines) == 2
        edges = np.where(is_area, shapely.boundary(self._outlines), self._outlines)
        seen = shapely.clip_by_rect(shapely.union_all(edges), *self._frame.extents)
        if seen.length > 10:
            places = shapely.line_interpolate_point(seen, [0.2, 0.8, 0.5], normalized=True)
            label = SHORT_LABELS["rupture"]
            for at in shapely.get_coordinates(places):
                if lettering.beside(tr(label), at, size, 0.6, **style):
                    return


def _at_edge(target: FloatArray, frame: Bbox) -> FloatArray:
    """Where the line from the frame's middle to a point outside leaves it."""
    middle, half = frame.get_points().mean(axis=0), np.array(frame.size) / 2
    return np.asarray(middle + (target - middle) / (abs(target - middle) / half).max())
