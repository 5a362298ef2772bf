"""The summary of a run: its totals, and all that is needed to defend and repeat them."""

import hashlib
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cityshake.base.journal import Journal
from cityshake.base.language import speaking, tr
from cityshake.inputs.osm import CREDIT
from cityshake.inputs.settings import Section, plain_settings, relative_path
from cityshake.response.parts import Response, with_one_seeking_share
from cityshake.scenario.class_shaking import with_class_relation
from cityshake.vulnerability.record import record_of_classes, record_of_typologies
from cityshake.vulnerability.typology import Typology

FORMAT_VERSION = 1


def summary_of(
    settings: Any,
    totals: Mapping[str, Any],
    typologies: Mapping[str, Typology],
    record: Journal,
    folder: Path,
) -> dict[str, Any]:
    """What `summary.json` holds, for a scenario, or for a risk study."""
    models = {label: typology.citation for label, typology in typologies.items()}
    with speaking(settings.language):
        said = _record(settings, totals, typologies)
        name = settings.name if "name" in settings.model_fields_set else tr(settings.name)
    return {
        "format_version": FORMAT_VERSION,
        "name": name,
        **settings.presentation(),
        **totals,
        "currency": settings.costs.currency,
        **({"credits": [CREDIT]} if settings.osm else {}),
        "record": said,
        "cautions": cautions_of(typologies),
        **remarks_of(record),
        "provenance": provenance_of(_as_used(settings), record, folder) | {"models": models},
    }


def _as_used(settings: Any) -> Section:
    """With the defaults that other sections overrule. Classes have their own intensity relation."""
    settings = with_one_seeking_share(settings) if isinstance(settings, Response) else settings
    if not settings.classes:
        return settings
    if hazard := getattr(settings, "hazard", None):
        return settings.model_copy(update={"hazard": with_class_relation(hazard)})
    return with_class_relation(settings)


def cautions_of(typologies: Mapping[str, Typology]) -> list[str]:
    """The known weaknesses of some typologies, each once."""
    every = (each.caution for one in typologies.values() for _, each in one.members)
    return list(dict.fromkeys(filter(None, every)))


def _record(settings: Any, totals: Mapping[str, Any], typologies: Mapping[str, Typology]) -> str:
    """How the study's method did in past earthquakes."""
    classed = totals["classes"]["classed_share"] if "classes" in totals else 0
    if not classed:
        return record_of_typologies(typologies.values())
    stations = getattr(getattr(settings, "hazard", None), "stations", None) is not None
    said = record_of_classes(settings.classes, stations=stations)
    others = tr("That does not cover the buildings with typologies of their own.")
    return f"{said} {others}" if classed < 0.999 else said


def remarks_of(record: Journal) -> dict[str, list[str]]:
    """The warnings and notes, as every summary holds them."""
    return {"warnings": [warning.message for warning in record.warnings], "notes": record.notes}


def provenance_of(settings: Section, record: Journal, folder: Path) -> dict[str, Any]:
    """What it takes to repeat some work, with paths relative to a folder."""
    return {
        "version": version("cityshake"),
        "settings": plain_settings(settings.model_dump(exclude_none=True), folder),
        "inputs": {relative_path(path, folder): _sha256(path) for path in record.files},
    }


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
