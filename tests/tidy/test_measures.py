"""The measures against theory and against indices built from the flows. test_brief.py holds the program to them.

In year 1 capital is given, so that year is the economy with given factors of which the theory speaks.
"""

import pickle

import numpy as np
import pandas as pd
import pytest
from random_worlds import COUNTRIES, SECTORS, solved, write_linked_world
from support import SOURCE

from dyntrade_post import InputError, load

SMALL = 1e-4
NESTS = ("model.elasticity.inputs=0.3", "model.elasticity.value_added=0.5", "model.resource_share.GAS=0.3")
VARIANTS = [(1, ()), (2, ("model.frictions=all", *NESTS))]
BAN = ("shock.ban.importers=DEU", "shock.ban.exporters=RUS", "shock.ban.sectors=GAS")


@pytest.fixture
def run(tmp_path):
    numbers = iter(range(99))

    def solve(seed, *settings):
        data = tmp_path / f"data{seed}"
        return load(solved(data if data.exists() else write_linked_world(data, seed),
                           tmp_path / str(next(numbers)), *settings))
    return solve


def abroad(result, year=None):
    return result.flows(year).query("importer != exporter")


def first_year(result, name):
    return result.measure(name, years=1).loc[1]


@pytest.mark.parametrize("seed, settings", VARIANTS)
def test_a_small_change_in_trade_costs_leaves_gdp_volume_unchanged(run, seed, settings):
    result = run(seed, f"shock.sea.cost={SMALL}", "shock.sea.importers=DEU,USA", *settings)
    assert first_year(result, "real_income_change")["DEU"] < -10 * SMALL
    np.testing.assert_allclose(result.measure("gdp_volume_change", [*COUNTRIES, "EU", "WORLD"], 1), 0, atol=SMALL / 50)


def test_so_it_does_with_one_sector_and_nearly_so_for_a_large_change(solve):
    for cut, bound in ((SMALL, 1e-3), (0.3, 0.03)):
        result = load(solve(f"shock.global.cut={cut}", "solver.horizon=60"))
        assert (first_year(result, "gdp_volume_change").abs() < bound * first_year(result, "real_income_change")).all()


@pytest.mark.parametrize("seed, settings", VARIANTS)
def test_with_tariffs_it_moves_by_the_tariff_times_the_change_in_imports(run, tmp_path, seed, settings):
    rates = pd.Series(np.random.default_rng(seed).uniform(0.05, 0.3, 4), COUNTRIES)
    pd.DataFrame([(i, j, s, rates[i]) for i in COUNTRIES for j in COUNTRIES for s in SECTORS if i != j],
                 columns=["importer", "exporter", "sector", "tariff"]).to_csv(tmp_path / "tariffs.csv", index=False)
    result = run(seed, f"economy.tariffs={tmp_path / 'tariffs.csv'}", f"shock.up.tariff={SMALL}",
                 "shock.up.importers=USA", *settings)
    before, after = abroad(result), abroad(result, 1)
    prices = result.sectors.paths["unit_cost"].loc[1][list(zip(after["exporter"], after["sector"]))].to_numpy()
    more = (after["value"] / prices - before["value"]).groupby(before["importer"]).sum()
    gdp = result.initial_steady_state.eval("gdp + tariff_revenue")
    np.testing.assert_allclose(first_year(result, "gdp_volume_change"), 100 * rates * more / gdp, rtol=0.01, atol=1e-7)
    np.testing.assert_allclose(first_year(result, "import_volume_change"),
                               100 * more / before.groupby("importer")["value"].sum(), rtol=0.01)


@pytest.mark.parametrize("seed, settings", VARIANTS)
def test_productivity_moves_it_by_the_sectors_sales_over_gdp(run, seed, settings):
    result = run(seed, f"shock.up.productivity={SMALL}", "shock.up.countries=FRA", "shock.up.sectors=CAR", *settings)
    sales, gdp = result.sectors.initial_steady_state["output"]["FRA", "CAR"], result.initial_steady_state["gdp"]
    expected = [100 * SMALL * sales / size for size in (gdp["FRA"], gdp["FRA"] + gdp["DEU"], 1, np.inf)]
    np.testing.assert_allclose(result.measure("gdp_volume_change", ["FRA", "EU", "WORLD", "USA"], 1).loc[1], expected,
                               rtol=1e-3, atol=SMALL / 100)


def accounts(result, year, cost, tax):
    """Prices and quantities of the USA's spending. Its imports bear the cost, and its exports the tax."""
    own = result.country("USA").loc[year] if year else result.initial_steady_state.loc["USA"]
    trade = abroad(result, year or None).query("importer == 'USA' or exporter == 'USA'")
    is_export, prices = (trade["exporter"] == "USA").to_numpy(), np.ones(len(trade))
    if year:
        prices = (result.sectors.paths["unit_cost"].loc[year][list(zip(trade["exporter"], trade["sector"]))].to_numpy()
                  * (1 + np.where(is_export, tax, cost)))
    return (np.r_[own["price_consumption"], own["price_investment"], prices],
            np.r_[own["consumption"], own["investment"], trade["value"] * np.where(is_export, 1, -1) / prices])


