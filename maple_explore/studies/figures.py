"""A study's figures for print, in matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from maple_explore.studies.charts import Chart, Panel, Series
from maple_explore.views.figures.canvas import shortened
from maple_explore.views.figures.picture import Picture, tidy
from maple_explore.views.figures.style import FAINT, GREY

# By plotly's names, to which "-open" may be added.
_MARKERS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "cross": "P",
    "triangle-up": "^",
    "triangle-down": "v",
}
_MOST_NAMES = 100


def _draw_series(axes: Axes, series: Series) -> None:
    if series.marker == "line":
        axes.plot(series.x, series.y, color=series.colour, linewidth=1, linestyle="--", label=series.name)
        return
    for x0, y0, x1, y1 in series.spans:
        axes.plot([x0, x1], [y0, y1], color=series.colour, linewidth=0.8, alpha=0.45)
    is_open = series.marker.endswith("-open")
    axes.plot(
        series.x,
        series.y,
        _MARKERS[series.marker.removesuffix("-open")],
        color=series.colour,
        markerfacecolor="none" if is_open else series.colour,
        markeredgewidth=0.8 if is_open else 0,
        markersize=6 if series.marker.startswith("triangle") else 4.5,
        alpha=0.8,
        label=series.name,
    )


def _draw_panel(axes: Axes, panel: Panel, is_lowest: bool) -> None:
    drawn = [series for series in panel.series if np.isfinite(series.y).any()]
    for series in drawn:
        _draw_series(axes, series)
    axes.set_title("\n".join(panel.title), size=8.5)
    if panel.log_y and drawn:
        axes.set_yscale("log")
    if panel.log_x and drawn:
        axes.set_xscale("log")
    if panel.x_ticks:
        axes.set_xticks(list(panel.x_ticks), list(panel.x_ticks.values()))
    elif not (panel.x_names or panel.log_x):
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    if panel.y_ticks:
        axes.set_yticks(list(panel.y_ticks), list(panel.y_ticks.values()))
    if panel.x_names:
        names = panel.x_names if len(panel.x_names) <= _MOST_NAMES else []
        labels = [shortened(name, 20) if is_lowest else "" for name in names]
        axes.set_xticks(range(len(names)), labels, rotation=90, parse_math=False)
        axes.set_xlim(-1, len(panel.x_names))
    if is_lowest:
        axes.set_xlabel(panel.x_label, size=9)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.grid(color=FAINT, linewidth=0.6)
    tidy(axes)
    axes.tick_params("x", labelsize=6.5 if len(panel.x_names) > 40 else 8)


def draw(chart: Chart) -> Figure:
    columns, names_height = len(chart.rows[0]), 1.0 if chart.rows[0][0].x_names else 0.15
    heights = [2.3] * (len(chart.rows) - 1) + [2.3 + names_height]
    figure = Picture(11 if columns > 1 or names_height == 1 else 7, sum(heights) + 0.6)
    strips = figure.subfigures(len(chart.rows), squeeze=False, height_ratios=heights)[:, 0]
    legend: dict[str, Any] = {}
    for strip, heading, panels in zip(strips, chart.headings, chart.rows, strict=True):
        strip.suptitle(heading, x=0.005, ha="left", size=10, weight="bold", parse_math=False)
        row = strip.subplots(1, columns, sharey=True, squeeze=False)[0]
        row[0].set_ylabel(panels[0].y_label, size=9)
        for axes, panel in zip(row, panels, strict=True):
            _draw_panel(axes, panel, strip is strips[-1])
            handles, labels = axes.get_legend_handles_labels()
            legend |= zip(labels, handles, strict=True)
    if legend:
        figure.legend(
            legend.values(), legend, loc="outside upper right", ncols=len(legend), frameon=False, fontsize=8.5
        )
    if chart.source:
        figure.supxlabel(chart.source, size=8, color=GREY, parse_math=False)
    figure.alt = chart.alt
    return figure
