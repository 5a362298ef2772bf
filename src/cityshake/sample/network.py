"""The plan's streets as a network of segments that meet only at their ends."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.random import Generator
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from cityshake.base.arrays import BoolArray, FloatArray, IntArray, components
from cityshake.sample.convex import Convex, Geometries, Points, along, coordinates, runs
from cityshake.sample.plan import MAIN_ROAD, Plan
from cityshake.sample.site import Site, on_map, waves

_SAME_JUNCTION = 4.0
"""Streets that arrive within this many metres of each other share a junction."""


@dataclass(frozen=True)
class Network:
    """Junctions on the ground, the segments between them, and the cells that these border."""

    junctions: Points
    ends: IntArray
    """The two junctions of each segment."""
    width: FloatArray
    cells: Convex
    corner_junction: IntArray
    border_side: IntArray
    border_segment: IntArray
    """With `border_side`, every pair of a cell's side and a segment along it."""

    def kerbs(self) -> Convex:
        """What is left of each cell between its streets."""
        side, segment = self.border_side, self.border_segment
        offsets = self.junctions[self.ends[segment]] - self.cells.corners[side, None]
        bulge = along(offsets, -self.cells.outward[side, None]).max(axis=1)
        distance = np.zeros(len(self.cells.corners))
        np.maximum.at(distance, side, bulge + self.width[segment] / 2)
        return self.cells.inset(distance)

    def travel_times(self, site: Site, random: Generator) -> FloatArray:
        """The effort of reaching each junction from the old town, which orders the growth."""
        start, end = self.junctions[self.ends.T]
        terrain = np.exp(0.45 * waves(start, 900 * site.scale, 7))
        pace = np.where(self.width >= MAIN_ROAD, 0.72, terrain * random.uniform(0.6, 1.5, len(end)))
        graph = coo_array((np.abs(end - start) * pace, self.ends.T), (len(self.junctions),) * 2)
        centre = np.argmin(np.abs(self.junctions - site.bend(np.array([120j * site.scale]))))
        return dijkstra(graph.tocsr(), directed=False, indices=centre)

    def borders(self, chosen: BoolArray) -> IntArray:
        """How many of the chosen cells each segment borders."""
        segments = self.border_segment[chosen[self.cells.owner[self.border_side]]]
        return np.bincount(segments, minlength=len(self.ends))

    def lines(self, chosen: BoolArray) -> Geometries:
        """The chosen segments on the map."""
        return shapely.linestrings(coordinates(on_map(self.junctions[self.ends[chosen]])))

    def outline(self, chosen: BoolArray) -> shapely.Geometry:
        """The land of the chosen cells on the map."""
        return shapely.build_area(shapely.multilinestrings(self.lines(self.borders(chosen) == 1)))


def connect(plan: Plan, site: Site) -> Network:
    """Break each side of each cell at the junctions along it, and bend all onto the ground."""
    cells = plan.cells
    places, junction = _junctions(cells.corners)
    stops, side_start, side_end = _stops(cells, junction, places)
    side, step = runs(np.abs(side_end - side_start))
    stop = np.minimum(side_start, side_end)[side] + step
    pairs = np.sort(np.column_stack([stops[stop], stops[stop + 1]]), axis=1)
    _, first, segment = np.unique(pairs @ [len(places), 1], return_index=True, return_inverse=True)
    width = plan.widths[cells.sides[side[first]]]
    bent = cells.moved(site.bend(cells.corners))
    return Network(site.bend(places), pairs[first], width, bent, junction, side, segment)


def _junctions(corners: Points) -> tuple[Points, IntArray]:
    """The places where corners meet, and which of them each corner is at."""
    pairs = KDTree(coordinates(corners)).query_pairs(_SAME_JUNCTION, output_type="ndarray")
    junction = components(pairs[:, 0], pairs[:, 1], len(corners))
    total = np.bincount(junction, corners.real) + 1j * np.bincount(junction, corners.imag)
    return np.divide(total, np.bincount(junction)), junction


def _stops(
    cells: Convex, junction: IntArray, places: Points
) -> tuple[IntArray, IntArray, IntArray]:
    """The junctions street by street in their order, and each side's first and last of them."""
    streets, first = np.unique(cells.sides, return_index=True)
    direction = np.zeros(streets.max() + 1, dtype=np.complex128)
    direction[streets] = cells.vectors[first]
    keys = cells.sides * len(places) + np.stack([junction, junction[cells.following]])
    distinct, inverse = np.unique(keys.ravel(), return_inverse=True)
    street, stop = np.divmod(distinct, len(places))
    order = np.lexsort([along(places[stop], direction[street]), street])
    start, end = np.argsort(order)[inverse].reshape(2, -1)
    return stop[order], start, end