def fisher_links(steps):
    return np.array([np.sqrt(p0 @ q1 / (p0 @ q0) * (p1 @ q1) / (p1 @ q0))
                     for (p0, q0), (p1, q1) in zip(steps, steps[1:])])


def charges(tariff, cost, tax):
    return (f"shock.up.tariff={tariff}", "shock.up.importers=USA", f"shock.sea.cost={cost}", "shock.sea.importers=USA",
            f"shock.tax.export_tax={tax}", "shock.tax.exporters=USA")


def test_each_year_is_a_link_of_a_chained_fisher_index(run):
    """The shocks come in different years, where a comparison with the base year would be far off.

    They come in small steps and unforeseen, because index formulas part ways on a large jump, which the next test has.
    """
    cost, tax = 0.03, 0.05
    result = run(3, *charges(0.2, cost, tax), "shock.up.phase_in=4", "shock.tax.phase_in=2",
                 *(f"shock.{name}.{key}={year}" for name, year in (("up", 3), ("sea", 8))
                   for key in ("start", "announced")))
    links = fisher_links([accounts(result, year, cost * (year >= 8), tax * min(year / 2, 1)) for year in range(11)])
    ours = 1 + result.measure("gdp_volume_change", "USA", range(11))["USA"].to_numpy() / 100
    np.testing.assert_allclose(ours[1:] / ours[:-1] - 1, links - 1, rtol=0.02)


def test_a_large_jump_is_close_to_a_chain_of_small_steps(run):
    """Fisher's index of a single large step is itself inexact, so the shocks are taken in parts."""
    steps = []
    for part in np.linspace(0, 1, 5)[1:]:
        result = run(3, *charges(0.2 * part, 0.05 * part, 0.1 * part))
        steps.append(accounts(result, 1, 0.05 * part, 0.1 * part))
    chain = fisher_links([accounts(result, 0, 0, 0), *steps]).prod()
    assert first_year(result, "gdp_volume_change")["USA"] == pytest.approx(100 * (chain - 1), rel=0.03)


def test_with_slow_suppliers_and_tariffs_it_is_montgomerys_chain_of_quantities(run):
    def log_mean(x, y):
        return (x - y) / np.log(x / y)

    result = run(3, *charges(0.2, 0, 0), "shock.up.phase_in=4", "model.frictions=all")
    steps = [accounts(result, year, 0, 0) for year in range(11)]
    links = [log_mean(p0 * q0, p1 * q1) @ np.log(q1 / q0) / log_mean(p0 @ q0, p1 @ q1)
             for (p0, q0), (p1, q1) in zip(steps, steps[1:])]
    np.testing.assert_allclose(result.measure("gdp_volume_change", "USA", range(1, 11))["USA"],
                               100 * np.expm1(np.cumsum(links)), atol=1e-6)


def test_an_embargo_on_trade_that_a_cost_has_already_ended_moves_nothing(run):
    dear = ("shock.sea.cost=1000", *(setting.replace("ban", "sea") for setting in BAN))
    alone, both = (run(5, *dear, *more).measure("gdp_volume_change", years=[2, 3, 4])
                   for more in ((), ("shock.ban.embargo=true", "shock.ban.start=3", "shock.ban.end=3", *BAN)))
    np.testing.assert_allclose(both, alone, atol=1e-5)


def test_money_is_at_the_starting_prices_where_the_world_grows(run):
    result = run(4, "initial.capital_multiple.USA=0.5", "shock.up.tariff=0.2", "shock.up.importers=USA")
    own, first_prices = result.country("USA").loc[30], result.reference()["price_consumption"]["USA"][1]
    assert result.measures("USA", 30)["revenue_money"].item() == pytest.approx(
        own["tariff_revenue"] / own["price_consumption"] * first_prices * result.world_gdp)


def test_population_moves_the_whole_by_labours_share_and_an_unshocked_path_moves_nothing(run):
    start = ("initial.capital_multiple.USA=0.7", "model.frictions=all")
    result = run(4, *start, f"shock.more.population={SMALL}", "shock.more.countries=USA", "shock.more.start=3",
                 "shock.more.announced=3")
    changes = result.measures([*COUNTRIES, "EU"], [0, 1, 2]).filter(like="_change")
    np.testing.assert_allclose(changes, 0, atol=1e-6)
    third, own = result.measures("USA", 3).iloc[0], result.country("USA").loc[3]
    assert third["gdp_volume_change"] == pytest.approx(100 * SMALL * own["wage"] / own["gdp"], rel=0.01)
    assert third["real_income_change"] - third["real_income_per_head_change"] == pytest.approx(100 * SMALL, rel=1e-3)


