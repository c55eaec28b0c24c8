#pragma once

#include <array>
#include <vector>

#include "cycles/comovement/steady_state.hpp"
#include "cycles/engine/equation_system.hpp"

namespace dyntrade::cycles::comovement {

/// To first order the routes' cost shocks matter only through two averages per country and sector: over what it
/// buys, and over what it sells. `averaged` keeps those 2NM states in place of N(N-1)M, and loses nothing.
enum class CostShocks { averaged, by_route };

/// The model's shocks, as log deviations.
class Shocks {
 public:
  /// Declares them in `model`, with their covariance.
  Shocks(EquationSystem& model, const Economy& economy, const Parameters& parameters, const SteadyState& steady,
         CostShocks form);

  Number productivity(int country, int sector) const { return shocks_[country * sectors_ + sector]; }
  /// Each of these three is zero under the form that does not use it.
  Number route_cost(int importer, int exporter, int sector) const;
  Number buying_cost(int importer, int sector) const;
  Number selling_cost(int exporter, int sector) const;
  /// The averages of the routes' shocks in a country's price index of imports or exports. They are zero unless
  /// Parameters::trade_prices is set and the form is `averaged`.
  Number index_cost(int country, bool exports) const;
  /// Zero without a government.
  Number government(int country) const;

  /// The innovations, one per shock, that raise one productivity or one route's cost by `size`.
  std::vector<double> productivity_impulse(int country, int sector, double size) const;
  std::vector<double> cost_impulse(int importer, int exporter, int sector, double size) const;
  std::vector<double> government_impulse(int country, double size) const;

 private:
  struct Exposure {
    int shock;
    double weight;
  };
  using Exposures = std::vector<Exposure>;

  int route_position(int importer, int exporter, int sector) const;
  int average_position(int country, int sector, bool selling) const;
  void weigh_price_indices(const Economy& economy, const Parameters& parameters, const SteadyState& steady);
  Exposures of_route(int importer, int exporter, int sector) const;
  std::vector<double> impulse(const Exposures& exposures, double size) const;
  static void add_covariance(Matrix& covariance, const ShockProcess& process,
                             const std::vector<std::vector<Exposures>>& by_place_and_sector);

  int countries_;
  int sectors_;
  CostShocks form_;
  std::vector<Number> shocks_;
  /// By sector, [importer, exporter]: a flow's share in the importer's purchases and in the exporter's sales.
  std::vector<Table> purchase_shares_;
  std::vector<Table> sales_shares_;
  /// Likewise, its weight in the importer's index of import prices and in the exporter's index of export prices.
  std::array<std::vector<Table>, 2> index_weights_;
  /// Where those averages and the governments start among the shocks; -1 if there are none.
  int first_index_ = -1;
  int first_government_ = -1;
};

}  // namespace dyntrade::cycles::comovement
