"""Residents from a total, from polygons or from a raster, shared among the homes by floor area."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from cityshake.base import journal
from cityshake.base.arrays import BoolArray, FloatArray, IntArray, group_sums
from cityshake.base.journal import InputError
from cityshake.base.words import counted
from cityshake.exposure.layer import Layer
from cityshake.exposure.population_zones import Zones, group_counts, read_zones, zones_of_blocks
from cityshake.exposure.settings import Population, Sized
from cityshake.exposure.stock import PRESENT, PRESENT_AS_CHOSEN, Groups
from cityshake.inputs.layers.crs import apart
from cityshake.inputs.layers.places import Places, extent, overlaps
from cityshake.inputs.tables.selection import meeting

_EDGE = 200
"""In metres. People so near the outline of the city belong to it."""
_LITTLE = 0.2
_FLOOR_EACH = 20, 500
"""In m² for each resident: what is usual in a whole town. An assumption."""
_HOME = "is_home"


@dataclass(frozen=True)
class _Rows:
    """The rows of stock, as places to live."""

    floor: FloatArray
    homes: FloatArray
    """The floor of those that are homes, and 0 for the others."""
    shapes: np.ndarray


def with_residents(
    groups: Groups, section: Population, stock: Sized, sites: Places, blocks: Layer | None
) -> Groups:
    """The stock with each row's residents. They add up to those that the city was given."""
    if section.keys_in_use() == {"groups"}:
        residents = groups.amounts["occupants"].to_numpy()
        counts = group_counts(groups.table, section.groups, residents)
        return replace(groups, amounts=groups.amounts.assign(**counts))
    floor = _floor(groups, stock)
    rows = _Rows(floor, floor * _homes(groups, section), sites.geometry.to_numpy()[groups.site])
    if not rows.homes.any():
        raise InputError(f"{groups.table.name} has no home with any floor for [population].")
    if section.total is not None:
        found = {"occupants": section.total * rows.homes / rows.homes.sum()}
    elif section.has_source:
        zones = read_zones(section, sites)
        found = _shared(rows, zones, _links(groups, zones, sites))
    else:
        zones = zones_of_blocks(section, blocks)
        row = np.flatnonzero(groups.block < len(zones.people))
        links = pd.DataFrame({"row": row, "zone": groups.block[row], "share": 1.0})
        found = _shared(rows, zones, links)
    if groups.amounts["occupants"].notna().any():
        journal.warn(f"{groups.table.name} has residents of its own. [population] replaced them.")
    people = float(np.nansum(found["occupants"]))
    total = counted(round(people), "resident")
    journal.note(f"[population] gave {total}, shared among the homes by floor area.")
    _warn_if_odd(groups, rows, people)
    amounts = groups.amounts.drop(columns=[*PRESENT.values(), PRESENT_AS_CHOSEN], errors="ignore")
    return replace(groups, amounts=amounts.assign(**found))


def _warn_if_odd(groups: Groups, rows: _Rows, people: float) -> None:
    """As with the number of a wider area, or 20.000 written for twenty thousand."""
    least, most = _FLOOR_EACH
    if people and groups.amounts["floor_area"].notna().any():
        each = rows.homes.sum() / people
        if not least <= each <= most:
            journal.warn(
                f"[population] gives {counted(round(people), 'resident')}, so each has "
                f"{each:,.0f} m² of the homes' floors. Casualties and the homeless follow from it. "
                "Check that it is the number for this very area, with no thousands separator."
            )


def with_assumed_residents(groups: Groups, stock: Sized, floor_per_resident: float) -> Groups:
    """For a town from OpenStreetMap, where nobody has counted them."""
    people = _floor(groups, stock) * groups.table.frame[_HOME].to_numpy() / floor_per_resident
    journal.warn(
        f"The residents are assumed: one for each {floor_per_resident:g} m² of the homes' floors, "
        f"which makes {people.sum():,.0f}. Casualties and the homeless follow from that. Give the "
        "true number as `total` in [population]."
    )
    return replace(groups, amounts=groups.amounts.assign(occupants=people))


