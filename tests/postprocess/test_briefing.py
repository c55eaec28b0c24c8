"""A report opens with the policy, the answer and the table by year, for countries and groups."""

import math
import random
import re
import shutil
from dataclasses import replace

import h5py
import numpy as np
import pandas as pd
import pytest
from support import SOURCE, assert_legible, dyntrade, post, read_rows, series_of

from dyntrade_post import Options, load, make_report
from dyntrade_post.policy_title import policy_title
from dyntrade_post.report import html
from dyntrade_post.scenario_summary import vocabulary
from dyntrade_post.shocks import shortest_lists
from dyntrade_post.vocabulary import Vocabulary
from dyntrade_post.wording import two_digits
from dyntrade_post.year_table import in_billions

UNION = "AUT BEL BGR CYP CZE DEU DNK ESP EST FIN".split()


def words_of(scenario):
    countries, sectors = (pd.read_csv(SOURCE / f"inputs/sectors2022/{name}.csv", index_col=0)["name"]
                          for name in ("countries", "sectors"))
    return Vocabulary(scenario.replace("; ", "\n"), countries, {"EU": UNION}, sectors)


def table(report, name):
    return next(table for table in report.tables if table.name == name)


@pytest.mark.parametrize("scenario, title", [
    ('[shock.a]; tariff = 0.5; importers = ["USA"]; sectors = ["C24A"]',
     "An added tariff of 50% on imports of “Iron and steel” into the United States"),
    ('[shock.a]; tariff = 0.1; importers = ["usa"]; sectors = ["goods"]; '
     '[shock.b]; tariff = 0.2; importers = ["USA"]; exporters = ["CHN"]; sectors = ["goods"]',
     "Higher tariffs on imports of all goods into the United States"),
    ('[groups]; fuels = ["B05", "B06"]; [shock.a]; embargo = true; importers = ["EU", "JPN"]; exporters = ["RUS"]; '
     'sectors = ["fuels"]; start = 2025; end = 2027',
     "An embargo on fuels from Russia to the EU and Japan, from 2025 to 2027"),
    ('[shock.a]; cost = 0.05; importers = ["GBR"]; exporters = ["EU"]; '
     '[shock.b]; cost = 0.1; importers = ["EU"]; exporters = ["GBR"]',
     "Higher trade costs for trade between the United Kingdom and the EU"),
    ("[shock.a]; cut = -0.2", "Higher trade costs worldwide"),
    ('[shock.a]; tariff_level = 0.0; between = ["EU", "IND"]', "No tariffs on trade between the EU and India"),
    ('[shock.a]; tariff = "in/r.csv"; start = 1; end = 9; [shock.b]; tariff = 0.1; importers = ["GBR"]; start = 1; '
     "end = 9", "New tariffs from the file r.csv, and an added tariff of 10% on imports into the United Kingdom"),
    ('[shock.a]; cost = "r.csv"; [shock.b]; cost = "s.csv"',
     "A change in trade costs from the file r.csv, and from the file s.csv"),
    ('[shock.a]; tariff = 0.1; importers = ["DEU"]; exporters = ["all"]; sectors = ["All"]',
     "An added tariff of 10% on imports into Germany"),
    ('[shock.a]; autarky = "bloc"; countries = ["USA", "CAN"]; [shock.b]; autarky = "each"; countries = ["KOR"]',
     "A stop to trade between the bloc of Canada and the United States and all others, and with South Korea"),
    ('[shock.a]; cut = 0.1; start = 2; end = 3; [shock.b]; cut = 0.1; start = 8; end = 9',
     "Lower trade costs worldwide"),
    ('[shock.a]; cut = 0.1; between = ["EU"]; [shock.b]; suspend = ["a"]',
     "A cut of 10% in trade costs for trade within the EU, and a pause in the policy"),
    ('[shock.a]; embargo = true; importers = ["USA"]; exporters = ["CHN", "RUS"]; '
     '[shock.b]; embargo = true; importers = ["CHN", "RUS"]; exporters = ["USA"]',
     "An embargo on trade of the United States with China and Russia"),
    ("[shock.a]; embargo = false; [shock.b]; cut = 0.0", ""),
])
def test_the_title_says_what_the_policy_is(scenario, title):
    assert policy_title(words_of(scenario)) == title


def test_groups_are_called_by_their_names():
    words = words_of('[shock.a]; tariff = 0.1; importers = ["EU", "CAN"]; sectors = ["goods"]')
    stored = "Shock 'a': to 11 countries (AUT, BEL, BGR and others) in 26 sectors (A01, A02, A03 and others) from USA."
    assert words.with_names(stored) == "Shock 'a': to the EU and Canada in all goods from the United States."
    assert words.sectors(words.shocks[0].sectors - {"C21"}) == "all goods but “Pharmaceuticals”"
    assert shortest_lists([[*UNION, "CAN"], ["USA"]], {"EU": UNION}) == {"EU": 2, "CAN": 2, "USA": 1}


