"""Figures against time: the paper's 2 to 5, 7 and 9."""

from collections.abc import Sequence

import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from . import plotting
from .errors import NotApplicable
from .plotting import Plot
from .result import Result
from .selection import Selection


def draw_paths(axes: Axes, selection: Selection, paths: Sequence[pd.Series], level: float) -> list[Line2D]:
    """`level` is the value without the shock, which the year before the first shows."""
    before, last = selection.first.first_year - 1, selection.last_year
    plotting.reference_line(axes, level)
    lines = [axes.plot([before, *path.loc[:last].index], [level, *path.loc[:last]], **plotting.line_style(k))[0]
             for k, path in enumerate(paths)]
    axes.set(xlabel="Year", xlim=(before - 0.02 * (last - before), last))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    plotting.hide_rounding(axes)
    return lines


def _index_unit(result: Result) -> str:
    return "Initial steady state = 1" if result.no_shock is None else "Path without the shock = 1"


def _panel_per_variable(selection: Selection, result: Result, countries: list[str], variables: dict[str, pd.DataFrame],
                        unit: str, level: float) -> Figure:
    figure, panels = plotting.panels(len(variables))
    for axes, (title, paths) in zip(panels, variables.items()):
        lines = draw_paths(axes, selection, [paths[iso] for iso in countries], level)
        axes.set(title=title, ylabel=unit)
    plotting.add_legend(figure, lines, [plotting.country_label(result.names, iso) for iso in countries])
    return figure


def _panel_per_country(selection: Selection, result: Result, countries: list[str], variables: dict[str, pd.DataFrame],
                       unit: str, level: float) -> Figure:
    figure, panels = plotting.panels(len(countries), height=3.1 if len(countries) <= 2 else 2.5)
    for axes, iso in zip(panels, countries):
        lines = draw_paths(axes, selection, [paths[iso] for paths in variables.values()], level)
        axes.set(title=plotting.country_label(result.names, iso), ylabel=unit)
    plotting.add_legend(figure, lines, list(variables))
    return figure


def prices(selection: Selection) -> Plot:
    label, result = selection.one("baseline")

    def price(paths: dict[str, pd.DataFrame]) -> pd.DataFrame:
        return paths["price_investment"] / paths["price_consumption"]

    def gross_return(paths: dict[str, pd.DataFrame]) -> pd.DataFrame:
        return 1 + (paths["rental_rate"] / paths["price_investment"]).shift(-1) - result.parameters["delta"]

    reference = result.reference()
    figure = _panel_per_variable(selection, result, selection.countries("USA"), {
        "Price of investment over consumption": price(result.paths) / price(reference),
        "Gross return to capital": gross_return(result.paths) / gross_return(reference),
    }, _index_unit(result), 1)
    plotting.set_title(figure, selection.title("Prices", label))
    return Plot("figure02_prices", "Figure 2. The relative price of investment, and the return to capital: one plus "
                "next year's rental over the price of investment, less depreciation.", figure)


def quantities(selection: Selection) -> Plot:
    label, result = selection.one("baseline")
    figure = _panel_per_variable(selection, result, selection.countries("USA"), {
        "Consumption per head": result.relative_per_head("consumption"),
        "Investment per head": result.relative_per_head("investment"),
    }, _index_unit(result), 1)
    plotting.set_title(figure, selection.title("Quantities", label))
    return Plot("figure03_quantities", "Figure 3. Real consumption and investment.", figure)


def capital(selection: Selection) -> Plot:
    results = selection.preferring("fixed-price", "fixed-rate", "baseline")
    first = next(iter(results.values()))
    paths = {label: result.relative_per_head("capital") for label, result in results.items()}
    units = {_index_unit(result) for result in results.values()}
    figure = _panel_per_country(selection, first, selection.countries("GRC"), paths,
                                units.pop() if len(units) == 1 else "Without the shock = 1", 1)
    plotting.set_title(figure, selection.title("Capital per head"))
    return Plot("figure04_capital", "Figure 4. Capital at the start of each year, by model.", figure)


def sufficient_statistic(selection: Selection) -> Plot:
    label, result = selection.one("baseline")
    figure = _panel_per_country(selection, result, selection.countries("USA", "BLZ"), {
        "Consumption per head": 100 * (result.relative_per_head("consumption") - 1),
        "Augmented ACR measure": result.augmented_acr(),
    }, "Change from the shock (%)", 0)
    plotting.set_title(figure, selection.title("Consumption and the ACR measure", label))
    return Plot("figure05_acr", "Figure 5. The change in consumption, year by year, against the augmented ACR measure: "
                "the steady-state gain that the year's home share would imply. It leaves out any tariff revenue or "
                "change in productivity.", figure)


def balances(selection: Selection) -> Plot:
    label, result = selection.one_with_bonds()
    figure = _panel_per_country(selection, result, selection.countries("USA", "BLZ"), {
        "Current account": result.percent_of_gdp("current_account"),
        "Net exports": result.percent_of_gdp("net_exports"),
    }, "Share of own GDP (%)", 0)
    plotting.set_title(figure, selection.title("External balances", label))
    return Plot("figure07_balances", "Figure 7. The current account and net exports.", figure)


def relative_consumption(selection: Selection) -> Plot:
    results = list(selection.preferring("imbalances", "adjustment").items())
    if len(results) < 2:
        raise NotApplicable("it compares two results; name a second, such as one with --set model.preset=adjustment")
    (label, result), (other_label, other) = results[:2]
    ratio = result.relative_per_head("consumption") / other.relative_per_head("consumption")
    figure = _panel_per_variable(selection, result, selection.countries(), {"": ratio},
                                 "Ratio (1 = the same in both)", 1)
    plotting.set_title(figure, selection.title(f"Consumption under {label} over {other_label}"))
    return Plot("figure09_relative_consumption", f"Figure 9. Consumption per head under {label} relative to "
                f"{other_label}, each over its own value without the shock.", figure)
