"""Shapes made ready to draw, on the web or on paper."""

from functools import lru_cache

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from cityshake.base.arrays import FloatArray
from cityshake.inputs.layers.crs import LONGITUDE_LATITUDE, longitude_near, transformer

Shapes = NDArray[np.object_]
_HALF_A_WIDE_STREET = 0.00025
"""In degrees: 28 m from south to north."""
_SMALL_HOLE = 0.03
"""As a share of its district's area."""
_ROUGHNESS = 1.5e-5
"""In degrees: under 2 m."""
_SCATTERED = 0.05
"""Blocks that cover less of their extent are villages in a region, not one city."""


def in_degrees(geometry: gpd.GeoSeries, beside: Shapes | None = None) -> Shapes:
    """Shapes in longitude and latitude, in one piece even across the 180° meridian.

    Longitudes run on past ±180°, to stay near the first of `beside`, or else their own first.
    """
    shapes = np.asarray(geometry.to_crs(4326))
    shapes = np.where(np.isfinite(shapely.bounds(shapes)).all(axis=1), shapes, np.array(None))
    anchors = shapely.get_coordinates(shapes if beside is None else beside)
    if not len(anchors):
        return shapes

    def unwrap(points: FloatArray) -> FloatArray:
        points[:, 0] = longitude_near(points[:, 0], anchors[0, 0])
        return points

    return shapely.transform(shapes, unwrap)


def centre_of(blocks: gpd.GeoSeries) -> tuple[float, float]:
    """The longitude and latitude with as many blocks on either side, which no stray one moves."""
    boxes = shapely.bounds(blocks.values)
    x, y = np.nanquantile((boxes[:, :2] + boxes[:, 2:]) / 2, 0.5, axis=0, method="lower")
    return transformer(blocks.crs, LONGITUDE_LATITUDE).transform(x, y)


def plane_at(blocks: gpd.GeoSeries) -> CRS:
    """A stereographic plane. 100 km from its centre, lengths are out by less than 0.01 %."""
    longitude, latitude = centre_of(blocks)
    return CRS.from_dict({"proj": "stere", "datum": "WGS84", "lon_0": longitude, "lat_0": latitude})


def are_scattered(blocks: Shapes, bounds: FloatArray) -> bool:
    """Whether blocks cover little of what lies between two corners."""
    return bool(np.nansum(shapely.area(blocks)) < _SCATTERED * np.ptp(bounds, axis=0).prod())


def without_streets(districts: Shapes) -> Shapes:
    """Districts that are made of separate blocks, each closed up into one outline."""
    closed, in_pieces = districts.copy(), shapely.get_num_geometries(districts) > 1
    closed[in_pieces] = _outlines(tuple(districts[in_pieces]))
    return closed


@lru_cache(maxsize=1)  # the web map and the report ask for the same, which is slow
def _outlines(districts: tuple[shapely.Geometry, ...]) -> list[shapely.Geometry]:
    return [_outline(shapely.get_parts(each)) for each in districts]


def _outline(pieces: Shapes) -> shapely.Geometry:
    """Grown until they meet, then shrunk by a little less, so that it runs in the street."""
    rough = shapely.simplify(pieces, _ROUGHNESS, preserve_topology=False)
    grown = shapely.buffer(rough, _HALF_A_WIDE_STREET, join_style="mitre", mitre_limit=2)
    joined = _without_small_holes(shapely.union_all(grown))
    return shapely.buffer(joined, -0.85 * _HALF_A_WIDE_STREET, join_style="mitre")


def _without_small_holes(district: shapely.Geometry) -> shapely.Geometry:
    """Squares and parks are filled in. A hole as large as another district stays."""
    enclosed = shapely.polygons(shapely.get_rings(shapely.get_parts(district)))
    small = enclosed[shapely.area(enclosed) < _SMALL_HOLE * district.area]
    return shapely.union_all([district, *small])


def label_places(shapes: Shapes) -> FloatArray:
    """The x and y of a point on each shape, in its middle if possible. NaN where there is none."""
    points = shapely.centroid(shapes)
    off = ~shapely.intersects_xy(shapes, *shapely.bounds(points)[:, :2].T)
    points[off] = shapely.point_on_surface(shapes[off])
    is_line = shapely.get_dimensions(shapes) == 1
    points[is_line] = shapely.line_interpolate_point(shapes[is_line], 0.5, normalized=True)
    return shapely.bounds(points)[:, :2]
