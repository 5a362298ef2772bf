"""The draft's `[hazard]`. A unit is written only where the file states it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from cityshake.base.journal import InputError
from cityshake.base.words import listed, quoted
from cityshake.drafting.document import Part
from cityshake.drafting.found_files import Find, Role
from cityshake.drafting.names import measure_in
from cityshake.hazard.earthquake.rupture_file import RuptureFile, read_rupture_file
from cityshake.hazard.earthquake.tectonics import likely_region
from cityshake.hazard.labels import other_than, units_in
from cityshake.hazard.measures import INTENSITY, PGA, quantity_of, unit_name
from cityshake.inputs.raster_bands import RasterBand

_KINDS = {
    Role.SHAKEMAP: "shakemap",
    Role.RASTER: "raster",
    Role.CELLS: "cells",
    Role.CONTOURS: "contours",
    Role.STATIONS: "points",
    Role.RUPTURE: "earthquake",
}
"""The most informative first."""


def hazard_part(finds: Sequence[Find], folder: Path) -> Part:
    part = Part("hazard")
    maps = sorted((find for find in finds if find.role in _KINDS), key=_rank)
    if not maps:
        return _uniform(part)
    chosen = maps[0]
    if len(maps) > 1:
        others = listed((each.name for each in maps[1:]), last="or")
        part.doubt(f"this source of shaking, and not {others}.")
    part.state("kind", _KINDS[chosen.role])
    if chosen.role == Role.SHAKEMAP:
        part.remark("The measures and units come from the file.")
        part.state("path", chosen.reference(folder, "[hazard]"))
        if spread := next((find for find in finds if find.role == Role.UNCERTAINTY), None):
            part.state("uncertainty", spread.reference(folder, "[hazard] uncertainty"))
    elif chosen.role == Role.RUPTURE:
        _earthquake(part, chosen, finds, folder)
    elif chosen.band:
        _raster(chosen.locate(part, folder), chosen)
    else:
        _column(chosen.locate(part, folder), chosen)
    return part


def _rank(find: Find) -> tuple[int, bool, bool]:
    """A ShakeMap's grid holds the most, and most typologies need PGA."""
    is_grid = find.path.suffix.lower() == ".xml"
    return list(_KINDS).index(find.role), not is_grid, measure_in(find.title) not in (PGA, None)


def _uniform(part: Part) -> Part:
    part.remark("No map of shaking was among the files, so it is the same everywhere.")
    part.state("kind", "uniform")
    part.ask(
        "Say how strong the shaking is: remove the # before `measure`, `unit` and `value`, and "
        'put in your own. With measure = "intensity", leave `unit` out.'
    )
    for key, example in {"measure": PGA, "unit": "g", "value": 0.2}.items():
        part.offer(key, example)
    return part


def _earthquake(part: Part, rupture: Find, finds: Sequence[Find], folder: Path) -> None:
    """No file says what the soil is, and it changes the shaking too much to guess."""
    part.remark("The shaking is computed from the earthquake in the file.")
    part.state("rupture", rupture.reference(folder, "[hazard]"))
    with suppress(InputError):
        file = read_rupture_file(rupture.path)
        _subduction(part, file)
        if file.magnitude is None:
            part.ask("The file gives no magnitude: remove the # before `magnitude`, and put it in.")
            part.offer("magnitude", 6.5)
    rasters = [find.relative(folder) for find in finds if find.role == Role.GROUND]
    part.ask(
        "Say how stiff the ground is: remove the # before `vs30`, and put in your own in m/s "
        "(760 is rock, 400 stiff soil, 200 soft soil), or a column or a map of it."
    )
    if rasters:
        part.offer("vs30", {"path": rasters[0]}, "Only if this raster holds Vs30 in m/s:")
    else:
        part.offer("vs30", 400)


def _subduction(part: Part, file: RuptureFile) -> None:
    """The default model is for the crust."""
    depth = file.typical_depth if file.panels else file.depth or 0
    region = likely_region(file.magnitude or 0, depth, file.rake)
    if region != "crust":
        place = "inside a sinking plate" if region == "slab" else "between two plates"
        why = f"by its depth of {depth:.0f} km, its size and its slip, the earthquake is {place}."
        part.guess("ground_motion_model", f"bchydro2016-{region}", why)


def band_rank(band: RasterBand) -> tuple[bool, bool, bool]:
    return _label_rank(band.label)


def _label_rank(label: str) -> tuple[bool, bool, bool]:
    """PGA comes first, then other shaking, and never a standard deviation before its measure."""
    measure = measure_in(label)
    return bool(measure and other_than(measure, label)), measure != PGA, measure is None


def _raster(part: Part, find: Find) -> None:
    assert find.band is not None
    band = find.band.about
    stated = measure_in(band.label)
    if find.band.count > 1:
        reason = "by its name, among" if stated else "the first of"
        part.guess("band", band.name or band.number, f"{reason} {find.band.count} bands.")
    _measure(part, stated, measure_in(find.title), band.unit, find.band.values)


def _column(part: Part, find: Find) -> None:
    columns = [name for name in find.numbers if name not in (find.coordinates or ())]
    columns.sort(key=lambda name: (_label_rank(name), "value" not in name.lower()))
    if not columns:
        part.ask("Name the `column` that holds the shaking, its `measure` and its `unit`.")
        return
    column = columns[0]
    part.guess("column", column, f"the shaking. Numbers are in {quoted(columns)}.")
    in_heading = units_in(column)
    own = find.table.find("unit") or find.table.find("units")
    units = find.table.text(own).unique() if own else []
    unit = in_heading[0] if in_heading else str(units[0]) if len(units) == 1 else ""
    values = find.numbers[column]
    measure = measure_in(column) or measure_in(find.title)
    _measure(part, None, measure, unit, (np.nanmin(values), np.nanmax(values)))


def _measure(
    part: Part, stated: str | None, named: str | None, unit: str, values: tuple[float, float] | None
) -> None:
    """Intensity has no unit, so to guess it would be to guess the unit too."""
    span = f" The values run from about {values[0]:.3g} to {values[1]:.3g}." if values else ""
    measure = stated or (None if named == INTENSITY else named)
    if measure is None:
        hint = ' The name suggests "intensity".' * (named == INTENSITY)
        part.ask(
            f'Fill in `measure`: "PGA", "PGV", "intensity", or one like "SA(0.3)".{hint}{span}'
        )
        part.state("measure", "")
    elif stated:
        part.state("measure", measure, "As the file states.")
    else:
        part.guess("measure", measure, "by the name.")
    if measure == INTENSITY:
        return
    with suppress(ValueError):
        part.state("unit", unit_name(measure or PGA, unit), "As the file states.")
        return
    options = listed((f'"{each}"' for each in quantity_of(measure or PGA).factors), last="or")
    rest = span if measure else " For intensity, leave it empty."
    part.ask(
        f"Fill in `unit`, which the file does not state: {options}. Ask the map's maker.{rest}"
    )
    part.state("unit", "")
