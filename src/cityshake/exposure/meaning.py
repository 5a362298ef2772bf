"""One pass over the assembled stock, which asks whether it can be so, and not how it is written."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from cityshake.base.batches import meanwhile
from cityshake.base.units import SQUARE_METRES
from cityshake.exposure import odd_figures, odd_places, openquake
from cityshake.exposure.buildings import storeys
from cityshake.exposure.city import City
from cityshake.exposure.layer import Layer
from cityshake.exposure.settings import Buildings
from cityshake.exposure.stock import Groups


@contextmanager
def checking_blocks(blocks: Layer | None) -> Iterator[None]:
    """Warn of blocks in odd places. Another core looks for them while the enclosed code runs."""
    shapes = np.array(blocks.places.geometry.values if blocks else [], dtype=object)
    nested = meanwhile(odd_places.nested, shapes)
    yield
    if blocks:
        odd_places.warn_of_far(blocks)
        odd_places.warn_of_nested(blocks, *nested.result())


def check_meaning(
    city: City, groups: Groups, blocks: Layer | None, buildings: Layer | None
) -> None:
    """Warn of what an engineer would not believe. Nothing is changed."""
    section = city.stock
    if buildings and city.buildings:
        section = openquake.completed(city.buildings, buildings.table)
        odd_places.warn_of_far(buildings)
        odd_places.warn_of_suspect_footprints(buildings, grouped=bool(section.count))
        _check_sizes(buildings, section, groups, city.losses.storey_height)
    elif blocks:
        odd_figures.warn_of_crowded_blocks(groups, section, blocks.places)
    odd_figures.warn_of_odd_figures(groups, section, city.losses)


def _check_sizes(buildings: Layer, section: Buildings, groups: Groups, storey: float) -> None:
    """What is stated of single buildings, against their drawn footprints."""
    table = buildings.table
    drawn = buildings.places.geometry.area.to_numpy() * (groups.amounts["count"] == 1).to_numpy()
    column = table.named(section.storeys_column, "storeys")
    given = np.where(table.optional_numbers(column) > 0, storeys(table, section), np.nan)
    odd_figures.warn_of_towers(table, column, given, drawn, storey)
    for key, floors in (("floor_area", given), ("footprint_area", np.ones(len(table)))):
        column = table.named(getattr(section, key), key)
        stated = table.optional_numbers(column) * SQUARE_METRES[section.area_unit]
        odd_figures.warn_of_misfits(table, column, stated, drawn, floors)
