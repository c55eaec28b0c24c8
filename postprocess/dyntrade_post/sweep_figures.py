"""Heat maps, curves and quantile bands for a sweep of any model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from . import plotting
from .best_policy import STAR_CAPTION, mark_best
from .errors import NotApplicable
from .plotting import Plot
from .sweep_view import SweepView, is_numeric, levels, show_value
from .wording import capitalised

BANDS = ((0.05, 0.95, "#cfe3f1", "5th to 95th percentile"), (0.25, 0.75, "#8bbbdc", "25th to 75th percentile"))
_NO_RESULT = {"facecolor": "white", "edgecolor": "#999999", "hatch": "////", "linewidth": 0}
_MOST_CURVES = 5
_MOST_GROUPS = 12
# Percentiles of fewer cases would mislead.
_FEWEST_CASES = 5


def _name_positions(axis: Axis, values: list[Any], numeric: bool) -> None:
    """Labels an axis on which the values lie at 0, 1, 2 and so on."""
    if numeric and len(values) > 9 and np.allclose(np.diff(values, 2), 0, atol=1e-6 * (values[1] - values[0])):
        ticks = ticker.MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(values[0], values[-1])
        ticks = ticks[(ticks >= values[0]) & (ticks <= values[-1])]
        axis.set_ticks(np.interp(ticks, values, range(len(values))), [show_value(round(tick, 12)) for tick in ticks])
        return
    labels = [plotting.wrapped(show_value(value), 24) for value in values]
    across = axis.axis_name == "x"
    room = max(2, 24 // (1 + max(map(len, labels)))) if numeric and across else 10
    shown = range(0, len(values), -(-len(values) // room))
    axis.set_ticks(shown, [labels[k] for k in shown])
    if across and not numeric:
        for label in axis.get_ticklabels():
            label.set(rotation=30, horizontalalignment="right", rotation_mode="anchor")


def positions(axis: Axis, view: SweepView, key: str) -> pd.Series:
    """By case, where a key's value lies on an axis, which this labels."""
    axis.set_label_text(view.axis_label(key))
    values = view.keys[key]
    if is_numeric(values):
        return values
    _name_positions(axis, levels(values), numeric=False)
    return values.map({value: k for k, value in enumerate(levels(values))})


def _colour_scale(values: pd.Series) -> dict[str, Any]:
    """Both scales suit colour-blind readers; the second puts zero in the middle."""
    if values.min() < -1e-9 and values.max() > 1e-9:
        return {"cmap": "RdBu", "norm": colors.CenteredNorm(0, values.abs().max())}
    pad = 0.01 if values.max() - values.min() < 1e-7 else 0
    return {"cmap": "viridis", "norm": colors.Normalize(values.min() - pad, values.max() + pad)}


def _draw_cells(axes: Axes, view: SweepView, values: pd.Series, y: str) -> tuple[Any, bool]:
    """Returns the mesh, and whether any cell is empty."""
    keys, x = view.keys.loc[values.index], view.x
    grid = pd.DataFrame({"x": keys[x], "y": keys[y], "value": values}).pivot(index="y", columns="x", values="value")
    grid = grid.reindex(index=levels(keys[y]), columns=levels(keys[x]))
    gaps = bool(grid.isna().any(axis=None))
    if gaps:
        axes.patch.set(**_NO_RESULT)
    edges = (np.arange(size + 1) - 0.5 for size in reversed(grid.shape))
    mesh = axes.pcolormesh(*edges, grid.to_numpy(float), rasterized=grid.size > 2500, **_colour_scale(values))
    for axis, key in ((axes.xaxis, x), (axes.yaxis, y)):
        _name_positions(axis, levels(keys[key]), is_numeric(keys[key]))
        axis.set_label_text(view.axis_label(key))
    return mesh, gaps


def require_values(values: pd.DataFrame, held: str = "") -> None:
    if values.isna().all(axis=None):
        raise NotApplicable(f"no case has a result for what it would show{held}")


def heat_map(view: SweepView) -> Plot:
    if view.y is None:
        raise NotApplicable("it needs two keys that vary")
    keys, held = view.holding_all_but(view.x, view.y)
    values = view.values.loc[keys.index]
    median = view.of_countries.loc[keys.index].median(axis=1)
    shown = [("Median country", view.unit, median)] if view.by_country else []
    shown += [(title, unit, values[name]) for name, (title, unit) in view.series.items()]
    shown = [panel for panel in shown if panel[2].notna().any()]
    if not shown:
        raise NotApplicable(f"no case has a result{held}; choose others with --where")
    figure, panels = plotting.panels(len(shown), height=2.8)
    figure.get_layout_engine().set(wspace=0.1, hspace=0.08)
    gaps = False
    for axes, (title, unit, series) in zip(panels, shown):
        axes.grid(False)
        if view.is_grid:
            coloured, has_gaps = _draw_cells(axes, view, series, view.y)
            gaps |= has_gaps
        else:
            coloured = axes.scatter(positions(axes.xaxis, view, view.x), positions(axes.yaxis, view, view.y),
                                    c=series, s=14, linewidths=0.2, edgecolors=plotting.GREY, **_colour_scale(series))
        figure.colorbar(coloured, ax=axes, label=unit)
        axes.set_title(title)
    if gaps:
        plotting.add_legend(figure, [Patch(**_NO_RESULT)], ["No result"])
    plotting.set_title(figure, f"By {view.words(view.x)} and {view.words(view.y)}{held}")
    return Plot("sweep_heat_map", f"Results over {view.words(view.x)} and {view.words(view.y)}{held}. Each "
                "panel has its own scale.", figure)


