"""What a report is made from, and of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import geopandas as gpd
import pandas as pd

from cityshake.base.charts import Chart
from cityshake.base.language import ENGLISH, language, tr
from cityshake.columns import COLUMNS, Column
from cityshake.outputs.data_words import typology_in_words
from cityshake.outputs.evenness import hardly_differ
from cityshake.outputs.legends import is_worth_a_map, legend
from cityshake.outputs.paper_maps.view import Map
from cityshake.outputs.report.tables import Table
from cityshake.outputs.summary import Layers, Summary, city_figures
from cityshake.vulnerability.library import Library
from cityshake.vulnerability.settings import Vulnerability
from cityshake.vulnerability.typology import Typology


@dataclass(frozen=True)
class Listing:
    """Terms, each with its text, under a heading."""

    title: str
    entries: Sequence[tuple[str, str]]
    is_code: bool = False
    has_long_terms: bool = False
    note: str = ""


@dataclass(frozen=True)
class Section:
    """A heading, what it has to say, and the evidence."""

    title: str
    paragraphs: Sequence[str] = ()
    maps: Sequence[Map] = ()
    tables: Sequence[Table] = ()
    points: Sequence[str] = ()
    listings: Sequence[Listing] = ()
    charts: Mapping[str, Chart] = field(default_factory=dict)
    """By their keys in `PICTURES`."""
    workbook_only: Sequence[Table] = ()


@dataclass(frozen=True)
class Missing:
    """What the report leaves out, and how to get it."""

    title: str
    cure: str


@dataclass(frozen=True, eq=False)
class Facts:
    """The results, as the sections read them."""

    layers: Layers
    """With a risk study's tables."""
    summary: Summary

    @property
    def blocks(self) -> gpd.GeoDataFrame:
        return self.layers["blocks"]

    @property
    def currency(self) -> str | None:
        return self.summary["currency"]

    @property
    def settings(self) -> Mapping[str, Any]:
        return self.summary["provenance"]["settings"]

    @cached_property
    def city(self) -> dict[str, Any]:
        """The city's figures that are known, under their columns' names."""
        figures = city_figures(self.summary)
        return {name: value for name, value in figures.items() if value is not None}

    @cached_property
    def built_in(self) -> dict[str, Typology]:
        """The typologies used that come from a catalogue, by label. A user's may share a name."""
        library, models = Library(Vulnerability()), self.summary["provenance"]["models"]
        return {
            label: entry
            for label, citation in models.items()
            if isinstance(entry := library.find(label), Typology)
            and citation.startswith(entry.citation.partition(";")[0])
        }

    def by_typology(self, *columns: str) -> pd.DataFrame:
        """The city's sums of some columns, a row for each typology."""
        rows = self.layers["block_typologies"]
        names = rows["typology"].astype("str").fillna(tr("No typology"))
        sums = rows[list(columns)].groupby(names).sum(min_count=1)
        return sums.rename(lambda label: typology_in_words(label, self.summary)).reset_index()

    def map(
        self, column: str, name: str = "", layer: str = "blocks", if_null: str = "", **options: Any
    ) -> list[Map]:
        """The map of a column, or none if it holds nothing. `if_null` replaces the column's own."""
        frame = self.layers[layer]
        if not is_worth_a_map(frame, column):
            return []
        mapped = replace(COLUMNS[column], if_null=if_null or COLUMNS[column].if_null)
        classes = legend(mapped, frame[column], self.currency)
        return [
            Map(name or column, classes, classes.classify(frame[column]), layer=layer, **options)
        ]

    def maps(self, *columns: str) -> list[Map]:
        """Small maps of the blocks."""
        return [each for column in columns for each in self.map(column)]


def in_english() -> list[str]:
    """The line that stands before remarks on the input, for readers of another language."""
    return [] if language() == ENGLISH else [tr("These remarks are given in English.")]


def declared(*names: str) -> list[Column]:
    return [COLUMNS[name] for name in names]


def ranked(frame: pd.DataFrame, by: str, key: str) -> pd.DataFrame:
    """Highest first. Ties go by name, as do all the rows if they hardly differ."""
    if hardly_differ(frame[by], by):
        return pd.concat([frame[frame[by].notna()].sort_values(key), frame[frame[by].isna()]])
    return frame.sort_values([by, key], ascending=[False, True])


def numbered(maps: list[Map], table: Table, what: str) -> list[Map]:
    """The maps with a number at each of the table's printed rows."""
    places = table.frame.geometry.head(table.limit)
    return [replace(each, numbered=places, numbers_mark=what) for each in maps]
