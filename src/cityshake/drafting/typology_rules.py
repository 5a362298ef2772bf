"""A rules file that lists the kinds of building, for a user with typologies of their own."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cityshake.base.arrays import FloatArray
from cityshake.base.words import fold_heading
from cityshake.drafting.census import Counts
from cityshake.drafting.document import Part
from cityshake.drafting.found_files import Find
from cityshake.drafting.names import suggesting, suggests
from cityshake.drafting.rules_file import (
    COUNT,
    RULES,
    count_cell,
    heading,
    literal,
    one_spelling,
    rules_text,
)
from cityshake.drafting.stock import Stock
from cityshake.exposure import cross_tabulation
from cityshake.inputs.tables.ids import canonical

_RANGE_ENDS = {"storeys": (3, 7), "year": (1919, 1959, 1985, 1999)}
"""Low, mid and high rise; and periods that are only a start, since codes differ by country."""
_ERA_ENDS = (1960, 1985)
"""Into these a census's periods are gathered where they would make too many rows."""
_MOST_ROWS = 60
"""No further attribute is added to a file that it would make longer than this."""
_MOST_VALUES = 12
_MOST_TYPES = 300
_MAIN_TYPE = "(?i)t[iy]polog|taxonom|stru[ct]|materia"


@dataclass(frozen=True)
class Kinds:
    """The cells of each rule's conditions, blank for a missing value, and its buildings."""

    conditions: pd.DataFrame
    counts: FloatArray
    typology_column: str | None = None
    """The column in which the stock itself may name its typologies."""

    def text(self, known: Collection[str]) -> str:
        """The file. `known` are the stock's own typologies, which are assigned as they are."""
        rows, column = [], self.typology_column
        for (_, cells), count in zip(self.conditions.iterrows(), self.counts, strict=True):
            own = cells[column] if column and cells[column] in known else ""
            rows.append([*cells, own, "", count_cell(count)])
        return rules_text([[*map(heading, self.conditions), "assign", "share", COUNT], *rows])


def typology_rules(part: Part, stock: Stock, known: Collection[str]) -> str:
    """Add the keys, and return the file."""
    part.ask(
        f"Open {RULES}, and write a typology under `assign` in each row that has none. "
        "`cityshake typologies` lists them."
    )
    part.remark(
        "The first row that fits decides, and a blank cell fits anything. Change the ranges to "
        "suit your codes. To split a row, copy it and give the copies shares that add up to 1."
    )
    part.state("rules", RULES)
    part.offer("unmatched", "skip", "To count buildings with no typology as unassessed:")
    kinds = census_kinds(stock.find, stock.census) if stock.census else stock_kinds(stock)
    return kinds.text(known)


def stock_kinds(stock: Stock) -> Kinds:
    """The kinds in a table of buildings, or of groups of them, by its most telling columns."""
    find, counts, own = stock.find, stock.counts, stock.typology_column
    chosen = {own: _cells(find, own, [])} if own else {}
    for column in [] if own else _attributes(find, stock.without):
        cells = _cells(find, column, stock.unknown.get(column, []))
        if not chosen or _adds_enough(chosen, cells, is_range=column in find.numbers):
            chosen[column] = cells
    if not chosen:
        return Kinds(pd.DataFrame(index=[0]), np.array([counts.sum()]))
    totals = pd.Series(counts, find.table.frame.index).groupby([*chosen.values()], observed=True)
    summed = totals.sum(min_count=1).rename_axis(list(chosen))
    kinds = _ordered(summed.index.to_frame(index=False).astype("str"), summed.to_numpy())
    return replace(kinds, typology_column=own)


def _adds_enough(chosen: dict[str, pd.Series], cells: pd.Series, *, is_range: bool) -> bool:
    """A further column must tell something new, and leave the file short."""
    before = len(pd.DataFrame(chosen).drop_duplicates())
    after = len(pd.concat([*chosen.values(), cells], axis="columns").drop_duplicates())
    return after <= _MOST_ROWS and (after > before or (is_range and cells.nunique() > 1))


