// Embargoes, in both dynamic models.

#include "dynamics/policy/three_countries.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

void check_same_gains(const Solution& one, const Solution& other) {
  for (int i = 0; i < one.economy.countries(); ++i) {
    CHECK(one.welfare.dynamic_gain[i] == Approx(other.welfare.dynamic_gain[i]).epsilon(0).margin(1e-6));
    CHECK(one.welfare.steady_state_gain[i] == Approx(other.welfare.steady_state_gain[i]).epsilon(0).margin(1e-6));
  }
}

TEST_CASE("an embargo is the limit of a cost, with sectors and without", "[embargo]") {
  const ThreeCountries world;
  const std::string routes =
      ", between = ['USA', 'CHN'], sectors = ['CARS'], start = 2027, announced = 2026 }\n"
      "shock.truce = { suspend = ['ban'], importers = ['USA'], start = 2030, end = 2031 }";
  const Solution banned = world.solved("shock.ban = { embargo = true" + routes);
  check_same_gains(banned, world.solved("shock.ban = { cost = 1e4" + routes));
  check_verifies(banned);
  CHECK(banned.warnings.empty());
  CHECK(world.read("shock.ban = { embargo = true" + routes).warnings.empty());
  CHECK(world.read("shock.ban = { cost = 1e4" + routes).warnings.empty());
  check_warns(world.read("shock.ban = { cost = 100" + routes), {"100 means 10000%", "embargo = true"});
  check_mentions(banned.shock_sentences.at(0), {"the embargo on sales between", "in CARS takes effect in 2027"});
  check_mentions(banned.shock_sentences.at(1), {"from CHN to USA in CARS is lifted in 2030 and takes effect in 2032"});

  const std::string one_sector =
      "economy.keep = ['USA', 'CHM', 'DEU', 'MEX']\nshock.ban = { importers = ['USA'], exporters = ['CHM'], end = 6, ";
  const Answer closed = Answer::of(one_sector + "embargo = true }");
  check_same_gains(closed.solution, Answer::of(one_sector + "cost = 1e4 }").solution);
  CHECK(closed.gain("CHM") < -0.01);
  check_verifies(closed.solution);
}

TEST_CASE("an embargo between two of three equal countries gives the closed form", "[embargo]") {
  // Each spends 80% at home. With the third's wage at 1, the two others have the wage w at which its trade balances.
  const PolicyProject world("tariff-level-order");
  const Scenario scenario = world.read(
      "economy.data = 'trade.csv'\nmodel.theta = 4\nshock.ban = { embargo = true, between = ['USA', 'CHN'] }");
  const auto surplus = [](double w) {
    const double rival = std::pow(w, -4);
    return w * 0.1 / (0.8 * rival + 0.1) - 0.1 * rival / (0.8 + 0.2 * rival);
  };
  double low = 0.5, high = 2;
  for (int step = 0; step < 60; ++step) (surplus((low + high) / 2) > 0 ? high : low) = (low + high) / 2;
  const double rival = std::pow(low, -4);
  const Solution solution = solve(Communicator::self(), *scenario.data, scenario.experiment);
  const auto gain = [&](const char* iso) { return solution.welfare.static_gain[place_of(solution.economy.iso, iso)]; };
  CHECK(gain("USA") == Approx(100 * (low * std::pow(0.8 * rival + 0.1, 0.25) - 1)).epsilon(1e-7));
  CHECK(gain("MEX") == Approx(100 * (std::pow(0.8 + 0.2 * rival, 0.25) - 1)).epsilon(1e-7));
}

TEST_CASE("continuation approaches an embargo by shares", "[embargo]") {
  const ThreeCountries world;
  const std::string ban = "shock.ban = { embargo = true, between = ['USA', 'CHN'] }\n";
  const Solution by_shares = world.solved(ban + "solver.max_newton_steps = 2");
  CHECK(by_shares.statistics.continuation_steps > 0);
  check_same_gains(by_shares, world.solved(ban));
}

TEST_CASE("an embargo on a merged member removes its share of the route", "[embargo]") {
  const PolicyProject world("tariff-level-order");
  world.edit("trade.csv", "CHN,USA,CARS,10", "CHN,USA,CARS,30");
  const std::string merged =
      "economy.data = 'trade.csv'\neconomy.merge.ROW = ['CHN', 'MEX']\nshock.ban = { importers = ['USA'], sectors = "
      "['CARS'], ";
  const auto solved = [&](const std::string& keys) {
    const Scenario scenario = world.read(merged + keys);
    return solve(Communicator::self(), *scenario.data, scenario.experiment);
  };
  const Solution member = solved("embargo = true, exporters = ['CHN'] }");
  check_same_gains(member, solved(fmt::format("gravity_effect = {} }}", std::log(0.25))));
  check_mentions(member.shock_sentences.at(0), {"from ROW to USA in CARS covers 75% of them"});
  check_verifies(member);
  check_refused([&] { solved("embargo = true, exporters = ['CHN'] }\nmodel.frictions = 'sourcing'"); },
                {"shock.ban", "closes 75% of the sales of CARS from ROW to USA", "sourcing friction"});
}

