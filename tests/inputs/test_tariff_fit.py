"""`calibrate --fit-tariffs` on small worlds. Arrays are by importer, exporter and sector."""

import numpy as np
import pandas as pd
import pytest
from program import ROUTE, dyntrade

COUNTRIES, SECTORS = ["AAA", "BBB", "CCC", "DDD", "EEE"], ["S1", "S2", "S3", "S4"]
ROUTES = pd.MultiIndex.from_product([COUNTRIES, COUNTRIES, SECTORS], names=ROUTE)
SHAPE = (len(COUNTRIES), len(COUNTRIES), len(SECTORS))
ABROAD = np.broadcast_to(1 - np.eye(len(COUNTRIES))[:, :, None], SHAPE)
HALF_A_STEP = 0.0005 + 1e-9


def write_world(folder, imports, rates):
    flows = np.where(ABROAD, imports, 100)
    pd.Series(flows.ravel(), ROUTES, name="value").to_csv(folder / "trade.csv")
    pd.Series(rates.ravel(), ROUTES, name="value")[ABROAD.ravel() > 0].to_csv(folder / "rates.csv")
    shares = {"S1": 0.1, "S2": 0.1, "S3": 0.1, "S4": 0.1, "consumption": 0.45, "investment": 0.15}
    pd.DataFrame([(country, sector, user, share * flows[i, :, s].sum()) for i, country in enumerate(COUNTRIES)
                  for s, sector in enumerate(SECTORS) for user, share in shares.items()],
                 columns=["country", "sector", "user", "value"]).to_csv(folder / "use.csv", index=False)


def calibrate(folder, *options, **how):
    return dyntrade("calibrate", "--data", folder, f"--set=economy.tariffs={folder}/rates.csv", "--out", folder / "out",
                    *options, **how)


def fitted_rates(folder, imports, rates, ranks=1):
    write_world(folder, imports, rates)
    calibrate(folder, "--fit-tariffs", ranks=ranks)
    table = pd.read_csv(folder / "out/trade.csv.gz", index_col=ROUTE)
    return table.tariff.reindex(ROUTES, fill_value=0).to_numpy().reshape(SHAPE)


@pytest.mark.parametrize("seed, ranks", [(0, 1), (1, 1), (2, 2)])
def test_the_fit_is_the_best_of_rank_one(seed, ranks, tmp_path):
    # Where the weights are a product of two factors, the singular value decomposition gives the best fit.
    random = np.random.default_rng(seed)
    imports = random.uniform(1, 4, (*SHAPE[:2], 1)) * random.uniform(1, 4, (SHAPE[0], 1, SHAPE[2]))
    rates = random.uniform(0, 0.3, SHAPE) * ABROAD
    left, sizes, right = np.linalg.svd(np.sqrt(imports) * rates)
    best = sizes[:, :1, None] * left[:, :, :1] * right[:, :1, :] / np.sqrt(imports)
    expected = np.minimum(best, rates.max(axis=(1, 2), keepdims=True))
    assert fitted_rates(tmp_path, imports, rates, ranks) == pytest.approx(expected, abs=HALF_A_STEP)


def test_a_small_flow_is_capped_at_its_importers_highest_rate(tmp_path):
    imports, rates = np.full(SHAPE, 5.0), 0.02 * ABROAD
    rates[0, 1, :] = rates[0, 1:, 0] = 0.2
    # The other routes alone would put this one at 0.2 × 0.2 / 0.02.
    imports[0, 1, 0] = 1e-6
    assert fitted_rates(tmp_path, imports, rates) == pytest.approx(rates)


def test_free_routes_stay_free_and_the_errors_are_those_of_the_taxed_sectors(tmp_path):
    random = np.random.default_rng(3)
    imports, rates = random.uniform(1, 9, SHAPE) * ABROAD, random.uniform(0, 0.3, SHAPE) * ABROAD
    rates[0, 1, :] = rates[:, :, 3] = rates[4] = 0
    fitted = fitted_rates(tmp_path, imports, rates)
    assert not fitted[rates == 0].any()
    errors, weights = (fitted - rates)[:, :, :3], imports[:, :, :3]
    table = pd.read_csv(tmp_path / "out/tariff_fit.csv", index_col="importer")
    for importer, rows in (("BBB", 1), ("WORLD", slice(None))):
        means = [np.average(x[rows], weights=weights[rows]) for x in (fitted[:, :, :3], errors, abs(errors))]
        assert list(table.loc[importer] / 100) == pytest.approx([*means, abs(errors[rows]).max()], abs=0.000051)


def test_the_economy_is_that_of_the_fitted_rates_and_says_that_they_are_fitted(tmp_path):
    random = np.random.default_rng(4)
    imports = random.uniform(1, 9, SHAPE)
    fitted = fitted_rates(tmp_path, imports, random.uniform(0, 0.5, SHAPE) * ABROAD)
    dyntrade("calibrate", "--data", tmp_path / "out", "--out", tmp_path / "again")
    for folder in ("out", "again"):
        assert "tariffs in force are fitted" in dyntrade("check", "--data", tmp_path / folder).stderr
    tables = {name: pd.read_csv(tmp_path / "out" / name) for name in ("trade.csv.gz", "use.csv.gz")}
    write_world(tmp_path, imports, fitted)
    calibrate(tmp_path)
    for name, table in tables.items():
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out" / name), table, rtol=1e-7)
    assert not (tmp_path / "out/tariff_fit.csv").exists()


@pytest.mark.parametrize("rate, message", [(0, "economy.tariffs"), (-0.1, "negative")])
def test_tariffs_that_cannot_be_fitted_are_refused(rate, message, tmp_path):
    write_world(tmp_path, 5, rate * ABROAD)
    assert message in calibrate(tmp_path, "--fit-tariffs", exit_code=2).stderr.splitlines()[-1]
    assert not (tmp_path / "out/trade.csv.gz").exists()


def test_the_one_sector_model_has_no_tariffs_to_fit():
    assert "needs data with sectors" in dyntrade("calibrate", "--fit-tariffs", exit_code=2).stderr
