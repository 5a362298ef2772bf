"""Filling a long, empty SQLite table by writing its pages, as "Database File Format" lays them out.

GDAL inserts rows one by one and holds Python's lock, which took a quarter of a large city's run.
The pages are made here with NumPy, on every core. SQLite and GDAL still make the table itself.
"""

import os
import sqlite3
import struct
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cityshake.base.arrays import IntArray
from cityshake.base.batches import in_order

_PAGE = 4096
_PLAIN_FILE = {16: b"\x10\x00\x01\x01\x00", 52: b"\0\0\0\0\0\0\0\x01"}
"""By place in the header: pages of that size, no log or spare bytes; no auto-vacuum, and UTF-8."""
_PAGE_COUNT_AT = 28
_LOCK_PAGE = 2**30 // _PAGE + 1
"""SQLite keeps this page empty. A table that would reach it is left to SQLite."""
_LONGEST_RECORD = _PAGE - 35
"""A longer one would need overflow pages."""
_MOST_COLUMNS = 60
"""With no more, the length of a record's header fits in one byte."""
_LEAF, _INTERIOR = 13, 5
_CHILDREN = 300
"""Of an interior page. Each takes up to 11 bytes."""
_NUMBERS = {pa.int64(): (6, ">i8"), pa.float64(): (7, ">f8")}
"""Each one's serial type, and how it is stored."""
_ROWS_AT_ONCE = 16_000

_Child = tuple[int, int]
"""A page's number, and its last row's."""


class _UnsuitableError(Exception):
    """The rows are of a kind that only SQLite can write."""


def fill_table(path: Path, name: str, rows: pa.Table) -> bool:
    """Number the rows from 1 and put them in a table of a closed file. False if that cannot be.

    The table must be empty and without an index. It suits if it has an integer key, and then the
    rows' columns. Its triggers do not fire. After a False, the file is as it was.
    """
    kinds = {*_NUMBERS, pa.string(), pa.large_string()}
    if not kinds.issuperset(rows.schema.types) or rows.num_columns > _MOST_COLUMNS or not rows:
        return False
    with closing(sqlite3.connect(path)) as database:
        query = "SELECT rootpage FROM sqlite_master WHERE type = 'table' AND name = ?"
        (root,) = database.execute(query, (name,)).fetchone()
        columns = database.execute("SELECT name, pk FROM pragma_table_info(?)", (name,)).fetchall()
    if columns[1:] != [(each, 0) for each in rows.column_names] or not columns[0][1]:
        return False
    with path.open("r+b") as file:
        header, size = file.read(100), file.seek(0, os.SEEK_END)
        if not all(header.startswith(marks, place) for place, marks in _PLAIN_FILE.items()):
            return False
        try:
            top = _append_tree(file, rows)
        except _UnsuitableError:
            file.truncate(size)
            return False
        pages = file.tell() // _PAGE
        file.seek((root - 1) * _PAGE)
        file.write(top)
        file.seek(_PAGE_COUNT_AT)
        file.write(pages.to_bytes(4))
    return True


