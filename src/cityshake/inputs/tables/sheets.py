"""From a grid of cells to a table: find the header, and drop what is not data."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import BoolArray
from cityshake.base.journal import InputError
from cityshake.base.words import fold_heading
from cityshake.inputs.tables import totals_and_notes
from cityshake.inputs.tables.grids import as_grid, is_text, stacked
from cityshake.inputs.tables.table import Table
from cityshake.inputs.tables.units_row import units

HEADER_SEARCH_ROWS = 50


def header_row(rows: Sequence[Sequence[str]], expected: Iterable[str]) -> int:
    """The row with most of the expected names, else the first one about as full as the data."""
    wanted = {fold_heading(name) for name in expected}
    filled = [[cell.strip() for cell in row if cell.strip()] for row in rows]
    widest = max(map(len, filled))

    def merit(row: int) -> tuple[int, bool, int, int]:
        cells = filled[row]
        hits = len(wanted & {fold_heading(cell[:200]) for cell in cells})
        is_full = len(cells) >= min(widest, max(2, 0.6 * widest))
        words = sum(not re.fullmatch(r"[-+0-9.,]+", cell) for cell in cells)
        return hits, is_full, words if hits else 0, -row

    return max(range(len(rows)), key=merit)


def tidied(table: Table, header: Sequence[str]) -> Table:
    """A table of bare cells with its columns named, less its empty, footnote and total rows."""
    frame = table.frame
    cells = stacked(frame.loc[:, is_text(frame)])
    filled, words = _filled(frame, cells), pd.Series(cells.unique())
    kept = [place for place, name in enumerate(header) if name.strip() or filled[:, place].any()]
    names = unique_names(header[place].strip() or f"column {place + 1}" for place in kept)
    table = replace(table, frame=frame[kept].set_axis(names, axis="columns"))
    data = np.asarray(filled.any(axis=1))
    if data.any():
        data &= ~totals_and_notes.footnotes(table, filled[:, kept])
    # Most tables have no such words, which is far quicker to see from their distinct texts.
    if words.isin(names).any():
        data &= ~totals_and_notes.repeated_headers(table)
    finders = [units, totals_and_notes.totals] if totals_and_notes.any_total(words) else [units]
    for find in finders:
        if data.any():
            data[data] = ~find(table if data.all() else table.only(data))
    if not data.any():
        raise InputError(f"{table.name} has no rows under its header. Check that it is complete.")
    if (first := frame.index[0]) > 2:
        journal.note(f"{table.name}: the header is in row {first - 1}; rows above it were skipped.")
    return table if data.all() else table.only(data)


def unique_names(names: Iterable[str]) -> list[str]:
    """Column names with their white space evened out, and repeats numbered.

    >>> unique_names(["a", "a ", "a (2)"])
    ['a', 'a (2)', 'a (2) (2)']
    """
    seen: Counter[str] = Counter()
    result = []
    for name in (re.sub(r"\s+", " ", name).strip() for name in names):
        while seen[name]:
            seen[name] += 1
            name = f"{name} ({seen[name]})"
        seen[name] = 1
        result.append(name)
    return result


def _filled(frame: pd.DataFrame, cells: pd.Series) -> BoolArray:
    """`cells` are its columns of text, stacked."""
    worded = is_text(frame)
    filled, texts = np.zeros(frame.shape, dtype=bool), frame.loc[:, worded]
    filled[:, worded] = as_grid(cells != "", texts)
    filled[:, ~worded] = frame.loc[:, ~worded].notna()
    return filled
