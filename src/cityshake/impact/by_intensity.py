"""The city's losses if one intensity were felt all over it (Vicente et al. 2014, Figs. 6, 7)."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cityshake.base import journal
from cityshake.base.arrays import FloatArray, IntArray
from cityshake.base.journal import InputError
from cityshake.base.words import counted, listed
from cityshake.columns import BANDS
from cityshake.exposure.exposure import Exposure
from cityshake.hazard.intensity import RELATIONS, RelationName
from cityshake.hazard.measures import INTENSITY, PGA
from cityshake.hazard.shaking import Shaking
from cityshake.hazard.spectra.anchored import anchored_spectra
from cityshake.hazard.uncertainty.variability import HAZUS_SIGMA
from cityshake.impact.damage import consequences, outcomes_at_errors, stock_outcomes
from cityshake.impact.like_rows import like_rows_added
from cityshake.impact.settings import Impact
from cityshake.vulnerability.typology import Model

INTENSITIES = np.arange(5, 12.5, 0.5)
FIGURES = ("expected_red", "collapsed", "unusable", "casualties", "homeless", "repair_cost")
ENDS = ("low", "high", "lowest", "highest")
_NODES = 15


def city_by_intensity(
    exposure: Exposure,
    shaking: Shaking,
    settings: Impact,
    *,
    bands: bool,
    intensities: FloatArray = INTENSITIES,
) -> pd.DataFrame:
    """A row for each intensity, for the buildings that can be assessed under the shaking.

    The shaking also gives the intensity relation and the shapes of the spectra.
    """
    city, felt = _at_every_intensity(exposure, shaking, intensities)
    models = {label: city.typologies[label].model for label in city.stock["typology"].unique()}
    _check_measures(models, felt)
    columns: dict[str, ArrayLike] = {}
    if not felt.typical and any(model.measure != INTENSITY for model in models.values()):
        columns |= _through_relation(felt.relation, intensities)
        pga = np.repeat(columns["pga"], len(felt) // len(intensities))
        felt = replace(felt, values={**felt.values, PGA: pga})
    endings = {"": 0} | (_band_endings(models) if bands else {})
    found = {
        ending: consequences(city, _outcomes(city, felt, band), settings)
        for ending, band in endings.items()
    }
    for name, ending in itertools.product(FIGURES, endings):
        columns[f"{name}{ending}"] = _totals(found[ending][name], len(intensities))
    return pd.DataFrame(columns, index=pd.Index(intensities, name=INTENSITY))


def recorded_apart(
    exposure: Exposure, shaking: Shaking, settings: Impact, *, bands: bool
) -> dict[str, Any]:
    """The table as a summary holds it. Its remarks are its own, and it never stops a run."""
    try:
        with journal.recording() as record:
            table = city_by_intensity(exposure, shaking, settings, bands=bands).reset_index()
    except InputError as error:
        return {"rows": [], "warnings": [each.message for each in error.problems], "notes": []}
    cautions = {typology.caution for typology in exposure.typologies.values()}
    return {
        "rows": table.astype(object).where(table.notna(), None).to_dict("records"),
        "warnings": [warning.message for warning in record.warnings],
        "notes": [note for note in record.notes if note not in cautions],
    }


def _outcomes(city: Exposure, felt: Shaking, band: int) -> FloatArray:
    """Building classes take the mean over the scatter that a run at one intensity assumes."""
    if felt.typical is None:
        return stock_outcomes(city, felt, band)
    median = replace(felt, spread={INTENSITY: np.full(len(felt), HAZUS_SIGMA)}, sampled=True)
    errors, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    found = outcomes_at_errors(city, median, band)(errors)
    return np.average(found, axis=0, weights=weights)


def _check_measures(models: Mapping[str, Model], felt: Shaking) -> None:
    if lacking := sorted(label for label in models if not felt.offers(models[label].measure)):
        measures = sorted({models[label].measure for label in lacking})
        raise InputError(
            f"There are no losses by intensity, because {listed(measures)} does not follow from "
            f"intensity. Give {listed(lacking)} curves in intensity, PGA or spectral acceleration."
        )


def _through_relation(name: RelationName, intensities: FloatArray) -> dict[str, ArrayLike]:
    relation = RELATIONS[name]
    journal.note(f"The PGA of each intensity is that of {name}: {relation.citation}.")
    if (beyond := intensities > relation.valid_up_to).any():
        journal.warn(
            f"The relation {name} holds up to intensity {relation.valid_up_to:g}. Above that, the "
            "PGA is extrapolated, and so are the losses by intensity of the typologies that need "
            "it. Another `intensity_relation` gives other losses."
        )
    return {"pga": relation.pga(intensities), "beyond_relation": beyond.astype(np.int64)}


def _band_endings(models: Mapping[str, Model]) -> dict[str, int]:
    fixed = sorted(label for label, model in models.items() if not model.has_bands)
    if len(fixed) == len(models):
        journal.warn("No typology in the city has an index with a range, so there are no bands.")
        return {}
    if fixed:
        journal.warn(f"The bands are too narrow: {listed(fixed)} have no range, and do not vary.")
    return {f"_{end}": BANDS[end][0] for end in ENDS}


def _at_every_intensity(
    exposure: Exposure, shaking: Shaking, intensities: FloatArray
) -> tuple[Exposure, Shaking]:
    """A copy of the stock for each intensity, in which each row has a site of its own."""
    rows = _assessed_rows(exposure, shaking)
    site, count = (exposure.stock[name].to_numpy()[rows] for name in ("site", "count"))
    shape, zone = anchored_spectra(shaking.shape, site, count)
    kinds = like_rows_added(exposure.stock, rows, zone)
    copies = kinds.iloc[np.tile(np.arange(len(kinds)), len(intensities))].reset_index(drop=True)
    site = copies["site"].to_numpy()
    city = replace(
        exposure,
        stock=copies.assign(site=np.arange(len(copies))),
        sites=replace(exposure.sites, geometry=exposure.sites.geometry.iloc[site], table=None),
    )
    values = {INTENSITY: np.repeat(intensities, len(kinds))}
    return city, Shaking(
        values, relation=shaking.relation, shape=shape.take(site), typical=shaking.typical
    )


def _assessed_rows(exposure: Exposure, shaking: Shaking) -> IntArray:
    stock = exposure.stock
    shaken = (shaking.known & exposure.sites.located)[stock["site"].to_numpy()]
    rows = np.flatnonzero(shaken & (stock["typology"].notna() & (stock["count"] > 0)).to_numpy())
    if not len(rows):
        raise InputError(
            "No building has both a typology and shaking, so there are no losses by intensity. "
            "Check the rules, and that the hazard covers the city."
        )
    if (left_out := stock["count"].sum() - stock["count"].to_numpy()[rows].sum()) >= 0.5:
        journal.warn(
            f"The losses by intensity leave out {counted(left_out, 'building')} with no typology, "
            "no place or no shaking in this scenario."
        )
    return rows


def _totals(values: FloatArray, intensities: int) -> FloatArray:
    """The sum of what is known at each intensity, or NaN where nothing is."""
    table = values.reshape(intensities, -1)
    return np.where(np.isnan(table).all(axis=1), np.nan, np.nansum(table, axis=1))
