"""The risk file: a scenario's city and methods, with many earthquakes in place of one."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cityshake.base.language import later
from cityshake.exposure.city import City
from cityshake.hazard.earthquake.ground import Ground
from cityshake.hazard.intensity import RelationName
from cityshake.hazard.spectra.settings import Spectrum
from cityshake.impact.settings import People
from cityshake.inputs.settings import (
    SUM_TOLERANCE,
    FileSection,
    Number,
    Positive,
    Section,
    Share,
    as_list,
)
from cityshake.response.retrofit.works import Retrofit
from cityshake.scenario.presentation import Presentation
from cityshake.vulnerability.settings import Files, Vulnerability

CHEAPEST, OPTIMISED = later("cheapest"), later("optimised")
"""The two maps that are compared with the uniform design levels."""
Harm = Literal["fatalities", "casualties", "homeless"]


class Sources(FileSection):
    """One model of the region's earthquakes: polygons are area sources, and lines are faults."""

    weight: Annotated[Positive, Field(le=1)] = 1
    """Among several alternative models, the belief in this one. The weights add up to 1."""
    id: str | None = None
    """The column of names. By default `name`, else the feature's number."""
    columns: dict[str, str] = Field(default_factory=dict)
    """Your own names for `a`, `b`, `min_magnitude`, `max_magnitude`, `rake` and the rest."""


class Events(Section):
    """The catalogue of earthquakes that is drawn from the sources."""

    years: Annotated[Positive, Field(le=1e9)] = 10_000
    """Its length: the number of event sets times the span of each."""
    max_distance_km: Positive = 200
    """An earthquake further from a site does not shake it."""


class GroundMotion(Ground):
    """How each earthquake shakes the city. Of weighted models, each earthquake draws one.

    It draws among those of its source's `tectonic_region`.
    """

    vs30_clustering: bool = False
    """Whether like soils lie together over many km, which lengthens the correlation."""


class Fields(FileSection):
    """Ground-motion fields in OpenQuake's CSV form: `event_id`, `site_id`, `gmv_PGA`, in g."""

    sites: FileSection
    """Their sites: `site_id`, `lon` and `lat`."""
    years: Positive
    """The time that the fields stand for, with all its event sets and branches."""
    max_distance: Positive = 5000
    """In metres, from a building or block to the nearest of those sites."""


class DesignLevel(Section):
    """One level of seismic design."""

    name: str
    """As it appears in the results."""
    typology: str | None = None
    """What every building is at this level. By default the typology of that name."""
    replace: dict[str, str] = Field(default_factory=dict)
    """Or what some typologies become. The others stay as they are, at their own value."""
    cost: Annotated[Positive, Field(le=10)]
    """Of building to it, as a multiple of the stock's value."""


class Limit(Section):
    """The most of a cell's buildings, or of its people, that may suffer at a return period."""

    state: Annotated[int, Field(ge=1, le=5)] | None = None
    """Limits the buildings that reach this damage state, 1 to 5."""
    people: Harm | None = None
    """Or limits the residents who suffer this. `casualties` are the dead and severely injured."""
    share: Annotated[Share, Field(lt=1)]
    """Of the buildings or residents, from 0 to 1."""
    return_period: Positive
    """In years."""
    where: str | None = None
    """A column of the blocks or buildings, 1 where the limit holds. By default everywhere."""

    @model_validator(mode="after")
    def _limits_one_thing(self) -> Self:
        if (self.state is None) == (self.people is None):
            raise ValueError('give either "state" or "people"')
        return self

    @property
    def subject(self) -> int | Harm:
        """The damage state, or the harm to people."""
        subject = self.people or self.state
        assert subject is not None
        return subject


class Design(Section):
    """Chooses for each block or cell the cheapest design level that is safe enough."""

    levels: Annotated[list[DesignLevel], Field(min_length=2, max_length=9)]
    fatality_limit: Share = 0.1
    """The share of a cell's occupants who may be killed, at `fatality_return_period`."""
    fatality_return_period: Positive = 2475
    """In years. 2,475 is 2 % in 50 years."""
    limits: list[Limit] = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_distinct_levels(self) -> Self:
        if len({level.name for level in self.levels}) < len(self.levels):
            raise ValueError("each level needs a name of its own")
        if {CHEAPEST, OPTIMISED} & {level.name for level in self.levels}:
            raise ValueError(f'"{CHEAPEST}" and "{OPTIMISED}" name results, and cannot name levels')
        if any(level.typology and level.replace for level in self.levels):
            raise ValueError('give a level "typology" or "replace", not both')
        return self


class Risk(City, Presentation):
    """Everything that `cityshake risk` needs. The city's sections are those of a scenario."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    name: str = later("Earthquake risk")
    """The title of the maps."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same earthquakes, shaking and losses."""
    sources: Annotated[list[Sources], BeforeValidator(as_list)] = Field(default_factory=list)
    events: Events = Events()
    ground_motion: GroundMotion | None = None
    fields: Fields | None = None
    intensity_relation: RelationName = "koliopoulos1998"
    """Gives intensity from PGA, for the typologies that need it."""
    spectrum: Spectrum = Spectrum()
    vulnerability: Vulnerability = Vulnerability()
    functions: Files = Field(default_factory=list)
    """Vulnerability functions: DBELA's `vulnerability.csv`, or NRML. They overrule curves."""
    loss_correlation: Literal["independent", "full"] = "independent"
    """How the functions' loss ratios scatter among the stock of one typology in one earthquake."""
    mean_losses: bool = False
    """Take the mean ratio of each function, and draw none at random: OpenQuake's `ignore_covs`."""
    people: People = People()
    fatality_rate: Share = 0.1
    """The dead among those in a building that collapses. An assumption, after Hazus."""
    return_periods: list[Annotated[Number, Field(ge=1)]] = Field(
        default=[100, 475, 2475], min_length=1
    )
    """In years, at which losses are given."""
    life: Positive = 50
    """In years, over which design levels and retrofits pay back."""
    discount_rate: Annotated[Share, Field(le=0.5)] = 0
    """By how much a loss counts less for each year that it lies ahead."""
    design: Design | None = None
    retrofit: Retrofit | None = None

    @model_validator(mode="after")
    def _has_one_hazard(self) -> Self:
        if bool(self.sources) == (self.fields is not None):
            raise ValueError("the earthquakes must come from exactly one of [sources] and [fields]")
        if self.fields and (idle := {"ground_motion", "events"} & self.keys_in_use()):
            raise ValueError(f"[{min(idle)}] has no use with [fields], which hold the shaking")
        if self.sources and self.ground_motion is None:
            raise ValueError("[sources] needs [ground_motion], with at least `vs30`")
        if self.sources and abs(sum(each.weight for each in self.sources) - 1) > SUM_TOLERANCE:
            raise ValueError(
                "several [[sources]] are alternatives, and their weights must add up to 1. "
                "Areas and faults of one model go in one layer"
            )
        if self.design and self.retrofit:
            raise ValueError("[design] and [retrofit] are two studies. Give each a file of its own")
        if not self.spectrum.anchor:
            raise ValueError("[spectrum] must be anchored, to follow each earthquake's shaking")
        return self
