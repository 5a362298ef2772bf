"""The keys that say where an earthquake is and how large."""

from collections.abc import Collection
from typing import Annotated, NamedTuple, Self

import geopandas as gpd
import numpy as np
import shapely
from pydantic import Field, model_validator
from pyproj import CRS

from cityshake.base import journal
from cityshake.base.arrays import FloatArray, floats
from cityshake.base.journal import InputError
from cityshake.hazard.earthquake import rupture as ruptures
from cityshake.hazard.earthquake.distances import DEPTH, HYPOCENTRAL_DISTANCE, to_panels
from cityshake.hazard.earthquake.ground_motion import GroundMotionModel
from cityshake.hazard.earthquake.models import needs_among, region_of
from cityshake.hazard.earthquake.rupture import Panels, Rupture
from cityshake.hazard.earthquake.rupture_file import RuptureFile, read_rupture_file
from cityshake.hazard.earthquake.tectonics import REGIONS, Region, warn_if_unsuited
from cityshake.inputs.files import existing
from cityshake.inputs.layers.crs import LONGITUDE_LATITUDE, coordinates
from cityshake.inputs.reading import read_layer
from cityshake.inputs.settings import FileSection, InputPath, Number, Positive, Section

Longitude = Annotated[Number, Field(ge=-180, le=360)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]

_MISMATCH = 5
"""A fault's area that differs from the magnitude's by this factor is suspect."""
_DEEPEST = 700
_OFF_THE_PLANE = 20
"""In km. A hypocentre that is further from its rupture is suspect."""


class _Demands(NamedTuple):
    """What the ground-motion models ask of a rupture."""

    regions: Collection[Region]
    needs: Collection[str]

    @property
    def region(self) -> Region:
        """That by which the rupture is sized."""
        return next(each for each in REGIONS if each in self.regions)

    @property
    def hypocentre(self) -> bool:
        return DEPTH in self.needs or HYPOCENTRAL_DISTANCE in self.needs


