#include "sectors/solve/benchmark.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/solve/steady_states.hpp"
#include "sectors/model/accounts.hpp"
#include "sectors/solve/sector_solver.hpp"

namespace dyntrade::sectors {
namespace {

/// Makes the equilibrium `year` the point at which every price is 1. The shares of inputs stay those of the data.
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

/// Every price is 1 in the benchmark, so it is also the equilibrium with any frictions, nests, resources and rule for
/// deficits. It is found without them, so that none of them moves the starting economy.
Parameters for_calibration(Parameters parameters) {
  parameters.frictions = {};
  parameters.elasticity_inputs = parameters.elasticity_value_added = parameters.elasticity_final = 1;
  parameters.resource_share.clear();
  parameters.deficit_rule = DeficitRule::world;
  return parameters;
}

/// Capital is what the data's investment would maintain. Any other stock has its neutral value.
LogStocks benchmark_stocks(const SectorEconomy& shares, double delta) {
  LogStocks stocks;
  for (const double investment : shares.investment) stocks["capital"].push_back(std::log(investment / delta));
  for (const Field& field : fields_of(shares.sectors())) {
    if (field.kind == FieldKind::stock && !stocks.contains(field.path))
      stocks[field.path].assign(shares.gdp.size() * field.width, std::log(field.neutral.value()));
  }
  return stocks;
}

}  // namespace

void require_shares_fit(const SectorEconomy& economy) {
  double gap = 0;
  for (const int i : economy.held_importers()) {
    const Table& uses = economy.use_shares[i];
    double value_added = 0;
    for (int s = 0; s < economy.sectors(); ++s) {
      double spending = uses(economy.consumption_row(), s) * economy.consumption[i] +
                        uses(economy.investment_row(), s) * economy.investment[i];
      for (int user = 0; user < economy.sectors(); ++user) spending += uses(user, s) * economy.output(i, user);
      gap = std::max(gap, std::abs(std::max(spending, 0.0) - economy.spending(i, s)) / economy.gdp[i]);
      value_added += economy.value_added_shares(i, s) * economy.output(i, s);
    }
    gap = std::max(gap, std::abs(value_added / economy.gdp[i] - 1));
  }
  gap = economy.holders.max(gap);
  if (gap > 1e-7) {
    throw NoSolution(
        fmt::format("the starting economy misses the data's shares of inputs by {:.2g} of a country's GDP, "
                    "so it cannot serve as the benchmark",
                    gap));
  }
}

Economy solve_benchmark(const Communicator& ranks, const WorldData& data, const Parameters& chosen) {
  const Parameters parameters = for_calibration(chosen);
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
  const LogStocks stocks = benchmark_stocks(*shares, parameters.delta);
  const auto problem = [&](double share) {
    Problem one_year{parameters, rules, economy, Timeline(economy, {}), 1, 1, economy.gdp_guess, stocks};
    one_year.transfers = blend(accounts.observed_deficits, shares->transfers, share);
    return one_year;
  };
  const SolveHooks no_hooks;
  SectorSolver solver(ranks, *shares, {}, {1, 1}, no_hooks);
  Levels levels = solver.solve_one_year({.name = "starting economy",
                                         .problem = problem,
                                         .whole = "the way from the observed deficits to the chosen ones"});
  rebase(*shares, report_one_year(std::move(levels), problem(1), false));
  require_shares_fit(*shares);
  economy.gdp_guess = shares->gdp;
  return economy;
}

}  // namespace dyntrade::sectors
