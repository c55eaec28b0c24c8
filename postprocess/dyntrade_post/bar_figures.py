"""Figures with a bar for each country or group: the gains and their sources."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from . import plotting
from .errors import NotApplicable
from .plotting import COLOURS, Plot
from .result import Result
from .selection import Selection, extremes
from .wording import two_digits

SOURCE_NAMES = {"factor_income": "Wages and rents", "tariff_revenue": "Tariff revenue", "transfers": "Transfers",
                "borrowing": "Borrowing", "investment": "Investment", "export_tax_revenue": "Export taxes"}
_GAIN, _LOSS = COLOURS[:2]
# In inches, for one bar with its label.
_ROW = 0.2


def draw_bars(axes: Axes, values: pd.DataFrame, labels: list[str]) -> list[object]:
    """A group of bars for each row, with one for each column. Returns a handle for each column."""
    width = 0.76 / len(values.columns)
    handles = []
    for k, (_, column) in enumerate(values.items()):
        colour = np.where(column < 0, _LOSS, _GAIN) if len(values.columns) == 1 else COLOURS[k % len(COLOURS)]
        handles.append(axes.barh(np.arange(len(values)) - 0.38 + (k + 0.5) * width, column, width, color=colour))
    if len(values.columns) == 1:
        axes.bar_label(handles[0], [two_digits(value) for value in column], padding=2, fontsize=7.5)
    plotting.name_rows(axes, labels, margin=0.22 if len(values.columns) == 1 else 0.05)
    return handles


def row_height(scenarios: int) -> float:
    return max(_ROW, 0.11 * scenarios + 0.04)


def gain_bars(selection: Selection) -> Plot:
    gains = selection.gains(selection.focus())
    several = len(gains.columns) > 1
    shown = gains.loc[selection.most_moved(12) if several else extremes(gains.iloc[:, 0], 30, selection.focus())]
    figure, (axes,) = plotting.panels(1, width=7.2, height=0.5 + row_height(len(gains.columns)) * len(shown))
    handles = draw_bars(axes, shown, selection.country_labels(shown.index))
    for iso, label in zip(shown.index, axes.get_yticklabels()):
        label.set_fontweight("bold" if iso in selection.subjects() else "normal")
    axes.set_xlabel("Dynamic gain (% of consumption)")
    if several:
        plotting.add_legend(figure, handles, list(gains))
    else:
        plotting.mark_gaps(axes, list(shown.index), gains.iloc[:, 0])
    plotting.set_title(figure, selection.title("Dynamic gains, ranked"))
    left_out = len(gains) - len(shown)
    return Plot("gain_bars", ("The countries that any scenario moves most, in the order of their mean gain." if several
                              else "The countries from the highest dynamic gain to the lowest.")
                + " Those that the report is about are in bold."
                + (f" The table has the other {left_out}." if left_out else ""), figure,
                "Who gains and who loses")


def with_groups(parts: pd.DataFrame, result: Result, places: list[str]) -> pd.DataFrame:
    """Adds a row for each group among `places`, which weights its members as its gain does."""
    groups = [place for place in places if place not in parts.index]
    if not groups:
        return parts
    means = {}
    for source, part in parts.items():
        as_gain = replace(result, welfare=result.welfare.assign(dynamic_gain=part))
        means[source] = as_gain.gains(groups)["dynamic_gain"]
    return pd.concat([parts, pd.DataFrame(means)]).rename_axis("iso")


def decomposition(selection: Selection) -> Plot:
    parts = {label: result.decomposition for label, result in selection.results.items()
             if result.decomposition is not None}
    if len(parts) < len(selection.results):
        raise NotApplicable("the release that wrote the results did not store it; solve the scenario again")
    gains = selection.gains(selection.focus())
    countries = selection.most_moved(6 if len(parts) == 1 else 2)
    parts = {label: with_groups(table.reindex(columns=SOURCE_NAMES, fill_value=0.0), selection.results[label],
                                countries) for label, table in parts.items()}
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
                "against consumption, so a country that invests less has a positive part there."
                + " Transfers are what pays for a lasting trade deficit." * ("transfers" in sources), figure,
                "Where the gains come from")
