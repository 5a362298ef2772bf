"""What the figures rest on: methods, assumptions, warnings and inputs."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from cityshake.base.language import joined, tr, trn
from cityshake.columns import COLUMNS
from cityshake.outputs.data_words import typology_in_words
from cityshake.outputs.report.parts import Facts, Listing, Section, in_english

_DEFINED = (
    "damage_index",
    "repair_cost",
    "collapsed",
    "unusable",
    *("casualties", "deaths", "injured"),
    "homeless",
    "debris_volume",
    "blocked_probability",
    "cut_off_probability",
    "reconnected_people",
    *("annual_loss", "annual_fatalities", "life_cycle_cost", "benefit_cost_ratio"),
)
_MOST_NAMED = 6
"""Of the typologies from one source."""


def sections(found: Facts, method: str) -> Iterator[Section]:
    summary = found.summary
    yield _methods(found, method)
    settings = Listing(
        tr("Settings, with their defaults"),
        list(_settings(_in_force(found.settings))),
        is_code=True,
        note=tr("A setting of a method that this run did not use has no effect."),
    )
    yield Section(tr("Assumptions"), in_english(), points=summary["notes"], listings=[settings])
    warnings = summary["warnings"]
    lead = (
        tr("Each may make the results wrong or incomplete.")
        if warnings
        else tr("The run gave none.")
    )
    yield Section(tr("Warnings"), [lead, *(in_english() if warnings else [])], points=warnings)
    yield _inputs(summary["provenance"])


def method(found: Facts) -> str:
    """How a scenario was computed."""
    text = tr(
        "Each building belongs to a typology, whose model turns the shaking at its place into the "
        "probabilities of six damage states, from DS0 (none) to DS5 (destroyed). Costs and "
        "expected counts add up those probabilities. Liquefaction, landslides, fire and tsunami "
        "are not modelled."
    )
    if "classes" in found.settings:
        text += " " + tr(
            "Buildings that are known by their class have a typology in each model. Results are "
            "means over the models and over the scatter of the shaking."
        )
    if "deaths" in found.city:
        text += " " + tr(
            "Deaths and injuries follow the rates of Hazus in that model, and those of the "
            "European Seismic Risk Model 2020 in the others. The homeless are adapted from Vicente "
            "et al. (2014)."
        )
    elif "casualties" in found.city:
        text += " " + tr(
            "Casualties and the homeless are adapted from Vicente et al. (2014), eqs. 13 to 16."
        )
    if "cut_off_probability" in found.city:
        text += " " + tr("Access by street is found from many random patterns of collapse.")
    return text


def _methods(found: Facts, text: str) -> Section:
    present = {*found.city, *found.layers.get("streets", ())}
    terms = [(COLUMNS[name].label, COLUMNS[name].meaning) for name in _DEFINED if name in present]
    users: dict[str, list[str]] = {}
    for typology, citation in found.summary["provenance"]["models"].items():
        users.setdefault(citation, []).append(typology_in_words(typology, found.summary))
    sources = [(citation, _some_of(typologies)) for citation, typologies in users.items()]
    listings = [
        Listing(tr("Terms"), terms),
        Listing(tr("Sources of the typologies"), sources, has_long_terms=True),
    ]
    return Section(tr("Methods"), [text], listings=listings)


def _some_of(typologies: list[str]) -> str:
    if len(typologies) <= _MOST_NAMED:
        return ", ".join(typologies)
    return trn(
        "{n} typology, such as {names}. The file summary.json lists it.",
        "{n} typologies, such as {names}. The file summary.json lists them all.",
        len(typologies),
        names=joined(typologies[:3]),
    )


def _in_force(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Blocks overrule the grid."""
    return {
        key: each for key, each in settings.items() if key != "grid" or "blocks" not in settings
    }


def _settings(section: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, str]]:
    """Each section of the scenario with its keys on one line."""
    given = {key: value for key, value in section.items() if value not in ({}, [])}
    plain = [
        f"{key}\u00a0=\u00a0{json.dumps(_pruned(value), ensure_ascii=False)}"
        for key, value in given.items()
        if not isinstance(value, dict)
    ]
    if plain:
        yield f"[{path}]" if path else tr("Top level"), ", ".join(plain)
    for key, value in given.items():
        if isinstance(value, dict):
            yield from _settings(value, f"{path}.{key}" if path else key)


def _pruned(value: Any) -> Any:
    """Without the empty keys of any sections in it."""
    if isinstance(value, dict):
        return {key: _pruned(each) for key, each in value.items() if each not in ({}, [])}
    return list(map(_pruned, value)) if isinstance(value, list) else value


def _inputs(provenance: Mapping[str, Any]) -> Section:
    text = tr("Computed by cityshake {version}.", version=provenance["version"])
    if not (files := provenance["inputs"]):
        return Section(
            tr("Inputs"), [text + " " + tr("The inputs were given in Python, not as files.")]
        )
    text += " " + tr("A file with the same SHA-256 fingerprint is the very file that was used.")
    listing = Listing(tr("Files"), list(files.items()), is_code=True, has_long_terms=True)
    return Section(tr("Inputs"), [text], listings=[listing])
