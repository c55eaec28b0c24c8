#include "support/synthetic_world.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "base/format.hpp"

namespace dyntrade {
namespace {

/// The standard distributions differ between libraries.
class Draws {
 public:
  explicit Draws(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) { return std::lerp(low, high, std::ldexp(engine_() >> 11U, -53)); }
  double log_uniform(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }
  /// Unequal shares that add up to `total`.
  void divide(double total, std::span<double> shares) {
    for (double& share : shares) share = log_uniform(1, 20);
    scale_to(total, shares);
  }
  static void scale_to(double total, std::span<double> values) {
    const double factor = total / std::reduce(values.begin(), values.end());
    for (double& value : values) value *= factor;
  }

 private:
  std::mt19937_64 engine_;
};

/// Turns shares into values: `flows` holds trade shares, `inputs` input shares, and the final uses sum to 1.
void solve_accounts(SectorData& table, std::vector<double> final_spending) {
  const int countries = table.consumption.rows(), sectors = table.sectors();
  Table output(countries, sectors), spending(countries, sectors);
  // The first rounds bring spending near income, and leave some deficits. The rest balance the accounts.
  constexpr int rounds = 80, first_with_income = 8, last_with_income = 12;
  for (int round = 0; round < rounds; ++round) {
    for (int i = 0; i < countries; ++i) {
      double value_added = 0;
      std::ranges::fill(spending.row(i), 0.0);
      for (int user = 0; user < sectors; ++user) {
        const std::span<const double> shares = table.inputs[i].row(user);
        value_added += (1 - std::reduce(shares.begin(), shares.end())) * output(i, user);
        for (int s = 0; s < sectors; ++s) spending(i, s) += shares[s] * output(i, user);
      }
      if (round >= first_with_income && round <= last_with_income) final_spending[i] = value_added;
      for (int s = 0; s < sectors; ++s)
        spending(i, s) += (table.consumption(i, s) + table.investment(i, s)) * final_spending[i];
    }
    if (round + 1 == rounds) break;
    output = Table(countries, sectors);
    for (int s = 0; s < sectors; ++s) {
      for (int i = 0; i < countries; ++i) {
        for (int j = 0; j < countries; ++j) output(j, s) += table.flows[s](i, j) * spending(i, s);
      }
    }
  }
  for (int i = 0; i < countries; ++i) {
    for (int s = 0; s < sectors; ++s) {
      for (double& flow : table.flows[s].row(i)) flow *= spending(i, s);
      for (double& input : table.inputs[i].row(s)) input *= output(i, s);
      table.consumption(i, s) *= final_spending[i];
      table.investment(i, s) *= final_spending[i];
    }
  }
}

}  // namespace

WorldData synthetic_world(int countries, std::uint64_t seed) {
  Draws draws(seed);
  WorldData data;
  std::vector<double> east, north, purchases, imports;
  for (int i = 0; i < countries; ++i) {
    data.iso.push_back(fmt::format("C{:04}", i));
    data.name.push_back(fmt::format("Country {}", i));
    data.population.push_back(draws.log_uniform(1, 300));
    data.gdp_ppp.push_back(data.population.back() * draws.log_uniform(1500, 50000));
    data.price_consumption.push_back(draws.log_uniform(0.6, 1.4));
    data.price_investment.push_back(draws.log_uniform(0.8, 1.25));
    data.price_intermediates.push_back(draws.log_uniform(0.85, 1.2));
    data.gdp_nominal.push_back(data.gdp_ppp.back() * data.price_consumption.back());
    data.capital.push_back(data.gdp_nominal.back() / data.price_investment.back() * draws.uniform(2, 3.5));
    east.push_back(draws.uniform(0, 1));
    north.push_back(draws.uniform(0, 1));
    purchases.push_back(0.7 * data.gdp_nominal.back());
    imports.push_back(countries > 1 ? draws.uniform(0.1, 0.6) * purchases.back() : 0);
  }
  // A country cannot buy more abroad than the rest of the world is ready to sell.
  const double world_imports = std::reduce(imports.begin(), imports.end());
  for (double& own : imports) own = std::min(own, world_imports - own);

  data.flows = Table(countries, countries);
  for (int i = 0; i < countries; ++i) {
    double pull = 0;
    for (int j = 0; j < countries; ++j) {
      if (j == i) continue;
      data.flows(i, j) =
          imports[j] * draws.uniform(0.5, 1.5) / (0.1 + std::hypot(east[i] - east[j], north[i] - north[j]));
      pull += data.flows(i, j);
    }
    for (int j = 0; j < countries; ++j)
      data.flows(i, j) = j == i ? purchases[i] - imports[i] : data.flows(i, j) / pull * imports[i];
  }
  return data;
}

WorldData synthetic_sector_world(int countries, int sectors, std::uint64_t seed) {
  const WorldData totals = synthetic_world(countries, seed);
  Draws draws(seed + 1);
  SectorData table{.consumption = Table(countries, sectors), .investment = Table(countries, sectors)};
  for (int s = 0; s < sectors; ++s) {
    table.code.push_back(fmt::format("S{:03}", s));
    table.name.push_back(fmt::format("Sector {}", s));
    table.theta.push_back(draws.uniform(2, 10));
    Table& shares = table.flows.emplace_back(totals.flows);
    Table& tariffs = table.tariffs.emplace_back(countries, countries);
    for (int i = 0; i < countries; ++i) {
      for (double& share : shares.row(i)) share *= draws.log_uniform(0.5, 2);
      Draws::scale_to(1, shares.row(i));
      for (int j = 0; j < countries && s == 0; ++j) {
        tariffs(i, j) = i == j ? 0 : draws.uniform(0, 0.2);
        shares(i, j) /= 1 + tariffs(i, j);
      }
    }
  }
  for (int i = 0; i < countries; ++i) {
    Table& inputs = table.inputs.emplace_back(sectors, sectors);
    for (int user = 0; user < sectors; ++user) draws.divide(draws.uniform(0.2, 0.65), inputs.row(user));
    const double invested = draws.uniform(0.12, 0.3);
    draws.divide(invested, table.investment.row(i));
    draws.divide(1 - invested, table.consumption.row(i));
  }
  solve_accounts(table, totals.gdp_nominal);

  WorldData data{.iso = totals.iso, .name = totals.name, .flows = Table(countries, countries)};
  for (const Table& flows : table.flows)
    std::ranges::transform(data.flows.values(), flows.values(), data.flows.values().begin(), std::plus{});
  data.sectors = std::make_shared<const SectorData>(std::move(table));
  return data;
}

}  // namespace dyntrade
