"""Features in places where they can hardly be: inside one another, or far from all the rest."""

import numpy as np
import pandas as pd
import shapely

from cityshake.base.arrays import BoolArray, IntArray, side_by_side
from cityshake.exposure.layer import Layer

_INSIDE = 0.5
"""A feature lies inside a larger one that holds more than this share of it."""
_SLIVER, _SUSPECT_FOOTPRINT = 1, 20_000
"""In m²."""
_FAR, _TIMES_FURTHER = 25_000, 10
"""Far is beyond so many metres, and so many times as far from the middle as any of the rest."""


def nested(shapes: np.ndarray) -> tuple[IntArray, IntArray]:
    """Each shape that lies mostly inside a larger polygon, and that polygon."""
    pairs = may_overlap(shapes, _INSIDE)
    pairs = pairs[side_by_side(lambda some: _lies_in(*shapes[some.T]), pairs)]
    return pairs[:, 0], pairs[:, 1]


def may_overlap(shapes: np.ndarray, share: float) -> IntArray:
    """A row for each shape and each larger polygon whose rectangle could hold this share of it.

    Rectangles settle most pairs, at far less cost than an overlay.
    """
    area, bounds = shapely.area(shapes), shapely.bounds(shapes)
    polygons = np.flatnonzero(area > 0)
    if not len(polygons):
        return np.empty((0, 2), dtype=np.int64)
    outer, inner = shapely.STRtree(shapes).query(shapes[polygons])
    outer = polygons[outer]
    low = np.maximum(bounds[inner, :2], bounds[outer, :2])
    shared = (np.minimum(bounds[inner, 2:], bounds[outer, 2:]) - low).prod(axis=1)
    is_smaller = (area[inner] < area[outer]) | ((area[inner] == area[outer]) & (inner > outer))
    return np.column_stack([inner, outer])[is_smaller & (shared >= share * area[inner])]


def _lies_in(inner: np.ndarray, outer: np.ndarray) -> BoolArray:
    found = shapely.intersects(shapely.point_on_surface(inner), outer)
    cut = found & (shapely.area(inner) > 0)
    shared = shapely.area(shapely.intersection(inner[cut], outer[cut]))
    found[cut] = shared > _INSIDE * shapely.area(inner[cut])
    return found


def warn_of_nested(layer: Layer, inner: IntArray, outer: IntArray) -> None:
    """An outline beside its parts, or a town beside its quarters, counts the same stock twice."""
    if len(inner):
        table, noun = layer.table, layer.places.noun
        first, second = table.frame.index[[inner[0], outer[0]]]
        table.warn(
            np.isin(np.arange(len(table)), [inner, outer]),
            None,
            f"these {noun}s lie inside one another, as {table.noun} {first} in {second}. Each "
            f"was kept, so the same buildings may count twice. Keep the whole or its parts.",
        )


def warn_of_far(layer: Layer) -> None:
    """A failed geocoding, a lost minus sign or swapped coordinates put a row far away."""
    corners = shapely.bounds(layer.places.geometry.values)[:, :2]
    known = corners[layer.places.located]
    if len(known) < 3:
        return
    distance = np.hypot(*(corners - np.quantile(known, 0.5, axis=0, method="lower")).T)
    if not (distance > _FAR).any():
        return
    ordered = np.sort(distance[layer.places.located])[len(known) // 2 :]
    gaps = np.flatnonzero(ordered[1:] > np.maximum(_FAR, _TIMES_FURTHER * ordered[:-1]))
    if len(gaps):
        nearest = ordered[gaps[0] + 1]
        layer.table.warn(
            distance >= nearest,
            None,
            f"this lies {nearest / 1000:,.0f} km or more from the other {layer.places.noun}s, and "
            "gets the shaking of that place. If the coordinates are wrong, correct them.",
        )


def warn_of_suspect_footprints(buildings: Layer, *, grouped: bool) -> None:
    """Rows that stand for several buildings often share a place."""
    table, shapes = buildings.table, buildings.places.geometry.values
    area = shapely.area(shapes)
    outlines = np.column_stack([shapely.bounds(shapes), area]).round(2)
    sieve = outlines[:, 0] + np.pi * outlines[:, 1]  # one number is far quicker to compare
    twins = pd.Index(sieve).duplicated(keep=False)
    twins[twins] = pd.DataFrame(outlines[twins]).duplicated(keep=False)
    twins &= buildings.places.located & (not grouped)
    suspects = {
        "has the very same footprint as another": twins & (area > 0),
        "is at the very same point as another": twins & (area == 0),
        "covers over 2 hectares": (area > _SUSPECT_FOOTPRINT) & (not grouped),
        "covers under 1 m²": (area > 0) & (area < _SLIVER),
    }
    for fault, rows in suspects.items():
        table.warn(rows, None, f"the building {fault}. It was kept: check that it is one building.")
    if not grouped:
        warn_of_nested(buildings, *nested(np.where(twins, np.array(None), shapes)))
