"""Figures that are numbers, and that no real buildings have: mostly a wrong unit or column.

Every limit here is an assumption, set wide enough that real stock stays inside it. They bring
warnings only, and change no result.
"""

import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import FloatArray, group_sums
from cityshake.exposure.settings import Losses, Sized
from cityshake.exposure.stock import AMOUNTS, QUANTITIES, Groups
from cityshake.inputs.layers.places import Places
from cityshake.inputs.tables.table import Table

_FLOOR_PER_BUILDING = 10, 500_000
_SMALL_HOUSE = 50
_STOREY_HEIGHT = 1.8, 20
_LEAST_VALUE = 10
"""Per m², in any currency."""
_LEAST_FLOOR_PER_RESIDENT, _MOST_FLOOR_PER_RESIDENT = 3, 3000
_MOST_RESIDENTS = 10_000
_MOST_FLOOR_PER_LAND = 8
_USUAL_STOREYS, _SLENDER = 7, 15
_RARE_STOREYS = 90
_UNLIKE, _OUTLIER = 4, 50
"""The factor by which a whole column, and one row, may miss what is expected of it."""
_SQUARE_FEET = ' If the areas are in square feet, set area_unit = "ft2".'


@journal.concerning(AMOUNTS)
def warn_of_odd_figures(groups: Groups, section: Sized, losses: Losses) -> None:
    """Each amount against the others of its row."""
    table, amounts = groups.table, groups.amounts
    named = {each: table.named(getattr(section, each), each) for each in QUANTITIES}
    count, area, volume, value, people = amounts[["count", *QUANTITIES]].to_numpy().T
    assumed = np.where(np.isnan(area), count * (section.floor_area_per_building or np.nan), area)
    _check_areas(table, named["floor_area"], _ratio(area, count))
    _check_volumes(table, named["volume"], _ratio(volume, area))
    _check_values(table, named["value"], _ratio(value, assumed), losses)
    _check_unsized_values(table, named["value"], _ratio(value, count)[np.isnan(assumed)])
    _check_residents(table, named["occupants"], _ratio(people, count), _ratio(area, people))


@journal.concerning(AMOUNTS)
def warn_of_crowded_blocks(groups: Groups, section: Sized, blocks: Places) -> None:
    """The floor area that is stated for each block, against the land that it has."""
    floor = group_sums(groups.amounts["floor_area"].fillna(0), groups.block, len(blocks))
    typical = _typical(_ratio(floor, blocks.geometry.area.to_numpy()))
    if typical > _MOST_FLOOR_PER_LAND:
        journal.warn(
            f"{groups.table.name}: the typical block has {typical:.3g} m² of floor on each m² of "
            f"its land in {blocks.source}, more than the densest towns have. Check the floor areas."
            + _SQUARE_FEET
            * (section.area_unit == "m2")
        )


@journal.concerning(AMOUNTS)
def warn_of_misfits(
    table: Table, column: str | None, stated: FloatArray, drawn: FloatArray, storeys: FloatArray
) -> None:
    """A column of stated areas, against the drawn footprints times so many storeys."""
    if column is None:
        return
    ratio = _ratio(stated, drawn * storeys)
    typical, needed = _typical(ratio), _typical(_ratio(stated, drawn)[np.isnan(storeys)])
    start = f'{table.name}, column "{column}": the typical area is'
    if typical > _UNLIKE or typical < 1 / _UNLIKE:
        journal.warn(
            f"{start} {typical:.2g} times what the drawn footprint can hold. Costs follow from "
            f"it. Check the column and its unit.{_SQUARE_FEET * (typical > 1)}"
        )
    elif needed > _USUAL_STOREYS and np.isnan(typical):
        journal.warn(
            f"{start} {needed:.2g} times the drawn footprint, as if most buildings had so many "
            f"storeys. Costs follow from it.{_SQUARE_FEET}"
        )
    else:
        cause = f"the area is over {_OUTLIER} times what the drawn footprint can hold. Check both."
        table.warn(ratio > _OUTLIER, column, cause)


