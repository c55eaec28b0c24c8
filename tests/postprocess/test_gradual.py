"""What the program and this package derive from a solve with frictions, export taxes, nests and resources."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import PROGRAM, SOURCE, dyntrade, post

from dyntrade_post import InputError, load, make_report

YEARS = [2025, 2026, 2027, 2028, 2029, 2030, 2031, 2036]
LONG_RUN = ["model.elasticity.inputs=0.5", "model.elasticity.value_added=0.7", "model.elasticity.final=1.3",
            "model.resource_share.FOOD=0.15"]
POLICIES = [
    *LONG_RUN, "solver.horizon=30", f"output.flow_years={YEARS}", "initial.capital_multiple.GBR=0.9",
    "shock.levy.export_tax=0.3", "shock.levy.exporters=DEU", "shock.levy.phase_in=3",
    "shock.ban.embargo=true", "shock.ban.importers=USA", "shock.ban.exporters=GBR",
    "shock.ban.announced=2028", "shock.ban.start=2028", "shock.ban.end=2029",
    "shock.births.population=0.1", "shock.births.countries=USA", "shock.births.start=2030"]
# The short-run elasticity is above FOOD's θ, which is 3, and below that of the other sectors.
FRICTIONS = ["model.frictions=all", "model.switching=0.2", "model.sector_switching.CAR=0.5",
             "model.short_run_theta=3.5"]
BLOCKADE = ["solver.horizon=20", f"output.flow_years={YEARS}", "economy.deficits=none", "model.preset=adjustment",
            "model.frictions=sourcing", "shock.split.autarky=bloc", "shock.split.countries=NOR,DEU",
            "shock.split.start=2026", "shock.split.end=2028"]


def flags(settings):
    return [f"--set={setting}" for setting in settings]


def written(folder, name):
    return pd.read_csv(folder / name, keep_default_na=False, na_values="", float_precision="round_trip")


@pytest.fixture(scope="module")
def car_tariff(car_tariff, tmp_path_factory):
    """The shared scenario, in a world whose sectors use each other's goods."""
    folder = tmp_path_factory.mktemp("with_inputs")
    data = shutil.copytree(car_tariff.with_name("data"), folder / "data")
    purchases = pd.read_csv(data / "trade.csv").groupby(["importer", "sector"])["value"].sum()
    users = {"CAR": 0.16, "FOOD": 0.08, "SERV": 0.12, "investment": 0.14, "consumption": 0.5}
    pd.DataFrame([(iso, good, user, share * value) for (iso, good), value in purchases.items()
                  for user, share in users.items() if (iso, user) != ("NOR", "CAR")],
                 columns=["country", "sector", "user", "value"]).to_csv(data / "use.csv", index=False)
    return Path(shutil.copy(car_tariff, folder))


@pytest.fixture(scope="module")
def solved(car_tariff, tmp_path_factory):
    folders = {}

    def run(*settings):
        if settings not in folders:
            folders[settings] = out = tmp_path_factory.mktemp("gradual")
            (out / "printed.txt").write_text(dyntrade("solve", car_tariff, "--out", out, *flags(settings)))
        return folders[settings]
    return run


@pytest.mark.parametrize("settings", [POLICIES, POLICIES + FRICTIONS, BLOCKADE], ids=["instant", "slow", "blockade"])
def test_flows_add_up_to_the_solver_s_totals(solved, settings):
    folder = solved(*settings)
    result, flows = load(folder), written(folder, "flows.csv")
    assert list(flows["year"].unique()) == YEARS
    for year, rows in flows.groupby("year"):
        pd.testing.assert_frame_equal(result.flows(year), rows.drop(columns="year").reset_index(drop=True),
                                      check_dtype=False, rtol=1e-10, atol=1e-15)
        rows = rows.assign(export_tax_revenue=rows.get("export_tax_revenue", 0))
        abroad, at_home = rows.query("importer != exporter"), rows.query("importer == exporter")
        totals = {"exports": abroad.groupby(["exporter", "sector"])["value"].sum(),
                  "imports": abroad.groupby(["importer", "sector"])["value"].sum(),
                  "home_share": at_home.groupby(["importer", "sector"])["share"].sum(),
                  "output": rows.eval("value - export_tax_revenue").groupby([rows["exporter"], rows["sector"]]).sum()}
        for name, total in totals.items():
            np.testing.assert_allclose(total, result.sectors.paths[name].loc[year], atol=1e-9, err_msg=name)
        for name, side in (("tariff_revenue", "importer"), ("export_tax_revenue", "exporter")):
            np.testing.assert_allclose(rows.groupby(side)[name].sum(), result.paths[name].loc[year], atol=1e-9)


