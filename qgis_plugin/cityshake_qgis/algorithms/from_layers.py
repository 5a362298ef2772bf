"""The algorithm that writes a scenario from layers, and runs it. It guesses nothing."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessing,
    QgsProcessingFeatureSource,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from ..jobs import Refusal, Watcher
from ..scenario.draft import Draft
from ..scenario.layers import copy_of
from ..scenario.saved import Saved
from ..scenario.toml_text import HEADER
from ..scenario.words import FAULTS, LANGUAGES, USUAL_GROUND
from .files import Run

_FIELDS = {
    "STRUCTURE": ("Field of structures", "BUILDINGS", "classes.structure"),
    "STOREYS": ("Field of storeys", "BUILDINGS", "buildings.storeys"),
    "YEAR": ("Field of years built", "BUILDINGS", "classes.year"),
    "RESIDENTS": ("Field of residents", "BUILDINGS", "buildings.occupants"),
    "DISTRICT_NAME": ("Field of the districts' names", "DISTRICTS", "districts.id"),
}
_NUMBERS = {
    "MAGNITUDE": ("Magnitude", None, "hazard.magnitude"),
    "DEPTH": ("Depth, in km", 10, "hazard.depth"),
    "VS30": ("Vs30, in m/s: 760 is rock, 200 soft soil", USUAL_GROUND, "hazard.vs30"),
    "POPULATION": ("Residents in all", None, "population.total"),
    "COST": ("Cost to rebuild 1 m² of floor", None, "losses.replacement_cost"),
}
_TEXTS = {
    "COUNTRY": ("Country, as GR or Greece", "classes.country"),
    "CURRENCY": ("Currency", "losses.currency"),
    "TITLE": ("Title", "name"),
}
_LISTS: dict[str, tuple[str, dict[str, Any], str]] = {
    "FAULT": ("Kind of fault", FAULTS, "hazard.rake"),
    "LANGUAGE": ("Language", LANGUAGES, "language"),
}
_ORDER = (
    *("BUILDINGS", "STRUCTURE", "RULES", "STOREYS", "YEAR", "RESIDENTS", "COUNTRY", "EPICENTRE"),
    *("MAGNITUDE", "DEPTH", "FAULT", "VS30", "BLOCKS", "DISTRICTS", "DISTRICT_NAME"),
    *("POPULATION", "COST", "CURRENCY", "TITLE", "LANGUAGE"),
)


class RunFromLayers(Run):
    NAME, TITLE = "runlayers", "Run an earthquake on layers"
    HELP = (
        "Writes scenario.toml and copies of the layers into the folder, and runs it. If your "
        "structures are in your own words, give the rules file that translates them, such as the "
        "structures.csv that the dock saves."
    )

    def inputs(self) -> Sequence[Any]:
        return sorted([*_layers(), *_values()], key=lambda each: _ORDER.index(each.name()))

    def command(self, parameters: Any, context: Any, out: Path, watcher: Watcher) -> list[Any]:
        draft = Draft(out / "scenario.toml", {"hazard": {"kind": "earthquake"}, "needs": {}})
        if draft.path.exists() and not draft.path.read_bytes().startswith(HEADER.encode()):
            raise Refusal(
                f"{draft.path} is your own, and would be replaced. Choose another folder."
            )
        self._put_layers(parameters, context, draft)
        self._put_values(parameters, context, draft)
        self._put_epicentre(parameters, context, draft)
        Saved(draft.path).update(draft, watcher)
        return ["run", draft.path]

    def _put_layers(self, parameters: Any, context: Any, draft: Draft) -> None:
        """Processing would skip an invalid shape. The engine repairs it, or says where it is."""
        every = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for name in ("buildings", "blocks", "districts"):
            source = self.parameterAsSource(parameters, name.upper(), context)
            if source is not None:

                def features(source: Any = source) -> Any:
                    return source.getFeatures(QgsFeatureRequest(), every)

                draft.put(name, copy_of(source, features, name, draft))
        if rules := self.parameterAsFile(parameters, "RULES", context):
            draft.put("vulnerability.rules", Path(rules).absolute())

    def _put_values(self, parameters: Any, context: Any, draft: Draft) -> None:
        for name, (*_, key) in (*_FIELDS.items(), *_TEXTS.items()):
            draft.put(key, self.parameterAsString(parameters, name, context) or None)
        for name, (_, default, key) in _NUMBERS.items():
            if default is not None or self.parameterAsString(parameters, name, context):
                draft.put(key, self.parameterAsDouble(parameters, name, context))
        for name, (_, options, key) in _LISTS.items():
            draft.put(key, list(options.values())[self.parameterAsEnum(parameters, name, context)])

    def _put_epicentre(self, parameters: Any, context: Any, draft: Draft) -> None:
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        point = self.parameterAsPoint(parameters, "EPICENTRE", context, degrees)
        draft.put("hazard.epicentre", [round(point.x(), 5), round(point.y(), 5)])


def _layers() -> list[Any]:
    kinds = QgsProcessing.SourceType
    polygons, points = kinds.TypeVectorPolygon, kinds.TypeVectorPoint
    return [
        QgsProcessingParameterFeatureSource("BUILDINGS", "Buildings", [polygons, points]),
        QgsProcessingParameterFeatureSource("BLOCKS", "Blocks", [polygons], optional=True),
        QgsProcessingParameterFeatureSource("DISTRICTS", "Districts", [polygons], optional=True),
        QgsProcessingParameterFile("RULES", "Rules that translate the structures", optional=True),
        *(
            QgsProcessingParameterField(name, words, None, parent, optional=True)
            for name, (words, parent, _) in _FIELDS.items()
        ),
    ]


def _values() -> list[Any]:
    double = QgsProcessingParameterNumber.Type.Double
    return [
        QgsProcessingParameterPoint("EPICENTRE", "Epicentre"),
        *(
            QgsProcessingParameterNumber(name, words, double, usual, name in ("POPULATION", "COST"))
            for name, (words, usual, _) in _NUMBERS.items()
        ),
        *(
            QgsProcessingParameterString(name, words, optional=name != "COUNTRY")
            for name, (words, _) in _TEXTS.items()
        ),
        *(
            QgsProcessingParameterEnum(name, words, list(options), defaultValue=0)
            for name, (words, options, _) in _LISTS.items()
        ),
    ]
