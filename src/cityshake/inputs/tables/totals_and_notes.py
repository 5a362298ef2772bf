"""Rows that are not data: totals, footnotes and repeated headers.

A row that is wrongly kept is soon refused, as an unknown block or a blank count. One that is
wrongly dropped is lost, so the tests here ask for more than a telling word.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cityshake.base.arrays import BoolArray, FloatArray, IntArray
from cityshake.inputs.tables.grids import as_grid, is_text, stacked
from cityshake.inputs.tables.numbers import Spellings
from cityshake.inputs.tables.table import Table

_TOTAL = (
    r"(?:(?:grand|sub|genel|ara|γενικ[όο]|μερικ[όο])[ -]?)?"
    r"(?:total[eis]?|totais|totales|sum|summe|gesamt|insgesamt|σ[υύ]νολ[οα]|toplam[ıI]?)"
)
_BARE_TOTAL = rf"(?i){_TOTAL} ?:?"
_ANY_TOTAL = rf"(?i){_TOTAL}(?:[ :].*)?|.* {_TOTAL}"
_GROUP_TOTAL = rf"(?i)(?:{_TOTAL}|all|[όο]λα|tümü|todos|tutti|alle) ?:?"
_MOST_TRIED = 8
"""So many columns are tried as the labels of group totals, and as the numbers of groups."""
_NOTE = re.compile(
    r"\s*(?:(?:source|note|πηγ[ήη]|σημε[ίι]ωση|kaynak|not|fonte|fuente|nota|quelle)s? ?:"
    r"|(?:#|\*+|\([0-9*]\)) +\w|```)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Cells:
    """What each cell of a table is, by row and column."""

    codes: IntArray
    """The same for the same text."""
    texts: pd.Index
    blank: BoolArray
    numeric: BoolArray
    values: list[FloatArray]
    """Under each decimal mark. What is no number is 0."""

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "_Cells":
        codes, texts = pd.factorize(stacked(frame))
        codes, each = as_grid(codes, frame), Spellings.of(texts)
        readings = (each.values(mark) for mark in ".,")
        values = [np.where(abs(reading) < 1e100, reading, 0)[codes] for reading in readings]
        numeric = each.with_point | each.with_comma
        return cls(codes, texts, each.blank[codes], numeric[codes], values)

    def matching(self, pattern: str) -> BoolArray:
        return np.asarray(self.texts.str.fullmatch(pattern))[self.codes]


def is_note(first_cell: str) -> bool:
    """Whether a row opens as footnotes do.

    >>> is_note("Source: census"), is_note("* estimated"), is_note("#12")
    (True, True, False)
    """
    return bool(_NOTE.match(first_cell))


def repeated_headers(table: Table) -> BoolArray:
    """Files that were pasted together repeat their header."""
    texts = table.frame.loc[:, is_text(table.frame)]
    least = max(2, len(table.columns) / 2)
    found = as_grid(stacked(texts).isin(table.columns), texts).sum(axis=1) >= least
    found[found] = (texts[found].to_numpy() == texts.columns.to_numpy()).sum(axis=1) >= least
    return np.asarray(found)


def footnotes(table: Table, filled: BoolArray) -> BoolArray:
    """Rows below the data that open as notes do, or are lone sentences past an empty row."""
    first = table.frame.iloc[:, 0].astype("str").fillna("")
    counts = filled.sum(axis=1)
    marked = np.zeros(len(table), dtype=bool)
    start = len(table)
    while start and (counts[start - 1] == filled[start - 1, 0] or is_note(first.iloc[start - 1])):
        start -= 1
        marked[start] = counts[start] > 0 and is_note(first.iloc[start])
    below = np.arange(len(table)) >= start
    past_data = np.maximum.accumulate(below & ((counts == 0) | marked)) & (start > 0)
    notes = marked.copy()
    notes[past_data] |= first[past_data].str.contains(r"\S \S").to_numpy(dtype=bool)
    table.warn(notes, None, "this looks like a footnote, and was left out.", minor=True)
    return notes


def any_total(texts: pd.Series) -> bool:
    """Whether any could label a total."""
    return bool(texts.str.fullmatch(f"{_ANY_TOTAL}|{_GROUP_TOTAL.removeprefix('(?i)')}").any())


def totals(table: Table) -> BoolArray:
    """Rows that are labelled as totals and behave so. "Total" can be a name or a value, too."""
    cells = _Cells.of(table.frame)
    labels, bare = cells.matching(_ANY_TOTAL), cells.matching(_BARE_TOTAL)
    numeric, blank = cells.numeric, cells.blank
    as_above = np.pad(cells.codes[1:] == cells.codes[:-1], [(1, 1), (0, 0)])
    shared = as_above[:-1] | as_above[1:]
    # A text that no neighbour shares is an id or a name, which a total lacks.
    labelled = labels.any(axis=1) & (labels | numeric | blank | shared).all(axis=1)
    leads = bare[np.arange(len(table)), blank.argmin(axis=1)]
    has_gap = (blank & ~blank[~labelled].any(axis=0)).any(axis=1)
    of_any, of_several = _sums(cells, labelled).sum(axis=2)
    stated = numeric.sum(axis=1)
    found = labelled & (
        ((of_several > 0) & (of_several >= np.maximum(stated / 2, stated - 1)))
        | ((of_any > 0) & (leads | (has_gap & (of_any >= stated / 2))))
        | (leads & has_gap & (np.arange(len(table)) == len(table) - 1))
    )
    of_groups, doubtful = _group_totals(cells, found)
    found |= of_groups
    table.warn(found, None, "this is a total of other rows, and was left out.", minor=True)
    table.warn(
        ((labelled & bare.any(axis=1) & (stated > 0)) | doubtful) & ~found,
        None,
        "this reads like a total but is not the sum of other rows, and was kept. "
        "If it is a total, delete it.",
    )
    return found


def _group_totals(cells: _Cells, known: BoolArray) -> tuple[BoolArray, BoolArray]:
    """Rows such as `B12, Total, 8`, that add up the others of their block, wherever those stand.

    A column's labels are totals if they all add up, and one is of several rows. If only some add
    up, they are doubtful.
    """
    found, doubtful = np.zeros((2, len(known)), dtype=bool)
    marked = cells.matching(_GROUP_TOTAL) & ~known[:, None]
    is_numbers, filled = (cells.numeric | cells.blank).all(axis=0), cells.matching("(?s).+")
    numeric = np.flatnonzero(is_numbers).tolist()
    for label in np.flatnonzero(marked.any(axis=0))[:_MOST_TRIED]:
        own = marked[:, label]
        plain = ~own & ~known
        worded = np.flatnonzero(~is_numbers & filled[own].all(axis=0))
        words: list[int] = worded[worded != label].tolist()
        choices = [words, *([*words, at] for at in numeric[:_MOST_TRIED])]
        for keys in filter(None, choices):
            group = _groups(cells.codes[:, keys])
            terms = np.bincount(group, plain)[group]
            if not (own & (terms > 1)).any():
                continue
            sums = [_adds_up(cells, at, group, plain) for at in numeric if at not in keys]
            adds_up = own & (terms > 0) & (2 * np.sum(sums, axis=0) >= max(len(sums), 1))
            if (adds_up & (terms > 1)).any():
                (found if (adds_up == own).all() else doubtful)[own] = True
    return found, doubtful


def _groups(codes: IntArray) -> IntArray:
    """The same number for rows that are the same."""
    group, base = np.zeros(len(codes), dtype=np.int64), codes.max() + 1
    for column in codes.T:
        group = pd.factorize(group * base + column)[0]
    return group


def _adds_up(cells: _Cells, column: int, group: IntArray, plain: BoolArray) -> BoolArray:
    """Which cells are the sum of the plain rows of their group, and more than nothing."""
    equal = np.zeros(len(group), dtype=bool)
    for values in (reading[:, column] for reading in cells.values):
        sums = np.bincount(group, values * plain)[group]
        equal |= (values != 0) & np.isclose(values, sums, rtol=1e-3, atol=0)
    return equal


def _sums(cells: _Cells, labelled: BoolArray) -> BoolArray:
    """Which cells are the sum of all plain rows, or of the run above or below; and of several."""
    found = np.zeros((2, *cells.codes.shape), dtype=bool)
    for column in np.flatnonzero(cells.numeric[labelled].any(axis=0)):
        for values in (reading[:, column] for reading in cells.values):
            parts = np.where(labelled, 0, values)
            sums, terms = run_sums(parts, labelled), run_sums(1.0 * (parts != 0), labelled)
            equal = np.isclose(values, sums, rtol=1e-3, atol=0) & cells.numeric[:, column]
            found[:, :, column] |= [(equal & (terms > least)).any(axis=0) for least in (0, 1)]
    return found


def run_sums(parts: FloatArray, labelled: BoolArray) -> FloatArray:
    """For each labelled row the sum of all parts, of those just above and of those just below."""
    run: np.ndarray = np.cumsum(labelled) - labelled
    sums = np.bincount(run, parts, minlength=run.max() + 2)
    return np.array([np.full(len(parts), parts.sum()), sums[run], sums[run + 1]])
