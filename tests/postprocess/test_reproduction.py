import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from support import PROGRAM, SOURCE, assert_legible, compile_latex, needs, read_rows, series_of

from dyntrade_post import load, make_report


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """The benchmark's two files stand in for the observations."""
    folder = tmp_path_factory.mktemp("paper")
    (folder / "data").mkdir()
    for name in ("countries.csv", "trade.csv"):
        shutil.copy(SOURCE / "inputs/world2011" / name, folder / "data")
    subprocess.run([SOURCE / "postprocess/reproduce.sh", "the paper", "--data", "data"], cwd=folder, check=True,
                   env={**os.environ, "DYNTRADE": PROGRAM, "OMPI_MCA_orte_tmpdir_base": str(folder)})
    return folder / "the paper"


def test_the_script_draws_ten_figures_for_each_economy(out):
    for economy in ("rebuilt", "fitted"):
        for ending in ("pdf", "png"):
            assert len(list(out.glob(f"report/{economy}_figure*.{ending}"))) == 10
    assert (out / "report/report.html").read_text(encoding="utf-8").count("<img") == 24
    ours, written = read_rows(out / "report/fitted_welfare_table.csv"), read_rows(out / "table_f1_fitted.csv")
    for row, other in zip(ours, written, strict=True):
        assert {key: row[key] for key in other} == other


def test_figures_show_the_papers_models_and_countries_and_name_their_economy(out):
    paper = load(out)
    plots = make_report(paper).plots
    for name, plot in plots.items():
        if name.startswith("fitted"):
            assert_legible(plot)
            assert "fitted to one column" in plot.figure.texts[0].get_text().replace("\n", " ")

    # Figure 4 agrees with the paper's Table 2 on when Greek capital is half-way.
    models = ("fixed-price", "fixed-rate", "baseline")
    for model, path, date in zip(models, series_of(plots["fitted_figure04_capital"]), (18.2, 19.5, 9.9), strict=True):
        result = paper.results["fitted"][model]
        goal = (result.final_steady_state / result.initial_steady_state).loc["GRC", "capital"]
        assert np.interp((1 + goal) / 2, path, range(len(path))) == pytest.approx(date, abs=0.1)
    points = read_rows(out / "figure1.csv")
    np.testing.assert_allclose(series_of(plots["rebuilt_figure01_fit"], 1)[0],
                               [float(row["investment_rate_model"]) for row in points])
    facts = paper.facts.set_index("key")["fitted"]
    balanced, bond = series_of(plots["fitted_figure06_first_year"], 1)
    np.testing.assert_allclose([balanced.max(), bond.min()], facts[["return_balanced_highest", "return_bond"]])


def test_the_report_opens_with_the_scorecard(out):
    page = (out / "report/report.html").read_text(encoding="utf-8")
    assert page.index("Each point is a published figure") < page.index("<table")
    figures = pd.read_csv(out / "scorecard.csv")
    missed = figures.query("verdict == 'missed'")
    assert f"{len(missed)} missed" in page
    report = make_report(load(out))
    report.figures = report.figures[:1]
    assert_legible(report.plots["scorecard"])
    np.testing.assert_allclose(report.plots["scorecard"].figure.axes[0].lines[2].get_xydata(),
                               missed.query("table == 'Table F.1, model 1'")[["published", "ours"]])


def test_a_folder_without_verdicts_or_the_apparent_sum_still_opens(out, tmp_path):
    earlier = shutil.copytree(out, tmp_path / "earlier", ignore=shutil.ignore_patterns("report", "scorecard.csv"))
    gains = pd.read_csv(earlier / "table_f1_comparison.csv").query("column != 'imbalances_apparent'")
    gains.to_csv(earlier / "table_f1_comparison.csv", index=False)
    report = make_report(load(earlier))
    assert not report.opening
    assert all(table.rows() for table in report.tables)
    assert not any(table.name.endswith("sums_table") for table in report.tables)


@needs("pdflatex")
@pytest.mark.parametrize("table", ["fitted_welfare_table", "facts_table"])
def test_the_tables_fit_their_pages(out, table, tmp_path):
    shutil.copy(out / f"report/{table}.tex", tmp_path)
    assert "Overfull" not in compile_latex(tmp_path / f"{table}.tex")
