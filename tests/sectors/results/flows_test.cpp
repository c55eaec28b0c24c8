#include <numeric>
#include <random>

#include <catch2/catch.hpp>

#include "sectors/results/sector_flows.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("with slow suppliers, any year's flows add up to its imports, in whatever order they are asked for",
          "[small]") {
  constexpr int countries = 4, goods = 3, years = 12;
  const int seed = GENERATE(1, 2, 3);
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> share(0.05, 0.9);
  Experiment asked = experiment("imbalances", {{.kind = ShockKind::tariff, .size = share(random)}}, years);
  asked.shocks[0].start = asked.shocks[0].announced = 3;
  asked.parameters.frictions.sourcing = true;
  asked.parameters.sector_switching = {share(random), share(random), 1};
  asked.parameters.short_run_theta = 3 * share(random);
  const Solution solution = solve_alone(synthetic_sector_world(countries, goods, seed), asked);

  sectors::FlowsByYear flows(solution);
  for (const int year : {7, 2, 2, years, 3}) {
    flows.go_to(year);
    for (int s = 0; s < goods; ++s) {
      const Table values = flows.of(s).values;
      for (int i = 0; i < countries; ++i) {
        const double imports = std::reduce(values.row(i).begin(), values.row(i).end()) - values(i, i);
        CHECK(imports == Approx(solution.outcome.path.sectors.imports(year - 1, i * goods + s)).epsilon(1e-7));
      }
    }
  }
}

}  // namespace
}  // namespace dyntrade::test
