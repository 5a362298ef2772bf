"""Calling the engine's commands, and gathering their JSON lines."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path

from .. import about
from ..jobs import Line, Refusal, Watcher
from .process import run_python

_FORMAT = 1


@dataclass
class Answer:
    """All that a command said."""

    lines: list[Line] = field(default_factory=list)

    def all(self, *kinds: str) -> list[Line]:
        return [line for line in self.lines if line["type"] in kinds]

    def first(self, kind: str) -> Line:
        return self.all(kind)[0]

    def figures(self) -> list[Line]:
        """The words and tables for a person."""
        return self.all("text", "table")

    def file(self, *patterns: str) -> Path | None:
        """The first of the files written whose name fits. Never one left from another run."""
        paths = (Path(line["path"]) for line in self.all("file"))
        return next((path for path in paths if any(map(path.match, patterns))), None)


def call(python: Path, watcher: Watcher, *arguments: str | Path) -> Answer:
    """Run a command to its end. Anything short of success is a `Refusal`."""
    answer = Answer()

    def read(text: str) -> None:
        line = _parsed(text)
        if line is None:
            return
        answer.lines.append(line)
        if line["type"] == "start":
            _check_fit(python, line)
        elif line["type"] == "progress":
            watcher.step(line["step"])

    code, last = run_python(python, ["-m", "cityshake", *arguments, "--json"], watcher, read)
    if code == 0 and answer.all("end"):
        return answer
    if answer.all("problem"):
        raise Refusal(*answer.all("problem"), *answer.all("warning"))
    raise Refusal(_failure(python, answer, code, last))


def choices(python: Path, watcher: Watcher) -> Line:
    """The countries, structures and keys that the engine knows. It also shows that it works."""
    return call(python, watcher, "inspect").first("choices")


def _parsed(text: str) -> Line | None:
    try:
        line = json.loads(text)
    except ValueError:
        return None
    return line if isinstance(line, dict) and "type" in line else None


def _check_fit(python: Path, start: Line) -> None:
    """Versions fit if they differ only in their last number."""
    ours, theirs = about.version(), start["version"]
    if start["format"] != _FORMAT or ours.split(".")[:2] != theirs.split(".")[:2]:
        raise Refusal(
            f"The plugin is version {ours}, and the engine in {python} is {theirs}. They do not "
            "fit. Set up the engine again, or install the plugin of the same version."
        )


def _failure(python: Path, answer: Answer, code: int, last: str) -> str:
    if not answer.all("start"):
        return (
            f"{python} has no cityshake that the plugin can use: it is missing, damaged or too "
            f"old. Set up the engine again. It said:\n{last[-600:]}"
        )
    if failures := answer.all("failure"):
        return (
            "The engine met an error of its own, and gave no results. Please report it, with "
            f"this text:\n{failures[0]['trace'][-1200:]}"
        )
    return (
        f"The engine stopped before it had finished, with code {code}, and gave no results. The "
        "computer may have run out of memory: close other programs, or take a smaller area."
    )
