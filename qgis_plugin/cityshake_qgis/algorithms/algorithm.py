"""What the algorithms share: calling the engine, and passing on what it says."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFolderDestination,
)

from ..engine.calls import Answer, call
from ..engine.location import engine_python
from ..jobs import Cancelled, Line, Refusal, Watcher

Outputs = dict[str, Any]


class _Feedback:
    def __init__(self, feedback: Any) -> None:
        self._feedback = feedback

    def step(self, words: str) -> None:
        self._feedback.pushInfo(words)

    def isCanceled(self) -> bool:
        return bool(self._feedback.isCanceled())


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives its parameters and its command. Each writes into `OUT`."""

    NAME = TITLE = HELP = ""
    FILES: ClassVar[dict[str, tuple[str, str]]] = {}
    """By output: the file's name, and its description."""
    FIGURES: ClassVar[dict[str, str]] = {}
    """By key of the summary: its description. The output has the key's name in capitals."""

    def inputs(self) -> Sequence[Any]:
        raise NotImplementedError

    def command(self, parameters: Any, context: Any, out: Path, watcher: Watcher) -> list[Any]:
        raise NotImplementedError

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        return self.HELP

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in self.inputs():
            self.addParameter(parameter)
        self.addParameter(QgsProcessingParameterFolderDestination("OUT", "Folder to write to"))
        for name, (_, words) in self.FILES.items():
            self.addOutput(QgsProcessingOutputFile(name, words))
        for key, words in self.FIGURES.items():
            self.addOutput(QgsProcessingOutputNumber(key.upper(), words))

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> Outputs:
        out = Path(self.parameterAsFileOutput(parameters, "OUT", context)).absolute()
        watcher = _Feedback(feedback)
        try:
            command = self.command(parameters, context, out, watcher)
            answer = call(engine_python(), watcher, *command, "--out", out)
        except Cancelled:
            raise QgsProcessingException("Cancelled.") from None
        except Refusal as refusal:
            raise QgsProcessingException(str(refusal)) from None
        for line in [*answer.figures(), *answer.all("note", "warning")]:
            (feedback.pushWarning if line["type"] == "warning" else feedback.pushInfo)(_text(line))
        return {"OUT": str(out), **self._outputs(answer)}

    def _outputs(self, answer: Answer) -> Outputs:
        """What was not written, or is not known, is null."""
        files = {name: answer.file(file) for name, (file, _) in self.FILES.items()}
        summary = answer.first("summary")["summary"] if self.FIGURES else {}
        figures = {key.upper(): summary.get(key) for key in self.FIGURES}
        return {**{name: path and str(path) for name, path in files.items()}, **figures}


def _text(line: Line) -> str:
    if "headings" in line:
        return "\n".join(" | ".join(cells) for cells in [line["headings"], *line["rows"]])
    return str(line.get("text") or line["message"])
