"""The paths of the countries that a scenario is about."""

import pandas as pd
from matplotlib.figure import Figure

from . import plotting
from .errors import WITHOUT_ROUTES
from .indicators import INDICATORS
from .measures import MEASURES
from .path_figures import draw_paths
from .plotting import Plot
from .result import Result
from .selection import Selection
from .year_table import MEASURES_NOTE

# Each panel shows the first of its indicators or measures that the results have. Volumes need the stored routes.
_PANELS = (("consumption",), ("gdp_volume_change",), ("real_gdp",), ("real_wage",), ("investment",), ("capital",),
           ("export_volume_change", "exports"), ("import_volume_change", "imports"), ("trade_balance",))
_COMPARED = (("consumption",), ("gdp_volume_change", "real_gdp"), ("trade_balance",))


def _changes(selection: Selection, result: Result, name: str) -> pd.DataFrame:
    if name in INDICATORS:
        return result.change(name, selection.focus()).loc[:selection.last_year]
    return result.measure(name, selection.focus(), range(result.first_year, selection.last_year + 1))


def _panels(selection: Selection, choices: tuple[tuple[str, ...], ...]) -> list[tuple[str, str, list[pd.DataFrame]]]:
    """The title and the unit of each, and for each scenario a table of years by places."""
    panels = []
    for names in choices:
        for name in names:
            try:
                changes = [_changes(selection, result, name) for result in selection.results.values()]
            except WITHOUT_ROUTES:
                continue
            if changes[0].notna().any(axis=None):
                panels.append((INDICATORS[name].title, INDICATORS[name].unit, changes) if name in INDICATORS
                              else (MEASURES[name].title, "Change (%)", changes))
                break
    return panels


def _line_for_each_country(selection: Selection, places: list[str]) -> Figure:
    shown = _panels(selection, _PANELS)
    figure, panels = plotting.panels(len(shown), 3, height=2.2, width=8.6)
    for axes, (title, unit, (change,)) in zip(panels, shown):
        lines = draw_paths(axes, selection, [change[place] for place in places], 0)
        axes.locator_params(axis="x", nbins=5)
        axes.set(title=plotting.wrapped(title, 28), ylabel=unit)
    plotting.add_legend(figure, lines, selection.country_labels(places))
    return figure


def _line_for_each_scenario(selection: Selection, places: list[str]) -> Figure:
    shown = _panels(selection, _COMPARED)
    figure, panels = plotting.panels(len(places) * len(shown), len(shown), height=2.1, width=8.6)
    for column, (title, unit, changes) in enumerate(shown):
        for axes, place, label in zip(panels[column::len(shown)], places, selection.country_labels(places)):
            lines = draw_paths(axes, selection, [change[place] for change in changes], 0)
            axes.locator_params(axis="x", nbins=4)
            axes.set(title=f"{label}\n{title}", ylabel=unit)
    plotting.add_legend(figure, lines, list(selection.results))
    return figure


def paths(selection: Selection) -> Plot:
    several = len(selection.results) > 1
    figure = (_line_for_each_scenario if several else _line_for_each_country)(selection, selection.focus())
    plotting.set_title(figure, selection.title("Changes from the path without the policy"))
    return Plot("paths", f"{MEASURES_NOTE} Each panel has its own scale.", figure, "The paths")
