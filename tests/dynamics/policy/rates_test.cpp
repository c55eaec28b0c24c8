// How shocks make up a route's rate, and what a run says of it.

#include "dynamics/policy/three_countries.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("a level under an addition is stated, and warned of, with the whole rate", "[rates]") {
  const Answer level = answer_to("level-under-added-tariff/deal.toml");
  CHECK(level.gain("MEX") == to_printed_digit(-1.3948));
  check_mentions(level.warnings, {"shock.deal sets a level of 15%", "shock.spring", "35% in 2026", "tariff_total"});
  CHECK(level.solution.shock_sentences.at(1) ==
        "Shock 'deal': the tariff on sales from MEX to USA in every sector goes from 20% to 35% in 2026 and stays "
        "there. Everyone knows of it from 2025.");
  const Answer repeal = answer_to("level-under-added-tariff/repeal.toml");
  check_mentions(repeal.warnings, {"shock.repeal sets a level of 0%", "shock.spring", "20% in 2026"});
  CHECK_THAT(repeal.warnings, !Catch::Contains("economy.tariffs"));

  const PolicyProject project("level-under-added-tariff");
  project.edit("deal.toml", "tariff_level", "tariff_total");
  const Answer total(Settings::read(Communicator::self(), project.folder() / "deal.toml"));
  CHECK(total.gain("MEX") == to_printed_digit(-0.7350));
  CHECK(total.warnings.empty());
  check_mentions(total.solution.shock_sentences.at(1), {"goes from 20% to 15% in 2026"});
}

TEST_CASE("of two levels the later wins, and then the narrower", "[rates]") {
  for (const char* file : {"tariff-level-order/base-first.toml", "tariff-level-order/cars-first.toml"}) {
    const Answer answer = answer_to(file);
    CHECK(answer.gain("USA") == to_printed_digit(0.4747));
    CHECK(answer.gain("MEX") == to_printed_digit(-1.0414));
  }
  const ThreeCountries world;
  for (const std::string key : {"tariff_level", "tariff_total"}) {
    const auto shock = [&](const char* name, const std::string& keys) {
      return fmt::format("shock.{} = {{ {} = {} }}\n", name, key, keys);
    };
    const std::string cars = shock("cars", "0.5, sectors = ['CARS']"),
                      china = shock("china", "0.3, exporters = ['CHN']");
    world.check_path(cars + shock("all", "0.1, start = 2026, end = 2026"), "CHN", {0.5, 0.1, 0.5});
    world.check_path(shock("cars", "0.1, sectors = ['CARS'], phase_in = 4") + shock("all", "0.5"), "CHN",
                     {0.4, 0.3, 0.2, 0.1});
    world.refuses(cars + china, {"shock.cars." + key, "shock.china." + key, "from CHN to USA in CARS", "50%", "30%"});
    world.check_path(cars + china + shock("both", "0.4, sectors = ['CARS'], exporters = ['CHN']"), "CHN", {0.4});
    world.check_path(cars + china + "shock.off = { suspend = ['cars'], exporters = ['CHN'] }", "CHN", {0.3});
    // A file's rows compete one by one, and a row that resumes after an exception does not start anew.
    world.write("rows.csv", "importer,exporter,value,start,end\nUSA,all,10%,,\nUSA,CHN,60%,2025,2026\n");
    const std::string rows = shock("rows", "'rows.csv'");
    world.check_path(rows + shock("all", "0.2"), "MEX", {0.1});
    world.check_path(rows + shock("mexico", "0.2, importers = ['USA'], exporters = ['MEX']"), "MEX", {0.2});
    world.check_path(rows + shock("later", "0.2, start = 2026"), "CHN", {0.6, 0.2, 0.2});
    world.write("rows.csv", "importer,exporter,value,year\nUSA,CHN,10%,2025\nUSA,CHN,10%,2027\n");
    world.check_path(rows + shock("later", "0.5, start = 2026"), "CHN", {0.1, 0.5, 0.1});
  }
}

TEST_CASE("totals, floors and ceilings act on the whole rate", "[rates]") {
  const ThreeCountries world;
  const std::string added = "shock.added = { tariff = 0.02, start = 2026 }\n";
  world.check_path(added + "shock.floor.tariff_at_least = 0.15", "CHN", {0.15, 0.15});
  world.check_path(added + "shock.floor.tariff_at_least = 0.15", "MEX", {0.25, 0.27});
  world.check_path(added + "shock.cap.tariff_at_most = 0.15", "CHN", {0.05, 0.07});
  world.check_path(added + "shock.cap = { tariff_at_most = 0.15, phase_in = 2 }", "MEX", {0.2, 0.15});
  world.check_path(added + "shock.deal = { tariff_total = 0.15, end = 2026 }", "MEX", {0.15, 0.15, 0.27});
  world.check_path("shock.deal.tariff_total = 0.1\nshock.floor.tariff_at_least = 0.12", "MEX", {0.12});
  world.write("floors.csv", "importer,exporter,tariff (%)\nUSA,all,30\n");
  const std::string crossed = "shock.floor.tariff_at_least = 'floors.csv'\nshock.cap.tariff_at_most = 0.2";
  world.check_path(crossed, "CHN", {0.2});
  check_warns(world.read(crossed), {"shock.floor sets a floor of 30%", "shock.cap", "20% in 2025"});
  check_warns(world.read(added + "shock.deal.tariff_total = 0.1"), {"shock.added changes no rate"});
  check_warns(world.read("shock.cap.tariff_at_most = 0.3"), {"shock.cap changes no rate"});
  check_mentions(
      sentences_of(world.read("shock.floor = { tariff_at_least = 0.15, importers = ['USA'] }")),
      {"the average tariff on sales from every other country to USA in every sector goes from 15% to 20% in 2025"});
}

