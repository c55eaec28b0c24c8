"""The paths of the countries that a scenario is about."""

from matplotlib.figure import Figure

from . import plotting
from .indicators import INDICATORS
from .path_figures import draw_paths
from .plotting import Plot
from .selection import Selection

_COMPARED = ("consumption", "real_gdp", "trade_balance")


def _line_for_each_country(selection: Selection, countries: list[str]) -> Figure:
    figure, panels = plotting.panels(len(INDICATORS), height=2.1)
    for axes, (name, indicator) in zip(panels, INDICATORS.items()):
        change = selection.first.change(name)
        lines = draw_paths(axes, selection, [change[iso] for iso in countries], 0)
        axes.set(title=indicator.title, ylabel=indicator.unit)
    plotting.add_legend(figure, lines, selection.country_labels(countries))
    return figure


def _line_for_each_scenario(selection: Selection, countries: list[str]) -> Figure:
    figure, panels = plotting.panels(len(countries) * len(_COMPARED), len(_COMPARED), height=2.1, width=8.6)
    for column, name in enumerate(_COMPARED):
        changes = [result.change(name) for result in selection.results.values()]
        for axes, iso, label in zip(panels[column::len(_COMPARED)], countries, selection.country_labels(countries)):
            lines = draw_paths(axes, selection, [change[iso] for change in changes], 0)
            axes.locator_params(axis="x", nbins=4)
            axes.set(title=f"{label}\n{INDICATORS[name].title}", ylabel=INDICATORS[name].unit)
    plotting.add_legend(figure, lines, list(selection.results))
    return figure


def paths(selection: Selection) -> Plot:
    several = len(selection.results) > 1
    figure = (_line_for_each_scenario if several else _line_for_each_country)(selection, selection.focus())
    plotting.set_title(figure, selection.title("Changes from the path without the shock"))
    return Plot("paths", "Real GDP is factor income plus tariff revenue, over the price of consumption."
                + ("" if several else " Exports and imports are valued before tariffs, relative to world GDP."),
                figure, "Year by year")
