"""Supplies and crews, for the city and by district."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from cityshake.base.language import local, tr
from cityshake.columns import COLUMNS, Column, percentile_names
from cityshake.columns.derived import SUPPLIES
from cityshake.outputs.prose import about, roughly, rounded, span
from cityshake.outputs.report.parts import Facts, Missing, Section, declared, ranked
from cityshake.outputs.report.tables import MOST_DISTRICTS, Table
from cityshake.outputs.topics import CREWS


def sections(found: Facts) -> Iterator[Section | Missing]:
    needs = found.summary.get("needs")
    if needs is None:
        yield Missing(tr("Relief needs"), tr("Add an empty `[needs]` section."))
        return
    said = [_people(needs)]
    tables, unrounded = [needs_table(found, needs, with_rates=True)], [_in_figures(needs)]
    if "districts" in found.layers:
        printed, whole = _by_district(found, needs)
        tables, unrounded = [*tables, *printed], [*unrounded, whole]
        said.append(tr("A sheet for each district is in district_sheets.html."))
    yield Section(tr("What is needed"), [" ".join(said)], tables=tables, workbook_only=unrounded)


def _people(needs: Mapping[str, Any]) -> str:
    if needs["people_in_need"] is None:
        return tr("Water, food and shelter are not known, because the residents are not.")
    return roughly(
        "Plan shelter and relief for {n} person.",
        "Plan shelter and relief for {n} people.",
        needs["people_in_need"],
    )


def needs_table(found: Facts, needs: Mapping[str, Any], *, with_rates: bool = False) -> Table:
    """A row for each need of the city or of one district, in round figures."""
    rows = [
        {"need": title, "amount": _amount(value), "range": _range(ends), "rate": rate}
        for title, value, ends, rate in _rows(needs, found.settings["needs"])
    ]
    headings = {"need": tr("Need"), "amount": tr("Estimate"), "range": tr("Likely range")}
    headings |= {"rate": tr("Rate")} if with_rates else {}
    columns = [Column(name, label, "", roll_up="key") for name, label in headings.items()]
    frame = pd.DataFrame(rows)
    frame["range"] = frame["range"].mask((frame["range"] == "") & (frame["range"] == "").all())
    return Table(tr("Supplies and crews"), frame, columns, limit=len(rows), is_printed_only=True)


def _amount(value: float) -> str:
    return about(value) if value < 1 else rounded(value)


def _range(ends: list[float]) -> str:
    return span(ends, COLUMNS["homeless"]) if ends else ""


def _rows(
    needs: Mapping[str, Any], settings: Mapping[str, Any]
) -> Iterator[tuple[str, float, list[float], str]]:
    """Each need that is known: its title, amount, range and rate."""

    def ends(name: str, times: float = 1) -> list[float]:
        found = pd.Series([needs.get(end) for end in percentile_names(name)[::2]], dtype=float)
        return (times * found).dropna().tolist()

    def own(name: str) -> Iterator[tuple[str, float, list[float], str]]:
        if not pd.isna(needs[name]):
            yield COLUMNS[name].title(), needs[name], ends(name), rates.get(name, "")

    rates = _rates(settings)
    yield from own(SUPPLIES[0])
    for name, value in needs["groups"].items():
        if value is not None:
            share = value / (needs["people_in_need"] or 1)
            yield tr("Among them: {group}", group=name), value, ends(SUPPLIES[0], share), ""
    for name in SUPPLIES[1:]:
        yield from own(name)
    for name, value in needs["items"].items():
        if value is not None:
            each = settings["items"][name]
            yield name, value, ends(SUPPLIES[0], each), tr("{n} for each person", n=_plain(each))
    for name in CREWS:
        yield from own(name)


def _rates(settings: Mapping[str, Any]) -> dict[str, str]:
    plain = {name: _plain(each) for name, each in settings.items() if isinstance(each, int | float)}
    return {
        "water_litres_per_day": tr("{n} for each person", n=plain["water"]),
        "food_kcal_per_day": tr("{n} for each person", n=plain["food"]),
        "covered_area": tr("{n} for each person", n=plain["covered_area"]),
        "toilets": tr("one for {n} people", n=plain["people_per_toilet"]),
        "inspection_team_days": tr("{n} buildings a team-day", n=plain["buildings_per_team_day"]),
        "debris_tonnes": tr("by material and damage"),
        "truck_loads": tr("{n} tonnes each", n=plain["truck_load"]),
    }


def _plain(value: float) -> str:
    return local(f"{value:,g}")


def _in_figures(needs: Mapping[str, Any]) -> Table:
    """For the workbook, unrounded."""
    own = needs["groups"] | needs["items"]
    frame = pd.DataFrame([needs]).assign(district=tr("Whole city"), **_keyed(own))
    columns = [*declared("district", *SUPPLIES, *CREWS), *_own_columns(own)]
    return Table(tr("Supplies and crews"), frame, columns)


def _keyed(own: Mapping[str, Any]) -> dict[str, Any]:
    return {f"own {name}": value for name, value in own.items()}


def _own_columns(own: Mapping[str, Any]) -> list[Column]:
    return [Column(key, name, "") for key, name in zip(_keyed(own), own, strict=True)]


def _by_district(found: Facts, needs: Mapping[str, Any]) -> tuple[list[Table], Table]:
    """The tables to print, and one for the workbook."""
    by = next(name for name in (SUPPLIES[0], CREWS[0]) if needs[name] is not None)
    frame = ranked(found.layers["districts"], by, "district")
    columns = [replace(each, decimals=0) for each in declared(*SUPPLIES, *CREWS)]
    key = declared("district")
    whole = Table(
        tr("Needs by district"), frame, key + columns, needs, MOST_DISTRICTS, ranked_by=by
    )
    # Ranges would crowd the page. They are in the workbook, and on each district's sheet.
    tables = [replace(whole, frame=frame[["district", *SUPPLIES, *CREWS]], is_printed_only=True)]
    if own := needs["districts"]:
        rows = [
            own[name]["groups"] | own[name]["items"] for name in frame["district"].astype("str")
        ]
        figures = pd.DataFrame(map(_keyed, rows), dtype=float).assign(
            district=frame["district"].array
        )
        title = tr("Groups and items by district")
        tables.append(Table(title, figures, key + _own_columns(rows[0]), {}, MOST_DISTRICTS))
    return tables, whole
