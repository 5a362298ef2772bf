"""Records of ground acceleration, in g, from the user's files."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field, model_validator

from cityshake.base import journal
from cityshake.base.arrays import FloatArray
from cityshake.base.journal import InputError
from cityshake.base.words import listed, quoted
from cityshake.derivation.accelerograms.formats import SUFFIXES, Trace, read_trace
from cityshake.derivation.accelerograms.response_spectra import ground_velocity
from cityshake.hazard.measures import PGA, converted, quantity_of, unit_name
from cityshake.inputs.files import existing, members
from cityshake.inputs.settings import InputPath, Positive, Section

_STEPS = (1e-4, 0.1)
"""In seconds: the range of any instrument."""
_FEWEST_SAMPLES = 10
_FAINT = 0.002
"""In g. A record of 2 g that is read as cm/s² comes out at this."""
_DRIFT = 0.5
"""A record that ends at this share of its peak velocity has not come back to rest."""
_UNITS = [unit for unit in quantity_of(PGA).factors if not unit.startswith("ln")]


def acceleration_unit(text: str) -> str:
    """The one spelling of a unit in which an accelerogram can be."""
    try:
        unit = unit_name(PGA, text)
    except ValueError:
        unit = ""
    if unit not in _UNITS:
        raise ValueError(f'"{text}" is not a unit of acceleration. Use {listed(_UNITS, last="or")}')
    return unit


@dataclass(frozen=True)
class Record:
    """One horizontal component."""

    name: str
    acceleration: FloatArray
    """In g."""
    step: float
    """In seconds."""


class RecordFiles(Section):
    """Accelerograms: PEER `.AT2`, ESM `.ASC` or plain columns. A bare path stands for one entry."""

    path: InputPath
    """A file with one horizontal component, or a folder of them."""
    pattern: str | None = None
    """In a folder, the names to take, such as `"RSN*.AT2"`. By default those that end in `.AT2`,
    `.ASC`, `.acc`, `.txt`, `.dat` or `.csv`."""
    unit: Annotated[str, AfterValidator(acceleration_unit)] | None = None
    """`g`, `%g`, `m/s2` or `cm/s2`, for files whose header states none. It is never guessed."""
    time_step: Positive | None = None
    """In seconds, for files of one column."""
    column: Annotated[int, Field(ge=2)] | None = None
    """In files of more than two columns, the number of the one to read. The first is time."""

    @model_validator(mode="before")
    @classmethod
    def _from_shorthand(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str | os.PathLike) else given


def read_records(sections: Sequence[RecordFiles]) -> list[Record]:
    """The records in order of name. Every file's fault is reported before any stops the work."""
    files = [(path, each) for each in sections for path in journal.attempt(_files, each) or []]
    names = Counter(path.name for path, _ in files)
    if repeated := sorted(name for name, count in names.items() if count > 1):
        journal.refuse(f"[records] has {quoted(repeated)} more than once. Give each record once.")
    records = [journal.attempt(_record, path, section) for path, section in files]
    journal.stop_if_refused()
    return sorted(filter(None, records), key=lambda record: record.name)


def _files(section: RecordFiles) -> list[Path]:
    path = section.path if section.path.is_dir() else existing(section.path)
    if not path.is_dir():
        return [path]
    patterns = [section.pattern] if section.pattern else [f"*{suffix}" for suffix in SUFFIXES]
    found = [
        file
        for file in members(path)
        if file.is_file() and any(fnmatchcase(file.name.lower(), each.lower()) for each in patterns)
    ]
    if not found:
        raise InputError(
            f"The folder {path.name} has no file named {listed(patterns, last='or')}. "
            "Check `path` and `pattern`."
        )
    return found


def _record(path: Path, section: RecordFiles) -> Record:
    trace, name = read_trace(path, section.column), path.name
    if len(trace.values) < _FEWEST_SAMPLES or not trace.values.any():
        raise InputError(f"{name} holds no motion: it is all zeros, or too short. Leave it out.")
    unit, step = _unit(trace, section, name), _step(trace, section, name)
    acceleration = converted(trace.values, PGA, unit)
    peak = abs(acceleration).max()
    stated = f"{name}: read in {unit}, its peak is {peak:.3g} g"
    if peak > quantity_of(PGA).greatest:
        raise InputError(f"{stated}, which no earthquake gives. Check the unit.")
    if peak < _FAINT and not trace.unit:
        journal.warn(f"{stated}, which would hardly be felt. Check the unit.")
    if trace.vertical:
        journal.warn(f"{name} seems to be a vertical component. Leave it out with `pattern`.")
    speed = abs(ground_velocity(acceleration, step))
    if speed[-1] > _DRIFT * speed.max():
        journal.warn(
            f"{name}: the ground still moves at {speed[-1]:.3g} cm/s when the record ends, so its "
            "PGV and long periods are doubtful. Use a record whose baseline is corrected."
        )
    return Record(name, acceleration, step)


def _unit(trace: Trace, section: RecordFiles, name: str) -> str:
    if not trace.unit:
        if not section.unit:
            raise InputError(
                f"{name} does not state its unit, and a unit is never guessed. "
                f"Set `unit` beside its path to {listed(_UNITS, last='or')}."
            )
        return section.unit
    try:
        unit = acceleration_unit(trace.unit)
    except ValueError as error:
        raise InputError(f"{name}, header: {error}.") from error
    if section.unit not in (None, unit):
        journal.warn(f"{name} was read in {unit}, as its header says, and not in {section.unit}.")
    return unit


def _step(trace: Trace, section: RecordFiles, name: str) -> float:
    step = section.time_step if trace.step is None else trace.step
    if step is None:
        raise InputError(f"{name} has no times. Set `time_step` beside its path, in seconds.")
    if not _STEPS[0] <= step <= _STEPS[1]:
        raise InputError(
            f"{name}: a time step of {step:g} s is not plausible. "
            f"It must be in seconds, from {_STEPS[0]:g} to {_STEPS[1]:g}."
        )
    if section.time_step and abs(section.time_step / step - 1) > 0.01:
        journal.warn(f"{name} was read at its own step of {step:g} s, and not at `time_step`.")
    return step
