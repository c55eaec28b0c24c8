"""The look that all figures share."""

import io
import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from .escaping import one_line

# Okabe and Ito's colours stay distinct for colour-blind readers; dashes and markers do the same in grey print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3)), (0, (8, 3)))
_MARKERS = "os^DvPX*"
GREY = "#666666"

_STYLE = {
    "font.family": "DejaVu Sans", "font.size": 9, "axes.titlesize": 10, "figure.titlesize": 10,
    "axes.spines.top": False, "axes.spines.right": False, "axes.grid": True, "axes.axisbelow": True,
    "grid.color": "#e8e8e8", "grid.linewidth": 0.6, "lines.linewidth": 1.7, "legend.frameon": False,
    "axes.formatter.useoffset": False,
    # Journals refuse Type 3 fonts.
    "pdf.fonttype": 42,
    # A name may hold dollar signs.
    "text.parse_math": False, "text.usetex": False,
}


@dataclass(frozen=True)
class Plot:
    # The stem of its files.
    name: str
    caption: str
    figure: Figure
    # The heading under which a report shows it, ahead of the tables. Without one, it follows them.
    heading: str = ""

    def render(self, file_type: str) -> bytes:
        """As "pdf" or "png". The same results give the same bytes."""
        content = io.BytesIO()
        with style():
            self.figure.savefig(content, format=file_type, dpi=200,
                                metadata={"CreationDate": None} if file_type == "pdf" else None)
        return content.getvalue()

    @cached_property
    def png(self) -> bytes:
        return self.render("png")

    def _repr_png_(self) -> bytes:
        """Shows the figure in a notebook."""
        return self.png


@contextmanager
def style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE):
        yield


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def point_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": _MARKERS[index % len(_MARKERS)], "linestyle": "none",
            "markersize": 4, "markeredgewidth": 0, "alpha": 0.8}


def blank_figure(width: float, height: float) -> Figure:
    """In inches. It bypasses pyplot, so it needs no display and leaves a notebook's state alone."""
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def panels(count: int, columns: int = 2, height: float = 3.1, width: float | None = None) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = blank_figure(width or (7.2 if columns > 1 else 5.6), 0.5 + height * rows)
    figure.get_layout_engine().set(hspace=0.06)
    grid = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for axes in grid:
        axes.locator_params(steps=[1, 2, 5, 10], min_n_ticks=3)
    return figure, grid


def wrapped(text: str, width: int) -> str:
    return textwrap.fill(one_line(text), width)


def set_title(figure: Figure, title: str) -> None:
    figure.suptitle("\n".join(wrapped(line, int(12 * figure.get_figwidth())) for line in title.split("\n")))


@cache
def _drawable() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())


def country_label(names: pd.Series, iso: str) -> str:
    """The name, or the code where the name is too long or the font lacks its letters."""
    name = one_line(names[iso])
    return name if 0 < len(name) <= 32 and all(ord(c) in _drawable() for c in name) else one_line(iso)


def sector_label(names: pd.Series, code: str) -> str:
    """The same, but a long name is cut short, since a sector's code tells a reader little."""
    return country_label(pd.Series({code: textwrap.shorten(names[code], 32, placeholder="…")}).replace("…", ""), code)


