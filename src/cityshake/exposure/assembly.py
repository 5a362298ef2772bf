"""Reading the sections that describe the city into one Exposure."""

from dataclasses import dataclass, replace

import numpy as np

from cityshake.base import journal
from cityshake.base.arrays import IntArray
from cityshake.base.journal import InputError
from cityshake.exposure import districts, footprints, gathering, openquake
from cityshake.exposure.blocks import read_blocks
from cityshake.exposure.buildings import from_buildings, heights, read_buildings, storeys
from cityshake.exposure.census import from_census, read_census
from cityshake.exposure.city import City
from cityshake.exposure.derived_blocks import derive_blocks
from cityshake.exposure.exposure import Exposure, Features
from cityshake.exposure.inventory import from_count_columns, from_inventory, read_inventory
from cityshake.exposure.layer import Layer
from cityshake.exposure.meaning import check_meaning, checking_blocks
from cityshake.exposure.osm import sections as osm
from cityshake.exposure.osm.town import Town, read_town
from cityshake.exposure.population import with_assumed_residents, with_residents
from cityshake.exposure.settings import Buildings, Footprints
from cityshake.exposure.stock import Groups, stock_of
from cityshake.exposure.subtotals import IsKind
from cityshake.inputs.layers.places import Places, main_zone
from cityshake.vulnerability.assignment.classification import Classifier


@dataclass(frozen=True)
class CityLayers:
    """The layers of a city. None stands for one that it lacks, or that could not be read."""

    city: City
    """Its sections, with those that `[osm]` stands for."""
    blocks: Layer | None
    buildings: Layer | None
    districts: tuple[Features, str] | None
    town: Town | None
    is_osm_stock: bool

    @property
    def sites(self) -> Places | None:
        layer = self.buildings or self.blocks
        return layer.places if layer else None


def read_city_layers(given: City) -> CityLayers:
    """Each layer, checked as far as it can be, whatever is wrong with the others."""
    town = read_town(given.osm) if given.osm else None
    city = osm.with_stock(given, town) if town else given
    blocks = buildings = zones = None
    if city.blocks and not city.blocks.derive:
        blocks = journal.attempt(read_blocks, city.blocks)
    if city.buildings:
        crs = blocks.places.geometry.crs if blocks else None
        buildings = journal.attempt(read_buildings, city.buildings, crs, city.losses.storey_height)
    if town:
        city = osm.with_districts(city, town, blocks, buildings)
    if city.districts:
        zones = journal.attempt(districts.read_districts, city.districts)
    if town:
        city = osm.with_blocks(city, town, zones[0].geometry if zones else None)
    return CityLayers(city, blocks, buildings, zones, town, given.has_osm_stock)


def read_exposure(layers: CityLayers, classifier: Classifier | None) -> Exposure | None:
    """The Exposure, or None once the problems that rule it out have been reported."""
    city = layers.city
    blocks = layers.blocks.features if layers.blocks else None
    buildings = layers.buildings.features if layers.buildings else None
    groups: Groups | None
    if city.buildings and layers.buildings:
        nowhere = None, np.zeros(len(layers.buildings.table), dtype=np.int64)
        blocks, block = journal.attempt(_gathered, city, layers.buildings, layers.blocks) or nowhere
        with checking_blocks(layers.blocks):
            groups = from_buildings(layers.buildings, city.buildings, block)
        openquake.check_losses(groups.table, city.losses)
        if city.footprints:
            buildings, groups = _measured(layers.buildings, groups, city.buildings, city.footprints)
    else:
        with checking_blocks(layers.blocks):
            groups = _counted(city, layers.blocks, classifier.is_kind if classifier else bool)
    if groups is None or classifier is None:
        return None
    groups = _peopled(groups, layers)
    check_meaning(city, groups, layers.blocks, layers.buildings)
    stock, typologies, modifiers = stock_of(groups, city.stock, classifier, city.losses)
    if blocks is None or layers.sites is None:
        return None
    exposure = Exposure(blocks, stock, typologies, layers.sites, buildings, modifiers=modifiers)
    if city.buildings and layers.buildings:
        tall = heights(layers.buildings.table, city.buildings, city.losses.storey_height)
        exposure = replace(exposure, heights=tall)
    return _with_districts(exposure, city, groups, layers)


