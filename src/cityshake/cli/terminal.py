"""What the commands print, for a person or as JSON lines. Users' text is never read as markup."""

import math
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from cityshake.base.journal import InputError, InputWarning, RuleCount
from cityshake.base.language import speaking
from cityshake.base.words import counted
from cityshake.cli import json_lines
from cityshake.columns import COLUMNS, COMPARED, CURRENCY, STATES, TAGS, Column
from cityshake.outputs.estimate import (
    RANGE_MEANING,
    estimates,
    how_far_to_trust,
    is_estimate,
    is_rough,
    main_needs,
    what_shook,
)
from cityshake.outputs.prose import about, percent, two_digits
from cityshake.outputs.ranges import ranges_of

if TYPE_CHECKING:
    import pandas as pd

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_IF_KNOWN = ("casualties", "homeless")
_AVOIDED = ("repair_cost_avoided", "red_avoided", "casualties_avoided")
_BY_DISTRICT = ("expected_red", "repair_cost", "casualties")
_MOST_DISTRICTS = 10


def _console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: str = "", style: str | None = None, *, stderr: bool = False) -> None:
    """Print a line, unbroken so that a path in it can be copied."""
    if json_lines.is_on():
        if text.strip():
            json_lines.emit("text", text=text.strip("\n"), heading=style == "bold")
        return
    _console(stderr=stderr).print(_CONTROL.sub("?", text), style=style, soft_wrap=True)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A line that names the step under way, in a terminal only, and then goes."""
    if json_lines.is_on():
        yield lambda step: json_lines.emit("progress", step=step)
        return
    console = _console(stderr=True)
    columns = SpinnerColumn("line"), TextColumn("{task.description}"), TimeElapsedColumn()
    if not console.is_terminal:
        yield lambda step: None
        return
    with Progress(*columns, console=console, transient=True) as display:
        task = display.add_task("Starting", total=None)
        yield lambda step: display.update(task, description=step, refresh=True)


@contextmanager
def closing_warnings() -> Iterator[None]:
    """Print last what belongs to no summary, such as a file that was kept aside."""
    caught: list[str] = []
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
        if category is InputWarning:
            caught.append(str(message))
        else:
            show_other(message, category, *place)

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        try:
            yield
        finally:
            show_remarks((), caught)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]], numbers: int = 0) -> None:
    """A table whose last `numbers` columns are set to the right."""
    if json_lines.is_on():
        json_lines.emit("table", headings=headings, rows=list(rows), numbers=numbers)
        return
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for place, heading in enumerate(headings):
        is_number = place >= len(headings) - numbers
        table.add_column(heading, justify="right" if is_number else "left", overflow="fold")
    for row in rows:
        table.add_row(*(_CONTROL.sub("?", cell) for cell in row))
    _console().print(table)


def show_summary(summary: Mapping[str, Any]) -> None:
    """The city's totals, then what the reader must know about them."""
    say(f"\n{summary['name']}", "bold")
    if event := what_shook(summary):
        say(event)
    say(f"{counted(summary['buildings'], 'building')}, {summary['unassessed']:,} unassessed\n")
    (_show_estimate if is_estimate(summary) else _show_totals)(summary)
    if "retrofit_cost" in summary:
        _show_retrofit(summary)
    show_record(summary)
    _show_needs(summary)
    show_remarks(summary["notes"], summary["warnings"])


def _show_needs(summary: Mapping[str, Any]) -> None:
    if rows := main_needs(summary):
        width = 3 if any(span for *_, span in rows) else 2
        headings = ("What is needed", "Estimate", "Likely range")[:width]
        say()
        show_table(headings, [_plain_spaces(row[:width]) for row in rows], numbers=width - 1)


def _plain_spaces(row: Sequence[str]) -> list[str]:
    return [cell.replace("\u00a0", " ") for cell in row]


def show_record(summary: Mapping[str, Any]) -> None:
    with speaking(summary.get("language")):  # that of the summary's own sentences
        say("\n" + " ".join(how_far_to_trust(summary)))


def _show_estimate(summary: Mapping[str, Any]) -> None:
    show_table(("", "Estimate", "Likely range"), map(_plain_spaces, estimates(summary)), numbers=2)
    shares = (percent(summary[f"expected_{tag}"] / sum(summary["expected"])) for tag in TAGS)
    say("\nOf the buildings, {} would be tagged green, {} yellow and {} red.".format(*shares))
    if len(models := summary["models"]) > 1:
        each = (f"{name} {about(found['expected_red'])}" for name, found in models.items())
        say(f"Red tags by model: {', '.join(each)}.")
    say(RANGE_MEANING)


def _show_totals(summary: Mapping[str, Any]) -> None:
    states = zip(STATES, summary["counts"], summary["expected"], strict=True)
    rows = [(COLUMNS[name].label, count, expected) for name, count, expected in states]
    rows += [(COLUMNS[tag].label, summary["tags"][tag], summary[f"expected_{tag}"]) for tag in TAGS]
    cells = [(label, f"{count:,}", f"{expected:,.1f}") for label, count, expected in rows]
    show_table(("", "Buildings", "Expected"), [*cells[:6], ("", "", ""), *cells[6:]], numbers=2)
    say()
    ranged = ["expected_red"] if ranges_of(COLUMNS["expected_red"], summary) else []
    known = [name for name in _IF_KNOWN if summary.get(name) is not None]
    for name in (*ranged, "damage_index", "mean_damage", "repair_cost", *known):
        column = COLUMNS[name]
        figure = figure_of(summary[name], column) + _ranges(column, summary)
        say(f"{column.title(summary['currency'])}: {figure}")