def test_trade_returns_slowly_after_an_embargo(solved):
    def sales(settings, year):
        flows = load(solved(*settings)).flows(year).query("importer == 'USA' and exporter == 'GBR'")
        return flows.set_index("sector")["share"]

    slow = POLICIES + FRICTIONS
    assert not sales(slow, 2029).any()
    kept = sales(slow, 2030) / sales(slow, 2027)
    # Two years of switching away and one of switching back; where ε = θ, no buyer is ever locked in.
    np.testing.assert_allclose(kept[["SERV", "CAR", "FOOD"]], [1 - 0.8 * (1 - 0.8**2), 1 - 0.5 * (1 - 0.5**2), 1],
                               rtol=0.15)


@pytest.mark.parametrize("grid", ["3x1", "1x3"])
def test_any_grid_writes_the_same_tables(solved, car_tariff, tmp_path, grid):
    settings = POLICIES + FRICTIONS
    subprocess.run([os.environ["MPIEXEC"], "-n", "3", PROGRAM, "solve", car_tariff, "--grid", grid, "--out", tmp_path,
                    *flags(settings)], check=True, env={**os.environ, "OMPI_MCA_orte_tmpdir_base": str(tmp_path)})
    for name in ("flows.csv", "worker_gains.csv", "static.csv", "decomposition.csv"):
        pd.testing.assert_frame_equal(written(tmp_path, name), written(solved(*settings), name), atol=1e-6)


@pytest.mark.parametrize("frictions", [[], FRICTIONS], ids=["instant", "slow"])
def test_factors_by_sector_add_up_to_their_countries(solved, frictions, tmp_path):
    folder = solved(*POLICIES, *frictions)
    result = load(folder)
    paths, by_sector = result.paths, result.sectors.paths

    def total(values):
        return values.T.groupby("iso").sum().T

    np.testing.assert_allclose(total(by_sector["capital"]), paths["capital"], rtol=1e-8)
    wage_bill = total(by_sector["wage"] * by_sector["employment"])
    np.testing.assert_allclose(wage_bill, paths["wage"] * paths["population"], rtol=1e-8)
    rents = 0.15 * by_sector["value_added"].xs("FOOD", axis=1, level="sector")
    np.testing.assert_allclose(wage_bill + paths["rental_rate"] * paths["capital"] + rents, paths["gdp"], rtol=1e-8)
    lost = 1 - total(by_sector["employment"]) / paths["population"]
    spread = by_sector["real_wage"]["DEU"].std(axis=1)
    if frictions:
        assert -1e-9 < lost.min().min() and 1e-6 < lost.max().max() < 0.01 and spread[2027] > 1e-4
    else:
        np.testing.assert_allclose([*lost.abs().max(), *spread], 0, atol=1e-9)
    assert not by_sector["employment"]["NOR", "CAR"].any() and by_sector["wage"]["NOR", "CAR"].isna().all()

    dyntrade("export", "csv", folder, "--out", tmp_path)
    table = written(tmp_path, "sector_paths.csv").query("year == 2030")
    for name in ("employment", "capital", "real_wage"):
        change = table.pivot(index="iso", columns="sector", values=f"{name}_change")
        np.testing.assert_allclose(change, result.sectors.change(name, 2030), atol=1e-9)
        assert change.isna().sum().sum() == 1
    # The population of the USA grows by a tenth in that year.
    jobs = total(by_sector["employment"]).loc[2030] / total(result.sectors.no_shock["employment"]).loc[2030]
    assert jobs["USA"] == pytest.approx(1.1, abs=0.005)
    with pytest.raises(InputError, match="use one of"):
        result.sectors.change("jobs")


