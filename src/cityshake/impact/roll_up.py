"""Adding rows of stock up to buildings, blocks, districts and the city."""

import numpy as np
import pandas as pd

from cityshake.base.arrays import BoolArray, FloatArray, IntArray, floats, group_sums
from cityshake.columns import COLUMNS


def roll_up(
    rows: pd.DataFrame, group: IntArray, groups: int, *, details: bool = False
) -> pd.DataFrame:
    """Each declared column of the rows, summed or averaged by group as it is declared to be."""
    count = rows["count"].to_numpy()
    built = group_sums(count, group, groups) > 0
    only_rows = _only_rows(group, built)
    result = {}
    for name, column in COLUMNS.items():
        if name not in rows or (column.detail and not details):
            continue
        is_weighed = column.roll_up == "mean" and not rows[column.weight].hasnans
        if only_rows is not None and (column.roll_up == "sum" or is_weighed):
            result[name] = floats(rows[name])[only_rows]
        elif column.roll_up == "sum":
            result[name] = _sum(rows[name].to_numpy(), group, count, built)
        elif column.roll_up == "mean":
            weight = rows[column.weight].to_numpy()
            result[name] = _mean(rows[name].to_numpy(), group, weight, count, groups)
    return pd.DataFrame(result, copy=False)


def whole_stock(rows: pd.DataFrame) -> pd.DataFrame:
    """All the rows rolled up into one."""
    return roll_up(rows, np.zeros(len(rows), dtype=np.int64), 1)


def known_sums(rows: pd.DataFrame, group: IntArray, count: FloatArray, groups: int) -> pd.DataFrame:
    """Any columns, added up as declared sums are. `count` is each row's buildings."""
    built = group_sums(count, group, groups) > 0
    return pd.DataFrame({name: _sum(rows[name].to_numpy(), group, count, built) for name in rows})


def _only_rows(group: IntArray, built: BoolArray) -> IntArray | None:
    """Each group's row, where every group is one row of buildings and so needs no adding up."""
    if len(group) != len(built) or not built.all():
        return None
    rows = np.empty_like(group)
    rows[group] = np.arange(len(group))
    return rows


def _sum(values: FloatArray, group: IntArray, count: FloatArray, built: BoolArray) -> FloatArray:
    """The sum of what is known: 0 for an empty group, null where no building's value is known."""
    unknown = np.isnan(values)
    if not unknown.any():
        return group_sums(values, group, len(built))
    if unknown.all():
        return np.full(len(built), np.nan)
    total = group_sums(np.where(unknown, 0, values), group, len(built))
    known = group_sums(count * ~unknown, group, len(built)) > 0
    return np.where(built & ~known, np.nan, total)


def _mean(
    values: FloatArray, group: IntArray, weight: FloatArray, count: FloatArray, groups: int
) -> FloatArray:
    """The weighted mean of what is known. Where all weights are 0, buildings weigh alike."""
    if not (known := ~np.isnan(values)).all():
        values, group, weight, count = values[known], group[known], weight[known], count[known]
    total = group_sums(weight, group, groups)
    if not total.all():
        weight = np.where((total == 0)[group], count, weight)
        total = group_sums(weight, group, groups)
    weighted = group_sums(values * weight, group, groups)
    return np.divide(weighted, total, out=np.full(groups, np.nan), where=total > 0)
