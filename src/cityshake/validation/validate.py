"""A scenario against the damage that was observed."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
from pydantic import ValidationError

from cityshake.base import journal
from cityshake.base.arrays import FloatArray
from cityshake.base.batches import Compute
from cityshake.base.journal import Progress, silent
from cityshake.base.words import counted
from cityshake.exposure.stock import AMOUNTS
from cityshake.inputs.settings_file import explained
from cityshake.scenario.assessment import Study
from cityshake.scenario.chain import loaded, prepare
from cityshake.scenario.scenario import Scenario
from cityshake.scenario.summary import summary_of
from cityshake.validation.agreement import agreement, warn_of_suspects
from cityshake.validation.files import write_validation
from cityshake.validation.observations import Observed, read_observations
from cityshake.validation.pairing import Pairing
from cityshake.vulnerability.outcomes import DAMAGE_STATES

ObservedDamage: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any]
"""A column of the buildings, a file, a frame, or the file keys with `id` and `column`."""

_REASONS = {
    "not_observed": "not observed",
    "not_assessed": "observed but not assessed",
    "not_in_scenario": "observed but not in the scenario",
}


@dataclass(frozen=True, eq=False)
class Validation:
    """How a scenario compares with observed damage."""

    districts: gpd.GeoDataFrame
    """Observed and predicted damage in each district, null where nothing was compared."""
    summary: dict[str, Any]
    """The figures, the warnings and the provenance: what `validation.json` holds."""
    _inputs: tuple[Path, ...] = ()

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write the tables, the plot and the map, all or none, and return their paths."""
        return write_validation(Path(folder), self.districts, self.summary, self._inputs)

    def __repr__(self) -> str:
        compared = counted(self.summary["compared"], "building")
        return f"<Validation of {self.summary['name']!r}: {compared}>"


def validate(
    scenario: Scenario | str | os.PathLike[str],
    observed: ObservedDamage,
    *,
    workers: int | None = None,
    progress: Progress = silent,
) -> Validation:
    """Compare a scenario with the damage that was observed. Nothing is written.

    Args:
        scenario: A `Scenario`, or the path of a scenario file.
        observed: Grades or tags by building, or their counts by district: a column of the
            buildings, a path, a frame, or a dict of file keys with `id` and `column`.
        workers: How many cores to sample on. All by default. The results are the same.
        progress: Called with a few words as each step begins.

    Returns:
        The agreement, for the buildings that were both observed and assessed.

    >>> invented = pd.DataFrame({"district": ["Agora"], "green": 400, "yellow": 250, "red": 80})
    >>> validate("sample_gis/kappos.toml", invented).summary["observed"]["red"]
    80.0
    """
    with journal.recording() as record:
        scenario, section = loaded(scenario), observed_section(observed)
        study = prepare(scenario, progress, Compute(workers))
        record.forget(AMOUNTS)
        progress("Comparing with the observed damage")
        if scenario.retrofit:
            journal.warn("The observed damage is compared with the city after its [retrofit].")
        states = study.outcomes(study.exposure)[:, DAMAGE_STATES]
        pairing = paired(scenario, study, section, states)
        districts, figures = agreement(pairing, pairing.chances(states))
    totals = coverage(pairing, section) | figures
    if scenario.classes:
        totals["classes"] = study.facts["classes"]
    summary = summary_of(scenario, totals, study.typologies, record, scenario.folder)
    return Validation(districts, summary, tuple(record.files))


def observed_section(observed: ObservedDamage) -> Observed:
    """Text names a column, unless it ends as a file's name does."""
    given: Any = dict(observed) if isinstance(observed, Mapping) else observed
    if isinstance(given, str) and not _is_file_name(given):
        given = {"column": given}
    try:
        return Observed.model_validate(given)
    except ValidationError as error:
        raise explained(error, Observed, "The observed damage") from None


def _is_file_name(text: str) -> bool:
    """
    >>> [_is_file_name(text) for text in ("survey.csv", "survey.csv.gz", "State", "grade.2009")]
    [True, True, False, False]
    """
    return re.search(r"(?i)\.([a-z]{3,}|gz)$", text) is not None


def paired(scenario: Scenario, study: Study, section: Observed, states: FloatArray) -> Pairing:
    """The observations beside the stock, whose probabilities are `states`."""
    exposure, buildings = study.exposure, scenario.buildings
    zone_id = _zone_column(scenario, has_districts=exposure.districts is not None)
    found = read_observations(section, exposure, buildings.id if buildings else None, zone_id)
    journal.stop_if_refused()
    pairing = Pairing.of(found, exposure, ~np.isnan(states[:, 0]), scenario.damage)
    if exposure.districts is None:
        journal.warn(
            "The scenario has no districts, so its blocks stand in for them. Small blocks make "
            "the errors look larger, and a cross-validation easier. Give districts if you can."
        )
    for reason, buildings_left in pairing.left_out.items():
        if buildings_left:
            journal.warn(f"Left out: {counted(buildings_left, 'building')} {_REASONS[reason]}.")
    warn_of_suspects(pairing, pairing.chances(states))
    return pairing


def _zone_column(scenario: Scenario, *, has_districts: bool) -> str | None:
    """The scenario's name for its column of districts, or failing those of blocks."""
    if scenario.districts:
        return scenario.districts.id
    if scenario.buildings and scenario.buildings.district:
        return scenario.buildings.district
    if scenario.blocks:
        return scenario.blocks.district if has_districts else scenario.blocks.id
    return None


def coverage(pairing: Pairing, section: Observed) -> dict[str, Any]:
    """What was compared, and what was not."""
    source = section.path.name if section.path else "a frame" if section.data is not None else None
    return {
        "observations": {
            "source": source or "the buildings",
            "column": section.column,
            "by": "building" if pairing.by_building else "district",
            "states": list(pairing.states),
        },
        "compared": float(pairing.sizes.sum()),
        "left_out": pairing.left_out,
    }
