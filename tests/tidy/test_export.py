"""The long tables, read by pandas and by R, against flows.csv and closed forms."""

import shutil
import subprocess

import h5py
import numpy as np
import pandas as pd
import pytest
from support import PROGRAM, SOURCE, code_blocks, dyntrade, needs, skip_without_stata

from dyntrade_post import load


def exported(results, out, name="paths", *options):
    dyntrade("export", "csv", results, "--out", out, *options)
    return pd.read_csv(out / f"{name}.csv", keep_default_na=False, na_values="", float_precision="round_trip")


def wide(table, column, like):
    return table.pivot(index="year", columns="iso", values=column)[like.names.index]


@pytest.fixture(scope="module")
def war(solve):
    return solve("shock.war.tariff=0.2", "shock.war.importers=NA,CIV", "initial.capital_multiple.AB=0.8",
                 "output.flow_years=[1,9]", "solver.horizon=60")


@pytest.mark.parametrize("which", ["war", "with_sectors"])
def test_columns_agree_with_the_flows_and_the_budget(which, request, tmp_path):
    folder = request.getfixturevalue(which)
    result, paths = load(folder), exported(folder / "results.h5", tmp_path)
    assert list(paths.columns[:3]) == ["year", "iso", "gdp"]
    for name, path in result.paths.items():
        np.testing.assert_array_equal(wide(paths, name, result), path)
    abroad = pd.read_csv(folder / "flows.csv", keep_default_na=False).query("importer != exporter")
    by_row = paths.set_index(["year", "iso"])
    for column, side in (("exports", "exporter"), ("imports", "importer")):
        sums = abroad.groupby(["year", side])["value"].sum()
        np.testing.assert_allclose(by_row[column][sums.index], sums, atol=1e-9)
    spent = paths.eval("consumption + (price_investment * investment + exports - imports) / price_consumption")
    np.testing.assert_allclose(paths["real_gdp"], spent, rtol=1e-8)
    np.testing.assert_allclose(paths["trade_balance_to_gdp"], paths.eval("100 * (exports - imports) / gdp"), atol=1e-7)
    for name in ("real_gdp", "real_wage", "consumption", "investment", "capital", "exports", "imports"):
        np.testing.assert_allclose(wide(paths, f"{name}_change", result), result.change(name), atol=1e-9)


def test_the_terms_of_trade_of_two_countries_are_their_relative_factor_price(tmp_path):
    """With one good that is made of factors alone, its price is the factors' over productivity."""
    (tmp_path / "flows.csv").write_text("exporter,importer,value\nAA,AA,8\nAA,BB,2\nBB,AA,2\nBB,BB,30\n")
    dyntrade("solve", "--data", tmp_path / "flows.csv", "--out", tmp_path / "out", "--set", "shock.global.cut=0",
             "--set", "shock.up.productivity=0.1", "--set", "shock.up.countries=AA")
    result, paths = load(tmp_path / "out"), exported(tmp_path / "out", tmp_path / "tidy")
    alpha = result.parameters["alpha"]
    wage, rent = (result.paths[name] / result.initial_steady_state[name] for name in ("wage", "rental_rate"))
    cost = wage ** (1 - alpha) * rent ** alpha / [1.1, 1]
    np.testing.assert_allclose(wide(paths, "terms_of_trade", result), cost / cost[["BB", "AA"]].to_numpy(), rtol=1e-8)
    assert paths.query("iso == 'AA'")["terms_of_trade"].max() < 1


