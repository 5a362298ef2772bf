"""The columns that follow from declared ones: bands, percentiles and changes."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace

from cityshake.columns.column import Column
from cityshake.columns.palettes import FALL_AND_RISE

BANDS = {
    "lowest": (-2, "the low end of its possible range, or −2σ"),
    "low": (-1, "the low end of its plausible range, or −1σ"),
    "high": (1, "the high end of its plausible range, or +1σ"),
    "highest": (2, "the high end of its possible range, or +2σ"),
}
BANDED = ("damage_index", "expected_red", "repair_cost", "mean_damage")
PERCENTILES = (5, 50, 95)
SAMPLED = {
    "expected_red": "red",
    "repair_cost": "repair_cost",
    "casualties": "casualties",
    "homeless": "homeless",
    "deaths": "deaths",
    "injured": "injured",
}
"""The columns that have percentiles, and how the names of those begin."""
SUPPLIES = (
    "people_in_need",
    "water_litres_per_day",
    "food_kcal_per_day",
    "covered_area",
    "toilets",
)
FROM_THE_HOMELESS = (*SUPPLIES, "unsheltered")
"""The columns whose percentiles follow from those of the homeless."""
COMPARED = (
    *("damage_index", "expected_red", "repair_cost", "casualties", "homeless", "collapsed"),
    *("unusable", "debris_volume", "cut_off_people", "unsheltered", "mean_damage", "pga"),
)
"""Expected values only: whole counts differ by their rounding too."""
SUPERSEDED = {"shelter_shortfall": "unsheltered"}
"""Figures that the files keep, and the one that readers get in place of each."""

_CHANGE_LABELS = {"unsheltered": "Change in people without a place"}


def is_superseded(name: str, present: Container[str]) -> bool:
    """Whether readers are given another column in its place, so that shelter has one figure.

    >>> is_superseded("shelter_shortfall_change", ["unsheltered_change"])
    True
    """
    return any(
        name.startswith(old) and name.replace(old, new) in present
        for old, new in SUPERSEDED.items()
    )


def percentile_names(name: str) -> list[str]:
    """The columns that hold the percentiles of a sampled one.

    >>> percentile_names("expected_red")
    ['red_p05', 'red_p50', 'red_p95']
    """
    return [f"{SAMPLED.get(name, name)}_p{percentile:02}" for percentile in PERCENTILES]


def derived_from(declared: Mapping[str, Column]) -> Iterator[Column]:
    """All that follow from these, in the order of the output tables."""
    for name, column in declared.items():
        if name in BANDED:
            yield from _bands(column)
    for name, column in declared.items():
        if name in SAMPLED or name in FROM_THE_HOMELESS:
            yield from _percentiles(column)
    for name in (*COMPARED, *SUPERSEDED):
        yield from _comparing(declared[name])


def _bound(column: Column, name: str, end: str, meaning: str) -> Column:
    label = f"{column.label}, {end}"
    return replace(
        column,
        name=name,
        label=label,
        meaning=meaning,
        ramp=(),
        bound_of=column.name,
        needs_range=False,
    )


def _bands(column: Column) -> Iterator[Column]:
    for end, (_, where) in BANDS.items():
        meaning = f"With every vulnerability index at {where}."
        yield _bound(column, f"{column.name}_{end}", end, meaning)


def _percentiles(column: Column) -> Iterator[Column]:
    for name, percentile in zip(percentile_names(column.name), PERCENTILES, strict=True):
        meaning = "Over the realisations of the shaking, and under `[classes]` of the models too."
        yield _bound(column, name, f"{percentile}th percentile", meaning)


def _comparing(column: Column) -> Iterator[Column]:
    """Its change, and its value in each of the two scenarios."""
    change = replace(
        column,
        name=f"{column.name}_change",
        label=_CHANGE_LABELS.get(column.name, f"Change in {column.label.lower()}"),
        meaning=f"B minus A. {column.meaning}",
        unit="" if column.unit.startswith("0 to") else column.unit,
        ramp=FALL_AND_RISE,
        breaks=(),
        change_of=column.name,
        if_null="Empty or not compared",
    )
    yield change
    for side in "AB":
        value = _bound(column, f"{column.name}_{side.lower()}", side, f"In scenario {side}.")
        yield replace(value, bound_of=change.name)
