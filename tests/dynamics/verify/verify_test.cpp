#include "dynamics/verify/verify.hpp"

#include <cmath>
#include <functional>

#include <catch2/catch.hpp>

#include "dynamics/results/results_folder.hpp"
#include "dynamics/results/small_world.hpp"
#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solve.hpp"

namespace dyntrade::test {

namespace {

ConditionError worst_of(const StoredResults& results) {
  return std::ranges::max(equilibrium_errors(results), {}, &ConditionError::error);
}

void check_verifies(const StoredResults& results) {
  const ConditionError worst = worst_of(results);
  INFO(worst.condition << " at " << worst.place);
  CHECK(worst.error <= default_error_limit(results.solution.statistics));
  CHECK(results.checksum_matches == true);
}

const Assignments cut{"shock.cut.cut=0.55"};
const Assignments tariff_war{"shock.war.tariff=0.25", "shock.war.between=['USA','CHN']"};
const Assignments surprise{"shock.news.cut=-0.5", "shock.news.importers=['MEX']", "shock.news.announced=4",
                           "shock.news.start=6"};
const Assignments growth{"shock.people.population=0.2", "shock.people.countries=['MEX']", "shock.people.phase_in=5"};
const Assignments blockade{"shock.siege.autarky=bloc", "shock.siege.countries=['USA','MEX']", "shock.siege.start=3",
                           "shock.siege.end=5"};
const Assignments low_capital{"initial.capital_multiple.CHN=0.7"};
const Assignments debts{"initial.assets.USA=-0.02", "initial.assets.CHN=0.02"};

TEST_CASE("Every shock verifies in every model", "[verify]") {
  const Assignments model = GENERATE(Assignments{"model.preset=fixed-price"}, Assignments{"model.preset=fixed-rate"},
                                     Assignments{"model.preset=baseline"}, Assignments{"model.preset=adjustment"},
                                     Assignments{"model.closure=bond"}, Assignments{"model.closure=portfolio-cost"},
                                     Assignments{"model.closure=debt-elastic"}, Assignments{"model.closure=uzawa"},
                                     Assignments{"model.mu=1"}, Assignments{"model.investment=fixed-share"},
                                     Assignments{"model.investment=fixed-share", "model.closure=uzawa"});
  const Assignments shock = GENERATE_REF(
      as<Assignments>{}, Assignments{}, cut, tariff_war, cut + surprise, growth, cut + blockade, cut + low_capital,
      cut + blockade + Assignments{"shock.siege.announced=3"}, tariff_war + Assignments{"initial.capital=data"},
      tariff_war + Assignments{"shock.war.start=3", "shock.war.phase_in=3", "shock.war.end=9"},
      Assignments{"shock.cut.cut=-3"}, dear_machines, Assignments{"shock.all.autarky=each"},
      Assignments{"shock.one.autarky=each", "shock.one.countries=['MEX']", "shock.one.start=5"} + cut,
      Assignments{"shock.c.productivity_consumption=0.1", "shock.c.countries=['USA']",
                  "shock.x.productivity_investment=-0.1", "shock.x.countries=['CHN']", "shock.x.end=7",
                  "shock.m.productivity_intermediates=0.2", "shock.m.countries=['ISL']", "shock.m.start=2"});
  CAPTURE(model, shock);
  const Scratch folder;
  const Assignments settings = model + shock + Assignments{"solver.horizon=40"};
  if (model.back().ends_with("uzawa") && !shock.empty() && shock.front().ends_with("autarky=each")) {
    CHECK_THROWS_WITH(solve_small_world(settings, folder.path()), Catch::Contains("one world interest rate"));
  } else {
    check_verifies(solve_small_world(settings, folder.path()));
  }
}

TEST_CASE("Initial assets and the edges of the parameters verify", "[verify]") {
  const Assignments settings = GENERATE_REF(
      as<Assignments>{}, debts, debts + surprise, debts + blockade,
      debts + blockade + Assignments{"shock.siege.start=1"}, debts + Assignments{"model.closure=portfolio-cost"},
      debts + Assignments{"model.closure=debt-elastic"}, debts + Assignments{"model.closure=uzawa"},
      growth + low_capital, Assignments{"model.sigma=1"}, Assignments{"model.eta=1"}, Assignments{"model.delta=1"},
      Assignments{"model.nu_c=1"}, Assignments{"model.nu_m=1"}, Assignments{"model.theta=12"},
      Assignments{"solver.horizon=1"}, Assignments{"solver.horizon=2"}, Assignments{"solver.tolerance=1e-5"});
  CAPTURE(settings);
  const Scratch folder;
  check_verifies(solve_small_world(cut + settings, folder.path()));
}

TEST_CASE("The paper's algorithm verifies with its own terminal conditions", "[verify]") {
  const std::string preset = GENERATE("fixed-rate", "baseline", "adjustment", "imbalances");
  CAPTURE(preset);
  const Scratch folder;
  check_verifies(
      solve_small_world(cut + Assignments{"solver.method=tatonnement", "model.preset=" + preset}, folder.path()));
}

TEST_CASE("Routes from a file keep their direction in the results, and verify", "[verify]") {
  const Scratch folder;
  write_text(folder / "routes.csv", "importer,exporter,tariff\nUSA,CHN,0.3\nMEX,USA,0.1\n");
  const StoredResults results = solve_small_world({"shock.listed.tariff=" + folder / "routes.csv"}, folder.path());
  check_verifies(results);
  Table expected(4, 4);
  expected(0, 2) = 0.3;
  expected(1, 0) = 0.1;
  REQUIRE(results.regimes.size() == 1);
  CHECK(results.regimes[0].tariff == expected);
}

TEST_CASE("A later surprise does not let debts into a permanent autarky", "[verify]") {
  const Scratch folder;
  const Assignments closed{"shock.closed.autarky=each", "shock.closed.countries=['CHN']"};
  CHECK_THROWS_WITH(solve_small_world(debts + closed + surprise, folder.path()), Catch::Contains("never be settled"));
}

/// Every number of a solved model that some condition should pin down.
std::vector<std::pair<std::string, std::span<double>>> numbers_of(StoredResults& results) {
  std::vector<std::pair<std::string, std::span<double>>> all;
  const auto add_paths = [&](const std::string& name, Paths& paths) {
    for (const PathField& field : path_fields())
      all.emplace_back(name + std::string(field.name), (paths.*field.table).values());
  };
  const auto add_outcome = [&](const std::string& name, Outcome& outcome) {
    add_paths(name + "paths/", outcome.path);
    add_paths(name + "steady/", outcome.steady_state);
    add_paths(name + "fixed/", outcome.fixed_capital);
    all.emplace_back(name + "final capital", outcome.path.final_capital);
    all.emplace_back(name + "final assets", outcome.path.final_assets);
  };
  Solution& solution = results.solution;
  add_paths("initial/", solution.initial_steady_state);
  add_outcome("", solution.outcome);
  if (solution.no_shock) add_outcome("no shock/", *solution.no_shock);
  for (const WelfareColumn& column : welfare_columns) all.emplace_back(column.name, solution.welfare.*column.values);
  auto& [population, technology, consumption, investment] = solution.economy.fundamentals;
  for (auto* values : {&population, &technology, &consumption, &investment}) all.emplace_back("economy", *values);
  all.emplace_back("calibrated costs", solution.economy.iceberg.values());
  auto& [people, ideas, goods, machines] = results.fundamentals;
  for (Table* values : {&people, &ideas, &goods, &machines}) all.emplace_back("fundamentals", values->values());
  for (RouteRegime& regime : results.regimes) {
    all.emplace_back("costs", regime.iceberg.values());
    all.emplace_back("tariffs", regime.tariff.values());
  }
  Parameters& p = solution.experiment.parameters;
  for (double* value : {&p.theta, &p.eta, &p.alpha, &p.beta, &p.delta, &p.sigma, &p.nu_c, &p.nu_x, &p.nu_m, &p.mu}) {
    all.emplace_back("parameter", std::span(value, 1));
  }
  for (Shock& shock : solution.experiment.shocks) {
    if (!shock.closes_borders()) all.emplace_back(shock.name, std::span(&shock.size, 1));
  }
  return all;
}

TEST_CASE("The conditions alone find any one altered number", "[verify]") {
  const Assignments settings =
      GENERATE_REF(as<Assignments>{}, cut + tariff_war + surprise + growth + debts,
                   cut + blockade + Assignments{"model.closure=uzawa"},
                   dear_machines + Assignments{"model.preset=baseline"}, cut + Assignments{"model.preset=fixed-rate"});
  CAPTURE(settings);
  const Scratch folder;
  StoredResults results = solve_small_world(settings + Assignments{"solver.horizon=8"}, folder.path());
  check_verifies(results);
  std::vector<std::string> missed;
  for (const auto& [name, values] : numbers_of(results)) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double kept = values[k];
      const double nudged = !std::isfinite(kept) ? 3 : kept * 1.0001 + (std::abs(kept) < 1e-3 ? 1e-5 : 0);
      for (const double altered : {nudged, std::isnan(kept) ? INFINITY : std::nan("")}) {
        values[k] = altered;
        if (worst_of(results).error <= 1e-8) missed.push_back(name + " " + std::to_string(k));
      }
      values[k] = kept;
    }
  }
  CAPTURE(missed);
  CHECK(missed.empty());
}

