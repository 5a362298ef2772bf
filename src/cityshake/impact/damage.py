"""The damage to each row of stock."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce

import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import BoolArray, FloatArray, IntArray, floats
from cityshake.base.journal import InputError
from cityshake.base.words import counted, listed
from cityshake.columns import BANDED, BANDS, EXPECTED_STATES, EXPECTED_TAGS
from cityshake.exposure.exposure import Exposure
from cityshake.hazard.measures import INTENSITY, PGA
from cityshake.hazard.shaking import Shaking
from cityshake.hazard.uncertainty.variability import scattered
from cityshake.impact import people
from cityshake.impact.occupancy import occupancy_of, remark_on_periods
from cityshake.impact.settings import Impact
from cityshake.vulnerability.outcomes import COLLAPSE, DAMAGE_STATES, LOSS, WIDTH
from cityshake.vulnerability.states import GRADES
from cityshake.vulnerability.traits import TRAITS
from cityshake.vulnerability.typology import Traits, Typology

OutcomesOf = Callable[[Exposure, int], FloatArray]
"""The outcomes of a city's stock in a band: at the median shaking, or their mean."""
Group = tuple[Typology, IntArray, Shaking, Traits]
"""A typology, its rows of stock, and what its model needs."""


def by_typology(
    exposure: Exposure, shaking: Shaking, among: BoolArray | bool = True
) -> Iterator[Group]:
    """Each typology with its rows that have buildings and shaking, among some sites or all."""
    stock = exposure.stock
    site, shaken = stock["site"].to_numpy(), shaking.known & exposure.sites.located & among
    usable = shaken[site] & (stock["count"].to_numpy() > 0)
    code = np.where(usable, stock["typology"].cat.codes, -1)
    traits = {name: stock[name].to_numpy() for name in TRAITS if name in stock}
    for position, typology in enumerate(exposure.typologies.values()):
        if len(rows := np.flatnonzero(code == position)):
            own = {name: values[rows] for name, values in traits.items()}
            yield typology, rows, shaking.take(site[rows]), own


def stock_outcomes(exposure: Exposure, shaking: Shaking, band: int = 0) -> FloatArray:
    """For each row of stock; NaN where it has no typology, building or shaking."""
    return _outcomes(by_typology(exposure, shaking), len(exposure.stock), band)


