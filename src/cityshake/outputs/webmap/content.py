"""What the page shows, as plain lists and dictionaries, taken from the column declarations."""

from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely

from cityshake.base.language import joined, later, number, tr
from cityshake.columns import COLUMNS, EXPECTED_STATES, EXPECTED_TAGS, STATES, TAGS, Column
from cityshake.columns.derived import is_superseded
from cityshake.outputs.data_words import in_words, kind_in_words, typology_in_words
from cityshake.outputs.estimate import (
    RANGE_MEANING,
    RANGED,
    estimates,
    how_far_to_trust,
    is_estimate,
    is_rough,
    what_shook,
)
from cityshake.outputs.evenness import hardly_differ
from cityshake.outputs.legends import NO_VALUE_COLOUR, Legend, legends
from cityshake.outputs.names import (
    CANDIDATE_MEANING,
    KEYS,
    candidates,
    has_name,
    shelters_title,
    with_names,
)
from cityshake.outputs.prose import is_money
from cityshake.outputs.ranges import ranges_of
from cityshake.outputs.shapes import Shapes, are_scattered, in_degrees, without_streets
from cityshake.outputs.summary import (
    Layers,
    Summary,
    city_figures,
    credits_of,
    study_kind,
    without_namesakes,
)
from cityshake.outputs.text import distance_in_words
from cityshake.outputs.topics import HEADLINES, TOPICS, topic_of
from cityshake.outputs.webmap.encoding import encode, encode_lines, encode_places
from cityshake.outputs.webmap.overview import Overview, overview_of
from cityshake.outputs.webmap.surroundings import backdrop_content, earthquake_content

MOST_STREETS = 70_000
"""Of a larger network, the segments that matter most are drawn."""

_RANKED = 5
_FIRST = ("rescue_first", "inspect_first")
_IS_NAMED = "has a name"
"""A column that the streets carry while the page is made."""
_DATA_WORDS: dict[str, Callable[[str], str]] = {
    "facility_kind": kind_in_words,
    "assessed_as": tr,
    "match": tr,
}
_SPARE_DECIMALS = 6
"""For the city and its districts, which the page rounds further: 3,219.648 is not 3,219.7."""
_BREAKDOWNS: dict[str, dict[str, Any]] = {
    "tags": {"title": later("Safety tags"), "counts": TAGS, "expected": EXPECTED_TAGS},
    "states": {"title": later("Damage states"), "counts": STATES, "expected": EXPECTED_STATES},
}


def page_content(layers: Layers, summary: Summary) -> dict[str, Any]:
    """All that the page's scripts read, ready for JSON. What is unknown is None."""
    layers, currency = _for_readers(layers, summary), summary.get("currency")
    blocks, districts = layers["blocks"], layers.get("districts")
    if overview := overview_of(blocks):
        blocks = overview.cells
    shapes = in_degrees(blocks.geometry)
    provenance = summary.get("provenance") or {}
    present = {*blocks, *summary, *city_figures(summary)}
    return {
        "name": str(summary.get("name") or tr("Unnamed scenario")),
        "municipality": summary.get("municipality"),
        "kind": study_kind(summary),
        "returnPeriods": summary.get("return_periods"),
        "compared": summary.get("compared"),
        "topics": list(map(tr, TOPICS)),
        "columns": {
            name: _declaration(each, currency, present)
            | {"isRough": is_rough(summary) and each.is_estimate}
            for name, each in COLUMNS.items()
        },
        "breakdowns": {name: _breakdown(**each) for name, each in _BREAKDOWNS.items()},
        "noValue": {"colour": NO_VALUE_COLOUR},
        "indicators": [_indicator(legend, blocks) for legend in legends(blocks, currency)],
        "blocks": _layer(blocks, "block_id", encode(shapes)),
        "areScattered": are_scattered(shapes, shapely.total_bounds(shapes).reshape(2, 2)),
        "overview": overview and _overview(overview, summary),
        "districts": None if districts is None else _districts(districts, shapes),
        "overlays": {
            name: _overlay(layers[name], key, shapes, currency)
            for name, key in KEYS.items()
            if name in layers
        }
        | {name: _first(layers[name], shapes) for name in _FIRST if len(layers.get(name, ()))},
        "backdrop": backdrop_content(layers, shapes),
        "earthquake": earthquake_content(layers, shapes),
        "credits": credits_of(summary),
        "estimate": {
            "event": what_shook(summary),
            "figures": estimates(summary),
            "remarks": how_far_to_trust(summary),
            "meaning": tr(RANGE_MEANING),
            "folded": [*RANGED, "casualties"] * is_estimate(summary),
        },
        "totals": _totals(summary),
        "budget": _budget(summary.get("within_budget")),
        "warnings": summary.get("warnings", []),
        "notes": summary.get("notes", []),
        "models": _models(provenance.get("models", {}), summary),
        "version": provenance.get("version"),
    }


