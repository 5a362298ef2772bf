"""Finding the columns that say what the buildings are made of, and what their codes may mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cityshake.base.words import fold_heading
from cityshake.drafting.found_files import Find
from cityshake.drafting.names import suggests
from cityshake.drafting.rules_file import one_spelling
from cityshake.drafting.stock import Stock
from cityshake.drafting.structure_guess import guess_column, with_second
from cityshake.vulnerability.assignment.classes import structure_in
from cityshake.vulnerability.classes.structures import UNKNOWN

_MOST_CODES = 300
_MOST_NUMBERS = 30
_MOST_PAIRS = 60
_LEAST_READ = 0.6
"""A column whose name says nothing must have this share of its codes read."""
_BEST_NAMES = ("t[iy]polog|taxonom|e?stru[ct]|tasiyici", "materia|υλικο|malzeme")


@dataclass(frozen=True)
class Codes:
    """Each code, or pair of codes, that the stock has, with the structure proposed for it."""

    cells: pd.DataFrame
    """A column for each of the stock's that is used, the main one first."""
    counts: np.ndarray
    guesses: list[str | None]

    @property
    def column(self) -> str:
        return str(self.cells.columns[0])

    @property
    def need_rules(self) -> bool:
        """Unless `[classes]` reads each code by itself, and as it is guessed here."""
        read = [said and said.structure for said in map(structure_in, self.cells[self.column])]
        return self.cells.shape[1] > 1 or None in read or read != self.guesses


def table_codes(stock: Stock) -> Codes | None:
    """Those of the best column. A second one joins it if that changes a guess."""
    own = stock.typology_column
    columns = list(dict.fromkeys([*filter(None, [own]), *_candidates(stock)]))
    columns = [name for name in columns if stock.find.table.text(name).notna().any()]
    if not columns:
        return None
    single = _codes(stock, columns[:1])
    for second in columns[1:] if not own else ():
        pairs = _codes(stock, [columns[0], second])
        refined = [
            with_second(guess, *cells)
            for guess, cells in zip(pairs.guesses, pairs.cells.to_numpy(), strict=True)
        ]
        if refined != pairs.guesses and len(refined) <= _MOST_PAIRS:
            return replace(pairs, guesses=refined)
    return single


def codes_in(stock: Stock, columns: list[str]) -> Codes:
    """Those of the column that the user chose, or of the two."""
    codes = _codes(stock, columns[:2])
    rows = zip(codes.guesses, codes.cells.to_numpy(), strict=True)
    return replace(codes, guesses=[with_second(g, *c) if len(c) > 1 else g for g, c in rows])


def census_codes(find: Find, attribute: str, values: dict[str, str]) -> Codes:
    counts = np.array([np.nansum(find.numbers[column]) for column in values.values()])
    return Codes(pd.DataFrame({attribute: list(values)}), counts, [*guess_column(values).values()])


def are_structures(codes: Sequence[str]) -> bool:
    """Whether codes name structures, whatever their column is called."""
    guesses = [guess for guess in guess_column(codes).values() if guess]
    return len(set(guesses) - {UNKNOWN}) > 1 and len(guesses) >= _LEAST_READ * len(codes)


def _candidates(stock: Stock) -> list[str]:
    """The likeliest first: the structure, then the material, then the frame or the walls."""
    table = stock.find.table
    columns = [
        name
        for name in table.columns
        if name not in stock.without and _may_hold_structures(stock.find, name)
    ]

    def rank(name: str) -> tuple[object, ...]:
        plain = fold_heading(name)
        is_unread = not any(guess_column(table.text(name).dropna().unique().tolist()).values())
        by_name = (not re.search(pattern, plain) for pattern in _BEST_NAMES)
        return *by_name, suggests(name, "walls"), is_unread, -table.text(name).count(), len(name)

    return sorted(columns, key=rank)


def _may_hold_structures(find: Find, name: str) -> bool:
    if suggests(name, "other part") or fold_heading(name) in ("assign", "share"):
        return False
    is_named = suggests(name, "structure") or suggests(name, "building class")
    codes = find.table.text(name).dropna().unique().tolist()
    if name in find.numbers:
        is_amount = find.is_fractional(name) or suggests(name, "amount")
        return is_named and not is_amount and len(codes) <= _MOST_NUMBERS
    if len(codes) > _MOST_CODES:
        return is_named and are_structures(codes[:_MOST_CODES])
    return is_named or are_structures(codes)


def _codes(stock: Stock, columns: list[str]) -> Codes:
    """With the main column's guesses. Rows with no code are left out: a blank rule fits all."""
    cells = [one_spelling(stock.find.table.text(name)).rename(name) for name in columns]
    totals = pd.Series(stock.counts, cells[0].index).groupby(cells).sum(min_count=1)
    table = totals.index.to_frame(index=False)
    blanks = (table == "").sum(axis="columns").to_numpy()
    order = np.argsort(blanks, kind="stable")
    order = order[blanks[order] < len(columns)]
    main = table[columns[0]].iloc[order]
    guesses = guess_column(set(main) - {""})
    return Codes(table.iloc[order], totals.to_numpy()[order], [guesses.get(each) for each in main])
