"""Coordinate systems: settling them, and finding one in which metres are true."""

import warnings
from functools import lru_cache

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer, network
from pyproj.exceptions import CRSError, ProjError

from cityshake.base import journal
from cityshake.base.arrays import FloatArray
from cityshake.base.journal import InputError
from cityshake.inputs.tables.table import Table

LONGITUDE_LATITUDE = CRS.from_epsg(4326)

_TOLERATED_DISTORTION = 0.0025
"""National grids and UTM zones stay within this, in length and area, where they are meant to."""

Bounds = tuple[float, float, float, float]


def settled_crs(declared: object, given: str | int | None, name: str) -> CRS:
    """The coordinate system that the user gave, else the one that the file declares."""
    # PROJ can be set to download datum grids, and the input's system would decide which.
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    own = CRS.from_user_input(declared) if declared else None
    if own is not None and (not _is_on_earth(own) or own.name.startswith("Undefined")):
        own = None
    if given is None:
        if own is None:
            raise InputError(
                f"{name} does not say which coordinate system it is in. Set `crs` beside its "
                'path: crs = "EPSG:4326" for longitude and latitude, or your national grid\'s code.'
            )
        return own.to_2d()
    try:
        crs = CRS.from_user_input(given)
    except CRSError:
        crs = None
    if crs is None or not _is_on_earth(crs):
        raise InputError(
            f'{name}: crs = "{given}" is not a known coordinate system. '
            'Give its code as QGIS shows it, such as "EPSG:2100".'
        )
    if own is not None and not own.equals(crs, ignore_axis_order=True):
        journal.warn(f'{name} declares "{own.name}", and was read as "{crs.name}" as you asked.')
    return crs.to_2d()


def _is_on_earth(crs: CRS) -> bool:
    return crs.is_geographic or crs.is_projected


def check_coordinates(layer: Table) -> None:
    """Refuse coordinates that cannot be in the layer's coordinate system."""
    geometry = layer.frame.geometry
    west, south, east, north = bounds = geometry.total_bounds
    extent = f"x runs from {west:.8g} to {east:.8g} and y from {south:.8g} to {north:.8g}"
    like_degrees = max(-west, east) <= 360 and max(-south, north) <= 90
    if geometry.crs.is_geographic and not like_degrees:
        swapped = max(-west, east) <= 90 and max(-south, north) <= 360
        cure = "Latitude and longitude look swapped." if swapped else "Set the right `crs`."
        box = shapely.bounds(geometry.values)
        wrong = ~((abs(box) <= (360, 90, 360, 90)) | np.isnan(box)).all(axis=1)
        raise InputError(f"{layer.where(wrong)}: {extent}, which are not degrees. {cure}")
    if geometry.crs.is_projected and like_degrees and 0 < max(east - west, north - south) < 2:
        raise InputError(
            f'{layer.name}: {extent}. These look like degrees, not "{geometry.crs.name}". '
            'Set crs = "EPSG:4326".'
        )
    if not np.isfinite(degrees(tuple(bounds), geometry.crs)).all():
        raise InputError(
            f'{layer.name}: {extent}, which is off the earth in "{geometry.crs.name}". '
            "Set the right `crs`."
        )


def degrees(bounds: Bounds, crs: CRS) -> Bounds:
    """Bounds as longitude and latitude."""
    try:
        return transformer(crs, LONGITUDE_LATITUDE).transform_bounds(*bounds)
    except ProjError:
        return (np.nan, np.nan, np.nan, np.nan)


@lru_cache
def transformer(source: CRS, target: CRS) -> Transformer:
    """It takes x before y. PROJ searches its database for each new one."""
    return Transformer.from_crs(source, target, always_xy=True)


def metric_crs(geometry: gpd.GeoSeries) -> CRS:
    """The layer's own system if its metres are true here, else an equal-area one centred on it."""
    corners = shapely.bounds(geometry.values)[:, :2]
    x, y = np.nanquantile(corners, 0.5, axis=0, method="lower")
    to_degrees = transformer(geometry.crs, LONGITUDE_LATITUDE)
    longitude, latitude = to_degrees.transform(x, y)
    if geometry.crs.is_projected:
        step = 100
        ends = to_degrees.transform([x + step, x], [y, y + step])
        *_, lengths = Geod(ellps="WGS84").inv([longitude] * 2, [latitude] * 2, *ends)
        scales = np.array([*lengths, np.prod(lengths) / step]) / step
        if (abs(scales - 1) <= _TOLERATED_DISTORTION).all():
            return geometry.crs
    # A rounded centre keeps grid cells in place when buildings are added or removed.
    centre = {"lon_0": round(longitude * 2) / 2, "lat_0": round(latitude * 2) / 2}
    return CRS.from_dict({"proj": "laea", "datum": "WGS84", "units": "m", **centre})


def coordinates(points: gpd.GeoSeries, crs: CRS) -> tuple[FloatArray, FloatArray]:
    """The x and y of points in another system; NaN where there is no point or no answer."""
    x, y = shapely.get_x(points.values), shapely.get_y(points.values)
    if points.crs != crs:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            x, y = map(np.atleast_1d, transformer(points.crs, crs).transform(x, y))
    known = np.isfinite(x) & np.isfinite(y)
    return np.where(known, x, np.nan), np.where(known, y, np.nan)


def meet(first: Bounds, second: Bounds) -> bool:
    """Whether two extents in degrees come within a tenth of a degree of each other."""
    margin = 0.1
    widths = [(east - west) % 360 or east - west for west, _, east, _ in (first, second)]
    across = (second[0] - first[0] + margin) % 360 <= widths[0] + 2 * margin
    back = (first[0] - second[0] + margin) % 360 <= widths[1] + 2 * margin
    return (across or back) and first[1] <= second[3] + margin and second[1] <= first[3] + margin


def apart(first_name: str, first: Bounds, second_name: str, second: Bounds) -> str:
    """The message for two layers that should overlap and do not. Bounds are in degrees."""
    west, south, east, north = first
    cure = (
        "They would overlap with latitude and longitude swapped in one of them: x is longitude."
        if meet((south, west, north, east), second) and not meet(first, second)
        else "Check that both are of the same place, and the `crs` of each."
    )
    return (
        f"{first_name} ({_extent(first)}) and {second_name} ({_extent(second)}) "
        f"do not overlap. {cure}"
    )


def _extent(bounds: Bounds) -> str:
    west, south, east, north = bounds
    return f"longitude {west:.3f} to {east:.3f}, latitude {south:.3f} to {north:.3f}"


def longitude_near(longitude: FloatArray, other: FloatArray | float) -> FloatArray:
    """The same meridian, written within 180° of the other.

    >>> longitude_near(np.array([-179.0, 170.0]), 179).tolist()
    [181.0, 170.0]
    """
    return longitude - 360 * np.round((longitude - other) / 360)
