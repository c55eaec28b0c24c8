// Export taxes, from the scenario to the results file.

#include <numeric>

#include "dynamics/policy/three_countries.hpp"

namespace dyntrade::test {
namespace {

constexpr auto export_tax = &RouteRate::export_tax;

TEST_CASE("export taxes add up, phase in and can be suspended, apart from tariffs", "[export_tax]") {
  const ThreeCountries world;
  const std::string taxes =
      "shock.tax = { export_tax = 0.4, exporters = ['CHN'], phase_in = 2, end = 2029 }\n"
      "shock.more = { export_tax = 0.1, sectors = ['CARS'], start = 2027 }\n"
      "shock.off = { suspend = ['tax'], importers = ['USA'], start = 2028, end = 2028 }\n"
      "shock.cap.tariff_at_most = 0.1\n";
  world.check_path(taxes, "CHN", {0.2, 0.4, 0.5, 0.1, 0.5, 0.1}, export_tax);
  world.check_path(taxes, "MEX", {0, 0, 0.1}, export_tax);
  world.check_path(taxes, "CHN", {0.05, 0.05, 0.05});
  check_mentions(
      sentences_of(world.read(taxes)),
      {"Shock 'tax': the average export tax on sales from CHN to every other country in every sector goes "
       "from 0% to 40% between 2025 and 2026",
       "Shock 'off': the average export tax on sales from CHN to USA in every sector goes from 45% to 5% in 2028"});
  check_warns(world.read("shock.tax.export_tax = 0.4\nshock.off.suspend = ['tax']"), {"shock.tax changes no rate"});
  check_warns(world.read("shock.tax.export_tax = 25"), {"25 means 2500%"});
}

TEST_CASE("export taxes are read from a file of routes", "[export_tax]") {
  const ThreeCountries world;
  for (const std::string header : {"export_tax", "Export tax (%)", "tax", "rate", "value"}) {
    world.write("taxes.csv", "exporter,importer,sector," + header + ",end\nCHN,all,all,10%,\nCHN,USA,CARS,50%,2026\n");
    world.check_path("shock.tax.export_tax = 'taxes.csv'", "CHN", {0.5, 0.5, 0.1}, export_tax);
  }
  world.write("both.csv", "exporter,importer,export_tax,tariff\nCHN,USA,0.1,0.2\n");
  world.refuses("shock.tax.export_tax = 'both.csv'", {"the column 'tariff' would be ignored"});
  world.refuses("shock.tax.tariff = 'both.csv'", {"the column 'export_tax' would be ignored"});
}

TEST_CASE("an export tax of a merged member is weighted by its flows", "[export_tax]") {
  const PolicyProject world("tariff-level-order");
  world.edit("trade.csv", "CHN,USA,CARS,10", "CHN,USA,CARS,30");
  const Scenario scenario = world.read(
      "economy.data = 'trade.csv'\neconomy.merge.ROW = ['CHN', 'MEX']\nshock.tax = { export_tax = 1.2, exporters = "
      "['CHN'] }");
  CHECK(rate(scenario, "ROW", "USA", "CARS", 1, export_tax) == Approx(0.9));
  CHECK(rate(scenario, "ROW", "USA", "FOOD", 1, export_tax) == Approx(0.6));
  check_warns(scenario, {"shock.tax does not reach", "shock.tax differs widely within routes"});
}

TEST_CASE("results keep each year's export taxes and embargoes, and verify holds them to the shocks", "[export_tax]") {
  const ThreeCountries world;
  // So many regimes are stored as changes from the first.
  Solution solution = world.solved(
      "shock.tax = { export_tax = 0.5, exporters = ['CHN'], importers = ['USA'], phase_in = 5 }\n"
      "shock.ban = { embargo = true, importers = ['MEX'], exporters = ['USA'], start = 2031, end = 2033 }\n"
      "solver.horizon = 40");
  check_verifies(solution);
  const int usa = place_of(solution.economy.iso, "USA"), china = place_of(solution.economy.iso, "CHN"),
            mexico = place_of(solution.economy.iso, "MEX");
  const Scratch folder;
  write_results(folder.path(), solution);
  StoredResults stored = read_results(folder / "results.h5");
  for (int year = 1; year <= 12; ++year) {
    const RouteRegime& regime = stored.regimes[stored.regime_of_year[year - 1]];
    CHECK(regime.export_tax(usa, china) == Approx(0.1 * std::min(year, 5)));
    CHECK(regime.export_tax(china, usa) == 0);
    CHECK(std::isinf(regime.iceberg(mexico, usa)) == (year >= 7 && year <= 9));
    CHECK(solution.outcome.path.export_tax_revenue(year - 1, china) > 0);
    CHECK(solution.outcome.path.export_tax_revenue(year - 1, usa) == 0);
  }
  const Table parts = sources_of_gains(solution);
  CHECK(std::reduce(parts.row(china).begin(), parts.row(china).end()) ==
        Approx(solution.welfare.dynamic_gain[china]).epsilon(1e-6));

  const auto routes_error = [](const StoredResults& results) {
    const std::vector<ConditionError> errors = equilibrium_errors(results);
    return std::ranges::find_if(
               errors, [](const ConditionError& one) { return one.condition.ends_with("borders follow the shocks"); })
        ->error;
  };
  StoredResults other_tax = stored;
  other_tax.solution.experiment.shocks[0].size = 0.6;
  CHECK(routes_error(other_tax) > 0.01);
  stored.solution.experiment.shocks[1].end = 10;
  CHECK(routes_error(stored) > 0.01);
}

TEST_CASE("subsidies of 100% are refused, on exports as on imports", "[export_tax]") {
  const ThreeCountries world;
  world.cannot_solve("shock.a.export_tax = -0.5\nshock.b = { export_tax = -0.5, exporters = ['MEX'], start = 2027 }",
                     {"the export taxes of MEX on CARS for", "add up to -1 in year 2027"});
  world.cannot_solve("shock.a.tariff = -0.6\nshock.b = { tariff = -0.6, importers = ['CHN'], exporters = ['MEX'] }",
                     {"the tariffs of CHN on CARS from MEX add up to -1.2"});
  world.cannot_solve(
      "economy.merge.ROW = ['CHN', 'MEX']\nshock.a.tariff = -0.6\nshock.b = { tariff = -0.5, exporters = ['CHN'] }",
      {"the tariffs of USA on some CARS from ROW add up to -1.05"});
  check_refused([] { Answer::of("shock.tax.export_tax = 0.1"); }, {"shock.tax.export_tax", "model with sectors"});
}

}  // namespace
}  // namespace dyntrade::test
