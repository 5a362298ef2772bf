"""The results as one GeoPackage: its layers, their QGIS styles and the summary."""

import json
import shutil
import sqlite3
import tempfile
from collections.abc import Container, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyogrio
import shapely

from cityshake.base.journal import InputError
from cityshake.columns import COLUMNS, Column
from cityshake.inputs.layers.vectors import is_plain
from cityshake.outputs.qgis.layers import Layer, describe, geometry_types
from cityshake.outputs.qgis.project import write_project
from cityshake.outputs.qgis.styles import Styles, style_document, styles_of
from cityshake.outputs.sqlite_pages import fill_table
from cityshake.outputs.summary import Layers, Summary, without_namesakes

VERSION = "1.2"
"""QGIS 3.22 warns about 1.4, which GDAL would otherwise write."""

GEOMETRY_COLUMN = "geom"
SUMMARY_STANDARD = "urn:cityshake:summary"
"""Marks the summary's row in `gpkg_metadata`."""

_STYLES = "layer_styles"
_MOST_COLUMNS = 1999
"""SQLite's limit, less the feature's number."""
_LONG = 50_000
"""Rows, from which it pays to write a table's pages directly."""
_MULTIPART = {
    "Point": shapely.multipoints,
    "LineString": shapely.multilinestrings,
    "Polygon": shapely.multipolygons,
}


def write_geopackage(
    path: Path, layers: Layers, summary: Summary, *, project: bool = False
) -> None:
    """Write each frame as a styled layer, replacing any file at the path.

    With `project`, a QGIS project of the same name goes beside it.
    """
    path.unlink(missing_ok=True)
    described = describe(without_namesakes(layers, summary), summary.get("currency"))
    styles = {layer: styles_of(layer) for layer in described}
    with _for_gdal(path) as plain:
        _write_layers(plain, layers, styles)
    _write_summary(path, summary)
    if project:
        write_project(path, styles, summary)


