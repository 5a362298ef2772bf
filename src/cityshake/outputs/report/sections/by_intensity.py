"""The city's losses under weaker and stronger shaking (Vicente et al. 2014, Figs. 6 and 7)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import pandas as pd

from cityshake.base.charts import Chart, Panel, Series
from cityshake.base.language import later, tr
from cityshake.columns import COLUMNS, Column
from cityshake.impact.by_intensity import ENDS, FIGURES
from cityshake.outputs.data_words import capitalised
from cityshake.outputs.prose import about, roughly
from cityshake.outputs.report.parts import Facts, Missing, Section, declared, in_english
from cityshake.outputs.report.tables import Table, holds
from cityshake.outputs.summary import BY_INTENSITY, by_intensity

_TITLE = later("Losses by intensity")
_BEYOND = Column("beyond_relation", later("Beyond the intensity relation (1 for yes)"), "")
_RANGES: tuple[tuple[str, tuple[str, ...], Literal["band", "pale band"]], ...] = (
    (later("Possible range"), ENDS, "pale band"),
    (later("Plausible range"), ("low", "high"), "band"),
)
_BANDS = later(
    "The shading covers the results with every vulnerability index at the ends of its ranges."
)
_REMARKS = later("The remarks below concern only these curves, whose hazard is an intensity alone.")
_AT_ENDS = {
    "low": later("{label}, low"),
    "high": later("{label}, high"),
    "lowest": later("{label}, lowest"),
    "highest": later("{label}, highest"),
}


def sections(found: Facts) -> Iterator[Section | Missing]:
    record, frame = found.summary.get(BY_INTENSITY), by_intensity(found.summary)
    if record is None:
        yield Missing(
            tr(_TITLE), tr("These results are from an earlier version. Run the scenario again.")
        )
    elif frame is None:
        yield Missing(tr(_TITLE), " ".join(record["warnings"]))
    else:
        points = [*record["warnings"], *record["notes"]]
        said = [*_sentences(frame.set_index("intensity"), found)]
        said += [tr(_REMARKS), *in_english()] if points else []
        yield Section(
            tr(_TITLE),
            [" ".join(said)],
            points=points,
            charts={"losses_by_intensity": _chart(frame, found.currency)},
            workbook_only=[Table(tr(_TITLE), frame, list(_columns()), note=" ".join(points))],
        )


def _sentences(frame: pd.DataFrame, found: Facts) -> Iterator[str]:
    collapsed, unusable = frame["collapsed"], frame["unusable"]
    if "retrofit" in found.settings:
        yield tr(
            "The curves show what the assessed buildings, after the retrofit, would suffer if one "
            "intensity were felt all over the city."
        )
    else:
        yield tr(
            "The curves show what the assessed buildings would suffer if one intensity were felt "
            "all over the city."
        )
    yield tr("They do not say how likely that is.")
    yield roughly(
        "At intensity 7, {n} building would collapse and {more} more would be unfit to live in.",
        "At intensity 7, {n} buildings would collapse and {more} more would be unfit to live in.",
        collapsed[7],
        more=about(unusable[7]),
    )
    yield tr(
        "At intensity 9, it would be {collapsed} and {unusable}.",
        collapsed=about(collapsed[9]),
        unusable=about(unusable[9]),
    )
    yield tr("Unusable buildings still stand, so their number can fall as more collapse.")
    if "collapsed_low" in frame:
        yield tr(_BANDS)


def _chart(frame: pd.DataFrame, currency: str | None) -> Chart:
    known = declared(*(name for name in FIGURES if holds(frame, name)))
    panels = []
    for place, column in enumerate(known):
        series = [*_bands(frame, column.name), *_lines(frame, column.name)]
        if len(series) == 1 or place:
            series = [replace(each, label="") for each in series]
        unit = column.unit_in(currency) if column.unit else tr("buildings")
        axes = COLUMNS["intensity"].title(), capitalised(unit)
        panels.append(Panel(column.label, *axes, series, from_zero=True))
    return Chart(tr("One intensity over the whole city"), panels, is_compact=True)


def _bands(frame: pd.DataFrame, name: str) -> Iterator[Series]:
    """Each spans all its curves: the weakest buildings are not always the most often unusable."""
    if f"{name}_low" not in frame:
        return
    for label, ends, kind in _RANGES:
        curves = frame[[name, *(f"{name}_{end}" for end in ends)]]
        yield Series(frame["intensity"], curves.min(axis=1), tr(label), kind, curves.max(axis=1))


def _lines(frame: pd.DataFrame, name: str) -> Iterator[Series]:
    """Dashed from the last intensity at which the relation to PGA holds."""
    intensity, values = frame["intensity"].to_numpy(), frame[name].to_numpy()
    holding = len(frame) - int(frame[_BEYOND.name].sum() if _BEYOND.name in frame else 0)
    yield Series(intensity[:holding], values[:holding], tr("Best estimate"))
    if holding < len(frame):
        start = max(holding - 1, 0)
        yield Series(intensity[start:], values[start:], tr("PGA extrapolated"), "dashed")


def _columns() -> Iterator[Column]:
    yield from (*declared("intensity", "pga"), _BEYOND)
    for column in declared(*FIGURES):
        yield column
        for end in ENDS:
            yield replace(
                column, name=f"{column.name}_{end}", label=tr(_AT_ENDS[end], label=column.label)
            )
