"""The one way from a risk file to its results."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cityshake.base import journal
from cityshake.base.batches import Compute
from cityshake.base.journal import Progress, silent
from cityshake.base.language import local, speaking, tr
from cityshake.impact.levels import finished, further_columns
from cityshake.inputs.settings_file import from_keys, read_settings
from cityshake.risk import findings
from cityshake.risk.events import scenario_of
from cityshake.risk.results import RiskResults
from cityshake.risk.settings import Risk
from cityshake.risk.simulation import simulation_of
from cityshake.risk.stocks import read_stocks
from cityshake.scenario.class_summary import describe_classes
from cityshake.scenario.summary import summary_of


def assess_risk(
    study: str | os.PathLike[str] | Mapping[str, Any],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> RiskResults:
    """Find the losses over all earthquakes. Nothing is written.

    Args:
        study: The path of a risk file, or a dict of its keys.
        workers: How many cores to sample on. All by default. The results are the same.
        scheduler: The address of a Dask scheduler to sample on instead.
        progress: Called with a few words as each step begins.

    Returns:
        Annual losses by block, with the loss curves and the costliest earthquakes.

    >>> town = {"path": "sample_gis/town.gpkg", "layer": "blocks"}
    >>> study = {
    ...     "blocks": town,
    ...     "inventory": "sample_gis/inventory.csv",
    ...     "sources": {"path": "sample_gis/region.gpkg", "layer": "town_sources"},
    ...     "events": {"years": 500},
    ...     "ground_motion": {"vs30": 400},
    ...     "losses": {"replacement_cost": 700},
    ... }
    >>> summary = assess_risk(study).summary
    >>> 0 < summary["annual_loss"] < summary["value"] / 10
    True
    """
    compute = Compute(workers, scheduler)
    with journal.recording() as record:
        if isinstance(study, Mapping):
            settings, folder = from_keys(Risk, dict(study), "The risk study"), Path()
        else:
            settings, folder = read_settings(Path(study), Risk), Path(study).absolute().parent
        progress("Reading the city")
        stocks = read_stocks(settings)
        simulation = simulation_of(settings, stocks)
        outcome = simulation.run(compute, progress)
        found = findings.of_city(settings, stocks, simulation.catalogue.years, outcome)
        if settings.classes:
            found.totals["classes"] = describe_classes(settings.classes, stocks.given)
        if settings.design:
            uniform = outcome.sums[1 : 1 + len(stocks.levels)]
            optimised = findings.add_design(found, settings, stocks, uniform)
            portfolio = stocks.alternative(optimised, settings)
            again = replace(simulation, portfolios=[portfolio]).run(compute, progress)
            findings.add_cost_curves(found, settings.design, [*uniform, *again.sums])
        layers = finished(found.levels)
    totals = found.totals | further_columns(found.levels)
    summary = summary_of(settings, totals, stocks.typologies, record, folder)
    if settings.classes and summary["annual_fatalities"] is not None:
        factor = settings.classes.casualty_error
        with speaking(settings.language):
            summary["record"] += " " + tr(
                "Fatalities may be {n} times higher or lower than given.", n=local(f"{factor:g}")
            )
    events = found.tables["worst_events"].to_dict("records") if settings.sources else []
    scenarios = [scenario_of(event, settings) for event in events]
    return RiskResults(
        layers, summary, tuple(record.files), tables=found.tables, scenarios=scenarios
    )
