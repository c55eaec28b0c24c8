#include "data/parts/sector_merging.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dyntrade {
namespace {

// These two free each table of `data` once it is added in, so that the merged ones can take its memory.

void merge_trade(SectorData& data, const std::vector<int>& region_of, const std::vector<int>& group_of,
                 SectorData& merged) {
  const int regions = std::ranges::max(region_of) + 1;
  merged.flows.resize(merged.sectors());
  merged.tariffs.resize(merged.sectors());
  for (int s = 0; s < data.sectors(); ++s) {
    const Table flows = std::move(data.flows[s]), tariffs = std::move(data.tariffs[s]);
    Table &sums = merged.flows[group_of[s]], &revenues = merged.tariffs[group_of[s]];
    if (sums.empty()) revenues = sums = Table(regions, regions);
    for (int i = 0; i < std::ssize(region_of); ++i) {
      for (int j = 0; j < std::ssize(region_of); ++j) {
        const int to = region_of[i], from = region_of[j];
        sums(to, from) += flows(i, j);
        if (to != from) revenues(to, from) += flows(i, j) * tariffs(i, j);
      }
    }
  }
  for (int s = 0; s < merged.sectors(); ++s) {
    std::ranges::transform(merged.tariffs[s].values(), merged.flows[s].values(), merged.tariffs[s].values().begin(),
                           [](double revenue, double flow) { return flow > 0 ? revenue / flow : 0; });
  }
}

void merge_uses(SectorData& data, const std::vector<int>& region_of, const std::vector<int>& group_of,
                SectorData& merged) {
  const int regions = std::ranges::max(region_of) + 1;
  merged.inputs.resize(regions);
  merged.consumption = merged.investment = Table(regions, merged.sectors());
  for (int i = 0; i < std::ssize(region_of); ++i) {
    const Table inputs = std::move(data.inputs[i]);
    Table& sums = merged.inputs[region_of[i]];
    if (sums.empty()) sums = Table(merged.sectors(), merged.sectors());
    for (int good = 0; good < data.sectors(); ++good) {
      merged.consumption(region_of[i], group_of[good]) += data.consumption(i, good);
      merged.investment(region_of[i], group_of[good]) += data.investment(i, good);
      for (int user = 0; user < data.sectors(); ++user) sums(group_of[user], group_of[good]) += inputs(user, good);
    }
  }
}

/// Never zero, so that sectors which are not traded at all count alike.
double weight_in_theta(const Table& flows) {
  double trade = 0;
  for (int i = 0; i < flows.rows(); ++i) {
    for (int j = 0; j < flows.rows(); ++j) trade += i == j ? 0 : flows(i, j);
  }
  return std::max(trade, 1e-200);
}

}  // namespace

SectorData merge_table(SectorData data, const std::vector<int>& region_of, const std::vector<int>& group_of) {
  const int groups = std::ranges::max(group_of) + 1;
  SectorData merged{.code = std::vector<std::string>(groups),
                    .name = std::vector<std::string>(groups),
                    .theta = std::vector<double>(groups)};
  std::vector<double> weights(groups);
  for (int s = 0; s < data.sectors(); ++s) {
    const int group = group_of[s];
    if (merged.code[group].empty()) merged.code[group] = data.code[s];
    merged.name[group] += (merged.name[group].empty() ? "" : " + ") + data.name[s];
    const double weight = weight_in_theta(data.flows[s]);
    weights[group] += weight;
    merged.theta[group] += weight / weights[group] * (data.theta[s] - merged.theta[group]);
  }
  merge_trade(data, region_of, group_of, merged);
  if (!data.inputs.empty()) merge_uses(data, region_of, group_of, merged);
  if (!data.deficits.empty()) merged.deficits.resize(std::ranges::max(region_of) + 1);
  for (std::size_t i = 0; i < data.deficits.size(); ++i) merged.deficits[region_of[i]] += data.deficits[i];
  return merged;
}

}  // namespace dyntrade
