"""Tables whose rows, as they are printed, add up to their printed total."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cityshake.base.arrays import FloatArray
from cityshake.base.language import later, number, tr
from cityshake.columns import COLUMNS, Column, percentile_names
from cityshake.impact.rounding import apportion, whole
from cityshake.outputs.data_words import in_words
from cityshake.outputs.evenness import hardly_differ
from cityshake.outputs.prose import fixed, from_to, is_money, scale_word, two_digits

UNKNOWN = "–"
MOST_DISTRICTS = 30
"""That a table prints."""
_PERCENTILES = later(
    "Under a figure is its 5th percentile · median · 95th percentile, which do not add up."
)
_BANDS = {
    ("low", "high"): later("Under a figure is its plausible range."),
    ("lowest", "highest"): later("Under a figure is its possible range."),
}
_MONEY_STEPS = ((1e11, 1e9, 1), (1e6, 1e6, 1), (1e4, 1e3, 0))
"""From what typical amount, the step and the decimals."""


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of results, the most important first. The first column names a row."""

    title: str
    """Also the name of its sheet in the workbook."""
    frame: pd.DataFrame
    columns: Sequence[Column]
    total: Mapping[str, Any] | None = None
    """The whole's means and bounds. None for rows that cannot be added."""
    limit: int = 15
    """How many rows are printed."""
    numbered: bool = False
    """Whether the rows are numbered, as on a map."""
    note: str = ""
    swatches: Sequence[str] = ()
    """A colour for each row."""
    ranked_by: str = ""
    """The column that `ranked` ordered the rows by."""
    first_number: int = 1
    is_printed_only: bool = False
    """Whether the workbook leaves it out, for another with the full figures."""

    @property
    def footnote(self) -> str:
        """Its note, and a word on rows whose order would be taken for a ranking."""
        by, order = self.ranked_by, ""
        if by and hardly_differ(self.frame[by], by):
            order = tr("The rows hardly differ, so they are listed by name and are not ranked.")
        elif by and hardly_differ(self.frame[by].head(self.limit), by):
            order = tr(
                "The first rows hardly differ, so their order among themselves means nothing."
            )
        return f"{self.note} {order}".strip()

    def known(self) -> list[Column]:
        """The columns that hold anything."""
        first, *others = self.columns
        return [first, *(each for each in others if holds(self.frame, each.name))]

    def cut(self, limit: int) -> tuple[pd.DataFrame, list[str]]:
        """The first rows, then those for all others and the total; and the kind of each row."""
        key, rest = self.columns[0].name, self.frame.iloc[limit:]
        names = [each.name for each in self.known()]
        names += [end for each in self.known() for end in self.ends(each)]
        names = list(dict.fromkeys(names))
        head = self.frame[names].iloc[:limit]
        further = {}
        if self.total is not None:
            sums = [each.name for each in self.known() if adds_up(each)]
            if len(rest):
                label = tr("All others ({n})", n=number(len(rest)))
                further["others"] = {**rest[sums].sum(min_count=1), key: label}
            further["total"] = {**self.total, **self.frame[sums].sum(min_count=1), key: tr("Total")}
        rows = [*map(self._for_readers, head.to_dict("records")), *further.values()]
        return pd.DataFrame(rows, columns=names, dtype=object), ["row"] * len(head) + [*further]

    def _for_readers(self, row: dict[str, Any]) -> dict[str, Any]:
        texts = (each for each in self.columns if isinstance(row.get(each.name), str))
        return row | {each.name: in_words(each, row[each.name]) for each in texts}

    def ends(self, column: Column) -> list[str]:
        """The columns that stand under one: its percentiles, else its narrowest range."""
        return self.spread(column)[1]

    def spread(self, column: Column) -> tuple[str, list[str]]:
        """The sentence that says what those columns are, in English, and their names."""
        kinds = {_PERCENTILES: percentile_names(column.name)} | {
            sentence: [f"{column.name}_{end}" for end in ends] for ends, sentence in _BANDS.items()
        }
        for sentence, names in kinds.items():
            if all(name in self.frame and _is_bound(name, column) for name in names):
                return sentence, names
        return "", []