def test_a_gain_has_two_significant_digits():
    assert [two_digits(value) for value in (0.2549, -0.0996, 9.96, 1234.5, -1e-9, math.nan)] == [
        "0.25", "−0.10", "10", "1,234", "0", ""]
    draw = random.Random(1)
    for value in (draw.choice((-1, 1)) * 10 ** draw.uniform(-3, 1.99) for _ in range(500)):
        shown = two_digits(value).replace("−", "-")
        assert float(shown) == float(f"{value:.2g}") and len(re.sub(r"^[-0.]*|\.", "", shown)) == 2


@pytest.fixture(scope="module")
def scenario(car_tariff):
    path = car_tariff.with_name("briefing.toml")
    path.write_text("""economy = { data = "data", tariffs = "data/tariffs.csv", first_year = 2025 }
        solver.horizon = 30
        model.frictions = "all"
        groups.north = ["GBR", "NOR"]
        shock.all = { tariff = 0.1, importers = ["DEU"] }
        shock.more = { tariff = 0.3, importers = ["DEU"], exporters = ["GBR"] }
        """)
    return path


@pytest.fixture(scope="module")
def solved(scenario):
    dyntrade("solve", scenario, "--out", scenario.with_name("briefing"))
    return scenario.with_name("briefing")


def test_the_page_gives_the_answer_before_the_caveats(solved):
    result = load(solved)
    report = make_report(result)
    page = html(report)
    gain = result.welfare.loc["DEU", "dynamic_gain"]
    places = [page.index(words) for words in (
        "<h1>Higher tariffs on imports into Germany", f"Germany {'gains' if gain > 0 else 'loses'} {abs(gain):#.2g}%",
        'id="year_table"', "Shock &#x27;all", 'class="warning"', "no inflation", "<img")]
    assert places == sorted(places) and "real gdp" not in page.lower() and "long-run answers" not in page
    assert {"jobs", "workers"} <= set(report.plots)
    for plot in report.plots.values():
        assert_legible(plot)
    assert {axes.get_xlim()[1] for axes in report.plots["paths"].figure.axes} == {2044}
    employment = result.sectors.change("employment", 2029).loc["DEU", "CAR"]
    assert table(report, "jobs_table").data.set_index(["iso", "sector"]).loc[("DEU", "CAR"), "2029"] == pytest.approx(
        employment)


def test_rates_are_told_by_their_weighted_mean_and_main_cases(solved):
    flows = load(solved).flows().query("importer == 'DEU' and exporter != 'DEU'")
    before = 100 * np.average(flows["tariff_rate"], weights=flows["value"])
    after = before + 10 + 30 * np.average(flows["exporter"] == "GBR", weights=flows["value"])
    sentence = make_report(load(solved)).summary[2]
    assert f"from {before:.1f}% to {after:.1f}% on average by 2025" in sentence
    assert "most are on sales from the United Kingdom (from 0% to 40%), " in sentence


def test_results_whose_file_is_gone_have_a_report_that_says_what_it_lacks(solved, tmp_path):
    result = load(shutil.copy(solved / "results.h5", tmp_path))
    (tmp_path / "results.h5").unlink()
    report = make_report(result)
    assert any(remark.startswith("GDP volume and") for remark in report.remarks)
    assert "real_income_change" in set(table(report, "year_table").data["measure"])
    assert len(dict(report.figures)["The figure of paths"]().figure.axes) == 8
    assert not any(remark.startswith("GDP volume and") for remark in make_report(load(solved)).remarks)


def test_the_words_allow_for_population_late_changes_and_small_ones(scenario, tmp_path):
    dyntrade("solve", scenario, "--out", tmp_path, "--set=model.frictions=none", "--set=shock.all.tariff=1e-4",
             "--set=shock.more.tariff=2e-4", "--set=shock.people.population=0.1", "--set=shock.people.start=2046")
    report = make_report(load(tmp_path))
    assert "of consumption per head" in report.answer[0]
    assert any("last year shown, first in 2046" in remark for remark in report.remarks)
    movements = re.findall(r"from ([\d.]+)% to ([\d.]+)%", report.summary[3])
    assert len(movements) > 1 and all(float(before) < float(after) for before, after in movements)


