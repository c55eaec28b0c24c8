#include "cycles/comovement/matching.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "cycles/engine/linear_algebra.hpp"

namespace dyntrade::cycles::comovement {
namespace {

Table row_shares(Table flows) {
  for (int i = 0; i < flows.rows(); ++i) {
    const double total = std::accumulate(flows.row(i).begin(), flows.row(i).end(), 0.0);
    for (double& flow : flows.row(i)) flow /= total;
  }
  return flows;
}

/// Each country's share of world spending when trade is balanced.
Matrix balanced_spending(const Table& shares) {
  const int countries = shares.rows();
  const auto spending = solve_linear(identity(countries) - transposed(shares) + Matrix(countries, countries, 1.0),
                                     Matrix(countries, 1, 1.0));
  if (!spending || std::ranges::min(spending->values()) <= 0.0) {
    throw NoSolution("no steady state: no country sizes balance trade at the data's shares");
  }
  return *spending;
}

/// `markups` is log(cost of i buying from j) + log(p_j / p_i), which the shares fix.
std::vector<double> log_prices(const Table& markups) {
  const int countries = markups.rows();
  // Least squares on the routes open both ways; the small ridge places the countries that have none.
  Matrix normal = 1e-6 * identity(countries), right(countries, 1);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      if (j == i || std::isinf(markups(i, j)) || std::isinf(markups(j, i))) continue;
      normal(i, i) += 1.0;
      normal(i, j) -= 1.0;
      right(i, 0) += (markups(j, i) - markups(i, j)) / 2.0;
    }
  }
  const Matrix symmetric = solve_linear(normal, right).value();
  std::vector<double> prices(symmetric.values().begin(), symmetric.values().end());
  // Bellman and Ford's passes. They settle unless some round trip through the data's shares is cheaper than staying
  // home.
  for (int pass = 0; pass < countries; ++pass) {
    const std::vector<double> before = prices;
    for (int i = 0; i < countries; ++i) {
      for (int j = 0; j < countries; ++j) prices[j] = std::min(prices[j], prices[i] + markups(i, j));
    }
    if (prices == before) return prices;
  }
  return {symmetric.values().begin(), symmetric.values().end()};
}

}  // namespace

Economy match_trade_shares(const WorldData& data, int sectors, const Parameters& parameters) {
  const int countries = data.countries();
  const double elasticity = parameters.sigma() - 1.0, alpha = parameters.alpha;
  const Table shares = row_shares(data.flows);
  Table costs(countries, countries);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) costs(i, j) = (std::log(shares(i, i)) - std::log(shares(i, j))) / elasticity;
  }
  const std::vector<double> log_price = log_prices(costs);
  const Matrix spending = balanced_spending(shares);
  Economy economy{.codes = data.iso, .productivity = Table(countries, sectors, 1.0)};
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) costs(i, j) = std::exp(costs(i, j) + (log_price[i] - log_price[j]));
    // P is p times the home share^(1/elasticity), and W^(1 - alpha) is p/P, each up to a common factor.
    const double income = std::exp(log_price[i]) * std::pow(shares(i, i), -alpha / ((1.0 - alpha) * elasticity));
    economy.weights.push_back(spending(i, 0) / income);
  }
  const double total = std::accumulate(economy.weights.begin(), economy.weights.end(), 0.0);
  for (double& weight : economy.weights) weight /= total;
  economy.costs.assign(sectors, costs);
  return economy;
}

double share_error(const SteadyState& steady, const Table& flows) {
  Table total(flows.rows(), flows.columns());
  for (const Table& sector : steady.flows) total = total + sector;
  return largest(row_shares(total) - row_shares(flows));
}

}  // namespace dyntrade::cycles::comovement
