"""What `[classes]` adds to a run: each model's results, deaths, ranges and what was assumed."""

from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np
import pandas as pd

from cityshake.base.arrays import FloatArray
from cityshake.columns import SAMPLED
from cityshake.exposure.exposure import Exposure
from cityshake.impact import people
from cityshake.impact.damage import consequences, sizes
from cityshake.impact.model_agreement import model_totals, worst_blocks
from cityshake.impact.percentiles import (
    narrowed,
    one_model_each,
    percentiles,
    whole_city,
    with_errors,
)
from cityshake.impact.realisations import Realisations, Totals
from cityshake.impact.settings import Impact
from cityshake.impact.totals import plain
from cityshake.response.part import Assessment, Part
from cityshake.vulnerability.classes.mixture import ClassTypology
from cityshake.vulnerability.classes.settings import Classes
from cityshake.vulnerability.record import model_error


@dataclass(frozen=True)
class ModelResults(Part):
    """The city under each model, and their weighted mean."""

    settings: Classes
    mean: FloatArray
    """The outcomes of each row of stock."""
    rows: dict[str, pd.DataFrame]
    """By model, the stock with its damage."""
    totals: dict[str, Totals]
    """By model, with the share of the shaking's scatter that the ranges keep."""
    seed: int
    has_stations: bool

    @classmethod
    def of(cls, classes: Classes, city: Exposure, sampling: Realisations, settings: Impact) -> Self:
        weights, scatter = classes.weights, sampling.variability
        found = sampling.with_totals(list(map(city.under, weights)), settings, list(SAMPLED))
        rows, totals = {}, {}
        for model, (means, sampled) in zip(weights, found, strict=True):
            rows[model] = _rows(city, means, settings)
            totals[model] = narrowed(sampled, rows[model], classes.scatter_share)
        shares = np.divide([*weights.values()], sum(weights.values()))
        mean = reduce(np.add, (own * each for (own, _), each in zip(found, shares, strict=True)))
        has_stations = scatter.median.station_reach is not None
        return cls(classes, mean, rows, totals, scatter.settings.seed, has_stations)

    def sampled(self) -> Totals:
        """Totals that cover the shaking, the models' disagreement and their error."""
        weights = self.settings.weights
        mixed = one_model_each(list(self.totals.values()), list(weights.values()))
        return self._with_errors(mixed, weights)

    def add_to_rows(self, run: Assessment) -> None:
        assumed = [
            isinstance(each, ClassTypology) and any(each.known.assumed.values())
            for each in run.exposure.typologies.values()
        ]
        run.rows = run.rows.assign(
            **people.harmed(self.mean, run.rows, run.settings.people),
            assumed_share=np.append(assumed, np.nan)[run.rows["typology"].cat.codes],
        )

    def add_to_results(self, run: Assessment) -> None:
        run.totals["models"] = {}
        for model, weight in self.settings.weights.items():
            totals = model_totals(self.rows[model])
            sampled = whole_city(self._with_errors(self.totals[model], {model: 1}))
            ranges = percentiles(sampled, pd.DataFrame([totals]), hold_means=True).iloc[0]
            run.totals["models"][model] = {"weight": weight, **totals, **plain(ranges)}
        if len(self.rows) > 1:
            blocks = run.levels["blocks"].results
            blocks["worst_by_models"] = worst_blocks(self.rows, len(blocks))

    def _with_errors(self, totals: Totals, weights: dict[str, float]) -> Totals:
        spread = self.settings.model_error
        if spread is None:
            spread = model_error(weights, stations=self.has_stations)
        rows = next(iter(self.rows.values()))
        return with_errors(totals, rows, spread, self.settings.casualty_error, self.seed)


def _rows(city: Exposure, outcomes: FloatArray, settings: Impact) -> pd.DataFrame:
    stock = city.stock
    return stock.assign(
        **sizes(stock, outcomes),
        **consequences(city, outcomes, settings),
        **people.harmed(outcomes, stock, settings.people),
    )
