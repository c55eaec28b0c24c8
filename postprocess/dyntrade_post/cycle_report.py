"""The tables and figures of a business-cycle run."""

import re
from collections.abc import Iterator
from functools import partial

import pandas as pd

from . import cycle_figures
from .branch_figures import branches
from .cycles import Cycles
from .options import Options
from .report import Report
from .scorecard import open_with_scorecard
from .selection import choose
from .sweep_view import is_numeric
from .tables import Column, Table

# These are drawn; their CSV files lie beside results.h5.
_LONG_TABLES = ("responses", "closure_responses", "simulation", "tariff", "excess_demand", "roots",
                "scorecard", "figure2", "figure3")


def _column(name: str, values: pd.Series) -> Column:
    heading = name.replace("_", " ")
    if not is_numeric(values):
        return Column(name, heading)
    numbers = values.dropna()
    # The roots that decide stability differ from 1 only in the sixth place.
    return Column(name, heading, decimals=0 if (numbers == numbers.round()).all() else 7 if "root" in name else 4)


def _tables(run: Cycles) -> Iterator[Table]:
    frames = {"statistics": run.statistics.reset_index(), **run.tables}
    for name, frame in frames.items():
        if name not in _LONG_TABLES and not frame.empty:
            yield Table(f"{name}_table", run.descriptions.get(name, "Statistics"),
                        [_column(key, frame[key]) for key in frame], frame, run.notes, landscape=frame.shape[1] > 6)


def _paths(run: Cycles, options: Options) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The stem of each figure's files, its title, and its paths by quarter."""
    responses = run.tables.get("responses", pd.DataFrame({"shock": []}))
    shocks = list(responses["shock"].unique())
    for shock in choose("--shocks", shocks, options.shocks) or shocks:
        yield ("responses_" + re.sub(r"\W", "_", shock),
               f"Responses to the {shock.replace('_', ' ')} shock, from the steady state",
               responses[responses["shock"] == shock].drop(columns="shock").set_index("period"))
    if "simulation" in run.tables:
        yield "simulation", "A simulation, unfiltered, from the steady state", run.tables["simulation"].set_index(
            "period")
    if "tariff" in run.tables:
        yield "tariff", "After both countries remove the tariff", run.tables["tariff"].set_index("quarter")


def cycle_report(run: Cycles, options: Options) -> Report:
    options.allow_only("a business-cycle run", "shocks", "series", "countries")
    warnings = [f"No solution: {run.error}"] if run.error else []
    report = Report(run.title, run.notes, warnings + run.warnings, list(_tables(run)), {"The scenario": run.scenario})

    paths = list(_paths(run, options))
    columns = [column for _, _, frame in paths for column in frame]
    columns += list(run.tables["closure_responses"].columns[2:]) if "closure_responses" in run.tables else []
    parts = [cycle_figures.split_series(column) for column in columns]
    series = choose("--series", list(dict.fromkeys(variable for variable, _ in parts)), options.series)
    countries = choose("--countries", list(dict.fromkeys(code for _, code in parts if code)), options.countries)
    for name, title, frame in paths:
        report.figures.append((f"The figure {name}",
                               partial(cycle_figures.paths_by_country, name, title, frame, series, countries)))
    by_table = {"closure_responses": partial(cycle_figures.paths_by_closure, run, series),
                "pairs": partial(cycle_figures.trade_and_comovement, run),
                "excess_demand": partial(cycle_figures.excess_demand, run)}
    report.figures += [(f"The figure of {table}", make) for table, make in by_table.items() if table in run.tables]
    if run.model == "bodenstein2011":
        report.figures += [(name, partial(branches, name, run.descriptions[name], run.tables[name]))
                           for name in ("figure2", "figure3") if name in run.tables]
    if "scorecard" in run.tables:
        open_with_scorecard(report, run.tables["scorecard"])
    else:
        report.figures.append(("The figure of moments", partial(cycle_figures.moments, run)))
    return report