def census_kinds(find: Find, census: Counts) -> Kinds:
    """The combinations that a census can give, with their numbers if attributes are independent."""
    attributes = {
        name: {literal(value): [column] for value, column in census.attributes[name].items()}
        for name in census.telling
    }
    if "period" in attributes and math.prod(map(len, attributes.values())) > _MOST_ROWS:
        attributes["period"] = _eras(attributes["period"])
    numbers = pd.DataFrame(find.numbers)
    counts = [
        np.column_stack([numbers[columns].sum(axis="columns") for columns in values.values()])
        for values in attributes.values()
    ]
    sums = np.array([each.sum(axis=1) for each in counts])
    total = np.nan_to_num(find.numbers[census.total]) if census.total else sums.max(axis=0)
    margins = [cross_tabulation.scaled_to(each, total) for each in counts]
    cells = [[*values, ""] for values in attributes.values()]
    conditions = pd.MultiIndex.from_product(cells, names=list(attributes)).to_frame(index=False)
    return _ordered(conditions, cross_tabulation.independent(margins).sum(axis=0).ravel())


def _eras(periods: dict[str, list[str]]) -> dict[str, list[str]]:
    """Periods gathered as alternatives in one cell, by the last year in their names.

    >>> _eras({"to1919": ["a"], "1920-1945": ["b"], "1990-2000": ["c"], "unknown": ["d"]})
    {'to1919|1920-1945': ['a', 'b'], '1990-2000': ['c'], 'unknown': ['d']}
    """
    eras: dict[object, list[str]] = {}
    for period in periods:
        years = [int(year) for year in re.findall("(?:18|19|20)[0-9]{2}", period)]
        era = np.searchsorted(_ERA_ENDS, max(years)) if years else period
        eras.setdefault(era, []).append(period)
    return {
        "|".join(cells): [column for cell in cells for column in periods[cell]]
        for cells in eras.values()
    }


def _ordered(conditions: pd.DataFrame, counts: FloatArray) -> Kinds:
    """A blank matches anything, so rows with blanks go below those that they would hide."""
    order = np.argsort((conditions == "").sum(axis="columns").to_numpy(), kind="stable")
    order = order[counts[order] != 0]
    return Kinds(conditions.iloc[order], counts[order])


def _attributes(find: Find, without: Sequence[str]) -> list[str]:
    """The columns that may bear on a typology, the most telling first."""
    table = find.table
    columns = [
        name
        for name in table.columns
        if name not in without and fold_heading(name) not in ("assign", "share")
    ]
    values = {name: table.text(name).nunique() for name in columns}
    few = [name for name in columns if 1 < values[name] <= _MOST_VALUES]
    types = [name for name in suggesting(columns, "structure") if 0 < values[name] <= _MOST_TYPES]
    types.sort(key=lambda name: (not re.search(_MAIN_TYPE, name), -table.text(name).count()))
    ranged = [name for each in _RANGE_ENDS if (name := find.numeric(each)) in columns]
    meanings = ("storeys", "period", "year", "design")
    others = [name for meaning in meanings for name in suggesting(few, meaning)]
    unnamed = [name for name in few if name not in find.numbers and not suggests(name, "district")]
    rest = [] if types else [*suggesting(few, "use"), *unnamed]
    return list(dict.fromkeys([*types[:1], *filter(None, ranged), *types[1:], *others, *rest]))


def _cells(find: Find, column: str, unknown: Sequence[int | str]) -> pd.Series:
    """For each row the cell of a rule that matches it, in the order in which cells are listed."""
    index = find.table.frame.index
    for meaning, ends in _RANGE_ENDS.items():
        if column == find.numeric(meaning):
            values = find.numbers[column]
            return pd.Series(
                _ranges(np.where(np.isin(values, unknown), np.nan, values), ends), index
            )
    texts = one_spelling(find.table.text(column))
    cells = texts.map({text: literal(text) for text in texts.unique()})
    return cells.astype(pd.CategoricalDtype(sorted(cells.unique(), key=canonical)))


def _ranges(values: FloatArray, ends: Sequence[int]) -> pd.Categorical:
    """Inclusive ranges that leave no value out, fractional ones included.

    >>> list(_ranges(np.array([2, 3.5, 9, np.nan]), (3, 7)))
    ['..3', '3.5..7', '8..', '']
    """
    starts = [float(values[values > end].min(initial=end + 1)) for end in ends]
    lows = ["", *(str(start).removesuffix(".0") for start in starts)]
    labels = [f"{low}..{high}" for low, high in zip(lows, [*ends, ""], strict=True)]
    codes = np.where(np.isnan(values), len(labels), np.searchsorted(ends, values))
    return pd.Categorical.from_codes(codes, pd.Index([*labels, ""]))
