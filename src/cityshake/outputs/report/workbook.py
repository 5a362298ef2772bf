"""The report's tables as a workbook: longer, unrounded, and with no text taken for a formula."""

import re
from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import Any

import pandas as pd
import xlsxwriter

from cityshake.base.language import number, tr
from cityshake.base.words import shortened
from cityshake.columns import COLUMNS, Column
from cityshake.columns.derived import is_superseded
from cityshake.outputs.report.parts import Facts, declared
from cityshake.outputs.report.tables import Table
from cityshake.outputs.text import printable

ROWS = 500
"""The most that a sheet lists. The GeoPackage has every row."""
_LONGEST_NAME = 31


def workbook(found: Facts, tables: Iterable[Table]) -> bytes:
    """An xlsx file's contents: the city's totals, each table, then the warnings and notes."""
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        _add_totals(_Sheet(book, tr("City"), [tr("Scenario"), found.summary["name"]]), found)
        for table in tables:
            _add_table(book, table, found.currency)
        remarks = _Sheet(book, tr("Warnings and notes"), [tr("Kind"), tr("Text")])
        remarks.sheet.set_column(1, 1, 120)
        for kind, key in ((tr("Warning"), "warnings"), (tr("Note"), "notes")):
            for text in found.summary[key]:
                remarks.add([kind, text])
    return file.getvalue()


def sheet_name(title: str, taken: Iterable[str]) -> str:
    """A title as Excel allows it: short, without some marks, and unlike the others in any case.

    >>> sheet_name("Cost/benefit?", []), sheet_name("City", ["city"])
    ('Cost benefit', 'City 2')
    """
    plain = " ".join(re.sub(r"[\[\]:*?/\\]", " ", printable(title)).split()).replace("'", "’")
    used, copy = {name.casefold() for name in taken}, 1
    name = shortened(plain, _LONGEST_NAME)
    while not name or name.casefold() in used:
        copy += 1
        name = f"{shortened(plain, _LONGEST_NAME - 1 - len(str(copy)))} {copy}"
    return name


class _Sheet:
    """A sheet that is filled row by row."""

    def __init__(self, book: Any, name: str, headings: Sequence[str]) -> None:
        self.book, self.row = book, 0
        self.sheet = book.add_worksheet(sheet_name(name, book.sheetnames))
        self.sheet.freeze_panes(1, 1)
        self.sheet.set_column(0, 0, 32)
        self.sheet.set_column(1, len(headings), 16)
        style = book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "valign": "top"})
        self.add(headings, [style] * len(headings))

    def styles(self, columns: Iterable[Column], *, bold: bool = False) -> list[Any]:
        patterns = (f"#,##0.{'0' * column.decimals}".rstrip(".") for column in columns)
        return [self.book.add_format({"num_format": each, "bold": bold}) for each in patterns]

    def add(self, values: Iterable[Any], styles: Sequence[Any] = ()) -> None:
        for place, value in enumerate(values):
            style = styles[place] if styles else None
            if isinstance(value, str):
                self.sheet.write_string(self.row, place, _plain(value), style)
            elif not pd.isna(value):
                self.sheet.write_number(self.row, place, value, style)
        self.row += 1


def _plain(text: str) -> str:
    """XlsxWriter takes `<r>…</r>` for markup. An invisible word joiner prevents that."""
    return "\u2060" * text.startswith("<r>") + printable(text)


def _add_totals(sheet: _Sheet, found: Facts) -> None:
    for name, value in found.city.items():
        if not is_superseded(name, found.city):
            column = COLUMNS[name]
            sheet.add([column.title(found.currency), value], [None, *sheet.styles([column])])


def _add_table(book: Any, table: Table, currency: str | None) -> None:
    columns = [each for known in table.known() for each in (known, *declared(*table.ends(known)))]
    columns = list({column.name: column for column in columns}.values())
    frame, kinds = table.cut(ROWS)
    frame = frame[[column.name for column in columns]]
    keys = [column.name for column in columns if column.roll_up == "key"]
    frame[keys] = frame[keys].astype("str")
    sheet = _Sheet(book, table.title, [column.title(currency) for column in columns])
    plain, bold = sheet.styles(columns), sheet.styles(columns, bold=True)
    for values, kind in zip(frame.itertuples(index=False), kinds, strict=True):
        sheet.add(values, bold if kind == "total" else plain)
    sheet.add([])
    if table.total is None and len(table.frame) > ROWS:
        sheet.add([tr("The first {n} of {all}.", n=number(ROWS), all=number(len(table.frame)))])
    if table.footnote:
        sheet.add([table.footnote])
