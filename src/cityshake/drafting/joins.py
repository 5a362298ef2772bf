"""Finding how a table's rows name their blocks, by trying every pair of columns."""

import difflib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from cityshake.base.words import fold_heading
from cityshake.drafting.found_files import Find
from cityshake.drafting.names import suggests
from cityshake.inputs.tables.ids import canonical, cut

_PATTERNS = {",": "^[^,]+", "(": "^[^(]+", "/": "^[^/]+"}
"""What cuts a name from a longer text, by the mark at which it stops."""
_LEAST_MATCH = 0.5
_ALIKE = 0.85
_SHORTEST_STEM = 4
_MOST_ALIASES = 50


@dataclass(frozen=True)
class Names:
    """The distinct names in a column: as they are written, by how they are compared."""

    column: str
    pattern: str | None
    written: dict[str, str]
    repeats: bool


@dataclass(frozen=True)
class Join:
    """A column of a table, and the column of a layer that has the same names."""

    blocks: Find
    ours: Names
    theirs: Names

    @property
    def matched(self) -> int:
        return len(self.ours.written.keys() & self.theirs.written.keys())

    @property
    def merit(self) -> tuple[bool, float, bool]:
        """Any two columns of small numbers match, so names that agree come first."""
        same = fold_heading(self.ours.column) == fold_heading(self.theirs.column)
        is_text = self.theirs.column not in self.blocks.numbers
        return same or is_text, self.matched**2 / len(self.ours.written), same

    def leftovers(self) -> tuple[dict[str, str], list[str]]:
        """Aliases for the names that have one likely partner, and the names that have none."""
        ours, theirs = self.ours.written, self.theirs.written
        strangers, free = sorted(ours.keys() - theirs.keys()), theirs.keys() - ours.keys()
        if len(strangers) > _MOST_ALIASES:
            return {}, [ours[name] for name in strangers]
        partners = {name: [each for each in free if _alike(name, each)] for name in strangers}
        claimed = [each for found in partners.values() for each in found]
        aliases = {
            ours[name]: theirs[found[0]]
            for name, found in partners.items()
            if len(found) == 1 and claimed.count(found[0]) == 1
        }
        return aliases, [ours[name] for name in strangers if ours[name] not in aliases]


def find_join(table: Find, layers: Sequence[Find], without: Collection[str]) -> Join | None:
    """The best join of a table to any of the layers. `without` are columns that cannot be it."""
    columns = [
        name
        for name in table.table.columns
        if name not in without and not table.is_fractional(name) and _may_name(name)
    ]
    ours = [names for column in columns for names in _spellings(table, column)]
    joins = [
        Join(layer, own, theirs)
        for layer in layers
        for column in layer.keys
        for theirs in _spellings(layer, column)
        for own in ours
        if not theirs.repeats
    ]
    likely = [join for join in joins if join.matched >= _LEAST_MATCH * len(join.ours.written) > 0]
    return max(likely, key=lambda join: join.merit, default=None)


def _may_name(column: str) -> bool:
    return not any(suggests(column, each) for each in ("row number", "storeys", "year"))


def _spellings(find: Find, column: str) -> Iterator[Names]:
    texts = find.table.text(column).dropna()
    marks = [mark for mark in _PATTERNS if texts.str.contains(mark, regex=False).any()]
    for pattern in (None, *(_PATTERNS[mark] for mark in marks)):
        written = {canonical(name): name for name in sorted(pd.unique(cut(texts, pattern)))}
        yield Names(column, pattern, written, len(written) < len(texts))


def _alike(first: str, second: str) -> bool:
    """One name starts the other, or they differ by a slip. Numbers are never slips.

    >>> _alike("eyup", "eyupsultan"), _alike("block12", "block13")
    (True, False)
    """
    if re.findall("[0-9]+", first) != re.findall("[0-9]+", second):
        return False
    short, long = sorted((first, second), key=len)
    is_stem = len(short) >= _SHORTEST_STEM and long.startswith(short)
    return is_stem or difflib.SequenceMatcher(None, first, second).ratio() >= _ALIKE
