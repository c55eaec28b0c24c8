"""Calendar years, shocks in words, long names and figures that would mislead."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from support import SOURCE, assert_legible, compile_latex, dyntrade, needs, post, read_rows

from dyntrade_post import InputError, Options, load, make_report
from dyntrade_post.country_names import country_advice

UNION = ("AUT BGR CYP CZE DEU DNK ESP FIN FRA GBR GRC HUN IRL ITA POL PRT SWE USA CAN AUS JPN KOR NZL CHL PER TUR "
         "ISR").split()


@pytest.fixture(scope="module")
def dated(solve):
    return solve("economy.first_year=2025", "shock.global.start=2028", "shock.global.announced=2027")


def test_calendar_years_relabel_the_same_paths(dated, solve):
    calendar, plain = load(dated), load(solve("shock.global.start=4", "shock.global.announced=3"))
    assert list(calendar.country("NA").index) == list(range(2025, 2175))
    assert (calendar.announced, plain.announced) == ([2027], [3])
    np.testing.assert_array_equal(calendar.real_return(), plain.real_return())
    for last, number in ((None, None), (2064, 40), (3000, 150)):
        figures = [make_report(result, options=Options(years=years, paper=True)).figures for result, years
                   in ((calendar, last), (plain, number))]
        lines = [dict(made)["Figure 3"]().figure.axes[0].lines[-1].get_xydata() for made in figures]
        np.testing.assert_array_equal(lines[0], lines[1] + [2024, 0])
    with pytest.raises(InputError, match="--years 2064"):
        make_report(calendar, options=Options(years=40))
    with pytest.raises(InputError, match="same economy.first_year"):
        make_report(calendar, plain)


def test_figures_name_calendar_years(dated):
    plots = make_report(load(dated), options=Options(years=2060, paper=True)).plots
    for plot in plots.values():
        assert_legible(plot)
    assert tuple(plots["overview"].figure.axes[0].dataLim.intervalx)[1] == 2060
    assert plots["figure06_first_year"].figure.axes[1].get_ylabel() == "From 2025 to 2026 (%)"
    assert "2025" in plots["figure08_half_life"].figure.axes[0].get_xlabel()


def test_a_sweeps_case_has_its_own_first_year_and_floor(world, tmp_path):
    (tmp_path / "sweep.toml").write_text("""solver.horizon = 30
        shock.late = { cut = 0.3, start = 2030, announced = 2028 }
        initial.capital_multiple.NA = 0.9
        [sweep]
        "economy.first_year" = [2020, 2025]""")
    dyntrade("sweep", tmp_path / "sweep.toml", "--data", world, "--store-paths", "--out", tmp_path / "out")
    for case, first in enumerate((2020, 2025)):
        result = load(tmp_path / "out").result(case)
        assert (result.first_year, result.announced, result.parameters["cost_floor"]) == (first, [2028], 0)
        assert list(result.relative_per_head("capital").dropna().index) == list(range(first, first + 30))


def test_the_report_and_the_table_state_the_shocks(dated):
    (sentence,) = json.loads((dated / "summary.json").read_text())["shocks"]
    report = make_report(load(dated))
    assert "2028" in sentence and sentence in report.summary and sentence in report.tables[0].notes


@pytest.fixture(scope="module")
def war(tmp_path_factory):
    """A tariff war in a world with a large region: the folder of results, and the table that the program printed."""
    out = tmp_path_factory.mktemp("war")
    printed = dyntrade("solve", "--out", out, "--set", f"economy.merge.BIG={','.join(UNION)}",
                       "--set", "shock.global.tariff=0.25", "--set", "shock.global.between=MEX,CHM")
    assert post("tables", out) == 0
    return out, printed


def test_names_and_ratios_are_those_of_the_programs_table(war):
    out, printed = war
    theirs = {cells[0]: cells for cells in (re.split(r"\s{2,}", line) for line in printed.splitlines())}
    text = (out / "report/welfare_table.md").read_text()
    ours = [[cell.strip() for cell in line.split("|")[1:]] for line in text.splitlines() if line.startswith("|")][2:]
    assert [row[5] or "-" for row in ours] == [theirs[row[0]][5] for row in ours]
    assert {bool(row[5]) for row in ours} == {True, False}
    assert text.count("An empty cell") == 1
    assert [row[1] for row in ours if row[0] == "BIG"] == [theirs["BIG"][1]]
    region = next(row for row in read_rows(out / "report/welfare_table.csv") if row["iso"] == "BIG")
    assert region["name"].count(" + ") >= 26 and "ratio" not in region


@needs("pdflatex")
def test_a_large_region_fits_the_page(war):
    assert "Overfull" not in compile_latex(war[0] / "report/welfare_table.tex")


@pytest.mark.parametrize("word, code", [
    ("CHN", "CHM"), ("UK", "GBR"), ("US", "USA"), ("china", "CHM"), ("Hong Kong", "CHM"), ("Korea", "KOR"),
    ("GER", "DEU"), ("Mexcio", "MEX"), ("Atlantis", None), ("(", None),
])
def test_an_unknown_country_is_answered_by_name(word, code):
    names = {row["iso"]: row["name"] for row in read_rows(SOURCE / "inputs/world2011/countries.csv")}
    advice = country_advice(word, names)
    assert advice.startswith(f"did you mean {code} ({names[code]})" if code else "welfare.csv")


def test_the_command_gives_that_advice(war, capsys):
    assert post("tables", war[0], "--countries", "Germany") == 2
    assert "did you mean BIG (" in capsys.readouterr().err


def test_figure_8_counts_the_half_lives_that_it_lacks(dated):
    result = load(dated)
    result.welfare.loc[["CIV", "NA"], "half_life"] = np.nan
    plot = dict(make_report(result, options=Options(countries=["NA", "AB"], paper=True)).figures)["Figure 8"]()
    assert "2 of 8 countries" in plot.caption and "2 of 8" in plot.figure.axes[0].get_title()
    assert_legible(plot)


def test_a_sweep_counts_the_half_lives_that_it_lacks(world, tmp_path):
    (tmp_path / "sweep.toml").write_text('[sweep]\n"model.theta" = [4, 5]\n"shock.global.cut" = [0, 0.3, 0.5]')
    dyntrade("sweep", tmp_path / "sweep.toml", "--data", world, "--out", tmp_path / "out")
    missing = pd.read_csv(tmp_path / "out/welfare.csv")["half_life"].isna().sum()
    some = make_report(load(tmp_path / "out"), options=Options(measure="half_life"))
    assert missing >= 16 and f"Of 48 values, {missing} are left out" in some.warnings[-1]
    assert len(some.plots) == 3
    for plot in some.plots.values():
        assert_legible(plot)
    none = make_report(load(tmp_path / "out"), options=Options(measure="half_life", where=["shock.global.cut=0"]))
    assert none.plots == {}
