"""Figures with a bar for each country or sector: the gains, their sources, and the changes in output."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from . import plotting
from .errors import NotApplicable
from .plotting import COLOURS, Plot
from .result import Result
from .selection import Selection, extremes
from .tables import Column, decimals_for

SOURCE_NAMES = {"factor_income": "Wages and rents", "tariff_revenue": "Tariff revenue", "transfers": "Transfers",
                "borrowing": "Borrowing", "investment": "Investment", "export_tax_revenue": "Export taxes"}
_GAIN, _LOSS = COLOURS[:2]
_MOST_SECTOR_PANELS = 4
# In inches, for one bar with its label.
_ROW = 0.2


def _draw_bars(axes: Axes, values: pd.DataFrame, labels: list[str]) -> list[object]:
    """A group of bars for each row, with one for each column. Returns a handle for each column."""
    width = 0.76 / len(values.columns)
    handles = []
    for k, (_, column) in enumerate(values.items()):
        colour = np.where(column < 0, _LOSS, _GAIN) if len(values.columns) == 1 else COLOURS[k % len(COLOURS)]
        handles.append(axes.barh(np.arange(len(values)) - 0.38 + (k + 0.5) * width, column, width, color=colour))
    if len(values.columns) == 1:
        shown = Column("", "", decimals=min(decimals_for(values), 3)).show
        axes.bar_label(handles[0], [shown(value).replace("-", "−") for value in column], padding=2, fontsize=7.5)
    plotting.name_rows(axes, labels, margin=0.22 if len(values.columns) == 1 else 0.05)
    return handles


def _row_height(scenarios: int) -> float:
    return max(_ROW, 0.11 * scenarios + 0.04)


def gain_bars(selection: Selection) -> Plot:
    gains = selection.gains()
    several = len(gains.columns) > 1
    shown = gains.loc[selection.most_moved(12) if several else extremes(gains.iloc[:, 0], 30, selection.focus())]
    figure, (axes,) = plotting.panels(1, width=7.2, height=0.5 + _row_height(len(gains.columns)) * len(shown))
    handles = _draw_bars(axes, shown, selection.country_labels(shown.index))
    for iso, label in zip(shown.index, axes.get_yticklabels()):
        label.set_fontweight("bold" if iso in selection.named_countries() else "normal")
    axes.set_xlabel("Dynamic gain (% of consumption)")
    if several:
        plotting.add_legend(figure, handles, list(gains))
    else:
        plotting.mark_gaps(axes, list(shown.index), gains.iloc[:, 0])
    plotting.set_title(figure, selection.title("Dynamic gains, ranked"))
    left_out = len(gains) - len(shown)
    return Plot("gain_bars", ("The countries that any scenario moves most, in the order of their mean gain." if several
                              else "The countries from the highest dynamic gain to the lowest.")
                + (" Those that a shock names are in bold." if selection.named_countries() else "")
                + (f" The table has the other {left_out}." if left_out else ""), figure,
                "Who gains and who loses")


def decomposition(selection: Selection) -> Plot:
    parts = {label: result.decomposition for label, result in selection.results.items()
             if result.decomposition is not None}
    if len(parts) < len(selection.results):
        raise NotApplicable("the release that wrote the results did not store it; solve the scenario again")
    gains = selection.gains()
    countries = selection.most_moved(6 if len(parts) == 1 else 2)
    parts = {label: table.reindex(columns=SOURCE_NAMES, fill_value=0.0) for label, table in parts.items()}
    sources = [name for name in SOURCE_NAMES if any(table[name].abs().max() > 1e-7 for table in parts.values())]
    figure, panels = plotting.panels(len(parts), columns=1, width=7.2, height=0.7 + 0.26 * len(countries))
    rows = np.arange(len(countries))
    for axes, (label, table) in zip(panels, parts.items()):
        handles = []
        right, left = np.zeros((2, len(countries)))
        for name in sources:
            values = table.loc[countries, name].to_numpy()
            handles.append(axes.barh(rows, values, 0.7, np.where(values < 0, left, right), edgecolor="white",
                                     linewidth=0.4, color=COLOURS[list(SOURCE_NAMES).index(name)]))
            right, left = right + values.clip(min=0), left + values.clip(max=0)
        handles += axes.plot(gains.loc[countries, label], rows, "D", color="black", markeredgecolor="white")
        plotting.name_rows(axes, selection.country_labels(countries))
        axes.set(title=selection.panel_title(label), xlabel="Part of the dynamic gain (percentage points)")
    plotting.share_limits(panels)
    plotting.add_legend(figure, handles, [*(SOURCE_NAMES[name] for name in sources), "Their sum"])
    plotting.set_title(figure, selection.title("The sources of the dynamic gain"))
    return Plot("decomposition", "The change in what each item of the household's budget buys. Investment counts "
                "against consumption, so a country that invests less has a positive part there.", figure,
                "Where the gains come from")


def _when(result: Result) -> str:
    year = result.last_year_of_shocks
    return "in the long run" if year is None else f"in {result.year_name(year - result.first_year + 1)}"


def sector_changes(selection: Selection) -> tuple[pd.DataFrame, pd.Series, str]:
    """The change in real output as (iso, sector) by scenario, the sectors' names, and a phrase for the time shown."""
    changes, names, times = {}, {}, {}
    for label, result in selection.results.items():
        if result.sectors and len(result.sectors.names) > 1:
            output = result.sectors.initial_steady_state["output"]
            # A sector that is next to nothing can double and mean nothing.
            matters = output.div(result.initial_steady_state["gdp"], level="iso") > 1e-3
            changes[label] = result.sectors.real_output_change(result.last_year_of_shocks).stack(dropna=False)[matters]
            names.update(result.sectors.names)
            times[label] = _when(result)
    if not changes:
        raise NotApplicable("it needs data with several sectors")
    alike = len(set(times.values())) == 1
    when = next(iter(times.values())) if alike else ", ".join(f"{time} for {label}" for label, time in times.items())
    return pd.DataFrame(changes), pd.Series(names), when


def sector_bars(selection: Selection) -> Plot:
    changes, names, when = sector_changes(selection)
    countries = selection.asked_countries or selection.focus()[:_MOST_SECTOR_PANELS]
    most = 12 if len(changes.columns) == 1 else 8
    figure, panels = plotting.panels(len(countries), width=8.6 if len(countries) > 1 else 6.4,
                                     height=0.8 + _row_height(len(changes.columns)) * min(most, len(names)))
    for axes, iso, title in zip(panels, countries, selection.country_labels(countries)):
        ranked_by = changes.loc[iso].mean(axis=1)
        shown = changes.loc[iso].loc[extremes(ranked_by, most)]
        handles = _draw_bars(axes, shown, [plotting.sector_label(names, code) for code in shown.index])
        plotting.mark_gaps(axes, list(shown.index), ranked_by)
        axes.tick_params(axis="y", labelsize=8)
        axes.locator_params(axis="x", nbins=4)
        axes.set(title=title, xlabel="Change in real output (%)")
    if len(selection.results) > 1:
        plotting.add_legend(figure, handles, list(changes))
    plotting.set_title(figure, selection.title(f"Real output by sector, {when}"))
    return Plot("sectors", f"The sectors that grow most and shrink most, {when}. Each panel has its own scale. Sectors "
                "with an output under 0.1% of the country's GDP are left out.", figure, "Winners and losers by sector")
