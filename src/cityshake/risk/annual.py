"""Yearly means, from the stock's rows up to the city."""

from typing import Any

import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import group_sums
from cityshake.base.words import listed
from cityshake.exposure.exposure import Exposure
from cityshake.impact.levels import Level, stock_levels
from cityshake.impact.occupancy import occupancy_of
from cityshake.impact.roll_up import whole_stock
from cityshake.impact.rounding import whole
from cityshake.impact.settings import People
from cityshake.impact.totals import plain
from cityshake.risk.functions import functions_in
from cityshake.risk.losses import Sums, assessed
from cityshake.risk.stakes import at_stake


def annual_rows(city: Exposure, sums: Sums, years: float, people: People) -> pd.DataFrame:
    """The stock with its yearly means: null where unassessed or where nothing is known to lose."""
    stock, usable = city.stock, assessed(city)
    silent = [name for name, each in functions_in(city.typologies).items() if not each.fatalities]
    counted = ~np.isnan(occupancy_of(stock, people).people) & ~stock["typology"].isin(silent)
    if silent and counted.any():
        journal.warn(f"Fatalities leave out {listed(silent)}, which have no function for them.")
    return stock.assign(
        assessed=stock["count"] * usable,
        annual_loss=np.where(usable & ~np.isnan(at_stake(city)), sums.rows[0] / years, np.nan),
        annual_fatalities=np.where(usable & counted, sums.rows[1] / years, np.nan),
    )


def risk_levels(city: Exposure, rows: pd.DataFrame, sums: Sums, years: float) -> dict[str, Level]:
    """The yearly means at every level, with their errors, and the city as one more."""
    levels = stock_levels(city, rows)
    levels["city"] = Level(whole_stock(rows))
    for name, key in (
        ("blocks", rows["block"]),
        ("districts", rows.get("district")),
        ("city", 0 * rows["block"]),
    ):
        if level := levels.get(name):
            found = level.results
            given, known = (
                whole(group_sums(rows[each], key, len(found))) for each in ("count", "assessed")
            )
            tally = sums.tallies[name, "loss"]
            most = np.where(tally.most > 0, tally.most, np.nan)
            level.results = found.assign(
                buildings=given,
                unassessed=given - known,
                annual_loss_error=np.where(found["annual_loss"].isna(), np.nan, tally.error(years)),
                annual_loss_ratio=100 * found["annual_loss"] / most,
            )
    return levels


def totals_of(city: pd.DataFrame) -> dict[str, Any]:
    figures: dict[str, Any] = plain(city.iloc[0])
    buildings, unassessed = (int(figures.pop(name)) for name in ("buildings", "unassessed"))
    return {
        "buildings": buildings,
        "assessed": buildings - unassessed,
        "unassessed": unassessed,
    } | figures