def panel_per_series(view: SweepView) -> tuple[Figure, list[Axes]]:
    titles = (title for title, _ in view.series.values())
    narrow = len(view.series) == 3 and max(map(len, [*titles, *view.axis_label(view.x).split("\n")])) <= 24
    return plotting.panels(len(view.series), columns=3 if narrow else 2, height=2.8)


def _draw_curve(axes: Axes, view: SweepView, values: pd.Series, index: int) -> Any:
    x = positions(axes.xaxis, view, view.x)[values.index].sort_values()
    style = plotting.point_style(index)
    if view.is_grid and is_numeric(view.keys[view.x]):
        style.update(plotting.line_style(index), markersize=4 if len(x) <= 15 else 0, alpha=1)
    if view.has_best(view.x):
        mark_best(axes, values[x.index].set_axis(x), style["color"])
    return axes.plot(x, values[x.index], **style)[0]


def curves(view: SweepView) -> Plot:
    y = view.y if view.is_grid else None
    keys, held = view.holding_all_but(view.x, y)
    values = view.values.loc[keys.index]
    require_values(values[list(view.series)], held)
    if y is None and view.by_country:
        figure, panels = plotting.panels(1)
        lines = [_draw_curve(panels[0], view, values[iso], k) for k, iso in enumerate(view.series)]
        panels[0].set_ylabel(view.unit)
        plotting.add_legend(figure, lines, [title for title, _ in view.series.values()])
    else:
        groups = {"": keys.index}
        if y is not None:
            choices = levels(keys[y])
            picks = np.unique(np.linspace(0, len(choices) - 1, _MOST_CURVES).round().astype(int))
            groups = {capitalised(view.setting(y, choices[k])): keys.index[keys[y] == choices[k]] for k in picks}
        figure, panels = panel_per_series(view)
        for axes, (name, (title, unit)) in zip(panels, view.series.items()):
            lines = [_draw_curve(axes, view, values.loc[cases, name], k) for k, cases in enumerate(groups.values())]
            axes.set(title=title, ylabel=unit)
        if y is not None:
            plotting.add_legend(figure, lines, list(groups))
    for axes in panels:
        plotting.hide_rounding(axes)
    subject = "By country" if view.by_country else "By statistic"
    plotting.set_title(figure, subject + held)
    return Plot("sweep_curves", f"{subject}, against the {view.words(view.x)}{held}. A case with no result leaves a "
                "gap." + STAR_CAPTION * view.has_best(view.x), figure)


def draw_bands(axes: Axes, view: SweepView, samples: dict[float, pd.Series]) -> list[Any]:
    """`samples` holds the values at each place on the x axis."""
    x = sorted(samples)
    joined = is_numeric(view.keys[view.x]) and len(x) > 1
    handles = []
    for low, high, colour, _ in BANDS:
        bottom, top = (np.array([samples[place].quantile(share) for place in x]) for share in (low, high))
        handles.append(axes.fill_between(x, bottom, top, color=colour, linewidth=0) if joined
                       else axes.bar(x, top - bottom, 0.5, bottom, color=colour)[0])
    style = plotting.line_style(0) if joined else plotting.point_style(0)
    handles += axes.plot(x, [samples[place].quantile(0.5) for place in x], **style)
    axes.use_sticky_edges = False
    plotting.hide_rounding(axes)
    return handles


def finish_bands(name: str, title: str, figure: Figure, handles: list[Any]) -> Plot:
    plotting.add_legend(figure, handles, [*(band[3] for band in BANDS), "Median"])
    plotting.set_title(figure, title)
    return Plot(name, f"{title}: the median and two bands of percentiles.", figure)


def bands_across_countries(view: SweepView) -> Plot:
    if not view.is_grid:
        raise NotApplicable("it needs a grid of cases, not draws")
    keys, held = view.holding_all_but(view.x)
    require_values(view.values.loc[keys.index], held)
    figure, (axes,) = plotting.panels(1)
    x = positions(axes.xaxis, view, view.x)
    handles = draw_bands(axes, view, {x[case]: view.of_countries.loc[case] for case in keys.index})
    axes.set_ylabel(view.unit)
    return finish_bands("sweep_bands_countries", f"Spread across countries{held}", figure, handles)


def bands_across_cases(view: SweepView) -> Plot:
    cases, distinct = len(view.keys), view.keys[view.x].nunique()
    binned = not view.is_grid and is_numeric(view.keys[view.x]) and distinct > _MOST_GROUPS
    if cases < _FEWEST_CASES * distinct and not binned:
        raise NotApplicable(f"it needs at least {_FEWEST_CASES} cases for each value of the {view.words(view.x)}")
    require_values(view.values[list(view.series)])
    figure, panels = panel_per_series(view)
    for axes, (name, (title, unit)) in zip(panels, view.series.items()):
        x = positions(axes.xaxis, view, view.x)
        if binned:
            groups = pd.qcut(x, max(2, min(_MOST_GROUPS, cases // 20)), labels=False, duplicates="drop")
            x = x.groupby(groups).transform("median")
        handles = draw_bands(axes, view, dict(list(view.values[name].groupby(x))))
        axes.set(title=title, ylabel=unit)
    _, held = view.holding_all_but(*(key for key in view.keys if view.keys[key].nunique() > 1))
    grouped = " in groups of equal size" if binned else ""
    return finish_bands("sweep_bands_cases", f"Spread across cases{grouped}{held}", figure, handles)
