"""Damage over many realisations of the shaking: its mean, and the percentiles of its totals.

A row's damage depends on a realisation through one number, the error at its node. So the models
are run once at each of a ladder of errors, and realisations interpolate between its rungs. The
cost hardly depends on the method, and nothing has a row for each stock row and realisation.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import starmap
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from cityshake.base import journal
from cityshake.base.arrays import FloatArray, IntArray, column_sums, group_sums, pairs
from cityshake.base.batches import Compute
from cityshake.exposure.exposure import Exposure
from cityshake.hazard.uncertainty.variability import Variability
from cityshake.impact import people
from cityshake.impact.damage import main_losses, outcomes_at_errors, stock_outcomes
from cityshake.impact.settings import Impact
from cityshake.vulnerability.outcomes import DAMAGE_STATES

R = TypeVar("R")

LADDER = np.linspace(-4.5, 4.5, 55)
"""In standard deviations, a sixth apart. An error beyond its ends counts as that end."""
_BATCH = 25
_ROWS_AT_ONCE = 250_000
"""A small stock takes several rungs at once, or calling its models would cost more than they do."""
_FEW_DRAWS = 2_000_000
"""So few errors are drawn once and kept. Threads would only wait for one another."""


Totals = dict[str, FloatArray]
"""By sampled column, its sums: a row for each district and a column for each realisation."""


@dataclass(frozen=True)
class Realisations:
    """The seeded realisations of a scenario. Many are drawn anew in batches, whenever needed."""

    variability: Variability
    compute: Compute
    exact_means: bool = False
    """Whether means are over the normal distribution itself, and so owe nothing to the seed."""

    def mean_outcomes(self, exposure: Exposure, band: int = 0) -> FloatArray:
        """The mean outcomes of each row of stock."""
        return self._over_ladder(exposure, band, lambda outcomes: None)[0]

    def with_totals(
        self, stocks: Sequence[Exposure], settings: Impact, names: Sequence[str]
    ) -> list[tuple[FloatArray, Totals]]:
        """For each of some stocks with the same rows, `mean_outcomes` and the columns' totals."""
        stock, zones = stocks[0].stock, stocks[0].districts
        of_rows = stock["district"].to_numpy() if zones else np.zeros(len(stock), int)
        node, district, part = pairs(self.variability.node[stock["site"]], of_rows)

        def by_part(outcomes: FloatArray) -> NDArray[np.float32]:
            found = main_losses(stock, outcomes, settings)
            if not found.keys() >= set(names):
                found |= people.harmed(outcomes, stock, settings.people)
            columns = [found[name] for name in names]
            return column_sums(columns, part, len(node)).T.astype(np.float32)

        means, tables = [], []
        for each in stocks:
            mean, rungs = self._over_ladder(each, 0, by_part)
            means.append(mean)
            tables += list(np.stack(rungs, axis=2).reshape(len(names), -1))
        shape = len(zones) if zones else 1, len(node)
        adding = csr_array((np.ones(len(node)), (district, np.arange(len(node)))), shape=shape)

        def totals(rung: IntArray, above: FloatArray) -> FloatArray:
            cell, above = rung[node] + len(LADDER) * np.arange(len(node))[:, None], above[node]
            return np.array(
                [adding @ (row[cell] * (1 - above) + row[cell + 1] * above) for row in tables]
            )

        sums = np.split(np.concatenate(list(self._each_batch(totals)), axis=2), len(stocks))
        return [
            (mean, dict(zip(names, own, strict=True)))
            for mean, own in zip(means, sums, strict=True)
        ]

    def _each_batch(self, work: Callable[[IntArray, FloatArray], R]) -> Iterator[R]:
        """Work on the rung below each node's error, and how far it is towards the next."""
        draws = len(self.variability.between) * self.variability.settings.realisations
        if draws <= _FEW_DRAWS and not self.compute.scheduler:
            return starmap(work, self._kept)
        return self.compute.in_order(lambda batch: work(*self._drawn(batch)), self._batches)

    @property
    def _batches(self) -> range:
        return range(-(-self.variability.settings.realisations // _BATCH))

    @cached_property
    def _kept(self) -> list[tuple[IntArray, FloatArray]]:
        return list(map(self._drawn, self._batches))

    def _drawn(self, batch: int) -> tuple[IntArray, FloatArray]:
        left = self.variability.settings.realisations - batch * _BATCH
        errors = self.variability.errors(batch, min(_BATCH, left))
        height = (errors - np.float32(LADDER[0])) / np.float32(LADDER[1] - LADDER[0])
        rung = np.clip(height, 0, len(LADDER) - 2).astype(np.int64)
        return rung, np.clip(height - rung, 0, 1)

    @cached_property
    def _shares(self) -> FloatArray:
        """The share of the realisations at each rung, for each node: (rung, node)."""
        nodes = len(self.variability.between)
        size = nodes * len(LADDER)
        if self.exact_means:
            density = np.exp(-(LADDER**2) / 2)
            return np.broadcast_to((density / density.sum())[:, None], (len(LADDER), nodes))

        def tally(rung: IntArray, above: FloatArray) -> FloatArray:
            cell = (rung * nodes + np.arange(nodes)[:, None]).ravel()
            return group_sums(1 - above.ravel(), cell, size) + group_sums(
                above.ravel(), cell + nodes, size
            )

        total = np.zeros(size)
        for tallied in self._each_batch(tally):
            total += tallied
        return total.reshape(len(LADDER), nodes) / self.variability.settings.realisations

    def _over_ladder(
        self, exposure: Exposure, band: int, further: Callable[[FloatArray], R]
    ) -> tuple[FloatArray, list[R]]:
        """The mean outcomes, and what `further` makes of those at each rung."""
        node, shares = self.variability.node[exposure.stock["site"]], self._shares
        outcomes_at = outcomes_at_errors(exposure, self.variability.median, band)

        def at(rungs: IntArray) -> tuple[FloatArray, list[R]]:
            with journal.recording():  # what models say of their far tails would only alarm
                found = outcomes_at(LADDER[rungs])
            weights = shares[rungs[:, None], node]
            weighted = (each * share[:, None] for each, share in zip(found, weights, strict=True))
            return reduce(operator.iadd, weighted), list(map(further, found))

        means, results = 0 * stock_outcomes(exposure, self.variability.median, band), []
        calls = np.clip(len(LADDER) * len(node) // _ROWS_AT_ONCE, 2, len(LADDER))
        for weighted, own in self.compute.in_order(at, np.array_split(range(len(LADDER)), calls)):
            means += weighted
            results += own
        return means / means[:, DAMAGE_STATES].sum(axis=1, keepdims=True), results
