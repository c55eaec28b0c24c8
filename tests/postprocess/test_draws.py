"""Error bands, the parameter that matters most, and the best size of a policy."""

import os
import subprocess

import numpy as np
import pandas as pd
import pytest
from support import SOURCE, assert_legible, dyntrade, post

from dyntrade_post import Options, load, make_report
from dyntrade_post.sweep_statistics import variance_shares

TARIFF = "shock.own.tariff"


def swept(folder, lines):
    """A small country sets a tariff in the one-sector gravity model, where its best static rate is 1/θ."""
    (folder / "flows.csv").write_text("exporter,importer,value\nAA,AA,7\nAA,BB,3\nBB,AA,3\nBB,BB,1e6\n")
    (folder / "sweep.toml").write_text('economy.data = "flows.csv"\nmodel.preset = "baseline"\n'
                                       f'shock.own.importers = ["AA"]\n{lines}')
    dyntrade("sweep", folder / "sweep.toml", "--out", folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    return swept(tmp_path_factory.mktemp("draws"), f"""[sweep]
        draws = 21
        "model.sigma" = {{ lognormal = [-0.4, 0.2] }}
        "{TARIFF}" = [0, 0.1, 0.2, 0.3]
        "model.theta" = {{ uniform = [4, 6] }}""")


def test_variance_shares_are_those_of_a_known_function():
    random = np.random.default_rng(3)
    x = pd.DataFrame(random.normal(size=(20000, 3)), columns=[*"abc"]).assign(b=random.uniform(-1, 1, 20000))
    # The three terms have the variances 4, 25 × 4/45 and 1, and the last belongs to no one key.
    values = pd.DataFrame({"y": 2 * x["a"] + 5 * x["b"] ** 2 + x["a"] * x["c"], "flat": 1.0})
    shares = variance_shares(x, values)
    np.testing.assert_allclose(shares.loc["y"], 100 * np.array([4, 20 / 9, 0]) / (5 + 20 / 9), atol=1.5)
    assert shares.loc["flat"].isna().all() and variance_shares(x[:29], values[:29]).isna().all(axis=None)


def test_bands_are_across_the_draws_at_each_size_of_the_policy(drawn):
    sweep = load(drawn)
    report = make_report(sweep, options=Options(measure="static_gain"))
    rows = pd.read_csv(drawn / "welfare.csv").query("iso == 'AA'")
    expected = np.percentile(rows[rows[TARIFF] == 0.3]["static_gain"], [5, 50, 95])
    row = report.tables[0].data.set_index(["iso", TARIFF]).loc[("AA", "30")]
    np.testing.assert_allclose(list(row[["p05", "median", "p95"]]), expected)
    np.testing.assert_allclose(sweep.bands("static_gain").loc[(0.3, "AA"), ["p05", "median", "p95"]], expected)
    # The static gain does not depend on σ at all.
    assert (row["draws"], row["matters_most"]) == (21, "trade elasticity θ")
    np.testing.assert_allclose(sweep.variance_shares("static_gain").loc[(0.3, "AA")], [0, 100], atol=0.5)
    assert "best tariff “own” of those tried is 20%" in report.summary[-1]
    assert list(report.plots) == ["draws_curves", "draws_bands", "draws_importance"]
    for plot in report.plots.values():
        assert_legible(plot)


def test_one_size_of_the_policy_leaves_the_bands(drawn, capsys):
    report = make_report(load(drawn), options=Options(where=[f"{TARIFF}=0.2"]))
    assert len(report.tables) == 1 and list(report.plots) == ["draws_bands", "draws_importance", "sweep_curves"]
    assert post("tables", drawn, "--x", "model.theta") == 2 and TARIFF in capsys.readouterr().err


def test_the_best_size_is_marked_and_an_end_of_the_range_is_told_apart(tmp_path):
    sweep = load(swept(tmp_path, f'model.theta = 4\n[sweep]\n"{TARIFF}" = {{ from = 0, to = 0.5, step = 0.05 }}'))
    report = make_report(sweep, options=Options(measure="static_gain"))
    assert report.tables[1].data[["iso", "best", "at_end"]].values.tolist() == [["AA", 25, False], ["BB", 0, True]]
    axes = dict(report.figures)["The figure of curves"]().figure.axes[0]
    assert axes.get_xlabel() == "Tariff “own” (%)"
    assert [star.get_offsets()[0, 0] for star in axes.collections] == [25, 0]


def test_statistics_of_a_business_cycle_model_get_bands(tmp_path):
    dyntrade("sweep", SOURCE / "inputs/cycles/customer-capital.toml", "--out", tmp_path, "--set", "sweep.draws=12",
             "--set", "sweep.model.sigma={ uniform = [1.5, 2.5] }")
    report = make_report(load(tmp_path))
    assert list(report.tables[0].data["statistic"]) == list(load(tmp_path).bands().index) and report.plots


def test_a_band_from_some_of_the_shards_is_marked_as_biased(drawn, tmp_path):
    dyntrade("sweep", drawn.with_name("sweep.toml"), "--shard", "0/8", "--out", tmp_path)
    collected = subprocess.run([os.environ["DYNTRADE"], "collect", tmp_path], capture_output=True, text=True)
    assert "no fair sample" in collected.stderr
    assert "no fair sample" in " ".join(make_report(load(tmp_path)).tables[0].notes)
    with pytest.warns(UserWarning, match="no fair sample"):
        load(tmp_path).bands()
    assert load(drawn).sample_warning is None
