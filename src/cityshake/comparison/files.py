"""The files of a comparison. None has the name of a run's, so no run's results are replaced."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from cityshake.base.language import speaking
from cityshake.outputs.geopackage import write_geopackage
from cityshake.outputs.staging import staged
from cityshake.outputs.summary import Layers, Summary
from cityshake.outputs.tables import write_csv
from cityshake.outputs.webmap.page import write_map

_GEOPACKAGE, _MAP, _TABLE = "comparison.gpkg", "comparison.html", "comparison.csv"
_FILES = (_GEOPACKAGE, "comparison.qgz", _MAP, _TABLE)


def write_comparison(
    folder: Path,
    layers: Layers,
    table: pd.DataFrame,
    summary: Summary,
    inputs: Collection[Path],
) -> list[Path]:
    """Write all the files or none, and return their paths."""
    with staged(folder, _FILES, inputs) as aside, speaking(summary.get("language")):
        write_geopackage(aside / _GEOPACKAGE, layers, summary, project=True)
        write_map(aside / _MAP, layers, summary)
        write_csv(aside / _TABLE, table)
    return [folder / name for name in _FILES]
