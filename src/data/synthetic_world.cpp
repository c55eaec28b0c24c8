#include "data/synthetic_world.hpp"

#include <cmath>
#include <numeric>
#include <random>

#include <fmt/core.h>

namespace dyntrade {

WorldData synthetic_world(int countries, std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  // The standard distributions differ between libraries.
  const auto uniform = [&](double low, double high) { return std::lerp(low, high, std::ldexp(engine() >> 11U, -53)); };
  const auto log_uniform = [&](double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); };

  WorldData data;
  std::vector<double> east, north, purchases, imports;
  for (int i = 0; i < countries; ++i) {
    data.iso.push_back(fmt::format("C{:04}", i));
    data.name.push_back(fmt::format("Country {}", i));
    data.population.push_back(log_uniform(1, 300));
    data.gdp_ppp.push_back(data.population.back() * log_uniform(1500, 50000));
    data.price_consumption.push_back(log_uniform(0.6, 1.4));
    data.price_investment.push_back(log_uniform(0.8, 1.25));
    data.price_intermediates.push_back(log_uniform(0.85, 1.2));
    data.gdp_nominal.push_back(data.gdp_ppp.back() * data.price_consumption.back());
    data.capital.push_back(data.gdp_nominal.back() / data.price_investment.back() * uniform(2, 3.5));
    east.push_back(uniform(0, 1));
    north.push_back(uniform(0, 1));
    purchases.push_back(0.7 * data.gdp_nominal.back());
    imports.push_back(countries > 1 ? uniform(0.1, 0.6) * purchases.back() : 0);
  }
  // A country cannot buy more abroad than the rest of the world is ready to sell.
  const double world_imports = std::reduce(imports.begin(), imports.end());
  for (double& own : imports) own = std::min(own, world_imports - own);

  data.flows = Table(countries, countries);
  for (int i = 0; i < countries; ++i) {
    double pull = 0;
    for (int j = 0; j < countries; ++j) {
      if (j == i) continue;
      data.flows(i, j) = imports[j] * uniform(0.5, 1.5) / (0.1 + std::hypot(east[i] - east[j], north[i] - north[j]));
      pull += data.flows(i, j);
    }
    for (int j = 0; j < countries; ++j)
      data.flows(i, j) = j == i ? purchases[i] - imports[i] : data.flows(i, j) / pull * imports[i];
  }
  return data;
}

}  // namespace dyntrade
