"""The report is about the user's scenario."""

import re

import numpy as np
import pandas as pd
import pytest
from support import SOURCE, assert_legible, compile_latex, dyntrade, needs, post, series_of

from dyntrade_post import NotApplicable, Options, geography, load, make_report


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    def run(name, *settings):
        out = tmp_path_factory.mktemp("example") / name
        dyntrade("solve", SOURCE / f"inputs/examples/{name}.toml", "--out", out, *(f"--set={s}" for s in settings))
        return load(out)
    return run


@pytest.fixture(scope="module")
def brexit(example):
    return example("break-up")


def legend(plot):
    return [text.get_text().strip() for text in plot.figure.legends[0].get_texts()]


def bars(plot, panel=0):
    """Rows by their labels, with a column for each set of bars."""
    axes = plot.figure.axes[panel]
    return pd.DataFrame([container.datavalues for container in axes.containers],
                        columns=[label.get_text() for label in axes.get_yticklabels()]).T


def test_the_report_opens_with_the_shock_and_draws_its_countries(brexit):
    report = make_report(brexit)
    gains = brexit.welfare["dynamic_gain"]
    assert "to the United Kingdom rises by 25% in year 5" in report.summary[0]
    # With one saving rate and balanced trade at the start, spending on consumption is in proportion to GDP.
    world = np.average(gains, weights=brexit.initial_steady_state["gdp"])
    assert f"The world as a whole loses {-world:#.2g}% of consumption" in report.answer[-1]
    assert list(report.plots)[-3:] == ["gain_bars", "paths", "decomposition"]
    for plot in report.plots.values():
        assert_legible(plot)
    assert legend(report.plots["paths"])[:2] == ["United Kingdom", "EU"]
    np.testing.assert_allclose(series_of(report.plots["paths"])[0][1:11],
                               100 * (brexit.relative_per_head("consumption").loc[:10, "GBR"] - 1))
    ranked = bars(report.plots["gain_bars"])[0]
    assert ranked.is_monotonic_decreasing and list(ranked.iloc[[0, -1]]) == [gains.max(), gains["GBR"]]
    assert bars(report.plots["decomposition"]).loc["Ireland"].sum() == pytest.approx(gains["IRL"])


def test_the_papers_figures_come_with_its_experiment_or_on_request(brexit, solve):
    def has_them(result, **options):
        return "Figure 3" in dict(make_report(result, options=Options(**options)).figures)

    assert has_them(load(solve())) and has_them(brexit, paper=True) and not has_them(brexit)
    assert legend(make_report(brexit).plots["figure03_quantities"])[0] == "United Kingdom"


def test_the_map_colours_each_place_by_its_row(example, monkeypatch):
    try:
        geography.outlines()
    except NotApplicable as reason:
        pytest.skip(str(reason))
    result = example("tariff-war", "economy.merge.IBERIA=ESP,PRT", "economy.merge.EAST=SEE,GRC")
    plot = dict(make_report(result).figures)["The map"]()
    coloured = plot.figure.axes[0].collections[1]
    # Washington, Beijing, Paris, Madrid and Belgrade, whose region was merged into another.
    for iso, place in {"USA": (-77, 39), "CHM": (116, 40), "FRA": (2.4, 48.9), "IBERIA": (-3.7, 40.4),
                       "EAST": (20.5, 44.8)}.items():
        (point,) = geography._equal_earth([place])
        assert [gain for outline, gain in zip(coloured.get_paths(), coloured.get_array())
                if outline.contains_point(point)] == [result.welfare.loc[iso, "dynamic_gain"]]
    assert "Barbados" in plot.caption
    monkeypatch.setenv("DYNTRADE_MAP", __file__)
    with pytest.raises(NotApplicable, match="DYNTRADE_MAP"):
        geography.outlines()


def test_a_comparison_draws_every_scenario(brexit, example):
    war = example("tariff-war", "model.preset=baseline")
    report = make_report(brexit, war)
    for plot in report.plots.values():
        assert_legible(plot)
    assert legend(report.plots["paths"]) == legend(report.plots["gain_bars"]) == ["break-up", "tariff-war"]
    np.testing.assert_array_equal(bars(report.plots["gain_bars"]).loc["United States of America"],
                                  [result.welfare.loc["USA", "dynamic_gain"] for result in (brexit, war)])
    np.testing.assert_array_equal(report.tables[0].data["difference_2"],
                                  war.welfare["dynamic_gain"] - brexit.welfare["dynamic_gain"])
    named = make_report(brexit, war, options=Options(names=["Leave", "War"]))
    assert named.tables[0].columns[-1].heading == "War less Leave"


def test_winners_and_losers_by_sector(with_sectors, car_tariff, tmp_path):
    dyntrade("solve", car_tariff, "--out", tmp_path, "--set", "shock.cars.end=2040")
    lasting, passing = load(with_sectors), load(tmp_path)
    plot = dict(make_report(lasting, passing, options=Options(countries=["GBR", "NOR"], names=["A", "B"])).figures)[
        "The figure of sectors"]()
    assert "in the long run for A, in 2040 for B" in plot.caption and "Cars" not in bars(plot, 1).index
    np.testing.assert_allclose(bars(plot).iloc[0], [result.sectors.real_output_change(year).loc["GBR", "CAR"]
                                                    for result, year in ((lasting, None), (passing, 2040))])
    assert "to the United Kingdom in “Cars”" in make_report(lasting).summary[0]


@needs("pdflatex")
def test_latex_tables_take_a_label_and_rows(with_sectors, tmp_path, capsys):
    assert post("tables", with_sectors, "--out", tmp_path, "--label", "tab:cars", "--rows", "usa,GBR") == 0
    body = (tmp_path / "welfare_table_body.tex").read_text()
    assert [line[:3] for line in body.splitlines() if re.match("[A-Z]{3} &", line)] == ["USA", "GBR"]
    for table, label in (("welfare", "tab:cars"), ("decomposition", "tab:cars:decomposition_table")):
        assert "Overfull" not in compile_latex(tmp_path / f"{table}_table.tex")
        assert f"\\newlabel{{{label}}}" in (tmp_path / f"{table}_table.aux").read_text()
    for options, words in ((["--rows", "FRA"], "DEU"), (["--label", "a}b"], "--label"), (["--names", "a,b"], "give 1")):
        assert post("tables", with_sectors, *options) == 2 and words in capsys.readouterr().err
