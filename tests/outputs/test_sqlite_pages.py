"""Tables whose pages we write, as judged by SQLite and by GDAL."""

import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cityshake.outputs import geopackage, sqlite_pages
from cityshake.outputs.geopackage import write_geopackage
from cityshake.outputs.sqlite_pages import fill_table

CELLS = {
    pa.int64(): st.integers(-(2**63), 2**63 - 1),
    pa.float64(): st.floats(allow_nan=False),
    pa.string(): st.text(max_size=8),
    pa.large_string(): st.text(max_size=200),
}


def empty_table(path, rows, pragma=""):
    columns = ", ".join(rows.column_names)
    with closing(sqlite3.connect(path)) as database:
        database.executescript(f"{pragma}; CREATE TABLE t (fid INTEGER PRIMARY KEY, {columns})")
    return path


def query(path, *statements):
    with closing(sqlite3.connect(path)) as database, database:
        return [database.execute(each).fetchall() for each in statements][-1]


def check_filled(path, rows):
    assert fill_table(empty_table(path, rows), "t", rows)
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    expected = zip(range(1, len(rows) + 1), *rows.to_pydict().values(), strict=True)
    assert query(path, "SELECT * FROM t") == list(expected)


@st.composite
def tables(draw):
    """A few values for each column, dealt out over enough rows to fill several pages."""
    kinds = draw(st.lists(st.sampled_from(list(CELLS)), min_size=1, max_size=4))
    random, count = np.random.default_rng(draw(st.integers(0, 99))), draw(st.integers(700, 2000))
    columns = {}
    for place, kind in enumerate(kinds):
        values = draw(st.lists(st.none() | CELLS[kind], min_size=1, max_size=4))
        columns[f"c{place}"] = pa.array(values, kind).take(random.integers(len(values), size=count))
    return pa.table(columns)


@settings(max_examples=40)
@given(rows=tables())
def test_sqlite_reads_back_any_values(tmp_path_factory, rows):
    check_filled(tmp_path_factory.mktemp("pages") / "t.sqlite", rows)


@pytest.mark.parametrize("count", [2, 3, 4, 5, 9, 10, 17, 65, 300])
def test_a_tree_of_any_depth_is_sound(tmp_path, monkeypatch, count):
    monkeypatch.setattr(sqlite_pages, "_CHILDREN", 4)
    monkeypatch.setattr(sqlite_pages, "_ROWS_AT_ONCE", 7)
    a_page_each = [f"{row:3000}" for row in range(count)]
    check_filled(tmp_path / "t.sqlite", pa.table({"text": a_page_each}))


def test_the_longest_record_that_fits_a_page(tmp_path):
    """It has 4,096 - 35 bytes, four of them its header."""
    check_filled(tmp_path / "t.sqlite", pa.table({"text": ["x" * 4057] * 3}))


def test_sqlite_can_go_on_to_edit_it(tmp_path):
    path, rows = tmp_path / "t.sqlite", pa.table({"a": np.arange(200_000), "b": np.ones(200_000)})
    check_filled(path, rows)
    edits = (
        "DELETE FROM t WHERE a % 3 = 0 OR a BETWEEN 1000 AND 150000",
        "UPDATE t SET b = zeroblob(300) WHERE a % 5 = 0",
        "INSERT INTO t (a) VALUES (-1)",
    )
    assert query(path, *edits, "PRAGMA integrity_check") == [("ok",)]
    assert query(path, "SELECT a FROM t WHERE fid IN (2, 1500, 200000)") == [(1,), (199_999,)]


MANY = np.arange(3000)


@pytest.mark.parametrize(
    ("columns", "pragma"),
    [
        ({"a": MANY > 5}, ""),
        ({"a": MANY[:3]}, ""),
        ({"a": MANY[:0]}, ""),
        ({"a": ["x"] * 20_000 + ["x" * 4058]}, ""),
        ({f"c{place}": MANY for place in range(61)}, ""),
        ({"a": MANY}, "PRAGMA page_size = 1024"),
        ({"a": MANY}, "PRAGMA auto_vacuum = FULL"),
        ({"a": MANY}, "PRAGMA journal_mode = WAL"),
        ({"a": MANY}, "PRAGMA encoding = 'UTF-16'"),
    ],
)
def test_what_it_cannot_write_leaves_the_file_as_it_was(tmp_path, columns, pragma):
    rows = pa.table(columns)
    path = empty_table(tmp_path / "t.sqlite", rows, pragma)
    before = path.read_bytes()
    assert not fill_table(path, "t", rows)
    assert path.read_bytes() == before


@pytest.mark.parametrize("names", [["fid", "a"], ["b"], ["a", "b"]])
def test_rows_of_other_columns_are_left_to_sqlite(tmp_path, names):
    path = empty_table(tmp_path / "t.sqlite", pa.table({"a": MANY}))
    assert not fill_table(path, "t", pa.table(dict.fromkeys(names, MANY)))


@pytest.mark.parametrize("lock_page", [sqlite_pages._LOCK_PAGE, 40], ids=["ours", "left to GDAL"])
def test_a_long_table_of_a_geopackage_is_as_gdal_writes_it(tmp_path, monkeypatch, lock_page):
    frame = pd.DataFrame({"block_id": MANY, "typology": "Τοιχοποιία", "repair_cost": MANY / 7})
    frame.loc[::9, ["typology", "repair_cost"]] = None
    layers, paths = {"block_typologies": frame}, (tmp_path / "gdal.gpkg", tmp_path / "ours.gpkg")
    write_geopackage(paths[0], layers, {})
    monkeypatch.setattr(geopackage, "_LONG", 1000)
    monkeypatch.setattr(sqlite_pages, "_LOCK_PAGE", lock_page)
    write_geopackage(paths[1], layers, {})

    assert query(paths[1], "PRAGMA integrity_check") == [("ok",)]
    for statement in (
        "SELECT * FROM block_typologies",
        "SELECT * FROM gpkg_ogr_contents",
        "SELECT * FROM sqlite_sequence",
        "SELECT type, name, sql FROM sqlite_master ORDER BY name",
    ):
        assert query(paths[1], statement) == query(paths[0], statement)
    read = pyogrio.read_dataframe(paths[1], layer="block_typologies")
    pd.testing.assert_frame_equal(read, frame)
