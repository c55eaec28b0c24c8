// Seeded mixtures of every feature, which must converge and verify, and give the same numbers on every rank grid.

#include "base/format.hpp"
#include "sectors/gradual/cases.hpp"

namespace dyntrade::test {
namespace {

struct MixedCase {
  WorldData data;
  Experiment asked;
};

void drop_some_features(Parameters& p, Dice& dice) {
  for (double* elasticity : {&p.elasticity_inputs, &p.elasticity_value_added, &p.elasticity_final}) {
    if (dice.one_in(3)) *elasticity = 1;
  }
  if (dice.one_in(2)) p.resource_share.clear();
  if (dice.one_in(2)) p.sector_switching.clear();
  if (p.frictions.capital) return;
  if (dice.one_in(3)) p.mu = 1;
  if (dice.one_in(3)) p.investment = Investment::fixed_share;
}

/// Forty consecutive seeds give every set of frictions under every closure.
MixedCase mixed_case(int seed) {
  Dice dice(-seed);
  const int countries = 5 + seed % 2, sectors = 3 + seed / 2 % 2;
  MixedCase mixed{synthetic_sector_world(countries, sectors, seed),
                  {gradual_parameters(seed, sectors, frictions_of(seed), static_cast<Closure>(seed % 5)),
                   {},
                   {},
                   {.horizon = 16 + seed % 7}}};
  Experiment& asked = mixed.asked;
  drop_some_features(asked.parameters, dice);
  if (dice.one_in(2)) asked.parameters.deficit_rule = DeficitRule::own;
  for (const Shock& shock : gradual_shocks()) {
    if (!dice.one_in(4)) asked.shocks.push_back(shock);
  }
  if (dice.one_in(3))
    asked.shocks.push_back({{.start = 4, .end = 6, .announced = 4}, {}, "storm", ShockKind::cost, 0.15});
  if (dice.one_in(4)) {
    mixed.data = without_deficits(mixed.data);
    asked.shocks.push_back({{.start = 5, .end = 7}, {.countries = {1, 2}}, "blockade", ShockKind::autarky_bloc});
  }
  if (dice.one_in(4)) mixed.data = with_table(mixed.data, idle_one_sector);
  if (dice.one_in(3)) asked.initial.capital_multiple = dice.list(countries, 0.7, 1.3);
  if (dice.one_in(3) && asked.parameters.holds_bonds()) {
    asked.initial.assets.assign(countries, 0.0);
    asked.initial.assets[0] = -(asked.initial.assets[3] = 1e-4);
  }
  return mixed;
}

TEST_CASE("any mixture of frictions, nests, taxes, closures and shocks converges and verifies", "[scenarios]") {
  const int seed = GENERATE(range(0, 40));
  CAPTURE(seed);
  const auto [data, asked] = mixed_case(seed);
  check_verifies(solve_alone(data, asked));
}

TEST_CASE("so do many more, which take too long for every run", "[.many]") {
  const int seed = GENERATE(range(40, 600));
  CAPTURE(seed);
  const auto [data, asked] = mixed_case(seed);
  check_verifies(solve_alone(data, asked));
}

Shock news_in(int year) {
  return {{.start = year, .announced = year}, {.importers = {1}}, fmt::format("news {}", year), ShockKind::tariff, 0.1};
}

TEST_CASE("so do the ends of each parameter's range, and surprises at awkward times", "[scenarios]") {
  using Edit = std::function<void(Experiment&)>;
  const auto [name, edit] = GENERATE(table<std::string, Edit>({
      {"everyone leaves", [](Experiment& asked) { asked.parameters.labour_turnover = 1; }},
      {"almost no one leaves", [](Experiment& asked) { asked.parameters.labour_turnover = 1e-3; }},
      {"hiring is almost free", [](Experiment& asked) { asked.parameters.labour_mu = 0.99; }},
      {"hiring is very costly", [](Experiment& asked) { asked.parameters.labour_mu = 0.05; }},
      {"almost no one switches", [](Experiment& asked) { asked.parameters.sector_switching = {1e-6, 1e-6, 1}; }},
      {"capital lasts a year", [](Experiment& asked) { asked.parameters.delta = 1; }},
      {"capital is almost free to install", [](Experiment& asked) { asked.parameters.mu = 0.98; }},
      {"inputs are almost Leontief", [](Experiment& asked) { asked.parameters.elasticity_inputs = 1e-6; }},
      {"goods are close substitutes", [](Experiment& asked) { asked.parameters.elasticity_final = 12; }},
      {"one year", [](Experiment& asked) { asked.solver.horizon = 1; }},
      {"two years", [](Experiment& asked) { asked.solver.horizon = 2; }},
      {"news every year", [](Experiment& asked) { asked.shocks = {news_in(2), news_in(3), news_in(4)}; }},
      {"late news", [](Experiment& asked) { asked.shocks.push_back(news_in(asked.solver.horizon - 1)); }},
      {"news in a blockade", [](Experiment& asked) { asked.shocks = {news_in(4), {{.start = 2, .end = 6}, {.countries = {1, 2}}, "blockade", ShockKind::autarky_bloc}}; }},
      {"lasting autarky", [](Experiment& asked) { asked.shocks = {{{.start = 3}, {.countries = {1}}, "alone", ShockKind::autarky_each}}; }},
  }));
  CAPTURE(name);
  Experiment asked{gradual_parameters(1, 3, all_frictions, Closure::bond), {news_in(1)}, {}, {.horizon = 12}};
  edit(asked);
  check_verifies(solve_alone(without_deficits(synthetic_sector_world(4, 3, 1)), asked));
}

TEST_CASE("every rank grid gives the same path with frictions", "[grids]") {
  for (const int seed : {1, 6, 7, 23}) {
    const auto [data, asked] = mixed_case(seed);
    const Solution alone = Communicator::world().is_root() ? solve_alone(data, asked) : Solution{};
    for (const GridShape shape : all_grids()) {
      const Solution spread = solve(Communicator::world(), data, asked, shape);
      INFO("seed " << seed << " on " << shape.countries << "x" << shape.years);
      if (!Communicator::world().is_root()) continue;
      CHECK(largest_gap(spread.welfare, alone.welfare) < 1e-7);
      for (const Field& field : alone.outcome.path.fields()) {
        INFO(field.path);
        CHECK(largest_gap(field.of(spread.outcome.path).values(), field.of(alone.outcome.path).values()) < 1e-7);
      }
    }
  }
}

}  // namespace
}  // namespace dyntrade::test
