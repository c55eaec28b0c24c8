"""How a reproduction's report opens: our figures against the paper's, and how many are met."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from . import plotting
from .plotting import Plot
from .report import Report
from .tables import Column, Table

# By verdict, its marker. Misses are drawn last, so that nothing hides them.
_MARKERS = {"met": {"marker": "o", "color": plotting.COLOURS[0], "markeredgewidth": 0, "alpha": 0.6},
            "explained": {"marker": "s", "color": plotting.COLOURS[2], "markerfacecolor": "none"},
            "missed": {"marker": "x", "color": plotting.COLOURS[1]}}


def _counts(figures: pd.DataFrame) -> str:
    return ", ".join(f"{(figures['verdict'] == verdict).sum()} {verdict}" for verdict in _MARKERS)


def _draw_table(axes: Axes, figures: pd.DataFrame) -> None:
    for verdict, marker in _MARKERS.items():
        points = figures[figures["verdict"] == verdict]
        axes.plot(points["published"], points["ours"], linestyle="none", markersize=4 if len(figures) < 150 else 3,
                  **marker)
    values = figures[["published", "ours"]].to_numpy(dtype=float)
    # A few large figures would squeeze all the others into a corner.
    if np.nanmax(np.abs(values)) > max(10, 10 * np.nanmedian(np.abs(values))):
        for axis, set_scale in ((axes.xaxis, axes.set_xscale), (axes.yaxis, axes.set_yscale)):
            set_scale("symlog", linthresh=1)
            axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}".replace("-", "−")))
    ends = [np.nanmin(values), np.nanmax(values)]
    axes.plot(ends, ends, color=plotting.GREY, linewidth=0.7, zorder=1)
    axes.set(xlabel="Published", ylabel="Ours")


def _picture(figures: pd.DataFrame, ours: str) -> Plot:
    tables = dict(list(figures.groupby("table", sort=False)))
    figure, panels = plotting.panels(len(tables), columns=2 if len(tables) in (2, 4) else 3, height=2.5)
    for axes, (name, rows) in zip(panels, tables.items()):
        _draw_table(axes, rows)
        axes.set_title(f"{plotting.wrapped(name, 32)}\n{_counts(rows)}", fontsize=8)
    plotting.add_legend(figure, panels[0].lines[:len(_MARKERS)], ["Met", "Missed, and explained", "Missed"])
    plotting.set_title(figure, f"{ours} against the paper: {_counts(figures)}")
    undefined = figures["ours"].isna().sum()
    return Plot("scorecard", "Each point is a published figure, in the paper's units; on the line, ours is the same."
                + (f" Ours is undefined for {undefined}, which the counts include." if undefined else ""), figure)


def open_with_scorecard(report: Report, figures: pd.DataFrame, ours: str = "Our figures") -> None:
    """`figures` are the rows of scorecard.csv, and `ours` says in the title what they come from."""
    report.summary = [f"Of {len(figures)} published figures: {_counts(figures)}. A figure is explained when it lies "
                      "outside its tolerance and a computation shows why.", *report.summary]
    report.figures.insert(0, ("The scorecard", partial(_picture, figures, ours)))
    report.opening = "scorecard"
    unmet = figures[figures["verdict"] != "met"]
    if unmet.empty:
        return
    given = [reason for reason in unmet["reason"].unique() if reason]
    reasons = {reason: f"({number})" for number, reason in enumerate(given, 1)}
    columns = [*(Column(key, key.capitalize()) for key in ("table", "case", "statistic")),
               *(Column(key, key.capitalize(), decimals=4, trimmed=True) for key in ("published", "ours", "tolerance")),
               Column("verdict", "Verdict"), Column("reason", "Reason")]
    report.tables.append(Table("unmet_table", "The figures that are not met", columns,
                               unmet.assign(reason=unmet["reason"].map(reasons).fillna("")),
                               [f"{number} {reason}" for reason, number in reasons.items()], landscape=True))
