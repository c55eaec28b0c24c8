"""The built-in tariffs2022 against the observations behind it, which do not ship."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from program import INPUTS, ROUTE, dyntrade

SHIPPED = INPUTS / "tariffs2022"
OBSERVED = Path(os.environ.get("DYNTRADE_OBSERVATIONS") or os.devnull) / "icio2022"
pytestmark = pytest.mark.skipif(not OBSERVED.is_dir(), reason="DYNTRADE_OBSERVATIONS names no folder with icio2022")


def test_the_files_are_what_the_command_in_their_readme_makes(tmp_path):
    command = (SHIPPED / "README.md").read_text().split("    dyntrade ")[1].split("\n\n")[0].replace("\\", "").split()
    dyntrade(*(word.replace("OBSERVATIONS", str(OBSERVED)) if word != "DIR" else tmp_path for word in command))
    made = {file.name for file in tmp_path.iterdir()}
    assert made | {"README.md"} == {file.name for file in SHIPPED.iterdir()}
    for name in made:
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / name), pd.read_csv(SHIPPED / name), rtol=1e-6)


def test_the_rates_are_near_the_sources_and_are_not_a_copy():
    shipped = pd.read_csv(SHIPPED / "trade.csv.gz", index_col=ROUTE)
    flows = pd.read_csv(OBSERVED / "trade.csv.gz", index_col=ROUTE).value.reindex(shipped.index)
    rates = pd.read_csv(OBSERVED / "tariffs.csv.gz", index_col=ROUTE).value.reindex(shipped.index, fill_value=0)
    goods = shipped.eval("importer != exporter and sector not in ['SERV', 'B09']")
    assert np.average(abs(shipped.tariff - rates)[goods], weights=flows[goods]) == pytest.approx(0.0034, abs=0.00005)
    assert shipped.tariff.max() <= rates.max()
    assert (shipped.tariff == rates)[rates > 0].mean() < 0.01
    assert not (shipped.value == flows).any()
