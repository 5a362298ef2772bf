"""The homeless against the shelters' capacity."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cityshake.base import journal
from cityshake.base.arrays import FloatArray, IntArray, group_sums
from cityshake.base.journal import InputError
from cityshake.columns import percentile_names
from cityshake.exposure.exposure import Exposure
from cityshake.exposure.layer import Layer
from cityshake.impact.levels import Level
from cityshake.impact.roll_up import known_sums
from cityshake.impact.totals import plain
from cityshake.inputs.layers.places import main_zone
from cityshake.inputs.settings import FileSection, Share
from cityshake.response.landmarks import read_landmarks
from cityshake.response.part import Assessment, Context, Part
from cityshake.response.shelter_places import placed

_WALK = 3000
"""In metres."""


class Shelters(FileSection):
    """Places that can take in the homeless, as points or polygons."""

    id: str | None = None
    """The column of names. By default `name`, else the feature's number."""
    capacity: str = "capacity"
    """The column with the number of people that each can take."""
    seeking_share: Share = 1
    """The share of the homeless who need a public shelter. If `[needs]` has one, that by default.
    1 is an assumption, on the safe side."""

    def _needs_source(self) -> bool:
        return False


@dataclass(frozen=True)
class ShelterMap(Part):
    """The shelters, and which serves each site."""

    layer: Layer
    capacity: FloatArray
    site: IntArray
    shelter: IntArray
    """With `site`, pairs of a site and the shelter nearest to it in a straight line."""
    seeking_share: float

    def add_to_results(self, run: Assessment) -> None:
        run.levels["shelters"] = Level(self.by_shelter(run.rows), self.layer.features, "shelter_id")
        if districts := run.levels.get("districts"):
            districts.add(self.by_district(run.exposure, districts.results["homeless"]))
        run.totals |= self.for_city(run.totals["homeless"])
        self._send_on(run)

    def _send_on(self, run: Assessment) -> None:
        """Those with a place and those without, who add up alike at every level."""
        rows, sites = run.rows, run.exposure.sites
        seeking = rows["homeless"] * self.seeking_share
        demand = group_sums(seeking.fillna(0), rows["site"], len(sites))
        left, taken = placed(sites.xy, demand, self.layer.places.xy, self.capacity)
        without = seeking * (left / np.where(demand > 0, demand, 1))[rows["site"]]
        people = pd.DataFrame({"sheltered": seeking - without, "unsheltered": without})
        own = {"sheltered": taken, "unsheltered": self._by_nearest(left)}
        run.levels["shelters"].add(pd.DataFrame(own) * (1 if seeking.notna().any() else np.nan))
        count = rows["count"].to_numpy()
        if districts := run.levels.get("districts"):
            groups = rows["district"].to_numpy(), count, len(districts.results)
            districts.add(known_sums(people, *groups))
        run.totals |= plain(people.sum(min_count=1))
        for source, name in zip(*map(percentile_names, ("homeless", "unsheltered")), strict=True):
            if (homeless := run.totals.get(source)) is not None:
                run.totals[name] = self.for_city(homeless)["shelter_shortfall"]

    def by_shelter(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Each shelter with its demand: unknown if that of all its buildings is."""
        count, homeless = rows["count"], rows["homeless"]
        demand, buildings, known = (
            self._by_nearest(group_sums(each, rows["site"], int(self.site.max()) + 1))
            for each in (homeless.fillna(0), count, count * homeless.notna())
        )
        unknown = ((buildings > 0) & (known == 0)) | homeless.isna().all()
        return self._balance(self.capacity, np.where(unknown, np.nan, demand))

    def _by_nearest(self, by_site: FloatArray) -> FloatArray:
        """The sites' amounts, added up at the shelter nearest to each. Ties share a site."""
        shared = by_site[self.site] / np.bincount(self.site)[self.site]
        return group_sums(shared, self.shelter, len(self.capacity))

    def by_district(self, exposure: Exposure, homeless: pd.Series) -> pd.DataFrame:
        """Each district's homeless against the shelters that stand in it."""
        assert exposure.districts is not None
        shapes = exposure.districts.geometry.set_axis(exposure.districts.ids)
        district = main_zone(self.layer.places, shapes)
        if (outside := (district < 0) & self.layer.places.located).any():
            # Districts that are made of blocks leave out the squares and streets between them.
            points = self.layer.places.points[outside].to_crs(shapes.crs)
            found, nearest = shapely.STRtree(shapes.values).query_nearest(points.values)
            district[np.flatnonzero(outside)[found]] = nearest
        if exposure.block_districts is None:
            self._settle_shared(district, shapes, exposure)
        inside = district >= 0
        capacity = group_sums(self.capacity[inside], district[inside], len(shapes))
        return self._balance(capacity, homeless.to_numpy())

    def _settle_shared(self, district: IntArray, shapes: gpd.GeoSeries, city: Exposure) -> None:
        """Districts that buildings name can share a block. There, the nearest building decides."""
        points = self.layer.places.points
        within = shapes.sindex.query(points.to_crs(shapes.crs), predicate="intersects")[0]
        shared = np.flatnonzero(np.bincount(within, minlength=len(points)) > 1)
        if len(shared):
            tree = shapely.STRtree(city.sites.geometry.values[city.stock["site"].to_numpy()])
            district[shared] = city.stock["district"].to_numpy()[
                tree.nearest(points.values[shared])
            ]

    def for_city(self, homeless: float | None) -> dict[str, float | None]:
        """The city's shortfall is what remains once every shelter is full."""
        city = self._balance(
            self.capacity.sum(keepdims=True), np.nan if homeless is None else homeless
        )
        return plain(city.iloc[0])

    def _balance(self, capacity: FloatArray, homeless: FloatArray | float) -> pd.DataFrame:
        demand = homeless * self.seeking_share
        return pd.DataFrame(
            {
                "shelter_capacity": capacity,
                "shelter_demand": demand,
                "shelter_shortfall": np.maximum(demand - capacity, 0),
            }
        )


def read_shelters(section: Shelters, context: Context) -> ShelterMap:
    exposure = context.city
    layer = read_landmarks(section, "shelter", section.id, exposure)
    capacity = np.nan_to_num(layer.table.numbers(section.capacity, required=True))
    layer.table.refuse(
        ~layer.places.located, None, "a shelter needs a place. Give it one, or remove it."
    )
    (located, _), distance = shapely.STRtree(exposure.sites.geometry.values).query_nearest(
        np.asarray(layer.places.points.values), return_distance=True, all_matches=False
    )
    far = np.isin(np.arange(len(capacity)), located[distance > _WALK])
    cause = f"the shelter is over {_WALK / 1000:g} km from the city, and its places were counted."
    layer.table.warn(far, None, cause)
    if exposure.stock["occupants"].isna().all():
        journal.warn("The demand for shelter is unknown without residents. Add [population].")
    in_use = np.where(capacity > 0, layer.places.points.values, np.array(None))
    site, shelter = shapely.STRtree(in_use).query_nearest(np.asarray(exposure.sites.points.values))
    if not len(site):
        raise InputError(
            f"{layer.table.name}: no shelter has a place and a capacity. Give each both."
        )
    return ShelterMap(layer, capacity, site, shelter, section.seeking_share)
