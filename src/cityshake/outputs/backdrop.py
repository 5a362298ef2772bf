"""The layers that are no results, and only tell a reader where things are. How they look."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from cityshake.base.language import later
from cityshake.outputs.shapes import Shapes, are_scattered, label_places, plane_at
from cityshake.outputs.summary import Layers

AREAS, LINES, PLACES = BACKDROP = ("backdrop_areas", "backdrop_lines", "backdrop_places")
PLACE_INK, STREET_INK = "#3f4855", "#4a5361"
PAVING = "#ffffff"
"""Blocks may meet on a street's centre line, so the street is drawn over them in this colour."""

_SEA = 0.1
"""Water that covers this share of the city's bounds is a sea or a great lake."""


@dataclass(frozen=True)
class Look:
    """How one `feature` of the backdrop is drawn, in every output."""

    feature: str
    label: str
    """In English. Whoever shows it passes it through `tr`."""
    colour: str
    width: float = 0
    """Of a line, in millimetres, on a map of a whole town."""
    is_dashed: bool = False
    paved: float = 0
    """The width of a street on the ground, in metres."""


AREA_LOOKS = (
    Look("green", later("Green space"), "#e1e9dc"),
    Look("water", later("Water"), "#cfe0ec"),
)
LINE_LOOKS = (
    Look("river", later("River"), "#aecbe0", 0.2),
    Look("road", later("Street"), "#c3c7cd", 0.14, paved=5),
    Look("railway", later("Railway"), "#a9aeb6", 0.18, is_dashed=True),
    Look("main_road", later("Main road"), "#a4aab3", 0.28, paved=9),
)
"""From the bottom up."""
ROADS = ("main_road", "road")


def backdrop_of(layers: Layers) -> dict[str, pd.DataFrame]:
    return {name: layers[name] for name in BACKDROP if name in layers}


def features_of(layers: Layers, layer: str, *features: str) -> gpd.GeoDataFrame:
    """The rows of some features that have a shape. There are none if the layer is absent."""
    if layer not in layers:
        return gpd.GeoDataFrame({"feature": [], "name": []}, geometry=[], crs=4326)
    frame = layers[layer]
    return frame[frame["feature"].isin(features) & ~(frame.geometry.isna() | frame.is_empty)]


def joined_lines(lines: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Lines of one name joined end to end, a row for each run. No name is a blank."""
    parts, row = shapely.get_parts(np.array(lines.geometry), return_index=True)
    group, names = pd.factorize(lines["name"].astype("str").fillna("").to_numpy()[row])
    order = np.argsort(group, kind="stable")
    whole = shapely.multilinestrings(parts[order], indices=group[order]) if len(parts) else parts
    runs, group = shapely.get_parts(shapely.line_merge(whole), return_index=True)
    return gpd.GeoDataFrame({"name": names[group]}, geometry=runs, crs=lines.crs)


def place_names(layers: Layers) -> gpd.GeoDataFrame:
    """Towns, then quarters, each with the most built-up first."""
    places = features_of(layers, PLACES, "town", "quarter").dropna(subset="name")
    places = places[~places["name"].isin(repeated_names(layers))]
    if places.empty:
        return places
    order = np.lexsort((-_buildings_nearest(places, layers["blocks"]), places["feature"] != "town"))
    return places.iloc[order]


def repeated_names(layers: Layers) -> list[str]:
    """The names of places that a district's name already stands on."""
    if district_middles(layers) is None:
        return []
    names = features_of(layers, PLACES, "town", "quarter")["name"]
    return sorted(set(names[names.isin(layers["districts"]["district"].astype("str"))]))


def district_middles(layers: Layers) -> gpd.GeoSeries | None:
    """Points amid each district's blocks, since its boundary may take in the sea or a hillside.

    None without a backdrop, and for villages in a region, which names on them would hide.
    """
    if not backdrop_of(layers) or not {"districts", "blocks"} <= layers.keys():
        return None
    plane = plane_at(layers["blocks"].geometry)
    blocks, districts = (
        np.asarray(layers[name].geometry.to_crs(plane)) for name in ("blocks", "districts")
    )
    if are_scattered(blocks, shapely.total_bounds(blocks).reshape(2, 2)):
        return None
    district, block = shapely.STRtree(shapely.centroid(blocks)).query(districts, "contains")
    built = districts.copy()
    for each in np.unique(district):
        middle = shapely.GeometryCollection(list(blocks[block[district == each]])).centroid
        built[each] = middle if districts[each].contains(middle) else districts[each]
    for row, point in _namesakes(layers, districts, plane).items():
        built[row] = point
    points = label_places(built)
    known = np.isfinite(points).all(axis=1)
    return gpd.GeoSeries(np.where(known, shapely.points(points), np.array(None)), crs=plane)


def _namesakes(layers: Layers, districts: Shapes, plane: CRS) -> dict[int, shapely.Point]:
    """By a district's position, the place within it that has its name."""
    places = features_of(layers, PLACES, "town", "quarter").to_crs(plane)
    district, place = places.sindex.query(districts, "contains")
    names = layers["districts"]["district"].astype("str").to_numpy()
    same = names[district] == places["name"].to_numpy()[place]
    return dict(zip(district[same], places.geometry.iloc[place[same]], strict=True))


def charted(layers: Layers) -> gpd.GeoSeries | None:
    """The rectangle at which a sea is cut off. Beyond it, blank ground would be taken for land."""
    water = features_of(layers, AREAS, "water")
    if water.empty:
        return None
    plane = plane_at(layers["blocks"].geometry)
    water, city = (
        water.to_crs(plane),
        shapely.box(*layers["blocks"].geometry.to_crs(plane).total_bounds),
    )
    reach = ((water.total_bounds - city.bounds) * [-1, -1, 1, 1]).max()
    if water.area.max() < _SEA * city.area or reach <= 0:
        return None
    return gpd.GeoSeries([city.buffer(reach, join_style="mitre")], crs=plane)


def _buildings_nearest(places: gpd.GeoDataFrame, blocks: gpd.GeoDataFrame) -> np.ndarray:
    tree = shapely.STRtree(np.asarray(places.geometry.to_crs(blocks.crs)))
    block, place = tree.query_nearest(shapely.centroid(np.asarray(blocks.geometry)))
    counts = blocks.get("buildings", pd.Series(1, blocks.index)).fillna(0).to_numpy(dtype=float)
    return np.bincount(place, counts[block], len(places))
