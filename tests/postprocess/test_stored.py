"""What other programs, and this package, find in a results file."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import dyntrade

from dyntrade_post import load
from dyntrade_post.case_arrays import result_of_arrays

STORED = Path(__file__).parents[1] / "formats/v2/sectors"


def phased_in(folder, years):
    """AAA, the first country, raises its tariff on the first sector to 24% in equal steps."""
    dyntrade("solve", STORED / "solve.toml", "--out", folder / "out", "--set=solver.horizon=8",
             "--set=shock.war.tariff=0.24", f"--set=shock.war.phase_in={years}")
    return shutil.move(folder / "out/results.h5", folder / "moved.h5")


@pytest.mark.parametrize("years", [4, 6])
def test_routes_of_a_phase_in_read_whole_in_a_moved_file(tmp_path, years):
    path = phased_in(tmp_path, years)
    with h5py.File(path) as file:
        for row, regime in enumerate(file["routes/regime"]):
            expected = file["economy/tariffs"][()]
            expected[0, 0, 1:] += 0.24 * min(row + 1, years) / years
            np.testing.assert_allclose(file[f"routes/{regime}/tariff"], expected, atol=1e-15)
            np.testing.assert_array_equal(file[f"routes/{regime}/cost_change"], np.ones_like(expected))
            assert file[f"routes/{regime}/tariff"].is_virtual == (years > 4 and regime > 0)
    dyntrade("verify", path)


def test_a_virtual_table_that_is_copied_alone_does_not_read_as_free_trade(tmp_path):
    with h5py.File(phased_in(tmp_path, 6)) as file, h5py.File(tmp_path / "copy.h5", "w") as copy:
        file.copy("routes/3/tariff", copy, "tariff")
    with h5py.File(tmp_path / "copy.h5") as copy:
        assert np.isnan(copy["tariff"]).all()


def test_a_variable_that_the_package_does_not_list_is_read(tmp_path):
    path = shutil.copy(STORED / "results.h5", tmp_path)
    with h5py.File(path, "r+") as file:
        for part in ("paths", "initial_steady_state", "final_steady_state"):
            file[f"{part}/hours"] = 2 * file[f"{part}/gdp"][()]
            file[f"{part}/sectors/jobs"] = 3 * file[f"{part}/sectors/output"][()]
        arrays = {"sector_codes": ["a", "b"], "sector_names": ["A", "B"], "sector_theta": [[4, 4]],
                  "choice_closure": ["bond"]}
        for prefix, part in {"": "paths", "initial_": "initial_steady_state", "final_": "final_steady_state"}.items():
            arrays.update({prefix + name: values[()] for name, values in file[part].items() if name != "sectors"})
            arrays.update({f"{prefix}sector_{name}": values[()] for name, values in file[part]["sectors"].items()})
    from_file = load(path)
    for result in (from_file, result_of_arrays(arrays, tmp_path, "", from_file.welfare, [])):
        assert list(result.paths)[-4:] == ["population", "export_tax_revenue", "hours", "transfers"]
        assert not result.paths["export_tax_revenue"].any(axis=None)
        assert result.parameters["elasticity_inputs"] == 1 and not result.parameters["labour_friction"]
        assert result.paths["hours"].equals(2 * result.paths["gdp"])
        assert result.sectors.final_steady_state["jobs"].equals(3 * result.sectors.final_steady_state["output"])
    assert "hours" not in load(STORED / "results.h5").paths