def _append_tree(file: BinaryIO, rows: pa.Table) -> bytes:
    """Append every page but the top one, which is returned: it has its place already."""
    batches = range(0, len(rows), _ROWS_AT_ONCE)
    children = _append(file, in_order(partial(_leaves, rows), batches))
    if len(children) < 2:
        raise _UnsuitableError
    while len(children) > _CHILDREN:
        # Even families, since a page with a single child is not allowed.
        families = np.array_split(np.array(children), -(-len(children) // _CHILDREN))
        children = _append(file, ((_interior(each.tolist()), each[-1:, 1]) for each in families))
    return _interior(children)


def _append(file: BinaryIO, runs: Iterable[tuple[bytes | memoryview, IntArray]]) -> list[_Child]:
    """Write runs of pages, given with the last row of each page."""
    children: list[_Child] = []
    for pages, last_rows in runs:
        children += enumerate(last_rows.tolist(), start=file.tell() // _PAGE + 1)
        if children[-1][0] >= _LOCK_PAGE:
            raise _UnsuitableError
        file.write(pages)
    return children


def _interior(children: list[_Child]) -> bytes:
    *others, (last, _) = children
    pages, keys = np.array(others).T
    sizes = 4 + _varint_sizes(keys)
    starts = _PAGE - np.cumsum(sizes)
    page = np.zeros(_PAGE, dtype=np.uint8)
    _unaligned(page, ">u4")[starts] = pages
    _put_varints(page, starts + 4, keys)
    header = struct.pack(f">B2xHHxI{len(keys)}H", _INTERIOR, len(keys), starts[-1], last, *starts)
    return header + page[len(header) :].tobytes()


@dataclass(frozen=True)
class _Field:
    """One column of some rows, as records hold it."""

    serial_types: IntArray | int
    sizes: IntArray | int
    values: np.ndarray
    """The numbers that are not null, or the bytes of all the texts."""

    @classmethod
    def of(cls, column: pa.Array) -> "_Field":
        known = column.is_valid().to_numpy(zero_copy_only=False) if column.null_count else 1
        if column.type in _NUMBERS:
            serial_type, stored = _NUMBERS[column.type]
            return cls(serial_type * known, 8 * known, column.drop_null().to_numpy().astype(stored))
        texts = column.fill_null("").cast(pa.large_binary())
        sizes = pc.binary_length(texts).to_numpy()
        whole = pa.LargeListArray.from_arrays([0, len(texts)], texts)
        joined = pc.binary_join(whole, pa.scalar(b"", texts.type))[0].as_py()
        return cls((2 * sizes + 13) * known, sizes, np.frombuffer(joined, dtype=np.uint8))

    def put(self, pages: np.ndarray, at: IntArray) -> None:
        if self.values.dtype == np.uint8:
            shifts = at - (np.cumsum(self.sizes) - self.sizes)
            pages[np.repeat(shifts, self.sizes) + np.arange(len(self.values))] = self.values
        else:
            filled = at if len(self.values) == len(at) else at[self.sizes > 0]
            _unaligned(pages, "V8")[filled] = self.values.view("V8")


def _leaves(table: pa.Table, start: int) -> tuple[memoryview, IntArray]:
    """The pages of one batch of rows, and the last row of each."""
    rows = table.slice(start, _ROWS_AT_ONCE)
    numbers = np.arange(len(rows)) + start + 1
    fields = [_Field.of(column.combine_chunks()) for column in rows.columns]
    # A header has its own length, then a null that stands for the key.
    headers = sum((_varint_sizes(each.serial_types) for each in fields), np.full(len(rows), 2))
    records = sum((each.sizes for each in fields), headers)
    if np.max(records) > _LONGEST_RECORD:
        raise _UnsuitableError
    pages, at, last = _laid_out(_varint_sizes(records) + _varint_sizes(numbers) + records)
    for values in (records, numbers, headers, 0, *(each.serial_types for each in fields)):
        at = _put_varints(pages, at, values)
    for field in fields:
        field.put(pages, at)
        at += field.sizes
    return pages.data, numbers[last]


def _laid_out(sizes: IntArray) -> tuple[np.ndarray, IntArray, IntArray]:
    """Leaves with room for cells of these sizes, where each cell starts, and each leaf's last."""
    first = np.fromiter(_first_cells(sizes), dtype=np.int64)
    counts = np.diff(first, append=len(sizes))
    page, last = np.repeat(np.arange(len(first)), counts), first + counts - 1
    total = np.cumsum(sizes)
    starts = _PAGE - (total - (total - sizes)[first][page])
    pages, tops = np.zeros(len(first) * _PAGE, dtype=np.uint8), np.arange(len(first)) * _PAGE
    pairs = _unaligned(pages, ">u2")
    pages[tops], pairs[tops + 3], pairs[tops + 5] = _LEAF, counts, starts[last]
    pairs[tops[page] + 8 + 2 * (np.arange(len(sizes)) - first[page])] = starts
    return pages, tops[page] + starts, last


def _first_cells(sizes: IntArray) -> Iterator[int]:
    """Of each leaf. It has a header of 8 bytes, and 2 that point to each cell."""
    total = np.cumsum(sizes + 2)
    following = np.searchsorted(total, total - (sizes + 2) + _PAGE - 8, side="right")
    cell = 0
    while cell < len(sizes):
        yield cell
        cell = following[cell]


def _unaligned(content: np.ndarray, kind: str) -> np.ndarray:
    """A view of bytes in which a value of this kind starts at every one."""
    count = len(content) - np.dtype(kind).itemsize + 1
    return np.ndarray((count,), kind, content.data, strides=(1,))


def _varint_sizes(values: IntArray | int) -> IntArray:
    """A varint has seven bits to a byte.

    >>> _varint_sizes(np.array([0, 127, 128, 16_384])).tolist()
    [1, 1, 2, 3]
    """
    return np.searchsorted(128 ** np.arange(1, 8), values, side="right") + 1


def _put_varints(content: np.ndarray, at: IntArray, values: IntArray | int) -> IntArray:
    """Write each value, and return where it ends. All its bytes but the last have their top bit."""
    if np.max(values) < 128:
        content[at] = values
        return at + 1
    values, sizes = np.asarray(values), _varint_sizes(values)
    for back in range(sizes.max()):
        some = sizes > back
        content[(at + sizes - 1 - back)[some]] = (values[some] >> 7 * back) & 127 | (back > 0) << 7
    return at + sizes
