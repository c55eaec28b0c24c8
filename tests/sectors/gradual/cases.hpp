#pragma once

#include "sectors/tables.hpp"

namespace dyntrade::test {

inline constexpr Frictions all_frictions{true, true, true};

/// The three lowest bits of `bits` switch on sourcing, capital and labour.
inline Frictions frictions_of(int bits) { return {(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0}; }

/// Seeded numbers that are the same on every machine.
class Dice {
 public:
  explicit Dice(int seed) : engine_(seed + 1000) {}
  double between(double low, double high) { return std::lerp(low, high, std::ldexp(engine_(), -32)); }
  bool one_in(int count) { return between(0, count) < 1; }
  std::vector<double> list(int count, double low, double high) {
    std::vector<double> values(count);
    for (double& value : values) value = between(low, high);
    return values;
  }

 private:
  std::mt19937 engine_;
};

/// Seeded parameters with the Euler equation, adjustment costs, the three nests and a resource in the first sector.
inline Parameters gradual_parameters(int seed, int sectors, Frictions frictions, Closure closure) {
  Dice dice(seed);
  Parameters p = random_parameters(seed);
  p.investment = Investment::euler;
  p.mu = dice.between(0.4, 0.9);
  p.closure = closure;
  p.frictions = frictions;
  p.sector_switching = dice.list(sectors, 0.03, 0.5);
  p.short_run_theta = dice.between(0.4, 2.5);
  p.labour_turnover = dice.between(0.05, 0.3);
  p.labour_mu = dice.between(0.5, 0.9);
  p.elasticity_inputs = dice.between(0.2, 1.5);
  p.elasticity_value_added = dice.between(0.3, 1.5);
  p.elasticity_final = dice.between(0.5, 2);
  p.resource_share.assign(sectors, 0.0);
  p.resource_share[0] = dice.between(0.1, 0.4);
  return p;
}

/// sector_shocks(), with a phased export tax and an embargo that is lifted.
inline std::vector<Shock> gradual_shocks() {
  std::vector<Shock> shocks = sector_shocks();
  shocks.push_back(
      {{.start = 2, .phase_in = 3}, {.exporters = {1}, .sectors = {0, 2}}, "levy", ShockKind::export_tax, 0.3});
  shocks.push_back(
      {{.start = 3, .end = 10}, {.importers = {2, 4}, .exporters = {0}, .sectors = {1}}, "ban", ShockKind::embargo, 1});
  return shocks;
}

inline WorldData without_tariffs(const WorldData& data) {
  return with_table(data, [&](SectorData& table) { table.tariffs[0] = Table(data.countries(), data.countries()); });
}

/// The second country makes none of the last good.
inline void idle_one_sector(SectorData& table) {
  const int last = table.sectors() - 1;
  for (int i = 0; i < table.flows[last].rows(); ++i) table.flows[last](i, 1) = 0;
  std::ranges::fill(table.inputs[1].row(last), 0.0);
}

/// The largest relative gap in any country's consumption, investment or capital in any year.
inline double path_gap(const Solution& a, const Solution& b) {
  double largest = 0;
  for (const auto table : {&Paths::consumption, &Paths::investment, &Paths::capital}) {
    const Table &first = a.outcome.path.*table, &second = b.outcome.path.*table;
    for (std::size_t k = 0; k < first.values().size(); ++k)
      largest = std::max(largest, std::abs(first.values()[k] / second.values()[k] - 1));
  }
  return largest;
}

}  // namespace dyntrade::test