def test_one_sector_terms_of_trade_follow_unit_costs_and_stop_at_a_closed_border(solve, tmp_path):
    folder = solve("shock.closed.autarky=each", "shock.closed.countries=NA", "shock.closed.start=3",
                   "shock.closed.end=3", "solver.horizon=60")
    result, paths = load(folder), exported(folder, tmp_path)
    p = result.parameters
    wage, rent, inputs = (result.paths[name] / result.initial_steady_state[name]
                          for name in ("wage", "rental_rate", "price_intermediates"))
    cost = (wage ** (1 - p["alpha"]) * rent ** p["alpha"]) ** p["nu_m"] * inputs ** (1 - p["nu_m"])
    bought = result.flows().query("importer == 'CIV' != exporter").set_index("exporter")["value"]
    terms = wide(paths, "terms_of_trade", result)
    for year, weights in ((2, bought), (3, bought.drop("NA"))):
        import_price = np.average(cost.loc[year, weights.index], weights=weights)
        assert terms.loc[year, "CIV"] == pytest.approx(cost.loc[year, "CIV"] / import_price, rel=1e-8)
    (closed,) = paths[paths["terms_of_trade"].isna()].itertuples()
    assert (closed.year, closed.iso, closed.exports, closed.imports_change) == (3, "NA", 0, -100)


def test_sectors_have_their_own_file_until_other_results_replace_it(with_sectors, war, tmp_path):
    sectors = load(with_sectors).sectors
    table = exported(with_sectors, tmp_path, "sector_paths", "--years", "2030").set_index(["year", "iso", "sector"])
    assert list(table.index.unique("year")) == list(range(2025, 2031))
    np.testing.assert_array_equal(table.loc[2028, "exports"], sectors.paths["exports"].loc[2028])
    np.testing.assert_allclose(table.loc[2028, "real_output_change"].unstack(), sectors.real_output_change(2028))
    exported(war, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["paths.csv"]


def test_results_of_format_1_export(tmp_path):
    stored = SOURCE / "tests/formats/v1/results.h5"
    result = load(stored)
    np.testing.assert_allclose(wide(exported(stored, tmp_path), "real_wage_change", result), result.change("real_wage"))


def test_stata_files_hold_the_same_with_labels(with_sectors, war, tmp_path):
    skip_without_stata(war, tmp_path)
    for folder, name in ((war, "paths"), (with_sectors, "sector_paths")):
        dyntrade("export", "stata", folder, "--out", tmp_path)
        with pd.read_stata(tmp_path / f"{name}.dta", iterator=True) as file:
            pd.testing.assert_frame_equal(file.read(), exported(folder, tmp_path, name), check_dtype=False,
                                          check_exact=True, check_index_type=False)
            assert all(file.variable_labels().values())


@needs("Rscript")
def test_the_manuals_r_reads_both_formats(tmp_path):
    dyntrade("solve", SOURCE / "inputs/examples/tariff-war.toml", "--out", tmp_path / "results")
    exported(tmp_path / "results", tmp_path / "tidy")
    skip_without_stata(tmp_path / "results", tmp_path / "tidy")
    blocks = code_blocks("tidy.md", "r")
    assert [len(block.splitlines()) for block in blocks] == [3, 3]
    for block in blocks:
        (tmp_path / "read.R").write_text(block + "cat(format(usa$real_gdp_change, digits = 15))\n")
        done = subprocess.run(["Rscript", "read.R"], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        np.testing.assert_allclose(np.array(done.stdout.split(), float),
                                   load(tmp_path / "results").change("real_gdp")["USA"], rtol=1e-9)


def test_bad_input_gets_one_message_and_writes_nothing(with_sectors, car_tariff, tmp_path):
    with h5py.File(shutil.copy(with_sectors / "results.h5", tmp_path / "edited.h5"), "r+") as file:
        file["paths/wage"][3, 1] *= 2
    for arguments, words in [
        (["csv"], "results.h5"), (["stata", car_tariff], "needs the results"), (["excel", with_sectors], "export csv"),
        (["csv", tmp_path], "results.h5"), (["csv", tmp_path / "edited.h5"], "changed or damaged"),
        (["csv", with_sectors, "--years", "30"], "from 2025 to 2104"), (["csv", with_sectors, "--years", "x"], "2050"),
        (["csv", SOURCE / "tests/formats/v1/cycles"], "dyntrade cycles"),
    ]:
        done = subprocess.run([PROGRAM, "export", *arguments, "--out", tmp_path / "out"], capture_output=True,
                              text=True)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1) and words in done.stderr, done.stderr
    assert not (tmp_path / "out").exists()
