"""What was found in the user's files: a table, layer or raster, and what it seems to be."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path

import geopandas as gpd
import numpy as np

from cityshake.base.arrays import FloatArray
from cityshake.base.words import counted
from cityshake.drafting.document import Part
from cityshake.drafting.names import counts_buildings, measure_in, suggesting, suggests
from cityshake.hazard.degrees import written_degrees
from cityshake.hazard.measures import INTENSITY
from cityshake.inputs.contents import Band
from cityshake.inputs.layers.crs import metric_crs
from cityshake.inputs.settings import relative_path
from cityshake.inputs.tables.stated_units import stated_unit
from cityshake.inputs.tables.table import Table

_SAMPLE = 1000
_USUAL_HEIGHT = 2.5, 100
"""In metres. A column of heights has its median between these."""
_MOST_WORDS = 0.05
"""The share of a column of numbers that may be something else."""


class Role(StrEnum):
    """What a find seems to be, as the user is told."""

    OSM = "OpenStreetMap data"
    ZONES = "blocks or districts"
    FOOTPRINTS = "building footprints"
    PARTS = "parts of buildings"
    OTHER = "pools, plots or other things that are not standing buildings"
    POINTS = "buildings as points"
    STREETS = "streets"
    SHELTERS = "shelters"
    FACILITIES = "facilities"
    DEPOTS = "depots"
    INVENTORY = "an inventory"
    CENSUS = "counts of buildings by attribute"
    EXPOSURE = "an OpenQuake exposure model"
    SHAKEMAP = "a ShakeMap"
    UNCERTAINTY = "a ShakeMap's uncertainty"
    CONTOURS = "contours of shaking"
    RASTER = "a raster"
    CELLS = "shaking by zone"
    STATIONS = "shaking at points"
    CURVES = "typologies"
    MATRICES = "damage probability matrices"
    RULES = "rules"
    GROUND = "a raster of the ground, not of shaking"
    RUPTURE = "a rupture"
    UNKNOWN = "not recognised"


@dataclass(eq=False)
class Find:
    """One table, layer or raster."""

    path: Path
    role: Role = Role.UNKNOWN
    choice: dict[str, str] = field(default_factory=dict)
    """Its `layer` or `sheet`, in a file that has several."""
    content: Table | None = None
    band: Band | None = None
    coordinates: tuple[str, str] | None = None
    in_degrees: bool = False
    """It names no coordinate system, and its coordinates look like degrees."""
    fault: str = ""
    """Why it could not be read."""
    used_as: str = ""

    @property
    def table(self) -> Table:
        assert self.content is not None
        return self.content

    @property
    def title(self) -> str:
        """The name that its author gave it."""
        return next(iter(self.choice.values()), self.path.stem)

    @property
    def name(self) -> str:
        return self.path.name + "".join(f', {key} "{each}"' for key, each in self.choice.items())

    @property
    def shapes(self) -> gpd.GeoSeries | None:
        return None if self.content is None else self.content.geometry

    @cached_property
    def in_metres(self) -> gpd.GeoSeries:
        """A sample of its shapes. Coordinates in no known system are taken as metres."""
        assert self.shapes is not None
        shapes = self.shapes.dropna()
        shapes = shapes.iloc[:: max(1, len(shapes) // _SAMPLE)]
        return shapes.to_crs(metric_crs(shapes)) if shapes.crs else shapes

    @property
    def typical_area(self) -> float:
        return float(self.in_metres.area.median())

    def described(self) -> str:
        """A line for the user."""
        size = "" if self.content is None else f" ({counted(len(self.table), self.table.noun)})"
        fate = f"Used as {self.used_as}" if self.used_as else "Not used"
        return f"{self.name}: {self.role}{size}. {fate}. {self.fault}".rstrip()

    @cached_property
    def numbers(self) -> dict[str, FloatArray]:
        """The columns that hold numbers, NaN where blank."""
        found = {}
        for column in self.table.columns:
            values, unreadable = self.table.parse(self.table.frame[column], column)
            if unreadable.any() and measure_in(column) == INTENSITY:
                values = np.where(unreadable, written_degrees(self.table.text(column)), values)
                unreadable = unreadable & np.isnan(values)
            if unreadable.sum() < _MOST_WORDS * np.isfinite(values).sum():
                found[column] = values
        return found

    def numeric(self, meaning: str) -> str | None:
        """The column of numbers whose name has this meaning."""
        return next(iter(suggesting(self.numbers, meaning)), None)

    @property
    def storeys_column(self) -> str | None:
        """Not one of basements, or of levels of damage."""
        return next(iter(self._facts("storeys")), None)

    @property
    def height_column(self) -> str | None:
        """That of whole buildings above the ground, where it seems to be in metres."""
        names = [name for name in self._facts("height") if not suggests(name, "other height")]
        if self.table.find("heightReference") and self.unit_of_value == "m":
            names.append(self.table.column("value"))
        least, most = _USUAL_HEIGHT
        for name in names:
            given = self.numbers[name][self.numbers[name] > 0]
            if len(given) and least <= np.median(given) <= most:
                return name
        return None

    @property
    def unit_of_value(self) -> str | None:
        """INSPIRE calls its measures `value`, and gives the unit beside them."""
        column = self.table.find("value")
        if column is None or column not in self.numbers:
            return None
        is_area = self.table.find("officialAreaReference") is not None
        return stated_unit(self.table, column) or ("m2" if is_area else None)

    def _facts(self, meaning: str) -> list[str]:
        return [
            name
            for name in suggesting(self.numbers, meaning)
            if not (suggests(name, "other fact") or suggests(name, "about a fact"))
        ]

    @property
    def count_column(self) -> str | None:
        return next(filter(counts_buildings, self.numbers), None)

    @cached_property
    def keys(self) -> list[str]:
        """The columns that tell every row from the others, the likeliest id first."""
        texts = {column: self.table.text(column) for column in self.table.columns}
        unique = [
            column
            for column, cells in texts.items()
            if cells.notna().all() and cells.is_unique and not self.is_fractional(column)
        ]
        return sorted(
            unique,
            key=lambda name: (
                suggests(name, "row number"),
                not suggests(name, "id"),
                name in self.numbers,
            ),
        )

    def is_fractional(self, column: str) -> bool:
        return column in self.numbers and bool((self.numbers[column] % 1 > 0).any())

    def relative(self, folder: Path) -> str:
        """Its path from a folder; in full if it is on another drive."""
        return relative_path(self.path.parent.resolve() / self.path.name, folder.resolve())

    def reference(self, folder: Path, used_as: str) -> str | dict[str, str]:
        """How a key names it."""
        self.used_as = used_as
        path = self.relative(folder)
        return {"path": path, **self.choice} if self.choice else path

    def locate(self, part: Part, folder: Path) -> Part:
        """Add the keys that say where it is, on the disk and on the earth."""
        self.used_as = f"[{part.heading}]"
        for key, value in {"path": self.relative(folder), **self.choice}.items():
            part.state(key, value)
        if self.coordinates:
            part.guess("x", self.coordinates[0], "the coordinates, by the columns' names.")
            part.state("y", self.coordinates[1])
        lacks_crs = self.shapes is not None and self.shapes.crs is None
        if self.in_degrees:
            part.guess(
                "crs", "EPSG:4326", "no coordinate system is named. These look like degrees."
            )
        elif lacks_crs or (self.band and not self.band.has_crs):
            part.ask(f"{self.name} names no coordinate system. Give its EPSG code as `crs`.")
            part.offer("crs", "EPSG:")
        return part
