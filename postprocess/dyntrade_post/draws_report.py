"""Error bands: the tables and figures of a sweep whose keys are drawn from distributions."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from . import plotting, sweep_figures
from .best_policy import STAR_CAPTION, mark_best
from .country_names import in_a_sentence
from .draws_paths import PERCENTILE_HEADINGS, PathBands
from .errors import InputError, NotApplicable
from .plotting import COLOURS, Plot
from .report import Report
from .selection import extremes
from .sweep import Sweep
from .sweep_statistics import FEWEST_DRAWS_PER_KEY, percentiles, variance_shares
from .sweep_view import SweepView, choose_axes, show_value
from .tables import COUNTRY_COLUMNS, Column, Table, decimals_for
from .wording import GROUP_WORDS, capitalised, gain_and_lose, joined, two_digits

# The solver leaves errors of up to about this size.
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Draws:
    # Of every case.
    view: SweepView
    drawn: list[str]
    # What the figures call each column of the view's values.
    labels: pd.Series

    @property
    def listed(self) -> list[str]:
        """The other keys that vary. A band is across the draws at one value of each of these."""
        return [key for key in self.view.keys if key not in self.drawn and self.view.keys[key].nunique() > 1]

    def groups(self) -> pd.Series:
        """By case, the number of its combination of the listed keys."""
        keys = self.view.keys
        return keys.groupby(self.listed, sort=False).ngroup() if self.listed else pd.Series(0, keys.index)

    def medians(self, x: str | None = None, y: str | None = None) -> SweepView:
        """A view with a case for each combination of the listed keys."""
        keys = self.view.keys[self.listed].groupby(self.groups()).first()
        series = {name: (title, "Median " + unit[:1].lower() + unit[1:])
                  for name, (title, unit) in self.view.series.items()}
        x, y = choose_axes(keys, x, y)
        return replace(self.view, keys=keys, values=self.view.values.groupby(self.groups()).median(), series=series,
                       x=x, y=y)

    def held(self) -> tuple[pd.Index, str]:
        """The cases at one value of each listed key, and a phrase that says which."""
        if not self.listed:
            return self.view.keys.index, ""
        keys, phrase = self.medians().holding_all_but()
        return self.view.keys.index[self.groups().isin(keys.index)], phrase

    def summary(self, cases: pd.Index) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The percentiles, and the shares of the variance."""
        values = self.view.values.loc[cases]
        return percentiles(values), variance_shares(self.view.keys.loc[cases, self.drawn], values)

    def by_main_key(self) -> SweepView:
        """The view, against the drawn key that explains most for its first series."""
        shares = self.summary(self.view.keys.index)[1].loc[next(iter(self.view.series))].dropna()
        return self.view if shares.empty else replace(self.view, x=shares.idxmax(), y=None)


def _bands_table(draws: Draws, names: pd.Series | None, heading: str, unit: str, notes: list[str]) -> Table:
    view, parts = draws.view, []
    for _, keys in view.keys.groupby(draws.groups()):
        bands, shares = draws.summary(keys.index)
        most = shares.fillna(0).idxmax(axis=1).map(view.words)
        bands["matters_most"] = most.where(shares.notna().all(axis=1), "")
        parts.append(bands.assign(variance_share=shares.max(axis=1),
                                  **{key: show_value(keys[key].iloc[0]) for key in draws.listed}))
    data = pd.concat(parts).loc[view.values.columns]
    decimals = decimals_for(data[list(PERCENTILE_HEADINGS)]) if view.by_country else 3
    columns = [*(COUNTRY_COLUMNS if view.by_country else [Column("statistic", "Statistic")]),
               *(Column(key, view.heading(key)) for key in draws.listed), Column("draws", "Draws", decimals=0),
               *(Column(key, words, unit, decimals) for key, words in PERCENTILE_HEADINGS.items()),
               Column("above_zero", "Draws above 0", "%", 0), Column("matters_most", "Matters most"),
               Column("variance_share", "Its share of the variance", "%", 0)]
    data = data.reset_index() if names is None else data.reset_index().join(names, on="iso")
    return Table("welfare_table" if view.by_country else "statistics_table", f"{heading} across the draws", columns,
                 data, ["Nine draws in ten lie between the two percentiles. The band reflects the distributions that "
                        "were assumed, and no other uncertainty.", *notes], landscape=True)


def _country_bands(draws: Draws) -> Plot:
    cases, held = draws.held()
    bands = percentiles(draws.view.values.loc[cases]).dropna()
    if bands.empty:
        raise NotApplicable(f"no case has a result{held}")
    shown = bands.loc[extremes(bands["median"], 30, list(draws.view.series))]
    figure, (axes,) = plotting.panels(1, width=7.2, height=0.6 + 0.2 * len(shown))
    rows = np.arange(len(shown))
    handles = [axes.barh(rows, shown[high] - shown[low], 0.6, shown[low], color=band[2])
               for (low, high), band in zip((("p05", "p95"), ("p25", "p75")), sweep_figures.BANDS)]
    handles += axes.plot(shown["median"], rows, **{**plotting.point_style(0), "alpha": 1})
    plotting.name_rows(axes, list(draws.labels[shown.index]))
    plotting.mark_gaps(axes, list(shown.index), bands["median"])
    axes.set_xlabel(draws.view.unit)
    plot = sweep_figures.finish_bands("draws_bands", f"Spread across the draws{held}", figure, handles)
    left_out = f" Dotted lines stand for the other {len(bands) - len(shown)} countries." * (len(shown) < len(bands))
    return replace(plot, caption=plot.caption + left_out, heading="How sure the gains are")


