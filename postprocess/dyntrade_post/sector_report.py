"""Output, jobs and workers' gains by sector, for the countries and groups that a report is about."""

from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure

from . import plotting
from .bar_figures import draw_bars, row_height
from .plotting import Plot
from .result import Result
from .sectors import Sectors
from .selection import Selection, extremes
from .tables import COUNTRY_COLUMNS, Column, Table, decimals_for
from .year_table import table_years, year_heading

_MOST_PANELS = 4
_COLUMNS = [*COUNTRY_COLUMNS, Column("sector", "Sector code"), Column("sector_name", "Sector")]
_HEADING = "Winners and losers by sector"
_SMALL = "Sectors with an output under 0.1% of GDP are left out."
_WORKERS = ("It is the change in the present value of the expected real wage. It leaves out income from capital and "
            "from taxes on trade, so it does not add up to the country's gain.")

# Gives a value by sector for one place.
BySector = Callable[[Result, Sectors, str], pd.Series]


def with_sectors(selection: Selection) -> dict[str, tuple[Result, Sectors]]:
    return {label: (result, result.sectors) for label, result in selection.results.items()
            if result.sectors and len(result.sectors.names) > 1}


def _starting(result: Result, sectors: Sectors, place: str, variable: str) -> pd.DataFrame:
    """The place's members by sectors."""
    return sectors.initial_steady_state[variable].unstack().loc[list(result.members(place)), sectors.names.index]


def _gathered(selection: Selection, value: BySector, large_only: bool = True) -> pd.DataFrame:
    """(iso, sector) by scenario."""
    def of(result: Result, sectors: Sectors, place: str) -> pd.Series:
        gdp = result.initial_steady_state["gdp"][list(result.members(place))].sum()
        # A sector that is next to nothing can double and mean nothing.
        matters = _starting(result, sectors, place, "output").sum() > 1e-3 * gdp
        return value(result, sectors, place)[matters | (not large_only)]

    return pd.DataFrame({label: pd.concat({place: of(result, sectors, place) for place in selection.focus()},
                                          names=["iso", "sector"])
                         for label, (result, sectors) in with_sectors(selection).items()})


def _names(selection: Selection) -> pd.Series:
    return pd.Series({code: name for _, sectors in with_sectors(selection).values()
                      for code, name in sectors.names.items()})


def _when(selection: Selection, year_of: Callable[[Result], int | None]) -> str:
    times = {label: "in the long run" if (year := year_of(result)) is None
             else f"in {result.year_name(year - result.first_year + 1)}"
             for label, (result, _) in with_sectors(selection).items()}
    alike = len(set(times.values())) == 1
    return next(iter(times.values())) if alike else ", ".join(f"{time} for {label}" for label, time in times.items())


def _bars(selection: Selection, values: pd.DataFrame, title: str, unit: str) -> Figure:
    places, names = selection.asked_countries or selection.focus()[:_MOST_PANELS], _names(selection)
    most = 12 if len(values.columns) == 1 else 8
    figure, panels = plotting.panels(len(places), width=8.6 if len(places) > 1 else 6.4,
                                     height=0.8 + row_height(len(values.columns)) * min(most, len(names)))
    for axes, place, label in zip(panels, places, selection.country_labels(places)):
        ranked_by = values.loc[place].mean(axis=1).dropna()
        shown = values.loc[place].loc[extremes(ranked_by, most)]
        handles = draw_bars(axes, shown, [plotting.sector_label(names, code) for code in shown.index])
        plotting.mark_gaps(axes, list(shown.index), ranked_by)
        axes.tick_params(axis="y", labelsize=8)
        axes.locator_params(axis="x", nbins=4)
        axes.set(title=label, xlabel=unit)
    if len(selection.results) > 1:
        plotting.add_legend(figure, handles, list(values))
    plotting.set_title(figure, selection.title(title))
    return figure


