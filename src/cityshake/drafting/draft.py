"""Putting a draft together, and writing it beside nothing that it could harm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from cityshake.base.journal import InputError
from cityshake.base.language import languages
from cityshake.base.words import counted, listed
from cityshake.drafting import osm
from cityshake.drafting.document import Part, document
from cityshake.drafting.earthquake import Earthquake
from cityshake.drafting.found_files import Find, Role
from cityshake.drafting.inspection import inspect, leaving_faults_to_check
from cityshake.drafting.rules_file import RULES
from cityshake.drafting.shaking import hazard_part
from cityshake.drafting.stock import draft_stock
from cityshake.drafting.vulnerability import classes_part, draft_method
from cityshake.inputs.layers.crs import Bounds
from cityshake.inputs.layers.places import extent
from cityshake.outputs.staging import handed_to_user
from cityshake.vulnerability.classes.countries import countries, country_code

SCENARIO = "scenario.toml"

_OFFERS = {
    Role.STREETS: "find the streets that debris may block",
    Role.SHELTERS: "send the homeless to shelters",
    Role.FACILITIES: "assess hospitals, schools and the like",
}


@dataclass(frozen=True)
class Draft:
    """What was found and written, and what is left to the user."""

    finds: list[Find]
    parts: list[Part]
    written: list[Path]
    """The scenario file first."""

    def findings(self) -> str:
        return _findings(self.finds)

    def next_steps(self) -> str:
        scenario = self.written[0]
        parts = [part for part in self.parts if not part.is_offer]
        steps = [task for part in parts for task in part.tasks]
        if guesses := sum(part.guesses for part in parts):
            steps.append(
                f"Read {counted(guesses, 'comment')} marked GUESS, and correct what is wrong."
            )
        path = f'"{scenario}"' if " " in str(scenario) else scenario
        steps += [f"cityshake check {path}", f"cityshake run {path}"]
        numbered = (f"  {number}. {step}" for number, step in enumerate(steps, start=1))
        return "\n".join([f"Next, with {scenario} open in a text editor:", *numbered])


def write_draft(
    paths: Sequence[Path],
    folder: Path,
    country: str | None = None,
    earthquake: Earthquake | None = None,
    area: str | None = None,
) -> Draft:
    """Write a scenario for these files, and rules if it needs some. No file is ever replaced."""
    _check_free(folder / SCENARIO, "")
    country = None if country is None else _checked(country)
    with leaving_faults_to_check():
        finds = inspect(paths)
        city = _city(finds, folder, country, area)
        hazard = earthquake.part(city.extent) if earthquake else hazard_part(finds, folder)
    parts = [*city.parts, hazard, city.losses, _needs(), *_offers(finds, folder)]
    title = f"{city.name}: earthquake scenario" if city.name else "Earthquake scenario"
    if city.name and earthquake:
        title = f"{city.name}: a magnitude {earthquake.magnitude:g} earthquake"
    parts.insert(0, _top(finds, title))
    files = {SCENARIO: document(parts).encode(errors="replace")}
    if rules := city.rules:
        _check_free(folder / RULES, " To use it as it is, name it among the files.")
        # Excel needs the byte-order mark to see that accented text is UTF-8.
        files[RULES] = rules.encode("utf-8" if rules.isascii() else "utf-8-sig", errors="replace")
    with handed_to_user(folder, files) as aside:
        for name, content in files.items():
            (aside / name).write_bytes(content)
    return Draft(finds, parts, [folder / name for name in files])


@dataclass(frozen=True)
class _City:
    parts: list[Part]
    losses: Part
    rules: str | None = None
    name: str = ""
    extent: Bounds | None = None


def _city(finds: Sequence[Find], folder: Path, country: str | None, area: str | None) -> _City:
    """The user's own stock comes before that of OpenStreetMap."""
    extract = next((find for find in finds if find.role == Role.OSM), None)
    if area is not None and extract is None:
        raise InputError("--area cuts OpenStreetMap data, and there is none among the files.")
    own = [find for find in finds if area is None or find.path.resolve() != Path(area).resolve()]
    stock = draft_stock(own, folder)
    town = osm.open_town(extract, area) if extract else None
    parts = [osm.osm_part(extract, town, folder)] if extract and town else []
    if stock:
        method = draft_method(finds, stock, folder, country)
        shapes = stock.find.shapes
        where = extent(shapes) if shapes is not None and shapes.crs else None
        parts += [*method.stock.finish(), *method.parts]
        return _City(parts, _losses(None), method.rules, extent=where)
    if extract and town:
        population, where = osm.population_part(town)
        parts += [classes_part(country, finds), population]
        return _City(parts, _losses(country), None, osm.town_name(extract, town), where)
    if any(find.role == Role.PARTS for find in finds):
        raise InputError(
            f"{_findings(finds)}\n\nOne building has several parts, so these cannot be counted. "
            "Add the layer of whole buildings that comes with them."
        )
    raise InputError(
        f"{_findings(finds)}\n\nNone of this gives the buildings. Add footprints, points or a "
        "table with coordinates; blocks with counts of buildings, in their own columns or in a "
        "table; or an OpenStreetMap extract."
    )


def _checked(country: str) -> str:
    try:
        return country_code(country)
    except ValueError as error:
        raise InputError(f"--country: {error}.") from error


def _check_free(path: Path, cure: str) -> None:
    if path.exists() or path.is_symlink():
        raise InputError(
            f"{path} is already there, and nothing was written. Rename it, or choose another "
            f"folder with --out.{cure}"
        )


def _findings(finds: Sequence[Find]) -> str:
    lines = [f"  {find.described()}" for find in finds]
    return "\n".join(["Found:", *lines]) if lines else "No table, layer or raster was found."


def _top(finds: Sequence[Find], title: str) -> Part:
    part = Part("")
    part.remark("A draft by `cityshake init`. Settle every TO DO, and check every GUESS.")
    part.remark("Paths are relative to this file. A line that starts with # has no effect.")
    if unused := [find.name for find in finds if not find.used_as]:
        part.remark(f"Not used: {'; '.join(unused)}.")
    part.lines.append("")
    part.state("name", title, "The title of the maps. Name your city and event.")
    part.offer("language", "el", f"For the maps and the report: {listed(languages(), last='or')}.")
    part.offer("municipality", "Municipality of ...")
    part.offer("logo", "logo.png")
    return part


def _losses(country: str | None) -> Part:
    """With a country only for OpenStreetMap, whose buildings take its price."""
    part = Part("losses")
    if cost := country and countries()[country].cost("urban"):
        part.remark(f"Rebuilding is taken to cost {cost:,.0f} EUR per m², the country's figure.")
    price = round(cost or 700)
    part.offer("replacement_cost", price, "For repair costs, your own price per m² of floor:")
    part.offer("currency", "EUR")
    return part


def _needs() -> Part:
    part = Part("needs")
    part.remark("Water, food, crews and lists of where to go first. Every rate has a default.")
    part.offer("items", {"tents": 0.2, "blankets": 2}, "Items of your own, for each person:")
    return part


def _offers(finds: Sequence[Find], folder: Path) -> Iterator[Part]:
    """Sections that a first map does not need, commented out."""
    for role, purpose in _OFFERS.items():
        if find := next((each for each in finds if each.role == role), None):
            part, use = Part(role, is_offer=True), find.used_as
            part.remark(f"To {purpose}, remove the # from this section's heading and keys.")
            yield find.locate(part, folder)
            find.used_as = use or f"[{role}], which is commented out"
