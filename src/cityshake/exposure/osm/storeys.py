"""Storeys: as tagged, else from the height, else as like buildings nearby have them."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from cityshake.base.arrays import FloatArray
from cityshake.exposure.storeys import storeys_in
from cityshake.inputs.osm import tags

LEVELS, HEIGHT, NEIGHBOURS, USE, COUNTRY = "levels", "height", "neighbours", "use", "country"
"""The values of `storeys_from`, the surest first."""

_MOST_STOREYS, _HEIGHTS = 165, (2, 830)
_NEIGHBOURS = 5
_STEP = 250
"""In metres. So far away is as unlike as twice or half the footprint. An assumption."""
_FARTHEST = 2.5
"""In such steps."""


def storeys_of(
    found: gpd.GeoDataFrame, shapes: np.ndarray, group: np.ndarray, storey_height: float
) -> pd.DataFrame:
    """`storeys`, `storeys_from` and `height`. Buildings are alike only within their group."""
    levels, height = tags.levels(found["building:levels"]), tags.metres(found["height"])
    levels = np.where((levels > 0) & (levels <= _MOST_STOREYS), levels, np.nan)
    height = np.where((height >= _HEIGHTS[0]) & (height <= _HEIGHTS[1]), height, np.nan)
    from_height = np.minimum(storeys_in(height, storey_height), _MOST_STOREYS)
    known = np.where(np.isnan(levels), from_height, levels)
    guesses = {
        LEVELS: levels,
        HEIGHT: from_height,
        NEIGHBOURS: like_neighbours(shapes, known, group),
        USE: np.where(group == "shed", 1, np.nan),
    }
    has = [~np.isnan(each) for each in guesses.values()]
    columns = {
        "storeys": np.select(has, list(guesses.values()), np.nan),
        "storeys_from": np.select(has, list(guesses), COUNTRY),
        "height": height,
    }
    return pd.DataFrame(columns, found.index)


def like_neighbours(shapes: np.ndarray, storeys: FloatArray, group: np.ndarray) -> FloatArray:
    """For each building the median of the few others that are nearest in place and footprint."""
    centres = shapely.get_coordinates(shapely.centroid(shapes))
    traits = np.column_stack([centres / _STEP, np.log2(shapely.area(shapes))])
    found = np.full(len(shapes), np.nan)
    for own in (np.flatnonzero(group == name) for name in np.unique(group)):
        known = own[~np.isnan(storeys[own])]
        if len(known):
            tree = KDTree(traits[known])
            near = tree.query(traits[own], _NEIGHBOURS + 1, distance_upper_bound=_FARTHEST)[1]
            near = np.append(known, -1)[near]
            values = pd.DataFrame(
                np.where((near < 0) | (near == own[:, None]), np.nan, storeys[near])
            )
            values = values.where(values.notna().cumsum(axis="columns") <= _NEIGHBOURS)
            found[own] = np.floor(values.median(axis="columns") + 0.25)
    return np.maximum(found, 1)
