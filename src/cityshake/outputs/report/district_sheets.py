"""One page for each district, to hand to those who will work there."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from cityshake.base.arrays import IntArray
from cityshake.base.language import tr, trn
from cityshake.columns import COLUMNS
from cityshake.inputs.layers.crs import metric_crs
from cityshake.outputs.data_words import in_words
from cityshake.outputs.estimate import likely_range
from cityshake.outputs.paper_maps.view import Map
from cityshake.outputs.report.parts import Facts
from cityshake.outputs.report.sections import response
from cityshake.outputs.report.sections.front import Headline, headlines_of
from cityshake.outputs.report.sections.needs import needs_table
from cityshake.outputs.report.tables import Table

_MOST_SHEETS = 100
"""Past so many districts, those with the most red tags get a sheet."""
_ROWS = 4
_BESIDE = 200
"""In metres. Districts that are made of blocks leave out the streets and squares between them."""
_OTHERS = "#e9ecef"


@dataclass(frozen=True)
class DistrictSheet:
    name: str
    lead: str
    headlines: list[Headline]
    map: Map
    needs: Table
    lists: list[Table]
    """Shelters, facilities and streets, numbered as on the map."""
    lacking: list[str]


def district_sheets(found: Facts) -> list[DistrictSheet]:
    """None without `[needs]` or districts."""
    districts = found.layers.get("districts")
    if districts is None or "needs" not in found.summary:
        return []
    owners = {
        name: _districts_of(found.layers[name], districts)
        for name in ("blocks", "shelters", "facilities", "streets")
        if name in found.layers
    }
    built = districts[(districts["buildings"] > 0) & districts.geometry.notna()]
    chosen = built.nlargest(_MOST_SHEETS, "expected_red").index.sort_values()
    return [_sheet(found, place, owners) for place in chosen]


def _districts_of(frame: pd.DataFrame, districts: pd.DataFrame) -> IntArray:
    """The position of each feature's district, or -1."""
    if "damage_index" in frame and "block_id" in frame and "district" in frame:
        return pd.Index(districts["district"]).get_indexer(frame["district"])
    found, crs = np.full(len(frame), -1), metric_crs(districts.geometry)
    tree = shapely.STRtree(districts.geometry.to_crs(crs).to_numpy())
    places = frame.geometry.to_crs(crs).representative_point().to_numpy()
    place, district = tree.query_nearest(places, _BESIDE, all_matches=False)
    found[place] = district
    return found


def _sheet(found: Facts, place: int, owners: dict[str, IntArray]) -> DistrictSheet:
    district = found.layers["districts"].iloc[place]
    row: dict[str, Any] = district.dropna().to_dict()
    name = str(row["district"])
    own = {layer: found.layers[layer][owner == place] for layer, owner in owners.items()}
    lists, lacking, first = [], [], 1
    for table, absent in _lists(own):
        if table is None or table.frame.empty:
            lacking.append(absent)
        else:
            lists.append(replace(table, limit=_ROWS, first_number=first, note="", ranked_by=""))
            first += min(len(table.frame), _ROWS)
    extras = found.summary["needs"]["districts"].get(name, {"groups": {}, "items": {}})
    figures = district.to_dict() | extras
    return DistrictSheet(
        in_words(COLUMNS["district"], name),
        _lead(row, found.city),
        headlines_of(found, row),
        _map(found, place, owners["blocks"] == place, lists),
        needs_table(found, figures),
        lists,
        lacking,
    )


def _lead(row: dict[str, Any], city: dict[str, Any]) -> str:
    said = [
        trn("The district has {n} building.", "The district has {n} buildings.", row["buildings"])
    ]
    if row["unassessed"]:
        said.append(
            trn(
                "{n} could not be assessed.",
                "{n} of them could not be assessed.",
                row["unassessed"],
            )
        )
    if "unsheltered" in row:
        said.append(response.without_a_place(row["unsheltered"]))
        if city.get("unsheltered_p95"):  # A district has no range, and its figure would seem sure.
            said.append(
                tr(
                    "In the whole city, the likely range of those with no place is {range}.",
                    range=likely_range(city, "unsheltered"),
                )
            )
    return " ".join(said)


def _lists(own: dict[str, pd.DataFrame]) -> Iterator[tuple[Table | None, str]]:
    """Each list, and what to say where it is empty."""

    def cut(table: Table, *names: str) -> Table:
        return replace(table, columns=[each for each in table.columns if each.name in names])

    if "shelters" in own:
        table = response.shelters_table(own["shelters"]) if len(own["shelters"]) else None
        short = table and replace(
            cut(table, "shelter_id", "shelter_capacity", "sheltered"), total=None
        )
        yield short, tr("No shelter stands in this district.")
    if "facilities" in own:
        table = response.facilities_table(own["facilities"])
        short = cut(table, "facility_id", "facility_kind", "expected_red")
        yield short, tr("No school, hospital or other facility is listed in this district.")
    if "streets" in own:
        table = response.streets_table(own["streets"])
        short = cut(table, "street_id", "blocked_probability", table.ranked_by)
        yield short, tr("No street in this district stands out to be cleared first.")


def _map(found: Facts, place: int, is_own: np.ndarray, lists: list[Table]) -> Map:
    other = tr("Elsewhere, or empty")
    (whole,) = found.map("damage_index", f"district {place}", if_null=other, size="district")
    marks = [table.frame.geometry.head(table.limit) for table in lists]
    blocks = found.blocks.geometry[is_own]
    return replace(
        whole,
        classes=np.where(is_own, whole.classes, -1),
        no_value_colour=_OTHERS,
        focus=pd.concat(
            [blocks if len(blocks) else found.layers["districts"].geometry[[place]], *marks]
        ),
        numbered=pd.concat(marks) if marks else None,
        numbers_mark=tr("Numbers mark the places in the lists below"),
    )