TEST_CASE("an embargo that would leave no equilibrium to find is refused", "[embargo]") {
  const ThreeCountries world;
  const std::string ban = "shock.ban = { embargo = true, ";
  world.cannot_solve(ban + "importers = ['MEX'], start = 2027 }", {"shock.ban: in 2027", "MEX no imports", "one way"});
  world.cannot_solve(ban + "exporters = ['USA'] }", {"USA no exports", "one way"});
  world.cannot_solve(ban + "between = ['USA', 'CHN'] }\nshock.more = { embargo = true, between = ['CHN', 'MEX'] }",
                     {"shock.ban, shock.more", "CHN no trade at all", "autarky"});
  // The path that households expect until the pause is announced must exist too.
  world.cannot_solve(
      ban + "importers = ['MEX'], start = 2027 }\nshock.off = { suspend = ['ban'], start = 2026, announced = 2026 }",
      {"MEX no imports"});
  world.cannot_solve(ban +
                         "between = ['USA', 'CHN'] }\nshock.wall = { autarky = 'each', countries = ['MEX'] "
                         "}\neconomy.deficits = 'none'",
                     {"no trade at all"});
  world.refuses(ban + "between = ['USA', 'CHN'], phase_in = 2 }", {"shock.ban.phase_in", "open or closed"});
  world.cannot_solve(ban + "between = ['USA', 'CHN'] }\nshock.off = { suspend = ['ban'], phase_in = 2 }",
                     {"shock.off.phase_in", "open or closed"});
  check_refused([] { Answer::of("shock.ban = { embargo = true, exporters = ['IRL'] }"); }, {"IRL no exports"});

  world.edit("trade.csv", "MEX,MEX,CARS,80", "MEX,MEX,CARS,0");
  world.cannot_solve(ban + "importers = ['MEX'], sectors = ['CARS'] }", {"no supplier (CARS in MEX)", "merge_sectors"});
  world.cannot_solve(ban + "exporters = ['MEX'], sectors = ['CARS'] }", {"no buyer (CARS in MEX)", "merge_sectors"});
  check_verifies(world.solved(ban + "between = ['MEX', 'USA'], sectors = ['CARS'] }"));
}

TEST_CASE("a shock that falls only on closed routes draws a warning", "[embargo]") {
  const ThreeCountries world;
  const std::string war =
      "shock.war = { tariff = 0.2, between = ['USA', 'CHN'] }\nshock.ban = { embargo = true, between = ['USA', 'CHN']";
  check_warns(world.read(war + " }"), {"shock.war changes no open route"});
  CHECK(world.read(war + ", end = 2030 }").warnings.empty());
}

TEST_CASE("a border can close across a deficit that follows the country's own income", "[embargo]") {
  const ThreeCountries world;
  world.edit("trade.csv", "CHN,USA,CARS,10", "CHN,USA,CARS,30");
  const std::string wall =
      "shock.wall = { autarky = 'each', countries = ['USA'], start = 2026 }\nsolver.horizon = 40\n";
  world.cannot_solve(wall, {"deficit of USA cannot be paid"});
  const Solution closed = world.solved(wall + "economy.deficit_rule = 'own'");
  check_verifies(closed);
  const int usa = place_of(closed.economy.iso, "USA");
  CHECK(closed.outcome.path.transfer(0, usa) > 0.01);
  CHECK(closed.outcome.path.transfer(1, usa) == Approx(0).margin(1e-12));

  world.edit("trade.csv", "MEX,MEX,CARS,80", "MEX,MEX,CARS,0");
  world.edit("trade.csv", "MEX,CHN,CARS,10", "MEX,CHN,CARS,0");
  world.cannot_solve(wall + "economy.deficit_rule = 'own'\nmodel.frictions = 'labour'",
                     {"no buyer (CARS in MEX)", "model.frictions"});
}

TEST_CASE("but a bloc cannot be closed off with a surplus, which its members would then share", "[embargo]") {
  Experiment asked = experiment("baseline", {{{}, {.countries = {1, 2}}, "wall", ShockKind::autarky_bloc}}, 5);
  asked.parameters.deficit_rule = DeficitRule::own;
  CHECK_THROWS_WITH(solve_alone(synthetic_sector_world(6, 2, 1), asked), Catch::Contains("across a closed border"));
}

TEST_CASE("embargo = false is no shock, so a sweep can switch it", "[embargo]") {
  const ThreeCountries world;
  CHECK(world.read("shock.ban = { embargo = false, importers = ['MEX'] }").experiment.shocks.empty());
  world.refuses("shock.ban = { embargo = false, importers = ['XXX'] }", {"XXX"});
}

TEST_CASE("ranks agree on an embargo and on its refusal", "[ranks]") {
  const auto solved = [](const Communicator& ranks, const std::string& keys) {
    DataCache cache(DataCache::Rows::own);
    const Scenario scenario = resolve_scenario(
        ranks, Settings::parse("economy.data = 'trade.csv'\n" + keys, policy_case("tariff-level-order/any.toml")),
        cache);
    return solve(ranks, *scenario.data, scenario.experiment);
  };
  const std::string ban = "shock.ban = { embargo = true, importers = ['MEX']";
  const Solution spread = solved(Communicator::world(), ban + ", exporters = ['USA'] }");
  check_same_gains(spread, solved(Communicator::self(), ban + ", exporters = ['USA'] }"));
  check_refused([&] { solved(Communicator::world(), ban + " }"); }, {"MEX no imports"});
  check_refused(
      [&] {
        solved(Communicator::world(),
               "shock.a = { export_tax = -0.6, importers = ['MEX'] }\nshock.b.export_tax = -0.6");
      },
      {"export taxes", "for MEX add up to -1.2"});
}

}  // namespace
}  // namespace dyntrade::test
