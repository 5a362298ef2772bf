"""Where the earthquake is, as seen from the city."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
from pyproj import Geod

from cityshake.base.language import later, tr
from cityshake.inputs.layers.crs import LONGITUDE_LATITUDE
from cityshake.outputs.backdrop import features_of
from cityshake.outputs.shapes import centre_of, plane_at
from cityshake.outputs.summary import Layers
from cityshake.outputs.text import distance_in_words

RUPTURE = "rupture"
"""The layer's name."""
COLOUR = "#5b2a86"
"""It is in no ramp of damage."""
LABELS = {"epicentre": later("Epicentre"), "rupture": later("Fault rupture, seen from above")}
SHORT_LABELS = {"epicentre": later("Epicentre"), "rupture": later("Fault rupture")}

_POINTS = (
    later("{name}: {distance} north of the city’s centre"),
    later("{name}: {distance} north-east of the city’s centre"),
    later("{name}: {distance} east of the city’s centre"),
    later("{name}: {distance} south-east of the city’s centre"),
    later("{name}: {distance} south of the city’s centre"),
    later("{name}: {distance} south-west of the city’s centre"),
    later("{name}: {distance} west of the city’s centre"),
    later("{name}: {distance} north-west of the city’s centre"),
)
_AT_THE_CENTRE = 100
"""In metres."""


@dataclass(frozen=True, eq=False)
class Earthquake:
    """What the maps draw of it."""

    outlines: gpd.GeoSeries
    """Of the rupture, as polygons or lines. There is none where its strike is unknown."""
    place: gpd.GeoSeries
    """One point: the epicentre, or else the rupture's nearest to the city's centre."""
    has_epicentre: bool
    bearing: float
    metres: float
    """With `bearing`, where `place` is from the city's centre."""

    @property
    def name(self) -> str:
        """What `place` is."""
        label = SHORT_LABELS["epicentre" if self.has_epicentre else "rupture"]
        return tr(label)

    @property
    def name_and_distance(self) -> str:
        """To stand beside an arrow."""
        return f"{self.name}, {self._distance}"

    @property
    def whereabouts(self) -> str:
        if self.metres < _AT_THE_CENTRE:
            return tr("{name}: under the city’s centre", name=self.name)
        sentence = _POINTS[round(self.bearing / 45) % 8]
        return tr(sentence, name=self.name, distance=self._distance)

    @property
    def _distance(self) -> str:
        return distance_in_words(float(f"{self.metres:.2g}"))


def earthquake_in(layers: Layers) -> Earthquake | None:
    """None unless the shaking was computed from an earthquake."""
    outlines, place = (
        features_of(layers, RUPTURE, each).geometry for each in (RUPTURE, "epicentre")
    )
    if outlines.empty and place.empty:
        return None
    blocks, has_epicentre = layers["blocks"].geometry, not place.empty
    if not has_epicentre:
        plane = plane_at(blocks)
        way = shapely.shortest_line(outlines.to_crs(plane).union_all(), shapely.Point(0, 0))
        place = gpd.GeoSeries([shapely.get_point(way, 0)], crs=plane)
    place = place.iloc[:1].to_crs(LONGITUDE_LATITUDE)
    there = shapely.get_coordinates(np.asarray(place))[0]
    bearing, _, metres = Geod(ellps="WGS84").inv(*centre_of(blocks), *there)
    return Earthquake(outlines, place, has_epicentre, bearing, metres)