def _for_readers(layers: Layers, summary: Summary) -> dict[str, pd.DataFrame]:
    """With names for ids, and the words of facilities in the reader's language."""
    given = without_namesakes(layers, summary)
    named = with_names(given)
    if "streets" in named:
        named["streets"][_IS_NAMED] = has_name("streets", given["streets"])
    if (facilities := named.get("facilities")) is not None and "typology" in facilities:
        labels = facilities["typology"].astype("str").dropna()
        facilities["typology"] = labels.map(lambda label: typology_in_words(label, summary))
    return named


def _breakdown(title: str, **columns: Sequence[str]) -> dict[str, Any]:
    return {"title": tr(title), **columns}


def _overview(overview: Overview, summary: Summary) -> dict[str, Any]:
    is_comparison, blocks = "compared" in summary, overview.blocks
    side = distance_in_words(overview.size)
    notice = tr(
        "This is an overview. The {n} blocks are too many to draw, and are added up into square "
        "cells of {side}. For single blocks, open {file} in QGIS.",
        n=number(blocks.sum()),
        side=side,
        file="comparison.gpkg" if is_comparison else "results.gpkg",
    )
    notes = [
        tr(
            "Each block counts whole in the cell that holds its centre. A cell's average can hide "
            "a block that is far worse. The figures of districts and the city are not affected."
        )
    ]
    if is_comparison:
        notes.append(tr("Cells add up only the blocks that could be compared."))
    if labels := [column.label for column in overview.left_out]:
        notes.append(tr("Not given for cells: {columns}.", columns=joined(labels)))
    return {"notice": notice, "notes": notes, "blocks": blocks.tolist()}


def _declaration(column: Column, currency: str | None, present: Container[str]) -> dict[str, Any]:
    return {
        "label": column.label,
        "meaning": column.meaning,
        "unit": column.unit_in(currency),
        "decimals": column.decimals,
        "swatch": column.swatch,
        "topic": tr(topic_of(column)),
        "ifNull": column.if_null,
        "isKey": column.roll_up == "key" and not (column.classes or column.ramp),
        "isClass": column.roll_up == "key" and bool(column.classes or column.ramp),
        "isChange": bool(column.change_of),
        "isHeadline": (column.change_of or column.name) in HEADLINES
        or column.change_of == "expected_red",
        "isMean": column.roll_up == "mean",
        "isMoney": is_money(column),
        "isBound": bool(column.bound_of),
        "ranges": ranges_of(column, present),
    }


def _indicator(legend: Legend, frame: pd.DataFrame) -> dict[str, Any]:
    name = legend.column.name
    highest = [] if legend.is_even else _highest(legend.column, frame.reset_index(drop=True))
    return {
        "name": name,
        "title": legend.title,
        "colours": legend.colours,
        "labels": legend.labels,
        "noValue": legend.no_value,
        "classes": legend.classify(frame[legend.column.name]).tolist(),
        "isEven": legend.is_even,
        "highest": highest,
        "isTied": not legend.column.classes and hardly_differ(frame[name].iloc[highest], name),
    }


def _highest(column: Column, frame: pd.DataFrame) -> list[int]:
    """The rows to look at first. Equal whole counts go by their expected values."""
    if column.name == "retrofit_phase" and "retrofit_rank" in frame:
        return frame["retrofit_rank"].dropna().nsmallest(_RANKED).index.tolist()
    if column.classes:
        return []
    names = [name for name in (column.name, f"expected_{column.name}") if name in frame]
    sizes = frame[names].astype(float)
    sizes = sizes.abs() if column.change_of else sizes
    top = sizes[sizes[column.name] > 0].nlargest(_RANKED, column.name, keep="all").sort_index()
    return top.sort_values(names, ascending=False, kind="stable").index[:_RANKED].tolist()


