"""`dyntrade brief`, the exports of groups and a sweep's measures, against the Python package."""

import re
import shutil
import subprocess
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
from random_worlds import COUNTRIES, solved, write_linked_world
from support import PROGRAM, SOURCE, dyntrade

from dyntrade_post import MEASURES, load

EVERYTHING = """economy = { data = "data", first_year = 2025, deficit_rule = "own" }
    groups.West = ["EU", "USA"]
    model = { frictions = "all", switching = 0.2 }
    initial.capital_multiple.FRA = 0.9
    shock.cars = { tariff = 0.25, importers = ["USA"], sectors = ["CAR"], phase_in = 2 }
    shock.tax = { export_tax = 0.2, exporters = ["RUS"], start = 2027, announced = 2027 }
    shock.ban = { embargo = true, importers = ["DEU"], exporters = ["RUS"], sectors = ["GAS"], end = 2028 }
    shock.more = { population = 0.02, countries = ["DEU"] }
    solver.horizon = 40
    """


def read(file):
    return pd.read_csv(file, keep_default_na=False, na_values="").set_index(["iso", "year"])


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    folder = tmp_path_factory.mktemp("everything")
    write_linked_world(folder / "data", 11)
    (folder / "all.toml").write_text(EVERYTHING)
    dyntrade("solve", folder / "all.toml", "--out", folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def blockade(solve):
    return solve("groups.pair=NA,CIV", "shock.war.tariff=0.2", "shock.war.importers=pair", "shock.closed.autarky=each",
                 "shock.closed.countries=NA", "shock.closed.start=3", "shock.closed.end=3", "solver.horizon=60")


@pytest.fixture
def format_1():
    return SOURCE / "tests/formats/v1/results.h5"


@pytest.mark.parametrize("which", ["everything", "blockade", "format_1"])
def test_the_program_and_python_agree_for_every_place(which, request, tmp_path):
    folder = request.getfixturevalue(which)
    result = load(folder)
    places, years = [*result.names.index, *result.groups], range(result.first_year - 1, result.first_year + 5)
    dyntrade("export", "csv", folder, "--out", tmp_path, "--countries", ",".join(["all", *result.groups]),
             "--years", years[-1], "--base-year")
    table, expected = read(tmp_path / "paths.csv"), result.measures(places, years)
    assert len(table) == len(expected)
    np.testing.assert_allclose(table.loc[expected.index, list(MEASURES)], expected, rtol=1e-7, atol=1e-5)
    np.testing.assert_allclose(table["real_income_change"], table["real_gdp_change"], atol=1e-10)
    assert table.loc["WORLD", "exports"].eq(0).all() and table.loc["WORLD", "wage"].isna().all()
    np.testing.assert_allclose(table.loc["WORLD", "gdp"], 1)


def test_a_groups_sectors_add_up_and_trade_only_with_outsiders(everything, tmp_path):
    result = load(everything)
    dyntrade("export", "csv", everything, "--out", tmp_path, "--countries", "eu,DEU,FRA", "--years", 2027)
    table = read(tmp_path / "sector_paths.csv").xs(2027, level="year").set_index("sector", append=True)
    np.testing.assert_allclose(table.loc["EU", "output"], table.loc["DEU", "output"] + table.loc["FRA", "output"])
    sold = result.flows(2027).query("exporter in ['DEU', 'FRA'] and importer in ['RUS', 'USA']")
    np.testing.assert_allclose(table.loc["EU", "exports"], sold.groupby("sector", sort=False)["value"].sum())
    for place in ("EU", "DEU"):
        expected = result.sector_measures(place, 2027).drop(columns=["name", "jobs_change"])
        np.testing.assert_allclose(table.loc[place, expected.columns], expected)


def test_the_screen_the_table_and_the_workbook_say_the_same(everything, tmp_path):
    result = load(everything)
    screen = dyntrade("brief", everything, "--countries", "usa,EU", "--years", "2030,2025", "--out", tmp_path)
    dyntrade("export", "csv", everything, "--out", tmp_path, "--years", 2030)
    brief, paths = read(tmp_path / "brief.csv"), read(tmp_path / "paths.csv")
    assert list(brief.index) == [("USA", 2025), ("EU", 2025), ("USA", 2030), ("EU", 2030)]
    assert (set(paths.index.unique("iso")), paths.index[0][1]) == (set(COUNTRIES), 2025)
    pd.testing.assert_frame_equal(brief.loc["USA"], paths.loc["USA"].loc[[2025, 2030]], check_dtype=False)

    volume = result.measures(["USA", "EU"], [2025, 2030])["gdp_volume_change"]
    np.testing.assert_allclose(np.array(re.search("GDP volume, %(.*)", screen)[1].split(), float), volume, atol=0.005)
    jobs = result.sector_measures("USA", 2030).sort_values("jobs_change").iloc[-1]
    name, change = re.search(r"Most jobs gained in 2030: (\w+) ([-+.\d]+)%", screen).groups()
    assert name == jobs["name"] and float(change) == pytest.approx(jobs["employment_change"], abs=0.05)
    markets = result.partners("USA", 2030).loc[["DEU", "FRA"]]
    assert float(re.search(r"main markets in 2030: EU ([-+.\d]+)%", screen)[1]) == pytest.approx(
        np.average(markets["exports_change"], weights=markets["export_share"]), abs=0.05)
    assert "no inflation" in screen and "Real income per head" in screen and len(screen.splitlines()) <= 50

    if not (tmp_path / "brief.xlsx").exists():
        pytest.skip("needs a build with libxlsxwriter")
    with zipfile.ZipFile(tmp_path / "brief.xlsx") as book:
        cells = dict(re.findall(r'<c r="(\w+)"[^>]*><v>(.*?)</v>', book.read("xl/worksheets/sheet1.xml").decode()))
    np.testing.assert_allclose([float(cells["D2"]), float(cells["E2"])], volume["USA"])


def test_the_defaults_are_the_countries_and_years_of_the_shock(with_sectors):
    places, years = re.search(r"\n\n(.*)\n(.*)\n", dyntrade("brief", with_sectors)).groups()
    assert (set(places.split()), years.split()) == ({"DEU", "GBR"}, 2 * ["2027", "2031", "2036"])


def test_groups_follow_merged_regions_and_come_from_the_scenario_of_an_older_file(everything, tmp_path):
    merged = load(solved(everything.with_name("data"), tmp_path / "merged", "economy.merge.CORE=DEU,FRA",
                         "groups.West=DEU,FRA,USA", "groups.split=DEU,USA", "shock.a.tariff=0.1"))
    assert {name: set(members) for name, members in merged.groups.items()} == {
        "West": {"CORE", "USA"}, "EU": {"CORE"}, "WORLD": {"CORE", "RUS", "USA"}}
    with h5py.File(shutil.copy(everything / "results.h5", tmp_path / "older.h5"), "r+") as file:
        del file["groups"]
    assert load(tmp_path / "older.h5").groups == load(everything).groups
    assert dyntrade("brief", tmp_path / "older.h5", "--countries", "west") == dyntrade(
        "brief", everything, "--countries", "west")


@pytest.mark.parametrize("settings", [["economy.merge.X=DEU,USA"], ["economy.keep=FRA,USA", "economy.rest=pool"]])
def test_an_older_file_has_no_eu_where_a_region_hides_a_member(everything, tmp_path, settings):
    solved(everything.with_name("data"), tmp_path, *settings, "shock.a.tariff=0.1")
    with h5py.File(tmp_path / "results.h5", "r+") as file:
        del file["groups"]
    assert list(load(tmp_path).groups) == ["WORLD"]
    dyntrade("brief", tmp_path, "--countries", "WORLD")
    dyntrade("brief", tmp_path, "--countries", "EU", exit_code=2)


def test_a_sweeps_cases_have_the_measures_of_a_lone_solve(everything, tmp_path):
    scenario = everything.with_name("draws.toml")
    scenario.write_text(EVERYTHING + '[sweep]\ndraws = 3\n"model.theta_scale" = { uniform = [1, 1.000000001] }\n')
    dyntrade("sweep", scenario, "--out", tmp_path, "--store-paths")
    sweep, result = load(tmp_path), load(everything)
    assert sweep.groups == result.groups == sweep.result(0).groups
    for name in MEASURES:
        np.testing.assert_allclose(sweep.measure_bands(name, "eu")["median"], result.measure(name, "EU")["EU"],
                                   atol=1e-5)
    np.testing.assert_allclose(sweep.gains("West"), result.gains("West")["dynamic_gain"]["West"], atol=1e-6)


def test_money_in_the_one_sector_model_is_the_datas_nominal_gdp(tmp_path):
    result = load(solved("world2011", tmp_path, "shock.a.tariff=0.1", "shock.a.importers=USA"))
    countries = pd.read_csv(SOURCE / "inputs/world2011/countries.csv")
    assert result.world_gdp == pytest.approx(countries["gdp_nominal"].sum())
    screen = dyntrade("brief", tmp_path)
    assert f"World GDP starts at ${result.world_gdp / 1000:.0f} billion." in screen
    shown = re.search(r"Revenue from taxes on trade, \$ billion +([.\d]+)", screen)[1]
    assert float(shown) == pytest.approx(result.measure("revenue_money", "USA", 1)["USA"][1] / 1000, abs=0.5)


def test_the_screen_names_its_units_its_groups_and_its_departures(everything, blockade):
    screen, result = dyntrade("brief", everything, "--countries", "USA,EU"), load(everything)
    gain = re.search(r"per head, or ([-.\d]+) in the data's money a year", screen)[1]
    # This world's GDP is so small a number that two decimals would not do.
    assert float(gain) == pytest.approx(result.gains("USA")["dynamic_gain_money"]["USA"], abs=1e-4)
    assert "Here EU is DEU, FRA." in screen and "departs from a plain chain" in screen
    assert "plain chain" not in dyntrade("brief", blockade)


def test_an_export_warns_of_options_that_it_does_not_use(everything, tmp_path):
    done = subprocess.run([PROGRAM, "export", "csv", everything, "--out", tmp_path, "--years", "2025", "--set",
                           "model.switching=1"], capture_output=True, text=True)
    assert done.returncode == 0 and "--set has no effect" in done.stderr


def test_bad_input_gets_one_message_and_writes_nothing(everything, tmp_path):
    for arguments, words in [
        ([everything, "--countries", "USA,UAS"], "West, EU, WORLD"), ([everything, "--countries", ","], "is empty"),
        ([everything, "--years", "5"], "from 2025 to 2064"), ([everything, "--years", "2025-2030"], "whole years"),
        ([everything.with_name("all.toml")], "needs the results"), ([tmp_path], "results.h5"),
    ]:
        done = subprocess.run([PROGRAM, "brief", *arguments, "--out", tmp_path / "out"], capture_output=True, text=True)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1) and words in done.stderr, done.stderr
    assert not (tmp_path / "out").exists()
