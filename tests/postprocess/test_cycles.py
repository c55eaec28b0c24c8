import numpy as np
import pandas as pd
import pytest
from support import SOURCE, assert_legible, compile_latex, dyntrade, needs, post, read_rows, series_of

from dyntrade_post import Options, load, make_report

EXAMPLES = SOURCE / "inputs/cycles"


@pytest.fixture(scope="module")
def comovement(tmp_path_factory):
    out = tmp_path_factory.mktemp("comovement")
    dyntrade("cycles", EXAMPLES / "comovement.toml", "--set", "simulation.periods=60", "--out", out)
    return out


def test_responses_and_the_regression_are_the_programs(comovement):
    options = Options(shocks=["trade_cost"], series=["output", "hours"], countries=["CAN", "USA"])
    plots = make_report(load(comovement), options=options).plots
    assert list(plots) == ["responses_trade_cost", "simulation", "trade_comovement", "moments"]
    for plot in plots.values():
        assert_legible(plot)

    responses = pd.read_csv(comovement / "responses.csv").query("shock == 'trade_cost'")
    plot = plots["responses_trade_cost"]
    assert [axes.get_title() for axes in plot.figure.axes] == ["Output", "Hours"]
    for text, path in zip(plot.figure.legends[0].get_texts(), series_of(plot, 1), strict=True):
        np.testing.assert_allclose(path, responses["hours_" + text.get_text().strip()])

    pairs = pd.read_csv(comovement / "pairs.csv")
    fitted = np.polynomial.Polynomial.fit(np.log(pairs["intensity_pct"]), pairs["xc_output"], 1)
    line = plots["trade_comovement"].figure.axes[0].lines[1]
    np.testing.assert_allclose(line.get_ydata(), fitted(np.log(line.get_xdata())))


@needs("pdflatex")
def test_wide_tables_fit_their_pages(comovement, tmp_path):
    assert post("tables", comovement, "--out", tmp_path) == 0
    assert "Overfull" not in compile_latex(tmp_path / "comovement_table.tex")


@pytest.mark.parametrize("example, figures", [
    ("customer-capital", {"responses_technology", "tariff", "moments"}),
    ("closures-uzawa", {"closure_responses", "excess_demand", "moments"}),
])
def test_the_other_models_keep_their_notes(example, figures, tmp_path):
    dyntrade("cycles", EXAMPLES / f"{example}.toml", "--out", tmp_path)
    run = load(tmp_path)
    assert list(run.statistics.index) == [row["name"] for row in read_rows(tmp_path / "statistics.csv")]
    report = make_report(run)
    assert report.summary == run.notes == report.tables[0].notes
    assert figures <= set(report.plots)
    for name in figures:
        assert_legible(report.plots[name])


def test_a_sweep_of_a_cycle_model(tmp_path):
    (tmp_path / "sweep.toml").write_text((EXAMPLES / "closures-sweep.toml").read_text() + '"model.beta" = [0.98, 0.99]')
    dyntrade("sweep", tmp_path / "sweep.toml", "--out", tmp_path / "out")
    sweep = load(tmp_path / "out")
    plots = make_report(sweep, options=Options(series=["root_uzawa", "slope"])).plots
    assert list(plots) == ["sweep_heat_map", "sweep_curves"]
    rows = pd.read_csv(tmp_path / "out/statistics.csv")
    slopes = rows[rows["statistic"] == "slope"]
    np.testing.assert_allclose(series_of(plots["sweep_curves"], 1),
                               [group["value"] for _, group in slopes.groupby("model.beta")])
    for plot in plots.values():
        assert_legible(plot)


@pytest.mark.parametrize("paper, figures", [("bodenstein2011", ["figure2", "figure3"]), ("drozd-nosal2011", []),
                                            ("ishise2009", [])])
def test_a_reproduction_opens_with_its_scorecard(paper, figures, tmp_path):
    dyntrade("reproduce", "--paper", paper, "--out", tmp_path)
    report = make_report(load(tmp_path))
    assert list(report.plots) == [report.opening, *figures]
    for plot in report.plots.values():
        assert_legible(plot)
    counts = pd.read_csv(tmp_path / "verdicts.csv").iloc[-1]
    assert f"{counts['met']} met, {counts['explained']} explained, {counts['missed']} missed" in report.summary[0]
    assert len(report.tables[-1].rows()) == counts["explained"] + counts["missed"]
