"""Whole buildings in each damage state and tag, for blocks and the districts that they make up."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import FloatArray, IntArray, column_sums, group_sums, pairs
from cityshake.base.words import counted, quoted
from cityshake.columns import EXPECTED_STATES, STATES
from cityshake.exposure.exposure import Features
from cityshake.impact import rounding
from cityshake.impact.settings import Damage


@dataclass(frozen=True)
class Counts:
    """Whole buildings, a row for each block or district."""

    states: IntArray
    red_ds3: IntArray
    """Those of DS3 that are tagged red."""
    unassessed: IntArray

    def summed(self, group: IntArray, groups: int) -> "Counts":
        every = [*self.states.T, self.red_ds3, self.unassessed]
        sums = column_sums(every, group, groups).astype(np.int64)
        return Counts(sums[:, :6], sums[:, 6], sums[:, 7])

    def frame(self) -> pd.DataFrame:
        """The count columns. Where nothing that stands was assessed, the damage is null."""
        assessed = self.states.sum(axis=1)
        green, yellow, red = self.states.reshape(-1, 3, 2).sum(axis=2).T
        damage = pd.DataFrame(self.states, columns=STATES).assign(
            green=green, yellow=yellow - self.red_ds3, red=red + self.red_ds3
        )
        damage = damage.astype("Int64")
        damage[(assessed == 0) & (self.unassessed > 0)] = pd.NA
        return damage.assign(buildings=assessed + self.unassessed, unassessed=self.unassessed)


def block_counts(rows: pd.DataFrame, blocks: Features, settings: Damage) -> Counts:
    """Each block's buildings, by the chosen rule."""
    block = rows["block"].to_numpy()
    given, assessed = column_sums([rows["count"], rows["assessed"]], block, len(blocks)).T
    _warn_of_fractions(given, blocks)
    totals = rounding.whole(assessed)
    shares = [1 - settings.ds3_red_share, settings.ds3_red_share]
    if settings.rounding == "balanced":
        order = hilbert_order(blocks)
        back = np.argsort(order)
        expected = column_sums(_expected(rows), block, len(blocks))
        states = rounding.balanced(expected[order], totals[order])
        ds3 = rounding.balanced(np.outer(states[:, 3], shares), states[:, 3])
        states, ds3 = states[back], ds3[back]
    else:
        states = _by_typology(rows, totals)
        ds3 = rounding.largest_remainder(np.outer(states[:, 3], shares), states[:, 3])
    return Counts(states, ds3[:, 1], rounding.whole(given) - totals)


def district_counts(rows: pd.DataFrame, counts: Counts, districts: int) -> Counts:
    """The blocks' counts by district. A block in several deals its buildings out among them."""
    block, district, part = pairs(rows["block"].to_numpy(), rows["district"].to_numpy())
    states = rounding.share_out(
        counts.states, column_sums(_expected(rows), part, len(block)), block
    )
    missed = group_sums(rows["count"] - rows["assessed"], part)
    red_share = counts.red_ds3 / np.maximum(counts.states[:, 3], 1)
    parts = Counts(
        states,
        rounding.apportion(states[:, 3] * red_share[block], block, counts.red_ds3),
        rounding.apportion(missed, block, counts.unassessed),
    )
    return parts.summed(district, districts)


def hilbert_order(blocks: Features) -> IntArray:
    """Blocks along a Hilbert curve, on which neighbours follow each other. Ties go by id."""
    corners = blocks.geometry.bounds.to_numpy()
    centres = (corners[:, :2] + corners[:, 2:]) / 2
    low = np.nanmin(centres, axis=0)
    side = np.nanmax(centres - low) or 1
    x, y = (np.nan_to_num(centres - low) / side).T
    distance = gpd.GeoSeries.from_xy(x, y).hilbert_distance(total_bounds=(0, 0, 1, 1))
    tied, rank = distance.duplicated(keep=False).to_numpy(), np.zeros(len(blocks), dtype=np.int64)
    rank[tied] = pd.factorize(blocks.ids[tied].astype("str"), sort=True)[0]
    return np.lexsort((rank, distance))


def _expected(rows: pd.DataFrame) -> list[pd.Series]:
    return [rows[name] for name in EXPECTED_STATES]


def _by_typology(rows: pd.DataFrame, totals: IntArray) -> IntArray:
    """Kappos's rule: whole buildings of each typology in a block, then of each state."""
    block, _, pair = pairs(rows["block"].to_numpy(), rows["typology"].cat.codes.to_numpy())
    expected = column_sums(_expected(rows), pair, len(block))
    count = group_sums(rows["assessed"], pair)
    buildings = rounding.apportion(count, block, totals)
    scale = np.divide(buildings, count, out=np.zeros(len(count)), where=count > 0)
    states = rounding.largest_remainder(expected * scale[:, None], buildings)
    return column_sums(states, block, len(totals)).astype(np.int64)


def _warn_of_fractions(given: FloatArray, blocks: Features) -> None:
    rounded = rounding.whole(given)
    if (fractional := abs(given - rounded) > 1e-6).any():
        journal.warn(
            f"The number of buildings is not whole in {counted(fractional.sum(), 'block')} "
            f"({quoted(blocks.ids[fractional], limit=4)}), and was rounded. Whole counts add up "
            f"to {rounded.sum():,}; expected values keep the {given.sum():,.1f} given.",
            blocks.geometry[fractional],
        )
