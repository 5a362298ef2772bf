"""The list of a run's optional parts."""

from typing import Annotated

from cityshake.base import journal
from cityshake.inputs.settings import Section
from cityshake.response.facilities import Facilities, read_facilities
from cityshake.response.part import Context, Part, ReadBy
from cityshake.response.plan.needs import read_needs
from cityshake.response.plan.settings import Needs
from cityshake.response.retrofit.part import read_retrofit
from cityshake.response.retrofit.works import Retrofit
from cityshake.response.shelters import Shelters, read_shelters
from cityshake.response.streets.part import read_street_part
from cityshake.response.streets.settings import Streets


class Response(Section):
    """The optional sections, in the order in which they are read. Each may use those above it."""

    shelters: Annotated[Shelters | None, ReadBy(read_shelters)] = None
    facilities: Annotated[Facilities | None, ReadBy(read_facilities)] = None
    streets: Annotated[Streets | None, ReadBy(read_street_part)] = None
    needs: Annotated[Needs | None, ReadBy(read_needs)] = None
    retrofit: Annotated[Retrofit | None, ReadBy(read_retrofit)] = None


def read_parts(sections: Response, context: Context) -> list[Part]:
    """A part for each section that is given. One that is at fault is reported and left out."""
    sections = with_one_seeking_share(sections)
    for name, field in Response.model_fields.items():
        (reader,) = field.metadata
        section = getattr(sections, name)
        if section is not None and (part := journal.attempt(reader.read, section, context)):
            context.parts.append(part)
    return context.parts


def with_one_seeking_share(sections: Response) -> Response:
    """Those who need relief also need a shelter, so `[shelters]` takes the share of `[needs]`."""
    shelters, share = sections.shelters, sections.needs and sections.needs.seeking_share
    if shelters is None or share is None or "seeking_share" in shelters.model_fields_set:
        return sections
    shelters = shelters.model_copy(update={"seeking_share": share})
    return sections.model_copy(update={"shelters": shelters})
