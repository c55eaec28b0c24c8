"""Impulse responses, moments and the models' own diagrams."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import ticker

from . import plotting
from .cycles import Cycles
from .errors import NotApplicable
from .plotting import Plot

_MOST_PANELS = 15
# Ratios to GDP and shares, which move in points where everything else moves in per cent.
_IN_POINTS = ("net_exports", "assets")
# By the pattern of a statistic's name.
_MOMENT_UNITS = {"^sd_(?!.*_over_)": "Standard deviation (%)", "^sd_": "Ratio of standard deviations",
                 "^(corr|autocorr|xc)_": "Correlation (−1 to 1)"}
_OTHER_UNITS = {"^impact_|_(percent|pct)$": "Per cent", "^root_|_root$": "Modulus", "_quarter$": "Quarter",
                "elasticity|threshold|pitchfork": "Elasticity", "": "Value"}


def statistic_unit(name: str) -> str:
    return next(unit for pattern, unit in {**_MOMENT_UNITS, **_OTHER_UNITS}.items() if re.search(pattern, name))


def split_series(name: str) -> tuple[str, str]:
    """Into the variable and the country: output_USA, hours_2 and gdp_foreign name one."""
    match = re.fullmatch(r"(.+)_([^a-z_]+|foreign)", name)
    return (match[1], match[2]) if match else (name, "")


def _words(name: str) -> str:
    text = re.sub(r"\b(gdp|tfp)\b", lambda match: match[0].upper(), name.replace("_", " "))
    return text if len(text) == 1 else text[0].upper() + text[1:]


def _unit(variable: str) -> str:
    return "Share" if variable == "share_done" else "Points" if variable.startswith(_IN_POINTS) else "Per cent"


def _draw_panels(name: str, title: str, lines: dict[str, dict[str, pd.Series]], asked: Sequence[str]) -> Plot:
    """`lines` holds each panel's paths, by their entry in the legend."""
    shown = [panel for panel in lines if not asked or {panel, split_series(panel)[0]} & set(asked)][:_MOST_PANELS]
    if not shown:
        raise NotApplicable("it has none of the series or countries asked for")
    entries = list(dict.fromkeys(entry for panel in shown for entry in lines[panel] if entry))
    figure, panels = plotting.panels(len(shown), columns=2 if len(shown) in (2, 4) else 3,
                                     height=1.9 if len(shown) > 2 else 2.8)
    handles = {}
    for axes, panel in zip(panels, shown):
        plotting.reference_line(axes)
        for entry, path in lines[panel].items():
            style = plotting.line_style(entries.index(entry)) if entry else {"color": "black"}
            handles[entry], = axes.plot(path, linewidth=1.4 if len(path) < 150 else 0.8, **style)
        axes.set(title=_words(panel), xlabel="Quarter", ylabel=_unit(panel))
        axes.xaxis.set_major_locator(ticker.MaxNLocator(4, integer=True, steps=[1, 2, 4, 5, 10]))
        plotting.hide_rounding(axes)
    if entries:
        plotting.add_legend(figure, [handles[entry] for entry in entries], entries)
    plotting.set_title(figure, title)
    more = "" if asked or len(lines) == len(shown) else f" The first {len(shown)} of {len(lines)} series."
    return Plot(name, f"{title}.{more}", figure)


def paths_by_country(name: str, title: str, paths: pd.DataFrame, series: Sequence[str],
                     countries: Sequence[str]) -> Plot:
    """A panel for each variable, with a line for each country."""
    parts = {column: split_series(column) for column in paths}
    known = list(dict.fromkeys(country for _, country in parts.values() if country))
    shown = countries or known[:len(plotting.COLOURS)]
    lines: dict[str, dict[str, pd.Series]] = {}
    for column, (variable, country) in parts.items():
        if not country or country in shown:
            entry = "home" if f"{column}_foreign" in paths else f"country {country}" if country.isdigit() else country
            lines.setdefault(variable, {})[entry] = paths[column]
    return _draw_panels(name, title, lines, series)


