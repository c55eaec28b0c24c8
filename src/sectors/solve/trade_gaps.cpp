#include "sectors/solve/trade_gaps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dyntrade::sectors {

/// The multiples are the stationary distribution of a Markov chain, found as by Grassmann, Taksar and Heyman (1985).
/// The smallest country leaves, and what it received passes on to those whom it paid. Nothing is ever subtracted, and
/// trade within a group ends on the diagonal. So the group's last member is left with just the group's outside trade.
TradeGaps trade_gaps(const Matrix& payments, std::span<const double> gdp) {
  const int countries = static_cast<int>(gdp.size());
  std::vector<int> by_size(countries);
  std::iota(by_size.begin(), by_size.end(), 0);
  std::ranges::stable_sort(by_size, std::greater{}, [&](int i) { return std::isnan(gdp[i]) ? 0 : gdp[i]; });
  Matrix flows = payments(by_size, by_size);

  TradeGaps result{std::vector<double>(countries)};
  std::vector<double> paid(countries, 0.0);
  for (int k = countries - 1; k > 0; --k) {
    paid[k] = flows.row(k).head(k).sum();
    if (paid[k] == 0) continue;
    result.weakest_link = std::min(result.weakest_link, paid[k] / gdp[by_size[k]]);
    for (int i = 0; i < k; ++i) flows.row(i).head(k) += flows(i, k) / paid[k] * flows.row(k).head(k);
  }

  // A group is known by its largest country, which pays no larger one.
  Eigen::VectorXd multiples(countries);
  std::vector<int> group(countries);
  std::vector<double> group_gdp(countries, 0.0), group_sum(countries, 0.0);
  for (int k = 0; k < countries; ++k) {
    int partner = k;
    if (paid[k] > 0) flows.row(k).head(k).maxCoeff(&partner);
    group[k] = partner == k ? k : group[partner];
    multiples[k] = paid[k] == 0 ? 1 : flows.col(k).head(k).dot(multiples.head(k)) / paid[k];
    group_gdp[group[k]] += gdp[by_size[k]];
    group_sum[group[k]] += gdp[by_size[k]] * std::log(multiples[k]);
  }
  for (int k = 0; k < countries; ++k)
    result.gaps[by_size[k]] = std::log(multiples[k]) - group_sum[group[k]] / group_gdp[group[k]];
  return result;
}

void add_settlements(Matrix& payments, std::span<const double> claims, const std::vector<int>& blocs) {
  std::vector<double> credit(claims.size(), 0.0);
  for (std::size_t j = 0; j < claims.size(); ++j) credit[blocs[j]] += std::max(claims[j], 0.0);
  for (int i = 0; i < std::ssize(claims); ++i) {
    for (int j = 0; j < std::ssize(claims) && claims[i] < 0; ++j) {
      if (claims[j] > 0 && blocs[i] == blocs[j]) payments(i, j) -= claims[i] * claims[j] / credit[blocs[j]];
    }
  }
}

}  // namespace dyntrade::sectors
