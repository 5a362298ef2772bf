"""What `--json` prints: an object on each line, whose `type` says what it is."""

import json
import sys
import traceback
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import cityshake
from cityshake.base import journal
from cityshake.base.journal import Journal, Problem
from cityshake.cli.whereabouts import whereabouts

FORMAT = 1
"""It changes only if a program that reads today's lines would misread the new ones."""


@dataclass(frozen=True)
class _Reader:
    stream: TextIO
    journals: list[Journal]


_READER: ContextVar[_Reader | None] = ContextVar("json_lines", default=None)


def is_on() -> bool:
    return _READER.get() is not None


def reporting(command: Callable[[], int]) -> int:
    """Run a command between a `start` line and an `end` line, and return its exit code."""
    with journal.keeping() as journals:
        token = _READER.set(_Reader(sys.stdout, journals))
        try:
            emit("start", version=cityshake.__version__, format=FORMAT)
            with redirect_stdout(sys.stderr):  # whatever a library may print
                code = _exit_code(command)
            emit("end", code=code)
        finally:
            _READER.reset(token)
    return code


def _exit_code(command: Callable[[], int]) -> int:
    try:
        return command()
    except Exception as error:
        # A usage error is click's or, in later versions, typer's own.
        if hasattr(error, "format_message"):
            emit_problems([Problem(error.format_message())])
            return 2
        emit("failure", message=f"{type(error).__name__}: {error}", trace=traceback.format_exc())
        return 1


def emit(kind: str, /, **fields: Any) -> None:
    """Print a line at once, if a program is reading. It is ASCII, and what is unknown is null."""
    if reader := _READER.get():
        loose = json.dumps({"type": kind, **fields}, default=_plain)
        line = json.dumps(json.loads(loose, parse_constant=lambda name: None))
        print(line, file=reader.stream, flush=True)


def _plain(value: Any) -> Any:
    if isinstance(value, Path):
        return str(value.absolute())
    return value.tolist() if hasattr(value, "tolist") else str(value)


def emit_problems(problems: Iterable[Problem], kind: str = "problem") -> None:
    files = [file for record in _journals() for file in record.files]
    for problem in problems:
        emit(kind, message=problem.message, **whereabouts(problem, files))


def emit_remarks(notes: Sequence[str], warned: Sequence[str]) -> None:
    """A summary has the words of each warning. The journals have its place."""
    for note in notes:
        emit("note", message=note)
    known = {each.message: each for record in _journals()[::-1] for each in record.warnings}
    emit_problems((known.get(message, Problem(message)) for message in warned), "warning")


def emit_files(written: Sequence[Path], left_over: Sequence[Path] = ()) -> None:
    for path in written:
        emit("file", path=path)
    for path in left_over:
        emit("left_over", path=path)


def _journals() -> list[Journal]:
    reader = _READER.get()
    return reader.journals if reader else []
