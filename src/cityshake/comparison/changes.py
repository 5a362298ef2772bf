"""The same blocks or districts in two scenarios, A and B, and what changes between them."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cityshake.base import journal
from cityshake.base.arrays import BoolArray, FloatArray
from cityshake.base.language import later
from cityshake.base.words import counted, quoted
from cityshake.inputs.layers.places import in_crs

ALIKE = later("alike in A and B")
OTHER_BUILDINGS = later("number of buildings differs")
COMPARABLE = (ALIKE, OTHER_BUILDINGS)

_LEAST_OVERLAP = 0.9
"""Two shapes are one place if they share this much of the area that either covers."""
_ROUNDING = 1e-9
"""A change below this share of the values is the computer's rounding."""
_LEFT_OUT = "The change there is left unknown."
_WARNINGS = {
    later("only in A"): f"Only A has {{}}. {_LEFT_OUT}",
    later("only in B"): f"Only B has {{}}. {_LEFT_OUT}",
    later("shape differs"): f"A and B have different shapes under the ids of {{}}. {_LEFT_OUT}",
    later("unassessed differ"): f"A and B leave different stock unassessed in {{}}. {_LEFT_OUT}",
    OTHER_BUILDINGS: "A and B count different buildings in {}. The change there includes that.",
}


def difference(a: FloatArray, b: FloatArray) -> FloatArray:
    """B minus A, and exactly 0 where they differ by rounding alone.

    >>> difference(np.array([0.3, 5.0, np.nan]), np.array([0.1 + 0.2, 2.0, 1.0])).tolist()
    [0.0, -3.0, nan]
    """
    return np.where(np.isclose(a, b, rtol=_ROUNDING, atol=0), 0.0, b - a)


def with_changes(a: pd.DataFrame, b: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """Each named column in A and in B, with its change. The frames' rows correspond."""
    columns: dict[str, FloatArray] = {}
    for name in names:
        before, after = (side[name].to_numpy(dtype=float, na_value=np.nan) for side in (a, b))
        change = difference(before, after)
        columns |= {f"{name}_a": before, f"{name}_b": after, f"{name}_change": change}
    return pd.DataFrame(columns, index=a.index)


def changes(
    a: gpd.GeoDataFrame, b: gpd.GeoDataFrame, key: str, names: Sequence[str]
) -> gpd.GeoDataFrame:
    """A row for each id in either layer, in A's coordinate system and, where it has one, shape."""
    a, b = (side.set_index(side[key].astype("str").rename(None)) for side in (a, b))
    ids = a.index.union(b.index, sort=False).sort_values()
    in_a, in_b = ids.isin(a.index), ids.isin(b.index)
    a, b = a.reindex(ids), b.reindex(ids)
    shapes_a, shapes_b = np.asarray(a.geometry), np.asarray(in_crs(b.geometry, a.crs))
    faults = [
        ~in_b,
        ~in_a,
        ~_same_places(shapes_a, shapes_b),
        _differ(a["unassessed"], b["unassessed"]),
        _differ(a["buildings"], b["buildings"]),
    ]
    match = pd.Series(np.select(faults, list(_WARNINGS), ALIKE), ids, dtype="str")
    _warn_of(match, key.removesuffix("_id"))
    frame = with_changes(a, b, [name for name in names if name in a and name in b])
    frame.loc[~match.isin(COMPARABLE), frame.columns.str.endswith("_change")] = np.nan
    frame.insert(0, "match", match)
    shapes = np.where(shapely.is_missing(shapes_a), shapes_b, shapes_a)
    return gpd.GeoDataFrame(frame.reset_index(names=key), geometry=shapes, crs=a.crs)


def _differ(a: pd.Series, b: pd.Series) -> BoolArray:
    return a.ne(b).to_numpy(dtype=bool, na_value=True)


def _same_places(a: np.ndarray, b: np.ndarray) -> BoolArray:
    """Where either has no shape, the id alone decides."""
    same = shapely.is_missing(a) | shapely.is_missing(b) | shapely.equals_exact(a, b)
    a, b = a[~same], b[~same]
    shared = shapely.area(shapely.intersection(a, b))
    covered = shapely.area(a) + shapely.area(b) - shared
    same[~same] = (shared > 0) & (shared >= _LEAST_OVERLAP * covered)
    return same


def _warn_of(match: pd.Series, noun: str) -> None:
    for kind, warning in _WARNINGS.items():
        if len(ids := match.index[match == kind]):
            journal.warn(warning.format(f"{counted(len(ids), noun)} ({quoted(ids, limit=5)})"))