@contextmanager
def _for_gdal(path: Path) -> Iterator[Path]:
    """The path, or where GDAL would misread it, a stand-in that then takes its place."""
    if is_plain(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as scratch:
        yield Path(scratch) / path.name
        shutil.move(Path(scratch) / path.name, path)


def _write_layers(path: Path, layers: Layers, styles: Styles) -> None:
    for layer in styles:
        _check_width(layer.name, layers[layer.name])
        _write_layer(path, layer, layers[layer.name])
    # Given any metadata, GDAL creates and registers the tables that the summary goes into.
    _write_table(
        path,
        _STYLES,
        _style_table(styles),
        layer_options={"FID": "id"},
        dataset_metadata={"GENERATOR": "cityshake"},
    )


def _check_width(name: str, frame: pd.DataFrame) -> None:
    if (excess := frame.shape[1] - _MOST_COLUMNS) > 0:
        raise InputError(
            f'The layer "{name}" would have {frame.shape[1]:,} columns, your own and the results, '
            f"and a GeoPackage holds {_MOST_COLUMNS:,}. Remove {excess:,} or more unused columns "
            "from that input, or leave gpkg out of --formats."
        )


def read_summary(path: Path) -> dict[str, Any]:
    """The summary that a results GeoPackage carries. Any other file is a `ValueError`."""
    if not path.is_file():
        raise FileNotFoundError(f"{path}: there is no such file.")
    refusal = f"{path} holds no summary of results. Give a GeoPackage that `cityshake run` wrote."
    query = "SELECT metadata FROM gpkg_metadata WHERE md_standard_uri = ?"
    try:
        with closing(sqlite3.connect(path)) as database:
            rows = database.execute(query, (SUMMARY_STANDARD,)).fetchall()
    except sqlite3.DatabaseError as error:
        raise ValueError(refusal) from error
    if not rows:
        raise ValueError(refusal)
    return json.loads(rows[0][0])


def read_layers(path: Path) -> dict[str, pd.DataFrame]:
    """The layers of a results GeoPackage, with whole counts whole again where some are null."""
    with tempfile.TemporaryDirectory() as scratch:
        plain = path if is_plain(path) else shutil.copyfile(path, Path(scratch) / "results.gpkg")
        names = [name for name, _ in pyogrio.list_layers(plain) if name != _STYLES]
        return {name: _read_layer(plain, name) for name in names}


def _read_layer(path: Path, name: str) -> pd.DataFrame:
    frame, info = pyogrio.read_dataframe(path, layer=name), pyogrio.read_info(path, layer=name)
    types = zip(info["fields"], info["dtypes"], strict=True)
    whole = [field for field, kind in types if kind == "int64" and frame[field].hasnans]
    return frame.astype(dict.fromkeys(whole, "Int64"))


def _write_table(path: Path, name: str, table: pa.Table, **options: Any) -> None:
    pyogrio.write_arrow(
        table, path, layer=name, driver="GPKG", dataset_options={"VERSION": VERSION}, **options
    )


def _write_plain_table(path: Path, name: str, table: pa.Table) -> None:
    """One without geometry. If it is long, GDAL makes it and `fill_table` writes its rows."""
    if len(table) >= _LONG:
        _write_table(path, name, table[:0])
        if fill_table(path, name, table):
            _count_rows(path, name, len(table))
            return
    _write_table(path, name, table)


def _count_rows(path: Path, name: str, rows: int) -> None:
    """What GDAL's triggers and SQLite keep up to date as rows are inserted."""
    with closing(sqlite3.connect(path)) as database, database:
        query = "UPDATE gpkg_ogr_contents SET feature_count = ? WHERE table_name = ?"
        database.execute(query, (rows, name))
        database.execute("INSERT INTO sqlite_sequence (seq, name) VALUES (?, ?)", (rows, name))


def _write_layer(path: Path, layer: Layer, frame: pd.DataFrame) -> None:
    declared = {field.name for field in layer.fields}
    if not isinstance(frame, gpd.GeoDataFrame):
        _write_plain_table(path, layer.name, _fields(frame, declared))
        return
    geometry_type, geometries = _of_one_type(frame.geometry)
    table = _fields(frame, declared, without=frame.geometry.name)
    _write_table(
        path,
        layer.name,
        pa.table(
            [*table.columns, pa.array(shapely.to_wkb(geometries), pa.large_binary())],
            names=[*table.column_names, GEOMETRY_COLUMN],
        ),
        geometry_name=GEOMETRY_COLUMN,
        geometry_type=geometry_type,
        crs=frame.crs.to_wkt() if frame.crs else None,
    )


def _of_one_type(geometry: gpd.GeoSeries) -> tuple[str, Any]:
    """The layer's geometry type, and geometries to match: multipart if any of their kind is."""
    geometries = geometry.to_numpy().copy()
    geometries[shapely.is_empty(geometries)] = None
    present = geometry_types(geometries)
    for single, gather in _MULTIPART.items():
        if {single, f"Multi{single}"} <= present:
            singles = shapely.get_type_id(geometries) == shapely.GeometryType[single.upper()]
            geometries[singles] = gather(geometries[singles, None])
            present.remove(single)
    if len(present) != 1:
        return "Unknown", geometries
    if shapely.has_z(geometries).any():
        return f"{present.pop()} Z", shapely.force_3d(geometries)
    return present.pop(), geometries


def _fields(
    frame: pd.DataFrame, declared: Container[str] = (), without: str | None = None
) -> pa.Table:
    columns = [(str(name), values) for name, values in frame.items() if name != without]
    return pa.table(
        [_field(values, COLUMNS[name] if name in declared else None) for name, values in columns],
        names=[_storable(name) for name, _ in columns],
    )


def _field(values: pd.Series, column: Column | None) -> pa.Array:
    """A column in a type that a GeoPackage has. What fits none is kept as text."""
    if column and column.roll_up != "key" and values.isna().all():
        return pa.nulls(len(values), pa.int64() if column.roll_up == "count" else pa.float64())
    try:
        return _in_field_type(pa.array(values, from_pandas=True))
    except (pa.ArrowException, TypeError, OverflowError, UnicodeError):
        texts = [
            None if missing else _storable(str(value))
            for value, missing in zip(values, values.isna(), strict=True)
        ]
        return pa.array(texts, pa.large_string())


def _in_field_type(array: pa.Array) -> pa.Array:
    kind = array.type
    if pa.types.is_dictionary(kind):
        return _in_field_type(array.cast(kind.value_type))
    if pa.types.is_integer(kind):
        return array.cast(pa.int64())
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return array.cast(pa.float64())
    if pa.types.is_timestamp(kind):
        return array.cast(pa.timestamp("ms", "UTC" if kind.tz else None), safe=False)
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        return pc.replace_substring(array, "\0", "\ufffd")
    if kind in (pa.bool_(), pa.date32(), pa.binary(), pa.large_binary()):
        return array
    raise TypeError(f"a GeoPackage has no field type for {kind}")


def _storable(text: str) -> str:
    """Text without NUL, at which GDAL would cut it short, or anything that UTF-8 lacks."""
    return text.replace("\0", "\ufffd").encode(errors="replace").decode()


def _style_table(styles: Styles) -> pa.Table:
    """The table in which QGIS looks for styles. A layer's first style is its default."""
    now = datetime.now(UTC)
    rows = [
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": layer.name,
            "f_geometry_column": GEOMETRY_COLUMN if layer.has_geometry_column else "",
            "styleName": style.name,
            "styleQML": style_document(layer, style),
            "styleSLD": "",
            "useAsDefault": position == 0,
            "description": style.description,
            "owner": "",
            "ui": "",
            "update_time": now,
        }
        for layer in styles
        for position, style in enumerate(styles[layer])
    ]
    return _fields(pd.DataFrame(rows))


def _write_summary(path: Path, summary: Summary) -> None:
    with closing(sqlite3.connect(path)) as database, database:
        # GDAL's own entry has done its job. Left in, it makes readers drop an .aux.xml file.
        database.execute("DELETE FROM gpkg_metadata_reference")
        database.execute("DELETE FROM gpkg_metadata")
        row = database.execute(
            "INSERT INTO gpkg_metadata (md_scope, md_standard_uri, mime_type, metadata)"
            " VALUES ('dataset', ?, 'application/json', ?)",
            (SUMMARY_STANDARD, json.dumps(dict(summary))),
        ).lastrowid
        database.execute(
            "INSERT INTO gpkg_metadata_reference (reference_scope, md_file_id)"
            " VALUES ('geopackage', ?)",
            (row,),
        )
