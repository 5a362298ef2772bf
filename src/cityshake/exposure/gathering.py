"""Gathering buildings into blocks, or into the cells of a grid."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from cityshake.base import journal
from cityshake.base.arrays import BoolArray, IntArray
from cityshake.base.journal import InputError
from cityshake.base.language import later
from cityshake.exposure.exposure import Features
from cityshake.exposure.layer import Layer
from cityshake.inputs import limits
from cityshake.inputs.layers.crs import apart, coordinates
from cityshake.inputs.layers.places import Places, main_zone

NO_BLOCK = later("no block")

_MARKER = 5
"""Half the side, in metres, of the square that shows a stray point on the map."""


def into_blocks(buildings: Places, blocks: Layer) -> tuple[Features, IntArray]:
    """The block of each building. Those in none make up one more block."""
    block = main_zone(buildings, blocks.places.geometry)
    stray = block < 0
    if stray.all():
        raise InputError(
            apart(buildings.source, buildings.extent, blocks.table.name, blocks.places.extent)
        )
    if (outside := stray & buildings.located).any():
        journal.warn(
            f"{blocks.table.name} has no block for {buildings.named(outside)}. "
            f'They are assessed, and counted together as "{_stray_id(blocks.features)}".',
            buildings.geometry[outside],
        )
    return with_strays(blocks.features, block, buildings, stray)


def into_grid(buildings: Places, size: float, crs: CRS) -> tuple[Features, IntArray]:
    """The square cells that hold a building, drawn in `crs`, and the cell of each building."""
    metric, located = buildings.geometry.crs, buildings.located
    x, y = coordinates(buildings.points[located], metric)
    corners = np.floor(np.column_stack([x, y]) / size).astype(np.int64)
    keys = np.ravel_multi_index((corners - corners.min(axis=0)).T, np.ptp(corners, axis=0) + 1)
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    cure = "Choose a larger [grid] size."
    limits.enforce(buildings.source, len(first), limits.GRID_CELLS, "grid cells", cure)
    column, row = corners[first].T
    squares = shapely.box(column * size, row * size, (column + 1) * size, (row + 1) * size)
    ids = "x" + pd.Series(column).astype("str") + "y" + pd.Series(row).astype("str")
    cells = Features(ids, drawn_in(squares, metric, crs), pd.DataFrame(index=ids.index))
    block = np.full(len(buildings), -1)
    block[located] = inverse
    return with_strays(cells, block, buildings, ~located)


def drawn_in(shapes: np.ndarray, metric: CRS, crs: CRS) -> gpd.GeoSeries:
    """Shapes made in metres, in the user's system. One on the 180° meridian stays in one piece."""
    drawn = gpd.GeoSeries(shapes, crs=metric).to_crs(crs)
    if crs.is_geographic:
        west, _, east, _ = drawn.bounds.to_numpy().T
        torn = east - west > 180
        drawn[torn] = drawn[torn].transform(lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
    return drawn


def with_strays(
    blocks: Features, block: IntArray, buildings: Places, stray: BoolArray
) -> tuple[Features, IntArray]:
    """The blocks with one more for the stray buildings, if there are any."""
    if not stray.any():
        return blocks, block
    shapes = np.asarray(buildings.geometry.values)[stray & buildings.located]
    markers = shapely.buffer(shapes, _MARKER, cap_style="square")
    outline = shapely.union_all(np.where(shapely.area(shapes) > 0, shapes, markers))
    outlines = np.array([None if outline.is_empty else outline])
    geometry = drawn_in(outlines, buildings.geometry.crs, blocks.geometry.crs)
    extended = with_one_more(blocks, _stray_id(blocks), geometry.iloc[0])
    return extended, np.where(stray, len(blocks), block)


def _stray_id(blocks: Features) -> str:
    """Earlier results, used as blocks, already have one of the usual name."""
    name = NO_BLOCK
    while (blocks.ids == name).any():
        name = f"still {name}"
    return name


def with_one_more(features: Features, name: str, shape: shapely.Geometry | None) -> Features:
    """A last feature, blank in the user's columns. Their whole numbers stay whole."""
    whole = features.attributes.select_dtypes(["integer", "bool"])
    attributes = features.attributes.assign(**{key: whole[key].convert_dtypes() for key in whole})
    return Features(
        pd.concat([features.ids.astype("str"), pd.Series([name])], ignore_index=True),
        gpd.GeoSeries([*features.geometry, shape], crs=features.geometry.crs),
        attributes.reindex(range(len(features) + 1)),
        has_remainder=True,
    )