def test_an_old_file_has_factors_by_sector(tmp_path):
    path = SOURCE / "tests/formats/v2/sectors/results.h5"
    dyntrade("export", "csv", path, "--out", tmp_path)
    result, table = load(path), written(tmp_path, "sector_paths.csv").query("year == 3")
    added = result.sectors.paths["value_added"].loc[3]
    share = (added / added.groupby("iso").transform("sum")).to_numpy()
    for name, of_country in (("employment", "population"), ("capital", "capital")):
        expected = share * result.paths[of_country].loc[3, table["iso"]]
        np.testing.assert_allclose([table[name], result.sectors.paths[name].loc[3]], [expected] * 2, rtol=1e-8)
    assert result.sectors.worker_gains is None


def test_a_worker_s_gain_is_the_sum_over_an_endless_future(solved):
    folder = solved(*POLICIES, *FRICTIONS)
    result = load(folder)
    years = np.arange(1, 1500)
    rows, stays = np.minimum(years, result.horizon) - 1, 0.9 ** years[:, None]

    def present_value(by_country, by_sector):
        average = (by_country["wage"] / by_country["price_consumption"]).to_numpy().repeat(3, axis=1)
        earned = stays * by_sector["real_wage"].to_numpy()[rows] + (1 - stays) * average[rows]
        return result.parameters["beta"] ** years @ earned

    gains = 100 * (present_value(result.paths, result.sectors.paths)
                   / present_value(result.no_shock, result.sectors.no_shock) - 1)
    np.testing.assert_allclose(written(folder, "worker_gains.csv")["worker_gain"], gains, atol=1e-10)
    np.testing.assert_allclose(result.sectors.worker_gains.to_numpy().ravel(), gains, atol=1e-10)
    german = result.sectors.worker_gains.loc["DEU"]
    assert any(line.split() == ["DEU", result.sectors.names[german.idxmax()], f"{german.max():+.2f}",
                                result.sectors.names[german.idxmin()], f"{german.min():+.2f}"]
               for line in (folder / "printed.txt").read_text().splitlines())


def test_workers_who_all_move_every_year_gain_alike_and_a_later_run_removes_their_table(solved, car_tariff, tmp_path):
    folder = shutil.copytree(solved("solver.horizon=20", "model.frictions=labour", "model.labour_turnover=1"),
                             tmp_path / "out")
    result = load(folder)
    weights = result.parameters["beta"] ** np.arange(20) * (1 - result.parameters["beta"] * (np.arange(20) < 19))
    np.testing.assert_allclose(result.sectors.worker_gains[["FOOD", "SERV"]].T,
                               [weights @ result.change("real_wage")] * 2, atol=1e-9)
    dyntrade("solve", car_tariff, "--out", folder, "--set=solver.horizon=20")
    assert not (folder / "worker_gains.csv").exists()


def test_export_taxes_are_a_source_of_gains_and_raise_the_terms_of_trade(solved, tmp_path):
    folder = solved(*POLICIES, *FRICTIONS)
    result = load(folder)
    np.testing.assert_allclose(result.decomposition.sum(axis=1), result.welfare["dynamic_gain"], atol=1e-6)
    assert (result.decomposition["export_tax_revenue"] != 0).tolist() == [True, False, False, False]
    assert list(written(folder, "decomposition.csv").columns[2:]) == list(result.decomposition)

    dyntrade("export", "csv", folder, "--out", tmp_path)
    basket = result.flows().query("importer != exporter")
    cost = result.sectors.paths["unit_cost"].loc[2027]
    basket["price"] = (cost[list(zip(basket["exporter"], basket["sector"]))].to_numpy()
                       * np.where(basket["exporter"] == "DEU", 1.3, 1))
    sold, bought = (basket.groupby(side).apply(lambda rows: np.average(rows["price"], weights=rows["value"]))
                    for side in ("exporter", "importer"))
    np.testing.assert_allclose(written(tmp_path, "paths.csv").query("year == 2027")["terms_of_trade"], sold / bought)


