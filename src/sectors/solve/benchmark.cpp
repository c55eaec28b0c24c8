#include "sectors/solve/benchmark.hpp"

#include <cmath>

#include "dynamics/solve/steady_states.hpp"
#include "sectors/model/accounts.hpp"
#include "sectors/solve/sector_solver.hpp"

namespace dyntrade::sectors {
namespace {

/// Makes the equilibrium `year` the point at which every price is 1.
void rebase(SectorEconomy& shares, const Paths& year) {
  const int countries = shares.countries(), sectors = shares.sectors();
  std::ranges::copy(year.sectors.output.values(), shares.output.values().begin());
  std::ranges::copy(year.sectors.spending.values(), shares.spending.values().begin());
  std::vector<double> supply(countries);
  for (int s = 0; s < sectors; ++s) {
    for (int j = 0; j < countries; ++j)
      supply[j] = std::pow(year.sectors.unit_cost(0, j * sectors + s), -shares.theta[s]);
    for (const int i : shares.held_importers()) {
      const std::span<double> purchases = shares.trade_shares[s].row(i);
      double total = 0;
      for (int j = 0; j < countries; ++j) total += purchases[j] *= supply[j];
      for (double& share : purchases) share /= total;
    }
  }
  for (int i = 0; i < countries; ++i) {
    shares.gdp[i] = year.gdp(0, i);
    shares.consumption[i] = year.price_consumption(0, i) * year.consumption(0, i);
    shares.investment[i] = year.price_investment(0, i) * year.investment(0, i);
  }
}

}  // namespace

Economy solve_benchmark(const Communicator& ranks, const WorldData& data, const Parameters& parameters) {
  Accounts accounts = read_accounts(data, parameters, ranks);
  const auto shares = std::make_shared<SectorEconomy>(std::move(accounts.shares));
  const std::vector<double> ones(data.countries(), 1.0);
  Economy economy{.iso = data.iso,
                  .name = data.name,
                  .fundamentals = {ones, ones, ones, ones},
                  .gdp_guess = shares->gdp,
                  .sector_code = data.sectors->code,
                  .sector_name = data.sectors->name,
                  .capital_shares = std::move(accounts.capital_shares),
                  .sectors = shares,
                  .holders = ranks};

  Rules rules(parameters);
  rules.saving = SavingRule::balanced;
  rules.fix_investment_share(parameters.investment_share());
  std::vector<double> log_capital;
  for (const double investment : shares->investment) log_capital.push_back(std::log(investment / parameters.delta));
  const auto problem = [&](double share) {
    Problem one_year{rules, economy, Timeline(economy, {}), 1, 1, economy.gdp_guess, log_capital};
    one_year.transfers = blend(accounts.observed_deficits, shares->transfers, share);
    return one_year;
  };
  const SolveHooks no_hooks;
  SectorSolver solver(ranks, *shares, {}, {1, 1}, no_hooks);
  Levels levels = solver.solve_one_year({.name = "starting economy",
                                         .problem = problem,
                                         .whole = "the way from the observed deficits to the chosen ones"});
  rebase(*shares, report_one_year(std::move(levels), problem(1), false));
  economy.gdp_guess = shares->gdp;
  return economy;
}

}  // namespace dyntrade::sectors
