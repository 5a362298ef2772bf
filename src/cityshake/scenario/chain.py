"""The one way from a scenario to its results."""

import os
from dataclasses import replace
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any

import numpy as np

from cityshake.base import journal
from cityshake.base.batches import Compute
from cityshake.base.journal import Progress, silent
from cityshake.base.language import speaking
from cityshake.exposure.assembly import read_city_layers, read_exposure
from cityshake.exposure.exposure import Exposure, measures_needed
from cityshake.exposure.osm.backdrop import backdrop_of
from cityshake.hazard.shaking import Shaking
from cityshake.hazard.source import Source
from cityshake.hazard.uncertainty.variability import Uncertainty, variability_of
from cityshake.impact.by_intensity import recorded_apart
from cityshake.impact.levels import finished, further_columns
from cityshake.impact.low_t import warn_of_low_t
from cityshake.impact.realisations import Realisations
from cityshake.inputs.files import existing
from cityshake.outputs.summary import BY_INTENSITY
from cityshake.response.part import Context
from cityshake.response.parts import read_parts
from cityshake.scenario.assessment import Study, assess, rupture_layer, shaking_layer
from cityshake.scenario.class_shaking import for_classes, with_class_relation
from cityshake.scenario.class_summary import describe_classes
from cityshake.scenario.osm import survey_parts, with_osm_parts
from cityshake.scenario.results import Results
from cityshake.scenario.scenario import Scenario
from cityshake.scenario.summary import cautions_of, summary_of
from cityshake.vulnerability.assignment.classification import read_classifier
from cityshake.vulnerability.choices import warn_of_choices
from cityshake.vulnerability.library import Library
from cityshake.vulnerability.weak_shaking import warn_if_weakly_shaken


