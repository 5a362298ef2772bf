"""What a town from OpenStreetMap gives a scenario beyond its stock."""

from typing import Any

from cityshake.exposure.assembly import CityLayers
from cityshake.exposure.exposure import Exposure
from cityshake.inputs.settings import FileSection
from cityshake.response.osm.facilities import osm_facilities
from cityshake.response.osm.shelters import osm_shelters
from cityshake.response.osm.streets import osm_streets
from cityshake.response.part import Part
from cityshake.response.survey_first import SurveyFirst
from cityshake.scenario.scenario import Scenario


def with_osm_parts(scenario: Scenario, layers: CityLayers, city: Exposure) -> Scenario:
    """The scenario with the town's streets, facilities and shelters, unless it has its own."""
    town, sections = layers.town, dict[str, Any]()
    if town is None:
        return scenario
    if not _is_given(scenario.shelters):
        sections["shelters"] = osm_shelters(scenario.shelters, town, city.sites)
    if scenario.facilities is None:
        sections["facilities"] = osm_facilities(town, city.sites)
    has_sizes = city.stock["volume"].notna().any()
    if not _is_given(scenario.streets):
        sections["streets"] = osm_streets(scenario.streets, town, city.sites) if has_sizes else None
    return scenario.model_copy(update=sections)


def survey_parts(scenario: Scenario) -> list[Part]:
    """What to survey first, where the stock is only what the map suggests."""
    if not scenario.has_osm_stock:
        return []
    return [SurveyFirst(scenario.population is not None)]


def _is_given(section: FileSection | None) -> bool:
    return section is not None and section.has_source