class Event(Section):
    """An earthquake: a file of its rupture, a fault's trace, or an epicentre."""

    rupture: InputPath | None = None
    """A ShakeMap `rupture.json`, or an OpenQuake rupture model in XML."""
    fault: FileSection | None = None
    """The trace that ruptures, as lines. The fault dips to the right of their direction."""
    epicentre: tuple[Longitude, Latitude] | None = None
    """`[longitude, latitude]`. The rupture is sized by Wells & Coppersmith (1994), or for a
    subduction model by Strasser et al. (2010)."""
    magnitude: Annotated[Number, Field(ge=1, le=9.6)] | None = None
    """The moment magnitude. It overrules that of a `rupture` file."""
    depth: Annotated[Number, Field(ge=0, le=_DEEPEST)] = 10
    """Of the hypocentre below an `epicentre`, in km. With a subduction model it must be given."""
    strike: Annotated[Number, Field(ge=0, le=360)] | None = None
    """In degrees from north. Without it, distances are the mean over every strike."""
    dip: Annotated[Positive, Field(le=90)] | None = None
    """In degrees. By default 15 for a subduction interface, 50 for normal faults, 40 for reverse
    ones, else 90: an assumption."""
    rake: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """In degrees: 0 is strike-slip, −90 normal, 90 reverse. It overrules a `rupture` file's."""
    area: Positive | None = None
    """In km², of a rupture round an `epicentre`. By default it follows from the magnitude."""
    aspect_ratio: Positive | None = None
    """The length over the width of a rupture round an `epicentre`. By default 1.5, an assumption,
    or for a subduction model that of Strasser et al. (2010)."""
    upper_depth: Annotated[Number, Field(ge=0, le=_DEEPEST)] = 0
    """In km, of the top edge of a `fault`, below its lines. With a subduction model it must be
    given."""
    lower_depth: Positive = 20
    """In km, below which a `fault` does not rupture. An assumption. With a subduction model it
    must be given."""

    @model_validator(mode="after")
    def _is_one_earthquake(self) -> Self:
        if [self.rupture, self.fault, self.epicentre].count(None) != 2:
            raise ValueError('give exactly one of "rupture", "fault" and "epicentre"')
        if self.rupture is None and self.magnitude is None:
            raise ValueError('it needs the key "magnitude"')
        if self.fault and (
            idle := {"strike", "depth", "area", "aspect_ratio"} & self._shaping_keys()
        ):
            raise ValueError(f'"{min(idle)}" has no use with "fault"')
        if self.upper_depth and not self.fault:
            raise ValueError('"upper_depth" has no use without "fault"')
        if self.upper_depth >= self.lower_depth:
            raise ValueError(f'"lower_depth", now {self.lower_depth:g}, must exceed "upper_depth"')
        return self

    def _shaping_keys(self) -> set[str]:
        """The keys in use. The usual aspect ratio asks for nothing."""
        usual = {"aspect_ratio"} if self.aspect_ratio == ruptures.USUAL_ASPECT else set()
        return self.keys_in_use() - usual

    def read_rupture(self, models: Collection[GroundMotionModel]) -> Rupture:
        """The rupture, sized and checked for the models that will shake the city with it."""
        demands = _Demands({region_of(each) for each in models}, needs_among(models))
        rupture = self._from_file(demands) if self.rupture else self._from_keys(demands)
        if "lower_depth" in self.keys_in_use() and not self.fault:
            journal.warn("[hazard] `lower_depth` was not used: it limits only a `fault`.")
        if rupture.rake is None and "crust" in demands.regions:
            journal.warn(
                "The earthquake's mechanism is not known, which can move the shaking by a fifth. "
                "Give `rake`: 0 for strike-slip, -90 for a normal fault, 90 for a reverse one."
            )
        style = ruptures.mechanism(rupture.rake)
        if demands.region == "interface" and style in ("normal", "strike-slip"):
            journal.warn(
                f"An interface model was used for a {style} earthquake, but those between plates "
                "are reverse. Check `rake` and `ground_motion_model`."
            )
        return rupture

    def _require(self, key: str, meaning: str, demands: _Demands) -> None:
        """The default depths are those of the crust."""
        if demands.region != "crust" and key not in self.model_fields_set:
            journal.refuse(
                f"[hazard] needs `{key}` for a subduction model: {meaning}, in km. The shaking "
                "depends on it, and no default would suit. Interfaces rupture down to about "
                "50 km, and slabs below that."
            )

    def _given_depth(self, demands: _Demands) -> float:
        self._require("depth", "the depth of the hypocentre", demands)
        journal.stop_if_refused()
        return self.depth

    def _from_keys(self, demands: _Demands) -> Rupture:
        assert self.magnitude is not None
        if self.fault:
            return self._from_fault(self.fault, self.magnitude, demands)
        assert self.epicentre is not None
        depth = self._given_depth(demands)
        return self._from_point(self.epicentre, depth, self.magnitude, self.rake, demands)

    def _from_point(
        self,
        epicentre: tuple[float, float],
        depth: float,
        magnitude: float,
        rake: float | None,
        demands: _Demands,
    ) -> Rupture:
        warn_if_unsuited(demands.regions, magnitude, depth)
        area = self.area or ruptures.rupture_area(magnitude, rake, demands.region)
        dip = self.dip or ruptures.usual_dip(rake, demands.region)
        aspect = self.aspect_ratio or ruptures.usual_aspect(magnitude, demands.region)
        surfaces = ruptures.about_hypocentre(area, depth, self.strike, dip, aspect)
        strike = "of any strike" if self.strike is None else f"striking {self.strike:g}°"
        journal.note(f"The rupture was taken as {area:,.0f} km², {strike}, dipping {dip:g}°.")
        if demands.region == "interface":
            self._describe_interface(np.sqrt(area * aspect), np.sqrt(area / aspect))
        crs = ruptures.centred_on(*epicentre)
        return Rupture(
            magnitude, rake, surfaces, crs, floats([0, 0, 1000 * depth]), has_epicentre=True
        )

    def _describe_interface(self, length: float, width: float) -> None:
        journal.note(
            f"It is {length:,.0f} km long and {width:,.0f} km wide, round its hypocentre. Sizes "
            "that `area` and `aspect_ratio` do not set follow Strasser, Arango & Bommer (2010)."
        )
        if self.strike is None:
            journal.warn(
                f"The rupture is {length:,.0f} km long, and distances are the mean over every "
                "direction. An interface runs along its trench: give `strike`, such that the "
                "plate sinks to the right of that direction."
            )

    def _from_file(self, demands: _Demands) -> Rupture:
        assert self.rupture is not None
        file = read_rupture_file(existing(self.rupture))
        magnitude = self.magnitude or file.magnitude
        name, rake = self.rupture.name, file.rake if self.rake is None else self.rake
        if magnitude is None:
            raise InputError(f"{name} gives no magnitude. Set `magnitude` in [hazard].")
        if not file.panels:
            depth = self._given_depth(demands) if file.depth is None else file.depth
            if "depth" in self.keys_in_use() and depth != self.depth:
                journal.warn(f"[hazard] `depth` was not used: {name} gives {depth:g} km.")
            return self._from_point(file.epicentre, depth, magnitude, rake, demands)
        if idle := {"strike", "dip", "depth", "area", "aspect_ratio"} & self._shaping_keys():
            raise InputError(f'[hazard] "{min(idle)}" has no use: {name} has the plane. Remove it.')
        if demands.needs:
            _check_depths(file, name)
        warn_if_unsuited(demands.regions, magnitude, file.typical_depth)
        crs = ruptures.centred_on(*file.epicentre)
        panels = _in_metres(file, crs)
        return Rupture(magnitude, rake, [panels], crs, _hypocentre(file, panels, name, demands))

    def _from_fault(self, section: FileSection, magnitude: float, demands: _Demands) -> Rupture:
        self._require("upper_depth", "the depth of the rupture's top edge", demands)
        self._require("lower_depth", "the depth below which it does not rupture", demands)
        journal.stop_if_refused()
        layer = read_layer(section, "fault", ["lines"])
        drawn = layer.frame.geometry.dropna()
        start = drawn.representative_point().to_crs(LONGITUDE_LATITUDE).sort_values().iloc[0]
        crs = ruptures.centred_on(start.x, start.y)
        traces = shapely.get_parts(drawn.to_crs(crs).values)
        if shapely.is_closed(traces).any():
            raise InputError(
                f"{layer.name}: a fault's trace cannot end where it starts. Draw an open line."
            )
        area = ruptures.rupture_area(magnitude, self.rake, demands.region)
        dip = self.dip or ruptures.usual_dip(self.rake, demands.region)
        aspect = ruptures.usual_aspect(magnitude, demands.region)
        length = shapely.length(traces).sum() / 1000
        if not 1 / _MISMATCH < length / np.sqrt(area * aspect) < _MISMATCH:
            journal.warn(
                f"All {length:,.1f} km of {layer.name} were taken to rupture, which does not suit "
                f"magnitude {magnitude:g} ({area:,.0f} km²). Give only the part that ruptures."
            )
        journal.note(f"The fault was taken to dip {dip:g}° to the right of its lines' direction.")
        panels = ruptures.below_trace(traces, area, dip, self.upper_depth, self.lower_depth)
        if demands.needs:
            bottom = np.vstack(panels)[:, 2].max() / 1000
            journal.note(f"It ruptures from {self.upper_depth:g} to {bottom:.3g} km deep.")
        rupture = Rupture(magnitude, self.rake, [panels], crs, _middle(panels, demands))
        warn_if_unsuited(demands.regions, magnitude, rupture.depth)
        return rupture


