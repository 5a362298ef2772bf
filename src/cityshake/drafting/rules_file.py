"""Writing a rules file in which the user's text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable

import pandas as pd

from cityshake.inputs.tables.ids import canonical

RULES = "rules.csv"
COUNT = "# buildings"


def rules_text(rows: Iterable[Iterable[str]]) -> str:
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    return file.getvalue()


def count_cell(count: float) -> str:
    return "not counted" if math.isnan(count) else f"{count:.1f}".removesuffix(".0")


def one_spelling(texts: pd.Series) -> pd.Series:
    """Like values spelt alike, and blanks as empty text. Rules do not tell "Stone" from "stone"."""
    spellings = sorted(texts.dropna().unique())
    usual = {canonical(text): text for text in spellings} | {"": ""}
    return texts.map({text: usual[canonical(text)] for text in spellings}).fillna("")


def literal(text: str) -> str:
    """A cell that matches this very text, and that a spreadsheet takes for no formula or date.

    Rules ignore spaces and empty alternatives, and read a full-width bar as a plain one.

    >>> literal("stone"), literal("=1+1"), literal("1-4"), literal("a..b")
    ('stone', '|=1+1', '|1-4', 'a. .b')
    """
    cell = re.sub(r"\.(?=\.)", ". ", " ".join(text.split())).replace("|", "\uff5c")
    is_live = re.match(r"[=+@]|-(?![0-9.]+$)|[0-9]+[-/:][0-9/:-]+$", cell)
    return f"|{cell}" if is_live else cell


def heading(column: object) -> str:
    """Column names are compared without their underscores."""
    return re.sub(r"^(?=[=+@#-])", "_", str(column))
