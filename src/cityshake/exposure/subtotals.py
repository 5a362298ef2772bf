"""Rows of stock that add up other rows, known by their arithmetic in any language.

Small counts often add up by chance, as 2 and 3 beside 5. So each match is weighed: a sum of `n`
units comes about by chance about once in `n` times, and a repeated pattern counts once.
So do figures that follow from one another, as residents who were shared out by count.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import BoolArray, FloatArray, IntArray, floats, pairs
from cityshake.inputs.tables.grids import is_text
from cityshake.inputs.tables.table import Table
from cityshake.inputs.tables.totals_and_notes import run_sums

IsKind = Callable[[str], bool]
"""Whether a text is known to name a kind of building."""

_SURE, _LIKELY = np.log(500), np.log(20)
"""The odds against chance at which rows are left out, and at which they are warned of."""
_SURE_ALONE = np.log(10_000)
_MOST_LABELS = 8
_LEVELS = 3
_FIGURES = re.compile(r"\W*[0-9][0-9\W]*")
"""A label such as 1990, 3+ or 1960-1985."""


@dataclass(frozen=True)
class _Sums:
    """Which rows equal the sum of the others in their group."""

    equal: BoolArray
    has_terms: BoolArray
    """Whether the group has two other rows or more, without which equality shows nothing."""
    evidence: FloatArray
    """The log of the odds against chance."""
    is_lone: BoolArray
    """Whether all the evidence comes from one column."""

    def odds(self, rows: BoolArray) -> float:
        return float(np.unique(self.evidence[rows & self.equal].round(9)).sum())


@dataclass(frozen=True)
class _Rows:
    figures: FloatArray
    """A column for each amount that adds up. The first is the sum of the counts."""
    block: IntArray
    """Each row's block, or -1."""
    labels: pd.DataFrame
    is_kind: IsKind

    def only(self, rows: BoolArray) -> "_Rows":
        return _Rows(self.figures[rows], self.block[rows], self.labels[rows], self.is_kind)

    @cached_property
    def codes(self) -> list[tuple[IntArray, pd.Index]]:
        return [pd.factorize(cells, use_na_sentinel=False) for _, cells in self.labels.items()]

    def groupings(self) -> Iterator[IntArray]:
        """What a subtotal may be of: a block, a block's kind, a district or kind, or all."""
        block = self.block + 1
        repeated = [code for code, texts in self.codes if 1 < len(texts) <= len(block) / 2]
        blocks = pd.factorize(block)[0]
        finer = [
            code if np.array_equal(code, blocks) else pairs(blocks, code)[2] for code in repeated
        ]
        tried: list[IntArray] = []
        for group in (*finer, blocks, *repeated, np.zeros_like(block)):
            # The column of ids groups the rows as the blocks do, and numbers them alike.
            if not any(np.array_equal(group, each) for each in tried):
                tried.append(group)
                yield group

    def sums(self, group: IntArray) -> _Sums:
        counts = self.figures[:, 0]
        equal = (counts > 0) & np.isclose(2 * counts, np.bincount(group, counts)[group], rtol=1e-9)
        evidence, is_lone = np.zeros(len(group)), np.ones(len(group), dtype=bool)
        has_terms = np.bincount(group, counts > 0)[group] > 2
        if not (equal & has_terms).any():
            return _Sums(equal, has_terms, evidence, is_lone)
        columns = np.nan_to_num(self.figures.T[1:])
        for values in columns:
            own = values[equal]
            others = np.bincount(group, values)[group[equal]] - own
            equal[equal] = (own == 0) | np.isclose(own, others, rtol=1e-3)
        if (equal := equal & ~self.is_another_kind(group, equal)).any():
            each = _evidence(columns, group, equal)
            evidence[equal], is_lone[equal] = each.sum(axis=0), (each > 0).sum(axis=0) < 2
        return _Sums(equal, has_terms, evidence, is_lone)

    def may_be_a_class(self, sums: _Sums, group: IntArray, marked: BoolArray) -> bool:
        """A stock that was split 20, 30 and 50 % adds up in every block, and not by chance."""
        counts = self.figures[:, 0]
        largest = np.zeros(group.max() + 1)
        np.maximum.at(largest, group[~marked], counts[~marked])
        part, whole = largest[group[marked]], counts[marked]
        is_split = (abs(part - whole * part.sum() / whole.sum()) <= 1).all()
        is_numbered = (
            _FIGURES.fullmatch(str(texts[code[marked][0]]))
            and (code == code[marked][0])[marked].all()
            and not (code == code[marked][0])[~marked].any()
            for code, texts in self.codes
        )
        return bool(is_split and sums.is_lone[marked].all()) or any(is_numbered)

    def is_another_kind(self, group: IntArray, rows: BoolArray) -> BoolArray:
        """Brick houses are not the sum of stone and concrete ones, whatever their number."""
        found = np.zeros(len(group), dtype=bool)
        for code, texts in self.codes if rows.any() else ():
            example = np.zeros(group.max() + 1, dtype=np.int64)
            example[group] = code
            mixed = rows & (np.bincount(group, code != example[group]) > 0)[group]
            kinds = [each for each in np.unique(code[mixed]) if self.is_kind(str(texts[each]))]
            found |= mixed & np.isin(code, kinds)
        return found


