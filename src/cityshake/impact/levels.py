"""The result tables, one for each level from building to city."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import group_sums, pairs
from cityshake.base.batches import meanwhile
from cityshake.columns import COLUMNS, FURTHER_COLUMNS, RESERVED
from cityshake.exposure.exposure import Exposure, Features
from cityshake.hazard.shaking import Shaking
from cityshake.impact.counts import block_counts, district_counts
from cityshake.impact.damage import shaking_columns
from cityshake.impact.roll_up import roll_up
from cityshake.impact.settings import Damage

_FILE_FIELDS = ("fid", "geom", "geometry")


@dataclass
class Level:
    """The results for one kind of feature, while further columns can still join them."""

    results: pd.DataFrame
    features: Features | None = None
    key: str = ""
    ranked_by: str = ""
    """The column whose highest values come first. By default the order is the input's."""

    def add(self, columns: pd.DataFrame) -> None:
        self.results = self.results.join(columns)


def stock_levels(exposure: Exposure, rows: pd.DataFrame) -> dict[str, Level]:
    """The declared columns of the stock's rows, added up to each level."""
    blocks = roll_up(rows, rows["block"].to_numpy(), len(exposure.blocks))
    if exposure.districts and exposure.block_districts is not None:
        blocks["district"] = exposure.districts.ids.array[exposure.block_districts]
    levels = {
        "blocks": Level(blocks, exposure.blocks, "block_id"),
        "block_typologies": Level(_block_typologies(exposure, rows)),
    }
    if exposure.buildings:
        levels["buildings"] = Level(_buildings(exposure, rows), exposure.buildings, "building_id")
    if districts := exposure.districts:
        totals = roll_up(rows, rows["district"].to_numpy(), len(districts))
        levels["districts"] = Level(totals, districts, "district")
    return levels


def result_levels(
    exposure: Exposure, shaking: Shaking, rows: pd.DataFrame, settings: Damage
) -> dict[str, Level]:
    """A scenario's levels, with their whole buildings."""
    summing = meanwhile(stock_levels, exposure, rows)
    counts, levels = block_counts(rows, exposure.blocks, settings), summing.result()
    blocks = levels["blocks"]
    blocks.add(counts.frame())
    if exposure.buildings is None:
        blocks.results = blocks.results.assign(**shaking_columns(shaking, exposure.sites.located))
    if exposure.districts:
        levels["districts"].add(district_counts(rows, counts, len(exposure.districts)).frame())
    return levels


def finished(levels: Mapping[str, Level]) -> dict[str, pd.DataFrame]:
    """Each level as a layer."""
    taken = {*_FILE_FIELDS, *RESERVED, *_written(levels)}
    return {name: _layer(level, taken) for name, level in levels.items()}


def further_columns(levels: Mapping[str, Level]) -> dict[str, list[str]]:
    """For the summary: the results here whose names may be a user's columns in another run."""
    names = _declared(_written(levels) - RESERVED)
    return {FURTHER_COLUMNS: names} if names else {}


def _written(levels: Mapping[str, Level]) -> set[str]:
    measured = (each.features.measured for each in levels.values() if each.features is not None)
    frames = (*(each.results for each in levels.values()), *measured)
    keys = {each.key for each in levels.values() if each.key}
    return keys | {name for frame in frames if frame is not None for name in frame}


def _layer(level: Level, taken: set[str]) -> pd.DataFrame:
    """The id, the results in their declared order, the user's own columns and the geometry."""
    features, key = level.features, level.key
    if features is None:
        return level.results[_declared(level.results)]
    results = pd.concat([level.results, features.measured], axis="columns")
    results = results.assign(**{key: features.ids})
    results = results[[key, *_declared(name for name in results if name != key)]]
    own = _own_columns(features.attributes, results, set(taken))
    frame = pd.concat([results, own], axis="columns")
    frame = gpd.GeoDataFrame(frame, geometry=features.geometry.values, copy=False)
    if level.ranked_by:
        return frame.sort_values([level.ranked_by, key], ascending=[False, True], ignore_index=True)
    return frame


def _declared(names: Iterable[str]) -> list[str]:
    return sorted(names, key=list(COLUMNS).index)


def _own_columns(attributes: pd.DataFrame, results: pd.DataFrame, taken: set[str]) -> pd.DataFrame:
    """The user's columns under names that no file format confuses with a result or each other."""
    plain = {name.casefold() for name in attributes}
    kept = {}
    for name, values in attributes.items():
        if name in results and _same(values, results[name]):
            continue
        safe = name
        while safe.casefold() in taken or (safe != name and safe.casefold() in plain):
            safe = f"input_{safe}"
        if safe != name:
            journal.note(f'Your column "{name}" is kept as "{safe}": its name was taken.')
        taken.add(safe.casefold())
        kept[safe] = values
    return pd.DataFrame(kept, index=attributes.index)


def _same(own: pd.Series, result: pd.Series) -> bool:
    if all(map(pd.api.types.is_numeric_dtype, (own, result))):
        first, second = (each.to_numpy(dtype=float, na_value=np.nan) for each in (own, result))
        return bool(np.allclose(first, second, rtol=1e-12, atol=0, equal_nan=True))
    return own.astype("str").equals(result.astype("str"))


def _block_typologies(exposure: Exposure, rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows if (built := rows["count"] > 0).all() else rows[built]
    block, code, pair = pairs(rows["block"].to_numpy(), rows["typology"].cat.codes.to_numpy())
    return roll_up(rows, pair, len(block), details=True).assign(
        block_id=exposure.blocks.ids.array[block],
        typology=rows["typology"].cat.categories.array.take(code, allow_fill=True),
        buildings=group_sums(rows["count"], pair),
    )


def _buildings(exposure: Exposure, rows: pd.DataFrame) -> pd.DataFrame:
    """A building of uncertain type has several rows, and becomes one feature."""
    site = rows["site"].to_numpy()
    first = np.unique(site, return_index=True)[1]
    frame = roll_up(rows, site, len(first), details=True)
    frame["block_id"] = exposure.blocks.ids.array[rows["block"].to_numpy()[first]]
    if exposure.districts:
        frame["district"] = exposure.districts.ids.array[rows["district"].to_numpy()[first]]
    if not np.allclose(buildings := group_sums(rows["count"], site), 1):
        frame["buildings"] = buildings
    names = rows["typology"].astype("str")
    frame["typology"] = names.array[first]
    rank = np.arange(len(site)) - first[site]
    for turn in range(1, rank.max() + 1):
        more = (rank == turn) & names.notna().to_numpy()
        so_far = (frame["typology"].iloc[site[more]] + " | ").fillna("")
        frame.loc[site[more], "typology"] = so_far.array + names.array[more]
    return frame
