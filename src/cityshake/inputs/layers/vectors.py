"""GIS files, through GDAL."""

import json
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from pyogrio.util import vsi_path
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError

from cityshake.base import journal
from cityshake.base.journal import InputError
from cityshake.base.words import fold, quoted, suggestion
from cityshake.inputs import limits, offline
from cityshake.inputs.decoding import decode, is_utf8
from cityshake.inputs.layers import shapefiles, surfaces
from cityshake.inputs.settings import FileSection
from cityshake.inputs.tables.sheets import unique_names
from cityshake.inputs.tables.table import Table

SUFFIXES = (
    *(".shp", ".gpkg", ".geojson", ".json", ".geojsonl", ".gml", ".kml", ".fgb", ".gdb"),
    *(".sqlite", ".mif"),
)
PARQUET_SUFFIXES = (".parquet", ".geoparquet")

_TITLE = "cityshake_title"
_JSON = (".geojson", ".json", ".geojsonl")
_XML = (".gml", ".kml", ".xml")
_NULLABLE = {pa.int16(): pd.Int16Dtype(), pa.int32(): pd.Int32Dtype(), pa.int64(): pd.Int64Dtype()}
_DAMAGE = (
    *(DataSourceError, DataLayerError, pa.ArrowException, ShapelyError, CRSError),
    *(OSError, ValueError, KeyError, NotImplementedError),
)


def is_mapinfo(path: Path) -> bool:
    """MapInfo and tab-separated text share the ending .tab."""
    if path.suffix.lower() != ".tab" or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(6).lower() == b"!table"


def layer_names(path: Path) -> list[str]:
    """The layers of a file, less the table in which QGIS keeps styles."""
    with _opened(path, None) as source:
        return list(_layers(source))


def read_vector(path: Path, section: FileSection, spatial: bool = False) -> Table:
    """A layer of a GIS file, with its geometry as stored. `spatial` passes over plain tables."""
    suffix, recode = path.suffix.lower(), False
    if suffix in shapefiles.SUFFIXES:
        shapefiles.check_parts(path)
        recode = bool(section.encoding) or not shapefiles.names_language(path)
    with _opened(path, section.encoding) as source:
        layers = _layers(source)
        options = list(layers) if section.layer else _likely(source, layers, spatial)
        layer = chosen_layer(options, section.layer, path.name)
        if suffix not in _JSON + _XML:  # These can be counted only by reading them.
            limits.enforce(path.name, _count(source, layer), limits.ROWS, "features")
        frame = _frame(source, layer, shapefiles.BYTES_AS_THEY_ARE if recode else None)
    if recode:
        frame = shapefiles.recoded(frame, path, section.encoding)
    name = f'{path.name}, layer "{layer}"' if len(layers) > 1 else path.name
    table = as_table(frame, name, section)
    return replace(table, usual_decimal=".", untyped=True) if suffix in _XML else table


def read_parquet(path: Path, section: FileSection) -> Table:
    """A Parquet or GeoParquet file."""
    import pyarrow.parquet

    with _explained(path):
        metadata = pyarrow.parquet.read_metadata(path)
        limits.enforce_grid(path.name, metadata.num_rows, metadata.num_columns)
        groups = map(metadata.row_group, range(metadata.num_row_groups))
        size = sum(group.total_byte_size for group in groups)
        limits.enforce(path.name, size, limits.UNZIPPED_BYTES, "bytes unzipped")
        spatial = b"geo" in (metadata.metadata or {})
        frame = gpd.read_parquet(path) if spatial else pd.read_parquet(path)
    return as_table(frame, path.name, section)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise _unreadable(path, error) from error


@contextmanager
def _opened(path: Path, encoding: str | None) -> Iterator[Path]:
    """The path to hand to GDAL, with the network shut and GDAL's remarks noted."""
    with _explained(path), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = _staged(path, Path(scratch), encoding)
        with (
            offline.vectors(source),
            warnings.catch_warnings(record=True, action="always") as caught,
        ):
            yield source
    for warning in caught[:3]:
        journal.note(f"{path.name}: GDAL reports: {warning.message}")


def _staged(path: Path, scratch: Path, encoding: str | None) -> Path:
    """The file itself, or a copy where GDAL would misread it or write beside it."""
    suffix = path.suffix.lower()
    copy = scratch / (path.name if is_plain(Path(path.name)) else f"layer{path.suffix}")
    if suffix in _JSON and not is_utf8(path):
        copy.write_bytes(decode(path.read_bytes(), path.name, encoding).encode())
    elif is_plain(path) and suffix not in (".gml", ".xml"):
        return path
    elif path.is_dir():
        shutil.copytree(path, copy)
    else:
        for part in path.parent.iterdir():
            if part.stem == path.stem and part.is_file():
                shutil.copyfile(part, copy.with_suffix(part.suffix))
    return copy


