"""Step 2: what the buildings are."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal

from ..jobs import Line, Refusal
from ..scenario.draft import Draft, Settings, value_at
from .city import has_other_stock
from .fields import Choice, Step
from .guesses import Guesses
from .sources import Column, Source, part_of
from .structures import StructureTable, conditions_of
from .widgets import Combo, button, column, label

RULES = "structures.csv"

_RULES_KEY = "vulnerability.rules"
_OF_THE_LAYER = ("classes.structure", "classes.storeys", "classes.year", "classes.code", _RULES_KEY)
"""What an opened scenario says of its own buildings, and would misread in another layer."""


class BuildingsStep(Step):
    """A scenario that is opened keeps its own rules, until the user asks for the table."""

    needs_look = pyqtSignal()

    def __init__(self, source: Source, choices: Line) -> None:
        super().__init__()
        self._source = source
        self._opened: Settings = {}
        self._opened_rules: list[Line] | None = None
        self._counted: object = None
        self.has_guesses = self.uses_table = False
        self.heading("What is known of the buildings?")
        countries = sorted((name, code) for code, name in choices["countries"].items())
        self.country = self.field("Country", Choice("classes.country", {"Choose…": None}))
        self.country.options.update(countries)
        self.add(label("What you do not know is assumed from this country's homes."))
        self._add_facts()
        self._add_structures(choices["structures"])
        source.changed.connect(self._start_over)

    def _add_facts(self) -> None:
        def fact(name: str, key: str, usual: str, none: str = "Not known") -> Any:
            return self.field(name, Column(key, self._source, usual, none))

        self.facts = [
            fact("Storeys", "buildings.storeys", "storeys"),
            fact("Or height, in m", "buildings.height", ""),
            fact("Year built", "classes.year", "year"),
            fact("Seismic code level", "classes.code", "code"),
            fact("Residents", "buildings.occupants", "occupants"),
            fact("Id", "buildings.id", "building_id", "Number them"),
        ]

    def _add_structures(self, structures: list[str]) -> None:
        self._title = self.heading("What are they made of?")
        structure = Column("classes.structure", self._source, "structure", "Not known")
        self.structure = self.field("Structure", structure)
        self.second = self.add(Combo(), "    Together with")
        self.table = self.add(StructureTable(structures))
        self._advice = self.add(label())
        self._further = self.heading("Further guesses. Untick any that is wrong")
        self.guesses = self.add(Guesses())
        self._own_words = label()
        self.match = button("Match my values here", self._start_matching)
        self._own = self.add(column(self._own_words, self.match))
        for combo in (self.structure, self.second):
            combo.activated.connect(lambda: self.needs_look.emit())

    def open(self, settings: Settings, rules: list[Line] | None) -> None:
        self._opened, self._opened_rules = settings, rules
        self.load(settings)
        self._start_over()

    def _start_over(self) -> None:
        """With another layer, nothing that was said of the last one holds."""
        is_as_opened = self._source.is_as_opened
        self.has_guesses = is_as_opened
        self._counted = None
        self.guesses.clear()
        self.table.reset()
        self._offer_second(None)
        self.uses_table = self._source.is_given and not is_as_opened
        if is_as_opened and Path(str(value_at(self._opened, _RULES_KEY))).name == RULES:
            self._take_over_rules(only_if_whole=True)
        self._advice.setText("")
        self._arrange()

    def _take_over_rules(self, *, only_if_whole: bool) -> None:
        """The table can stand for rules on one or two fields, with a structure for each value."""
        rules = self._opened_rules or []
        fields = list(conditions_of(rules[0])) if rules else []
        is_simple = 0 < len(fields) <= 2 and set(fields) <= set(self._source.names())
        if only_if_whole and not (is_simple and self.table.can_hold(rules)):
            return
        self.uses_table = True
        self.table.reset(rules)
        if is_simple:
            self.structure.pick(fields[0])
            self._offer_second(fields[1] if fields[1:] else None)

    def _start_matching(self) -> None:
        self._take_over_rules(only_if_whole=False)
        self._arrange()
        self.needs_look.emit()

    def _offer_second(self, name: str | None) -> None:
        names = [(each, each) for each in self._source.names()]
        self.second.offer([("No other field", None), *names])
        self.second.choose(name)

    def _arrange(self) -> None:
        has_layer, has_table = self._source.is_given, self.table.rowCount() > 0
        rules = value_at(self._opened, _RULES_KEY)
        name = Path(str(rules["path"] if isinstance(rules, dict) else rules)).name
        own = f"The rules in {name} say it" if rules else "The scenario file says it"
        self._own_words.setText(f"{own}, and that is kept.")
        shown = dict.fromkeys([*self.facts, self._title], has_layer)
        shown[self.structure] = self.uses_table
        shown[self.second] = self.uses_table and self.structure.value() is not None
        shown[self.table] = self.uses_table and has_table
        shown[self._advice] = self.uses_table
        shown[self._own] = has_layer and not self.uses_table
        shown[self._further] = shown[self.guesses] = bool(self.guesses.boxes)
        self.show_rows(shown)

    def is_outdated(self) -> bool:
        """Whether the table's counts are of other features than those now chosen."""
        return self.uses_table and self._counted != self._source.state()

    def question(self, draft: Draft) -> list[str | Path]:
        """The arguments with which `inspect` finds what this step shows."""
        keys = self._source.file_keys(draft)
        part = part_of(keys)
        arguments = [keys["path"], "--buildings", *[f"--layer={part}"] * bool(part)]
        return [*arguments, *(f"--structure={name}" for name in self._chosen_fields())]

    def _chosen_fields(self) -> list[str]:
        if not self.has_guesses or self.structure.value() is None:
            return []
        return [name for name in (self.structure.value(), self.second.value()) if name]

    def take(self, found: Line) -> bool:
        """Show the engine's answer. Return whether any of it is new to the user."""
        self._counted = self._source.state()
        is_first = not self.has_guesses
        if is_first:
            self._take_guesses(found)
        structures = found["structures"] if self.structure.value() else None
        is_new = self.table.fill(structures) > 0
        self._advice.setText(_advice(structures))
        self._arrange()
        return is_first or is_new

    def _take_guesses(self, found: Line) -> None:
        for field in (*self.facts, self.structure):
            field.pick(value_at(found["settings"], field.key) or "")
        columns = found["structures"]["columns"] if found["structures"] else []
        self._offer_second(columns[1] if columns[1:] else None)
        self.guesses.fill(found, {field.key for field in self.fields})
        self.has_guesses = True

    def store(self, draft: Draft) -> None:
        source = self._source
        if (source.is_given or source.was_given) and not source.is_as_opened:
            for key in _OF_THE_LAYER:
                draft.put(key, None)
        elif self.uses_table:
            draft.put(_RULES_KEY, None)
        super().store(draft)
        self.guesses.store(draft)
        is_as_written = source.is_as_opened or has_other_stock(draft.settings)
        if self.country.value() is None and (self.uses_table or not is_as_written):
            raise Refusal("Choose the country, in step 2.")
        if self.uses_table and self.table.rowCount():
            draft.put(_RULES_KEY, draft.add_file(RULES, self.table.rules()))

    def shown_keys(self) -> set[str]:
        own = {_RULES_KEY} if self._source.is_given else set()
        return super().shown_keys() | own | set(self.guesses.boxes)


def _advice(structures: Line | None) -> str:
    if not structures:
        return "With no such field, every structure is assumed, and the results are rougher."
    blank = f" Buildings with no value, whose structure is assumed: {structures['blank']:,.0f}."
    return "Check each row: the first choice is only a guess." + blank * bool(structures["blank"])
