"""The module against the program, and against a closed form."""

import pickle
import runpy
import shutil
import warnings
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import support
from support import SOURCE, code_blocks

import dyntrade
import dyntrade_post


def assert_same(ours, theirs):
    if isinstance(ours, (pd.DataFrame, pd.Series)):
        pd.testing.assert_frame_equal(pd.DataFrame(ours), pd.DataFrame(theirs), rtol=1e-9, atol=1e-11)
    elif isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        for key in ours:
            assert_same(ours[key], theirs[key])
    elif isinstance(ours, (dyntrade.Result, dyntrade.Sectors, dyntrade.Cycles)):
        for field in fields(ours):
            if field.name not in ("source", "file"):
                assert_same(getattr(ours, field.name), getattr(theirs, field.name))
    else:
        np.testing.assert_equal(ours, theirs)  # NaN equals NaN.


def tables_in(folder, *names):
    return {name: pd.read_csv(folder / f"{name}.csv", keep_default_na=False, float_precision="round_trip")
            for name in names}


def test_a_solve_gives_the_result_that_the_program_writes(world, solve, car_tariff, with_sectors, tmp_path):
    keys = {"shock.global.tariff": 0.2, "shock.global.between": ["CIV", "NA"], "shock.global.end": 9,
            "initial.capital_multiple.AB": 0.8}
    result = dyntrade.solve(data=world, set=keys)
    assert type(result) is dyntrade_post.Result
    assert_same(result, dyntrade.load(solve(*(f"{key}={value}" for key, value in keys.items()))))

    in_memory = dyntrade.solve(car_tariff)
    assert_same(in_memory, dyntrade.load(with_sectors))
    assert_same(in_memory.flows(2030), dyntrade.load(with_sectors).flows(2030))
    dyntrade.solve(car_tariff, out=tmp_path / "out")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {path.name for path in with_sectors.glob("*.*")}
    support.dyntrade("verify", tmp_path / "out/results.h5")
    assert [path.name for path in dyntrade.export(in_memory, tmp_path / "tidy")] == ["paths.csv", "sector_paths.csv"]
    paths, _ = dyntrade.export(in_memory, tmp_path / "world", years=2027, countries="WORLD", base_year=True)
    np.testing.assert_allclose(pd.read_csv(paths)["gdp_volume_change"], atol=1e-9,
                               desired=in_memory.measure("gdp_volume_change", "WORLD", range(2024, 2028))["WORLD"])
    copy = pickle.loads(pickle.dumps(in_memory))
    assert_same(copy, in_memory)
    with pytest.raises(dyntrade.NotApplicable, match="into a folder"):
        copy.flows()


def test_dicts_and_dataframes_mean_what_files_do(car_tariff):
    tables = tables_in(car_tariff.with_name("data"), "countries", "sectors", "trade", "tariffs")
    routes = pd.DataFrame({"importer": ["GBR"], "exporter": ["all"], "sector": ["CAR"], "value": [0.25]})
    scenario = {"economy": {"tariffs": tables.pop("tariffs"), "first_year": np.int64(2025)}, "solver.horizon": 80,
                "shock": {"cars": {"tariff": routes, "start": 2027},
                          "strike": {"cost": np.float32(0.5), "importers": {"DEU"}, "start": 2033, "end": 2033}}}
    tables["countries"] = tables["countries"].set_index("iso")
    tables["trade"] = tables["trade"].sample(frac=1, random_state=1)
    expected = dyntrade.solve(car_tariff).welfare
    assert_same(dyntrade.solve(scenario, tables).welfare, expected)
    tables["trade"].loc[2 * 3, "value"] *= 1.5
    assert not np.allclose(dyntrade.solve(scenario, tables).welfare["dynamic_gain"], expected["dynamic_gain"])


def test_a_table_in_data_is_used_or_refused_by_name(car_tariff):
    tables = tables_in(car_tariff.with_name("data"), "countries", "sectors", "trade", "tariffs")
    keys = {"shock.more.tariff": 0.2}
    others = {name: table for name, table in tables.items() if name != "tariffs"}
    by_key = dyntrade.solve({**keys, "economy.tariffs": tables["tariffs"]}, others)
    assert_same(dyntrade.solve(keys, tables).welfare, by_key.welfare)
    assert_same(dyntrade.solve({**keys, "economy.tariffs": tables["tariffs"]}, tables).welfare, by_key.welfare)
    with pytest.raises(dyntrade.InputError, match="'tariffs' would not be used"):
        dyntrade.solve({**keys, "economy.tariffs": tables["tariffs"].assign(value=0.5)}, tables)
    with pytest.raises(dyntrade.InputError, match="no use for a table 'sector'"):
        dyntrade.check(keys, {"trade": tables["trade"], "sector": tables["sectors"]})


