"""The models of `[classes]` side by side: their totals, and the blocks on which they agree."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from cityshake.columns import AGREEMENT
from cityshake.impact.roll_up import whole_stock
from cityshake.impact.totals import plain

_SHOWN = ("expected_red", "expected_yellow", "collapsed", "damage_index", "repair_cost")
_PEOPLE = ("casualties", "deaths", "injured", "homeless")
_WORST_SHARE = 0.2


def model_totals(rows: pd.DataFrame) -> dict[str, Any]:
    """The main figures of the city under one model. `rows` is the stock with its damage."""
    city = whole_stock(rows).iloc[0]
    return plain(city[[*_SHOWN, *_PEOPLE]])


def worst_blocks(rows_by_model: Mapping[str, pd.DataFrame], blocks: int) -> pd.Series:
    """How many of the models have each block among the fifth with the highest share of red tags."""
    votes, known = np.zeros(blocks, dtype=np.int64), np.ones(blocks, dtype=bool)
    for rows in rows_by_model.values():
        sums = rows.groupby("block")[["expected_red", "assessed"]].sum().reindex(range(blocks))
        share = (sums["expected_red"] / sums["assessed"].where(sums["assessed"] > 0)).round(9)
        rank = share.rank(ascending=False, method="min").where(share > 0)
        votes += rank <= np.ceil(_WORST_SHARE * share.count())
        known &= share.notna().to_numpy()
    verdict = np.sign(votes) + (votes == len(rows_by_model))
    return pd.Series(np.array(AGREEMENT)[verdict], dtype="str").where(known)
