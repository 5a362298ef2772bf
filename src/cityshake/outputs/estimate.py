"""What the terminal, the web map and the report all say first: the estimate, and how sure it is."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from cityshake.base.language import joined, later, local, tr, trn
from cityshake.columns import COLUMNS, percentile_names
from cityshake.columns.derived import SUPPLIES
from cityshake.outputs.prose import about, is_money, percent, span, spoken
from cityshake.outputs.topics import CREWS

Summary = Mapping[str, Any]

RANGED = {
    "expected_red": later("Red tags"),
    "deaths": later("Deaths"),
    "injured": later("Injured"),
    "homeless": later("Homeless"),
    "repair_cost": later("Repair cost"),
}
"""The figures of a run under `[classes]` that come with a range, and their plain names."""
RANGE_MEANING = later(
    "A likely range runs from the 5th to the 95th percentile. It is fitted to earthquakes that did "
    "damage: a lucky one can do far less."
)
_SOURCES = {
    "raster": later("This scenario takes its shaking from a map."),
    "cells": later("This scenario takes its shaking from a map of zones."),
    "points": later("This scenario takes its shaking from values at points."),
    "shakemap": later("This scenario takes its shaking from a ShakeMap."),
}
_ASSUMED = {
    "structure": later("the structure of {share}"),
    "storeys": later("the storeys of {share}"),
    "code": later("the code level of {share}"),
}


def is_estimate(summary: Summary) -> bool:
    """Whether the results are those of a run under `[classes]`, which come with ranges."""
    return "models" in summary


def is_rough(summary: Summary) -> bool:
    """Whether estimates are shown to two digits: in any study of `[classes]`."""
    return "classes" in summary


def likely_range(summary: Summary, name: str) -> str:
    low, _, high = percentile_names(name)
    return span([summary[low], summary[high]], COLUMNS[name])


def estimates(summary: Summary) -> list[tuple[str, str, str]]:
    """The label, the rounded figure and the range of each main total that is known."""
    found = []
    for name, label in RANGED.items():
        if is_estimate(summary) and summary[name] is not None:
            column = replace(COLUMNS[name], label=label)
            title = column.title(summary["currency"]) if is_money(column) else column.label
            figure = " ".join(spoken(summary[name], column)).strip()
            found.append((title, figure, likely_range(summary, name)))
    return found


def main_needs(summary: Summary) -> list[tuple[str, str, str]]:
    """The title, the rounded figure and any range of each relief need that is known."""
    figures = {**summary, **summary.get("needs", {})}
    people, *supplies = SUPPLIES
    return [
        (
            COLUMNS[name].title(),
            about(figures[name]),
            "" if figures.get(f"{name}_p95") is None else likely_range(figures, name),
        )
        for name in (people, "unsheltered", *supplies, *CREWS)
        if figures.get(name) is not None
    ]


def what_shook(summary: Summary) -> str:
    """The earthquake in a sentence, or else where the shaking came from. Blank if not known."""
    hazard = summary.get("provenance", {}).get("settings", {}).get("hazard")
    if summary.get("event") or not hazard:
        return summary.get("event", "")
    if hazard["kind"] == "uniform":
        return _uniform(hazard)
    if hazard["kind"] not in _SOURCES:
        return ""
    file = f" ({PurePosixPath(hazard['path']).name})" if "path" in hazard else ""
    return f"{tr(_SOURCES[hazard['kind']]).removesuffix('.')}{file}."


def _uniform(hazard: Mapping[str, Any]) -> str:
    measure = tr("intensity") if hazard["measure"] == "intensity" else hazard["measure"]
    given = " ".join([measure, local(f"{hazard['value']:g}"), hazard.get("unit", "")]).strip()
    if "amplification" in hazard:
        return tr(
            "This scenario assumes the same shaking on rock, before each zone amplifies it: "
            "{shaking}.",
            shaking=given,
        )
    return tr("This scenario assumes the same shaking everywhere: {shaking}.", shaking=given)


def how_far_to_trust(summary: Summary) -> list[str]:
    """How the method did in past earthquakes, and what was assumed of the buildings."""
    return list(filter(None, (summary.get("record"), what_was_assumed(summary))))


def what_was_assumed(summary: Summary) -> str:
    """A sentence on what the country's stock filled in. Blank if nothing was."""
    if "stock" in summary:
        return _what_the_map_knows(summary["stock"])
    assumed = summary.get("classes", {}).get("assumed", {})
    parts = [tr(_ASSUMED[part], share=percent(share)) for part, share in assumed.items() if share]
    if not parts:
        return ""
    return tr("Assumed from the country's homes: {parts} of the buildings.", parts=joined(parts))


def _what_the_map_knows(stock: Mapping[str, Any]) -> str:
    """For a town from OpenStreetMap: what is known, what is assumed, and what to survey."""
    said = [
        tr(
            "OpenStreetMap gives the storeys of {storeys} of the buildings, the structure of "
            "{structure} and the age of {year}. The rest is assumed, from like neighbours and from "
            "the country's homes.",
            **{name: percent(share) for name, share in stock["known"].items()},
        )
    ]
    if stock["residents_assumed"]:
        said.append(tr("The residents are assumed from floor area."))
    if count := stock["survey_first"]["buildings"]:
        said.append(
            trn(
                "To firm this up, first survey the structure, storeys and age of {n} building, "
                "where half of the uncertain loss lies: see “Survey first” in the buildings layer.",
                "To firm this up, first survey the structure, storeys and age of {n} buildings, "
                "where half of the uncertain loss lies: see “Survey first” in the buildings layer.",
                count,
            )
        )
    if districts := stock["survey_first"]["districts"]:
        said.append(tr("Begin in {districts}.", districts=joined(districts)))
    return " ".join(said)
