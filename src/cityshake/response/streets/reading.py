"""The `[streets]` layer, laid against the city: all that is known before the damage is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from cityshake.base import journal
from cityshake.base.arrays import BoolArray, FloatArray, IntArray, group_sums
from cityshake.base.journal import InputError
from cityshake.base.words import counted, quoted
from cityshake.exposure.exposure import Exposure, Features
from cityshake.exposure.gathering import drawn_in
from cityshake.impact.settings import Debris
from cityshake.inputs.layers.crs import apart
from cityshake.inputs.layers.places import Places, extent, in_crs
from cityshake.inputs.reading import read_layer
from cityshake.inputs.tables.table import Table
from cityshake.response import debris
from cityshake.response.landmarks import read_landmarks
from cityshake.response.streets import frontage
from cityshake.response.streets.frontage import FARTHEST_ACCESS, Frontage
from cityshake.response.streets.isolation import Access
from cityshake.response.streets.network import Network, network_of
from cityshake.response.streets.settings import Streets

_UNDERGROUND = ("yes", "y", "true", "t", "1", "tunnel")
_ABOVE_GROUND = ("no", "n", "false", "f", "0", "building_passage")


@dataclass(frozen=True)
class StreetMap:
    """The segments, the sites that would block each, and the ways from depots to blocks."""

    segments: Features
    width: FloatArray
    threats: Frontage
    doubts: Frontage
    """Buildings of unknown height, with the segment nearest to each."""
    access: Access | None
    settings: Streets

    @property
    def names(self) -> pd.Series:
        """Of each segment: its `name`, else an id that is a word. Null where it has neither."""
        own = Table(self.segments.attributes, "The streets")
        ids = self.segments.ids.astype("str")
        return own.text("name") if own.find("name") else ids.where(ids.str.contains(r"[^\W\d]{3}"))


def read_streets(
    section: Streets, exposure: Exposure, heap: Debris, hospitals: Places | None
) -> StreetMap:
    """The streets of a city."""
    table = read_layer(section, "streets", ["lines"], [section.id, section.width])
    table.warn(table.frame.geometry.isna().to_numpy(), None, "there is no line, so it is not used.")
    shapes = np.asarray(in_crs(table.frame.geometry, exposure.sites.geometry.crs).values)
    if not shapely.length(shapes[~shapely.is_missing(shapes)]).any():
        raise InputError(f"{table.name} has no line of any length at the city. Check its `crs`.")
    depots = _depots(section, exposure, hospitals)
    stops = None if depots is None else np.asarray(depots.points.values)
    is_tunnel = _tunnels(table, section)
    at_crossings = section.junctions == "crossings"
    network = network_of(shapes, section.snap, stops, is_tunnel, at_crossings=at_crossings)
    walls, height, depth = _masses(exposure, section)
    if exposure.buildings is None:
        near = frontage.round_blocks(network.above_ground, walls)
        site, segment = near.site, near.segment
    else:
        site, segment = frontage.nearest_segments(network.above_ground, walls)
    if not len(site):
        sites = exposure.sites
        raise InputError(
            apart(sites.source, sites.extent, table.name, extent(table.frame.geometry))
        )
    width = _widths(table, section, network, walls)
    reach = debris.reach(height, depth, heap)
    if exposure.buildings is not None:
        near = frontage.near_buildings(
            network.above_ground, walls, reach + np.nanmax(width, initial=0) / 2
        )
    own_width = np.where(np.isnan(width[near.segment]), 2 * near.distance, width[near.segment])
    blocking = frontage.blocks_street(
        near.distance, reach[near.site], own_width, section.clear_width
    )
    fronts = Frontage(site, segment, np.zeros(len(site)), np.ones(len(site)))
    return StreetMap(
        _segments(table, section, network, exposure),
        width,
        near.only(blocking),
        fronts.only(np.isnan(reach[site])),
        None if depots is None else _access(depots, network, exposure, fronts),
        section,
    )


def _tunnels(table: Table, section: Streets) -> BoolArray:
    if section.tunnel is None:
        return np.zeros(len(table), dtype=bool)
    given = table.text(section.tunnel)
    said = given.str.lower()
    is_tunnel = (said.notna() & ~said.isin(_ABOVE_GROUND)).to_numpy()
    if (unclear := is_tunnel & ~said.isin(_UNDERGROUND).to_numpy()).any():
        table.warn(
            unclear,
            section.tunnel,
            f"lines marked {quoted(given[unclear].unique(), 3)} were taken as tunnels, which no "
            'debris blocks. If they are not, write "no".',
        )
    return is_tunnel


def _masses(exposure: Exposure, section: Streets) -> tuple[np.ndarray, FloatArray, FloatArray]:
    """The outline of each site, and the height and depth of its buildings."""
    shapes, stock = np.array(exposure.sites.geometry.values), exposure.stock
    known = stock["volume"].notna()
    volume = group_sums(stock["volume"].fillna(0), stock["site"], len(shapes))
    count = group_sums(stock["count"] * known, stock["site"], len(shapes))
    volume[volume == 0], count[count == 0] = np.nan, np.nan
    area = np.where(shapely.area(shapes) > 0, shapely.area(shapes), np.nan)
    if exposure.heights is None:
        journal.warn(
            "Without [buildings], street blockage is rough: each block's buildings were taken to "
            f"be of one height, to cover {section.coverage:.0%} of it, and to line its edge."
        )
        area, height = area * section.coverage, volume / (area * section.coverage)
    else:
        height = np.where(np.isnan(exposure.heights), volume / area, exposure.heights)
        area = np.where(np.isnan(area), volume / height, area)
    depth = np.sqrt(area / np.nan_to_num(count, nan=1))
    if np.isnan(height + depth).all():
        raise InputError("[streets] needs the buildings' size. Give their storeys and floor areas.")
    points = (shapely.get_dimensions(shapes) == 0) & ~np.isnan(depth)
    shapes[points] = shapely.buffer(shapes[points], depth[points] / 2, quad_segs=4)
    return shapes, height, depth


def _widths(table: Table, section: Streets, network: Network, walls: np.ndarray) -> FloatArray:
    column = table.named(section.width, "width")
    width = table.optional_numbers(column)[network.feature]
    if (unknown := ~(width > 0) & ~network.is_tunnel).any():
        width[unknown] = frontage.measured_widths(network.lines[unknown], walls)
        segments = counted(unknown.sum(), "segment")
        journal.note(f"{table.name}: the width of {segments} was measured between the façades.")
    if narrow := (width < section.clear_width).sum():
        journal.note(
            f"{table.name}: {counted(narrow, 'segment')} narrower than {section.clear_width:g} m "
            "were taken as open until any debris falls in them."
        )
    return width


def _segments(table: Table, section: Streets, network: Network, exposure: Exposure) -> Features:
    column = table.named(section.id, "street_id")
    ids = table.text(column) if column else pd.Series(table.frame.index)
    if (pieces := len(network.lines)) > len(np.unique(network.feature)):
        journal.note(f"{table.name} was cut at its junctions into {counted(pieces, 'segment')}.")
    return Features(
        ids.iloc[network.feature].reset_index(drop=True),
        drawn_in(network.lines, exposure.sites.geometry.crs, exposure.blocks.geometry.crs),
        table.attributes().iloc[network.feature].reset_index(drop=True),
    )


def _depots(section: Streets, exposure: Exposure, hospitals: Places | None) -> Places | None:
    if section.depots is not None:
        return read_landmarks(section.depots, "depot", None, exposure).places
    if hospitals is None:
        journal.note("For the blocks that are cut off, give `depots` in [streets], or a hospital.")
    else:
        journal.note(f"Help was taken to set out from the hospitals in {hospitals.source}.")
    return hospitals


def destinations(exposure: Exposure) -> IntArray:
    """What must be reached for each site: its block, or the building itself if it is in none."""
    block, last = exposure.block_of_sites(), len(exposure.blocks) - 1
    if exposure.blocks.has_remainder:
        block[block == last] += np.arange((block == last).sum())
    return block


def _access(depots: Places, network: Network, exposure: Exposure, fronts: Frontage) -> Access:
    goals = destinations(exposure)
    goal, segment = np.unique(np.column_stack([goals[fronts.site], fronts.segment]), axis=0).T
    return Access(network.ends, _junctions(depots, network), goal, segment, int(goals.max()) + 1)


def _junctions(depots: Places, network: Network) -> IntArray:
    """The junction at which each depot joins its street."""
    depot, segment = frontage.nearest_segments(
        network.above_ground, np.asarray(depots.geometry.values)
    )
    far: BoolArray = ~np.isin(np.arange(len(depots)), depot)
    if far.any():
        journal.refuse(
            f"{depots.source}: there is no street within {FARTHEST_ACCESS:g} m of "
            f"{depots.named(far)}. Extend the streets, or put a depot where its road enters them.",
            depots.geometry[far],
        )
    places = depots.xy[depot]
    ends = network.ends[segment]
    distance = np.linalg.norm(network.junctions[ends] - places[:, None], axis=2)
    return np.unique(ends[np.arange(len(ends)), distance.argmin(axis=1)])
