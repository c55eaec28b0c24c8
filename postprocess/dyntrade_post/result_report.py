"""The report on one solved scenario, or on several side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from . import bar_figures, path_figures, scatter_figures, scenario_paths, scenario_summary, sector_report, world_map
from .errors import InputError
from .files import read_csv
from .options import Options
from .plotting import Plot
from .policy_title import policy_title
from .report import Report
from .result import Result
from .selection import Selection, is_papers_experiment
from .tables import COUNTRY_COLUMNS, Column, Table, decimals_for
from .wording import joined
from .year_table import year_table

GAINS = {"dynamic_gain": "Dynamic gain", "steady_state_gain": "Steady-state gain", "static_gain": "Static gain"}
# By the kind of shock that moves them.
_REVENUES = {"tariff": "Peak tariff revenue", "export_tax": "Peak export tax revenue"}
_EMPTY_CELLS = ("An empty cell stands for a figure that would mislead: a ratio whose long-run gain is tiny, has the "
                "other sign or is under half the dynamic gain, or a half-life where capital hardly moves, turns back "
                "or has not settled by solver.horizon.")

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


def welfare_and_revenue(result: Result, places: Sequence[str] = ()) -> pd.DataFrame:
    """A revenue is that of the year in which it is largest in size, and is left out unless a shock is to its tax.

    Any groups among `places` follow the countries, with their gains alone.
    """
    welfare = result.welfare
    for kind in _REVENUES:
        is_moved = any(shock.kind.startswith(kind) for shock in result.outlines) or not result.outlines
        if is_moved and f"{kind}_revenue" in result.paths:
            peak = result.percent_of_gdp(f"{kind}_revenue").apply(lambda path: path[path.abs().idxmax()])
            welfare = welfare.assign(**{f"peak_{kind}_revenue": peak}) if peak.any() else welfare
    groups = [place for place in places if place not in welfare.index]
    return pd.concat([welfare, result.gains(groups)[["name", *GAINS]]]).rename_axis("iso") if groups else welfare


def _figures(makers: dict[str, Callable[[Selection], Plot]], selection: Selection,
             prefix: str = "") -> list[tuple[str, Callable[[], Plot]]]:
    def labelled(make: Callable[[Selection], Plot]) -> Plot:
        plot = make(selection)
        economy = f" Economy: {selection.economy}." if selection.economy else ""
        return replace(plot, name=prefix + plot.name, caption=plot.caption + economy)

    return [(name, partial(labelled, make)) for name, make in makers.items()]


def add_figures(report: Report, selection: Selection, prefix: str = "") -> None:
    """Adds the paper's figures. `prefix` tells the files of two economies apart."""
    report.figures += _figures(FIGURES, selection.for_paper(), prefix)


def _differences_table(selection: Selection) -> Table:
    gains = selection.gains(selection.asked_countries)
    first, *others = gains
    decimals = decimals_for(gains)
    data = {f"gain_{number}": gains[label] for number, label in enumerate(gains, 1)}
    data |= {f"difference_{number}": gains[label] - gains[first] for number, label in enumerate(others, 2)}
    headings = [*((label, "%") for label in gains), *((f"{label} less {first}", "points") for label in others)]
    columns = [Column(key, heading, unit, decimals) for key, (heading, unit) in zip(data, headings)]
    return Table("differences_table", "Dynamic gains compared", [*COUNTRY_COLUMNS, *columns],
                 gains.index.to_series().map(selection.first.name_of).to_frame("name").assign(**data).reset_index(),
                 landscape=len(others) > 2)


def _decomposition_table(parts: pd.DataFrame, result: Result, asked: list[str], caption: str,
                         name: str) -> Table:
    headings = {**bar_figures.SOURCE_NAMES, "dynamic_gain": "Dynamic gain"}
    parts = bar_figures.with_groups(parts, result, asked)
    data = welfare_and_revenue(result, asked).join(parts)
    columns = [Column(key, heading, "points" if key in parts else "%", decimals_for(data[["dynamic_gain"]]))
               for key, heading in headings.items() if key in data]
    return Table(name, caption, [*COUNTRY_COLUMNS, *columns], data.reset_index())


