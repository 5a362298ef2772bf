"""Values sorted into coloured classes. Every map of a column uses the same ones."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from cityshake.base.arrays import FloatArray, IntArray
from cityshake.base.language import later, local, number, tr
from cityshake.columns import COLUMNS, Column
from cityshake.columns.derived import is_superseded
from cityshake.outputs.data_words import in_words
from cityshake.outputs.evenness import even_label, hardly_differ, is_evenly_tagged, least_difference

NO_VALUE_COLOUR = "#c9ccd1"
NO_VALUE_LABEL = later("Empty or unassessed")

_ABOVE_ZERO = 1e-300
"""The break that sets exact zeros apart."""
_MANY_ZEROS = 0.1
"""The share of zeros from which they are a class, and the other classes spread what is left."""
_NEGLIGIBLE = 1e-4
"""No class is spent on values below this share of the greatest."""
_BELOW_ZERO_COLOUR = "#c51b7d"
_NARROW = 5
"""Values within so many least differences take neighbouring colours, not the whole ramp."""

_Classes = tuple[tuple[float, ...], tuple[str, ...], tuple[str, ...]]
"""Breaks, colours and labels."""


class _Wording(NamedTuple):
    """The labels of the first class, of those between, of the last, and of a lone one."""

    first: str
    between: str = "{low} – {high}"
    last: str = later("{n} or more")
    only: str = later("above 0")


_PLAIN = _Wording(later("under {n}"))
_POSITIVE = _Wording(later("above 0, under {n}"))
_FALLS = _Wording(
    later("down by under {n}"),
    later("down by {low} – {high}"),
    later("down by {n} or more"),
    later("down"),
)
_RISES = _Wording(
    later("up by under {n}"), later("up by {low} – {high}"), later("up by {n} or more"), later("up")
)


@dataclass(frozen=True)
class Legend:
    """Classes of one column. A value equal to a break belongs to the class above it."""

    column: Column
    title: str
    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    labels: tuple[str, ...]
    is_even: bool = False
    """Whether the values hardly differ, and so are one class."""

    @property
    def no_value(self) -> str:
        """The label of the nulls."""
        return self.column.if_null or tr(NO_VALUE_LABEL)

    @property
    def words(self) -> tuple[str, ...]:
        """For a column of words, each class as the data has it. `labels` are for readers."""
        return tuple(word for word, _ in self.column.classes)

    def classify(self, values: pd.Series) -> IntArray:
        """Each value's class, or -1 for a null."""
        if self.column.classes:
            return pd.Index(self.words).get_indexer(values)
        numbers = values.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isnan(numbers), -1, np.searchsorted(self.breaks, numbers, side="right"))


def legends(frame: pd.DataFrame, currency: str | None) -> list[Legend]:
    """A legend for each column of the frame that is mapped and holds a value."""
    return [
        legend(column, frame[name], currency)
        for name, column in COLUMNS.items()
        if (column.ramp or column.classes) and is_worth_a_map(frame, name)
    ]


def is_worth_a_map(frame: pd.DataFrame, name: str) -> bool:
    """Whether a column holds a value. The worst of blocks that hardly differ are only noise."""
    if name not in frame or frame[name].isna().all() or is_superseded(name, frame):
        return False
    return name != "worst_by_models" or not is_evenly_tagged(frame)


def legend(column: Column, values: pd.Series, currency: str | None) -> Legend:
    """The classes of a column: its fixed ones, or round numbers that spread these values."""
    if column.classes:
        words, swatches = zip(*column.classes, strict=True)
        return Legend(
            column,
            column.title(currency),
            (),
            swatches,
            tuple(in_words(column, word) for word in words),
        )
    if column.roll_up == "key":
        words = tuple(values.astype("category").cat.categories)
        colours = _spread(column.ramp, len(words))
        named = replace(column, classes=tuple(zip(words, colours, strict=True)))
        return Legend(named, column.title(currency), (), colours, words)
    known = values.dropna().astype(float)
    classes = _of_numbers(column, known.to_numpy(), currency)
    return _as_one(classes, known) if known.any() and hardly_differ(known, column.name) else classes


def _as_one(classes: Legend, values: pd.Series) -> Legend:
    """Where colours have a fixed meaning, it has that of the middle value."""
    column = classes.column
    colours = _spread(column.ramp, 1)
    if column.breaks or column.change_of or values.max() < 0:
        colours = (classes.colours[classes.classify(pd.Series([values.median()]))[0]],)
    return Legend(column, classes.title, (), colours, (even_label(values, column),), is_even=True)


