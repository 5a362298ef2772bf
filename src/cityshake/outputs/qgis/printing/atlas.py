"""Which districts get a page, and what part of the city each page shows."""

import json
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from cityshake.base.arrays import FloatArray
from cityshake.outputs.qgis.markup import literal
from cityshake.outputs.qgis.printing.page import Box, Page
from cityshake.outputs.qgis.tree import Entry
from cityshake.outputs.qgis.view import View

MOST = 200
"""Past so many districts, those that lose most get a page."""
SIDES = ("xmin", "ymin", "xmax", "ymax")

_RANKS = ("expected_red", "annual_loss", "annual_fatalities", "buildings")
_MARGIN = 0.09
_NAME = 'to_string("district")'


@dataclass(frozen=True)
class Atlas:
    """The pages' words and extents are a variable of the layout, since QGIS cannot word them."""

    coverage: Entry
    pages: dict[str, dict[str, Any]]
    """By district, then by the key of a label or the side of the map."""

    @property
    def variable(self) -> str:
        return json.dumps(self.pages)

    @property
    def filter(self) -> str:
        return f"array_contains(from_json({literal(json.dumps(list(self.pages)))}), {_NAME})"

    @staticmethod
    def value(key: str) -> str:
        """An expression for what the current page has under a key."""
        return f"from_json(@district_pages)[@atlas_pagename]['{key}']"


def paged(districts: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Those with a name, a shape and buildings."""
    found = districts[districts.geometry.notna() & ~districts.is_empty].dropna(subset="district")
    if "buildings" in found:
        found = found[found["buildings"].fillna(0) > 0]
    rank = next((name for name in _RANKS if name in found), None)
    return (found.sort_values(rank, ascending=False) if rank else found).head(MOST)


def atlas_of(coverage: Entry, districts: gpd.GeoDataFrame, page: Page, view: View) -> Atlas:
    bounds = _built_bounds(districts, coverage.layer.city.get("blocks"), view)
    varying = [label for label in page.labels if label.varies]
    pages = {
        _as_in_qgis(name): {label.key: label.texts[place] for label in varying}
        | framed(bounds[place], page.map, _MARGIN)
        for place, name in enumerate(districts["district"])
    }
    return Atlas(coverage, pages)


def framed(bounds: FloatArray, frame: Box, margin: float = 0) -> dict[str, float]:
    """The least extent of the frame's shape that holds the bounds, and a margin."""
    paper = np.array([frame.width, frame.height])
    middle, size = (bounds[:2] + bounds[2:]) / 2, bounds[2:] - bounds[:2]
    half = paper * ((size / paper).max() or 1) * (0.5 + margin)
    return dict(zip(SIDES, map(float, (*middle - half, *middle + half)), strict=True))


def _as_in_qgis(name: object) -> str:
    return str(name).removesuffix(".0") if isinstance(name, float) else str(name)


def _built_bounds(
    districts: gpd.GeoDataFrame, blocks: gpd.GeoDataFrame | None, view: View
) -> FloatArray:
    """Of each district's blocks, since its boundary may take in the sea or a hillside."""
    shapes = _in_view(districts.geometry, view)
    bounds = shapely.bounds(shapes)
    if blocks is None:
        return bounds
    boxes = shapely.bounds(_in_view(blocks.geometry, view))
    x, y = ((boxes[:, :2] + boxes[:, 2:]) / 2).T
    for name, shape, own in zip(districts["district"], shapes, bounds, strict=True):
        held = (x >= own[0]) & (x <= own[2]) & (y >= own[1]) & (y <= own[3])
        if "district" in blocks:
            held &= blocks["district"].isin([name]).to_numpy()
        else:
            held[held] = shapely.contains_xy(shape, x[held], y[held])
        if held.any():
            own[:2] = np.maximum(own[:2], boxes[held, :2].min(axis=0))
            own[2:] = np.minimum(own[2:], boxes[held, 2:].max(axis=0))
    return bounds


def _in_view(geometry: gpd.GeoSeries, view: View) -> np.ndarray:
    return np.asarray(geometry.to_crs(view.crs) if geometry.crs and view.crs else geometry)
