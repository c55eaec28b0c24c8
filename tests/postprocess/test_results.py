import shutil
import subprocess

import h5py
import numpy as np
import pytest
from support import NAMES, SOURCE, assert_legible, dyntrade, post, read_rows, series_of

from dyntrade_post import Options, load, make_report


@pytest.fixture(scope="module")
def bond(solve):
    return solve()


def test_the_loader_labels_what_the_program_wrote(bond):
    result = load(bond)
    assert result.names.to_dict() == NAMES
    assert result.model == "imbalances"
    for row in read_rows(bond / "welfare.csv"):
        assert result.welfare.loc[row["iso"], "dynamic_gain"] == float(row["dynamic_gain"])
    assert list(result.country("NA").index) == list(range(1, 151))
    np.testing.assert_allclose(result.paths["gdp"].sum(axis=1), 1)
    np.testing.assert_allclose(result.relative_per_head("capital").loc[1], 1)


def test_derived_series_keep_the_models_identities(bond, solve):
    result = load(bond)
    np.testing.assert_allclose(result.real_return()[:100], 100 * result.paths["interest_rate"][1:101], rtol=1e-6)
    balanced = load(solve("model.preset=baseline", "model.theta=6", "model.nu_x=0.5", "solver.horizon=400"))
    np.testing.assert_allclose(balanced.augmented_acr().iloc[-1], balanced.welfare["steady_state_gain"], rtol=1e-6)


def test_a_surprise_is_not_taken_for_a_return(solve):
    result = load(solve("shock.global.start=2", "shock.global.announced=2"))
    returns = result.real_return()
    assert returns.loc[1].isna().all()
    np.testing.assert_allclose(returns.loc[2:100], 100 * result.paths["interest_rate"].loc[3:101], rtol=1e-6)
    panels = make_report(result).plots["figure06_first_year"].figure.axes
    assert [axes.get_title() for axes in panels] == ["Current account"]


def test_all_ten_figures_show_the_users_countries(bond, solve, world):
    result, other = load(bond), load(solve("model.preset=adjustment"))
    report = make_report(result, other, options=Options(countries=["tex", "CJK", "CIV"], years=40, data=world))
    assert [reason[:7] for reason in report.skipped] == ["The map"]
    assert [name[:8] for name in report.plots][3:] == ["overview"] + [f"figure{n:02}" for n in range(1, 11)]
    for plot in report.plots.values():
        assert_legible(plot)

    legend = [text.get_text().strip() for text in report.plots["figure03_quantities"].figure.legends[0].get_texts()]
    assert legend == [NAMES["TEX"], "CJK", NAMES["CIV"]]
    with h5py.File(bond / "results.h5") as file, h5py.File(other.source) as other_file:
        k = list(NAMES).index("CIV")
        consumption, other_consumption = (f["paths/consumption"][:40, k] / f["initial_steady_state/consumption"][k]
                                          for f in (file, other_file))
        surplus = 100 * file["paths/net_exports"][:40, k] / file["paths/gdp"][:40, k]
    np.testing.assert_allclose(series_of(report.plots["figure03_quantities"])[2], [1, *consumption])
    np.testing.assert_allclose(series_of(report.plots["figure07_balances"], 2)[1], [0, *surplus])
    np.testing.assert_allclose(series_of(report.plots["figure09_relative_consumption"])[2][1:],
                               consumption / other_consumption)
    # A debtor gains less for its openness than it would under balanced trade.
    debtors = result.final_steady_state["net_exports"] > 0
    assert list(series_of(report.plots["figure10_elasticity"])[0] > -0.375) == list(debtors)


