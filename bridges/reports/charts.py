"""Draws a result's curves as SVG, for pages and PDFs alike. Text stays text, set by the reader's own fonts."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from bridges.reports.figures import with_unit
from plugins import Curve, Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Told apart by the colour-blind, and by dash or shape in grey print.
COLOURS = ("#0b62a4", "#d55e00", "#00835f", "#8e4b9e", "#a87400", "#4b5563")
DASHES = ("-", "--", "-.", ":")
SHAPES = ("o", "s", "^", "D", "v", "P")
HATCHES = ("", "///", "...", "xxx")
MOST_CATEGORY_LABELS = 40

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "spanlife",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e5e7eb",
}
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")
# matplotlib's settings are global, and the web server has threads.
_drawing = threading.Lock()


def curve_svg(curve: Curve, stacked: bool = False, palette: Sequence[str] = ()) -> str:
    """The chart without its title, which the page or report sets as a heading.

    `stacked` piles its bars up, and `palette` gives each series a colour of the caller's choice.
    """
    # Imported here because it takes half a second, which every command and worker would otherwise pay.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with _drawing, rc_context(_STYLE), warnings.catch_warnings():
        # matplotlib only measures the text, so a glyph that its font lacks does no harm.
        warnings.simplefilter("ignore", UserWarning)
        figure = Figure(figsize=(5.8, 3.3), layout="constrained")
        axes = figure.add_subplot()
        drawn = _draw_series(axes, curve, stacked, palette or colours(curve))
        _label_axes(axes, curve)
        drawn += _draw_markers(axes, curve)
        handles, labels = zip(*drawn, strict=True)
        wrapped = [textwrap.fill(_plain(label), 40) for label in labels]
        columns = 3 if max(map(len, labels)) < 24 else 2
        figure.legend(handles, wrapped, loc="outside lower center", ncols=columns, frameon=False, fontsize=8)
        figure.set_figheight(2.9 + 0.19 * sum(label.count("\n") + 1 for label in wrapped) / columns)
        svg = io.StringIO()
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    text = svg.getvalue()
    return text[text.index("<svg") :]


def colours(curve: Curve) -> list[str]:
    """One for each series. "Core 4, fit" shares that of "Core 4", and a band that of its line."""
    kinds = [series.kind for series in curve.series]
    # A lone band after several lines spans them all, and keeps a colour of its own.
    pair = ["band", "line"] if kinds[0] == "band" else ["line", "band"] if kinds[1:2] == ["band"] else None
    fresh = cycle(COLOURS)
    chosen: list[str] = []
    by_label: dict[str, str] = {}
    for place, series in enumerate(curve.series):
        shared = chosen[-1] if place and kinds[place - 1 : place + 1] == pair else None
        chosen.append(shared or by_label.get(series.label.rpartition(", ")[0]) or next(fresh))
        by_label[series.label] = chosen[-1]
    return chosen


def _draw_series(axes: "Axes", curve: Curve, stacked: bool, palette: Sequence[str]) -> list[tuple[Any, str]]:
    categories = list(dict.fromkeys(x for series in curve.series for x in series.x if isinstance(x, str)))
    positions = {category: float(place) for place, category in enumerate(categories)}
    bars = [series for series in curve.series if series.kind == "bars"]
    dashes, shapes, hatches = cycle(DASHES), cycle(SHAPES), cycle(HATCHES)
    drawn: list[tuple[Any, str]] = []
    for series, colour in zip(curve.series, palette, strict=True):
        x = np.array([positions[value] if isinstance(value, str) else value for value in series.x])
        handle: Any
        if series.kind == "band":
            handle = _draw_band(axes, x, series, colour, separate=bool(categories) or len(x) == 1)
        elif stacked and series.kind == "bars":
            below = sum((_gaps(one.y) for one in bars[: bars.index(series)]), np.zeros(len(x)))
            handle = axes.bar(x, _gaps(series.y), 0.7, below, color=colour, hatch=next(hatches), edgecolor="white")
            axes.set_ylim(0, 1.08 * axes.dataLim.ymax or 1)
        elif stacked:
            handle = axes.hlines(_gaps(series.y), x - 0.45, x + 0.45, color="#111827", linewidth=1.5)
            axes.set_ylim(0, 1.08 * max(_gaps(series.y).max(), axes.dataLim.ymax) or 1)
        elif series.kind == "bars":
            width = 0.8 * (np.diff(np.unique(x)).min() if len(set(x)) > 1 else 1.0) / len(bars)
            shift = (bars.index(series) - (len(bars) - 1) / 2) * width
            handle = axes.bar(x + shift, _gaps(series.y), width, color=colour, hatch=next(hatches), edgecolor="white")
        elif series.kind == "points" or len(x) == 1:
            (handle,) = axes.plot(x, _gaps(series.y), next(shapes), color=colour, markersize=4.5, alpha=0.85)
        else:
            (handle,) = axes.plot(x, _gaps(series.y), next(dashes), color=colour, linewidth=1.8)
        drawn.append((handle, series.label))
    if categories:
        _label_categories(axes, categories)
    return drawn


def _draw_band(axes: "Axes", x: np.ndarray, series: Series, colour: str, separate: bool) -> Any:
    if separate:
        return axes.vlines(x, _gaps(series.low), _gaps(series.high), color=colour, linewidth=8, alpha=0.4)
    return axes.fill_between(
        x, _gaps(series.low), _gaps(series.high), facecolor=f"{colour}26", edgecolor=f"{colour}80", lw=0.6
    )


def _label_categories(axes: "Axes", categories: list[str]) -> None:
    step = -(-len(categories) // MOST_CATEGORY_LABELS)
    labels = [_plain(one if len(one) <= 32 else f"{one[:31]}…") for one in categories[::step]]
    crowded = len(labels) * max(map(len, labels)) > 64
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor", "fontsize": 8} if crowded else {}
    axes.set_xticks(range(0, len(categories), step), labels, **slant)
    axes.set_xlim(-0.6, len(categories) - 0.4)
    axes.grid(axis="x", visible=False)


def _label_axes(axes: "Axes", curve: Curve) -> None:
    axes.set_xlabel(_plain(with_unit(curve.x_label, curve.x_unit)))
    axes.set_ylabel(textwrap.fill(_plain(with_unit(curve.y_label, curve.y_unit)), 40))
    values = [value for series in curve.series for value in (*series.y, *series.high)]
    if all(one.kind == "bars" for one in curve.series) and all(not value or value % 1 == 0 for value in values):
        axes.locator_params(axis="y", integer=True)
    if all(isinstance(x, float) and x % 1 == 0 for series in curve.series for x in series.x):
        axes.locator_params(axis="x", integer=True)
    if curve.y_scale == "log" and any(value is not None and value > 0 for value in values):
        axes.set_yscale("log", nonpositive="clip" if any(one.kind == "bars" for one in curve.series) else "mask")
        # The default labels of a log axis are mathematics, which is switched off for the sake of users' text.
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        low, high = axes.get_ylim()
        axes.yaxis.set_minor_formatter(lambda value, _: f"{value:g}" if high < 10 * low else "")


def _draw_markers(axes: "Axes", curve: Curve) -> list[tuple[Any, str]]:
    drawn = []
    dashes = cycle([(0, (6, 3)), (0, (1, 2)), (0, (6, 2, 1, 2)), (0, (3, 4)), (0, (10, 2))])
    for marker, dash in zip(curve.markers, dashes, strict=False):
        line = axes.axhline if marker.axis == "y" else axes.axvline
        colour = "#b91c1c" if marker.axis == "y" else "#374151"
        drawn.append((line(marker.value, color=colour, linestyle=dash, linewidth=1.1), marker.label))
    return drawn


def _gaps(values: tuple[float | None, ...]) -> np.ndarray:
    return np.array(values, dtype=float)


def _plain(text: str) -> str:
    return _NOT_XML.sub(" ", text)