@pytest.mark.parametrize("rule", ["world", "own"])
def test_the_static_terms_add_up_for_a_small_export_tax(solved, rule):
    folder = solved(*LONG_RUN, "solver.horizon=12", f"economy.deficit_rule={rule}", "shock.cars.tariff=1e-4",
                    "shock.levy.export_tax=1e-4", "shock.levy.exporters=USA", "shock.drought.productivity=-1e-4",
                    "shock.drought.sectors=FOOD")
    static = written(folder, "static.csv")
    terms = static.drop(columns=["iso", "name", "real_wage", "real_income"])
    assert ("transfers" in terms) == (rule == "own")
    np.testing.assert_allclose(terms.sum(axis=1), static["real_income"], rtol=1e-3)


def test_the_report_has_the_workers_and_the_export_tax(solved, tmp_path):
    slow, plain = solved(*POLICIES, *FRICTIONS), solved("solver.horizon=30")
    assert post("all", slow, "--out", tmp_path) == 0
    report = make_report(load(slow), load(plain))
    tables = {table.name: table for table in report.tables}
    assert "workers_table_1" in tables and "workers_table_2" not in tables
    assert "peak_export_tax_revenue" in tables["welfare_table_1"].data
    assert any("Export taxes" in text.get_text() for text in report.plots["decomposition"].figure.legends[0].texts)
    assert ["long-run answers" in remark for remark in report.remarks[-2:]] == [False, True]


@pytest.mark.parametrize("earlier, later", [([], FRICTIONS), (FRICTIONS, []), (FRICTIONS, FRICTIONS)])
def test_a_first_guess_may_have_other_frictions(solved, car_tariff, tmp_path, earlier, later):
    dyntrade("solve", car_tariff, "--out", tmp_path, *flags(POLICIES + later),
             "--first-guess", solved(*POLICIES, *earlier) / "results.h5")
    pd.testing.assert_frame_equal(load(tmp_path).welfare, load(solved(*POLICIES, *later)).welfare, atol=1e-6)


def test_error_bands_can_be_drawn_over_the_frictions(car_tariff, tmp_path):
    scenario = car_tariff.with_name("draws.toml")
    scenario.write_text(car_tariff.read_text() + """
        [sweep]
        draws = 20
        "model.switching" = { uniform = [0.02, 0.3] }
        "model.labour_turnover" = { uniform = [0.05, 0.3] }""")
    dyntrade("sweep", scenario, "--out", tmp_path, "--set=model.frictions=all", "--set=solver.horizon=12")
    sweep = load(tmp_path)
    assert (sweep.cases["status"] == "converged").all()
    assert sweep.variance_shares().loc["GBR"].idxmax() == "model.switching"
    assert post("tables", tmp_path) == 0


def test_a_sweep_s_case_has_all_that_a_solve_has(solved, car_tariff, tmp_path):
    scenario = car_tariff.with_name("sweep.toml")
    scenario.write_text(car_tariff.read_text() + "\n[sweep]\n'model.labour_turnover' = [0.2, 0.1]\n")
    dyntrade("sweep", scenario, "--out", tmp_path, "--store-paths", *flags(POLICIES + FRICTIONS))
    sweep, alone = load(tmp_path), load(solved(*POLICIES, *FRICTIONS))
    case = sweep.result(sweep.cases.index[1])
    assert case.parameters.keys() == alone.parameters.keys()
    assert case.sectors.switching.to_dict() == {"CAR": 0.5, "FOOD": 0.2, "SERV": 0.2}
    pd.testing.assert_frame_equal(case.sectors.worker_gains, alone.sectors.worker_gains, atol=1e-6)
    pd.testing.assert_frame_equal(case.decomposition, alone.decomposition, atol=1e-6)
    for name, path in alone.sectors.paths.items():
        pd.testing.assert_frame_equal(case.sectors.paths[name], path, atol=1e-7)
    assert post("tables", tmp_path) == 0