def paths_by_closure(run: Cycles, series: Sequence[str]) -> Plot:
    table = run.tables["closure_responses"].set_index("period")
    if table.empty:
        raise NotApplicable("no closure has a unique solution")
    lines = {column: dict(list(table.groupby("closure", sort=False)[column])) for column in table.columns[1:]}
    return _draw_panels("closure_responses", run.descriptions["closure_responses"], lines, series)


def _moments_by_kind(run: Cycles) -> dict[str, pd.Series]:
    """By the label of their axis."""
    if "moments" in run.tables:
        table = run.tables["moments"].set_index("series")
        return {"Standard deviation (%)" if column == "sd_percent" else _words(column): table[column]
                for column in table}
    values = run.statistics["value"]
    return {unit: values[values.index.map(statistic_unit) == unit] for unit in _MOMENT_UNITS.values()}


def moments(run: Cycles) -> Plot:
    kinds = {label: values.dropna() for label, values in _moments_by_kind(run).items() if values.notna().any()}
    if not kinds:
        raise NotApplicable("this run has no moments")
    heights = [0.3 + 0.18 * len(values) for values in kinds.values()]
    figure = plotting.blank_figure(5.6, 0.4 + sum(heights) + 0.55 * len(kinds))
    panels = figure.subplots(len(kinds), height_ratios=heights, squeeze=False)[:, 0]
    for axes, (label, values) in zip(panels, kinds.items()):
        bars = axes.barh(range(len(values)), values, 0.65, color=plotting.COLOURS[0], tick_label=values.index)
        axes.bar_label(bars, [f"{value:.2f}".replace("-", "−") for value in values], padding=3, fontsize=8)
        axes.axvline(0, color=plotting.GREY, linewidth=0.7)
        axes.grid(False, axis="y")
        axes.margins(x=0.15)
        axes.set(xlabel=label, ylim=(len(values) - 0.4, -0.6))
        if label.startswith("Correlation"):
            axes.set(xlim=(-1.25, 1.25), xticks=[-1, -0.5, 0, 0.5, 1])
    plotting.set_title(figure, "Population moments")
    return Plot("moments", "Population moments, under the scenario's filter. The tables say what each name means.",
                figure)


def trade_and_comovement(run: Cycles) -> Plot:
    pairs = run.tables["pairs"].query("intensity_pct > 0").dropna(subset=["xc_output"])
    if pairs.empty:
        raise NotApplicable("no pair of countries trades")
    figure, (axes,) = plotting.panels(1)
    handles = axes.plot(pairs["intensity_pct"], pairs["xc_output"],
                        **{**plotting.point_style(0), "markersize": 4 if len(pairs) < 500 else 2})
    slope, intercept = run.statistics["value"].reindex(["slope_x100", "intercept"])
    if np.isfinite([slope, intercept]).all():
        ends = pairs["intensity_pct"].agg(["min", "max"])
        handles += axes.plot(ends, intercept + slope / 100 * np.log(ends / 100), **plotting.line_style(1))
    axes.set(xlabel="Bilateral trade over joint GDP (%, log scale)", ylabel="Correlation of output (−1 to 1)")
    plotting.log_axis(axes, "x")
    labels = ["A pair of countries", f"Regression, slope × 100 = {slope:.2f}"]
    plotting.add_legend(figure, handles, labels[:len(handles)])
    plotting.set_title(figure, "Trade and comovement")
    return Plot("trade_comovement", "Each pair's correlation of output against its trade.", figure)


def excess_demand(run: Cycles) -> Plot:
    curve, states = run.tables["excess_demand"], run.tables["steady_states"]
    figure, (axes,) = plotting.panels(1)
    plotting.reference_line(axes)
    handles = axes.plot(curve["log_q"], curve["excess_demand"], **plotting.line_style(0))
    handles += axes.plot(states["log_q"], np.zeros(len(states)), **{**plotting.point_style(1), "markersize": 6})
    axes.set(xlabel="Relative price of good 2 (ln q)", ylabel="Share of the volume of trade")
    plotting.add_legend(figure, handles, ["Excess demand for good 2", "Steady state"])
    plotting.set_title(figure, "Excess demand and the steady states")
    return Plot("excess_demand", run.descriptions["excess_demand"] + ".", figure)
