"""What readers call a street, a shelter or a facility: its name, or else what and where it is."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cityshake.base.language import later, tr
from cityshake.exposure.districts import NO_DISTRICT
from cityshake.inputs.layers.crs import metric_crs
from cityshake.outputs.data_words import capitalised, kind_in_words
from cityshake.outputs.summary import Layers

KEYS = {"streets": "street_id", "shelters": "shelter_id", "facilities": "facility_id"}
"""The layers whose features go by a name, and the column of their ids."""
UNNAMED = {
    "streets": later("Unnamed street"),
    "shelters": later("Shelter"),
    "facilities": later("Facility"),
}
CANDIDATE = later("Candidate shelter")
CANDIDATE_MEANING = later(
    "A candidate is open ground on the map, such as a park or a pitch. Nobody has designated or "
    "inspected it as a shelter, and its capacity is estimated from its area."
)
NO_NAME = r"^\s*(nan|None|<NA>|((node|way|relation)[/ ]?|[nwr]|#)?[-+0-9.,:/_ ]*)\s*$"
"""A blank, a number or an OpenStreetMap id. QGIS reads this pattern too."""

_KINDS = {"shelters": "kind", "facilities": "facility_kind"}
_NEAR = 150
"""In metres: how far off a named street may be, to say where something is."""


def with_names(layers: Layers) -> dict[str, pd.DataFrame]:
    """The layers with a name for readers in place of each id of a street, shelter or facility."""
    named = {
        layer: layers[layer].assign(**{key: _names(layer, layers)})
        for layer, key in KEYS.items()
        if layer in layers
    }
    return {**layers, **named}


def name_columns(layer: str, frame: pd.DataFrame) -> list[str]:
    """Where to look for a name, in order. A street's id is seldom its name; a landmark's is."""
    own = [str(each) for each in frame if str(each).casefold() == "name"][:1]
    order = [*own, KEYS[layer]] if layer == "streets" else [KEYS[layer], *own]
    return [each for each in order if each in frame]


def candidates(shelters: pd.DataFrame) -> pd.Series:
    """Which shelters are only places that could serve as one."""
    if "candidate" not in shelters:
        return pd.Series(False, shelters.index)
    return shelters["candidate"].isin([True])


def shelters_title(shelters: pd.DataFrame) -> str:
    chosen = candidates(shelters)
    if not chosen.any():
        return tr("Shelters")
    return tr("Candidate shelters") if chosen.all() else tr("Shelters and candidates")


def has_name(layer: str, frame: pd.DataFrame) -> pd.Series:
    """Which features have a name of their own, before `with_names` describes the others."""
    return _given(layer, frame).notna()


def _given(layer: str, frame: pd.DataFrame) -> pd.Series:
    names = pd.Series(np.nan, frame.index, dtype="str")
    for column in name_columns(layer, frame):
        texts = frame[column].astype("str")
        is_none = texts.str.match(NO_NAME) | texts.str.contains(tr(UNNAMED["streets"]), regex=False)
        names = names.fillna(texts.mask(is_none))
    return names


def _names(layer: str, layers: Layers) -> pd.Series:
    frame = layers[layer]
    names = _given(layer, frame)
    if len(unnamed := frame[names.isna()]):
        places = nearest_streets(unnamed.geometry, layers), _districts(unnamed.geometry, layers)
        rows = zip(_kinds(layer, unnamed), *places, strict=True)
        names.loc[names.isna()] = [_described(*row) for row in rows]
    return names


def _described(what: str, street: str | None, district: str | None) -> str:
    if street:
        return tr("{what} near {street}", what=what, street=street)
    if not district or district == NO_DISTRICT:
        return what
    return tr("{what} in {district}", what=what, district=district)


def _kinds(layer: str, frame: pd.DataFrame) -> pd.Series:
    plain = pd.Series(tr(UNNAMED[layer]), frame.index, dtype="str")
    if layer == "shelters":
        plain = plain.mask(candidates(frame), tr(CANDIDATE))
    if (column := _KINDS.get(layer)) not in frame:
        return plain
    kinds = frame[column].astype("str")
    kinds = kinds.mask(kinds.str.match(NO_NAME))
    return plain.mask(kinds.notna(), kinds.dropna().map(kind_in_words).map(capitalised))


def nearest_streets(places: gpd.GeoSeries, layers: Layers) -> np.ndarray:
    """For each place the name of a street close by, or None."""
    streets = layers.get("streets")
    if streets is None:
        return np.full(len(places), None)
    return _nearest(places, streets.geometry, _given("streets", streets))


def _districts(places: gpd.GeoSeries, layers: Layers) -> np.ndarray:
    """By way of the blocks where those have a district: they are quicker to search."""
    for layer in ("blocks", "districts"):
        if layer in layers and "district" in (frame := layers[layer]):
            names = frame["district"].astype("str")
            return _nearest(places, frame.geometry, names.mask(names.str.match(NO_NAME)))
    return np.full(len(places), None)


def _nearest(places: gpd.GeoSeries, shapes: gpd.GeoSeries, names: pd.Series) -> np.ndarray:
    """For each place, the name of the nearest named shape, if that is near."""
    found, known = np.full(len(places), None), names.notna() & shapes.notna()
    if known.any():
        crs = metric_crs(shapes[known])
        tree = shapely.STRtree(np.asarray(shapes[known].to_crs(crs)))
        middles = shapely.centroid(np.asarray(places.to_crs(crs)))
        place, shape = tree.query_nearest(middles, _NEAR, all_matches=False)
        found[place] = names[known].to_numpy()[shape]
    return found
