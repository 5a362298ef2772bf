"""Kinds of column that the tables of several methods have."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from cityshake.base.arrays import FloatArray
from cityshake.base.words import listed, quoted
from cityshake.hazard import measures
from cityshake.hazard.degrees import read_degrees
from cityshake.inputs.tables.table import Table
from cityshake.vulnerability.assignment.class_columns import word_of

_MOST_STOREYS = 15


def choices(table: Table, name: str, options: Collection[str], default: str = "") -> pd.Series:
    """A column of set words, whatever their case and hyphens. A blank needs a default."""
    if default and not table.find(name):
        return pd.Series(default, table.frame.index)
    column, texts, allowed = table.column(name), table.text(name), listed(options, last="or")
    if default:
        texts = texts.fillna(default)
    spellings = {word_of(option): option for option in options}
    words = texts.map({text: spellings.get(word_of(text)) for text in texts.dropna().unique()})
    blank = texts.isna().to_numpy()
    wrong = words.isna().to_numpy() & ~blank
    table.refuse(blank, column, f"it is blank. Write {allowed}.")
    table.refuse(wrong, column, f"{quoted(texts[wrong].unique(), 3)} is not one of {allowed}.")
    return words


def whole_storeys(table: Table, name: str) -> FloatArray:
    """A column of storeys, as many as masonry can have."""
    storeys = table.numbers(name, required=True, low=1, high=_MOST_STOREYS)
    table.refuse(storeys % 1 > 0, table.column(name), "give a whole number of storeys.")
    return storeys


def shaking_levels(
    table: Table, column: str, measure: str, unit: str | None, *, required: bool = False
) -> FloatArray:
    """A column of shaking in the usual unit of its measure, NaN where blank."""
    unit = measures.unit_name(measure, unit)
    is_log = unit.startswith("ln")
    if measure == measures.INTENSITY:
        values = read_degrees(table, column, required=required)
    else:
        low = -np.inf if is_log else 0
        values = table.numbers(column, required=required, low=low, positive=not is_log)
    inside, greatest = (
        measures.converted(values, measure, unit),
        measures.quantity_of(measure).greatest,
    )
    least = measures.NOT_FELT if measure == measures.INTENSITY else 0
    cause = f"no earthquake has such {measure}{f' in {unit}' if unit else ''}. Check `unit`."
    table.refuse((inside > greatest) | (inside <= least), table.column(column), cause)
    return inside
