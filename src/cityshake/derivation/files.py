"""A derivation as files."""

from collections.abc import Collection, Mapping
from pathlib import Path

import pandas as pd

from cityshake.base.charts import Chart
from cityshake.outputs.drawing import png
from cityshake.outputs.geopackage import write_geopackage
from cityshake.outputs.staging import staged
from cityshake.outputs.summary import Layers, Summary
from cityshake.outputs.tables import write_csv, write_json

_LAYERS, _SUMMARY = "derived.gpkg", "derivation.json"


def write_derivation(
    folder: Path,
    tables: Mapping[str, pd.DataFrame],
    charts: Mapping[str, Chart],
    layers: Layers,
    summary: Summary,
    inputs: Collection[Path],
) -> list[Path]:
    """Write all the files or none, and return their paths. An earlier map never stays."""
    names = [f"{name}.csv" for name in tables] + [f"{name}.png" for name in charts]
    names += [_LAYERS, _SUMMARY] if layers else [_SUMMARY]
    with staged(folder, {*names, _LAYERS}, inputs) as aside:
        for name, table in tables.items():
            write_csv(aside / f"{name}.csv", table)
        for name, chart in charts.items():
            (aside / f"{name}.png").write_bytes(png(chart))
        if layers:
            write_geopackage(aside / _LAYERS, layers, summary)
        write_json(aside / _SUMMARY, summary)
    return [folder / name for name in names]
