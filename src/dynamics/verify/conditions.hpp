#pragma once

#include <span>

#include "dynamics/verify/error_log.hpp"

namespace dyntrade::verify {

/// One row of an equilibrium, and the world that it is meant to be an equilibrium of.
struct Year {
  Place place;
  const Paths* paths = nullptr;
  int row = 0;
  /// The year whose shocks are in force, or 0 for the world without them; and its regime of routes.
  int shock_year = 0;
  int regime = 0;
  const std::vector<int>* blocs = nullptr;
  std::span<const double> population, technology, productivity_consumption, productivity_investment;
  /// The stocks carried into the next year.
  std::span<const double> next_capital, next_assets;
  /// Only the years of a path have any.
  Frictions frictions;
  /// Whether news arrives, so that the year before was planned for another future.
  bool surprise = false;

  int countries() const { return paths->countries(); }
  double operator()(Table Paths::*variable, int country) const { return (paths->*variable)(row, country); }
  double consumption_per_head(int country) const { return paths->consumption(row, country) / population[country]; }
  int bloc(int country) const { return (*blocs)[country]; }
  /// By bloc, the sum over its countries of `value(country)`.
  std::vector<double> bloc_sums(auto value) const {
    std::vector<double> sums(countries());
    for (int i = 0; i < countries(); ++i) sums[bloc(i)] += value(i);
    return sums;
  }
};

struct Context;

/// One sector's routes before any shock. Tables are [importer, exporter].
struct StartingRoutes {
  double theta;
  /// The iceberg costs that a cut acts on, and the tariffs in force.
  Table costs, tariffs;
  /// Whether results state each cost as a ratio to that one.
  bool stored_as_changes;
};

/// One model's conditions for firms and trade.
class MarketChecks {
 public:
  virtual ~MarketChecks() = default;
  virtual void check(const Context& context, const Year& year) const = 0;
  /// Its conditions that link the years of a path.
  virtual void check_links(const Context& /*context*/, std::span<const Year> /*path*/) const {}
  /// The gains that only this model reports.
  virtual void check_gains(const Context& /*context*/) const {}
  virtual StartingRoutes starting_routes(int sector) const = 0;
};

/// What every check is given.
struct Context {
  const Parameters& parameters;
  const Paths& initial;
  ErrorLog& errors;
  const Economy& economy;
  const MarketChecks& markets;
};

/// The paper's inverse technology X = Φ(K', K) = χ^(−1/μ) (K' − (1 − δ)K)^(1/μ) K^((μ − 1)/μ), and its derivatives.
struct InverseTechnology {
  double value, by_next, by_current;

  /// `added` is K' − (1 − δ)K.
  InverseTechnology(const Parameters& p, double added, double capital);
  /// Takes what is added from investment: as a difference of the stocks it would lose digits where little is invested.
  static InverseTechnology investing(const Parameters& p, double investment, double capital);
};

/// The log of the real return at which the household would choose the growth in consumption that it does.
double log_required_return(const Context& context, const Year& year, const Year& next, int i);

/// Firms, factor markets and trade within one year.
void check_markets(const Context& context, const Year& year);

/// The household's accounts within one year. With `balanced`, it holds no bonds whatever the closure.
void check_budget(const Context& context, const Year& year, bool balanced);
void check_accumulation(const Context& context, const Year& year);
void check_investment_share(const Context& context, const Year& year);
void check_capital_price(const Context& context, const Year& year, bool can_rest_on_zero);

/// The household's choices between a year and the next, which in a steady state is the same.
void check_capital_euler(const Context& context, const Year& year, const Year& next);
void check_bond_euler(const Context& context, const Year& year, const Year& next);
void check_common_interest(const Context& context, const Year& previous, const Year& year);
void check_bond_market(const Context& context, const Year& year);
/// With the plain bond, the steady state keeps the distribution of wealth that the path ends with.
void check_long_run_wealth(const Context& context, const Year& last, const Year& steady_state);

/// That the stored routes and fundamentals are what the stored shocks make of the calibrated economy.
void check_shocks(const StoredResults& results, const MarketChecks& markets, ErrorLog& errors);
/// ẑ of one country and sector, restated from the shocks.
double sector_productivity(const std::vector<Shock>& shocks, int year, int country, int sector);
void check_welfare(const Solution& solution, ErrorLog& errors);

}  // namespace dyntrade::verify