def not_subtotals(
    table: Table, counts: Sequence[str], amounts: Sequence[str], block: IntArray, is_kind: IsKind
) -> BoolArray:
    """The rows to keep. `counts` and `amounts` are the columns that add up; `block` may be -1."""
    figures = [np.nan_to_num(table.numbers(name)) for name in counts]
    figures = [np.sum(figures, axis=0), *figures, *map(table.numbers, amounts)]
    others = [name for name in table.columns if name not in (*counts, *amounts)]
    others.sort(key=dict(zip(table.frame, ~is_text(table.frame), strict=True)).__getitem__)
    rows = _Rows(np.array(figures).T, block, table.frame[others[:_MOST_LABELS]], is_kind)
    kept, doubtful = np.ones(len(table), dtype=bool), np.zeros(len(table), dtype=bool)
    for _ in range(_LEVELS):
        sure, likely = _find(rows if kept.all() else rows.only(kept))
        if not sure.any():
            doubtful[kept] = likely
            break
        kept[kept] = ~sure
    table.warn(~kept, None, "this is a total of other rows, and was left out.")
    table.warn(
        doubtful,
        None,
        "this row equals the sum of others, and was kept. If it is a total, delete it, or its "
        "buildings count twice.",
    )
    return kept


def _find(rows: _Rows) -> tuple[BoolArray, BoolArray]:
    """The totals of the lowest level that has any, and the rows that may be totals."""
    likely = np.zeros(len(rows.block), dtype=bool)
    places = np.full(len(likely), 3)
    places[-1:] = 1  # Only the last row is where a total is expected.
    for group in rows.groupings():
        sums = rows.sums(group)
        if not (sums.equal & sums.has_terms).any():
            continue
        alone = sums.evidence - np.log(np.count_nonzero(np.bincount(group, sums.has_terms)))
        built = np.bincount(group, rows.figures[:, 0])[group] > 0
        for marked in (each & built for each in _patterns(rows, sums, group)):
            is_sure = sums.odds(marked) >= _SURE and sums.equal[marked].all()
            if is_sure and not rows.may_be_a_class(sums, group, marked):
                return marked, likely
            likely |= marked & (sums.odds(marked) >= _LIKELY)
        if (sure := sums.equal & sums.has_terms & (alone >= _SURE_ALONE) & ~likely).any():
            return sure, likely
        likely |= sums.equal & sums.has_terms & (alone >= _LIKELY + np.log(places))
    return _totals_of_no_block(rows), likely


def _patterns(rows: _Rows, sums: _Sums, group: IntArray) -> Iterator[BoolArray]:
    """Rows that share a label, or a place in their groups, and that mostly add up."""
    order = pd.Series(group)
    places = [(~order.duplicated(keep=end)).to_numpy() * 1 for end in ("first", "last")]
    several = np.bincount(group)[group] > 1
    for code in (*(code for code, _ in rows.codes), *(place * several for place in places)):
        tried, met = (
            np.bincount(code, each) for each in (sums.has_terms, sums.has_terms & sums.equal)
        )
        yield from (code == each for each in np.flatnonzero((met > 1) & (met > 0.6 * tried)))


def _totals_of_no_block(rows: _Rows) -> BoolArray:
    """Rows that name no block, and add up all the others or the run just above or below."""
    stray = rows.block < 0
    if not stray.any() or stray.all():
        return np.zeros(len(stray), dtype=bool)
    fits, terms = np.ones((3, len(stray)), dtype=bool), run_sums(floats(~stray), stray)
    for values in np.nan_to_num(rows.figures.T):
        fits &= (values == 0) | np.isclose(values, run_sums(values * ~stray, stray), rtol=1e-3)
    fits &= stray & (rows.figures[:, 0] > 0) & (terms > 0)
    fits &= (fits & (terms > 1)).any(axis=1, keepdims=True)
    found = fits.any(axis=0) & ~rows.is_another_kind(np.zeros_like(rows.block), stray)
    # A misspelt block may equal a small sum. It has every label, where a total lacks some.
    odds = np.log(rows.figures[found, 0]).sum()
    blank = (rows.labels.isna() | (rows.labels == "")).to_numpy()
    has_gap = (blank & ~blank[~stray].any(axis=0)).any(axis=1)
    return found & (has_gap | (odds >= _LIKELY))


def _evidence(columns: FloatArray, group: IntArray, rows: BoolArray) -> FloatArray:
    """For each column, the log of the odds that these rows do not add up in it by chance."""
    among = np.isin(group, group[rows])
    group, rows = pd.factorize(group[among])[0], rows[among]
    found, shares = np.zeros((len(columns), rows.sum())), list[FloatArray]()
    for place, values in enumerate(columns[:, among]):
        total = np.maximum(np.bincount(group, values)[group], 1e-9)
        is_new = np.bincount(group, values > 0) > 2
        for share in shares:
            is_new &= np.bincount(group, abs(values - share * total) > 0.75 + total / 1000) > 0
        found[place] = np.log(np.maximum(_in_units(values, group) * is_new[group], 1))[rows]
        shares.append(values / total)
    return found


def _in_units(values: FloatArray, group: IntArray) -> FloatArray:
    """Values over the largest unit of their groups: 10, 10 and 20 are 1, 1 and 2."""
    whole = np.rint(values.clip(0, 1e15) * 10).astype(np.int64)
    unit = np.zeros(group.max() + 1, dtype=np.int64)
    np.gcd.at(unit, group, whole)
    return whole / np.maximum(unit[group], 1)


def warn_of_total_column(table: Table, names: Sequence[str], counts: FloatArray) -> None:
    """Of several columns of counts, one that is the sum of the others in every row."""
    for name, own in zip(names, counts.T, strict=True):
        adds_up = len(names) > 2 and np.allclose(2 * own, counts.sum(axis=1))
        if adds_up and np.log(np.unique(own[own > 1])).sum() >= _LIKELY:
            journal.warn(
                f'{table.name}: "{name}" is the sum of the other counts in every row, and was '
                "counted too. If it is their total, take it out, or the buildings count twice."
            )
