"""The homeless and the casualties."""

from collections.abc import Iterator

from cityshake.base.language import tr
from cityshake.outputs.estimate import likely_range
from cityshake.outputs.prose import about, roughly
from cityshake.outputs.report.parts import Facts, Missing, Section, declared, ranked
from cityshake.outputs.report.sections.front import who_is_counted
from cityshake.outputs.report.tables import MOST_DISTRICTS, Table


def sections(found: Facts) -> Iterator[Section | Missing]:
    city = found.city
    if "casualties" not in city:
        cure = tr("Give the residents in `[population]`, or in an `occupants` column.")
        yield Missing(tr("Casualties and the homeless"), cure)
        return
    harm = ("deaths", "injured") if "deaths" in city else ("casualties",)
    tables = []
    if (districts := found.layers.get("districts")) is not None:
        columns = declared("district", "occupants", "collapsed", "unusable", *harm, "homeless")
        frame = ranked(districts, "homeless", "district")
        title = tr("People by district")
        tables = [Table(title, frame, columns, city, MOST_DISTRICTS, ranked_by="homeless")]
    maps = found.maps("casualties", "collapsed" if "shelters" in found.layers else "homeless")
    yield Section(tr("People"), [" ".join(_sentences(found))], maps, tables)


def _sentences(found: Facts) -> Iterator[str]:
    city = found.city
    yield roughly(
        "The model expects {n} building to collapse, and {more} more to be unfit to live in.",
        "The model expects {n} buildings to collapse, and {more} more to be unfit to live in.",
        city["collapsed"],
        more=about(city["unusable"]),
    )
    if "homeless" in city:
        yield roughly(
            "That would leave {n} person homeless.",
            "That would leave {n} people homeless.",
            city["homeless"],
        )
    if "deaths" in city:
        yield tr(
            "It expects {deaths} dead (likely {deaths_range}) and {injured} in hospital (likely "
            "{injured_range}). Such tolls are known to an order of magnitude at best.",
            deaths=about(city["deaths"]),
            injured=about(city["injured"]),
            deaths_range=likely_range(found.summary, "deaths"),
            injured_range=likely_range(found.summary, "injured"),
        )
    else:
        yield tr(
            "It expects {n} dead or severely injured. Casualties are very uncertain.",
            n=about(city["casualties"]),
        )
    yield who_is_counted(found)
