"""What QGIS writes on a layer's features, and how."""

from dataclasses import dataclass, replace
from typing import Literal
from weakref import WeakKeyDictionary

from cityshake.base.language import tr
from cityshake.outputs import backdrop, earthquake, names
from cityshake.outputs.qgis.layers import Layer
from cityshake.outputs.qgis.markup import literal, quoted

FEW = 12
"""So many landmarks of a kind can all be shown on a map of the whole city."""

_INK = "#23272f"
_FEW_DISTRICTS, _MOST_PLACED = 30, 200
_STREET_SCALES = {"main_road": 15_000, "river": 15_000, "road": 6_000}
_QUARTER_SCALE, _LANDMARK_SCALE = 60_000, 10_000
"""Denominators: names appear once the map is zoomed in so far."""


@dataclass(frozen=True)
class Labels:
    """An expression for each feature's name, and its lettering. Names that collide are left out."""

    expression: str
    placement: Literal["beside", "along", "within", "over"]
    size: float = 8
    colour: str = _INK
    is_bold: bool = False
    is_italic: bool = False
    priority: int = 5
    """From 0 to 10."""
    gap: float = 0
    """From a point, in millimetres."""
    follows_edges: bool = False
    """Whether lines and polygons are named along their edges, whatever the placement of points."""
    is_over_pies: bool = False
    places: str = ""
    """An expression for the point of each name, if that is not to follow from its shape."""


_KNOWN: WeakKeyDictionary[Layer, Labels | None] = WeakKeyDictionary()


def labels_of(layer: Layer) -> Labels | None:
    """Each style of a layer asks, and the districts' take long to place."""
    if layer not in _KNOWN:
        _KNOWN[layer] = _labels(layer)
    return _KNOWN[layer]


def _labels(layer: Layer) -> Labels | None:
    if not layer.shapes:
        return None
    if layer.name == "districts" and layer.key:
        own = Labels(quoted(layer.key), "within", 10, is_bold=True, priority=10)
        own = replace(own, is_over_pies=len(layer.frame) <= _FEW_DISTRICTS)
        middles = _middles(layer)
        return replace(own, placement="over", places=middles) if middles else own
    if layer.marker and layer.key:
        name = name_expression(layer)
        shown = (
            name if len(layer.frame) <= FEW else f"if(@map_scale < {_LANDMARK_SCALE}, {name}, '')"
        )
        return Labels(shown, "beside", is_bold=True, is_italic=True, priority=8, gap=2.6)
    return _of_surroundings(layer)


def _middles(districts: Layer) -> str:
    middles = backdrop.district_middles(districts.city)
    if middles is None or len(middles) > _MOST_PLACED or middles.isna().all():
        return ""
    points = zip(districts.frame["district"], middles.to_crs(districts.frame.crs), strict=True)
    cases = (
        f'WHEN "district" = {literal(str(name))} THEN make_point({point.x}, {point.y})'
        for name, point in points
        if point is not None
    )
    return f"CASE {' '.join(cases)} ELSE point_on_surface($geometry) END"


def _of_surroundings(layer: Layer) -> Labels | None:
    if layer.name == backdrop.LINES:
        scale = _by_feature({feature: str(scale) for feature, scale in _STREET_SCALES.items()})
        return Labels(
            f"if(@map_scale < {scale}, \"name\", '')", "along", 8, backdrop.STREET_INK, priority=3
        )
    if layer.name == backdrop.PLACES:
        shown = f"if(\"feature\" = 'town' OR @map_scale < {_QUARTER_SCALE}, \"name\", '')"
        if repeated := backdrop.repeated_names(layer.city):
            shown = f"if(\"name\" IN ({', '.join(map(literal, repeated))}), '', {shown})"
        return Labels(shown, "beside", 9, backdrop.PLACE_INK, is_italic=True, priority=6, gap=0.8)
    if layer.name == earthquake.RUPTURE:
        words = _by_feature(
            {name: literal(tr(text)) for name, text in earthquake.SHORT_LABELS.items()}
        )
        return Labels(
            words,
            "beside",
            9,
            earthquake.COLOUR,
            is_bold=True,
            priority=9,
            gap=3,
            follows_edges=True,
        )
    return None


def name_expression(layer: Layer) -> str:
    """What a feature is called. A street or a landmark with no name is called by what it is."""
    if layer.name not in names.KEYS:
        return quoted(layer.key) if layer.key else ""
    given = (
        f"if({text} ~ {literal(names.NO_NAME)}, NULL, {text})"
        for text in (
            f"to_string({quoted(each)})" for each in names.name_columns(layer.name, layer.frame)
        )
    )
    kinds = []
    if "facility_kind" in layer.frame:
        kinds.append(_kind_expression(layer))
    if layer.name == "shelters" and names.candidates(layer.frame).any():
        kinds.append(f'if("candidate", {literal(tr(names.CANDIDATE))}, NULL)')
    return f"coalesce({', '.join([*given, *kinds, literal(tr(names.UNNAMED[layer.name]))])})"


def _kind_expression(facilities: Layer) -> str:
    """A facility's kind, in the reader's language where the catalogue has it."""
    kind = "replace(\"facility_kind\", '_', ' ')"
    plain = f"upper(left({kind}, 1)) || substr({kind}, 2)"
    kinds = facilities.frame["facility_kind"].dropna().astype("str").unique()
    words = sorted({each.replace("_", " ").capitalize() for each in kinds})
    cases = [
        f"WHEN {plain} = {literal(each)} THEN {literal(tr(each))}"
        for each in words
        if tr(each) != each
    ]
    return f"CASE {' '.join(cases)} ELSE {plain} END" if cases else plain


def _by_feature(expressions: dict[str, str]) -> str:
    cases = (f'WHEN "feature" = {literal(name)} THEN {then}' for name, then in expressions.items())
    return f"CASE {' '.join(cases)} END"