def _in_metres(file: RuptureFile, crs: CRS) -> Panels:
    corners = np.vstack(file.panels)
    points = gpd.GeoSeries.from_xy(*corners[:, :2].T, crs=LONGITUDE_LATITUDE)
    ends = np.cumsum([len(panel) for panel in file.panels])[:-1]
    return np.split(np.column_stack([*coordinates(points, crs), 1000 * abs(corners[:, 2])]), ends)


def _check_depths(file: RuptureFile, name: str) -> None:
    deepest = abs(np.vstack(file.panels)[:, 2]).max()
    if not (deepest > 0 and max(deepest, file.typical_depth) <= _DEEPEST):
        fault = f"is deeper than {_DEEPEST} km" if deepest else "has no depths"
        raise InputError(
            f"{name}: the rupture {fault}, and the ground_motion_model uses depth. Give "
            "each corner as longitude, latitude and depth in km."
        )


def _hypocentre(file: RuptureFile, panels: Panels, name: str, demands: _Demands) -> FloatArray:
    """The file's own, at the origin, or else the middle of its surface."""
    if file.depth is None or not file.has_epicentre:
        return _middle(panels, demands)
    point = floats([0, 0, 1000 * abs(file.depth)])
    if demands.hypocentre and (apart := to_panels(point[None], panels)[0] / 1000) > _OFF_THE_PLANE:
        journal.warn(
            f"{name}: the hypocentre is {apart:,.0f} km from the rupture's surface. The shaking "
            "was computed from the hypocentre, so check its place and its depth."
        )
    return point


def _middle(panels: Panels, demands: _Demands) -> FloatArray:
    point = ruptures.middle_of(panels)
    if demands.hypocentre:
        journal.note(
            f"The hypocentre was taken as the middle of the rupture, {point[2] / 1000:.3g} km deep."
        )
    return point