def _importance(draws: Draws) -> Plot:
    cases, held = draws.held()
    shares = draws.summary(cases)[1].loc[list(draws.view.series)].dropna()
    if shares.empty:
        raise NotApplicable(f"it needs a result that varies, and {FEWEST_DRAWS_PER_KEY} draws for each key")
    figure, (axes,) = plotting.panels(1, width=7.2, height=0.9 + 0.3 * len(shares))
    starts = shares.cumsum(axis=1) - shares
    handles = [axes.barh(range(len(shares)), shares[key], 0.7, starts[key], color=COLOURS[k % len(COLOURS)],
                         edgecolor="white", hatch="///" * (k // len(COLOURS))) for k, key in enumerate(shares)]
    plotting.name_rows(axes, list(draws.labels[shares.index]))
    axes.set(xlabel="Share of the variance across the draws (%)", xlim=(0, max(100, shares.sum(axis=1).max())))
    plotting.add_legend(figure, handles, [capitalised(draws.view.words(key)) for key in shares])
    plotting.set_title(figure, f"Which parameter matters most{held}")
    return Plot("draws_importance", "The share of the variance that each parameter explains on its own, estimated from "
                "the draws. What is left of 100 comes from parameters acting together.", figure,
                "Which parameter matters most")


def _bands_over_key(draws: Draws, medians: SweepView) -> Plot:
    keys, held = medians.holding_all_but(medians.x)
    sweep_figures.require_values(medians.values.loc[keys.index, list(medians.series)], held)
    figure, panels = sweep_figures.panel_per_series(medians)
    groups = draws.groups()
    for axes, (name, (title, unit)) in zip(panels, draws.view.series.items()):
        x = sweep_figures.positions(axes.xaxis, medians, medians.x)[keys.index]
        samples = {place: draws.view.values[name][groups == group] for group, place in x.items()}
        handles = sweep_figures.draw_bands(axes, medians, samples)
        if medians.has_best(medians.x):
            mark_best(axes, medians.values.loc[keys.index, name].set_axis(x), COLOURS[0])
        axes.set(title=title, ylabel=unit)
    plot = sweep_figures.finish_bands("draws_curves", f"Spread across the draws, by {medians.words(medians.x)}{held}",
                                      figure, handles)
    return replace(plot, caption=plot.caption + STAR_CAPTION * medians.has_best(medians.x),
                   heading=f"By {medians.words(medians.x)}")


def _sentences(draws: Draws, subject: str, unit: str) -> list[str]:
    cases, held = draws.held()
    bands, shares = draws.summary(cases)
    sentences = []
    for name, (title, _) in draws.view.series.items():
        row = bands.loc[name]
        if row["draws"] == 0:
            continue
        low, median, high = (two_digits(row[key], 6) + unit for key in PERCENTILE_HEADINGS)
        most = shares.loc[name].dropna()
        cause = f" The {draws.view.words(most.idxmax())} matters most." if len(most) > 1 else ""
        sentences.append(f"{title}{held}: the {subject} is {median}, and nine draws in ten lie between {low} and "
                         f"{high}.{cause}")
    return sentences


def _signs(draws: Draws, names: pd.Series) -> str:
    """Names every place whose band holds both gains and losses, those of the figures first."""
    cases, held = draws.held()
    bands = percentiles(draws.view.values.loc[cases]).dropna()
    doubtful = bands.index[(bands["p05"] < -_ROUNDING) & (bands["p95"] > _ROUNDING)]
    named = [GROUP_WORDS.get(place, f"the group “{place}”") if place in draws.view.groups
             else in_a_sentence(names[place]) or place
             for place in sorted(doubtful, key=lambda place: (place not in draws.view.series, names[place]))]
    countries = bands.drop(list(draws.view.groups), errors="ignore")
    gain, lose = int((countries["p05"] > _ROUNDING).sum()), int((countries["p95"] < -_ROUNDING).sum())
    doubt = (f"The sign is in doubt for {joined(named)}, where the band holds both gains and losses." if named
             else "The sign is not in doubt for any country.")
    return f"{doubt} Of the {len(countries)} countries{held}, {gain_and_lose(gain, lose)} across the whole band."


def add_draws(report: Report, draws: Draws, sweep: Sweep, names: pd.Series | None, heading: str, unit: str) -> None:
    """`names` holds the names of the countries and groups, where the rows are those."""
    subject = "median" if names is None else f"median {heading.lower()}"
    report.add_answer(_sentences(draws, subject, unit if unit in ("%", "") else f" {unit}"))
    if names is not None and draws.view.is_gain:
        report.add_answer([_signs(draws, names)])
    assumed = [f"the {draws.view.words(key)} from {sweep.distributions[key]}" for key in draws.drawn]
    report.summary.insert(0, f"The sweep draws {joined(assumed)}.")
    report.remarks.append("The bands reflect the distributions that were assumed, and no other uncertainty about the "
                          "model or the data.")
    report.tables.append(_bands_table(draws, names, heading, unit, list(report.warnings)))
    if draws.view.by_country:
        report.figures.append(("The figure of bands", partial(_country_bands, draws)))
    if len(draws.drawn) > 1:
        report.figures.append(("The figure of parameters", partial(_importance, draws)))


def add_path_bands(report: Report, draws: Draws, sweep: Sweep, names: pd.Series, last_year: int | None) -> None:
    """For the places that have `names`."""
    try:
        PathBands.of(sweep, *draws.held(), names, last_year).add_to(report)
    except NotApplicable as reason:
        if last_year is not None:
            raise InputError(f"--years: {reason}") from reason
        report.remarks.append(f"There are no bands around the paths by year: {reason}.")


def add_bands_over_key(report: Report, draws: Draws, medians: SweepView) -> None:
    report.figures.insert(0, ("The figure of bands by key", partial(_bands_over_key, draws, medians)))
