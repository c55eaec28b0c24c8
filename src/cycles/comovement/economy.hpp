#pragma once

#include <string>
#include <vector>

#include "base/table.hpp"

/// Ishise (2009): a real business cycle economy of many countries and sectors with iceberg trade costs.
namespace dyntrade::cycles::comovement {

enum class Closure { bond, complete, autarky };

/// AR(1) shocks, one per place (a country, or a directed route) and sector.
struct ShockProcess {
  double persistence = 0.0;
  double sd = 0.0;
  /// Correlations between two innovations, by what they share.
  double same_sector = 0.0;
  double same_place = 0.0;
  double neither = 0.0;

  /// Each innovation is a sum of four independent factors, with these shares of its variance.
  double world_share() const { return neither; }
  double sector_share() const { return same_sector - neither; }
  double place_share() const { return same_place - neither; }
  double own_share() const { return 1.0 - same_sector - same_place + neither; }
};

/// The defaults are the paper's Table 5.
struct Parameters {
  Closure closure = Closure::bond;
  double beta = 0.988;
  double gamma = 2.0;
  double psi = 0.34;
  double alpha = 1.0 / 3.0;
  double delta = 0.025;
  double eta = 0.3;
  double rho = 0.9;
  double theta = 1.0 / 3.0;
  double eta_b = 0.0001;
  double g_a = 1.0018;
  double g_tau = 0.9992;
  ShockProcess productivity{0.995, 0.015, 0.20, 0.15, 0.0};
  ShockProcess trade_cost{0.956, 0.0485, 0.63, 0.08, 0.03};
  /// Government spending over output in the steady state, paid for by lump-sum taxes; the paper runs with none. Its
  /// log follows an AR(1) of its own in each country.
  double government_share = 0.0;
  double government_persistence = 0.0;
  double government_sd = 0.01;
  /// Whether to follow the price indices of exports and imports, which takes two more states for each country.
  bool trade_prices = false;

  /// The elasticities of substitution between origins and between sectors.
  double sigma() const { return 1.0 / (1.0 - rho); }
  double epsilon() const { return 1.0 / (1.0 - theta); }
  /// The gross growth rate g of the trend.
  double growth() const;
  /// The discount factor after detrending.
  double discount() const;
  /// In the steady state: investment over capital, the rental rate, and hours.
  double investment_rate() const { return growth() - 1.0 + delta; }
  double rental_rate() const { return 1.0 / discount() - 1.0 + delta; }
  double hours() const;
  /// Over output.
  double consumption_share() const { return 1.0 - alpha * investment_rate() / rental_rate() - government_share; }
  /// Marginal cost, in the final good, at a real wage and a productivity of 1.
  double unit_cost() const;
};

struct Economy {
  std::vector<std::string> codes;
  /// Population weights, which add up to 1.
  std::vector<double> weights;
  /// [country, sector].
  Table productivity;
  /// By sector, [importer, exporter]: 1 at home, and infinite on a closed route.
  std::vector<Table> costs;
  /// The countries whose moments are averaged and whose pairs enter the regression.
  std::vector<int> reported;

  int countries() const { return static_cast<int>(codes.size()); }
  int sectors() const { return static_cast<int>(costs.size()); }
};

}  // namespace dyntrade::cycles::comovement
