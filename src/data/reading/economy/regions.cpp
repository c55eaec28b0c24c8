#include "data/reading/economy/regions.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace dyntrade {
namespace {

/// In place: a region comes no later than its members, so each sum lies among the cells that are already added up.
Table merge_flows(Table flows, const std::vector<int>& region_of, std::size_t regions) {
  const std::span<double> sums = flows.values();
  for (int i = 0; i < flows.rows(); ++i) {
    for (int j = 0; j < flows.rows(); ++j) {
      const double flow = std::exchange(flows(i, j), 0.0);
      sums[region_of[i] * regions + region_of[j]] += flow;
    }
  }
  flows.shrink(static_cast<int>(regions), static_cast<int>(regions));
  return flows;
}

}  // namespace

WorldData merge_countries(WorldData data, const std::vector<int>& region_of) {
  const int regions = *std::ranges::max_element(region_of) + 1;
  std::vector<std::vector<int>> members(regions);
  for (int i = 0; i < data.countries(); ++i) members[region_of[i]].push_back(i);

  using Weight = std::function<double(int)>;
  const auto combine = [&](const std::vector<double>& values, const Weight& weight) {
    std::vector<double> result;
    if (values.empty()) return result;
    for (const std::vector<int>& region : members) {
      double sum = 0;
      double weights = 0;
      for (const int i : region) {
        sum += values[i] * (weight ? weight(i) : 1);
        weights += weight ? weight(i) : 0;
      }
      result.push_back(region.size() == 1 ? values[region[0]] : weight ? sum / weights : sum);
    }
    return result;
  };
  const bool has_shares = !data.investment_share.empty() &&
                          std::ranges::none_of(data.investment_share, [](double share) { return share >= 1; });
  const Weight gdp = [&](int i) { return data.gdp_ppp[i]; };
  const Weight investment = [&](int i) { return gdp(i) * (has_shares ? data.investment_share[i] : 1); };
  const Weight consumption = [&](int i) { return gdp(i) * (has_shares ? 1 - data.investment_share[i] : 1); };
  // Spending on intermediates is taken as proportional to nominal GDP, since a re-export hub's own can be negative.
  const Weight intermediates = [&](int i) {
    return (data.gdp_nominal.empty() ? gdp(i) * data.price_consumption[i] : data.gdp_nominal[i]) /
           data.price_intermediates[i];
  };

  WorldData merged{.population = combine(data.population, {}),
                   .gdp_ppp = combine(data.gdp_ppp, {}),
                   .price_consumption = combine(data.price_consumption, consumption),
                   .price_investment = combine(data.price_investment, investment),
                   .price_intermediates = combine(data.price_intermediates, intermediates),
                   .gdp_nominal = combine(data.gdp_nominal, {}),
                   .capital = combine(data.capital, {}),
                   .investment_share = combine(data.investment_share, gdp),
                   .flows = merge_flows(std::move(data.flows), region_of, regions)};
  for (const std::vector<int>& region : members) {
    merged.iso.push_back(data.iso[region[0]]);
    std::string& name = merged.name.emplace_back();
    for (const int i : region) name += (name.empty() ? "" : " + ") + data.name[i];
  }
  return merged;
}

}  // namespace dyntrade