def add_legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Below the panels, where it hides no data."""
    # Matplotlib drops a label that starts with an underscore.
    labels = [" " + one_line(label) for label in labels]
    room = 13.5 * figure.get_figwidth()
    widths = [8 + len(label) for label in labels]
    columns = len(labels) if sum(widths) < room else max(1, int(room / max(widths)))
    margin = (0.12 + 0.19 * math.ceil(len(labels) / columns)) / figure.get_figheight()
    figure.legend(handles, labels, loc="lower center", ncol=columns, handlelength=2.8, borderaxespad=0.2)
    figure.get_layout_engine().set(rect=(0, margin, 1, 1 - margin))


def reference_line(axes: Axes, level: float = 0) -> None:
    axes.axhline(level, color=GREY, linewidth=0.7, zorder=1)


def name_rows(axes: Axes, labels: Sequence[str], margin: float = 0.05) -> None:
    """For horizontal bars at 0, 1, 2 and so on, from the top. Call it once they are drawn."""
    axes.axvline(0, color=GREY, linewidth=0.7)
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.spines["left"].set_visible(False)
    low, high = min(axes.dataLim.x0, 0), max(axes.dataLim.x1, 0)
    room = margin * (high - low)
    axes.set(xlim=(low - room * (low < 0) - 1e-9, high + room + 1e-9), ylim=(len(labels) - 0.4, -0.6))
    hide_rounding(axes)


def mark_gaps(axes: Axes, shown: Sequence[str], values: pd.Series) -> None:
    """Draws a dotted line between two ranked rows wherever others that lie between them are left out."""
    others = values.drop(list(shown))
    for row, (above, below) in enumerate(itertools.pairwise(shown)):
        if ((others < values[above]) & (others > values[below])).any():
            axes.axhline(row + 0.5, color=GREY, linewidth=0.7, linestyle=":")


def share_limits(grid: Sequence[Axes]) -> None:
    """Gives the panels one horizontal scale."""
    ends = [end for axes in grid for end in axes.get_xlim()]
    for axes in grid:
        axes.set_xlim(min(ends), max(ends))


def hide_rounding(axes: Axes) -> None:
    """Widens an axis that would otherwise magnify the solver's rounding into a pattern."""
    for limits, set_limits in ((axes.get_xlim(), axes.set_xlim), (axes.get_ylim(), axes.set_ylim)):
        middle = sum(limits) / 2
        if abs(limits[1] - limits[0]) < 1e-6 * max(1.0, abs(middle)):
            set_limits(middle - 0.01 * max(1.0, abs(middle)), middle + 0.01 * max(1.0, abs(middle)))


def log_axis(axes: Axes, which: str) -> None:
    """With plain numbers as ticks. Call it once the data are drawn."""
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    if high / low < 6:
        axis.set_major_locator(ticker.MaxNLocator(5))
    else:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)) if high / low < 150 else ticker.LogLocator(numticks=6))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(ticker.NullLocator())


def label_points(figure: Figure, points: Sequence[tuple[Axes, pd.Series, pd.Series]], codes: Sequence[str]) -> None:
    """Rings and names some points of each scatter, each label where it covers least. Call it last."""
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    renderer = figure.canvas.get_renderer()
    offsets = [(radius * math.cos(turn * math.pi / 4), radius * math.sin(turn * math.pi / 4))
               for radius, turn in itertools.product((17, 26, 38, 54), (1, 3, 7, 5, 2, 6, 0, 4))]
    for axes, x, y in points:
        drawn = np.concatenate([line.get_xydata() for line in axes.lines if line.get_linestyle() == "None"])
        dots = axes.transData.transform(drawn[np.isfinite(drawn).all(axis=1)])
        taken: list[Bbox] = []
        for code in codes:
            if not np.isfinite([x[code], y[code]]).all():
                continue
            place = (x[code], y[code])
            axes.scatter(*place, s=34, facecolors="none", edgecolors="black", linewidths=0.8, zorder=3)
            label = axes.annotate(one_line(code), place, (0, 0), textcoords="offset points", ha="center",
                                  va="center", fontsize=8)
            centred = label.get_window_extent(renderer).padded(5)
            label.remove()
            boxes = [centred.translated(*(np.array(offset) * figure.dpi / 72)) for offset in offsets]
            costs = [1000 * (box.count_overlaps(taken) + (axes.bbox.count_contains(box.corners()) < 4))
                     + box.count_contains(dots) for box in boxes]
            best = int(np.argmin(costs))
            taken.append(boxes[best])
            axes.annotate(one_line(code), place, offsets[best], textcoords="offset points", ha="center", va="center",
                          fontsize=8, arrowprops={"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3})
