"""What `dyntrade reproduce` wrote for the 2017 paper, and its report."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from . import plotting
from .files import read_csv
from .options import Options
from .plotting import Plot
from .report import Report
from .result import PRESETS, Result, load_result
from .result_report import add_figures, select
from .scatter_figures import draw_diagonal
from .scorecard import open_with_scorecard
from .tables import COUNTRY_COLUMNS, Column, Table

ECONOMIES = {"rebuilt": "rebuilt 2011 data, nothing fitted", "fitted": "fitted to one column of Table F.1"}
_FITTED_COLUMN = "fixed_rate_steady"
_APPARENT = "imbalances_apparent"
_APPARENT_NOTE = ("Imbalances apparent is model 5's dynamic gain as the paper appears to sum it: its path to year 85, "
                  "and the balanced-trade steady state after that. This is our inference; the paper does not say so.")
_HEADINGS = {
    "fixed_price_dynamic": "Fixed-price dynamic", "fixed_price_steady": "Fixed-price steady",
    "fixed_rate_dynamic": "Fixed-rate dynamic", "fixed_rate_steady": "Fixed-rate steady",
    "baseline_dynamic": "Baseline dynamic", "adjustment_dynamic": "Adjustment dynamic",
    "imbalances_dynamic": "Imbalances dynamic", "imbalances_period85": "Imbalances year 85",
    "imbalances_steady": "Imbalances long run", _APPARENT: "Imbalances apparent",
}


@dataclass(frozen=True, repr=False)
class Reproduction:
    source: Path
    # By economy ("rebuilt" or "fitted"), then by preset.
    results: dict[str, dict[str, Result]]
    # A row for each cell of Table F.1 and economy: economy, iso, name, column, published, ours, difference.
    gains: pd.DataFrame
    # Table 2 and the figures in the text: published, and ours for both economies.
    facts: pd.DataFrame
    # By country, what Figure 1 needs; None where the observations were not given.
    observations: pd.DataFrame | None
    # Each published figure with its verdict; None in a folder from a release that did not judge them.
    scorecard: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return f"<Reproduction {self.source}>"

    def table_f1(self, economy: str, values: str = "ours") -> pd.DataFrame:
        """Countries by columns. `values` is "ours", "published" or "difference"."""
        rows = self.gains[self.gains["economy"] == economy]
        names = rows.drop_duplicates("iso").set_index("iso")[["name"]]
        return names.join(rows.pivot(index="iso", columns="column", values=values).filter(list(_HEADINGS)))


def load_reproduction(folder: Path) -> Reproduction:
    figure1 = folder / "figure1.csv"
    scorecard = folder / "scorecard.csv"
    observations = None
    if figure1.exists():
        observations = read_csv(figure1, text=["iso", "name"]).set_index("iso").filter(regex="_data$")
        observations.columns = observations.columns.str.removesuffix("_data")
    return Reproduction(
        folder,
        {economy: {preset: load_result(folder / economy / f"{preset}.h5") for preset in PRESETS}
         for economy in ECONOMIES},
        read_csv(folder / "table_f1_comparison.csv", text=["economy", "iso", "name", "column"]),
        read_csv(folder / "facts.csv", text=["key", "section", "item", "note"]),
        observations,
        read_csv(scorecard, text=["table", "case", "statistic", "verdict", "reason"]) if scorecard.exists() else None)


def _errors_table(paper: Reproduction) -> Table:
    data = pd.DataFrame({"column": pd.Series(_HEADINGS)})
    columns = [Column("column", "Column")]
    for economy in ECONOMIES:
        errors = paper.table_f1(economy, "difference").drop(columns="name").abs()
        for key, values in (("mean", errors.mean()), ("largest", errors.max())):
            data[f"{economy}_{key}"] = values
            columns.append(Column(f"{economy}_{key}", f"{economy.capitalize()}, {key}", "points", 2))
    notes = [_APPARENT_NOTE] if _APPARENT in data.dropna().index else []
    return Table("errors_table", "Absolute errors against Table F.1", columns, data.dropna(),
                 [f"The fitted economy was made to match the column {_HEADINGS[_FITTED_COLUMN]}, so only the others "
                  "test the model. The paper prints one decimal.", *notes])


def _facts_table(paper: Reproduction) -> Table:
    numbers = {"published": "Published", "rebuilt": "Rebuilt", "rebuilt_difference": "Rebuilt less published",
               "fitted": "Fitted", "fitted_difference": "Fitted less published"}
    columns = [Column("section", "Topic"), Column("item", "Result"),
               *(Column(key, heading, decimals=2, trimmed=key == "published") for key, heading in numbers.items())]
    notes = paper.facts[paper.facts["note"] != ""].drop_duplicates(["section", "note"])
    return Table("facts_table", "Table 2 and the figures in the text", columns, paper.facts,
                 [f"{row.section}: {row.note}." for row in notes.itertuples()], landscape=True)


def _gain_tables(paper: Reproduction, economy: str) -> list[Table]:
    def table(values: str, name: str, caption: str, unit: str, keys: list[str]) -> Table:
        columns = [*COUNTRY_COLUMNS, *(Column(key, _HEADINGS[key], unit, 1) for key in keys)]
        return Table(f"{economy}_{name}", f"{caption} ({ECONOMIES[economy]})", columns,
                     paper.table_f1(economy, values).reset_index(), [_APPARENT_NOTE] if _APPARENT in keys else [],
                     landscape=True)

    published = [*_HEADINGS][:-2]
    tables = [table("ours", "welfare_table", "Our Table F.1: gains from a 55% cut in trade costs", "%",
                    [*published, "imbalances_steady"]),
              table("difference", "differences_table", "Ours less Table F.1", "points", published)]
    if _APPARENT in paper.table_f1(economy):
        tables.append(table("ours", "sums_table", "Model 5's gain, summed in two ways, beside model 4's", "%",
                            ["adjustment_dynamic", "imbalances_dynamic", _APPARENT]))
    return tables


def _agreement(paper: Reproduction) -> Plot:
    figure, panels = plotting.panels(len(ECONOMIES))
    tested = paper.gains[~paper.gains["column"].isin([_FITTED_COLUMN, _APPARENT])].dropna()
    for axes, (economy, label) in zip(panels, ECONOMIES.items()):
        cells = tested[tested["economy"] == economy]
        axes.plot(cells["published"], cells["ours"], **{**plotting.point_style(0), "markersize": 2.5})
        draw_diagonal(axes)
        axes.set(title=label[0].upper() + label[1:], xlabel="Published gain (%)", ylabel="Our gain (%)")
    return Plot("agreement", "Our gains against Table F.1, in the seven columns that the fit does not use.", figure)


def reproduction_report(paper: Reproduction, options: Options) -> Report:
    options.allow_only("a reproduction", "countries", "years", "data")
    report = Report("Capital Accumulation and Dynamic Gains from Trade, reproduced", [
        "The results of Ravikumar, Santacreu and Sposi (working paper, January 2017) beside ours, for a permanent cut "
        "of 55% in all trade costs. The authors' data are not public, so there are two economies.",
        "Rebuilt: 2011 data from the same kinds of source, with nothing fitted. Fitted: that economy, adjusted to "
        "match one column of Table F.1" + ("." if paper.scorecard is None else
                                           " and the initial ratio of trade to GDP. The counts are for the fitted "
                                           "economy, without those targets.")
        + " The figures follow the paper's captions and text."])
    report.tables = [_errors_table(paper), _facts_table(paper)]
    report.figures.append(("The agreement", partial(_agreement, paper)))
    for economy, label in ECONOMIES.items():
        results = paper.results[economy]
        selection = select(list(results.values()), options, label)
        if selection.observations is None:
            selection = replace(selection, observations=paper.observations)
        report.tables += _gain_tables(paper, economy)
        add_figures(report, selection, f"{economy}_")
        for preset, result in results.items():
            report.scenarios[f"{economy}, {preset}"] = result.scenario
            report.warnings += [f"{economy}, {preset}: {warning}" for warning in result.warnings]
    if paper.scorecard is not None:
        open_with_scorecard(report, paper.scorecard, "The fitted economy")
    return report
