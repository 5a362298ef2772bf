"""The products that ShakeMap draws from its grid: rasters, polygons and contour lines."""

import re
from pathlib import Path

import numpy as np

from cityshake.base import journal
from cityshake.base.journal import InputError
from cityshake.hazard.labels import shakemap_measure
from cityshake.hazard.maps.contours import between_contours
from cityshake.hazard.maps.sources import BAND_COLUMN, in_lowest, warn_of_lowest_band, zone_weights
from cityshake.hazard.measures import INTENSITY, PGV, quantity_of
from cityshake.hazard.shakemap.grid import Field, stated_unit, usual_unit
from cityshake.hazard.shaking import Shaking
from cityshake.hazard.source import Sample, at_places
from cityshake.inputs.layers.geometry import with_geometry
from cityshake.inputs.layers.places import Places, extent
from cityshake.inputs.layers.vectors import read_vector
from cityshake.inputs.rasters import read_raster
from cityshake.inputs.reading import read_layer
from cityshake.inputs.settings import FileSection
from cityshake.inputs.tables.table import Table

_LOGARITHMS = {INTENSITY: "", PGV: "ln(cm/s)"}
_TOLD_BY_UNIT = {"cms": PGV, "cm/s": PGV, "mmi": INTENSITY, "intensity": INTENSITY}


def layers_of(files: list[Path], suffix: str, name: str) -> dict[tuple[str, str], Path]:
    """Files such as `pga_mean.flt`, by their measure and what follows it in their name."""
    layers: dict[tuple[str, str], Path] = {}
    for path in files:
        label, _, role = path.stem.lower().partition("_")
        measure = shakemap_measure(label)
        if measure and path.suffix.lower() == suffix and role in ("", "mean", "std"):
            key = measure, role
            if key in layers or (role != "std" and {(measure, ""), (measure, "mean")} & {*layers}):
                raise InputError(f"{name} holds {measure} twice. Give the files of one ShakeMap.")
            layers[key] = path
    return layers


def read_rasters(layers: dict[tuple[str, str], Path], places: Places) -> list[Field]:
    """Version 4's `pga_mean.flt` is a logarithm. Version 3.5's `pga.flt` is as in the grid."""
    fields = []
    for (measure, role), path in layers.items():
        unit = _LOGARITHMS.get(measure, "ln(g)") if role == "mean" else usual_unit(measure)
        raster = read_raster(path, places, "EPSG:4326", None)
        fields.append(Field(measure, unit, raster, is_spread=role == "std"))
    return fields


def sample_polygons(layers: dict[tuple[str, str], Path], places: Places, name: str) -> Sample:
    """The bands of `shape.zip`, in g and cm/s."""
    if (INTENSITY, "") not in layers:
        raise InputError(
            f"{name} has no mi.shp, so it may be the files for Hazus, whose values are scaled and "
            "partly in inches. Give the ShakeMap's shape.zip, or better its grid.xml."
        )
    values, lowest = {}, {}
    for (measure, role), path in layers.items():
        if role == "std":
            continue
        layer = _bands(path, name)
        bands, shapes = layer.numbers(BAND_COLUMN), layer.frame.geometry
        weights, unit = zone_weights(places, shapes, name), quantity_of(measure).unit
        values[measure] = at_places(bands, weights, len(places), measure, unit, name, layer.where)
        lowest[measure] = in_lowest(bands, weights, places)
    journal.note(f"{name} gives the shaking in bands. The ShakeMap's grid.xml is finer.")
    warn_of_lowest_band(places, lowest, name)
    return Sample(Shaking(values), name, extent(shapes))


def _bands(path: Path, name: str) -> Table:
    """Version 3.5 writes `psa03` for `psa0p3`, and its manual gives both g and %g as the unit."""
    section = FileSection(path=path)
    table = read_vector(path, section)
    if not table.find(BAND_COLUMN) or re.fullmatch(r"psa[0-9]+", path.stem.lower()):
        raise InputError(
            f"{name}: {path.name} is not of ShakeMap 4, so its unit is not known. Give the "
            'grid.xml or raster.zip, or use kind = "cells" with `column`, `measure` and `unit`.'
        )
    return _whole(with_geometry(table, section, ["polygons"]), BAND_COLUMN)


def _whole(layer: Table, column: str) -> Table:
    """The features that have a shape. In a published file, each of them has a number."""
    layer = layer.only(layer.frame.geometry.notna().to_numpy())
    lacking = np.isnan(layer.numbers(column))
    if lacking.any():
        raise InputError(f"{layer.where(lacking)}: it has no value. Download it again.")
    return layer


def sample_contours(path: Path, places: Places) -> Sample:
    """A file such as `cont_pga.json`. Its lines state their unit, and its name the measure."""
    layer = read_layer(FileSection(path=path), "hazard", ["lines"])
    units = set(layer.text("units").fillna("")) if layer.find("units") else {""}
    unit = min(units)
    named = set(map(shakemap_measure, re.split(r"[^a-z0-9]+", path.stem.lower()))) - {None}
    measure = named.pop() if len(named) == 1 else _TOLD_BY_UNIT.get(unit.lower())
    if not (measure and layer.find("value") and len(units) == 1 and unit):
        raise InputError(
            f"{path.name} does not say which measure and unit its lines are in. A ShakeMap's "
            'contours keep their name, such as cont_pga.json, and have "value" and "units". '
            'For other lines, use kind = "contours" with `column`, `measure` and `unit`.'
        )
    layer = _whole(layer, "value")
    unit, values = stated_unit(measure, unit, path.name), layer.numbers("value")
    return between_contours(places, layer.frame.geometry, values, measure, unit, path.name)
