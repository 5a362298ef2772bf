"""When values are too close to tell apart. No output colours or ranks by such differences."""

import numpy as np
import pandas as pd

from cityshake.base.language import later, local, tr
from cityshake.columns import Column
from cityshake.outputs.prose import fixed, rounded

_SHARE = 0.05
"""Of the largest value. Far less than any of the models can tell."""
_STEPS = {"intensity": 0.1, "vulnerability_index": 0.01}
"""For scales on which a share means nothing, since their zero is arbitrary."""
_LEVEL = later("{n} everywhere"), later("about {n} everywhere: values hardly differ")
_FALL = later("down by {n} everywhere"), later("down by about {n} everywhere: values hardly differ")
_RISE = later("up by {n} everywhere"), later("up by about {n} everywhere: values hardly differ")


def least_difference(name: str, size: float) -> float:
    """The smallest difference that counts, between a column's values of about this size."""
    return _STEPS.get(name, _SHARE * abs(size))


def hardly_differ(values: pd.Series, name: str = "") -> bool:
    """Whether there are several values, and no difference between them counts.

    >>> hardly_differ(pd.Series([0.4913, 0.4922])), hardly_differ(pd.Series([0.4, 0.5]))
    (True, False)
    >>> hardly_differ(pd.Series([8.0, 8.3]), "intensity")
    False
    """
    known = values.dropna().to_numpy(dtype=float)
    return len(known) > 1 and bool(np.ptp(known) <= least_difference(name, abs(known).max()))


def is_evenly_tagged(blocks: pd.DataFrame) -> bool:
    """Whether the share of red tags hardly differs, so that no block is worse than another."""
    if not {"expected_red", "buildings", "unassessed"} <= set(blocks):
        return False
    assessed = (blocks["buildings"] - blocks["unassessed"]).astype(float)
    return hardly_differ(blocks["expected_red"] / assessed.where(assessed > 0))


def even_label(values: pd.Series, column: Column) -> str:
    """The one line of the legend of values that hardly differ."""
    middle, is_exact = float(values.median()), values.min() == values.max()
    exactly, nearly = _LEVEL
    if column.change_of:
        exactly, nearly = _FALL if middle < 0 else _RISE
        middle = abs(middle)
    if is_exact or column.name in _STEPS:
        figure = fixed(middle, column.decimals)
    elif abs(middle) >= 10:
        figure = rounded(middle)
    else:
        figure = local(np.format_float_positional(middle, 2, fractional=False, trim="-"))
    return tr(exactly if is_exact else nearly, n=figure)
