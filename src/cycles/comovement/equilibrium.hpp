#pragma once

#include <vector>

#include "cycles/comovement/shocks.hpp"

namespace dyntrade::cycles::comovement {

/// Per head, detrended, and deflated by the country's own final good.
struct Accounts {
  Number output, consumption, investment, hours, exports, imports, tfp, price;
  /// Over output.
  Number net_exports;
};

/// Price indices over the country's price level.
struct TradePrices {
  Number exports, imports;

  Number terms_of_trade() const { return imports / exports; }
};

/// The model's variables and equations.
class Equilibrium {
 public:
  /// Throws NoSolution if there is no steady state.
  Equilibrium(Economy economy, const Parameters& parameters, CostShocks form = CostShocks::averaged);

  const Economy& economy() const { return economy_; }
  const Parameters& parameters() const { return parameters_; }
  const SteadyState& steady() const { return steady_; }
  const EquationSystem& model() const { return model_; }
  const Shocks& shocks() const { return shocks_; }

  Accounts accounts(int country) const;
  /// Needs Parameters::trade_prices.
  TradePrices trade_prices(int country) const;
  /// The log of the quantity that reaches the importer, up to a constant. Under averaged cost shocks it lacks the
  /// route's own shock, which adds -sigma times that shock.
  Number log_quantity(int importer, int exporter, int sector) const;

 private:
  struct Sector {
    /// k is chosen now for next period; p is the price of what is made, and pq that of what is bought.
    Number k, x, l, z, p, R, pq;
  };
  struct Country {
    Number C, L, W, lambda, Z, P;
    std::vector<Sector> sectors;
  };

  Country declare(int country);
  void add_households(int country);
  void add_firms(int country, int sector);
  void add_trade(int country, int sector);
  void add_closure();
  Number delivered_price(int importer, int exporter, int sector) const;
  /// The importer's total spending on that good.
  Number spending(int importer, int exporter, int sector) const;
  Number output(int country) const;
  std::string label(const char* name, int country, int sector = -1) const;

  Economy economy_;
  Parameters parameters_;
  SteadyState steady_;
  EquationSystem model_;
  Shocks shocks_;
  std::vector<Country> countries_;
};

}  // namespace dyntrade::cycles::comovement
