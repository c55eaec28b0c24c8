// The keys of the frictions, the nests, the resources and the deficit rule.

#include "dynamics/policy/three_countries.hpp"
#include "sectors/results/stored_economy.hpp"

namespace dyntrade::test {
namespace {

const Texts every_new_key{"model.frictions = 'all'",           "model.switching = 0.2",
                          "model.sector_switching.CARS = 0.5", "model.short_run_theta = 0.3",
                          "model.labour_turnover = 0.25",      "model.labour_mu = 0.6",
                          "model.elasticity.inputs = 0.2",     "model.elasticity.value_added = 0.5",
                          "model.elasticity.final = 0.9",      "model.resource_share.FOOD = 0.3",
                          "economy.deficit_rule = 'own'"};

std::string all_new_keys() {
  std::string text;
  for (const std::string& line : every_new_key) text += line + '\n';
  return text;
}

/// Three countries in which cars are made with food, and China has a surplus. Mexico's cars use `mexican_inputs`.
class LinkedCountries : public PolicyProject {
 public:
  explicit LinkedCountries(int mexican_inputs = 20) : PolicyProject("tariff-level-order") {
    edit("trade.csv", "CHN,USA,CARS,10", "CHN,USA,CARS,15");
    edit("trade.csv", "MEX,MEX,FOOD,80", "MEX,MEX,FOOD,180");
    std::string use = "country,sector,user,value\n";
    for (const auto& [iso, cars, food, inputs] :
         {std::tuple{"USA", 105, 100, 20}, {"CHN", 100, 100, 20}, {"MEX", 100, 200, mexican_inputs}}) {
      use +=
          fmt::format("{0},FOOD,CARS,{1}\n{0},FOOD,consumption,{2}\n{0},CARS,consumption,{3}\n{0},CARS,investment,60\n",
                      iso, inputs, food - inputs, cars - 60);
    }
    write("use.csv", use);
    write("scenario.toml", "economy.data = '.'\nshock.war = { tariff = 0.1, importers = ['USA'] }\n");
  }

