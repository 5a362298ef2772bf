"""The draft for a town from OpenStreetMap, which runs as it is."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from cityshake.base.journal import InputError
from cityshake.base.words import quoted
from cityshake.drafting.document import Part
from cityshake.drafting.found_files import Find
from cityshake.exposure.osm.buildings import buildings_of
from cityshake.exposure.osm.settings import Osm
from cityshake.exposure.osm.town import Town, read_town
from cityshake.exposure.settings import Losses
from cityshake.inputs.layers.crs import Bounds
from cityshake.inputs.settings import FileSection, relative_path

_SETTLEMENTS = ("city", "town", "village")
_BELIEVABLE = 3
"""A population on the map is used if the homes could hold it, to within this factor."""
_UNKNOWN_STOREYS = 2


def open_town(find: Find, area: str | None) -> Town:
    try:
        section = Osm.model_validate({"path": find.path, "area": area})
    except ValueError as error:
        raise InputError("--area: give the name of a boundary, or a layer of polygons.") from error
    return read_town(section)


def osm_part(find: Find, town: Town, folder: Path) -> Part:
    part, area = Part("osm"), town.settings.area
    part.remark("It gives every section of the city that this file does not give itself.")
    part.state("path", find.reference(folder, "[osm]"))
    if isinstance(area, FileSection) and area.path:
        part.state("area", relative_path(area.path.resolve(), folder.resolve()))
    elif area:
        part.state("area", area)
    elif names := _boundaries(town):
        part.remark(
            f"To study a part of the file, such as {quoted(names, 6)}, run `init` in another "
            f'folder with --area "{names[0]}". That also finds the residents of that part.'
        )
    return part


def town_name(find: Find, town: Town) -> str:
    area = town.settings.area
    stem = find.path.name.partition(".")[0].removesuffix("-latest")
    return area if isinstance(area, str) else stem.replace("_", " ").title()


def population_part(town: Town) -> tuple[Part, Bounds]:
    """With the extent of the buildings, which reading them has shown to be there."""
    buildings = buildings_of(town, Losses().storey_height)
    room, mapped = room_for(town, buildings), mapped_population(town)
    part = Part("population", is_offer=not room / _BELIEVABLE <= mapped <= room * _BELIEVABLE)
    if part.is_offer:
        part.remark("Residents are assumed from floor area. To give your own, remove the #s below.")
        part.state("total", int(float(f"{room:.2g}")))
    else:
        part.guess("total", mapped, "the residents, as OpenStreetMap has them for these places.")
    return part, tuple(buildings.total_bounds)


def _boundaries(town: Town) -> list[str]:
    areas = town.extract.areas
    return sorted(areas["name"][areas["boundary"] == "administrative"].dropna().unique())


def room_for(town: Town, buildings: gpd.GeoDataFrame) -> float:
    """About how many residents the homes would be assumed to have."""
    homes = buildings[buildings["is_home"]].to_crs(town.crs)
    floor = (homes.area * homes["storeys"].fillna(_UNKNOWN_STOREYS)).sum()
    return floor / town.settings.floor_area_per_resident


def mapped_population(town: Town) -> int:
    """That of the area's own boundary, else of its country, else of the settlements in it."""
    areas, points = town.extract.areas, town.extract.points
    points = points[town.holds(points.geometry)]
    own = areas[areas.geometry.geom_equals(town.area)] if town.area is not None else areas[:0]
    places = points["place"]
    for found in (own[:1], points[places == "country"], points[places.isin(_SETTLEMENTS)]):
        digits = found["population"].str.replace(r"[ ,.]", "", regex=True)
        if total := pd.to_numeric(digits, errors="coerce").sum():
            return int(total)
    return 0
