"""The `[uncertainty]` section: how the shaking scatters about its median."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from cityshake.base import journal
from cityshake.base.arrays import FloatArray, IntArray, group_sums
from cityshake.base.journal import InputError
from cityshake.hazard.intensity import RELATIONS
from cityshake.hazard.measures import INTENSITY, NOT_FELT, PGA, PGV
from cityshake.hazard.shaking import Shaking
from cityshake.hazard.uncertainty.correlation import correlation_range
from cityshake.hazard.uncertainty.random_fields import RandomField, nodes_of
from cityshake.inputs.layers.places import Places
from cityshake.inputs.settings import Positive, Section, Share

HAZUS_SIGMA = 0.5
"""What Hazus allows for the shaking in its curves: their β of 0.64 is 0.4 without it."""


class Uncertainty(Section):
    """Runs the scenario under many patterns of shaking. Results become means, with percentiles."""

    realisations: Annotated[int, Field(ge=2, le=1_000_000)] = 1000
    """How many patterns."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same patterns."""
    sigma: Annotated[Positive, Field(le=2)] | None = None
    """For a hazard with no spread of its own: that of its natural logarithm, or of intensity.
    Under `[classes]`, 0.5 by default."""
    between_share: Share = 0.25
    """For a hazard other than an earthquake, the variance that all sites share. An assumption."""
    vs30_clustering: bool = False
    """Whether like soils lie together over many km. With `stations`, theirs holds."""


@dataclass(frozen=True)
class Variability:
    """Draws the error at each node, in standard deviations. Every measure has the same one."""

    median: Shaking
    """With a spread for every measure."""
    node: IntArray
    """Of each site."""
    between: NDArray[np.float32]
    """At each node, the between-event standard deviation over the total."""
    field: RandomField
    settings: Uncertainty

    def errors(self, batch: int, size: int) -> NDArray[np.float32]:
        """A row for each node and a column for each realisation of a batch."""
        random = np.random.default_rng([self.settings.seed, batch])
        event, within = random.standard_normal(size), self.field.draw(random, size)
        within *= np.sqrt(1 - self.between**2)[:, None]
        return within + np.outer(self.between, event.astype(np.float32))


def scattered(shaking: Shaking, error: FloatArray | float) -> Shaking:
    """The shaking with every site so many standard deviations from its median."""
    values = {}
    for measure, median in shaking.values.items():
        step = error * shaking.spread[measure]
        if measure == INTENSITY:
            values[measure] = np.where(median > 0, np.clip(median + step, NOT_FELT, 12), median)
        else:
            values[measure] = median * np.exp(step)
    return replace(shaking, values=values, median=shaking.values)


def variability_of(
    settings: Uncertainty, shaking: Shaking, sites: Places, needs: Collection[str]
) -> Variability:
    """The scatter of a hazard. `needs` are the typologies' measures, the commonest first."""
    median = replace(shaking, spread=_spreads(shaking, settings), sampled=True)
    needs = [PGV if shaking.typical and each == INTENSITY else each for each in needs]
    main = next(
        (each for each in (*needs, PGA) if each in shaking.values), next(iter(shaking.values))
    )
    reach = shaking.station_reach or correlation_range(
        main, vs30_clustering=settings.vs30_clustering
    )
    known = shaking.known & sites.located
    if np.isnan(median.spread[main][known]).any():
        raise InputError("The hazard's uncertainty does not cover the city. Check its file.")
    nodes, of_known = nodes_of(sites.xy[known], reach)
    node = np.zeros(len(sites), dtype=np.int64)
    node[known] = of_known
    if main in shaking.between:
        shares = (shaking.between[main] / np.maximum(median.spread[main], 1e-12))[known]
        between = (group_sums(shares, of_known) / np.bincount(of_known)).clip(0, 1)
    else:
        between = np.full(len(nodes), np.sqrt(settings.between_share))
    field = RandomField.at(nodes, reach)
    patterns = (
        f"{settings.realisations:,} patterns of shaking, correlated over {reach / 1000:.3g} km "
        "(Jayaram & Baker 2009)"
    )
    journal.note(
        f"Results are means over the scatter of the shaking. Their ranges come from {patterns}."
        if shaking.typical
        else f"Results are means over {patterns}. Their percentiles cover the shaking's scatter "
        "alone: not errors in the stock, the curves or the costs."
    )
    return Variability(median, node, between.astype(np.float32), field, settings)


def _spreads(shaking: Shaking, settings: Uncertainty) -> dict[str, FloatArray]:
    """A measure that has no spread of its own takes PGA's, and intensity what follows from that."""
    spreads = dict(shaking.spread)
    if settings.sigma and spreads:
        raise InputError("[uncertainty] sigma has no use: the hazard has its own spread.")
    sigma = settings.sigma
    if shaking.typical and not (sigma or spreads):
        sigma = HAZUS_SIGMA
        journal.note(
            f"The hazard has no spread of its own, so {sigma:g} was assumed, as Hazus does. "
            "`sigma` in [uncertainty] sets it."
        )
    if sigma:
        first = PGA if PGA in shaking.values else next(iter(shaking.values))
        spreads[first] = np.full(len(shaking), sigma)
    for measure in shaking.values.keys() - spreads.keys():
        if shaking.typical and measure != INTENSITY:
            spreads[measure] = spreads.get(PGA, next(iter(spreads.values())))
            continue
        if PGA not in spreads:
            raise InputError(
                "[uncertainty] needs the spread of the shaking, and this hazard has none. Give a "
                "ShakeMap's `uncertainty` file in [hazard], or `sigma` in [uncertainty]."
            )
        spreads[measure] = spreads[PGA]
        if measure == INTENSITY:
            low, high = (shaking.values[PGA] * np.exp(sign * spreads[PGA]) for sign in (-1, 1))
            relation = RELATIONS[shaking.relation]
            spreads[measure] = (relation.intensity(high) - relation.intensity(low)) / 2
    return spreads
