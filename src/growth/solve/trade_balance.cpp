#include "growth/solve/trade_balance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dyntrade {
namespace {

/// Solves Σ_j (F_ij + F_ji) (u_i − u_j) = exports_i − imports_i by Gaussian elimination, from the last country down.
///
/// As in the algorithm of Grassmann, Taksar and Heyman (1985), the elimination only adds. A country that leaves passes
/// its flows to its remaining partners, in proportion to their links with it. Flows within a group thereby land on the
/// diagonal, which is never read, so the group's last member is left with just the group's outside trade.
std::vector<double> linear_shifts(Table flows) {
  const int countries = flows.rows();
  // Row k holds the links to countries below k, and later their shares in all of those links.
  Table links(countries, countries);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < i; ++j) links(i, j) = flows(i, j) + flows(j, i);
  }
  std::vector<double> shifts(countries, 0.0);
  for (int k = countries - 1; k > 0; --k) {
    const std::span<double> shares = links.row(k).first(k);
    const std::span<const double> bought = flows.row(k).first(k);
    const double total = std::reduce(shares.begin(), shares.end());
    if (total == 0) continue;
    for (double& share : shares) share /= total;
    double exports = 0;
    for (int i = 0; i < k; ++i) {
      const double sold = flows(i, k);
      const double share = shares[i];
      exports += sold;
      for (int j = 0; j < k; ++j) flows(i, j) += sold * shares[j] + share * bought[j];
      for (int j = 0; j < i; ++j) links(i, j) += total * share * shares[j];
    }
    shifts[k] = (exports - std::reduce(bought.begin(), bought.end())) / total;
  }
  for (int k = 1; k < countries; ++k) {
    shifts[k] += std::inner_product(shifts.begin(), shifts.begin() + k, links.row(k).begin(), 0.0);
  }
  return shifts;
}

}  // namespace

std::vector<double> balancing_shifts(Table payments, double theta) {
  constexpr int most_steps = 300;
  // Below this change in the log of a flow, the linear step is good.
  constexpr double small_change = 0.3;
  const int countries = payments.rows();
  // The mean of a flow's elasticities to its two ends, which makes the linear system symmetric.
  const double elasticity = theta + 0.5;
  std::vector<double> shifts(countries, 0.0), buying(countries), selling(countries);
  for (int step = 0; step < most_steps; ++step) {
    const std::vector<double> change = linear_shifts(payments);
    const auto [least, most] = std::ranges::minmax(change);
    for (int i = 0; i < countries; ++i) shifts[i] += change[i] / elasticity;
    if (!(most - least > small_change)) break;
    for (int i = 0; i < countries; ++i) {
      buying[i] = std::exp((1 + theta) * change[i] / elasticity);
      selling[i] = std::exp(-theta * change[i] / elasticity);
    }
    for (int i = 0; i < countries; ++i) {
      for (int j = 0; j < countries; ++j) payments(i, j) *= buying[i] * selling[j];
    }
  }
  return shifts;
}

}  // namespace dyntrade