def run(
    scenario: Scenario | str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Results:
    """Run a scenario. Nothing is written.

    Args:
        scenario: A `Scenario`, or the path of a scenario file.
        workers: How many cores to sample on. All by default. The results are the same.
        scheduler: The address of a Dask scheduler to sample on instead.
        progress: Called with a few words as each step begins.

    Returns:
        The layers and the summary, which holds any warnings. `write` saves them.

    Raises:
        InputError: With every problem that was found in the input.

    >>> results = run("sample_gis/intensity_ix.toml")
    >>> sum(results.summary["tags"].values()) == int(results.blocks["buildings"].sum())
    True
    """
    with journal.recording() as record:
        scenario = loaded(scenario)
        study = prepare(scenario, progress, Compute(workers, scheduler))
        progress("Computing the damage")
        found = assess(study, scenario, bands=scenario.vulnerability.bands)
        is_classed = scenario.classes and "kappos" not in scenario.classes.weights
        if scenario.vulnerability.no_damage_below is None and not is_classed:
            warn_if_weakly_shaken(found.rows)
        warn_of_low_t(study.exposure, study.shaking, scenario.people)
        layers = finished(found.levels) | shaking_layer(study) | rupture_layer(study)
        layers |= study.backdrop
    totals = found.totals | further_columns(found.levels)
    summary = summary_of(scenario, totals, study.typologies, record, scenario.folder)
    if scenario.classes:  # those of a facility's typology do not concern the totals
        summary["cautions"] = cautions_of(study.exposure.typologies)
    bands = scenario.vulnerability.bands
    summary[BY_INTENSITY] = recorded_apart(study.exposure, study.shaking, scenario, bands=bands)
    return Results(layers, summary, tuple(record.files))


def loaded(scenario: Scenario | str | os.PathLike[str]) -> Scenario:
    if isinstance(scenario, str | os.PathLike):
        return Scenario.from_file(scenario)
    if not isinstance(scenario, Scenario):
        raise TypeError("Give a path, or a Scenario: cityshake.Scenario(**sections).")
    if scenario.file and scenario.file.is_file():
        journal.opened(scenario.file)
    return scenario


def prepare(scenario: Scenario, progress: Progress, compute: Compute | None = None) -> Study:
    """Read and check every input. All the problems found are raised together."""
    progress("Reading the city")
    journal.attempt(scenario.presentation)
    if _sampling(scenario) and scenario.vulnerability.calibration:
        journal.warn(
            "A calibration already allows for the scatter of the shaking, so "
            f"[{'classes' if scenario.classes else 'uncertainty'}] on top of it counts that "
            "scatter twice. Use one or the other."
        )
    classifier = journal.attempt(
        read_classifier, scenario.vulnerability, classes=scenario.stock_classes
    )
    layers = read_city_layers(scenario)
    exposure = journal.attempt(read_exposure, layers, classifier)
    progress("Reading the shaking")
    study = None
    if exposure is not None and classifier is not None:
        whole = with_osm_parts(scenario, layers, exposure)
        study = journal.attempt(_study, whole, exposure, classifier.library, compute or Compute())
    elif layers.sites is not None:
        journal.attempt(scenario.hazard.shaking, layers.sites, layers.sites.located)
    elif isinstance(path := getattr(scenario.hazard, "path", None), Path):
        journal.attempt(existing, path)
    journal.stop_if_refused()
    assert study is not None
    if layers.town:
        backdrop = backdrop_of(layers.town, study.exposure.blocks.geometry)
        return replace(study, parts=[*study.parts, *survey_parts(scenario)], backdrop=backdrop)
    return study


def _study(scenario: Scenario, city: Exposure, library: Library, compute: Compute) -> Study:
    """The city with its shaking, and whatever else the scenario lays on it."""
    parts = read_parts(scenario, Context(city, library, scenario))
    exposure = reduce(lambda so_far, part: part.changed(so_far), parts, city)
    typologies = reduce(or_, (part.typologies for part in parts), exposure.typologies)
    warn_of_choices(city.typologies | typologies, library)
    needs = measures_needed(city, typologies)
    hazard = scenario.hazard.asked_for([*needs, *scenario.spectrum.ordinates])
    hazard = with_class_relation(hazard) if scenario.classes else hazard
    with speaking(scenario.language):  # for the sentence that describes the earthquake
        shaking = _shaking(hazard, scenario, city)
    for label, typology in typologies.items():
        if not shaking.offers(typology.model.measure):
            journal.refuse(shaking.lacks(typology.model.measure, f'Typology "{label}"'))
    journal.stop_if_refused()
    realisations = None
    if sampling := _sampling(scenario):
        scatter = variability_of(sampling, shaking, city.sites, needs)
        realisations = Realisations(scatter, compute, exact_means=scenario.classes is not None)
    grid = hazard.shaking_grid(city.sites, city.blocks.geometry.crs)
    if grid:
        grid = grid[0], replace(grid[1], typical=shaking.typical)
    facts: dict[str, Any] = {"event": shaking.event} if shaking.event else {}
    if scenario.classes:
        facts["classes"] = describe_classes(scenario.classes, city)
    return Study(exposure, shaking, typologies, parts, realisations, grid, scenario.classes, facts)


def _sampling(scenario: Scenario) -> Uncertainty | None:
    """How the scatter of the shaking is sampled. Classes always sample it."""
    return scenario.uncertainty or (Uncertainty() if scenario.classes else None)


def _shaking(hazard: Source, scenario: Scenario, exposure: Exposure) -> Shaking:
    spectrum = scenario.spectrum
    built = np.bincount(exposure.stock["site"], exposure.stock["count"], len(exposure.sites)) > 0
    shaking = hazard.shaking(exposure.sites, built)
    if hazard.amplification and not spectrum.anchor:
        journal.warn(
            "With anchor = false the spectra stand as given, so `amplification` does not reach "
            "the typologies that take one. Give each zone its own spectrum, or anchor them."
        )
    if scenario.classes:
        larger = hazard.is_larger_component
        shaking = for_classes(shaking, scenario.classes, spectrum, is_larger_component=larger)
    shape = spectrum.shape(shaking, exposure.sites, built, exposure.site_attribute)
    return replace(shaking, shape=shape)
