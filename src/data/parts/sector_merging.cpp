#include "data/parts/sector_merging.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/weighted_mean.hpp"

namespace dyntrade {
namespace {

bool has_any_tariff(const Table& rates) {
  return std::ranges::any_of(rates.values(), [](double rate) { return rate != 0; });
}

void merge_trade(const DataDetail& detail, SectorData& merged) {
  const int countries = static_cast<int>(detail.region_of.size()), regions = std::ranges::max(detail.region_of) + 1;
  merged.flows.assign(merged.sectors(), Table(regions, regions));
  merged.tariffs = merged.flows;
  const std::vector<std::vector<int>> members = members_by_place(detail.region_of),
                                      sectors = members_by_place(detail.group_of);
  for (int group = 0; group < merged.sectors(); ++group) {
    for (int to = 0; to < regions; ++to) {
      std::vector<WeightedMean> tariffs(regions);
      for (const int s : sectors[group]) {
        for (const int i : members[to]) {
          for (int j = 0; j < countries; ++j)
            tariffs[detail.region_of[j]].add(detail.tariff(i, j, s), detail.flows[s](i, j));
        }
      }
      for (int from = 0; from < regions; ++from) {
        merged.flows[group](to, from) = tariffs[from].weight;
        merged.tariffs[group](to, from) = from == to ? 0 : tariffs[from].mean();
      }
    }
  }
}

/// Uses include tariffs. This is the share of a country's spending on a good that is left once the tariffs within its
/// region are gone.
double share_left_of_uses(const DataDetail& detail, int country, int good) {
  double spending = 0, removed = 0;
  for (int j = 0; j < std::ssize(detail.region_of); ++j) {
    const double flow = std::max(0.0, detail.flows[good](country, j)), revenue = flow * detail.tariff(country, j, good);
    spending += flow + revenue;
    if (detail.region_of[j] == detail.region_of[country]) removed += revenue;
  }
  return removed == 0 ? 1 : 1 - removed / spending;
}

/// Frees each table of inputs once it is added in, so that the merged ones can take its memory.
void merge_uses(SectorData& data, const DataDetail& detail, SectorData& merged) {
  const std::vector<int>&region_of = detail.region_of, &group_of = detail.group_of;
  const int regions = std::ranges::max(region_of) + 1;
  merged.inputs.resize(regions);
  merged.consumption = merged.investment = Table(regions, merged.sectors());
  for (int i = 0; i < std::ssize(region_of); ++i) {
    const Table inputs = std::move(data.inputs[i]);
    Table& sums = merged.inputs[region_of[i]];
    if (sums.empty()) sums = Table(merged.sectors(), merged.sectors());
    for (int good = 0; good < data.sectors(); ++good) {
      const double left = share_left_of_uses(detail, i, good);
      merged.consumption(region_of[i], group_of[good]) += left * data.consumption(i, good);
      merged.investment(region_of[i], group_of[good]) += left * data.investment(i, good);
      for (int user = 0; user < data.sectors(); ++user)
        sums(group_of[user], group_of[good]) += left * inputs(user, good);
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

SectorData merge_table(SectorData data, DataDetail& detail) {
  const std::vector<int>&region_of = detail.region_of, &group_of = detail.group_of;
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
  detail.flows = std::move(data.flows);
  detail.tariffs = std::move(data.tariffs);
  for (Table& rates : detail.tariffs) {
    if (!has_any_tariff(rates)) rates = {};
  }
  merge_trade(detail, merged);
  if (!data.inputs.empty()) merge_uses(data, detail, merged);
  if (!data.deficits.empty()) merged.deficits.resize(std::ranges::max(region_of) + 1);
  for (std::size_t i = 0; i < data.deficits.size(); ++i) merged.deficits[region_of[i]] += data.deficits[i];
  return merged;
}

}  // namespace dyntrade
