#include "dynamics/solve/transition.hpp"

#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/shocks/shock_routes.hpp"
#include "dynamics/solve/reporting.hpp"

namespace dyntrade {
namespace {

Opening first_opening(const Economy& economy, const Experiment& experiment, const Paths& steady) {
  const InitialPosition& initial = experiment.initial;
  const double gross_interest = 1 / experiment.parameters.beta;
  Opening opening{.state = steady};
  for (int i = 0; i < economy.countries(); ++i) {
    const double base = initial.capital_from_data
                            ? economy.capital_output_ratio[i] * steady.gdp(0, i) / steady.price_investment(0, i)
                            : steady.capital(0, i);
    opening.state.capital(0, i) = base * (initial.capital_multiple.empty() ? 1 : initial.capital_multiple[i]);
    opening.state.assets(0, i) = initial.assets.empty() ? 0 : initial.assets[i];
    opening.state.interest_rate(0, i) = gross_interest - 1;
    opening.wealth.push_back(gross_interest * opening.state.assets(0, i));
  }
  return opening;
}

/// Replaces the years of `lived` from `first_year` on.
void splice(Paths& lived, Paths later, int first_year) {
  if (first_year == 1) {
    lived = std::move(later);
    return;
  }
  const std::vector<Table*> from = later.tables(), to = lived.tables();
  for (std::size_t k = 0; k < from.size(); ++k) {
    for (const int row : later.held_years())
      std::ranges::copy(from[k]->row(row), to[k]->row(first_year - 1 + row).begin());
  }
  lived.final_capital = std::move(later.final_capital);
  lived.final_assets = std::move(later.final_assets);
}

class Transition {
 public:
  Transition(Solver& solver, SteadyStates& steady_states, const Economy& economy, const Experiment& experiment)
      : solver_(solver), steady_states_(steady_states), economy_(economy), experiment_(experiment) {}

  Outcome run(const std::vector<Shock>& shocks, const Paths* first_guess) {
    const Parameters& parameters = experiment_.parameters;
    std::set<int> announcements{1};
    for (const Shock& shock : shocks) announcements.insert(shock.announced);

    Outcome outcome;
    Opening opening = first_opening(economy_, experiment_, steady_states_.initial());
    outcome.fixed_capital = steady_states_.with_stocks(shocks, log_stocks_of(opening.state));
    for (auto year = announcements.begin(); year != announcements.end();) {
      const int first_year = *year++;
      const std::vector<Shock> known = known_by(shocks, first_year);
      const Paths balanced = steady_states_.balanced(known);
      const bool uzawa = parameters.closure == Closure::uzawa;
      outcome.steady_state = uzawa ? steady_states_.with_common_growth(known, balanced) : balanced;
      // Pegged at its long-run value, the interest rate leaves the price level no trend.
      const double peg = uzawa ? 1 / (1 + outcome.steady_state.interest_rate(0, 0)) : parameters.beta;

      ProblemFamily family{.near = &balanced, .origin = &steady_states_.initial(), .earlier = first_guess};
      // A path without shocks may be followed by the one with them.
      family.is_last = year == announcements.end() && !shocks.empty();
      if (announcements.size() == 1) family.on_impact = &outcome.fixed_capital;
      if (year != announcements.end()) family.next_surprise = *year;
      ReportedPath path = solve_from(opening, known, peg, std::move(family));
      if (year != announcements.end()) opening = hand_over(path, first_year, *year, known_by(shocks, *year));
      splice(outcome.path, std::move(path.paths), first_year);
    }
    if (parameters.closure == Closure::bond) {
      const Paths last_year = outcome.path.one_year(outcome.path.years() - 1);
      const std::vector<double> wanted = log_marginal_utility(last_year, 0, parameters.sigma);
      outcome.steady_state = steady_states_.with_marginal_utility(shocks, wanted, outcome.steady_state);
    }
    return outcome;
  }

 private:
  /// Gives the family its name and its problems.
  ReportedPath solve_from(const Opening& opening, const std::vector<Shock>& shocks, double peg, ProblemFamily family) {
    const LogStocks steady_stocks = log_stocks_of(steady_states_.initial()),
                    opening_stocks = log_stocks_of(opening.state);
    const std::vector<double> no_wealth(economy_.countries(), 0.0);
    family.problem = [&](double share) {
      Problem problem{experiment_.parameters,
                      Rules(experiment_.parameters),
                      economy_,
                      Timeline(economy_, shocks, share),
                      opening.year,
                      experiment_.solver.horizon - opening.year + 1,
                      steady_states_.initial_gdp(),
                      blend(steady_stocks, opening_stocks, share),
                      blend(no_wealth, opening.wealth, share),
                      steady_states_.initial_consumption(),
                      logs_of(family.near->capital.row(0))};
      problem.rules.set_peg(std::lerp(experiment_.parameters.beta, peg, share));
      return problem;
    };
    family.name = opening.year > 1
                      ? fmt::format("path from the surprise in year {}", experiment_.calendar_year(opening.year))
                  : shocks.empty() ? "path without shocks"
                                   : "path";
    if (shocks.empty()) family.whole = "the initial capital and assets";
    return report_path(solver_.solve_path(family), family.problem(1), opening);
  }

  Opening hand_over(const ReportedPath& path, int first_year, int year, const std::vector<Shock>& known) const {
    const std::vector<int> blocs = Timeline(economy_, known).blocs_throughout(year, experiment_.solver.horizon);
    Opening opening = opening_at(path, first_year, year, blocs);
    require_settled_debts(economy_, blocs, opening.wealth, experiment_.calendar_year(year));
    return opening;
  }

  Solver& solver_;
  SteadyStates& steady_states_;
  const Economy& economy_;
  const Experiment& experiment_;
};

}  // namespace

Outcome solve_outcome(Solver& solver, SteadyStates& steady_states, const Economy& economy, const Experiment& experiment,
                      const std::vector<Shock>& shocks, const Paths* first_guess) {
  return Transition(solver, steady_states, economy, experiment).run(shocks, first_guess);
}

}  // namespace dyntrade