def _peopled(groups: Groups, layers: CityLayers) -> Groups:
    city = layers.city
    if city.population and layers.sites:
        return with_residents(groups, city.population, city.stock, layers.sites, layers.blocks)
    if city.osm and layers.is_osm_stock:
        return with_assumed_residents(groups, city.stock, city.osm.floor_area_per_resident)
    return groups


def _counted(city: City, blocks: Layer | None, is_kind: IsKind) -> Groups | None:
    """Stock that is counted by block."""
    if city.inventory:
        return from_inventory(read_inventory(city.inventory), city.inventory, blocks, is_kind)
    if city.census:
        table = read_census(city.census)
        return from_census(table, city.census, blocks, is_kind) if blocks else None
    if city.blocks and city.blocks.counts is not None and blocks:
        return from_count_columns(city.blocks, blocks)
    return None


def _gathered(city: City, buildings: Layer, blocks: Layer | None) -> tuple[Features, IntArray]:
    if blocks:
        return gathering.into_blocks(buildings.places, blocks)
    if city.blocks and city.blocks.derive:
        return derive_blocks(city.blocks, buildings)
    return gathering.into_grid(buildings.places, city.grid.size, buildings.features.geometry.crs)


def _measured(
    buildings: Layer, groups: Groups, section: Buildings, settings: Footprints
) -> tuple[Features, Groups]:
    """With what the footprints tell as further columns, which rules and modifiers can use."""
    table, shapes = groups.table, np.asarray(buildings.places.geometry.values)
    found = footprints.measure_footprints(shapes, storeys(table, section), settings)
    if found["aggregate_position"].isna().all():
        raise InputError(f"[footprints] needs polygons, and {table.name} has only points.")
    for name in filter(None, map(table.find, found)):
        raise InputError(
            f'{table.name} has a column "{name}", which [footprints] would measure. Rename it; to '
            "use your own values, name it in [vulnerability.modifiers]."
        )
    table = replace(table, frame=table.frame.join(found.set_axis(table.frame.index)))
    return (
        replace(buildings.features, measured=found),
        replace(groups, table=table, modifiers=footprints.MODIFIERS),
    )


def _with_districts(exposure: Exposure, city: City, groups: Groups, layers: CityLayers) -> Exposure:
    """Districts go by block where there is a blocks layer, unless the buildings name them."""
    blocks, zones = layers.blocks, layers.districts
    if city.buildings and city.buildings.district:
        column = city.buildings.district
        found, district = districts.from_column(groups.table, column, groups.block, exposure.blocks)
        by = "site"
    elif zones:
        places, by = (blocks.places, "block") if blocks else (exposure.sites, "site")
        found, district = districts.from_layer(*zones, places, exposure.blocks)
    elif blocks and city.blocks and (name := blocks.table.named(city.blocks.district, "district")):
        every = np.arange(len(blocks.table))
        found, district = districts.from_column(blocks.table, name, every, exposure.blocks)
        by = "block"
    else:
        return exposure
    of_rows = np.append(district, -1)[np.minimum(exposure.stock[by], len(district))]
    if by == "block" and len(exposure.blocks) > len(district):
        # The last block gathers the buildings that are in none. Each goes by its own place.
        if zones:
            stray = (exposure.stock["block"] == len(district)).to_numpy()
            own = main_zone(exposure.sites, zones[0].geometry.set_axis(zones[0].ids))
            of_rows[stray] = own[exposure.stock["site"][stray]]
        theirs = np.unique(of_rows[exposure.stock["block"] == len(district)])
        district = np.append(district, theirs[0] if len(theirs) == 1 else -1)
    found, every = districts.with_remainder(found, np.concatenate([of_rows, district]))
    return replace(
        exposure,
        stock=exposure.stock.assign(district=every[: len(of_rows)]),
        districts=found,
        block_districts=every[len(of_rows) :] if by == "block" else None,
    )