TEST_CASE("A true solution of another model fails the condition that tells them apart", "[verify]") {
  const auto fails = [](const Assignments& settings, const std::function<void(Experiment&)>& relabel) {
    const Scratch folder;
    StoredResults results = solve_small_world(cut + settings, folder.path());
    relabel(results.solution.experiment);
    std::string names;
    for (const ConditionError& found : equilibrium_errors(results)) names += found.error > 1e-8 ? found.condition : "";
    return names;
  };
  using Catch::Contains;
  for (const Closure closure : {Closure::portfolio_cost, Closure::debt_elastic, Closure::uzawa}) {
    CHECK_THAT(fails({}, [&](Experiment& claimed) { claimed.parameters.closure = closure; }),
               Contains("Euler equation for bonds"));
  }
  CHECK(fails({"model.closure=portfolio-cost"}, [](Experiment& claimed) {
          claimed.parameters.closure = Closure::debt_elastic;
        }) == "Euler equation for bonds");
  CHECK_THAT(fails({"model.preset=fixed-rate"},
                   [](Experiment& claimed) { claimed.parameters.investment = Investment::euler; }),
             Contains("Euler equation for capital"));
  CHECK(fails({"model.preset=baseline"}, [](Experiment& claimed) {
          claimed.parameters.investment = Investment::fixed_share;
        }) == "Investment is its fixed share of GDP");
  CHECK(fails({}, [](Experiment& claimed) { claimed.solver.method = Method::tatonnement; }) ==
        "Terminal conditionsInvestment is its fixed share of GDP");
  CHECK(fails(surprise, [](Experiment& claimed) { claimed.shocks.back().announced = 1; }) ==
        "Euler equation for capitalEuler equation for bonds");
}

