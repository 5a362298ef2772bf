"""The city's totals."""

from typing import Any

import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import BoolArray
from cityshake.base.words import counted
from cityshake.columns import EXPECTED_STATES, STATES, TAGS
from cityshake.impact.roll_up import whole_stock


def city_totals(rows: pd.DataFrame, blocks: pd.DataFrame) -> dict[str, Any]:
    """Plain numbers, None where unknown. `rows` is the stock with its damage."""
    city = whole_stock(rows).iloc[0]
    sums = plain(city)
    buildings, unassessed = int(blocks["buildings"].sum()), int(blocks["unassessed"].sum())
    return {
        "buildings": buildings,
        "assessed": buildings - unassessed,
        "unassessed": unassessed,
        "expected": [sums.pop(name) for name in EXPECTED_STATES],
        "counts": [int(blocks[name].sum()) for name in STATES],
        "tags": {tag: int(blocks[tag].sum()) for tag in TAGS},
        **sums,
        "unassessed_occupants": unassessed_occupants(rows, (rows["assessed"] > 0).to_numpy()),
    }


def plain(figures: pd.Series) -> dict[str, float | None]:
    """Numbers as the summary holds them."""
    return {name: None if np.isnan(value) else float(value) for name, value in figures.items()}


def unassessed_occupants(rows: pd.DataFrame, assessed: BoolArray) -> float | None:
    if rows["occupants"].isna().all():
        return None
    people = float(rows["occupants"][~assessed].sum())
    if people:
        journal.warn(
            f"Unassessed: {counted(people, 'resident')}, of unassessed buildings or of blocks that "
            "count no building."
        )
    return people