def warn_of_towers(
    table: Table, column: str | None, storeys: FloatArray, drawn: FloatArray, storey_height: float
) -> None:
    """Codes such as 99, and heights that were given as storeys."""
    slenderness = _ratio(storeys * storey_height, np.sqrt(drawn))
    odd = (storeys >= _RARE_STOREYS) | ((storeys > 2 * _USUAL_STOREYS) & (slenderness > _SLENDER))
    if odd.any():
        table.warn(
            odd,
            column,
            f"hardly any building of this size has {storeys[odd][0]:g} storeys. It was used as "
            "given. If it is a code or a height, correct it or name it in `unknown`.",
        )


def _ratio(amounts: FloatArray, per: FloatArray) -> FloatArray:
    """NaN unless both are known and more than nothing."""
    known = (amounts > 0) & (per > 0)
    return np.divide(amounts, per, out=np.full(len(amounts), np.nan), where=known)


def _typical(values: FloatArray) -> float:
    known = pd.Series(values).dropna()
    return float(known.median()) if len(known) else np.nan


def _check_areas(table: Table, column: str | None, per_building: FloatArray) -> None:
    least, most = _FLOOR_PER_BUILDING
    if (typical := _typical(per_building)) < least:
        journal.warn(
            f"{table.name}: the typical building has {typical:.3g} m² of floor. "
            "The floor area should be each row's total, in m²."
        )
    cause = f"a building has over {most:,} m² of floor, as hardly any in the world. Check it."
    table.warn(per_building > most, column, cause)


def _check_volumes(table: Table, column: str | None, height: FloatArray) -> None:
    least, most = _STOREY_HEIGHT
    if (typical := _typical(height)) < least or typical > most:
        journal.warn(
            f'{table.name}, column "{column}": volume over floor area makes the typical storey '
            f"{typical:.3g} m high. The volume should be each row's total, in m³."
        )


def _check_values(table: Table, column: str | None, per_area: FloatArray, losses: Losses) -> None:
    typical, cost = _typical(per_area), losses.replacement_cost
    if typical < _LEAST_VALUE or (cost and abs(np.log(typical / cost)) > np.log(_UNLIKE)):
        instead = f", and is used in place of replacement_cost = {cost:g}" if cost else ""
        journal.warn(
            f'{table.name}, column "{column}": the typical value is {typical:,.4g} per m² of '
            f"floor{instead}. Repair costs follow from it. It should be each row's total cost of "
            "rebuilding, not in thousands and not per m². If it is something else, rename it."
        )
    table.warn(
        abs(np.log(per_area / typical)) > np.log(_OUTLIER),
        column,
        f"the value per m² of floor is over {_OUTLIER} times more or less than the typical "
        f"{typical:,.0f}. Check the value and the area.",
    )


def _check_unsized_values(table: Table, column: str | None, per_building: FloatArray) -> None:
    if (typical := _typical(per_building)) < _LEAST_VALUE * _SMALL_HOUSE:
        journal.warn(
            f'{table.name}, column "{column}": the typical building is worth {typical:,.4g}. '
            "Repair costs follow from it. It should be each row's total, and not in thousands."
        )


def _check_residents(
    table: Table, column: str | None, per_building: FloatArray, floor: FloatArray
) -> None:
    if column and (typical := _typical(floor)) > _MOST_FLOOR_PER_RESIDENT:
        journal.warn(
            f'{table.name}, column "{column}": the typical resident has {typical:,.0f} m² of '
            "floor. The column should be each row's total number of people."
        )
    table.warn(
        (per_building > _MOST_RESIDENTS) | (floor < _LEAST_FLOOR_PER_RESIDENT),
        column,
        f"there are more people than fit: under {_LEAST_FLOOR_PER_RESIDENT} m² of floor each, or "
        f"over {_MOST_RESIDENTS:,} in a building. It should be the row's own residents, and not "
        "those of its whole block.",
    )
