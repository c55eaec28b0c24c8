"""Figures with a point for each country: the paper's 1, 6, 8 and 10, and an overview of the gains."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from . import plotting
from .errors import NotApplicable
from .path_figures import draw_paths
from .plotting import Plot
from .result import Result
from .selection import Selection

_SIZE = "Initial share of world GDP (%, log scale)"


def _size(result: Result) -> pd.Series:
    return 100 * result.initial_steady_state["gdp"]


def _scatter(axes: Axes, x: pd.Series, y: pd.Series, series: int = 0) -> tuple[Axes, pd.Series, pd.Series]:
    axes.plot(x, y[x.index], **plotting.point_style(series))
    axes.margins(0.08)
    return axes, x, y


def draw_diagonal(axes: Axes) -> None:
    limits = (*axes.get_xlim(), *axes.get_ylim())
    ends = (min(limits), max(limits))
    axes.plot(ends, ends, color=plotting.GREY, linewidth=0.7, zorder=1)
    axes.set(xlim=ends, ylim=ends)


def model_against_data(selection: Selection) -> Plot:
    label, result = selection.one("baseline")
    if result.sectors:
        raise NotApplicable("it needs a calibration to prices, which makes capital comparable between countries")
    if selection.observations is None:
        raise NotApplicable("it needs the observations, which do not ship; name their folder with --data")
    state = result.initial_steady_state
    model = pd.DataFrame({"capital_per_head": state["capital"] / state["population"],
                          "investment_rate": state["investment"] * state["price_consumption"] / state["gdp"]})
    base = "USA" if "USA" in state.index else state["gdp"].idxmax()
    figure, panels = plotting.panels(2)
    points = []
    for axes, key, title in zip(panels, model, ("Capital per head", "Real investment rate")):
        x, y = (table[key] / table[key][base] for table in (selection.observations, model))
        points.append(_scatter(axes, x, y))
        axes.set(xscale="log", yscale="log", title=title, xlabel=f"Data ({base} = 1, log scale)",
                 ylabel=f"Model ({base} = 1, log scale)")
        draw_diagonal(axes)
        plotting.log_axis(axes, "x")
        plotting.log_axis(axes, "y")
    plotting.set_title(figure, selection.title("Model against data", label))
    plotting.label_points(figure, points, selection.countries())
    return Plot("figure01_fit", "Figure 1. The initial steady state against the data, in two things that the "
                "calibration does not target. On the line they agree.", figure)


def first_year(selection: Selection) -> Plot:
    results = selection.preferring("adjustment", "imbalances")
    year, next_year = (selection.first.year_name(number) for number in (1, 2))
    returns = {label: result.real_return().iloc[0] for label, result in results.items()}
    returns = {label: values for label, values in returns.items() if values.notna().all()}
    borrowers = [(label, result) for label, result in results.items() if result.holds_bonds][:1]
    if not returns and not borrowers:
        raise NotApplicable("it needs households that choose how much to save, as in the preset imbalances, and no "
                            f"surprise in {next_year}")
    figure, panels = plotting.panels(len(borrowers) + bool(returns))
    points = []
    for label, result in borrowers:
        plotting.reference_line(panels[0])
        points.append(_scatter(panels[0], _size(result), result.percent_of_gdp("current_account").iloc[0],
                               list(returns).index(label) if label in returns else 0))
        panels[0].set(title="Current account", ylabel="Share of own GDP (%)")
    if returns:
        drawn = [_scatter(panels[-1], _size(results[label]), values, k)
                 for k, (label, values) in enumerate(returns.items())]
        points.append(drawn[0])
        panels[-1].set(title="Real return", ylabel=f"From {year} to {next_year} (%)")
        plotting.add_legend(figure, list(panels[-1].lines), list(returns))
    for axes in panels:
        axes.set_xlabel(_SIZE)
        plotting.log_axis(axes, "x")
        plotting.hide_rounding(axes)
    plotting.set_title(figure, selection.title(f"{year.capitalize()} by country size"))
    plotting.label_points(figure, points, selection.countries())
    return Plot("figure06_first_year", "Figure 6. The first year against country size: the current account, where "
                "countries can borrow, and the real return on saving, in units of world GDP.", figure)


def half_life(selection: Selection) -> Plot:
    label, result = selection.one_with_bonds()
    missing = result.welfare["half_life"].isna()
    if missing.all():
        raise NotApplicable("it needs a shock that changes capital in the long run, and a solver.horizon long enough "
                            "for capital to settle")
    figure, (axes,) = plotting.panels(1)
    points = _scatter(axes, result.percent_of_gdp("net_exports").iloc[0], result.welfare["half_life"])
    axes.set(xlabel=f"Net exports in {result.year_name(1)} (% of own GDP)", ylabel="Half-life of capital (years)")
    plotting.hide_rounding(axes)
    left_out = f"Left out for want of a half-life: {missing.sum()} of {len(missing)} countries" if missing.any() else ""
    axes.set_title(left_out, fontsize="small")
    plotting.set_title(figure, selection.title("Speed of the transition", label))
    plotting.label_points(figure, [points], selection.countries())
    return Plot("figure08_half_life", "Figure 8. The years until capital has covered half its way to the new steady "
                "state, against the first year's trade balance." + (left_out and f" {left_out}."), figure)


def long_run_elasticity(selection: Selection) -> Plot:
    label, result = selection.one_with_bonds()
    under_balanced_trade = -result.income_elasticity()
    before, after = result.initial_steady_state, result.final_steady_state

    def income(state: pd.DataFrame) -> pd.Series:
        # In a steady state, net exports pay the interest on foreign debt.
        nominal = state["gdp"] + state["tariff_revenue"] - state["net_exports"]
        return nominal / state["price_consumption"] / state["population"]

    opening = np.log(after["home_share"] / before["home_share"])
    elasticity = np.log(income(after) / income(before)) / opening.where(opening.abs() > 1e-6)
    if elasticity.isna().all():
        raise NotApplicable("it needs a shock that changes home shares in the long run")
    figure, (axes,) = plotting.panels(1)
    points = _scatter(axes, 100 * after["net_exports"] / after["gdp"], elasticity)
    balanced = axes.axhline(under_balanced_trade, color=plotting.GREY, linewidth=1, linestyle="--")
    axes.set(xlabel="Long-run net exports (% of own GDP)", ylabel="Δ ln income per head / Δ ln home share")
    plotting.hide_rounding(axes)
    plotting.add_legend(figure, [balanced], ["A change in trade costs under balanced trade"])
    plotting.set_title(figure, selection.title("Income and openness in the long run", label))
    plotting.label_points(figure, [points], selection.countries())
    return Plot("figure10_elasticity", "Figure 10. The elasticity of real income per head to the home share, from one "
                "steady state to the other, against long-run net exports. Income includes interest from abroad.",
                figure)


def overview(selection: Selection) -> Plot:
    label, result = selection.one("imbalances")
    countries = selection.countries()
    figure, (left, right) = plotting.panels(2)
    change = 100 * (result.relative_per_head("consumption").loc[:selection.last_year] - 1)
    band = left.fill_between([result.first_year - 1, *change.index], [0, *change.min(axis=1)],
                             [0, *change.max(axis=1)], color="#dde6ee", linewidth=0)
    lines = draw_paths(left, selection, [change[iso] for iso in countries], 0)
    left.set(title="Consumption per head", ylabel="Change from the shock (%)")
    right.plot(_size(result), result.welfare["dynamic_gain"], **{**plotting.point_style(0), "color": plotting.GREY})
    right.margins(0.08)
    right.set(title="Dynamic gain", xlabel=_SIZE, ylabel="Consumption equivalent (%)")
    plotting.log_axis(right, "x")
    plotting.hide_rounding(right)
    plotting.add_legend(figure, [*lines, band], [*(plotting.country_label(result.names, iso) for iso in countries),
                                                 "Range of all countries"])
    plotting.set_title(figure, selection.title("The transition and its worth", label))
    plotting.label_points(figure, [(right, _size(result), result.welfare["dynamic_gain"])], countries)
    return Plot("overview", "Consumption along the transition, and each country's dynamic gain against its size.",
                figure)
