"""Two scenarios' results, A and B, compared by block, district and city."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from cityshake.base import journal
from cityshake.base.journal import InputError
from cityshake.base.language import speaking, tr
from cityshake.base.words import counted, listed, quoted
from cityshake.columns import COLUMNS, COMPARED, CURRENCY, FURTHER_COLUMNS, RESERVED
from cityshake.columns.derived import SUPERSEDED
from cityshake.comparison.changes import ALIKE, COMPARABLE, changes, with_changes
from cityshake.comparison.files import write_comparison
from cityshake.outputs.backdrop import backdrop_of
from cityshake.outputs.summary import Layers, Summary, credits_of, without_namesakes
from cityshake.outputs.webmap.page import build_map
from cityshake.scenario.results import Results
from cityshake.scenario.summary import FORMAT_VERSION, remarks_of

if TYPE_CHECKING:
    import folium


_KEYS = {"districts": "district", "blocks": "block_id"}


@dataclass(frozen=True, eq=False)
class Comparison:
    """What changes from A to B. Each figure has the columns `_a`, `_b` and `_change`."""

    layers: Mapping[str, gpd.GeoDataFrame]
    """`blocks`, and `districts` if both scenarios have them."""
    table: pd.DataFrame
    """The city, then each district and each block, by `level` and `name`."""
    summary: dict[str, Any]
    """The city's figures, the warnings, and the provenance of both runs."""
    _inputs: tuple[Path, ...] = ()
    _backdrop: Layers = field(default_factory=dict)

    @property
    def blocks(self) -> gpd.GeoDataFrame:
        """A row for each block of either scenario."""
        return self.layers["blocks"]

    def explore(self) -> folium.Map:
        """The web map, which a notebook shows in place."""
        with speaking(self.summary.get("language")):
            return build_map({**self.layers, **self._backdrop}, self.summary)

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write the GeoPackage, QGIS project, web map and table, and return their paths."""
        layers = {**self.layers, **self._backdrop}
        return write_comparison(Path(folder), layers, self.table, self.summary, self._inputs)

    def __repr__(self) -> str:
        names, warnings = self.summary["compared"], len(self.summary["warnings"])
        return f"<Comparison from {names['a']!r} to {names['b']!r}: {counted(warnings, 'warning')}>"


def compare(a: Results | str | os.PathLike[str], b: Results | str | os.PathLike[str]) -> Comparison:
    """Find what changes from A to B, in expected values. Nothing is written.

    Args:
        a: Results, or the folder that they were written to.
        b: Those to compare with them, on the same blocks.

    Returns:
        B minus A by block, district and city. The summary says what could not be compared.

    >>> from cityshake import Scenario, run
    >>> strong = Scenario.from_file("sample_gis/intensity_ix.toml")
    >>> weak = strong.changed(hazard={"kind": "uniform", "measure": "intensity", "value": 7})
    >>> compare(run(strong), run(weak)).summary["expected_red_change"] < 0
    True
    """
    with journal.recording() as record:
        read = [
            each if isinstance(each, Results) else journal.attempt(Results.read, each)
            for each in (a, b)
        ]
        journal.stop_if_refused()
        first, second = (each for each in read if each is not None)
        totals = _totals(first.summary), _totals(second.summary)
        names = _shared_figures(*totals)
        layers = _layers(first, second, names)
        city = with_changes(pd.DataFrame([totals[0]]), pd.DataFrame([totals[1]]), names)
        table = _table(city, layers)
        _remark_on(first.summary, second.summary, names)
    summary = _summary(first.summary, second.summary, city, record)
    backdrop = backdrop_of({**second.layers, **first.layers})
    return Comparison(layers, table, summary, (*first._inputs, *second._inputs), backdrop)


def _totals(summary: Summary) -> Summary:
    """Stored results may lack `unsheltered`. For the city, and only there, it is the shortfall."""
    return {"unsheltered": summary.get("shelter_shortfall"), **summary}


def _shared_figures(a: Summary, b: Summary) -> list[str]:
    """The figures that both know, in the same unit."""
    known_a, known_b = ({n for n in COMPARED if side.get(n) is not None} for side in (a, b))
    for side, own in (("A", known_a - known_b), ("B", known_b - known_a)):
        if labels := [COLUMNS[name].label.lower() for name in COMPARED if name in own]:
            journal.warn(f"Known only in {side}, and so not compared: {listed(labels, 20)}.")
    names = [name for name in COMPARED if name in known_a & known_b]
    names += [old for old, new in SUPERSEDED.items() if new in names]
    money = [name for name in names if COLUMNS[name].unit == CURRENCY]
    first, second = ((side["currency"] or "no named currency").strip() for side in (a, b))
    if not money or first.casefold() == second.casefold():
        return names
    journal.warn(
        f"Costs are not compared: A is in {first} and B in {second}. Run both in one currency."
    )
    return [name for name in names if name not in money]


def _layers(a: Results, b: Results, names: Sequence[str]) -> dict[str, gpd.GeoDataFrame]:
    first, second = (without_namesakes(each.layers, each.summary) for each in (a, b))
    layers: dict[str, gpd.GeoDataFrame] = {
        layer: changes(first[layer], second[layer], _KEYS[layer], names)
        for layer in ("blocks", "districts")
        if layer in first and layer in second
    }
    if not layers["blocks"]["match"].isin(COMPARABLE).any():
        found = layers["blocks"]["match"].value_counts()
        raise InputError(
            f"No block can be compared ({', '.join(f'{k}: {n:,}' for k, n in found.items())}). "
            f"A's ids begin {quoted(a.blocks['block_id'][:3])}, and B's "
            f"{quoted(b.blocks['block_id'][:3])}. Run both on the same blocks or grid, with the "
            "same buildings assessed."
        )
    if ("districts" in first) != ("districts" in second):
        journal.warn(f"Only {'A' if b.districts is None else 'B'} has districts: none is compared.")
    districts = layers.get("districts", ())
    if "shelter_shortfall_change" in districts and "unsheltered_change" not in districts:
        journal.note(
            "By district, only the shelter shortfall is compared. For the people without a place, "
            "run both scenarios again."
        )
    return layers


def _table(city: pd.DataFrame, layers: Mapping[str, gpd.GeoDataFrame]) -> pd.DataFrame:
    blocks = layers["blocks"]
    match = ALIKE if blocks["match"].eq(ALIKE).all() else "some blocks differ"
    rows = [city.assign(level="city", name="Whole city", match=match)]
    if not (comparable := blocks["match"].isin(COMPARABLE)).all():
        journal.warn(
            f"The city's totals are each run's own, and include the "
            f"{counted((~comparable).sum(), 'block')} that could not be compared. The table also "
            "adds up the other blocks alone."
        )
        sums = [name for name in city if name in blocks and COLUMNS[name].roll_up == "sum"]
        totals = blocks.loc[comparable, sums].sum(min_count=1).to_frame().T
        rows.append(totals.assign(level="city", name="Comparable blocks"))
    for layer, key in _KEYS.items():
        if layer in layers:
            frame = pd.DataFrame(layers[layer]).rename(columns={key: "name"})
            rows.append(frame.assign(level=key.removesuffix("_id")))
    return pd.concat(rows, ignore_index=True)[["level", "name", "match", *city]]


def _remark_on(a: Summary, b: Summary, names: Sequence[str]) -> None:
    """What lies behind the change, and what each run said of itself."""
    for part, noun in (("settings", "Settings"), ("inputs", "Input files")):
        first, second = a["provenance"][part], b["provenance"][part]
        if keys := [key for key in first | second if first.get(key) != second.get(key)]:
            journal.note(f"{noun} that differ: {listed(keys, 20)}.")
    if (versions := [side["provenance"]["version"] for side in (a, b)])[0] != versions[1]:
        journal.warn(f"A was run with cityshake {versions[0]}, and B with {versions[1]}.")
    if "classes" in a or "classes" in b:
        journal.note("These are the runs' estimates, whose wide ranges are in their own reports.")
    if "cut_off_people" in names:
        journal.note("Residents cut off are found by sampling, so small changes may be chance.")
    if any("uncertainty" in side["provenance"]["settings"] for side in (a, b)):
        journal.note("Under [uncertainty] results are sampled, so small changes may be chance.")
    for label, own, other in (("A", a, b), ("B", b, a)):
        for warning in own["warnings"]:
            journal.warn(f"{'A and B' if warning in other['warnings'] else label}: {warning}")
        for note in own["notes"]:
            if note not in other["notes"]:
                journal.note(f"{label}: {note}")


def _summary(a: Summary, b: Summary, city: pd.DataFrame, record: journal.Journal) -> dict[str, Any]:
    classes = {name: side["classes"] for name, side in (("a", a), ("b", b)) if "classes" in side}
    with speaking(a.get("language")):
        title = tr("What changes from A to B")
    credit_lines = list(dict.fromkeys(credits_of(a) + credits_of(b)))
    further = [name for name in city if name not in RESERVED]
    return {
        "format_version": FORMAT_VERSION,
        "name": title,
        **{key: a[key] for key in ("language", "municipality", "logo") if key in a},
        "compared": {"a": a["name"], "b": b["name"]},
        **{name: float(value) for name, value in city.iloc[0].items()},
        "currency": a["currency"],
        **({"classes": classes} if classes else {}),
        **({"credits": credit_lines} if credit_lines else {}),
        **({FURTHER_COLUMNS: further} if further else {}),
        **remarks_of(record),
        "provenance": {"version": version("cityshake"), "a": a["provenance"], "b": b["provenance"]},
    }