@dataclass(frozen=True)
class Printed:
    """One column of a table, as text."""

    label: str
    cells: list[str]
    unit: str = ""
    is_text: bool = False
    ranges: list[str] = field(default_factory=list)
    range_note: str = ""

    @property
    def has_gaps(self) -> bool:
        return UNKNOWN in self.cells


def _is_bound(name: str, column: Column) -> bool:
    return name in COLUMNS and COLUMNS[name].bound_of == column.name


def holds(frame: pd.DataFrame, name: str) -> bool:
    return name in frame and bool(frame[name].notna().any())


def adds_up(column: Column) -> bool:
    return column.roll_up in ("sum", "count")


def adding_up(values: FloatArray, decimals: int = 0) -> FloatArray:
    """Each value rounded up or down, so that together they make their rounded sum.

    >>> adding_up(np.array([1.4, np.nan, 1.4, 1.2])).tolist()
    [2.0, nan, 1.0, 1.0]
    """
    known = ~np.isnan(values)
    steps, result = values[known] * 10**decimals, values.copy()
    wholes = np.floor(steps)  # set aside, since `apportion` is made for small numbers
    parts = steps - wholes
    raised = apportion(parts, np.zeros(len(parts), np.int64), whole(parts.sum(keepdims=True)))
    result[known] = (wholes + raised) / 10**decimals
    return result


def printed(
    table: Table, currency: str | None, rough: bool = False
) -> tuple[list[Printed], list[str]]:
    """The columns as text, and the kind of each row. `rough` keeps estimates to two digits."""
    frame, kinds = table.cut(table.limit)
    listed = np.array(kinds) == "row"
    columns = [
        _words(frame[each.name], each, listed)
        if each.roll_up == "key"
        else _figures(table, frame, each, listed, currency, rough and each.is_estimate)
        for each in table.known()
    ]
    return columns, kinds


def _words(values: pd.Series, column: Column, listed: np.ndarray) -> Printed:
    blanks = np.where(listed, UNKNOWN, "")
    cells = [str(blank if pd.isna(own) else own) for own, blank in zip(values, blanks, strict=True)]
    return Printed(column.label, cells, is_text=True)


def _figures(
    table: Table,
    frame: pd.DataFrame,
    column: Column,
    listed: np.ndarray,
    currency: str | None,
    rough: bool,
) -> Printed:
    def numbers(name: str) -> FloatArray:
        return frame[name].to_numpy(dtype=float, na_value=np.nan)

    step, decimals = _precision(numbers(column.name)[listed], column)
    exact = numbers(column.name) / step
    shown = exact.copy()
    text = two_digits if rough else fixed
    if table.total is not None and adds_up(column) and not rough:
        shown[:-1] = adding_up(exact[:-1], decimals)
        shown[-1] = np.nansum(shown[:-1])
    # A row that was rounded down to nothing says that it is less than one step.
    shown[(shown == 0) & (exact > 1e-9)] = np.finfo(float).tiny
    blanks = np.where(listed | (adds_up(column) and table.total is not None), UNKNOWN, "")
    cells = [
        str(blank) if np.isnan(value) else text(value, decimals)
        for value, blank in zip(shown, blanks, strict=True)
    ]
    unit = f"{scale_word(step) if step > 1 else ''} {column.unit_in(currency)}".strip()
    note, ends = table.spread(column)
    ranges = [
        "" if np.isnan(row).any() else _range([text(value, decimals) for value in row])
        for row in zip(*(numbers(end) / step for end in ends), strict=True)
    ]
    return Printed(column.label, cells, unit, ranges=ranges, range_note=tr(note))


def _range(ends: list[str]) -> str:
    return from_to(*ends) if len(ends) == 2 else " · ".join(ends)


def _precision(values: FloatArray, column: Column) -> tuple[float, int]:
    """The step that a column is printed in, and the decimals, to suit a typical row."""
    sizes = abs(values[abs(values) > 0])
    typical = np.median(sizes) if len(sizes) else 0
    if is_money(column):
        fitting = (steps[1:] for steps in _MONEY_STEPS if typical >= steps[0])
        return next(fitting, (1, 0))
    if column.roll_up == "sum" and column.unit != "%" and typical >= 1:
        is_whole = np.allclose(sizes, sizes.round(), rtol=0, atol=1e-6)
        return 1, 0 if is_whole or typical >= 30 else min(column.decimals, 1)
    return 1, column.decimals