TEST_CASE("a pause switches shocks off, foreseen or as a surprise", "[rates]") {
  const ThreeCountries world;
  const std::string war = "shock.war = { tariff = 0.2, importers = ['USA'] }\n";
  const std::string pause = "shock.pause = { suspend = ['war'], exporters = ['CHN'], start = 2027, end = 2028";
  world.check_path(war + pause + " }", "CHN", {0.25, 0.25, 0.05, 0.05, 0.25});
  world.check_path(war + pause + " }", "MEX", {0.45, 0.45, 0.45});
  world.check_path(war + pause + ", phase_in = 2 }", "CHN", {0.25, 0.25, 0.15, 0.05, 0.25});
  check_mentions(sentences_of(world.read(war + pause + " }")),
                 {"Shock 'pause': the tariff on sales from CHN to USA in every sector goes from 25% to 5% in 2027 and "
                  "goes from 5% to 25% in 2029."});
  const Solution without = world.solved(war), foreseen = world.solved(war + pause + " }"),
                 sudden = world.solved(war + pause + ", announced = 2027 }");
  CHECK(sudden.outcome.path.capital(2, 1) == Approx(without.outcome.path.capital(2, 1)).epsilon(1e-9));
  CHECK(foreseen.outcome.path.capital(2, 1) != Approx(without.outcome.path.capital(2, 1)).epsilon(1e-5));
  const Solution by_hand = world.solved(war +
                                        "shock.pause = { tariff = -0.2, importers = ['USA'], exporters = ['CHN'], "
                                        "start = 2027, end = 2028, announced = 2027 }");
  CHECK(sudden.welfare.dynamic_gain[1] == Approx(by_hand.welfare.dynamic_gain[1]).epsilon(1e-9));
  check_verifies(sudden);

  check_mentions(
      sentences_of(world.read("shock.war = { tariff = 0.2, importers = ['USA'], exporters = ['CHN'], phase_in = 6 }\n" +
                              pause + " }")),
      {"goes from 5% to 25% between 2025 and 2030 (together with 'pause')"});
  // A pause that names no routes still acts only on those of the shocks that it suspends.
  CHECK_THAT(sentences_of(world.read("shock.war = { tariff = 0.2, importers = ['USA'], exporters = ['CHN'] }\n"
                                     "shock.pause = { suspend = ['war'], start = 2027 }\n"
                                     "shock.deal = { tariff = 0.1, exporters = ['MEX'], start = 2027 }")),
             !Catch::Contains("together with"));

  // A threat that is withdrawn before it starts has still moved the economy.
  const std::string threat =
      "shock.war = { tariff = 0.2, start = 2027 }\nshock.pause = { suspend = ['war'], start = 2026";
  CHECK(world.read(threat + ", announced = 2026 }").warnings.empty());
  check_warns(world.read(threat + " }"), {"shock.war changes no rate"});
  check_warns(world.read(war + "shock.pause = { suspend = ['war'], importers = ['MEX'] }"),
              {"shock.pause changes no rate"});
  world.refuses(war + "shock.pause.suspend = ['wars']", {"'wars'", "name one of war"});
  world.refuses("shock.a.population = 0.1\nshock.pause.suspend = ['a']", {"give shock.a an end"});
}

TEST_CASE("the one-sector model has the same keys, and a library's economy the same sentences", "[rates]") {
  const std::string data = fmt::format("economy.data = '{}'\n", case_folder("calendar-year").string());
  const Answer answer = Answer::of(data +
                                   "shock.a.cost = 0.1\nshock.b.tariff_at_least = 0.2\nshock.off = { suspend = ['a', "
                                   "'b'], between = ['USA', 'CAN'], start = 3 }");
  check_verifies(answer.solution);
  check_mentions(answer.solution.shock_sentences.at(2),
                 {"the tariff on sales between USA and CAN goes from 20% to 0% in year 3",
                  "returns to its starting level in year 3"});
  const Scenario with_sectors = ThreeCountries().read("shock.floor.tariff_at_least = 0.15");
  const Economy economy = calibrate(*with_sectors.data, with_sectors.experiment.parameters);
  check_mentions(solve(Communicator::self(), economy, with_sectors.experiment).shock_sentences.at(0),
                 {"the average tariff on every route", "from 5", "to 16."});
  CHECK(solve(Communicator::self(), answer.solution.economy, answer.scenario.experiment).shock_sentences ==
        answer.solution.shock_sentences);
}

TEST_CASE("EU, goods and services need no definition", "[rates]") {
  const Project project;
  const std::string deal =
      "economy.data = 'sectors2022'\nshock.deal = { tariff_total = 0.15, importers = ['USA'], exporters = ['EU'], "
      "sectors = ['goods'] }\n";
  const Scenario scenario = project.read(deal);
  CHECK(scenario.experiment.shocks.at(0).exporters.size() == 27);
  CHECK(rate(scenario, "MLT", "USA", "C29") == 0.15);
  CHECK(rate(scenario, "GBR", "USA", "C29") == 0);
  CHECK(rate(scenario, "DEU", "USA", "SERV") == 0);
  check_mentions(sentences_of(scenario), {"from the EU to USA in all goods goes from 0% to 15%"});
  CHECK(project.read(deal + "groups.EU = ['DEU', 'GBR']").experiment.shocks.at(0).exporters.size() == 2);
  check_warns(project.read("economy.data = 'world2011'\nshock.a = { tariff = 0.1, importers = ['EU'] }"),
              {"the group EU is without", "BEL", "HRV"});
  ThreeCountries().refuses("shock.a = { tariff = 0.1, sectors = ['goods'] }", {"groups.goods"});
}

}  // namespace
}  // namespace dyntrade::test