@pytest.mark.parametrize("settings", [(), ("model.frictions=all", "model.switching=0.3", *NESTS)])
def test_an_embargo_on_gas_worsens_the_terms_of_trade_as_a_prohibitive_cost_does(run, settings):
    ban = run(5, "shock.ban.embargo=true", *BAN, *settings).measures("DEU", [1, 30])
    assert (ban["delivered_terms_of_trade_change"] < 0).all() and (ban["import_volume_change"] < 0).all()
    # Buyers who find other suppliers must not show as growth.
    assert ban["gdp_volume_change"].iloc[1] < 0
    if not settings:
        assert abs(ban["gdp_volume_change"].iloc[0]) < -0.1 * ban["real_income_change"].iloc[0]
        dear = run(5, "shock.ban.cost=1000", *BAN).measures("DEU", [1, 30])
        np.testing.assert_allclose(ban["gdp_volume_change"], dear["gdp_volume_change"], atol=0.03)


def test_a_border_that_closes_for_a_year_leaves_the_chain_whole(solve):
    result = load(solve("shock.closed.autarky=each", "shock.closed.countries=NA", "shock.closed.start=2",
                        "shock.closed.end=2", "shock.closed.announced=2", "shock.global.cut=0",
                        "model.preset=baseline", "solver.horizon=60"))
    closed, later = (row for _, row in result.measures("NA", [2, 60]).iterrows())
    assert (closed["export_volume_change"], closed["import_volume_change"]) == (-100, -100)
    assert closed[["real_exchange_rate_change", "delivered_terms_of_trade_change", "average_tariff"]].isna().all()
    assert abs(closed["gdp_volume_change"]) < -0.03 * closed["real_income_change"]
    # What is left in the last year is due to capital alone.
    drift = later["gdp_volume_change"] - result.parameters["alpha"] * later["capital_change"]
    assert abs(drift) < -0.01 * closed["real_income_change"]


def test_a_groups_trade_tariffs_prices_and_gain_are_its_members(run):
    result = run(6, "groups.West=EU,usa", "groups.fuels=GAS", "shock.a.tariff=0.3", "shock.a.importers=DEU",
                 "shock.a.sectors=CAR", "model.frictions=all")
    assert result.groups == {"West": ("DEU", "FRA", "USA"), "EU": ("DEU", "FRA"), "WORLD": COUNTRIES}
    union, start = result.measures("eu", 5).iloc[0], result.initial_steady_state
    before, after = (abroad(result, year).query("importer in ['DEU', 'FRA'] and exporter in ['RUS', 'USA']")
                     for year in (None, 5))
    assert union["imports_change"] == pytest.approx(100 * (after["value"].sum() / before["value"].sum() - 1))
    for name, weights in (("average_tariff", after), ("average_tariff_before_response", before)):
        assert union[name] == pytest.approx(100 * np.average(after["tariff_rate"], weights=weights["value"]))
    world = result.measures("WORLD", 5).iloc[0]
    assert np.isnan(world["export_volume_change"]) and world["gross_export_volume_change"] < 0

    spending = start.eval("price_consumption * consumption")[["DEU", "FRA"]]
    assert result.gains("EU")["dynamic_gain"]["EU"] == pytest.approx(
        np.average(result.welfare["dynamic_gain"][spending.index], weights=spending))
    germany, prices = result.measures("DEU", 5).iloc[0], result.paths["price_consumption"].loc[5]
    assert germany["revenue_money"] == pytest.approx(
        result.paths["tariff_revenue"]["DEU"][5] / prices["DEU"] * result.world_gdp)
    assert germany["consumer_prices_change"] == pytest.approx(
        100 * (prices["DEU"] * start["wage"]["DEU"] / result.paths["wage"]["DEU"][5] - 1))
    trade = result.flows().groupby(["importer", "exporter"])["value"].sum().unstack()
    weights = (trade.loc["DEU"] + trade["DEU"]).drop("DEU")
    assert germany["real_exchange_rate_change"] == pytest.approx(
        100 * (prices["DEU"] / np.exp(np.average(np.log(prices[weights.index]), weights=weights)) - 1))

    assert list(result.partners("West", 5).index) == ["RUS"]
    np.testing.assert_allclose(result.sector_measures("DEU", 5)["employment_change"],
                               result.sectors.change("employment", 5).loc["DEU"])
    assert result.sector_measures("EU")["jobs_change"].sum() == pytest.approx(0, abs=1e-7)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).gains("EU"), result.gains("EU"))
    for wrong in ({"places": "fuels"}, {"years": 41}):
        with pytest.raises(InputError):
            result.measures(**wrong)


def test_results_of_format_1_have_the_measures():
    result = load(SOURCE / "tests/formats/v1/results.h5")
    assert result.measures(years=2).filter(regex="_change$").notna().all(axis=None)
    np.testing.assert_allclose(result.measure("exports_change"), result.change("exports"), atol=1e-5)