def outcomes_at_errors(
    exposure: Exposure, median: Shaking, band: int = 0
) -> Callable[[FloatArray], list[FloatArray]]:
    """`stock_outcomes` at each of some numbers of standard deviations.

    The stock is sorted only once, and each typology takes all the errors in one call.
    """
    groups = list(by_typology(exposure, median, among=scattered(median, 0).known))
    count, copies = len(exposure.stock), {1: groups}

    def at(errors: FloatArray) -> list[FloatArray]:
        if (times := len(errors)) not in copies:
            copies[times] = [_repeated(group, times, count) for group in groups]
        moved = (
            (kind, rows, scattered(felt, errors.repeat(len(rows) // times)), own)
            for kind, rows, felt, own in copies[times]
        )
        return np.split(_outcomes(moved, count * times, band), times)

    return at


def _repeated(group: Group, times: int, count: int) -> Group:
    """As it is in so many copies of a stock of `count` rows, one after another."""
    typology, rows, felt, traits = group
    copy, again = np.divmod(np.arange(times * len(rows)), len(rows))
    own = {name: floats(values)[again] for name, values in traits.items()}
    return typology, rows[again] + count * copy, felt.take(again), own


def _outcomes(groups: Iterable[Group], count: int, band: int) -> FloatArray:
    result = np.full((count, WIDTH), np.nan, order="F")  # since it is read a column at a time
    for typology, rows, felt, traits in groups:
        result[rows] = typology.outcomes(felt, {**traits, "band": band})
        if typology.caution:
            journal.note(typology.caution)
    return result


def tag_matrix(ds3_red_share: float) -> FloatArray:
    """The share of each state, by row, that is tagged green, yellow and red (Kappos 2013, §5)."""
    matrix = np.repeat(np.eye(3), 2, axis=0)
    matrix[3] = 0, 1 - ds3_red_share, ds3_red_share
    return matrix


def stock_damage(
    exposure: Exposure, shaking: Shaking, outcomes: FloatArray, settings: Impact
) -> pd.DataFrame:
    """The stock with its result columns, and the weights by which they are averaged."""
    stock = exposure.stock
    if np.isnan(outcomes[:, 0]).all():
        raise InputError(
            "No building has both a typology and shaking, so there is nothing to assess. "
            "Check the rules, and that the hazard covers the city."
        )
    remark_on_periods(stock, settings.people)
    felt = shaking_columns(shaking, exposure.sites.located)
    columns = {
        **stock,
        **sizes(stock, outcomes),
        **consequences(exposure, outcomes, settings),
        **_details(exposure, shaking),
        **{name: values[stock["site"].to_numpy()] for name, values in felt.items()},
    }
    return pd.DataFrame(columns, copy=False)


def consequences(
    exposure: Exposure, outcomes: FloatArray, settings: Impact
) -> dict[str, FloatArray]:
    """The columns that follow from each row's outcomes."""
    stock, states = exposure.stock, outcomes[:, DAMAGE_STATES]
    count, collapse = stock["count"].to_numpy(), outcomes[:, COLLAPSE]
    return {
        **main_losses(stock, outcomes, settings),
        "damage_index": outcomes[:, LOSS].copy(),
        "mean_damage": states @ GRADES,
        "collapsed": collapse * count,
        "unusable": people.unusable(outcomes, settings.people) * count,
        "debris_volume": collapse * stock["volume"].to_numpy() * settings.debris.volume_share,
        **dict(zip(EXPECTED_STATES, np.multiply(states.T, count, order="C"), strict=True)),
        "expected_green": _tagged("expected_green", outcomes, count, settings),
        "expected_yellow": _tagged("expected_yellow", outcomes, count, settings),
    }


def main_losses(
    stock: pd.DataFrame, outcomes: FloatArray, settings: Impact
) -> dict[str, FloatArray]:
    """Those of the consequences that get a range when the shaking is sampled."""
    who = occupancy_of(stock, settings.people)
    return {
        "expected_red": _tagged("expected_red", outcomes, stock["count"].to_numpy(), settings),
        "repair_cost": outcomes[:, LOSS] * stock["value"].to_numpy(),
        "casualties": people.casualty_share(outcomes, settings.people, who.inside) * who.people,
        "homeless": people.homeless_share(outcomes, settings.people, who.at_home) * who.residents,
    }


def _tagged(column: str, outcomes: FloatArray, count: FloatArray, settings: Impact) -> FloatArray:
    shares = tag_matrix(settings.damage.ds3_red_share)[:, EXPECTED_TAGS.index(column)]
    return reduce(np.add, (outcomes[:, at] * count * shares[at] for at in np.flatnonzero(shares)))


def band_damage(exposure: Exposure, outcomes: OutcomesOf, settings: Impact) -> pd.DataFrame:
    """The main results again, with every vulnerability index at each end of its ranges."""
    fixed = [label for label, each in exposure.typologies.items() if not each.model.has_bands]
    if len(fixed) == len(exposure.typologies):
        journal.warn("No typology in the city has an index with a range, so there are no bands.")
        return pd.DataFrame(index=exposure.stock.index)
    if fixed:
        journal.warn(f"The bands are too narrow: {listed(fixed)} have no range, and do not vary.")
    columns: dict[str, FloatArray] = {}
    for end, (band, _) in BANDS.items():
        found = consequences(exposure, outcomes(exposure, band), settings)
        columns |= {f"{name}_{end}": found[name] for name in BANDED}
    return pd.DataFrame(columns)


def _details(exposure: Exposure, shaking: Shaking) -> dict[str, FloatArray]:
    """The models' intermediate results, NaN for the rows of other models."""
    columns: dict[str, FloatArray] = {}
    for typology, rows, felt, traits in by_typology(exposure, shaking):
        for name, values in typology.model.details(felt, traits).items():
            columns.setdefault(name, np.full(len(exposure.stock), np.nan))[rows] = values
    beyond = np.nansum(columns.get("beyond_capacity", 0) * exposure.stock["count"])
    if beyond:
        journal.note(
            f"For {counted(beyond, 'building')} the spectrum does not meet the capacity curve "
            "before its ultimate point. The curve was continued at constant strength."
        )
    return columns


def shaking_columns(shaking: Shaking, located: BoolArray | bool = True) -> dict[str, FloatArray]:
    """The columns of shaking, for each site."""
    unknown = np.full(len(shaking), np.nan)
    return {
        name: np.where(located, shaking.measure(measure, for_display=True), unknown)
        if shaking.offers(measure)
        else unknown
        for name, measure in (("pga", PGA), ("intensity", INTENSITY))
    }


def sizes(stock: pd.DataFrame, outcomes: FloatArray) -> dict[str, pd.Series]:
    """The weights by which results are averaged."""
    return {"assessed": stock["count"] * ~np.isnan(outcomes[:, 0]), "size": _size(stock)}


def _size(stock: pd.DataFrame) -> pd.Series:
    """The volume; where unknown, that of as many average buildings."""
    known = stock["volume"].notna()
    if not stock["volume"].sum() > 0:
        return stock["count"]
    average = stock["volume"].sum() / stock["count"][known].sum()
    return stock["volume"].fillna(stock["count"] * average)
