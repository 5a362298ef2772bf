"""Drawing a chart."""

import textwrap
from dataclasses import replace
from io import BytesIO

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cityshake.base.charts import Chart, Panel, Series
from cityshake.base.language import local
from cityshake.columns import COLUMNS, STATES
from cityshake.outputs.prose import scale_word

# Okabe and Ito's colours, which the colour-blind can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_PALE_STATE = "#c9a800"
"""DS1's own colour is too pale for a line."""
_ACROSS = 3
_COMPACT_LETTERS = 30
"""The most in a line of a compact panel's title, or of the name of an axis."""
_BAND_OPACITY = {"band": 0.2, "pale band": 0.09}


def png(chart: Chart) -> bytes:
    """The chart as a PNG file's contents. No text is read as a formula."""
    file = BytesIO()
    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        figure(chart).savefig(file, format="png", dpi=150)
    return file.getvalue()


def figure(chart: Chart) -> Figure:
    count = len(chart.panels)
    columns = 2 if count == 4 else min(count, _ACROSS)
    rows = -(-count // columns)
    across, down, margin = (2.9, 2.6, 0.4) if chart.is_compact else (4.4, 3.5, 1)
    width = max(across * columns, 7)
    drawn = Figure(figsize=(width, down * rows + margin), layout="constrained")
    if chart.is_compact:
        drawn.set_layout_engine("constrained", hspace=0.08, wspace=0.04)
    for place, panel in enumerate(chart.panels, start=1):
        draw_panel(
            drawn.add_subplot(rows, columns, place), _wrapped(panel) if chart.is_compact else panel
        )
    drawn.suptitle(chart.title, x=0.01, ha="left", weight="bold", size=12)
    caption = textwrap.fill(chart.caption, int(width * 16))
    drawn.supxlabel(caption, size=8, color="#555555", x=0.01, ha="left")
    return drawn


def _wrapped(panel: Panel) -> Panel:
    title, across, up = (
        textwrap.fill(each, _COMPACT_LETTERS)
        for each in (panel.title, panel.x_label, panel.y_label)
    )
    return replace(panel, title=title, x_label=across, y_label=up)


def draw_panel(axes: Axes, panel: Panel) -> None:
    for series in panel.series:
        _draw_series(axes, series)
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    if panel.from_zero:
        axes.set_ylim(bottom=0)
    axes.set_title(panel.title, loc="left")
    for is_log, scale, axis in (
        (panel.log_x, axes.set_xscale, axes.xaxis),
        (panel.log_y, axes.set_yscale, axes.yaxis),
    ):
        if is_log:
            scale("log")
            axis.set_minor_formatter("")
        axis.set_major_formatter(_tick)
    axes.grid(color="#333333", alpha=0.15)
    axes.spines[["top", "right"]].set_visible(False)
    if any(series.label for series in panel.series):
        axes.legend(fontsize=8, framealpha=0.9)


def _tick(value: float, _: float) -> str:
    for size in (1e9, 1e6):
        if abs(value) >= size:
            return f"{local(f'{value / size:,.6g}')} {scale_word(size, value / size)}"
    return local(
        np.format_float_positional(value, 10, trim="-") if abs(value) < 1 else f"{value:,.10g}"
    )


def _draw_series(axes: Axes, series: Series) -> None:
    colour = _COLOURS[series.colour % len(_COLOURS)]
    if series.state is not None:
        colour = _PALE_STATE if series.state == 1 else COLUMNS[STATES[series.state]].swatch
    # Matplotlib hides a label that starts with an underscore.
    label = f"\u200b{series.label}" if series.label.startswith("_") else series.label or None
    if series.kind in _BAND_OPACITY and series.upper is not None:
        alpha = _BAND_OPACITY[series.kind]
        axes.fill_between(
            series.x, series.y, series.upper, color=colour, alpha=alpha, lw=0, label=label
        )
    elif series.kind == "points":
        axes.plot(series.x, series.y, "o", color=colour, ms=3.5, alpha=0.7, mew=0, label=label)
    elif series.kind == "marks":
        axes.plot(series.x, series.y, "o", color=colour, ms=7, mec="white", zorder=3, label=label)
    else:
        width, alpha = (0.6, 0.3) if series.kind == "faint" else (1.8, 1)
        dashes = "--" if series.kind == "dashed" else "-"
        axes.plot(series.x, series.y, dashes, color=colour, lw=width, alpha=alpha, label=label)