def _floor(groups: Groups, stock: Sized) -> FloatArray:
    """Each row's floor area. One that has none counts as so many average buildings."""
    count, area = groups.amounts["count"], groups.amounts["floor_area"]
    known = area.notna() & (count > 0)
    usual = stock.floor_area_per_building or area[known].sum() / max(count[known].sum(), 1)
    if not stock.floor_area_per_building and (lacking := count[~known].sum()):
        journal.warn(
            f"{groups.table.name}: the floor area of {counted(lacking, 'building')} is unknown, so "
            "each got the residents of an average building. Give floor areas or storeys."
        )
    return area.where(known, count * (usual or 1)).to_numpy()


def _homes(groups: Groups, section: Population) -> BoolArray:
    conditions = section.homes or ({_HOME: "yes"} if groups.table.find(_HOME) else {})
    if not conditions:
        journal.note("Every building was taken for a home. [population] `homes` says which are.")
    return meeting(groups.table, conditions, "homes")


def _links(groups: Groups, zones: Zones, sites: Places) -> pd.DataFrame:
    """Each row of stock with each zone that it stands in, and the share of it that does."""
    site, zone, share = overlaps(sites.geometry.to_numpy(), zones.shapes.to_numpy())
    if not zones.people[zone].any():
        if len(site) or zones.table is None:
            raise InputError(
                f"{zones.name} counts nobody where the buildings of {sites.source} are."
            )
        raise InputError(apart(zones.name, extent(zones.shapes), sites.source, sites.extent))
    rows = pd.DataFrame({"row": np.arange(len(groups.site)), "site": groups.site})
    return rows.merge(pd.DataFrame({"site": site, "zone": zone, "share": share}))


def _shared(rows: _Rows, zones: Zones, links: pd.DataFrame) -> dict[str, FloatArray]:
    """A zone's people go to its homes, else to its other buildings, else to the nearest home."""
    row, zone, share = (links[name].to_numpy() for name in ("row", "zone", "share"))
    count = len(zones.people)
    has_homes = group_sums(rows.homes[row] * share, zone, count) > 0
    weight = np.where(has_homes[zone], rows.homes[row], rows.floor[row]) * share
    is_built = group_sums(weight, zone, count) > 0
    outline = shapely.geometrycollections(rows.shapes).convex_hull.buffer(_EDGE)
    _warn_of_wide_zones(zones, is_built, outline)
    further, nearest = _nearest_homes(rows, zones, ~is_built & (zones.people > 0), outline)
    row, zone = np.append(row, nearest), np.append(zone, further)
    weight = np.append(weight, rows.homes[nearest])
    weight /= np.maximum(group_sums(weight, zone, count), 1e-300)[zone]
    is_counted = (np.bincount(row, minlength=len(rows.homes)) > 0) | (rows.homes == 0)
    return {
        name: np.where(is_counted, group_sums(people[zone] * weight, row, len(rows.homes)), np.nan)
        for name, people in ({"occupants": zones.people} | zones.groups).items()
    }


def _nearest_homes(
    rows: _Rows, zones: Zones, empty: BoolArray, outline: shapely.Polygon
) -> tuple[IntArray, IntArray]:
    """Each empty zone that belongs to the city, with the rows that are nearest to it."""
    shapes = zones.shapes.to_numpy()
    near = empty & shapely.intersects(outline, shapely.point_on_surface(shapes))
    for chosen, fate in (
        (near, "went to the nearest homes. If buildings are missing there, the damage is too low"),
        (empty & ~near, "live outside the city, and were left out"),
    ):
        people = counted(round(zones.people[chosen].sum()), "resident")
        zones.report(chosen, f"there is no building for {people}. They {fate}.")
    homes = shapely.STRtree(np.where(rows.homes > 0, rows.shapes, np.array(None)))
    zone, row = homes.query_nearest(shapes[near])
    return np.flatnonzero(near)[zone], row


def _warn_of_wide_zones(zones: Zones, built: BoolArray, outline: shapely.Polygon) -> None:
    """A region's count must not be crammed into one of its towns."""
    large = built & (zones.people > _LITTLE * zones.people[built].sum())
    shapes = zones.shapes.to_numpy()[large]
    large[large] = shapely.area(shapely.intersection(shapes, outline)) < _LITTLE * shapely.area(
        shapes
    )
    zones.report(
        large,
        "most of this zone lies beyond the city's buildings, yet all its people were put in them. "
        "If many live elsewhere, use smaller zones or `total`.",
    )
