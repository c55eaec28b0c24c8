#include "dynamics/solve/steady_states.hpp"

#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/scalar_root.hpp"
#include "dynamics/solve/reporting.hpp"

namespace dyntrade {
namespace {

/// A larger fall in log consumption would leave Uzawa households no impatience, and their utility no finite sum.
double least_uzawa_growth(const Parameters& parameters) {
  constexpr double largest_discount = 1 - 1e-6;
  return std::log(parameters.beta / largest_discount) / parameters.uzawa_elasticity;
}

/// The world's change in log consumption under Uzawa, given the change at a constant discount factor. Poorer households
/// are more patient and invest more, and a steady state's consumption is proportional to (1 − ρ) ρ^(α/(1−α)).
double guess_uzawa_growth(const Parameters& parameters, double at_constant_discount) {
  const double low = least_uzawa_growth(parameters);
  if (parameters.investment == Investment::fixed_share) return std::max(low, at_constant_discount);
  const auto log_consumption = [&](double growth) {
    const double rho = parameters.investment_share(parameters.beta * std::exp(-parameters.uzawa_elasticity * growth));
    return std::log(1 - rho) + parameters.alpha / (1 - parameters.alpha) * std::log(rho);
  };
  if (at_constant_discount == 0) return 0;
  const auto excess = [&](double growth) {
    return growth - at_constant_discount - (log_consumption(growth) - log_consumption(0));
  };
  return find_root(excess, low, std::max(0.0, at_constant_discount), 1e-6).value_or(low);
}

std::vector<double> shares_of(std::span<const double> values) {
  const double total = std::reduce(values.begin(), values.end());
  std::vector<double> shares(values.begin(), values.end());
  for (double& share : shares) share /= total;
  return shares;
}

std::vector<double> log_consumption_per_head(const Paths& paths, int row) {
  std::vector<double> logs(paths.countries());
  for (int i = 0; i < paths.countries(); ++i) logs[i] = std::log(paths.consumption(row, i) / paths.population(row, i));
  return logs;
}

}  // namespace

std::vector<double> log_marginal_utility(const Paths& paths, int row, double sigma) {
  std::vector<double> logs = log_consumption_per_head(paths, row);
  for (int i = 0; i < paths.countries(); ++i) logs[i] = -logs[i] / sigma - std::log(paths.price_consumption(row, i));
  return logs;
}

std::vector<double> blend(const std::vector<double>& from, const std::vector<double>& to, double share) {
  std::vector<double> between(from.size());
  // The log of an empty stock is −∞ at both ends.
  for (std::size_t i = 0; i < from.size(); ++i)
    between[i] = from[i] == to[i] ? to[i] : std::lerp(from[i], to[i], share);
  return between;
}

LogStocks blend(const LogStocks& from, const LogStocks& to, double share) {
  LogStocks between;
  for (const auto& [path, logs] : from) between[path] = blend(logs, to.at(path), share);
  return between;
}

LogStocks log_stocks_of(const Paths& one_year) {
  LogStocks stocks;
  for (const Field& field : one_year.fields()) {
    if (field.kind == FieldKind::stock) stocks[field.path] = logs_of(field.of(one_year).row(0));
  }
  return stocks;
}

std::vector<double> logs_of(std::span<const double> values) {
  std::vector<double> logs(values.begin(), values.end());
  for (double& value : logs) value = std::log(value);
  return logs;
}

SteadyStates::SteadyStates(Solver& solver, const Economy& economy, const Parameters& parameters)
    : solver_(solver),
      economy_(economy),
      parameters_(parameters),
      rules_(parameters),
      gdp_shares_(shares_of(economy.gdp_guess)) {
  rules_.stationary = true;
  rules_.frictions = {};
  rules_.saving = SavingRule::balanced;
  rules_.fix_investment_share(parameters.investment_share());
  // Should Newton's method fail from the data, it walks from free trade to the calibrated costs.
  const std::vector<Shock> free_trade{{.kind = ShockKind::cut, .size = 1}};
  initial_ =
      solve({.name = "initial steady state",
             .problem = [&](double share) { return share < 1 ? problem(free_trade, 1 - share) : problem({}, 1); },
             .whole = "the way from free trade to the calibrated costs"},
            parameters.holds_bonds());
  gdp_shares_ = shares_of(initial_.gdp.row(0));
}

std::vector<double> SteadyStates::initial_consumption() const { return log_consumption_per_head(initial_, 0); }

Problem SteadyStates::problem(const std::vector<Shock>& shocks, double share) const {
  Problem one_year{parameters_, rules_, economy_, Timeline(economy_, shocks, share)};
  one_year.first_year = one_year.timeline.last_change();
  one_year.initial_gdp = gdp_shares_;
  return one_year;
}

Paths SteadyStates::solve(const ProblemFamily& family, bool with_assets, double* world_gdp) {
  Levels levels = solver_.solve_one_year(family);
  const std::span<const double> gdp = levels.paths.gdp.values();
  if (world_gdp != nullptr) *world_gdp = levels.paths.holders.sum(std::reduce(gdp.begin(), gdp.end()));
  return report_one_year(std::move(levels), family.problem(1), with_assets);
}

Paths SteadyStates::balanced(const std::vector<Shock>& shocks) {
  if (shocks.empty()) return initial_;
  return solve({"new steady state", [&](double share) { return problem(shocks, share); }, &initial_, &initial_},
               parameters_.holds_bonds());
}

Paths SteadyStates::with_marginal_utility(const std::vector<Shock>& shocks, const std::vector<double>& wanted,
                                          const Paths& near) {
  const std::vector<double> balanced = log_marginal_utility(near, 0, parameters_.sigma);
  const auto family = [&](double share) {
    Problem one_year = problem(shocks, 1);
    one_year.rules.saving = SavingRule::given_marginal_utility;
    one_year.anchor = blend(balanced, wanted, share);
    return one_year;
  };
  return solve({.name = "new steady state",
                .problem = family,
                .near = &near,
                .origin = &near,
                .whole = "the long-run imbalances"},
               true);
}

Paths SteadyStates::with_common_growth(const std::vector<Shock>& shocks, const Paths& near) {
  const std::vector<double> before = initial_consumption();
  const std::vector<double> balanced = log_consumption_per_head(near, 0);
  Paths result = near;
  // With every country's consumption given, the numeraire's term is left to measure the world's excess demand.
  const auto excess_demand = [&](double growth) {
    const double discount = parameters_.beta * std::exp(-parameters_.uzawa_elasticity * growth);
    const auto family = [&](double share) {
      Problem one_year = problem(shocks, share);
      one_year.rules.saving = SavingRule::given_consumption;
      one_year.rules.set_peg(discount);
      if (parameters_.investment == Investment::euler) {
        one_year.rules.fix_investment_share(parameters_.investment_share(std::lerp(parameters_.beta, discount, share)));
      }
      one_year.anchor = before;
      for (double& consumption : one_year.anchor) consumption += share * growth;
      return one_year;
    };
    double world_gdp = 1;
    result = solve({"new steady state", family, &result, &initial_}, true, &world_gdp);
    return std::log(world_gdp);
  };

  double growth = 0;
  for (int i = 0; i < economy_.countries(); ++i) growth += gdp_shares_[i] * (balanced[i] - before[i]);
  growth = guess_uzawa_growth(parameters_, growth);
  const double least_growth = least_uzawa_growth(parameters_);
  // Demand rises with consumption. Below the least growth the function is only extended, to lead the search back.
  const auto bounded_excess = [&](double tried) {
    if (tried >= least_growth) return excess_demand(tried);
    const double at_bound = excess_demand(least_growth);
    if (at_bound < 0) return at_bound + tried - least_growth;
    throw NoSolution(
        "there is no steady state: consumption falls so far that the Uzawa discount factor would reach 1; lower "
        "model.uzawa_elasticity");
  };
  const RootOptions search{.close_enough = 1e-11, .longest_step = 0.2, .most_steps = 40};
  const Probe first{growth, bounded_excess(growth)};
  if (std::abs(first.value) <= search.close_enough) return result;
  const Probe second{growth - 1e-3, bounded_excess(growth - 1e-3)};
  if (find_root(bounded_excess, first, second, search)) return result;
  throw NoSolution(
      "no solution found for the new steady state: no common change in consumption clears the world's market");
}

Paths SteadyStates::with_stocks(const std::vector<Shock>& shocks, const LogStocks& held) {
  const auto family = [&](double share) {
    Problem one_year = problem(shocks, share);
    one_year.rules.stationary = false;
    one_year.log_stocks = blend(log_stocks_of(initial_), held, share);
    return one_year;
  };
  return solve({"equilibrium with capital held fixed", family, &initial_, &initial_}, false);
}

}  // namespace dyntrade
