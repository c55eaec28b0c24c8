#include <cmath>

#include "base/format.hpp"
#include "base/text.hpp"
#include "dynamics/scenario/answers.hpp"

namespace dyntrade::test {
namespace {

using Catch::Contains;

Scenario resolve(const std::string& toml) { return resolve_scenario(Communicator::self(), Settings::parse(toml)); }

TEST_CASE("a shock that cannot move its routes says so", "[messages]") {
  const Answer embargo = Answer::of_file("cut-does-nothing/usa.toml");
  CHECK(embargo.gain("USA") == 0);
  check_mentions(embargo.warnings, {"cannot move its route (CHM to USA)", "100% of the trade", "cost"});
  check_mentions(Answer::of_file("cut-does-nothing/lesotho.toml").warnings, {"ZAF to LSO", "cost"});
  const Scenario world = resolve_scenario(Communicator::self(), default_scenario());
  CHECK(world.warnings.empty());
  const auto closed = std::ranges::find(world.data->flows.values(), 0.0) - world.data->flows.values().begin();
  for (const char* key : {"cut", "cost", "tariff", "gravity_effect"}) {
    const Scenario scenario = resolve(fmt::format("[shock.a]\n{} = 0.5\nimporters = '{}'\nexporters = '{}'", key,
                                                  world.data->iso[closed / 93], world.data->iso[closed % 93]));
    check_mentions(scenario.warnings.at(0), {"cannot move", "no flow"});
  }
}

TEST_CASE("a run warns of no shock, and of the default cut beside another", "[messages]") {
  CHECK_THAT(Answer::of("solver.horizon = 3").warnings, Contains("no shock"));
  const Answer both(default_scenario(), {"shock.war.tariff=0.25", "shock.war.importers=USA"});
  CHECK(both.gain("USA") == Approx(10.49).margin(0.005));
  CHECK_THAT(both.warnings, Contains("default cut of 55%"));
  check_mentions(welfare_table(both.solution), {"Shock 'global'", "falls by 55%", "Shock 'war'"});
  CHECK(Answer(default_scenario(), {"shock.global.tariff=0.25"}).warnings.empty());
}

TEST_CASE("a start far from the data, and re-imports, are named with their sizes", "[messages]") {
  check_mentions(Answer::of_file("deficit-erased-silently/s.toml").warnings, {"MEX (from 34% to 23%)", "deficit"});
  const Answer reimports = Answer::of_file("reimports-override-output/s.toml");
  reimports.check_gains({3.386, 5.067, 9.968}, 1e-3);
  check_mentions(reimports.warnings, {"CAN (4 against 845)", "re-imports"});
}

TEST_CASE("a policy run leaves out the figures that would mislead, and does not warn of them", "[messages]") {
  const std::string war = "[shock.war]\ntariff = 0.25\nbetween = ['USA', 'CHM']";
  const Answer answer = Answer::of(war);
  CHECK(answer.warnings.empty());
  const Answer longer = Answer::of(war, {"solver.horizon=600"});
  int left_out = 0;
  for (std::size_t i = 0; i < answer.solution.welfare.half_life.size(); ++i) {
    const double shown = answer.solution.welfare.half_life[i];
    left_out += std::isnan(shown) ? 1 : 0;
    if (!std::isnan(shown)) CHECK(shown == Approx(longer.solution.welfare.half_life[i]).margin(0.05));
  }
  CHECK(left_out > 0);
  const std::string table = welfare_table(answer.solution);
  CHECK_THAT(table, Contains("A dash stands for"));
  const std::vector<std::string> lines = split(table, '\n');
  const std::size_t ratio_end = lines[2].find("steady, %") + 9;
  for (std::size_t i = 4; i < 4 + 93; ++i) {
    if (lines[i].size() != lines[2].size() || lines[i][ratio_end - 1] == '-') continue;
    const double ratio = std::stod(lines[i].substr(ratio_end - 9, 9));
    CHECK((ratio >= 0 && ratio <= 200));
  }
}

TEST_CASE("an unknown country is answered with the one that was meant", "[messages]") {
  const auto [word, advice] = GENERATE(table<std::string, std::string>({{"CHN", "region CHM"},
                                                                        {"China", "region CHM"},
                                                                        {"HRV", "region SEE"},
                                                                        {"UK", "write GBR"},
                                                                        {"de", "write DEU"},
                                                                        {"Korea", "KOR"},
                                                                        {"Germny", "nearest is DEU"},
                                                                        {"NLD", "valid country (Netherlands)"},
                                                                        {"QQQQ", "`dyntrade countries` lists"}}));
  for (const char* use : {"shock.a.tariff = 0.1\nshock.a.importers", "economy.drop", "economy.merge.X"}) {
    const std::string toml = fmt::format("{} = ['{}']", use, word);
    check_refused([&] { resolve(toml); }, {advice});
  }
  check_mentions(run_dyntrade({"countries"}).out, {"GBR", "United Kingdom", "CHN HKG MAC"});
}

TEST_CASE("a gap in a column stops only the scenarios that use it", "[messages]") {
  const Scratch folder;
  std::filesystem::copy(case_folder("tariff-percent-silent"), folder.path());
  write_text(folder / "countries.csv", replaced(read_text(folder / "countries.csv"), "1780000", "NA"));
  const std::string data = fmt::format("economy.data = '{}'\nshock.a.cut = 0.2\n", folder.path().string());
  const Answer with_gap = Answer::of(data);
  CHECK_THAT(with_gap.warnings, Contains("gdp_nominal"));
  with_gap.check_gains(
      Answer::of(data, {"economy.data=" + case_folder("tariff-percent-silent").string()}).solution.welfare.dynamic_gain,
      1e-12);
  for (const char* use :
       {"model.preset = 'fixed-price'", "initial.capital = 'data'", "economy.merge.X = ['CAN', 'MEX']"}) {
    check_refused([&] { resolve(data + use); }, {"countries.csv:3", "gdp_nominal"});
  }
  CHECK(resolve(data + "economy.merge.X = ['DEU', 'MEX']").data->gdp_nominal.empty());
}

TEST_CASE("tables stay narrow whatever is merged, and a region can be named", "[messages]") {
  const std::string merge =
      "solver.horizon = 3\neconomy.merge.EU = ['AUT', 'BGR', 'CYP', 'CZE', 'DEU', 'DNK', 'ESP', 'FIN', 'FRA']\n";
  const std::string table = welfare_table(Answer::of(merge).solution);
  CHECK_THAT(table, Contains("+ 7 more") || Contains("+ 6 more"));
  for (const std::string& line : split(table, '\n')) CHECK(line.size() <= 120);
  CHECK_THAT(welfare_table(Answer::of(merge + "economy.names.EU = 'The Union'").solution), Contains("The Union"));
}

TEST_CASE("flags that were not used are reported", "[messages]") {
  CHECK_THAT(run_dyntrade({"reproduce", "--list", "--out", "x"}).err, Contains("--out was not used"));
  CHECK_THAT(run_dyntrade({"calibrate", "--set", "shock.a.tariff=0.1"}).err, Contains("shock.a.tariff was not used"));
}

TEST_CASE("the library checks its input as the command line does", "[messages]") {
  Settings settings;
  settings.set("shock.a.cut", 0.2);
  settings.set("shock.a.tariff", 0.1);
  check_refused([&] { resolve_scenario(Communicator::self(), settings); }, {"cut, tariff together"});

  const Scenario scenario = resolve("shock.a.cut = 0.2");
  const auto refuses = [&](const std::function<void(Economy&)>& edit, const std::string& field) {
    Economy economy = calibrate(*scenario.data, scenario.experiment.parameters);
    edit(economy);
    check_refused([&] { solve(Communicator::self(), economy, scenario.experiment); }, {field});
  };
  refuses([](Economy& economy) { economy.gdp_guess.clear(); }, "gdp_guess");
  refuses([](Economy& economy) { economy.fundamentals.population[1] = -1; }, "population is -1 for AUS");
  refuses([](Economy& economy) { economy.fundamentals.technology[0] = NAN; }, "technology");
  refuses([](Economy& economy) { economy.iceberg = Table(2, 2, 1); }, "iceberg");
  WorldData data = *scenario.data;
  data.gdp_ppp.pop_back();
  check_refused([&] { solve(Communicator::self(), data, scenario.experiment); }, {"gdp_ppp"});
}

TEST_CASE("the limit on nesting holds for groups, and valid TOML is read", "[messages]") {
  const auto nested = [](int depth) {
    std::string toml = "groups.g1 = ['USA']\n";
    for (int level = 2; level <= depth; ++level) toml += fmt::format("groups.g{} = ['g{}']\n", level, level - 1);
    return toml;
  };
  CHECK_NOTHROW(resolve(nested(32)));
  check_refused([&] { resolve(nested(40)); }, {"32 deep"});
  CHECK(Settings::parse("a = \"\"\"C\\\n   ôte \\\n€\"\"\"").text("a") == "Côte €");
}

}  // namespace
}  // namespace dyntrade::test
