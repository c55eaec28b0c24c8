"""Error bands around the paths of GDP, income, consumption and trade."""

from dataclasses import dataclass, replace

import pandas as pd
from matplotlib import ticker

from . import plotting, sweep_figures
from .errors import InputError
from .plotting import Plot
from .report import Report
from .selection import YEARS_SHOWN
from .sweep import Sweep
from .sweep_statistics import percentiles
from .tables import COUNTRY_COLUMNS, Column, Table
from .wording import two_digits
from .year_table import DECIMALS, MAIN_ROWS, MEASURES_NOTE, measure_label, rows_for, table_years, year_heading

PERCENTILE_HEADINGS = {"p05": "5th percentile", "median": "Median", "p95": "95th percentile"}
# Each holds three numbers, and more would not fit the page.
_MOST_COLUMNS = 4


@dataclass(frozen=True)
class PathBands:
    # By place and measure: years by percentiles.
    bands: dict[tuple[str, str], pd.DataFrame]
    # By place.
    names: pd.Series
    # Says at which values of the listed keys the draws are taken.
    held: str

    @classmethod
    def of(cls, sweep: Sweep, cases: pd.Index, held: str, names: pd.Series, last_year: int | None) -> "PathBands":
        """Raises NotApplicable where the sweep has not stored the paths."""
        bands = {}
        for place in names.index:
            for measure in rows_for(place, MAIN_ROWS):
                paths = sweep.measure(measure, place).loc[cases].dropna(axis=1, how="all")
                if paths.empty:
                    continue
                first = paths.columns[0]
                if last_year is not None and last_year < first:
                    raise InputError(f"--years: these results use calendar years from {first}; "
                                     f"for their first {last_year} years, write --years {first + last_year - 1}")
                bands[place, measure] = percentiles(paths.loc[:, :last_year or first + YEARS_SHOWN - 1])
        return cls(bands, names, held)

    def tables(self) -> list[Table]:
        """One to read on the page, and one with every year for the files."""
        every = pd.concat(self.bands, names=["iso", "measure", "year"]).reset_index()
        every = every.assign(name=every["iso"].map(self.names),
                             label=every["measure"].map(measure_label))
        first = int(every["year"].min())
        years = table_years(first, int(every["year"].max()))
        years = [years[0], *years[1:][1 - _MOST_COLUMNS:]]
        cells = every[every["year"].isin(years)]
        low, median, high = (cells[key].map(lambda value: two_digits(value, DECIMALS)) for key in PERCENTILE_HEADINGS)
        wide = cells.assign(text=median + " (" + low + " to " + high + ")").pivot_table(
            "text", ["iso", "name", "label"], "year", "first", sort=False).fillna("").rename(columns=str)
        order = pd.MultiIndex.from_frame(cells[["iso", "name", "label"]].drop_duplicates())
        notes = ["Figures are differences from the path without the policy. Nine draws in ten lie within a band. "
                 + MEASURES_NOTE]
        start, caption = [*COUNTRY_COLUMNS, Column("label", "Measure")], f"Year by year{self.held}"
        return [Table("year_bands", f"{caption}: the median and its band",
                      [*start, *(Column(str(year), year_heading(year, first)) for year in years)],
                      wide.loc[order].reset_index(), notes, in_files=False, leading=True),
                Table("year_table", caption, [*start, Column("year", "Year", decimals=0),
                                              *(Column(key, heading, decimals=DECIMALS, rough=True)
                                                for key, heading in PERCENTILE_HEADINGS.items())],
                      every, notes, landscape=True, on_page=False)]

    def plot(self) -> Plot:
        figure, panels = plotting.panels(len(self.bands), height=2.1)
        for axes, ((place, measure), band) in zip(panels, self.bands.items()):
            plotting.reference_line(axes)
            handles = [axes.fill_between(band.index, band[low], band[high], color=colour, linewidth=0)
                       for (low, high), (_, _, colour, _) in zip((("p05", "p95"), ("p25", "p75")), sweep_figures.BANDS)]
            handles += axes.plot(band.index, band["median"], **plotting.line_style(0))
            axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
            title = measure_label(measure).removesuffix(" (%)")
            axes.set(title=f"{plotting.country_label(self.names, place)}\n{title}", xlabel="Year", ylabel="Change (%)")
            plotting.hide_rounding(axes)
        plot = sweep_figures.finish_bands("draws_paths", f"Changes from the path without the policy{self.held}", figure,
                                          handles)
        return replace(plot, caption=plot.caption + " Each panel has its own scale.", heading="How sure the paths are")

    def add_to(self, report: Report) -> None:
        if self.bands:
            report.tables += self.tables()
            report.figures.append(("The bands around the paths", self.plot))