def _overlay(frame: pd.DataFrame, key: str, blocks: Shapes, currency: str | None) -> dict[str, Any]:
    """Streets with their first two maps, or landmarks as points with their first."""
    is_lines, count = key == "street_id", len(frame)
    mapped = legends(frame, currency)[: 2 if is_lines else 1]
    if is_lines and count > MOST_STREETS:
        frame = _foremost(frame, [legend.column.name for legend in mapped])
    shapes = in_degrees(frame.geometry, beside=blocks)
    layer = _layer(frame, key, encode_lines(shapes) if is_lines else encode_places(shapes))
    if is_lines:
        layer["isNamed"] = frame[_IS_NAMED].tolist()
    if key == "shelter_id":
        layer["title"] = shelters_title(frame)
        layer["candidates"] = {"rows": candidates(frame).tolist(), "meaning": tr(CANDIDATE_MEANING)}
    return layer | {"indicators": [_indicator(legend, frame) for legend in mapped], "of": count}


def _first(frame: pd.DataFrame, blocks: Shapes) -> dict[str, Any]:
    """The blocks to go to first, as points in their order."""
    frame = frame.sort_values("priority").drop(columns=["latitude", "longitude"], errors="ignore")
    return _layer(frame, "block_id", encode_places(in_degrees(frame.geometry, beside=blocks)))


def _foremost(streets: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The segments that rank highest by any of these columns, in their own order."""
    ranks = streets[names].reset_index(drop=True).rank(ascending=False, method="max").min(axis=1)
    return streets.iloc[np.sort(np.argsort(ranks.to_numpy(), kind="stable")[:MOST_STREETS])]


def _budget(within: Mapping[str, Any] | None) -> dict[str, Any] | None:
    if within is None:
        return None
    return {"amount": within["budget"], "blocks": within["blocks"], "totals": _totals(within)}


def _districts(districts: pd.DataFrame, blocks: Shapes) -> dict[str, Any]:
    outlines = without_streets(in_degrees(districts.geometry, beside=blocks))
    figures = (name for name in districts if name in COLUMNS and COLUMNS[name].roll_up != "key")
    even = [name for name in figures if hardly_differ(districts[name], name)]
    return _layer(districts, "district", encode(outlines)) | {"even": even}


def _layer(frame: pd.DataFrame, key: str, geometry: object) -> dict[str, Any]:
    values = {
        name: _texts(frame[name], column)
        if column.roll_up == "key"
        else _numbers(frame[name], _decimals(column, key))
        for name, column in COLUMNS.items()
        if name != key
        and name in frame
        and frame[name].notna().any()
        and not is_superseded(name, frame)
        and (not column.needs_range or ranges_of(column, frame))
    }
    names = _texts(frame[key].astype("string").fillna(tr("(no name)")), COLUMNS[key])
    return {"names": names, "values": values, "geometry": geometry}


def _decimals(column: Column, key: str) -> int:
    """A facility is one building, so its expected numbers are chances, read as percentages."""
    if key == "district":
        return column.decimals + _SPARE_DECIMALS
    return 2 if key == "facility_id" and column.unit == "buildings" else column.decimals


def _totals(summary: Summary) -> dict[str, float | None]:
    return {
        name: _numbers(pd.Series([value]), COLUMNS[name].decimals + _SPARE_DECIMALS)[0]
        for name, value in city_figures(summary).items()
        if not is_superseded(name, summary)
    }


def _texts(values: pd.Series, column: Column) -> list[str | None]:
    texts = values.astype("string").to_numpy(dtype=object, na_value=None).tolist()
    read = _DATA_WORDS.get(column.name, partial(in_words, column))
    words = {text: text and read(text) for text in set(texts)}
    return [words[text] for text in texts]


def _numbers(values: pd.Series, decimals: int) -> list[float | None]:
    """Values to so many decimals. One too small for those keeps its sign.

    >>> _numbers(pd.Series([0.12345, 0, -1e-9, None, 638.4999]), 3)
    [0.123, 0, -0.0001, None, 638.4999]
    """
    exact = values.to_numpy(dtype=float, na_value=np.nan)
    rounded = np.round(exact, decimals)
    rounded = np.where(rounded == 0, np.sign(exact) / 10 ** (decimals + 1), rounded)
    # The page rounds large figures again, to whole ones: 638.47 must not reach it as 638.5.
    rounded = np.where((np.abs(rounded) >= 100) & (rounded % 1 == 0.5), exact, rounded)
    known = np.isfinite(rounded)
    whole = known & (rounded == np.round(rounded))
    numbers = np.full(len(exact), None, dtype=object)
    numbers[known] = rounded[known]
    numbers[whole] = rounded[whole].astype(np.int64)
    return numbers.tolist()


def _models(models: Mapping[str, str], summary: Summary) -> list[str]:
    return [f"{typology_in_words(label, summary)}: {text}" for label, text in models.items()]