  /// Those of reading the scenario and of checking the experiment.
  std::string warnings(const std::string& keys) const { return all_warnings(read(keys)); }
  static std::string all_warnings(const Scenario& scenario) {
    const Economy economy = calibrate(*scenario.data, scenario.experiment.parameters);
    return listed(scenario.warnings, 99) + listed(check_experiment(economy, scenario.experiment), 99);
  }
  /// A scenario and a program that sets the same parameter are refused alike.
  void refuses_both(const std::string& keys, const std::function<void(Parameters&)>& edit, const Texts& parts) const {
    refuses(keys, parts);
    refuses(keys, {"scenario.toml:"});
    Scenario scenario = read();
    edit(scenario.experiment.parameters);
    check_refused([&] { solve(Communicator::self(), *scenario.data, scenario.experiment); }, parts);
  }
};

TEST_CASE("the keys reach the parameters, and the scenario in full repeats them", "[keys]") {
  const LinkedCountries world;
  const Scenario scenario = world.read(all_new_keys());
  Parameters expected = world.read().experiment.parameters;
  CHECK(expected == Parameters{.sector_theta = {4, 4}});
  expected = {.sector_theta = {4, 4},
              .frictions = {true, true, true},
              .switching = 0.2,
              .sector_switching = {0.5, 0.2},
              .short_run_theta = 0.3,
              .labour_turnover = 0.25,
              .labour_mu = 0.6,
              .elasticity_inputs = 0.2,
              .elasticity_value_added = 0.5,
              .elasticity_final = 0.9,
              .resource_share = {0, 0.3},
              .deficit_rule = DeficitRule::own};
  CHECK(scenario.experiment.parameters == expected);
  for (const std::string& keys : {std::string(), all_new_keys(), std::string("model.frictions = ['labour']")}) {
    const Scenario first = world.read(keys);
    const Scenario again = resolve_scenario(Communicator::self(), Settings::parse(first.resolved.to_toml()));
    CHECK(again.experiment.parameters == first.experiment.parameters);
    CHECK(LinkedCountries::all_warnings(again).empty());
  }
  const auto frictions = [&](const std::string& value) {
    return world.read("model.frictions = " + value).experiment.parameters.frictions;
  };
  CHECK(frictions("'sourcing, Labour'") == Frictions{true, false, true});
  CHECK(frictions("['capital']") == Frictions{false, true, false});
  CHECK(!frictions("'none'").any());
  CHECK(!frictions("[]").any());
  CHECK(world.read("groups.both = ['CARS', 'FOOD']\nmodel.resource_share.both = 0.1")
            .experiment.parameters.resource_share == std::vector{0.1, 0.1});

  const Scratch folder;
  Hdf5Writer writer("test", 1);
  archive::Saver saver(writer);
  sectors::save_parameters(saver, expected, 2);
  write_text(folder / "stored.h5", std::string(writer.finish()));
  const Hdf5Reader reader(folder / "stored.h5", "test", 1);
  archive::Loader loader(reader);
  Parameters stored{.sector_theta = {4, 4}};
  sectors::load_parameters(loader, stored, 2);
  CHECK(stored == expected);
  CHECK(loader.checksum().text() == saver.checksum().text());
}

TEST_CASE("the one-sector model refuses each of the keys, and its scenario in full has none", "[keys]") {
  const std::string few = "economy.keep = ['USA', 'MEX']\n";
  const Scenario plain = resolve_scenario(Communicator::self(), Settings::parse(few));
  for (const std::string& line : every_new_key) {
    const std::string key = line.substr(0, line.find_first_of(" CF"));
    CHECK(!plain.resolved.has(key));
    check_refused([&] { resolve_scenario(Communicator::self(), Settings::parse(few + line)); },
                  {"scenario:2: " + key.substr(0, key.size() - 1), "model with sectors"});
  }
  const Economy economy = calibrate(*plain.data, {});
  for (const Parameters& parameters :
       {Parameters{.frictions = {.labour = true}}, Parameters{.elasticity_final = 2},
        Parameters{.resource_share = {0.1}}, Parameters{.deficit_rule = DeficitRule::own}}) {
    check_refused([&] { calibrate(*plain.data, parameters); }, {"model with sectors"});
    check_refused([&] { solve(Communicator::self(), economy, {parameters}); }, {"model with sectors"});
  }
}

TEST_CASE("combinations with no meaning are refused, in a scenario and in the library", "[keys]") {
  const LinkedCountries world;
  world.refuses_both("model = { frictions = 'all', mu = 1 }",
                     [](Parameters& p) { p.frictions.capital = true, p.mu = 1; },
                     {"model.frictions", "set model.mu below 1"});
  world.refuses_both("model = { frictions = 'capital', investment = 'fixed-share' }",
                     [](Parameters& p) { p.frictions.capital = true, p.investment = Investment::fixed_share; },
                     {"model.frictions", "set model.investment = \"euler\","});
  world.refuses_both("model.resource_share.FOOD = 0.67",
                     [](Parameters& p) {
                       p.resource_share = {0, 0.67};
                     },
                     {"model.resource_share", "nothing in FOOD", "below 0.67"});
  world.refuses_both("model.switching = 0", [](Parameters& p) { p.switching = 0; },
                     {"model.switching", "above 0 and up to 1"});
  world.refuses_both("model.sector_switching.CARS = 1.1",
                     [](Parameters& p) {
                       p.sector_switching = {1.1, 1};
                     },
                     {"model.sector_switching", "above 0 and up to 1"});
  world.refuses_both("model.labour_turnover = 1.5", [](Parameters& p) { p.labour_turnover = 1.5; },
                     {"model.labour_turnover", "up to 1"});
  world.refuses_both("model.labour_mu = 1", [](Parameters& p) { p.labour_mu = 1; }, {"model.labour_mu", "below 1"});
  world.refuses_both("model.elasticity.final = 0", [](Parameters& p) { p.elasticity_final = 0; },
                     {"model.elasticity.final", "above 0"});
  world.refuses("model.frictions = ['none', 'labour']", {"model.frictions", "beside a friction"});
  world.refuses("model.frictions = 'labor'", {"model.frictions", "\"labour\""});
  world.refuses("model.sector_switching = { all = 0.1, CARS = 0.2 }", {"CARS has a value already"});
  check_refused([&] { calibrate(*world.read().data, {.resource_share = {0.1}}); },
                {"Parameters::resource_share has 1 values"});

  const LinkedCountries negative(110);
  const std::string cell = "value added is negative in MEX CARS,";
  negative.refuses_both("model.frictions = 'labour'", [](Parameters& p) { p.frictions.labour = true; },
                        {"model.frictions", cell});
  negative.refuses_both("model.frictions = 'capital'", [](Parameters& p) { p.frictions.capital = true; },
                        {"model.frictions", cell});
  negative.refuses_both("model.elasticity.value_added = 0.5", [](Parameters& p) { p.elasticity_value_added = 0.5; },
                        {"model.elasticity.value_added", cell});
  negative.refuses_both("model.resource_share.CARS = 0.1",
                        [](Parameters& p) {
                          p.resource_share = {0.1, 0};
                        },
                        {"model.resource_share", cell});
  CHECK_NOTHROW(
      negative.warnings("model = { frictions = 'sourcing', resource_share.FOOD = 0.1, elasticity.inputs = 0.5 }"));
}

TEST_CASE("a key that has no effect draws one warning, even at its default", "[keys]") {
  const LinkedCountries world;
  const std::string sourcing = " has no effect unless model.frictions has \"sourcing\"";
  CHECK(world.warnings("model.switching = 0.04") == "model.switching" + sourcing);
  CHECK(world.warnings("model.switching = 0.5") == "model.switching" + sourcing);
  CHECK(world.warnings("model.sector_switching.CARS = 0.5") == "model.sector_switching" + sourcing);
  CHECK(world.warnings("model = { frictions = 'labour', short_run_theta = 1 }") == "model.short_run_theta" + sourcing);
  for (const auto& [keys, warning] : std::vector<std::pair<std::string, std::string>>{
           {"model = { frictions = 'capital', labour_mu = 0.5 }", "model.labour_mu has no effect unless"},
           {"model.labour_turnover = 0.1", "model.labour_turnover has no effect unless"},
           {"model = { frictions = 'all', switching = 0.5, sector_switching.all = 0.2 }", "covers every sector"},
           {"model = { frictions = 'all', switching = 1, short_run_theta = 0.2 }",
            "model.short_run_theta has no effect"},
           {"model = { frictions = 'all', switching = 0.5, short_run_theta = 4 }", "model.switching has no effect"},
           {"model = { frictions = 'all', switching = 1 }", "model.frictions has no effect on buyers"},
           {"economy = { deficits = 'none', deficit_rule = 'own' }", "no country has a lasting deficit"},
           {"economy.merge_sectors.ALL2 = ['CARS', 'FOOD']\nmodel.elasticity.final = 0.5", "with one sector"}}) {
    check_mentions(world.warnings(keys), {warning});
  }
  check_mentions(LinkedCountries::all_warnings(ThreeCountries().read("model.elasticity.inputs = 0.5")),
                 {"no sector uses inputs"});
}

TEST_CASE("a merged sector takes the value that all its members are given", "[keys]") {
  const ThreeCountries world;
  const std::string merged = "economy.merge_sectors.BOTH = ['CARS', 'FOOD']\ngroups.wares = ['CARS', 'FOOD']\n";
  const Parameters parameters =
      world
          .read(merged +
                "model = { sector_theta.wares = 7, sector_switching.BOTH = 0.5, resource_share = { CARS = 0.1, FOOD "
                "= 0.1 } }")
          .experiment.parameters;
  CHECK(parameters.sector_theta == std::vector{7.0});
  CHECK(parameters.sector_switching == std::vector{0.5});
  CHECK(parameters.resource_share == std::vector{0.1});
  world.refuses(merged + "model.sector_theta.FOOD = 7", {"FOOD is merged with CARS", "model.sector_theta.BOTH"});
  world.refuses(merged + "model.resource_share = { CARS = 0.1, FOOD = 0.2 }", {"BOTH, which can have only one value"});
}

TEST_CASE("with slow buyers, a gravity effect is stated as one on the long run", "[keys]") {
  const ThreeCountries world;
  const std::string deal = "shock.deal = { gravity_effect = 0.4, importers = ['USA'] }\n";
  check_mentions(sentences_of(world.read(deal)), {"at given prices, spending", "49.2% in 2025"});
  check_mentions(sentences_of(world.read(deal + "model.frictions = 'sourcing'")), {"the long-run level of spending"});
}

}  // namespace
}  // namespace dyntrade::test