def figure_of(value: float | None, column: Column, *, rough: bool = False) -> str:
    """To the column's decimals, with a sign if it is a change. Money has four digits."""
    if value is None or math.isnan(value):
        return "unknown"
    if rough and column.is_estimate:
        return "+" * bool(column.change_of and value > 0) + two_digits(value, column.decimals)
    value = float(f"{value:.4g}") if column.unit == CURRENCY else value
    decimals = column.decimals if abs(value) < 100 else 0
    return f"{value:{'+' if column.change_of and value else ''},.{decimals}f}"


def _ranges(column: Column, summary: Mapping[str, Any]) -> str:
    """Its ranges that are known. A median beside the mean would only lengthen the line."""
    texts = [
        f"{each['label']} {' to '.join(figure_of(summary[end], column) for end in each['ends'])}"
        for each in ranges_of(column, summary)
        if len({summary[end] for end in each["ends"]} - {None}) == 2
    ]
    return f" ({'; '.join(texts)})" if texts else ""


def _show_retrofit(summary: Mapping[str, Any]) -> None:
    plans = {"All of it": summary, "Within the budget": summary.get("within_budget")}
    known = {title: plan for title, plan in plans.items() if plan}
    columns = (COLUMNS[name] for name in ("retrofitted", "retrofit_cost", *_AVOIDED))
    rows = [
        (
            each.title(summary["currency"]),
            *(figure_of(plan[each.name], each, rough=is_rough(summary)) for plan in known.values()),
        )
        for each in columns
        if summary[each.name] is not None
    ]
    say()
    show_table(("Retrofit", *known), rows, numbers=len(known))


def show_comparison(summary: Mapping[str, Any], table: "pd.DataFrame") -> None:
    """The city in A and B, then the districts that change most."""
    for side, name in summary["compared"].items():
        say(f"{side.upper()}: {name}", "bold")
    names = [name for name in COMPARED if f"{name}_change" in summary]
    for city in table[table["level"] == "city"].to_dict("records"):
        rows = [_compared(name, city, summary) for name in names]
        say()
        show_table((city["name"], "A", "B", "B - A"), [row for row in rows if row], numbers=3)
    _show_districts(table[table["level"] == "district"], names, is_rough(summary))
    show_remarks(summary["notes"], summary["warnings"])


def _compared(name: str, city: Mapping[Any, Any], summary: Mapping[str, Any]) -> tuple[str, ...]:
    if math.isnan(city[f"{name}_change"]):
        return ()
    ends = (f"{name}_{end}" for end in ("a", "b", "change"))
    figures = (figure_of(city[end], COLUMNS[end], rough=is_rough(summary)) for end in ends)
    return COLUMNS[name].title(summary["currency"]), *figures


def _show_districts(districts: "pd.DataFrame", names: Sequence[str], rough: bool) -> None:
    if districts.empty:
        return
    columns = [COLUMNS[f"{name}_change"] for name in _BY_DISTRICT if name in names]
    ordered = districts.sort_values(columns[0].name, key=abs, ascending=False, kind="stable")
    rows = [
        (str(row["name"]), *(figure_of(row[each.name], each, rough=rough) for each in columns))
        for row in ordered[:_MOST_DISTRICTS].to_dict("records")
    ]
    say()
    headings = ("B - A by district", *(COLUMNS[each.change_of].label for each in columns))
    show_table(headings, rows, numbers=len(columns))
    if (more := len(districts) - _MOST_DISTRICTS) > 0:
        say(f"and {more:,} more, in the CSV file")


def show_rules(rules: Sequence[RuleCount]) -> None:
    """How many buildings each rule took."""
    if rules:
        rows = [(f"row {r.row}", ", ".join(r.assigns), f"{r.buildings:,.0f}") for r in rules]
        show_table((rules[0].file, "Assigns", "Buildings"), rows, numbers=1)


def show_remarks(notes: Sequence[str], warned: Sequence[str]) -> None:
    if json_lines.is_on():
        json_lines.emit_remarks(notes, warned)
        return
    if notes or warned:
        say()
    for note in notes:
        say(f"Note: {note}", "dim")
    for warning in warned:
        say(f"Warning: {warning}", "yellow")


def show_files(written: Sequence[Path], left_over: Sequence[Path] = ()) -> None:
    if json_lines.is_on():
        json_lines.emit_files(written, left_over)
        return
    say("\nWritten:")
    for path in written:
        say(f"  {path}")
    if left_over:
        say("Left from an earlier run, or your own, and not these results:", "yellow")
        for path in left_over:
            say(f"  {path}", "yellow")


def show_error(error: InputError) -> None:
    if json_lines.is_on():
        json_lines.emit_problems(error.problems)
        return
    if len(error.problems) > 1:
        say(f"{counted(len(error.problems), 'problem')}:\n", "bold red", stderr=True)
    say(str(error), stderr=True)
