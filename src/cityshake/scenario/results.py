"""Results: frames and a summary. Every output is a view of them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd
from pyogrio.errors import DataLayerError, DataSourceError

from cityshake.base.journal import InputError, Progress, silent
from cityshake.base.language import speaking
from cityshake.base.words import counted
from cityshake.outputs.folder import FORMATS, GEOPACKAGE, Format, chosen_formats, write_folder
from cityshake.outputs.geopackage import read_layers, read_summary
from cityshake.outputs.staging import settle
from cityshake.outputs.summary import is_risk
from cityshake.scenario.summary import FORMAT_VERSION

if TYPE_CHECKING:
    import folium

_RUN_AGAIN = "Run its scenario again."


@dataclass(frozen=True, eq=False)
class Results:
    """What a run found: its tables in `layers`, and its totals and warnings in `summary`.

    `write` saves them as files, `read` opens such files again, and `explore` shows the web map.
    """

    layers: Mapping[str, pd.DataFrame]
    """Every table, by its name in the GeoPackage."""
    summary: dict[str, Any]
    """The city's totals, the warnings and the provenance: what `summary.json` holds."""
    _inputs: tuple[Path, ...] = ()

    @classmethod
    def read(cls, folder: str | os.PathLike[str]) -> Results:
        """The results that were written to a folder, from its GeoPackage. That file will do too."""
        path = Path(folder) if Path(folder).is_file() else Path(folder) / GEOPACKAGE
        settle(path.parent)
        summary = _summary_in(path)
        try:
            layers = read_layers(path)
        except (DataLayerError, DataSourceError) as error:
            raise InputError(f"{path} cannot be read: {error}. {_RUN_AGAIN}") from error
        _check_features(path, layers)
        return Results(layers, summary, (path.absolute(),))

    @property
    def blocks(self) -> gpd.GeoDataFrame:
        """A row for each block or grid cell."""
        return self.layers["blocks"]

    @property
    def block_typologies(self) -> pd.DataFrame:
        """A row for each block and typology."""
        return self.layers["block_typologies"]

    @property
    def buildings(self) -> gpd.GeoDataFrame | None:
        """A row for each building, where the stock was given as buildings."""
        return self.layers.get("buildings")

    @property
    def districts(self) -> gpd.GeoDataFrame | None:
        """A row for each district, where there are any."""
        return self.layers.get("districts")

    def explore(self) -> folium.Map:
        """The web map, which a notebook shows in place."""
        from cityshake.outputs.webmap.page import build_map

        with speaking(self.summary.get("language")):
            return build_map(self.layers, self.summary)

    def write(
        self,
        folder: str | os.PathLike[str],
        formats: str | Iterable[str] | None = None,
        *,
        progress: Progress = silent,
    ) -> list[Path]:
        """Write the results. If any file cannot be written, the folder is left as it was.

        Only what an earlier run wrote is replaced. A result that was edited since is kept under
        another name, with an `InputWarning`.

        Args:
            folder: Where to. It is made if need be.
            formats: Any of gpkg, map, report, csv and json. All by default.
            progress: Called with a few words as each step begins.

        Returns:
            The paths of the files.

        >>> import tempfile
        >>> from cityshake import run
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     [path.name for path in run("sample_gis/intensity_ix.toml").write(folder, "csv")]
        ['blocks.csv']
        """
        target, chosen = Path(folder), chosen_formats(formats)
        every = self._writers(target)
        writers = [every[name] for name in chosen]
        return write_folder(target, self.layers, self.summary, writers, self._inputs, progress)

    def _writers(self, folder: Path) -> Mapping[str, Format]:
        return FORMATS

    def __repr__(self) -> str:
        summary = self.summary
        figures = (
            counted(summary["buildings"], "building"),
            counted(summary["tags"]["red"], "red tag"),
            counted(len(summary["warnings"]), "warning"),
        )
        return f"<Results of {summary['name']!r}: {', '.join(figures)}>"


def _summary_in(path: Path) -> dict[str, Any]:
    if not path.parent.is_dir():
        raise InputError(f"{path.parent}: there is no such folder. Give the --out of a run.")
    if not path.is_file():
        raise InputError(
            f"{path.parent} holds no {GEOPACKAGE}. Give the --out of a run that wrote the gpkg "
            "format."
        )
    try:
        summary = read_summary(path)
    except ValueError as error:
        raise InputError(str(error)) from error
    if (written := summary.get("format_version", 0)) > FORMAT_VERSION:
        raise InputError(
            f"{path} has format_version {written}, and this cityshake reads up to "
            f"{FORMAT_VERSION}. Update cityshake, or run the scenario again with this version."
        )
    if is_risk(summary):
        raise InputError(
            f"{path} holds a risk study, and a scenario's results are needed here. To compare two "
            'studies, join their "blocks" layers by block_id.'
        )
    if "tags" not in summary:
        raise InputError(f"{path} is not the results of a run. Give the --out of `cityshake run`.")
    return summary


def _check_features(path: Path, layers: Mapping[str, pd.DataFrame]) -> None:
    """The file may have been edited in QGIS since it was written."""
    if "blocks" not in layers:
        raise InputError(f'{path} has lost its layer "blocks". {_RUN_AGAIN}')
    for name, key in (("blocks", "block_id"), ("districts", "district")):
        if (frame := layers.get(name)) is None:
            continue
        if not {key, "buildings", "unassessed"} <= set(frame) or frame[key].duplicated().any():
            raise InputError(
                f'{path}, layer "{name}": a column is missing, or a {key} is there twice. '
                f"{_RUN_AGAIN}"
            )