def is_plain(path: Path) -> bool:
    """In a path, pyogrio takes marks such as ! for parts of an address."""
    return bool(vsi_path(str(path)) == str(path))


def _layers(source: Path) -> dict[str, bool]:
    """Whether each layer has geometry."""
    layers = pyogrio.list_layers(source)
    return {name: kind is not None for name, kind in layers if name != "layer_styles"}


def _count(source: Path, layer: str) -> int:
    """The number of features, or -1 where the format does not store it."""
    is_shapefile = source.suffix.lower() in shapefiles.SUFFIXES
    encoding = shapefiles.BYTES_AS_THEY_ARE if is_shapefile else None
    return int(pyogrio.read_info(source, layer=layer, encoding=encoding)["features"])


def _likely(source: Path, layers: dict[str, bool], spatial: bool) -> list[str]:
    """The layers that could be meant."""
    names = [name for name, has_shapes in layers.items() if has_shapes or not spatial]
    if len(names) > 1 and source.suffix.lower() == ".kml":  # Each folder is a layer.
        names = [name for name in names if _count(source, name)]
    return names or list(layers)


def titled(frame: gpd.GeoDataFrame, name: str) -> gpd.GeoDataFrame:
    """A frame of our own making, whose rows messages give by its index, under this name."""
    frame.attrs[_TITLE] = name
    return frame


def as_table(frame: pd.DataFrame, name: str, section: FileSection) -> Table:
    """A copy of a frame as a table, its rows numbered from 1."""
    if _TITLE in frame.attrs:
        return Table(frame.copy(), frame.attrs[_TITLE], "object", is_derived=True)
    if frame.empty:
        raise InputError(f"{name} has no rows. Check the file, and the layer chosen.")
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    frame = frame.set_axis(unique_names(map(str, frame.columns)), axis="columns")
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    for column in frame.columns[frame.dtypes == "object"]:
        frame[column] = frame[column].map(_flat, na_action="ignore").astype("str")
    noun = "feature" if isinstance(frame, gpd.GeoDataFrame) else "row"
    return Table(frame, name, noun, section.decimal)


def chosen_layer(names: list[str], wanted: str | None, file: str) -> str:
    """The layer that the user named, or the only one."""
    if not names:
        raise InputError(f"{file} holds no layer. Check that it is the right file.")
    if wanted is None and len(names) > 1:
        raise InputError(
            f'{file} has several layers: {quoted(names)}. Choose one, as in layer = "{names[0]}".'
        )
    matches = [name for name in names if wanted is None or fold(name) == fold(wanted)]
    if wanted is not None and not matches:
        raise InputError(
            f'{file} has no layer "{wanted}".{suggestion(wanted, names)} '
            f"Its layers are {quoted(names)}."
        )
    return wanted if wanted in names else matches[0]


def _frame(path: Path, layer: str, encoding: str | None) -> pd.DataFrame:
    about, table = pyogrio.read_arrow(
        path, layer=layer, encoding=encoding, return_fids=path.suffix.lower() == ".gpkg"
    )
    limits.enforce(path.name, table.num_rows, limits.ROWS, "features")
    table.validate(full=True)
    shape = about["geometry_name"] or "wkb_geometry"
    frame = table.to_pandas(types_mapper=_NULLABLE.get)
    # A GeoPackage's key is an attribute only where its author named it.
    if about.get("fid_column") in ("fid", "OGC_FID"):
        frame = frame.drop(columns=about["fid_column"], errors="ignore")
    if about["geometry_type"] is None:
        return frame
    stored = frame.pop(shape).to_numpy()
    shapes = surfaces.from_wkb(stored, lambda: surfaces.straight_wkb(path, layer))
    frame = frame.rename(columns={"geometry": "geometry_text"})
    return gpd.GeoDataFrame(frame, geometry=shapes, crs=about["crs"])


def _flat(value: Any) -> Any:
    """Nested values become JSON, so that every output format can hold them."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    return value.hex() if isinstance(value, bytes) else value


def _unreadable(path: Path, error: Exception) -> InputError:
    if isinstance(error, UnicodeError) or "UTF8" in str(error):
        return InputError(
            f"{path.name}: its text is not in the encoding that it declares. "
            "Save it again as UTF-8, or for a shapefile set `encoding`."
        )
    cause = str(error).split(";")[0].rstrip(".")
    cause = re.sub(rf"[^'\n]*[/\\](?={re.escape(path.name)})", "", cause)
    return InputError(
        f"{path.name} cannot be read as a table or layer: {cause}. Check that it opens in QGIS, "
        "and that any files that belong with it are beside it."
    )