TEST_CASE("Investment may rest on zero only while capital is worth less than it costs", "[verify]") {
  const Scratch folder;
  StoredResults results = solve_small_world(dear_machines + Assignments{"model.preset=baseline"}, folder.path());
  Paths& path = results.solution.outcome.path;
  REQUIRE(path.investment(0, 1) == 0);
  REQUIRE(path.price_capital(0, 1) < path.price_investment(0, 1));
  check_verifies(results);
  path.price_capital(0, 1) = 1.01 * path.price_investment(0, 1);
  const std::vector<ConditionError> errors = equilibrium_errors(results);
  const auto found =
      std::ranges::find(errors, "Capital is worth its cost, or none is built", &ConditionError::condition);
  REQUIRE(found != errors.end());
  CHECK(found->error == Approx(0.01));
}

TEST_CASE("verify exits 3 on an altered file and 2 on one that it cannot read", "[verify]") {
  using Catch::Contains;
  const Scratch folder;
  const double value = solve_small_world(cut, folder.path()).solution.outcome.path.consumption(4, 1);
  const std::string bytes = read_text(folder / "results.h5");
  const auto verdict = [&](const std::string& content) {
    write_text(folder / "other.h5", content);
    return run_dyntrade({"verify", folder / "other.h5"});
  };
  const auto with = [&](double altered) {
    const auto raw = [](double number) { return std::string(reinterpret_cast<const char*>(&number), sizeof number); };
    return std::string(bytes).replace(bytes.find(raw(value)), sizeof value, raw(altered));
  };
  CHECK_THAT(verdict(bytes).out, Contains("Verified") && !Contains("FAILED"));
  for (const double altered : {value * 1.000001, std::nan(""), -value}) {
    const Finished failed = verdict(with(altered));
    CHECK(failed.exit_code == 3);
    CHECK_THAT(failed.out, Contains("MEX, year 5") && !Contains("Verified"));
  }
  const Finished last_digit = verdict(with(std::nextafter(value, 0)));
  CHECK(last_digit.exit_code == 3);
  CHECK_THAT(last_digit.err, Contains("checksum"));
  for (const std::string& unreadable : {bytes.substr(0, bytes.size() / 2), std::string("iso,name\n"), std::string()}) {
    const Finished refused = verdict(unreadable);
    CHECK(refused.exit_code == 2);
    CHECK_THAT(refused.err, Contains("other.h5"));
    CHECK(occurrences(refused.err, "\n") == 1);
  }
  CHECK(run_dyntrade({"verify", folder / "absent.h5"}).exit_code == 2);
  CHECK(run_dyntrade({"verify", folder.path(), "--tolerance", "1e-30"}).exit_code == 3);
  CHECK(run_dyntrade({"verify", folder.path(), "--tolerance", "nan"}).exit_code == 2);
}

TEST_CASE("A results file of format 1 still reads and verifies", "[verify]") {
  const StoredResults results = read_results(source_folder() / "tests" / "formats" / "v1" / "results.h5");
  check_verifies(results);
  CHECK(results.solution.economy.name[1] == "Côte du Sud");
  CHECK(results.solution.no_shock.has_value());
  CHECK(results.regime_of_year == std::vector{0, 0, 1, 0, 0});
}

}  // namespace
}  // namespace dyntrade::test
