"""The report put together: one HTML file with its pictures inside, and the files beside it."""

import base64
import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import jinja2
from markupsafe import Markup, escape

from cityshake.base.language import tr
from cityshake.outputs.drawing import png
from cityshake.outputs.estimate import is_rough
from cityshake.outputs.names import with_names
from cityshake.outputs.paper_maps.sheet import draw_maps
from cityshake.outputs.report.district_sheets import district_sheets
from cityshake.outputs.report.files import DISTRICT_SHEETS, PAGE, PICTURES, WORKBOOK
from cityshake.outputs.report.parts import Facts, Missing, Section
from cityshake.outputs.report.sections import (
    basis,
    by_intensity,
    damage,
    debris,
    go_first,
    models,
    needs,
    people,
    response,
    retrofit,
)
from cityshake.outputs.report.sections.front import Front, front
from cityshake.outputs.report.tables import printed
from cityshake.outputs.report.workbook import workbook
from cityshake.outputs.summary import Layers, Summary, credits_of, study_kind, without_namesakes
from cityshake.outputs.text import printable, templates_in


class Outline(NamedTuple):
    """What differs from one kind of study to another."""

    front: Front
    parts: Sequence[Section | Missing]
    """The evidence."""
    method: str
    plan: Sequence[Section | Missing] = ()


def scenario_outline(found: Facts) -> Outline:
    """What a scenario's report says."""
    plan, evidence = (
        [part for topic in topics for part in topic.sections(found)]
        for topics in (
            (needs, go_first, response, retrofit),
            (damage, people, debris, models, by_intensity),
        )
    )
    return Outline(front(found), evidence, basis.method(found), plan)


def write_report(
    folder: Path,
    layers: Layers,
    summary: Summary,
    outline: Callable[[Facts], Outline] = scenario_outline,
) -> None:
    """Write the report, its maps, its workbook and any sheets for the districts."""
    found = Facts(with_names(without_namesakes(layers, summary)), summary)
    first, parts, method, planned = outline(found)
    plan, evidence = (
        [each for each in own if isinstance(each, Section)] for own in (planned, parts)
    )
    sections, sheets = [*plan, *evidence], district_sheets(found)
    maps = [*first.maps, *(each for section in sections for each in section.maps)]
    maps += [sheet.map for sheet in sheets]
    pictures = draw_maps(maps, layers, summary["name"], credits_of(summary))
    pictures |= {name: png(chart) for each in sections for name, chart in each.charts.items()}
    page = partial(_page, found, pictures=pictures)
    tables = [table for section in sections for table in (*section.tables, *section.workbook_only)]
    files = {
        PAGE: page(
            "report",
            kind=study_kind(summary),
            front=first,
            chapters={tr("The plan"): plan, tr("The evidence") if plan else "": evidence},
            missing=[part for part in (*planned, *parts) if isinstance(part, Missing)],
            basis=list(basis.sections(found, method)),
        ),
        WORKBOOK: workbook(found, [table for table in tables if not table.is_printed_only]),
        **({DISTRICT_SHEETS: page("districts", sheets=sheets)} if sheets else {}),
        **{PICTURES[name]: picture for name, picture in pictures.items() if name in PICTURES},
    }
    for name, contents in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(contents)


def _page(found: Facts, template: str, **parts: object) -> bytes:
    summary = found.summary
    shared = {
        "name": summary["name"],
        "municipality": summary.get("municipality"),
        "logo": base64.b64decode(summary.get("logo", "")),
        "currency": found.currency,
        "rough": is_rough(summary),
    }
    return _templates().get_template(f"{template}.html.jinja").render(shared | parts).encode()


@cache
def _templates() -> jinja2.Environment:
    environment = templates_in("cityshake.outputs.report")
    environment.finalize = lambda value: printable(value) if type(value) is str else value
    environment.filters.update(printed=printed, embedded=_embedded, code=_code, css=_css)
    return environment


def _embedded(picture: bytes) -> Markup:
    return Markup(f"data:image/png;base64,{base64.b64encode(picture).decode()}")


def _code(text: str) -> Markup:
    """Text, with the keys that it names between backticks set as code."""
    return Markup(re.sub(r"`([\w\[\]. =-]+)`", r"<code>\1</code>", str(escape(text))))


def _css(text: str) -> Markup:
    """Text for a CSS string, in which no character can end the string or the style sheet."""
    return Markup("".join(f"\\{ord(letter):06x}" for letter in printable(text)))
