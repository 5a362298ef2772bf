"""Pies of green, yellow and red tags, sized to the polygons they stand on."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from cityshake.columns import COLUMNS, TAGS
from cityshake.inputs.layers.crs import metric_crs
from cityshake.outputs.legends import NO_VALUE_COLOUR
from cityshake.outputs.qgis.labels import labels_of
from cityshake.outputs.qgis.layers import POLYGON, Layer

_SAMPLE_SIZE = 2_000
_SHARE_THAT_FITS = 0.9
_SHRINK_FOR_NAMES = 0.45
_MOST_PIES_AT_ANY_SCALE = 20_000
"""QGIS places pies one by one. Beyond this many it is told to wait until they can be read."""
_SMALLEST_READABLE_METRES = 0.002


@dataclass(frozen=True)
class Slice:
    """One column's part of every pie."""

    column: str
    label: str
    colour: str


@dataclass(frozen=True)
class Pies:
    """Pies whose area is in proportion to a feature's buildings."""

    slices: tuple[Slice, ...]
    buildings: float
    diameter: float
    """Metres on the ground across a pie of that many buildings."""
    farthest_scale: int | None
    """The denominator of the smallest map scale at which they are drawn."""


def tag_pies(layer: Layer) -> Pies | None:
    """The layer's pies, if it has polygons with whole counts of tags."""
    frame = layer.frame
    if layer.shapes != (POLYGON,) or not {"buildings", *TAGS} <= set(frame.columns):
        return None
    built = frame[(frame["buildings"].fillna(0) > 0) & frame.geometry.notna() & ~frame.is_empty]
    if built.empty:
        return None
    slices = [Slice(name, COLUMNS[name].label, COLUMNS[name].swatch) for name in TAGS]
    if "unassessed" in frame and frame["unassessed"].sum() > 0:
        slices.append(Slice("unassessed", COLUMNS["unassessed"].label, NO_VALUE_COLOUR))
    buildings = float(built["buildings"].median())
    diameter = _fitting_diameter(built, buildings) * (_SHRINK_FOR_NAMES if labels_of(layer) else 1)
    crowded = len(built) > _MOST_PIES_AT_ANY_SCALE
    return Pies(
        tuple(slices),
        buildings=buildings,
        diameter=diameter,
        farthest_scale=round(diameter / _SMALLEST_READABLE_METRES) if crowded else None,
    )


def _fitting_diameter(built: gpd.GeoDataFrame, buildings: float) -> float:
    """Metres across a pie of so many buildings, if most pies are to fit their polygons."""
    sample = built.iloc[:: len(built) // _SAMPLE_SIZE + 1]
    if sample.crs and sample.crs.is_geographic:
        sample = sample.to_crs(metric_crs(sample.geometry))
    metres_per_unit = sample.crs.axis_info[0].unit_conversion_factor if sample.crs else 1.0
    room_per_building = (sample.area / sample["buildings"]).quantile(1 - _SHARE_THAT_FITS)
    return float(np.sqrt(room_per_building * buildings) * metres_per_unit)
