// Each condition that `verify` restates for gradual adjustment must fail, under its own name, when it is broken.

#include "sectors/gradual/cases.hpp"

namespace dyntrade::test {
namespace {

/// Every feature at once, with a surprise in year 9. Country 1 makes none of good 2.
const StoredResults& right_results() {
  static const StoredResults results = [] {
    Experiment asked{gradual_parameters(1, 3, all_frictions, Closure::uzawa), gradual_shocks(), {}, {.horizon = 20}};
    asked.parameters.deficit_rule = DeficitRule::own;
    asked.initial.capital_multiple = {0.9, 1, 1, 1.1, 1};
    const Scratch folder;
    write_results(folder.path(), solve_alone(with_table(synthetic_sector_world(5, 3, 1), idle_one_sector), asked), "");
    return read_results(folder / "results.h5");
  }();
  return results;
}

/// That the condition holds in the right results and fails in the spoiled ones, at a place with the words `where`.
void check_names(const std::string& condition, const std::function<void(StoredResults&)>& spoil,
                 const std::string& where = "") {
  const auto error_in = [&](const std::vector<ConditionError>& errors) {
    const auto found = std::ranges::find(errors, condition, &ConditionError::condition);
    return found != errors.end() ? *found : ConditionError{};
  };
  static const std::vector<ConditionError> right = equilibrium_errors(right_results());
  StoredResults wrong = right_results();
  spoil(wrong);
  const ConditionError found = error_in(equilibrium_errors(wrong));
  INFO(condition);
  CHECK(error_in(right).error < 1e-8);
  CHECK(found.error > 1e-6);
  CHECK_THAT(found.place, Catch::Contains(where));
}

/// Raises one number of the path, by default that of the first country's second sector.
auto raised(Table SectorPaths::*table, int year, int column = 1) {
  return [=](StoredResults& results) { (results.solution.outcome.path.sectors.*table)(year - 1, column) *= 1.001; };
}

auto scaled(double Parameters::*parameter) {
  return [=](StoredResults& results) { results.solution.experiment.parameters.*parameter *= 1.02; };
}

Parameters& parameters_in(StoredResults& results) { return results.solution.experiment.parameters; }

TEST_CASE("verify names a fault in the supplier weights and the price indices", "[verify]") {
  const std::string price = "Each good's price follows the supplier weights",
                    best = "Each good's best price is that of its cheapest suppliers";
  check_names(price, raised(&SectorPaths::price, 12), "C0000, year 12");
  check_names(price, scaled(&Parameters::short_run_theta));
  check_names(price, [](StoredResults& results) { parameters_in(results).sector_switching[2] *= 1.02; });
  check_names(best, raised(&SectorPaths::best_price, 5), "C0000, year 5");
  check_names(
      best, [](StoredResults& results) { results.solution.outcome.steady_state.sectors.best_price(0, 1) *= 1.001; },
      "final steady state");
  check_names(price, [](StoredResults& results) {
    for (RouteRegime& regime : results.regimes) std::ranges::replace(regime.iceberg.values(), INFINITY, 3.0);
  });
}

TEST_CASE("verify names a fault in the nests and the resources", "[verify]") {
  const std::string costs = "Each sector's price covers its costs", uses = "Spending on a good is the sum of its uses";
  for (const std::string& condition : {costs, uses}) check_names(condition, scaled(&Parameters::elasticity_inputs));
  for (const std::string& condition : {costs, std::string("Value added is output less inputs")})
    check_names(condition, scaled(&Parameters::elasticity_value_added));
  for (const char* condition : {"Price of consumption", "Price of investment"})
    check_names(condition, scaled(&Parameters::elasticity_final));
  for (const char* condition : {costs.c_str(), "GDP is factor income", "The wage is the wage bill per head"})
    check_names(condition, [](StoredResults& results) { parameters_in(results).resource_share[0] *= 1.02; });
}

TEST_CASE("verify names a fault in export taxes and in transfers", "[verify]") {
  for (const char* condition : {"Revenue from export taxes", "Budget"})
    check_names(condition, raised(&SectorPaths::export_tax_revenue, 6), "C0001, year 6");
  check_names("Static gain", [](StoredResults& results) {
    results.solution.outcome.fixed_capital.sectors.export_tax_revenue(0, 1) *= 1.01;
  });
  check_names("Each sector's output is sold", [](StoredResults& results) {
    for (double& rate : results.regimes.back().export_tax.values()) rate *= 1.02;
  });
  check_names("Transfers follow each country's own income", raised(&SectorPaths::transfers, 6), "C0001, year 6");
  check_names("Transfers are fixed shares of world GDP",
              [](StoredResults& results) { parameters_in(results).deficit_rule = DeficitRule::world; });
}

TEST_CASE("verify names a fault in a sector's capital", "[verify]") {
  const std::string totals = "Sectors' stocks and investment add up to the country's",
                    euler = "Euler equation for each sector's capital";
  check_names(totals, raised(&SectorPaths::capital, 5), "year 5");
  check_names(totals, raised(&SectorPaths::investment, 5), "year 5");
  check_names("Each sector's price covers its costs", raised(&SectorPaths::capital, 5), "year 5");
  check_names("Each sector's investment builds its capital", raised(&SectorPaths::investment, 8), "year 8");
  check_names(euler, raised(&SectorPaths::value_added, 15), "C0000, year 14");
  check_names(euler, scaled(&Parameters::uzawa_elasticity));
  check_names("The price of capital is the average of the sectors'",
              [](StoredResults& results) { results.solution.outcome.path.price_capital(4, 0) *= 1.001; });
  check_names("Sectors start with capital in proportion to value added", raised(&SectorPaths::capital, 1), "year 1");
  check_names("In the last year, each sector replaces its worn capital", raised(&SectorPaths::investment, 20),
              "year 20");
  check_names(
      "Without frictions, capital follows value added",
      [](StoredResults& results) { results.solution.outcome.fixed_capital.sectors.capital(0, 1) *= 1.001; },
      "fixed capital");
}

TEST_CASE("verify names a fault in a sector's workers", "[verify]") {
  const std::string hiring = "Each sector hires until a job is worth its cost";
  check_names("Every recruit is hired", raised(&SectorPaths::hires, 5), "year 5");
  check_names("Employment is those who stay and those hired", raised(&SectorPaths::employment, 5), "year 5");
  check_names("Each sector's price covers its costs", raised(&SectorPaths::employment, 5), "year 5");
  check_names("Each sector keeps last year's workers", raised(&SectorPaths::incumbents, 9), "year 9");
  check_names("Sectors start with workers in proportion to wage bills", raised(&SectorPaths::incumbents, 1), "year 1");
  // Years 4 and 14 lie on either side of the surprise.
  check_names(hiring, raised(&SectorPaths::value_added, 4), "C0000, year 4");
  check_names(hiring, raised(&SectorPaths::value_added, 14), "C0000, year 14");
  check_names(hiring, scaled(&Parameters::labour_mu));
  check_names(hiring, scaled(&Parameters::uzawa_elasticity));
  check_names("In the last year, a job is worth the same in every sector", raised(&SectorPaths::hires, 20), "year 20");
  check_names(
      "Without frictions, employment follows the wage bill",
      [](StoredResults& results) { results.solution.outcome.steady_state.sectors.hires(0, 1) *= 1.001; },
      "final steady state");
  check_names(
      hiring, [](StoredResults& results) { results.solution.no_shock.value().path.sectors.hires(3, 1) *= 1.001; },
      "no-shock path");
}

TEST_CASE("verify names a fault in the workers' gains", "[verify]") {
  const std::string gains = "Workers' gains";
  check_names(
      gains, [](StoredResults& results) { results.worker_gains(2, 1) += 1e-3; }, "C0002");
  check_names(
      gains, [](StoredResults& results) { results.worker_gains(3, 0) = NAN; }, "C0003");
  check_names(
      gains, [](StoredResults& results) { results.worker_gains(1, 2) = 0; }, "C0001");
}

TEST_CASE("verify names factors in a sector with no value added", "[verify]") {
  for (const auto table :
       {&SectorPaths::capital, &SectorPaths::investment, &SectorPaths::employment, &SectorPaths::hires}) {
    check_names(
        "A sector with no value added holds no factors",
        [&](StoredResults& results) { (results.solution.outcome.path.sectors.*table)(4, 5) = 1e-3; }, "C0001, year 5");
  }
}

TEST_CASE("a surprise breaks the plans that link its year to the one before, and verify excuses no other", "[verify]") {
  const auto foreseen = [](StoredResults& results) {
    for (Shock& shock : results.solution.experiment.shocks) shock.announced = 1;
  };
  check_names("Euler equation for each sector's capital", foreseen, "year 8");
  check_names("Each sector hires until a job is worth its cost", foreseen, "year 8");
}

}  // namespace
}  // namespace dyntrade::test
