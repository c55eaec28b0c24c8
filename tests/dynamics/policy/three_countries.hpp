#pragma once

#include "dynamics/policy/policy.hpp"

namespace dyntrade::test {

/// The USA, China and Mexico, with CARS and FOOD, and US tariffs in force of 5% on China and 25% on Mexico.
class ThreeCountries : public PolicyProject {
 public:
  ThreeCountries() : PolicyProject("tariff-level-order") {
    write("in-force.csv", "importer,exporter,value\nUSA,CHN,5%\nUSA,MEX,25%\n");
    write("scenario.toml", "[economy]\ndata = 'trade.csv'\ntariffs = 'in-force.csv'\nfirst_year = 2025\n");
  }
  /// A rate on a partner's sales of cars to the USA, from 2025 on.
  void check_path(const std::string& shocks, const std::string& partner, const std::vector<double>& expected,
                  double RouteRate::*field = &RouteRate::tariff) const {
    const Scenario scenario = read(shocks);
    for (int year = 1; year <= std::ssize(expected); ++year) {
      CAPTURE(shocks, year);
      CHECK(rate(scenario, partner, "USA", "CARS", year, field) == Approx(expected[year - 1]).margin(1e-15));
    }
  }
  Solution solved(const std::string& shocks) const {
    const Scenario scenario = read(shocks);
    return solve(Communicator::self(), *scenario.data, scenario.experiment);
  }
  void cannot_solve(const std::string& shocks, const Texts& parts) const {
    CAPTURE(shocks);
    check_refused([&] { solved(shocks); }, parts);
  }
};

}  // namespace dyntrade::test
