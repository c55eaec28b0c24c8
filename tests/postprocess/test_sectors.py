"""Results of the model with sectors, and flows in both models, against the files that the program wrote."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from support import assert_legible, dyntrade, post

from dyntrade_post import InputError, load, make_report
from dyntrade_post.sweep_view import in_shown_units


def written(folder, name):
    return pd.read_csv(folder / name, keep_default_na=False, float_precision="round_trip")


def assert_flows_are_those_written(folder):
    result = load(folder)
    for year, rows in written(folder, "flows.csv").groupby("year"):
        pd.testing.assert_frame_equal(result.flows(year), rows.drop(columns="year").reset_index(drop=True),
                                      check_dtype=False, rtol=1e-10, atol=1e-15)


def test_flows_by_sector_are_rebuilt(with_sectors):
    assert_flows_are_those_written(with_sectors)
    result = load(with_sectors)
    abroad = result.flows().query("importer != exporter")
    np.testing.assert_allclose(abroad.groupby(["exporter", "sector"])["value"].sum(),
                               result.sectors.initial_steady_state["exports"], atol=1e-10)
    with pytest.raises(InputError, match="from 2025 to 2104"):
        result.flows(10)


def test_totals_bounds_and_pauses_reach_the_flows_and_the_reports(car_tariff, tmp_path):
    shocks = {"cars.phase_in": 4, "deal.tariff_total": 0.15, "deal.importers": "DEU", "floor.tariff_at_least": 0.05,
              "floor.importers": "NOR", "cap.tariff_at_most": 0.2, "cap.exporters": "USA", "truce.suspend": "cars",
              "truce.start": 2033, "truce.end": 2034, "truce.announced": 2033}
    flags = [f"--set=shock.{key}={value}" for key, value in shocks.items()]
    dyntrade("solve", car_tariff, "--out", tmp_path / "one", *flags)
    assert_flows_are_those_written(tmp_path / "one")
    assert post("tables", tmp_path / "one") == 0

    sizes = ("tariff_total", "tariff_at_least", "tariff_at_most")
    shown = in_shown_units(pd.DataFrame({f"shock.deal.{size}": [0.15] for size in sizes}))
    assert shown.iloc[0].tolist() == [15, 15, 15]


def test_flows_of_one_sector_are_rebuilt_from_the_file_that_was_read(solve, tmp_path):
    folder = solve("shock.war.tariff=0.2", "shock.war.start=3", "output.flow_years=[2,3]")
    assert_flows_are_those_written(folder)
    result = load(shutil.copy(folder / "results.h5", tmp_path))
    np.testing.assert_allclose(result.flows().groupby("exporter", sort=False)["value"].sum(),
                               result.initial_steady_state["intermediates_produced"])
    shutil.copy(solve() / "results.h5", tmp_path)
    with pytest.raises(InputError, match="has changed"):
        result.flows(3)


def test_sectors_add_up_to_their_countries(with_sectors):
    result = load(with_sectors)
    assert result.sectors.theta.to_dict() == {"CAR": 6, "FOOD": 3, "SERV": 4}
    np.testing.assert_allclose(result.sectors.paths["value_added"].T.groupby("iso").sum().T, result.paths["gdp"])
    pd.testing.assert_frame_equal(result.decomposition,
                                  written(with_sectors, "decomposition.csv").set_index("iso").drop(columns="name"))


@pytest.mark.parametrize("settings, year", [
    ([], None), (["initial.capital_multiple.GBR=0.8"], None),
    (["initial.capital_multiple.GBR=0.8", "shock.cars.end=2035"], 2035)])
def test_changes_in_real_output_are_those_printed(car_tariff, tmp_path, settings, year):
    printed = dyntrade("solve", car_tariff, "--out", tmp_path, *(f"--set={setting}" for setting in settings))
    change = load(tmp_path).sectors.real_output_change(year)
    assert change.loc["GBR", "CAR"] == pytest.approx(float(re.search(r"\nGBR +Cars +(\S+)", printed)[1]), abs=0.005)
    assert np.isnan(change.loc["NOR", "CAR"])


def test_the_report_takes_results_with_sectors(with_sectors):
    assert post("all", with_sectors) == 0
    for plot in make_report(load(with_sectors)).plots.values():
        assert_legible(plot)