def _table(selection: Selection, name: str, caption: str, columns: list[Column], values: pd.DataFrame,
           note: str) -> Table:
    data = values.set_axis([column.key for column in columns], axis=1).reset_index()
    data = data.assign(name=data["iso"].map(selection.first.name_of), sector_name=data["sector"].map(_names(selection)))
    return Table(name, caption, [*_COLUMNS, *columns], data, [note], landscape=len(columns) > 1)


def _output(selection: Selection) -> tuple[pd.DataFrame, str]:
    changes = _gathered(selection, lambda result, _, place:
                        result.sector_measures(place, result.last_year_of_shocks)["real_output_change"])
    return changes, _when(selection, lambda result: result.last_year_of_shocks)


def output_bars(selection: Selection) -> Plot:
    changes, when = _output(selection)
    figure = _bars(selection, changes, f"Real output by sector, {when}", "Change in real output (%)")
    return Plot("sectors", f"The sectors that grow most and shrink most, {when}. Each panel has its own scale. "
                + _SMALL, figure, _HEADING)


def output_table(selection: Selection) -> Table:
    changes, when = _output(selection)
    several = len(selection.results) > 1
    columns = [Column(f"real_output_{number}" if several else "real_output", label if several else "Real output", "%",
                      min(decimals_for(changes), 2)) for number, label in enumerate(changes, 1)]
    return _table(selection, "sectors_table", f"The change in real output by sector, {when}", columns, changes,
                  f"It covers the countries in the figures. {_SMALL}")


def _jobs(selection: Selection, column: str, year: int) -> pd.DataFrame:
    return _gathered(selection, lambda result, _, place: result.sector_measures(place, year)[column], large_only=False)


def job_bars(selection: Selection) -> Plot:
    year = selection.key_years()[-1]
    when = _when(selection, lambda _: year)
    # A sector that has no workers has no place among the winners.
    jobs = _jobs(selection, "jobs_change", year).where(_jobs(selection, "employment_change", year).notna())
    figure = _bars(selection, 10 * jobs, f"Jobs gained and lost by sector, {when}", "Jobs per 1,000 in the economy")
    return Plot("jobs", f"The sectors that gain and lose most jobs, {when}. Workers move between sectors, and none is "
                "unemployed. The data count no heads, so a sector's share of jobs is its starting share of wages. Each "
                "panel has its own scale.", figure, _HEADING)


def jobs_table(selection: Selection, caption: str, name: str) -> Table:
    """For a selection of one scenario."""
    first = selection.first.first_year
    years = table_years(first, selection.last_year, selection.events())
    changes = pd.concat([_jobs(selection, "employment_change", year) for year in years], axis=1).dropna(how="all")
    columns = [Column(str(year), year_heading(year, first), "%", 2) for year in years]
    return _table(selection, name, caption, columns, changes,
                  "Each figure is the change from the path without the policy, in per cent of the sector's own jobs.")


def _worker_gains(result: Result, sectors: Sectors, place: str) -> pd.Series:
    if sectors.worker_gains is None:
        return pd.Series(float("nan"), sectors.names.index)
    wages = _starting(result, sectors, place, "employment") * _starting(result, sectors, place, "wage")
    return (sectors.worker_gains.loc[wages.index] * (wages / wages.sum())).sum(min_count=1)


def worker_bars(selection: Selection) -> Plot:
    gains = _gathered(selection, _worker_gains).dropna(axis=1, how="all")
    return Plot("workers", f"A worker's gain, by the sector in which the worker starts. {_WORKERS} {_SMALL}",
                _bars(selection, gains, "A worker's gain by starting sector", "Gain (% of lifetime wages)"), _HEADING)


def workers_table(selection: Selection, caption: str, name: str) -> Table:
    """For a selection of one scenario."""
    gains = _gathered(selection, _worker_gains, large_only=False).dropna()
    return _table(selection, name, caption, [Column("worker_gain", "Gain", "%", min(decimals_for(gains), 3))], gains,
                  _WORKERS + " A group's members are weighted by their wage bills in the sector.")
