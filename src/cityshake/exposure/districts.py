"""Districts: named in a column, or drawn in a layer. Every building counts in exactly one."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cityshake.base import journal
from cityshake.base.arrays import IntArray
from cityshake.base.batches import meanwhile
from cityshake.base.journal import InputError
from cityshake.base.language import later
from cityshake.base.words import fold, quoted
from cityshake.exposure.exposure import Features
from cityshake.exposure.gathering import with_one_more
from cityshake.exposure.odd_places import may_overlap, nested
from cityshake.exposure.settings import Districts
from cityshake.inputs.layers.crs import apart
from cityshake.inputs.layers.places import Places, extent, in_crs, main_zone
from cityshake.inputs.reading import read_layer
from cityshake.inputs.tables.ids import canonical
from cityshake.inputs.tables.table import Table

NO_DISTRICT = later("no district")

_POLYGON = shapely.GeometryType.POLYGON
_SLIVER = 0.02
"""The share of a district that may lie in another without a warning. An assumption."""


def from_column(
    table: Table, column: str, block: IntArray, blocks: Features
) -> tuple[Features, IntArray]:
    """The districts that a table names, and each row's. Their shape is that of their blocks."""
    names = table.text(column)
    cause = f'the district is blank. It is counted under "{NO_DISTRICT}".'
    table.warn(names.isna().to_numpy(), table.column(column), cause, minor=True)
    district, ids = _coded(names.fillna(NO_DISTRICT))
    pairs = pd.DataFrame({"district": district, "block": block}).drop_duplicates()
    shapes = blocks.geometry.iloc[pairs["block"]]
    geometry = meanwhile(_merged, shapes, pairs["district"].to_numpy(), len(ids))
    return Features(ids, geometry, pd.DataFrame(index=ids.index)), district


def read_districts(section: Districts) -> tuple[Features, str]:
    """A layer of districts, and its name. Features of one name are one district."""
    table = read_layer(section, "districts", ["polygons"], [section.id])
    district, ids = _coded(table.ids(section.id).fillna(NO_DISTRICT))
    first = np.unique(district, return_index=True)[1]
    own = table.attributes([section.id] * table.is_derived)
    attributes = own.iloc[first].reset_index(drop=True)
    if len(first) < len(table):
        same = own.groupby(district).nunique(dropna=False) == 1
        attributes = attributes.where(same)
    shapes = _unnested(_merged(table.frame.geometry, district, len(ids)), ids, table.name)
    _warn_of_overlaps(shapes, ids, table.name)
    return Features(ids, shapes, attributes), table.name


def _unnested(districts: gpd.GeoSeries, ids: pd.Series, name: str) -> gpd.GeoSeries:
    """A district that holds others, as a town its quarters, keeps only what they leave of it."""
    shapes = np.array(districts.values)
    inner, outer = nested(shapes)
    for each in np.unique(outer):
        rest = shapes[each].difference(shapely.union_all(districts.values[inner[outer == each]]))
        shapes[each] = rest or None
    if len(inner):
        journal.warn(
            f"{name}: districts overlap. {quoted(ids[np.unique(inner)], 5)} lie inside "
            f"{quoted(ids[np.unique(outer)], 5)}. Buildings count in the smaller district alone. "
            "Keep one level of districts in the layer.",
            districts.set_axis(ids).iloc[np.union1d(inner, outer)],
        )
    return gpd.GeoSeries(shapes, crs=districts.crs)


def _warn_of_overlaps(districts: gpd.GeoSeries, ids: pd.Series, name: str) -> None:
    """Slivers along a border are usual. More would take buildings from one for the other."""
    shapes = np.array(districts.values)
    pairs = may_overlap(shapes, _SLIVER)
    smaller, larger = shapes[pairs.T]
    shared = shapely.area(shapely.intersection(smaller, larger)) / shapely.area(smaller)
    if (wide := shared > _SLIVER).any():
        involved = np.unique(pairs[wide])
        journal.warn(
            f"{name}: the districts {quoted(ids[involved], 5)} partly overlap, by up to "
            f"{shared.max():.0%} of one. What stands there counts in only one of them. "
            "Correct the borders.",
            districts.set_axis(ids).iloc[involved],
        )


def from_layer(
    districts: Features, name: str, places: Places, blocks: Features
) -> tuple[Features, IntArray]:
    """The districts in the blocks' coordinate system, and the one that holds each place."""
    district = main_zone(places, districts.geometry.set_axis(districts.ids))
    if (district < 0).all():
        raise InputError(apart(places.source, places.extent, name, extent(districts.geometry)))
    if (outside := district < 0).any():
        journal.warn(
            f'{name} has no district for {places.named(outside)}, counted under "{NO_DISTRICT}".',
            places.geometry[outside],
        )
    geometry = in_crs(districts.geometry, blocks.geometry.crs)
    return Features(districts.ids, geometry, districts.attributes), district


def with_remainder(districts: Features, district: IntArray) -> tuple[Features, IntArray]:
    """One more district, without a shape, for whatever lies in none."""
    if (district >= 0).all():
        return districts, district
    if not (districts.ids == NO_DISTRICT).any():
        districts = with_one_more(districts, NO_DISTRICT, None)
    return districts, np.where(district < 0, np.argmax(districts.ids == NO_DISTRICT), district)


def _coded(names: pd.Series) -> tuple[IntArray, pd.Series]:
    """Positions in a sorted list of names. Those that differ in case or spacing alone are one."""
    codes, texts = pd.factorize(names, sort=True)
    keys = pd.Series([" ".join(text.casefold().split()) for text in texts])
    spellings = pd.Series(texts).groupby(keys, sort=False).first()
    order = sorted(spellings.index, key=lambda key: _natural(spellings[key]))
    return pd.Index(order).get_indexer(keys)[codes], spellings[order].reset_index(drop=True)


def _natural(name: str) -> tuple[bool, int, str]:
    """Numbers by size, then names by alphabet, and the remainder last."""
    key = canonical(name)
    return name == NO_DISTRICT, len(key) if key.isdigit() else 10**6, fold(name)


def _merged(shapes: gpd.GeoSeries, group: IntArray, count: int) -> gpd.GeoSeries:
    order = np.argsort(group, kind="stable")
    parts = np.split(
        np.asarray(shapes.values)[order], np.searchsorted(group[order], range(1, count))
    )
    merged = map(_union, parts)
    return gpd.GeoSeries([each or None for each in merged], crs=shapes.crs)


def _union(shapes: np.ndarray) -> shapely.Geometry:
    """Blocks that streets keep apart need no overlay, which costs twenty times as much."""
    if len(shapes) == 1:
        return shapes[0]
    parts = shapes if (shapely.get_type_id(shapes) == _POLYGON).all() else shapely.get_parts(shapes)
    together = shapely.multipolygons(parts)
    return together if shapely.is_valid(together) else shapely.union_all(shapes)
