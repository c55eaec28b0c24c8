"""The report on one solved scenario, or on several side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from . import bar_figures, path_figures, scatter_figures, scenario_paths, scenario_summary, world_map
from .errors import InputError
from .files import read_csv
from .options import Options
from .plotting import Plot
from .report import Report
from .result import Result
from .selection import Selection, is_papers_experiment
from .tables import Column, Table, decimals_for

GAINS = {"dynamic_gain": "Dynamic gain", "steady_state_gain": "Steady-state gain", "static_gain": "Static gain"}
COUNTRY_COLUMNS = [Column("iso", "Code"), Column("name", "Country", shortened=True)]
# By the kind of shock that moves them.
_REVENUES = {"tariff": "Peak tariff revenue", "export_tax": "Peak export tax revenue"}
_EMPTY_CELLS = ("An empty cell stands for a figure that would mislead: a ratio whose long-run gain is tiny, has the "
                "other sign or is under half the dynamic gain, or a half-life where capital hardly moves or has not "
                "settled by solver.horizon.")

_SCENARIO_FIGURES: dict[str, Callable[[Selection], Plot]] = {
    "The map": world_map.gain_map,
    "The ranking": bar_figures.gain_bars,
    "The figure of paths": scenario_paths.paths,
    "The decomposition": bar_figures.decomposition,
}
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
    return Selection.of(results, options.countries, options.years, economy, observations, options.names)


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
    columns += [Column(key, heading, "% of GDP", decimals_for(welfare[[key]])) for kind, heading in _REVENUES.items()
                if (key := f"peak_{kind}_revenue") in welfare]
    welfare = welfare.assign(ratio=gain_ratio(welfare))
    footnote = [_EMPTY_CELLS] if welfare[["ratio", "half_life"]].isna().any(axis=None) else []
    return Table(name, caption, columns, welfare.reset_index(), [
        "Gains are in consumption per head. The dynamic gain counts the whole transition, the steady-state gain only "
        "the long run, and the static gain holds capital fixed. The half-life is the time until capital has covered "
        "half its way.", *notes, *footnote])


def welfare_and_revenue(result: Result) -> pd.DataFrame:
    """A revenue is that of the year in which it is largest in size, and is left out unless a shock is to its tax."""
    welfare = result.welfare
    for kind in _REVENUES:
        is_moved = any(shock.kind.startswith(kind) for shock in result.outlines) or not result.outlines
        if is_moved and f"{kind}_revenue" in result.paths:
            peak = result.percent_of_gdp(f"{kind}_revenue").apply(lambda path: path[path.abs().idxmax()])
            welfare = welfare.assign(**{f"peak_{kind}_revenue": peak}) if peak.any() else welfare
    return welfare


def _figures(makers: dict[str, Callable[[Selection], Plot]], selection: Selection,
             prefix: str = "") -> list[tuple[str, Callable[[], Plot]]]:
    def labelled(make: Callable[[Selection], Plot]) -> Plot:
        plot = make(selection)
        economy = f" Economy: {selection.economy}." if selection.economy else ""
        return replace(plot, name=prefix + plot.name, caption=plot.caption + economy)

    return [(name, partial(labelled, make)) for name, make in makers.items()]


def add_figures(report: Report, selection: Selection, prefix: str = "") -> None:
    """Adds the paper's figures. `prefix` tells the files of two economies apart."""
    report.figures += _figures(FIGURES, selection, prefix)


def _differences_table(selection: Selection) -> Table:
    gains = selection.gains()
    first, *others = gains
    decimals = decimals_for(gains)
    data = {f"gain_{number}": gains[label] for number, label in enumerate(gains, 1)}
    data |= {f"difference_{number}": gains[label] - gains[first] for number, label in enumerate(others, 2)}
    headings = [*((label, "%") for label in gains), *((f"{label} less {first}", "points") for label in others)]
    columns = [Column(key, heading, unit, decimals) for key, (heading, unit) in zip(data, headings)]
    return Table("differences_table", "Dynamic gains compared", [*COUNTRY_COLUMNS, *columns],
                 selection.first.names.to_frame().assign(**data).reset_index(), landscape=len(others) > 2)


def _decomposition_table(parts: pd.DataFrame, result: Result, caption: str, name: str) -> Table:
    headings = {**bar_figures.SOURCE_NAMES, "dynamic_gain": "Dynamic gain"}
    data = result.welfare.join(parts)
    columns = [Column(key, heading, "points" if key in parts else "%", decimals_for(data[["dynamic_gain"]]))
               for key, heading in headings.items() if key in data]
    return Table(name, caption, [*COUNTRY_COLUMNS, *columns], data.reset_index())


