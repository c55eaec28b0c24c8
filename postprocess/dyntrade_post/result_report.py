"""The welfare table and the paper's figures for solved scenarios."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from . import path_figures, scatter_figures
from .country_names import short_name
from .errors import InputError
from .files import read_csv
from .options import Options
from .plotting import Plot
from .report import Report
from .result import Result
from .selection import Selection
from .tables import Column, Table, decimals_for

GAINS = {"dynamic_gain": "Dynamic gain", "steady_state_gain": "Steady-state gain", "static_gain": "Static gain"}
COUNTRY_COLUMNS = [Column("iso", "Code"), Column("name", "Country", shortened=True)]
_REVENUE = "peak_tariff_revenue"
_EMPTY_CELLS = ("An empty cell stands for a figure that would mislead: a ratio whose long-run gain is tiny, has the "
                "other sign or is under half the dynamic gain, or a half-life where capital hardly moves or has not "
                "settled by solver.horizon.")

FIGURES: dict[str, Callable[[Selection], Plot]] = {
    "The overview": scatter_figures.overview,
    "Figure 1": scatter_figures.model_against_data,
    "Figure 2": path_figures.prices,
    "Figure 3": path_figures.quantities,
    "Figure 4": path_figures.capital,
    "Figure 5": path_figures.sufficient_statistic,
    "Figure 6": scatter_figures.first_year,
    "Figure 7": path_figures.balances,
    "Figure 8": scatter_figures.half_life,
    "Figure 9": path_figures.relative_consumption,
    "Figure 10": scatter_figures.long_run_elasticity,
}


def read_observations(file: Path, codes: Sequence[str]) -> pd.DataFrame:
    """What Figure 1 compares the model with, from a data folder's countries.csv."""
    table = read_csv(file, text=["iso"], numbers=["population", "capital", "investment_share"]).set_index("iso")
    missing = [code for code in codes if code not in table.index]
    if missing or not table.index.is_unique:
        raise InputError(f"{file} needs exactly one row for each country of the results"
                         + (f"; it lacks {', '.join(missing)}" if missing else ""))
    table = table.loc[list(codes)]
    return pd.DataFrame({"capital_per_head": table["capital"] / table["population"],
                         "investment_rate": table["investment_share"]})


def select(results: Sequence[Result], options: Options, economy: str = "") -> Selection:
    codes = list(results[0].names.index)
    observations = None if options.data is None else read_observations(Path(options.data) / "countries.csv", codes)
    return Selection.of(results, options.countries, options.years, economy, observations)


def gain_ratio(welfare: pd.DataFrame) -> pd.Series:
    """The dynamic gain in per cent of the steady-state gain, left out wherever the program's own table omits it."""
    dynamic, steady = welfare["dynamic_gain"], welfare["steady_state_gain"]
    largest = dynamic.abs().max()
    decimals = 2 if largest >= 10 else 3 if largest >= 1 else 4
    ratio = 100 * dynamic / steady
    return ratio.where((steady.abs() >= 10.0 ** -decimals / 2) & (ratio > 0) & (ratio <= 200))


def welfare_table(welfare: pd.DataFrame, caption: str = "Welfare gains", name: str = "welfare_table",
                  notes: Sequence[str] = ()) -> Table:
    decimals = decimals_for(welfare[list(GAINS)])
    columns = [*COUNTRY_COLUMNS, *(Column(key, heading, "%", decimals) for key, heading in GAINS.items()),
               Column("ratio", "Dynamic / steady", "%", 1, in_csv=False), Column("half_life", "Half-life", "years", 1)]
    if _REVENUE in welfare:
        columns.append(Column(_REVENUE, "Peak tariff revenue", "% of GDP", decimals_for(welfare[[_REVENUE]])))
    welfare = welfare.assign(ratio=gain_ratio(welfare))
    footnote = [_EMPTY_CELLS] if welfare[["ratio", "half_life"]].isna().any(axis=None) else []
    return Table(name, caption, columns, welfare.reset_index(), [
        "Gains are in consumption per head. The dynamic gain counts the whole transition, the steady-state gain only "
        "the long run, and the static gain holds capital fixed. The half-life is the time until capital has covered "
        "half its way.", *notes, *footnote])


def welfare_and_revenue(result: Result) -> pd.DataFrame:
    """The revenue is that of the year in which it is largest in size, and is left out unless a shock is to tariffs."""
    revenue = result.percent_of_gdp("tariff_revenue")
    peak = revenue.apply(lambda path: path[path.abs().idxmax()])
    on_tariffs = any(shock.kind.startswith("tariff") for shock in result.outlines) or not result.outlines
    return result.welfare.assign(**{_REVENUE: peak}) if on_tariffs and peak.any() else result.welfare


def add_figures(report: Report, selection: Selection, prefix: str = "") -> None:
    """`prefix` tells the files of two economies apart."""
    def labelled(make: Callable[[Selection], Plot]) -> Plot:
        plot = make(selection)
        economy = f" Economy: {selection.economy}." if selection.economy else ""
        return replace(plot, name=prefix + plot.name, caption=plot.caption + economy)

    report.figures += [(name, partial(labelled, make)) for name, make in FIGURES.items()]


def result_report(results: Sequence[Result], options: Options) -> Report:
    options.allow_only("the results of solve", "countries", "years", "data")
    fitted = all(result.data == "paper2017" for result in results)
    selection = select(results, options, "paper2017, fitted to Table F.1" if fitted else "")
    report = Report("Transition paths and welfare gains")
    several = len(selection.results) > 1
    for number, (label, result) in enumerate(selection.results.items(), 1):
        gains = result.welfare["dynamic_gain"]
        shown = Column("", "", decimals=decimals_for(gains.to_frame())).show
        lowest, highest = (short_name(result.names[iso]) for iso in (gains.idxmin(), gains.idxmax()))
        report.summary.append(
            f"{label}: {len(gains)} countries over {result.horizon} years. The median dynamic gain is "
            f"{shown(gains.median())}%; the range is from {shown(gains.min())}% ({lowest}) to "
            f"{shown(gains.max())}% ({highest}).")
        report.summary += result.shocks
        report.warnings += [f"{label}: {warning}" if several else warning for warning in result.warnings]
        against = "the initial steady state" if result.no_shock is None else "the path without the shock"
        report.tables.append(welfare_table(
            welfare_and_revenue(result), f"Welfare gains ({label})",
            f"welfare_table_{number}" if several else "welfare_table",
            [f"They are measured against {against}.", *result.shocks,
             *(["The economy, paper2017, is fitted to a published table."] if result.data == "paper2017" else []),
             *(f"Warning: {warning}" for warning in result.warnings)]))
        report.scenarios[f"Scenario of {label}"] = result.scenario
    add_figures(report, selection)
    return report