def test_money_is_in_dollars_only_for_the_built_in_data_as_they_are(solved):
    scenarios = ('data = "tariffs2022"\ntrade_scale = 1.0', 'data = "tariffs2022"\ntrade_scale = 0.001', 'data = "own"')
    assert [in_billions(replace(load(solved), scenario=text)) for text in scenarios] == [True, False, False]


def test_a_solve_and_a_sweep_on_fitted_tariffs_say_so_with_the_error(tmp_path):
    small = ("--set=economy.keep=USA,CHN", "--set=solver.horizon=2")
    dyntrade("solve", SOURCE / "inputs/examples/policy.toml", *small, "--out", tmp_path / "solve")
    dyntrade("sweep", SOURCE / "inputs/sweeps/policy-elasticities.toml", *small, "--out", tmp_path / "sweep")
    error = pd.read_csv(SOURCE / "inputs/tariffs2022/tariff_fit.csv", index_col=0).loc["WORLD", "mean_absolute_error"]
    for folder in ("solve", "sweep"):
        assert any("fitted" in remark and f"{error} points" in remark
                   for remark in make_report(load(tmp_path / folder)).remarks)


@pytest.mark.parametrize("group", ["goods", "services"])
def test_the_built_in_groups_of_sectors_are_the_programs(group, tmp_path):
    dyntrade("solve", "--data=sectors2022", "--set=solver.horizon=2", "--set=shock.a.productivity=1e-6",
             f'--set=shock.a.sectors=["{group}"]', '--set=economy.keep=["USA", "CHN"]', "--out", tmp_path)
    result = load(tmp_path)
    with h5py.File(tmp_path / "results.h5") as file:
        hit = result.sectors.names.index[file["shocks/0/sectors"][()]]
    assert vocabulary(result).shocks[0].sectors == set(hit)


def test_a_group_stands_wherever_a_country_can(solved, tmp_path, capsys):
    result = load(solved)
    assert post("tables", solved, "--countries", "North,world,DEU", "--out", tmp_path) == 0
    north = result.place("north")
    gain = result.gains([north]).loc[north, "dynamic_gain"]
    rows = {name: pd.DataFrame(read_rows(tmp_path / f"{name}_table.csv")).set_index("iso").loc[north]
            for name in ("welfare", "decomposition", "year", "jobs", "sectors", "workers")}
    assert float(rows["welfare"]["dynamic_gain"]) == pytest.approx(gain)
    assert rows["decomposition"].drop(["name", "dynamic_gain"]).astype(float).sum() == pytest.approx(gain)
    # Norway makes no cars, so the group's car workers are Britain's.
    assert float(rows["workers"].set_index("sector").loc["CAR", "worker_gain"]) == pytest.approx(
        result.sectors.worker_gains.loc["GBR", "CAR"])
    plots = make_report(result, options=Options(countries=["north", "WORLD"], years=2030)).plots
    for plot in plots.values():
        assert_legible(plot)
    np.testing.assert_allclose(series_of(plots["paths"])[0][1:], result.change("consumption", [north])[north][:6])
    assert post("tables", solved, "--countries", "south") == 2 and north in capsys.readouterr().err


def test_bands_cover_the_paths_and_name_the_signs_in_doubt(scenario, tmp_path):
    path = scenario.with_name("briefing-draws.toml")
    path.write_text(scenario.read_text() + '[sweep]\ndraws = 9\n"shock.more.tariff" = { uniform = [-0.3, 0.3] }\n')
    dyntrade("sweep", path, "--out", tmp_path, "--store-paths", "--set", "solver.horizon=8")
    sweep = load(tmp_path)
    report = make_report(sweep, options=Options(countries=["DEU", "north"], years=2030))
    low, high = np.percentile(sweep.values("dynamic_gain"), [5, 95], axis=0)
    names = sweep.result(0).names
    assert [name in report.answer[-1] for name in names] == list(low * high < 0) and "Kingdom" in report.answer[-1]
    rows = table(report, "year_table").data.set_index(["iso", "measure", "year"])
    changes = [100 * (sweep.result(case).relative_per_head("consumption").loc[2027, "DEU"] - 1) for case in range(9)]
    np.testing.assert_allclose(list(rows.loc[("DEU", "consumption_change", 2027), ["p05", "median", "p95"]]),
                               np.percentile(changes, [5, 50, 95]))
    assert rows.index.get_level_values("year").max() == 2030 and len(rows.index.unique("iso")) == 2
    static = make_report(sweep, options=Options(measure="static_gain"))
    assert ["is the dynamic gain" in " ".join(page.remarks) for page in (report, static)] == [True, False]
    assert_legible(dict(report.figures)["The bands around the paths"]())
