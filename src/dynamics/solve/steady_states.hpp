#pragma once

#include "dynamics/model/paths.hpp"
#include "dynamics/solve/solver.hpp"

namespace dyntrade {

/// The one-year equilibria of an economy. Every method is collective, and gives every rank the result.
/// Where a method takes shocks, they have all run their course.
class SteadyStates {
 public:
  /// Solves the initial steady state.
  SteadyStates(Solver& solver, const Economy& economy, const Parameters& parameters);

  const Paths& initial() const { return initial_; }
  std::span<const double> initial_gdp() const { return gdp_shares_; }
  /// ln(C/L) in the initial steady state.
  std::vector<double> initial_consumption() const;

  Paths balanced(const std::vector<Shock>& shocks);
  /// With the bond, given each country's ln λ. `near` is the balanced steady state.
  Paths with_marginal_utility(const std::vector<Shock>& shocks, const std::vector<double>& log_marginal_utility,
                              const Paths& near);
  /// Under the Uzawa closure, where consumption per head changes by one factor everywhere.
  Paths with_common_growth(const std::vector<Shock>& shocks, const Paths& near);
  /// Balanced trade and the investment share ρ, with capital held.
  Paths with_stocks(const std::vector<Shock>& shocks, const LogStocks& held);

 private:
  Problem problem(const std::vector<Shock>& shocks, double share) const;
  Paths solve(const ProblemFamily& family, bool with_assets, double* world_gdp = nullptr);

  Solver& solver_;
  const Economy& economy_;
  const Parameters& parameters_;
  Rules rules_;
  std::vector<double> gdp_shares_;
  Paths initial_;
};

/// ln λ by country in one row of `paths`.
std::vector<double> log_marginal_utility(const Paths& paths, int row, double sigma);

/// Part of the way from `from` to `to`.
std::vector<double> blend(const std::vector<double>& from, const std::vector<double>& to, double share);

LogStocks blend(const LogStocks& from, const LogStocks& to, double share);
/// Every field that is declared a stock.
LogStocks log_stocks_of(const Paths& one_year);
std::vector<double> logs_of(std::span<const double> values);

}  // namespace dyntrade
