#pragma once

#include "sectors/solve/sector_system.hpp"

namespace dyntrade::sectors {

/// What the sectors take from a country's aggregates: changes in ln Y, in ln K, and in E_c/Y and E_x/Y.
namespace driver {
enum : int { gdp, capital, consumption_share, investment_share, count };
}  // namespace driver

/// What they give back: changes in ln P_c and ln P_x, and their terms in the equations of GDP and of the budget.
namespace response {
enum : int { price_consumption, price_investment, gdp_equation, budget, count };
}  // namespace response

/// By sector, how much each of a country's terms counts in a linear equation. With z = M P̂^θ:
///     price     price × d ln P̂ − cost × d ln ĉ
///     market    output × (d ln Ĝ + θ d ln ĉ) − demand × dz
///     budget    Σ_s (duty × θ d ln ĉ − revenue × dz)
/// The other responses count by `aggregates`.
struct Weights {
  explicit Weights(int sectors);

  Eigen::ArrayXd price, cost, output, demand, duty, revenue;
  double aggregates = 0;
};

/// One year's linear equations of an economy's sectors. The rows are markets, prices and responses; the columns are
/// ln Ĝ, ln P̂ and drivers.
class SectorEquations {
 public:
  explicit SectorEquations(int sectors);

  /// Adds a country's terms at the point last evaluated. `country` and `year` count from the rank's first.
  void add(const SectorSystem& system, const Regime& regime, int country, int year, const Weights& weights);

  Matrix& matrix() { return matrix_; }
  const Matrix& matrix() const { return matrix_; }

 private:
  int sectors_;
  Matrix matrix_;
};

/// The same equations solved for the sectors' unknowns u, given right-hand sides r and drivers q:
///     (u, responses) = from_errors × r + from_drivers × q.
struct EliminatedSectors {
  EliminatedSectors() = default;
  explicit EliminatedSectors(const SectorEquations& equations);

  Matrix from_errors, from_drivers;
};

}  // namespace dyntrade::sectors