def test_an_edited_file_and_another_folder_are_read_afresh(world, tmp_path, monkeypatch):
    for name in ("one", "two"):
        shutil.copytree(world, tmp_path / name / "data")
        (tmp_path / name / "t.csv").write_text(f"importer,exporter,value\nNA,all,0.{len(name) * (name == 'two')}1\n")

    def revenue():
        return dyntrade.solve({"shock.t.tariff": "t.csv"}, "data").paths["tariff_revenue"].loc[1, "NA"]

    monkeypatch.chdir(tmp_path / "one")
    low = revenue()
    monkeypatch.chdir(tmp_path / "two")
    assert revenue() > 2 * low
    (tmp_path / "two/t.csv").write_text((tmp_path / "one/t.csv").read_text())
    assert revenue() == low


def test_faults_are_exceptions_that_name_the_place(world, tmp_path):
    tables = tables_in(world, "countries", "trade")
    tables["trade"].loc[7, "value"] = -1
    endless = {}
    endless["again"] = endless
    for arguments, words in [
        ({"set": {"model.thetta": 4}}, "set: .*model.theta"), ({"scenario": {"model": {"theta": -1}}}, "scenario: "),
        ({"scenario": "absent.toml"}, "absent.toml"), ({"data": tables}, "the DataFrame 'trade', row 7"),
        ({"data": {"trade": [1]}}, "DataFrame"), ({"data": {"../x": tables["trade"]}}, "no name of a table"),
        ({"set": {"model.theta": None}}, "model.theta is None"), ({"set": ["model.theta=4"]}, "give a dict"),
        ({"set": {"solver.horizon": 10 ** 30}}, "solver.horizon"), ({"scenario": endless}, "nested"),
        ({"scenario": SOURCE / "inputs/cycles/closures.toml"}, "cycles"), ({"out": world / "trade.csv"}, "trade.csv"),
    ]:
        with pytest.raises(dyntrade.InputError, match=words):
            dyntrade.solve(**arguments)
    with pytest.raises(dyntrade.NoSolution):
        dyntrade.solve(data=world, set={"solver.max_newton_steps": 1}, out=tmp_path / "out")
    assert not (tmp_path / "out").exists() and dyntrade.InputError is dyntrade_post.InputError


def test_warnings_are_pythons_and_nothing_is_printed(world, capfd):
    with pytest.warns(dyntrade.ModelWarning, match="horizon") as caught:
        result = dyntrade.solve(data=world, set={"solver.horizon": 5})
    assert [str(warning.message) for warning in caught] == result.warnings and caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_check_takes_scenarios_and_sweeps(car_tariff):
    checked = dyntrade.check(car_tariff)
    assert "3 sectors" in checked.data and "25%" in checked.shocks[0] and "sigma = 0.67" in checked.scenario
    assert "3 cases, all valid" in dyntrade.check(car_tariff, set={"sweep.model.sigma": range(1, 4)}).remarks[-1]
    with pytest.raises(dyntrade.InputError, match="case 1"):
        dyntrade.check(car_tariff, set={"sweep.model.sigma": [1, -1]})


def test_a_sweep_keeps_its_cases_and_warns_of_those_that_fail(car_tariff):
    with pytest.warns(dyntrade.ModelWarning) as warned:
        sweep = dyntrade.sweep(car_tariff, set={"sweep": {"model.sigma": np.array([0.67, -1])}}, store_paths=True)
    assert any("invalid" in str(warning.message) for warning in warned)
    assert list(sweep.cases["status"]) == ["converged", "invalid"]
    assert_same(sweep.result(0), dyntrade.solve(car_tariff))
    folder = sweep.source.parent
    del sweep
    assert not folder.exists()


def test_cycles_give_what_the_program_writes(tmp_path):
    scenario = SOURCE / "inputs/cycles/customer-capital.toml"
    support.dyntrade("cycles", scenario, "--out", tmp_path)
    assert_same(dyntrade.cycles(scenario), dyntrade.load(tmp_path))


def test_results_in_memory_are_compared(world):
    results = [dyntrade.solve({"shock.a.cut": cut}, world) for cut in (0.1, 0.2)]
    assert dyntrade.make_report(*results).tables[0].columns[-1].heading == "scenario 2 less scenario 1"


@pytest.mark.parametrize("theta", [4, 8])
def test_a_small_economys_best_tariff_is_one_over_theta(theta):
    best_tariff = runpy.run_path(SOURCE / "docs/examples/best_tariff.py")["best_tariff"]
    flows = pd.DataFrame([("TINY", "TINY", 0.7), ("TINY", "BIG", 0.3), ("BIG", "TINY", 0.3), ("BIG", "BIG", 1e5)],
                         columns=["exporter", "importer", "value"])
    tariff, gain = best_tariff("TINY", "static_gain", data=flows, set={"model": {"theta": theta}})
    assert tariff == pytest.approx(1 / theta, abs=2e-4) and gain > 0


def test_the_manuals_python_runs(tmp_path, monkeypatch):
    (tmp_path / "inputs").symlink_to(SOURCE / "inputs")
    monkeypatch.chdir(tmp_path)
    names = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dyntrade.ModelWarning)
        for block in code_blocks("python.md", "python"):
            # test_host.py runs that one under mpirun.
            if "mpi4py" not in block:
                exec(block, names)
    assert names["bands"].loc["USA", "p05"] < names["bands"].loc["USA", "p95"] and (tmp_path / "report").is_dir()
