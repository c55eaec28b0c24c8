#include "dynamics/verify/verify.hpp"

#include <algorithm>

#include "dynamics/trade_model.hpp"
#include "dynamics/verify/conditions.hpp"

namespace dyntrade {
namespace verify {
namespace {

/// The names of an outcome's three parts.
struct PartNames {
  std::string_view path, steady_state, fixed_capital;
};

/// The same world as `year`, with an equilibrium in which the stocks stay as they are.
Year at_rest(Year year, const Paths& state, std::string_view part) {
  year.place = {part};
  year.paths = &state;
  year.row = 0;
  year.frictions = {};
  year.next_capital = state.capital.row(0);
  year.next_assets = state.assets.row(0);
  return year;
}

void check_year(const Context& context, const Year& year, bool balanced) {
  const Parameters& p = context.parameters;
  check_markets(context, year);
  check_budget(context, year, balanced);
  // Where each sector has its own capital, the model's own checks take the place of the three below.
  if (year.frictions.capital) return;
  check_accumulation(context, year);
  check_capital_price(context, year, p.investment == Investment::euler && p.mu == 1);
  if (p.investment == Investment::fixed_share) check_investment_share(context, year);
}

void check_choices(const Context& context, const Year& year, const Year& next, bool balanced) {
  if (context.parameters.investment == Investment::euler && !year.frictions.capital)
    check_capital_euler(context, year, next);
  if (!balanced) check_bond_euler(context, year, next);
}

void check_steady_state(const Context& context, const Year& state, bool balanced) {
  check_year(context, state, balanced);
  check_choices(context, state, state, balanced);
  if (balanced) return;
  check_common_interest(context, state, state);
  check_bond_market(context, state);
}

void check_initial_steady_state(const Context& context, const Year& state) {
  check_steady_state(context, state, !context.parameters.holds_bonds());
  for (int i = 0; i < state.countries(); ++i) {
    context.errors.record("The initial steady state has no assets", state.place, i,
                          state(&Paths::assets, i) / state(&Paths::gdp, i));
  }
}

/// Year 1's rate is 1/β − 1. Across a blockade it also revalues debts, at the exchange rate that the reopening implies,
/// so then only its average is.
void check_first_interest(const Context& context, const Year& first) {
  double discounted = 0;
  for (int i = 0; i < first.countries(); ++i)
    discounted += first(&Paths::gdp, i) / (1 + first(&Paths::interest_rate, i));
  context.errors.record("Year 1's interest rate is the steady state's", first.place, -1,
                        discounted - context.parameters.beta);
  check_common_interest(context, first, first);
}

void check_start(const Context& context, const Solution& solution, const Year& first) {
  const InitialPosition& start = solution.experiment.initial;
  const Paths& initial = context.initial;
  const std::vector<double>& data_ratio = solution.economy.capital_output_ratio;
  constexpr std::string_view condition = "Year 1 starts from the given stocks";
  for (int i = 0; i < first.countries(); ++i) {
    double capital = initial.capital(0, i);
    if (start.capital_from_data) {
      capital = data_ratio.empty() ? NAN : data_ratio[i] * initial.gdp(0, i) / initial.price_investment(0, i);
    }
    if (!start.capital_multiple.empty()) capital *= start.capital_multiple[i];
    const double assets = start.assets.empty() ? 0 : start.assets[i];
    const auto record = [&](double error) { context.errors.record(condition, first.place, i, error); };
    record(relative_gap(first(&Paths::capital, i), capital));
    record((first(&Paths::assets, i) - assets) / first(&Paths::gdp, i));
    // From any other start, gains need the no-shock path to be measured against.
    if (!solution.no_shock) record(std::abs(relative_gap(capital, initial.capital(0, i))) + std::abs(assets));
  }
}

/// Under Newton's method capital stays still in the last year, and a country spends just the long-run interest on its
/// claims. The paper's algorithms end with no assets, and with the steady state's capital or its investment share.
void check_end(const Context& context, Method method, const Year& last, const Year& steady_state) {
  constexpr std::string_view condition = "Terminal conditions";
  const Parameters& p = context.parameters;
  const bool newton = method == Method::newton;
  for (int i = 0; p.holds_bonds() && i < last.countries(); ++i) {
    const double claims = (1 + last(&Paths::interest_rate, i)) * last(&Paths::assets, i);
    const double kept = newton ? claims / (1 + steady_state(&Paths::interest_rate, i)) : 0;
    context.errors.record(condition, last.place, i,
                          (last.next_assets[i] - kept) / (last(&Paths::gdp, i) + std::abs(claims)));
  }
  if (p.investment != Investment::euler) return;
  if (!newton && (p.mu < 1 || p.holds_bonds())) return check_investment_share(context, last);
  for (int i = 0; i < last.countries(); ++i) {
    context.errors.record(condition, last.place, i,
                          relative_gap(last.next_capital[i], (newton ? last : steady_state)(&Paths::capital, i)));
  }
}

void check_fixed_capital(const Context& context, const Year& state, const Year& first) {
  check_markets(context, state);
  check_budget(context, state, true);
  check_investment_share(context, state);
  check_capital_price(context, state, false);
  for (int i = 0; i < state.countries(); ++i) {
    context.errors.record("The static gain holds capital at year 1's", state.place, i,
                          relative_gap(state(&Paths::capital, i), first(&Paths::capital, i)));
  }
}

/// `years` give each year's world; `shocks` say when the household is taken by surprise.
void check_outcome(const Context& context, const Solution& solution, const Outcome& outcome, std::vector<Year> years,
                   const std::vector<Shock>& shocks, PartNames names) {
  const Paths& path = outcome.path;
  const bool balanced = !context.parameters.holds_bonds();
  for (int row = 0; row < path.years(); ++row) {
    Year& year = years[row];
    const bool last = row + 1 == path.years();
    year.place = {names.path, row + 1};
    year.paths = &path;
    year.row = row;
    year.next_capital = last ? std::span(path.final_capital) : path.capital.row(row + 1);
    year.next_assets = last ? std::span(path.final_assets) : path.assets.row(row + 1);
    year.frictions = context.parameters.frictions;
    year.surprise = row > 0 && std::ranges::count(shocks, row + 1, &Shock::announced) > 0;
    check_year(context, year, balanced);
    // During a blockade, blocs go on owing each other.
    if (!balanced && (last || std::ranges::max(*year.blocs) == 0)) check_bond_market(context, year);
    if (row == 0) continue;
    if (!balanced) check_common_interest(context, years[row - 1], year);
    if (!year.surprise) check_choices(context, years[row - 1], year, balanced);
  }
  context.markets.check_links(context, years);
  const Year steady_state = at_rest(years.back(), outcome.steady_state, names.steady_state);
  check_start(context, solution, years.front());
  if (!balanced) check_first_interest(context, years.front());
  check_end(context, solution.experiment.solver.method, years.back(), steady_state);
  check_steady_state(context, steady_state, balanced);
  if (context.parameters.closure == Closure::bond) check_long_run_wealth(context, years.back(), steady_state);
  check_fixed_capital(context, at_rest(years.back(), outcome.fixed_capital, names.fixed_capital), years.front());
}

std::vector<Year> shocked_years(const StoredResults& results) {
  const YearlyFundamentals& stored = results.fundamentals;
  std::vector<Year> years;
  for (int row = 0; row < stored.population.rows(); ++row) {
    years.push_back({.shock_year = row + 1,
                     .regime = results.regime_of_year[row],
                     .blocs = &results.regimes[results.regime_of_year[row]].bloc,
                     .population = stored.population.row(row),
                     .technology = stored.technology.row(row),
                     .productivity_consumption = stored.productivity_consumption.row(row),
                     .productivity_investment = stored.productivity_investment.row(row)});
  }
  return years;
}

}  // namespace
}  // namespace verify

std::vector<ConditionError> equilibrium_errors(const StoredResults& results) {
  using namespace verify;
  const Solution& solution = results.solution;
  const Economy& economy = solution.economy;
  const int countries = economy.countries();
  ErrorLog errors(economy.iso, solution.experiment.first_year);
  const std::unique_ptr<MarketChecks> markets = trade_model(economy).market_checks(results);
  const Context context{solution.experiment.parameters, solution.initial_steady_state, errors, economy, *markets};

  const std::vector<int> one_bloc(countries);
  const Year unshocked{.blocs = &one_bloc,
                       .population = economy.fundamentals.population,
                       .technology = economy.fundamentals.technology,
                       .productivity_consumption = economy.fundamentals.productivity_consumption,
                       .productivity_investment = economy.fundamentals.productivity_investment};

  check_outcome(context, solution, solution.outcome, shocked_years(results), solution.experiment.shocks,
                {"", "final steady state", "fixed capital"});
  if (solution.no_shock) {
    check_outcome(context, solution, *solution.no_shock, std::vector(results.regime_of_year.size(), unshocked), {},
                  {"no-shock path", "no-shock steady state", "no-shock fixed capital"});
  }
  check_initial_steady_state(context, at_rest(unshocked, solution.initial_steady_state, "initial steady state"));
  check_shocks(results, *markets, errors);
  check_welfare(solution, errors);
  markets->check_gains(context);
  return errors.largest();
}

double default_error_limit(const SolveStatistics& statistics) {
  // A file cannot excuse itself by claiming a large residual, or NaN.
  constexpr double tightest = 1e-8;
  constexpr double loosest = 1e-3;
  return std::isfinite(statistics.residual) ? std::clamp(100 * statistics.residual, tightest, loosest) : tightest;
}

}  // namespace dyntrade