@pytest.mark.parametrize("settings, skipped", [
    (["model.preset=fixed-price"], [1, 6, 7, 8, 9, 10]),
    (["shock.global.cut=0"], [1, 8, 9, 10]),
    (["shock.more.population=0.1", "shock.war.tariff=0.2", "shock.war.start=5", "shock.war.announced=3",
      "initial.capital_multiple.CIV=0.5"], [1, 9]),
])
def test_other_scenarios_skip_only_what_has_no_meaning(solve, settings, skipped):
    result = load(solve(*settings))
    report = make_report(result, options=Options(paper=True))
    assert [int(reason.split()[1]) for reason in report.skipped[1:]] == skipped
    for plot in report.plots.values():
        assert_legible(plot)
    final = 100 * (result.relative_per_head("consumption").iloc[-1] - 1)
    np.testing.assert_allclose(final, result.welfare["steady_state_gain"], atol=0.5)
    assert ("without the shock" in report.tables[0].notes[1]) == any("initial" in setting for setting in settings)


def test_a_later_run_removes_its_own_stale_files_and_no_others(bond, solve, tmp_path):
    (tmp_path / "mine.tex").write_text("mine")
    assert post("tables", bond, solve("model.theta=5"), "--out", tmp_path) == 0
    assert (tmp_path / "welfare_table_2.tex").exists()
    assert post("tables", bond, "--out", tmp_path) == 0
    assert sorted(path.name for path in tmp_path.glob("*.tex")) == [
        "decomposition_table.tex", "decomposition_table_body.tex", "mine.tex", "welfare_table.tex",
        "welfare_table_body.tex", "year_table.tex", "year_table_body.tex"]


def test_bad_input_gets_one_message_and_writes_nothing(bond, tmp_path, capsys):
    (tmp_path / "cut.h5").write_bytes((bond / "results.h5").read_bytes()[:5000])
    h5py.File(tmp_path / "foreign.h5", "w").close()
    for name in ("later.h5", "partial.h5"):
        shutil.copy(bond / "results.h5", tmp_path / name)
    with h5py.File(tmp_path / "later.h5", "r+") as later, h5py.File(tmp_path / "partial.h5", "r+") as partial:
        later.attrs["format_version"] += 1
        del partial["paths/capital"]
    dyntrade("solve", "--set", "solver.horizon=20", "--out", tmp_path / "others")
    for arguments, words in [
        ([tmp_path / "absent"], "no such file"), ([tmp_path], "holds no results"), ([tmp_path / "cut.h5"], "damaged"),
        ([tmp_path / "foreign.h5"], "not written by dyntrade"), ([tmp_path / "later.h5"], "later release"),
        ([tmp_path / "partial.h5"], "damaged"), ([bond, "--countries", "XYZ"], "no 'XYZ'"),
        ([tmp_path / "others", "--countries", "USB"], "USA"), ([bond, "--years", "0"], "--years"),
        ([bond, "--x", "model.theta"], "--x has no meaning"), ([bond, bond], "twice"),
        ([bond, "--data", tmp_path], "countries.csv"), ([bond, tmp_path / "others"], "different countries"),
    ]:
        assert post("all", *arguments, "--out", tmp_path / "out") == 2
        message = capsys.readouterr().err
        assert words in message and message.count("\n") == 1
    assert not (tmp_path / "out").exists()
    assert post("tables", bond, "--out", tmp_path / "cut.h5") == 2


def test_files_of_format_1_open():
    stored = [load(path) for name in ("results.h5", "sweep.h5") for path in (SOURCE / "tests/formats/v1").rglob(name)]
    assert {type(source).__name__ for source in stored} == {"Result", "Sweep", "Cycles"}
    assert all(make_report(source).tables for source in stored)
    result = load(SOURCE / "tests/formats/v1/results.h5")
    assert (result.first_year, result.parameters["cost_floor"], result.shocks) == (1, 1, [])


def test_the_launcher_finds_an_installed_package(bond, tmp_path):
    shutil.copytree(SOURCE / "postprocess", tmp_path / "share/dyntrade/postprocess")
    (tmp_path / "bin").mkdir()
    shutil.copy(SOURCE / "postprocess/dyntrade-post", tmp_path / "bin/copied")
    (tmp_path / "linked").symlink_to("share/dyntrade/postprocess/dyntrade-post")
    for launcher in ("bin/copied", "linked"):
        out = tmp_path / "out" / launcher
        subprocess.run(["env", "-u", "PYTHONPATH", tmp_path / launcher, "tables", bond, "--out", out], check=True)
        assert (out / "welfare_table.md").exists()