def _sectors_table(selection: Selection) -> Table:
    changes, names, when = bar_figures.sector_changes(selection)
    several = len(selection.results) > 1
    columns = [Column(f"real_output_{number}" if several else "real_output", label if several else "Real output", "%",
                      min(decimals_for(changes), 2)) for number, label in enumerate(changes, 1)]
    data = changes.loc[selection.focus()].set_axis([column.key for column in columns], axis=1).reset_index()
    data = data.assign(name=data["iso"].map(selection.first.names), sector_name=data["sector"].map(names))
    return Table("sectors_table", f"The change in real output by sector, {when}",
                 [*COUNTRY_COLUMNS, Column("sector", "Sector code"), Column("sector_name", "Sector"), *columns], data,
                 ["It covers the countries in the figures, and sectors with an output over 0.1% of GDP."],
                 landscape=several)


def _workers_table(gains: pd.DataFrame, names: pd.Series, selection: Selection, caption: str, name: str) -> Table:
    data = gains.loc[selection.focus()].rename_axis(index="iso").stack().rename("worker_gain").reset_index()
    data = data.assign(name=data["iso"].map(selection.first.names), sector_name=data["sector"].map(names))
    columns = [Column("sector", "Sector code"), Column("sector_name", "Sector"),
               Column("worker_gain", "Gain", "%", min(decimals_for(data[["worker_gain"]]), 3))]
    return Table(name, caption, [*COUNTRY_COLUMNS, *columns], data,
                 ["It is the change in the present value of the expected real wage. It leaves out income from capital "
                  "and from taxes on trade, so it does not add up to the country's gain."])


def add_scenarios(report: Report, selection: Selection, options: Options) -> None:
    """Adds everything but the welfare tables: the opening sentences, the figures and the other tables."""
    several = len(selection.results) > 1
    for label, result in selection.results.items():
        sentences = scenario_summary.sentences(result, [] if several else selection.focus())
        report.summary += [f"{label}: {' '.join(sentences)}"] if several else sentences
    models = {label: scenario_summary.model_sentence(result) for label, result in selection.results.items()}
    alike = len(set(models.values())) == 1
    report.remarks += [scenario_summary.MEANING, *({*models.values()} if alike else map(": ".join, models.items()))]
    makers = dict(_SCENARIO_FIGURES)
    if any(result.sectors and len(result.sectors.names) > 1 for result in selection.results.values()):
        makers["The figure of sectors"] = bar_figures.sector_bars
        report.tables.append(_sectors_table(selection))
    for number, (label, result) in enumerate(selection.results.items(), 1):
        if result.sectors and result.sectors.worker_gains is not None:
            report.tables.append(_workers_table(
                result.sectors.worker_gains, result.sectors.names, selection,
                "A worker's gain by starting sector" + f" ({label})" * several,
                "workers_table" + f"_{number}" * several))
        if result.decomposition is not None:
            report.tables.append(_decomposition_table(
                result.decomposition, result, "The sources of the dynamic gain" + f" ({label})" * several,
                "decomposition_table" + f"_{number}" * several))
    report.figures += _figures(makers, selection)
    wanted = options.paper or options.data is not None or all(map(is_papers_experiment, selection.results.values()))
    (report.figures if wanted else report.on_request).extend(_figures(FIGURES, selection))


def result_report(results: Sequence[Result], options: Options) -> Report:
    options.allow_only("the results of solve", "countries", "years", "data", "paper", "names")
    fitted = all(scenario_summary.is_fitted(result) and result.data == results[0].data for result in results)
    selection = select(results, options, f"{results[0].data}, fitted to Table F.1" if fitted else "")
    several = len(selection.results) > 1
    report = Report("Scenarios compared" if several else options.names[0] if options.names else "Gains and losses, "
                    "year by year", tables=[_differences_table(selection)] if several else [])
    for number, (label, result) in enumerate(selection.results.items(), 1):
        report.warnings += [f"{label}: {warning}" if several else warning for warning in result.warnings]
        against = "the initial steady state" if result.no_shock is None else "the path without the shock"
        report.tables.append(welfare_table(
            welfare_and_revenue(result), f"Welfare gains ({label})" if several or options.names else "Welfare gains",
            f"welfare_table_{number}" if several else "welfare_table",
            [f"They are measured against {against}.", *result.shocks,
             *([f"The economy, {result.data}, is fitted to a published table."] * scenario_summary.is_fitted(result)),
             *(f"Warning: {warning}" for warning in result.warnings)]))
        report.scenarios[f"Scenario of {label}" if several else "The scenario"] = result.scenario
    add_scenarios(report, selection, options)
    return report
