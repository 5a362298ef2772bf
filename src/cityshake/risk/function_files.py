"""Vulnerability functions, from tables and from OpenQuake's NRML."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cityshake.base import journal
from cityshake.base.arrays import floats
from cityshake.base.journal import InputError
from cityshake.base.words import fold_heading, listed
from cityshake.exposure.stock import BUILDING_COSTS, COSTS
from cityshake.hazard import measures
from cityshake.inputs import nrml
from cityshake.inputs.files import existing
from cityshake.inputs.reading import read_table
from cityshake.inputs.settings import FileSection
from cityshake.inputs.tables.table import Table
from cityshake.risk.functions import NARROW, WHOLE, Function, Functions
from cityshake.vulnerability.tabulated import by_typology
from cityshake.vulnerability.typology import Typology

_FATALITIES = "fatalities"
_CATEGORIES = {
    **{fold_heading(kind): kind for kind in COSTS},
    "non-structural": "nonstructural",
    **dict.fromkeys(("occupants", "fatalities", "population"), _FATALITIES),
    **dict.fromkeys(("economicloss", "economic"), WHOLE),
}
"""What each of OpenQuake's categories is a function of."""
_TAIL = 10
"""Levels may run past any recording: to so many times a measure's greatest value."""


def read_functions(sections: Sequence[FileSection], *, mean: bool = False) -> list[Typology]:
    """A typology for each name, from any mix of files. With `mean`, no ratio scatters."""
    found: dict[str, dict[str, Function]] = {}
    for section in sections:
        if path := nrml.named_in(section):
            file, entries = path.name, _from_nrml(existing(path))
        else:
            table = read_table(section, "functions", ["typology", "level", "loss"])
            file, entries = table.name, _from_table(table)
        for name, quantity, function in entries:
            if _overlaps(quantity, found.setdefault(name, {})):
                raise InputError(
                    f'{file}: "{name}" has a function of {quantity} already. Keep one.'
                )
            found[name][quantity] = replace(
                function, spreads=function.spreads * (not mean), file=file
            )
    return [_typology(name, each) for name, each in found.items()]


def _overlaps(quantity: str, given: dict[str, Function]) -> bool:
    """Whether it would count again what another function counts."""
    both = {quantity, *given}
    return quantity in given or (WHOLE in both and not both.isdisjoint(BUILDING_COSTS))


def _typology(name: str, functions: dict[str, Function]) -> Typology:
    files = listed(dict.fromkeys(each.file for each in functions.values()))
    losses = {kind: functions[kind] for kind in (WHOLE, *COSTS) if kind in functions}
    if not losses:
        raise InputError(f'{files}: "{name}" needs a function of the repair cost as well.')
    model = Functions(name, losses, functions.get(_FATALITIES))
    return Typology(name, model, (0.0,) * 6, f"The user's vulnerability functions in {files}")


def _checked(function: Function, origin: str) -> Function:
    levels, means, spreads = function.levels, function.means, function.spreads
    if not (len(levels) == len(means) == len(spreads) > 1 and (np.diff(levels) > 0).all()):
        raise InputError(f"{origin} needs two or more rising levels, each with its ratio.")
    if not ((means >= 0) & (means <= 1) & (spreads >= 0) & np.isfinite(spreads + levels)).all():
        raise InputError(f"{origin}: ratios run from 0 to 1, and no spread is negative.")
    quantity = measures.quantity_of(function.measure)
    if levels[-1] > _TAIL * quantity.greatest:
        greatest = f"{levels[-1]:g} {quantity.unit}".rstrip()
        raise InputError(f"{origin} has levels up to {greatest}. Check their unit.")
    still = measures.NOT_FELT if function.measure == measures.INTENSITY else 0
    if np.interp(still, levels, means, left=0) > NARROW:
        raise InputError(f"{origin} has a loss without any shaking. Make it 0 at level {still:g}.")
    return function


def _from_table(table: Table) -> Iterator[tuple[str, str, Function]]:
    levels = table.numbers("level", required=True)
    ratios = {
        name: table.numbers(name, required=True, high=1)
        for name in ("loss", "loss_std", "fatalities", "fatalities_std")
        if name == "loss" or table.find(name)
    }
    named = table.text("measure").fillna(""), table.text("unit").fillna("")
    journal.stop_if_refused()
    for name, own in by_typology(table):
        origin, order = f'{table.name}: "{name}"', np.flatnonzero(own)[np.argsort(levels[own])]
        try:
            measure = _only({measures.measure_name(text) for text in named[0][own]})
            unit = _only({measures.unit_name(measure, text) for text in named[1][own]})
        except ValueError as error:
            raise InputError(f"{origin} needs one measure and its unit: {error}.") from error
        demand = measures.converted(levels[order], measure, unit)
        for quantity in ratios.keys() & {"loss", "fatalities"}:
            spreads = ratios.get(f"{quantity}_std", 0 * levels)[order]
            yield (
                name,
                quantity,
                _checked(Function(measure, demand, ratios[quantity][order], spreads), origin),
            )


def _only(found: set[str]) -> str:
    if len(found) > 1:
        raise ValueError(f"its rows have {listed(sorted(found))}. Convert them to one")
    return found.pop()


def _from_nrml(path: Path) -> Iterator[tuple[str, str, Function]]:
    functions = nrml.read_loss_functions(path)
    if not functions or not all(each.name for each in functions):
        fault = "a function with no id" if functions else "no vulnerability function"
        raise InputError(f"{path.name} holds {fault}. Export it again.")
    for each in functions:
        yield (
            each.name,
            _quantity(each, path.name),
            _nrml_function(each, f'{path.name}: "{each.name}"'),
        )


def _quantity(function: nrml.LossFunction, file: str) -> str:
    """Version 0.4 may say only "economic_loss", and leave the rest to the assets' category."""
    of_loss, of_assets = (
        _CATEGORIES.get(fold_heading(each))
        for each in (function.loss_category, function.asset_category)
    )
    if of_loss is None:
        raise InputError(
            f'{file} has lossCategory="{function.loss_category}", which is not known. Use '
            f"{listed([*COSTS, 'occupants'], last='or')}."
        )
    return of_assets if of_loss == WHOLE and of_assets else of_loss


def _nrml_function(given: nrml.LossFunction, origin: str) -> Function:
    if given.distribution not in ("LN", "BT"):
        raise InputError(f'{origin} has dist="{given.distribution}". Only LN and BT are read.')
    try:
        measure = measures.measure_name(given.measure)
        levels, means = floats(given.levels), floats(given.means)
        spreads = means * floats(given.variations or 0)
    except ValueError as error:
        raise InputError(f"{origin} cannot be read: {error}.") from error
    return _checked(Function(measure, levels, means, spreads, given.distribution == "LN"), origin)