def _add_words(report: Report, selection: Selection) -> None:
    several, places = len(selection.results) > 1, selection.subjects()
    for sentences, part in ((report.summary, scenario_summary.policy), (report.remarks, scenario_summary.transfers),
                            (report.remarks, scenario_summary.starting_tariffs),
                            (report.remarks, scenario_summary.missing_volumes)):
        sentences += _by_scenario({label: part(result) for label, result in selection.results.items()})
    for label, result in selection.results.items():
        report.add_answer([f"Under “{label}”, {scenario_summary.short_answer(result, places)}"] if several
                          else scenario_summary.answer(result, places, selection.key_years()))
    report.remarks += scenario_summary.later_changes(selection.changes(), selection.last_year)
    report.remarks += scenario_summary.partial_union(selection.first, selection.focus())
    report.remarks += [scenario_summary.MEANING, scenario_summary.NO_INFLATION, *_by_scenario(
        {label: [scenario_summary.model_sentence(result)] for label, result in selection.results.items()})]


def _by_scenario(sentences: dict[str, list[str]]) -> list[str]:
    """Once where all scenarios have the same sentences, and otherwise under each one's label."""
    first, *others = sentences.values()
    if all(other == first for other in others):
        return first
    return [f"{label}: {' '.join(own)}" for label, own in sentences.items() if own]


def add_scenarios(report: Report, selection: Selection, options: Options) -> None:
    """Adds everything but the welfare tables: the sentences, the figures and the other tables."""
    _add_words(report, selection)
    several, makers = len(selection.results) > 1, dict(_SCENARIO_FIGURES)
    by_sector = sector_report.with_sectors(selection)
    if by_sector:
        makers |= {"The figure of jobs": sector_report.job_bars, "The figure of sectors": sector_report.output_bars}
        report.tables.append(sector_report.output_table(selection))
    for number, (label, result) in enumerate(selection.results.items(), 1):
        of, ending = f" ({label})" * several, f"_{number}" * several
        alone = replace(selection, results={label: result}, asked_countries=selection.focus())
        if label in by_sector:
            report.tables.append(sector_report.jobs_table(alone, f"Jobs by sector{of}", f"jobs_table{ending}"))
            if by_sector[label][1].worker_gains is not None:
                makers["The figure of workers"] = sector_report.worker_bars
                report.tables.append(sector_report.workers_table(alone, f"A worker's gain by starting sector{of}",
                                                                 f"workers_table{ending}"))
        if result.decomposition is not None:
            report.tables.append(_decomposition_table(
                result.decomposition, result, selection.asked_countries, f"The sources of the dynamic gain{of}",
                f"decomposition_table{ending}"))
    report.tables.append(year_table(selection))
    report.figures += _figures(makers, selection)
    wanted = options.paper or options.data is not None or all(map(is_papers_experiment, selection.results.values()))
    if wanted and set(selection.asked_countries) - set(selection.first.names.index):
        report.remarks.append("The figures of the 2017 paper are about single countries, and leave the groups out.")
    (report.figures if wanted else report.on_request).extend(_figures(FIGURES, selection.for_paper()))


def _title(selection: Selection, options: Options) -> str:
    titles = {policy_title(scenario_summary.vocabulary(result)) for result in selection.results.values()}
    if len(selection.results) == 1:
        return options.names[0] if options.names else titles.pop() or "The economy with no change in policy"
    labels = joined([f"“{label}”" for label in selection.results])
    return f"{titles.pop()}: {labels} compared" if len(titles) == 1 and all(titles) else f"{labels} compared"


def result_report(results: Sequence[Result], options: Options) -> Report:
    options.allow_only("the results of solve", "countries", "years", "data", "paper", "names")
    fitted = all(scenario_summary.is_fitted(result) and result.data == results[0].data for result in results)
    selection = select(results, options, f"{results[0].data}, fitted to Table F.1" if fitted else "")
    several = len(selection.results) > 1
    report = Report(_title(selection, options), tables=[_differences_table(selection)] if several else [])
    for number, (label, result) in enumerate(selection.results.items(), 1):
        report.warnings += [f"{label}: {warning}" if several else warning for warning in result.warnings]
        against = "the initial steady state" if result.no_shock is None else "the path without the shock"
        report.tables.append(welfare_table(
            welfare_and_revenue(result, selection.asked_countries),
            f"Welfare gains ({label})" if several or options.names else "Welfare gains",
            f"welfare_table_{number}" if several else "welfare_table",
            [f"They are measured against {against}.", *result.shocks,
             *([f"The economy, {result.data}, is fitted to a published table."] * scenario_summary.is_fitted(result)),
             *(f"Warning: {warning}" for warning in result.warnings)]))
        report.scenarios[f"Scenario of {label}" if several else "The scenario"] = result.scenario
    add_scenarios(report, selection, options)
    return report
