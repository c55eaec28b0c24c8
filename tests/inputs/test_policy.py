"""The set-up with which the README leads."""

import re
import tomllib

import pandas as pd
import pytest
from program import INPUTS, dyntrade


def test_the_policy_scenario_solves_as_it_is_and_gives_the_readmes_figures(tmp_path):
    dyntrade("init", "--policy", tmp_path / "my.toml")
    messages = dyntrade("solve", tmp_path / "my.toml", "--out", tmp_path / "out").stderr
    assert "tariffs in force are fitted" in messages and "warning" not in messages
    gains = pd.read_csv(tmp_path / "out/welfare.csv", index_col="name").dynamic_gain
    assert gains["United States"] == pytest.approx(0.28, abs=0.005)
    assert gains.nsmallest(2).to_dict() == pytest.approx({"Ireland": -2.08, "Mexico": -0.84}, abs=0.005)
    dyntrade("verify", tmp_path / "out/results.h5")


def test_the_keys_in_its_comments_can_be_used(tmp_path):
    (tmp_path / "my.toml").write_text(re.sub(r"(?m)^# (?=\w+ = |\[)", "", dyntrade("init", "--policy").stdout))
    checked = dyntrade("check", tmp_path / "my.toml")
    assert "Shock 'answer'" in checked.stdout + checked.stderr and "warning" not in checked.stderr


def test_tariffs_of_ones_own_are_sent_to_the_world_without_any(tmp_path):
    (tmp_path / "own.csv").write_text("importer,exporter,tariff\nUSA,CHN,0.1\n")
    own = f"--set=economy.tariffs={tmp_path / 'own.csv'}"
    assert 'economy.data = "sectors2022"' in dyntrade("check", "--data=tariffs2022", own, exit_code=2).stderr
    dyntrade("check", "--data=sectors2022", own)


def test_init_gives_one_text_at_a_time():
    assert "not both" in dyntrade("init", "--policy", "--keys", exit_code=2).stderr


def test_the_sweep_over_elasticities_is_of_the_same_scenario():
    sweep = tomllib.loads((INPUTS / "sweeps/policy-elasticities.toml").read_text(encoding="utf-8"))
    del sweep["sweep"]
    assert sweep == tomllib.loads(dyntrade("init", "--policy").stdout)


def test_there_is_no_tariff_within_the_union_or_on_services():
    trade = pd.read_csv(INPUTS / "tariffs2022/trade.csv.gz")
    union = ("AUT BEL BGR CYP CZE DEU DNK ESP EST FIN FRA GRC HRV HUN IRL ITA LTU LUX LVA MLT NLD POL PRT ROU SVK SVN "
             "SWE").split()
    assert trade.tariff[trade.importer.isin(union) & trade.exporter.isin(union)].max() == 0
    assert trade.tariff[trade.sector.isin(["SERV", "B09"])].max() == 0