def _of_numbers(column: Column, known: FloatArray, currency: str | None) -> Legend:
    if column.change_of:
        return Legend(column, column.title(currency), *_either_side_of_zero(known, column.ramp))
    if column.roll_up == "sum" and not column.breaks and np.mean(known == 0) >= _MANY_ZEROS:
        return Legend(column, column.title(currency), *_zero_apart(known, column.ramp))
    if column.roll_up == "count":
        breaks = _count_breaks(known, len(column.ramp))
        labels = _count_labels(breaks)
    else:
        breaks = column.breaks or _round_breaks(known, len(column.ramp), column.name)
        labels = _range_labels(breaks) if breaks else (number(known.mean(), column.decimals),)
    ramp = column.ramp
    is_narrow = np.ptp(known) < _NARROW * least_difference(column.name, abs(known).max())
    if is_narrow and column.roll_up != "count" and not column.breaks:
        ramp = ramp[(len(ramp) - len(labels) + 1) // 2 :][: len(labels)]
    return Legend(column, column.title(currency), breaks, _spread(ramp, len(labels)), labels)


def _zero_apart(values: FloatArray, ramp: tuple[str, ...]) -> _Classes:
    """Zero in the palest colour. A benefit that turns out negative has a colour of its own."""
    breaks, colours, labels = _sizes(values[values > 0], ramp[1:], _POSITIVE)
    breaks = (_ABOVE_ZERO, *breaks) if labels else ()
    labels = ("0", *labels)
    if values.min() < 0:
        return (0.0, *breaks), (_BELOW_ZERO_COLOUR, ramp[0], *colours), (tr("below 0"), *labels)
    return breaks, (ramp[0], *colours), labels


def _either_side_of_zero(values: FloatArray, ramp: tuple[str, ...]) -> _Classes:
    """Falls and rises in classes of the same sizes, so that equal changes look equally strong."""
    middle, sizes = len(ramp) // 2, np.abs(values[values != 0])
    limits, rising, rises = _sizes(sizes, ramp[middle + 1 :], _RISES)
    if not rises:
        return (), (ramp[middle],), (tr("no change"),)
    _, falling, falls = _sizes(sizes, ramp[middle - 1 :: -1], _FALLS)
    below = (float(np.nextafter(-limit, 0)) for limit in reversed(limits))
    return (
        (*below, 0.0, _ABOVE_ZERO, *limits),
        (*reversed(falling), ramp[middle], *rising),
        (*reversed(falls), tr("no change"), *rises),
    )


def _sizes(values: FloatArray, ramp: tuple[str, ...], wording: _Wording) -> _Classes:
    """Classes of positive values, if there are any."""
    if not len(values):
        return (), (), ()
    breaks = _round_breaks(values, len(ramp))
    labels = _range_labels(breaks, wording) if breaks else (tr(wording.only),)
    return breaks, _spread(ramp, len(labels)), labels


def _spread(ramp: tuple[str, ...], classes: int) -> tuple[str, ...]:
    picks = np.linspace(0, len(ramp) - 1, classes) if classes > 1 else [len(ramp) // 2]
    return tuple(ramp[round(pick)] for pick in picks)


def _round_breaks(values: FloatArray, classes: int, name: str = "") -> tuple[float, ...]:
    """Quantiles that single out the highest values, in the fewest digits that keep them apart."""
    quantiles = np.quantile(values, 1 - np.linspace(1, 0, classes + 1)[1:-1] ** 1.5)
    least = max(values.min(), _NEGLIGIBLE * values.max()) if values.min() >= 0 else values.min()
    quantiles = _apart(np.unique(quantiles[quantiles > least]), values, name)
    for digits in (1, 2, 3):
        rounded = {float(f"{quantile:.{digits}g}") for quantile in quantiles}
        breaks = sorted(limit for limit in rounded if least < limit <= values.max())
        if len(breaks) == len(quantiles):
            break
    if not breaks and len(values) > 1 and not hardly_differ(pd.Series(values), name):
        middles = (float(f"{(values.min() + values.max()) / 2:.{digits}g}") for digits in (2, 3))
        breaks = [each for each in middles if values.min() < each < values.max()][:1]
    return tuple(breaks)


def _apart(limits: FloatArray, values: FloatArray, name: str) -> FloatArray:
    """The limits, less those that would part values which hardly differ."""
    kept = [values.min()]
    for limit in limits:
        step = least_difference(name, limit)
        below = values[values < limit]
        is_top = values.max() - limit < step and len(below) > 0 and limit - below.max() < step
        if limit - kept[-1] >= step and not is_top:
            kept.append(limit)
    return np.array(kept[1:])


def _count_breaks(values: FloatArray, classes: int) -> tuple[float, ...]:
    """Zero on its own, then steps that widen towards the largest counts."""
    top = max(np.quantile(values, 0.99), min(values.max(), classes - 1), 1)
    bottom = max(np.quantile(values, 0.1), 2)
    steps = np.geomspace(bottom, top, classes - 2) if top >= bottom else np.empty(0)
    rounded = {float(f"{round(step):.{1 if step > 20 else 2}g}") for step in steps}
    return tuple(sorted({1.0, *rounded}))


def _count_labels(breaks: tuple[float, ...]) -> tuple[str, ...]:
    spans = [
        number(low) if high - low == 1 else f"{number(low)} – {number(high - 1)}"
        for low, high in pairwise((0, *breaks))
    ]
    return (*spans, tr(_PLAIN.last, n=number(breaks[-1])))


def _range_labels(breaks: tuple[float, ...], wording: _Wording = _PLAIN) -> tuple[str, ...]:
    limits = [
        number(limit) if abs(limit) >= 1000 else local(np.format_float_positional(limit, trim="-"))
        for limit in breaks
    ]
    spans = [tr(wording.between, low=low, high=high) for low, high in pairwise(limits)]
    return (tr(wording.first, n=limits[0]), *spans, tr(wording.last, n=limits[-1]))
