import numpy as np
import pandas as pd
import pytest
from support import NAMES, assert_legible, dyntrade, post, read_rows, series_of

from dyntrade_post import Options, load, make_report

CUT = "shock.global.cut"


@pytest.fixture(scope="module")
def grid(world, tmp_path_factory):
    """Every case with θ = 0.5 is invalid."""
    folder = tmp_path_factory.mktemp("grid")
    (folder / "sweep.toml").write_text(f"""[sweep]
        "model.preset" = ["baseline", "imbalances"]
        "model.theta" = [8, 0.5, 4]
        "{CUT}" = [0.5, -0.2, 0.1, 0.3]""")
    dyntrade("sweep", folder / "sweep.toml", "--data", world, "--store-paths", "--out", folder / "out", exit_code=3)
    return folder / "out"


def gains(folder, preset, theta, measure="dynamic_gain"):
    """Cuts by countries, from the program's own CSV."""
    rows = pd.DataFrame(read_rows(folder / "welfare.csv")).astype({"model.theta": float, CUT: float, measure: float})
    rows = rows[(rows["model.preset"] == preset) & (rows["model.theta"] == theta)]
    return rows.pivot(index=CUT, columns="iso", values=measure)


def test_the_loader_gives_the_table_of_welfare_csv(grid):
    sweep = load(grid)
    rows = read_rows(grid / "welfare.csv")
    assert list(sweep.welfare) == list(rows[0])
    assert list(sweep.welfare["iso"]) == [row["iso"] for row in rows]
    assert list(sweep.welfare["static_gain"]) == [float(row["static_gain"]) for row in rows]
    assert sweep.cases["status"].value_counts().to_dict() == {"converged": 16, "invalid": 8}


def test_figures_put_each_case_in_its_place(grid):
    report = make_report(load(grid), options=Options(countries=["NA"], where=["model.preset=imbalances"],
                                                     measure="steady_state_gain"))
    assert report.warnings[0] == "Cases that failed or were invalid, and are left out: 4."
    by_theta = [gains(grid, "imbalances", theta, "steady_state_gain") for theta in (4, 8)]
    cells = report.plots["sweep_heat_map"].figure.axes[1].collections[0].get_array().reshape(3, 4)
    assert cells.mask[0].all()
    np.testing.assert_array_equal(cells[1:], [table["NA"] for table in by_theta])
    np.testing.assert_array_equal(series_of(report.plots["sweep_curves"])[1:], [table["NA"] for table in by_theta])
    bands = report.plots["sweep_bands_countries"]
    np.testing.assert_allclose(series_of(bands)[0], by_theta[0].median(axis=1))
    top = bands.figure.axes[0].collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(np.percentile(by_theta[0].loc[0.5], 95))
    summary = report.tables[0].data.set_index("iso").loc["NA"]
    assert (summary["cases"], summary["highest"]) == (8, by_theta[0]["NA"].max())


@pytest.mark.parametrize("options", [Options(), Options(x="model.preset", y=CUT, countries=["TEX", "CIV"])])
def test_figures_are_legible_over_numbers_and_text(grid, options):
    report = make_report(load(grid), options=options)
    assert len(report.plots) == 4
    for plot in report.plots.values():
        assert_legible(plot)


def test_fine_and_uneven_grids_keep_their_labels_apart(world, tmp_path):
    long_key = "shock.technical_progress.productivity_intermediates"
    (tmp_path / "sweep.toml").write_text(f"""solver.horizon = 10
        [sweep]
        "{CUT}" = {{ from = -0.5, to = 0.8, count = 12 }}
        "{long_key}" = {{ from = 0.001, to = 0.3, count = 7, log = true }}""")
    dyntrade("sweep", tmp_path / "sweep.toml", "--data", world, "--out", tmp_path / "out")
    for x in (long_key, CUT):
        plots = make_report(load(tmp_path / "out"), options=Options(x=x)).plots
        for plot in plots.values():
            assert_legible(plot)
    axes = plots["sweep_heat_map"].figure.axes[0]
    ticks = [float(label.get_text().replace("−", "-")) for label in axes.get_xticklabels()]
    np.testing.assert_allclose(-0.5 + 1.3 / 11 * axes.get_xticks(), np.array(ticks) / 100, atol=1e-9)


def test_one_case_has_the_figures_of_a_solve(grid, solve):
    case, solved = load(grid).result(12), load(solve("model.theta=8", f"{CUT}=0.5"))
    assert case.model == "imbalances" and case.names.to_dict() == NAMES
    assert case.parameters == {name: solved.parameters[name] for name in case.parameters}
    pd.testing.assert_frame_equal(case.final_steady_state, solved.final_steady_state, check_like=True)
    pd.testing.assert_frame_equal(case.augmented_acr(), solved.augmented_acr())
    assert len(make_report(load(grid), options=Options(case=12)).plots) == 12


def test_reports_keep_each_cases_notes_and_surprises(world, tmp_path):
    (tmp_path / "sweep.toml").write_text("""solver.horizon = 30
        shock.late = { cut = 0.3, start = 4, announced = 3 }
        [sweep]
        "initial.capital_multiple.NA" = [1, 0.8, 0.9]""")
    dyntrade("sweep", tmp_path / "sweep.toml", "--data", world, "--store-paths", "--out", tmp_path / "out")
    sweep = load(tmp_path / "out")
    assert make_report(sweep).tables[0].notes[-1].startswith("Note on 2 cases: Year 1 is no steady state")
    for case, noted in ((0, False), (1, True)):
        assert ("no-shock" in " ".join(make_report(sweep, options=Options(case=case)).tables[0].notes)) == noted
    assert list(sweep.result(0).real_return()["NA"].loc[:3].isna()) == [False, True, False]


def test_draws_from_one_shard_of_two(world, tmp_path):
    draws = np.random.default_rng(2).uniform([3, 0.1], [8, 0.6], (80, 2))
    pd.DataFrame(draws, columns=["model.theta", CUT]).to_csv(tmp_path / "draws.csv", index=False)
    (tmp_path / "sweep.toml").write_text('[model]\npreset = "baseline"\n[sweep]\ncases = "draws.csv"')
    out = tmp_path / "out"
    dyntrade("sweep", tmp_path / "sweep.toml", "--data", world, "--shard", "0/2", "--out", out)
    assert post("all", out) == 2
    dyntrade("collect", out, exit_code=3)
    report = make_report(load(out))
    assert report.warnings[0] == "Cases that have not been run: 40."
    assert list(report.plots) == ["sweep_heat_map", "sweep_curves", "sweep_bands_cases"]
    np.testing.assert_allclose(report.plots["sweep_heat_map"].figure.axes[0].collections[0].get_offsets(),
                               draws[::2, ::-1] * [100, 1])
    for plot in report.plots.values():
        assert_legible(plot)
    assert "--store-paths" in make_report(load(out), options=Options(case=2)).warnings[-1]


@pytest.mark.parametrize("options, words", [
    (["--x", "theta"], "model.theta"), (["--x", CUT, "--y", CUT], "two keys"), (["--measure", "gain"], "dynamic_gain"),
    (["--where", "model.theta=5"], "0.5, 4, 8"), (["--where", "model.theta=0.5"], "no case has converged"),
    (["--case", "4"], "invalid"), (["--case", "99"], "no case 99"), (["--years", "9"], "no meaning"),
])
def test_bad_options_name_the_mend(grid, options, words, capsys):
    assert post("all", grid, *options) == 2
    assert words in capsys.readouterr().err
