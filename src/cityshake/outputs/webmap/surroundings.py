"""What tells a reader of the web map where things are: the backdrop and the earthquake."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from cityshake.base.language import tr
from cityshake.outputs import backdrop, earthquake
from cityshake.outputs.backdrop import AREA_LOOKS, AREAS, LINE_LOOKS, LINES, Look, features_of
from cityshake.outputs.shapes import Shapes, in_degrees
from cityshake.outputs.summary import Layers
from cityshake.outputs.webmap.encoding import encode, encode_lines, encode_places

MOST_CORNERS = 150_000
"""Of the whole backdrop: about 1 MB of the page."""

_STEPS_PER_DEGREE = 100_000
_TOLERANCES = (1.5e-5, 3e-5, 6e-5, 12e-5, 24e-5)
"""In degrees: from under 2 m to 27 m."""
_SPECK = 6
"""When a backdrop is coarsened, what is shorter than so many tolerances is left out."""


def backdrop_content(layers: Layers, blocks: Shapes) -> dict[str, Any]:
    """Each feature of the backdrop with its look, from the bottom up, and the names of places."""
    found = {look: features_of(layers, AREAS, look.feature) for look in AREA_LOOKS}
    for look in LINE_LOOKS:
        found[look] = backdrop.joined_lines(features_of(layers, LINES, look.feature))
    drawn = {
        look: gpd.GeoDataFrame(frame[["name"]], geometry=in_degrees(frame.geometry, beside=blocks))
        for look, frame in found.items()
        if len(frame)
    }
    places = backdrop.place_names(layers)
    sheet, middles = backdrop.charted(layers), backdrop.district_middles(layers)
    return {
        "paving": backdrop.PAVING,
        "charted": None if sheet is None else encode(in_degrees(sheet, beside=blocks)),
        "districtMiddles": []
        if middles is None
        else encode_places(in_degrees(middles, beside=blocks)),
        "layers": [_layer(look, frame) for look, frame in _within_budget(drawn).items()],
        "places": {
            "names": places["name"].tolist(),
            "features": places["feature"].tolist(),
            "geometry": encode_places(in_degrees(places.geometry, beside=blocks)),
        },
    }


def _within_budget(frames: dict[Look, gpd.GeoDataFrame]) -> dict[Look, gpd.GeoDataFrame]:
    """Simplified until they fit. If that is not enough, the shortest shapes go, main roads last."""
    for tolerance in _TOLERANCES:
        frames = {look: _coarser(frame, tolerance) for look, frame in frames.items()}
        corners = [frame.count_coordinates().to_numpy() for frame in frames.values()]
        if sum(each.sum() for each in corners) <= MOST_CORNERS:
            return frames
    worth = [
        shapely.length(np.asarray(frame.geometry)) * (10 if look.feature == "main_road" else 1)
        for look, frame in frames.items()
    ]
    order = np.argsort(-np.concatenate(worth), kind="stable")
    fits = np.empty(len(order), dtype=bool)
    fits[order] = np.concatenate(corners)[order].cumsum() <= MOST_CORNERS
    kept = np.split(fits, np.cumsum([len(each) for each in corners])[:-1])
    return {look: frame[own] for (look, frame), own in zip(frames.items(), kept, strict=True)}


def _coarser(frame: gpd.GeoDataFrame, tolerance: float) -> gpd.GeoDataFrame:
    shapes = shapely.simplify(np.asarray(frame.geometry), tolerance)
    least = _SPECK * (tolerance - _TOLERANCES[0]) * (shapely.get_dimensions(shapes) == 2)
    return frame.set_geometry(shapes)[shapely.length(shapes) > least]


def _layer(look: Look, frame: gpd.GeoDataFrame) -> dict[str, Any]:
    is_named = look.feature in (*backdrop.ROADS, "river")
    encoder = encode_lines if look.width else encode
    return {
        "feature": look.feature,
        "colour": look.colour,
        "width": look.width,
        "paved": look.paved,
        "isDashed": look.is_dashed,
        "names": frame["name"].tolist() if is_named else [""] * len(frame),
        "geometry": encoder(np.asarray(frame.geometry), _STEPS_PER_DEGREE),
    }


def earthquake_content(layers: Layers, blocks: Shapes) -> dict[str, Any] | None:
    found = earthquake.earthquake_in(layers)
    if found is None:
        return None
    outlines = in_degrees(found.outlines, beside=blocks)
    edges = np.where(shapely.get_dimensions(outlines) == 2, shapely.boundary(outlines), outlines)
    return {
        "colour": earthquake.COLOUR,
        "nameAndDistance": found.name_and_distance,
        "whereabouts": found.whereabouts,
        "hasEpicentre": found.has_epicentre,
        "place": encode_places(in_degrees(found.place, beside=blocks))[0],
        "outlines": {
            "names": [tr(earthquake.LABELS[earthquake.RUPTURE])] * len(edges),
            "geometry": encode_lines(edges),
        },
    }
