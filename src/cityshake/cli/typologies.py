"""What `cityshake typologies` prints."""

import shutil
import textwrap
from itertools import groupby
from pathlib import Path

from cityshake.base import journal
from cityshake.base.journal import InputError
from cityshake.base.words import counted, fold
from cityshake.cli import terminal
from cityshake.cli.class_tables import show_class_tables
from cityshake.hazard.measures import INTENSITY, quantity_of
from cityshake.vulnerability.classes.settings import MODELS
from cityshake.vulnerability.damage_matrix import matrix
from cityshake.vulnerability.library import Library
from cityshake.vulnerability.settings import Vulnerability
from cityshake.vulnerability.states import GRADES
from cityshake.vulnerability.typology import Typology

_WIDEST = 100
_MOST_NAMES = 60
_COMPARED_AT = {"PGA": 0.2, INTENSITY: 8}
"""The shaking at which a catalogue's typologies are compared, by the measure that they need."""
_SPECTRAL_LEVEL = 0.5
_ONE_TO_PLOT = "--plot draws one typology. Name it: cityshake typologies RC1LL ..."
_NEXT_STEPS = """
A bare name means the first that has it. Else write kappos-capacity:RC1LL.
survey:concrete and survey:masonry, the 11-parameter forms, need your damage functions.

cityshake typologies riskue              one catalogue, with descriptions
cityshake typologies M3 --plot m3.png    one typology, and its curves
cityshake typologies classes             each model's typology for each building class"""


def show_typologies(name: str | None, plot: Path | None, curves: list[Path]) -> None:
    """Name all typologies, list one catalogue's, or describe one and perhaps plot it."""
    topic, _, model = fold(name or "").partition(":")
    if topic == "classes" or (topic == "macroseismic" and not model):
        if plot:
            raise InputError(_ONE_TO_PLOT)
        _show_classes(model if topic == "classes" else topic)
        return
    with journal.recording() as record:
        library = Library(Vulnerability.model_validate({"curves": curves}))
        listed = [each for each in library if name is None or fold(name) == each.catalogue]
        if listed and plot:
            raise InputError(_ONE_TO_PLOT)
        if name is None:
            library.report_broken(set())
            _overview(listed)
        elif listed:
            _list(listed)
        else:
            _describe(library.get(name), plot)
    terminal.show_remarks(record.notes, [warning.message for warning in record.warnings])


def _show_classes(model: str) -> None:
    if model and model not in MODELS:
        raise InputError(f'"{model}" is not a model. Use {", ".join(MODELS)}.')
    show_class_tables(model)


def _overview(typologies: list[Typology]) -> None:
    for catalogue, members in groupby(typologies, lambda each: each.catalogue):
        group = list(members)
        if catalogue:
            methods = ", ".join(dict.fromkeys(each.model.method for each in group))
            terminal.say(f"\n{catalogue}: {methods}, {counted(len(group), 'type')}", "bold")
            _paragraph(group[0].citation.partition(", Table")[0], "  ", "dim")
            _paragraph("  ".join(_names(group)), "  ")
        else:
            terminal.say("\nYour own", "bold")
            rows = [(each.name, each.model.method, each.description) for each in group]
            terminal.show_table(("Name", "Method", "Building"), rows)
    terminal.say(_NEXT_STEPS)


def _names(typologies: list[Typology]) -> list[str]:
    """Of a long catalogue only the first few."""
    names = [each.name for each in typologies]
    return names if len(names) <= _MOST_NAMES else [*names[:4], f"and {len(names) - 4} more"]


def _list(typologies: list[Typology]) -> None:
    groups: dict[tuple[str, str, str], list[Typology]] = {}
    for each in typologies:
        groups.setdefault((each.citation, each.caution, each.model.measure), []).append(each)
    for (citation, caution, measure), group in groups.items():
        model, level = group[0].model, _COMPARED_AT.get(measure, _SPECTRAL_LEVEL)
        terminal.say(f"\n{group[0].catalogue}: {model.method}", "bold")
        _paragraph(f"{citation}.", style="dim")
        _paragraph(caution, style="yellow")
        rows = [(each.name, each.description, _mean_state(each, level)) for each in group]
        terminal.show_table(("Name", "Building", "Mean DS"), rows, numbers=1)
        shaking = f"{model.measure} {level:g} {quantity_of(model.measure).unit}".strip()
        terminal.say(f"Mean DS: the mean damage state, 0 to 5, at {shaking}.", "dim")


def _mean_state(typology: Typology, level: float) -> str:
    return f"{matrix(typology, level).to_numpy()[0] @ GRADES:.1f}"


def _describe(typology: Typology, plot: Path | None) -> None:
    terminal.say(f"{typology.full_name}  {typology.description}".strip(), "bold")
    facts = {
        "Method": typology.model.method,
        **typology.model.facts(),
        "Loss ratios, DS1 to DS5": ", ".join(f"{ratio:g}" for ratio in typology.loss_ratios[1:]),
        "Share of DS5 that collapses": f"{typology.collapse_share:g}",
        "Source": typology.citation,
    }
    for label, fact in facts.items():
        _paragraph(fact, f"{label:{max(map(len, facts))}}  ")
    if typology.caution:
        terminal.say()
        _paragraph(typology.caution, style="yellow")
    _show_matrix(typology)
    if plot is None:
        terminal.say("\nAdd --plot curves.png to draw its curves.", "dim")
    else:
        from cityshake.outputs.curve_plot import write_curve_plot

        write_curve_plot(plot, typology)
        terminal.show_files([plot])


def _show_matrix(typology: Typology) -> None:
    table = matrix(typology)
    terminal.say("\nDamage probability matrix", "bold")
    unit = quantity_of(typology.model.measure).unit
    first = f"{table.index.name} ({unit})" if unit else "Intensity"
    cells = [
        [f"{level:g}", *(f"{p:.3f}" for p in row), f"{row @ GRADES:.2f}"]
        for level, row in table.iterrows()
    ]
    terminal.show_table([first, *table.columns.str.upper(), "Mean DS"], cells, numbers=8)


def _paragraph(text: str, lead: str = "", style: str | None = None) -> None:
    """Text wrapped to the terminal, hanging from its lead. Names are never broken at a hyphen."""
    width = max(min(shutil.get_terminal_size().columns, _WIDEST) - len(lead), 20)
    for place, line in enumerate(textwrap.wrap(text, width, break_on_hyphens=False)):
        terminal.say(f"{' ' * len(lead) if place else lead}{line}", style)
