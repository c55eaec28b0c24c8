#include "dynamics/scenario/scenario.hpp"

#include "base/text.hpp"
#include "parallel/communicator.hpp"
#include "parallel/memory.hpp"
#include "support/samples.hpp"

namespace dyntrade::test {
namespace {

/// A folder with the sample as its data. The countries are USA, NA and CIV.
class Project {
 public:
  Project() { write_sample(folder / "data"); }

  Settings settings(const std::string& toml) const {
    Settings parsed = Settings::parse(toml, folder / "s.toml");
    parsed.set("economy.data", folder / "data");
    return parsed;
  }
  Scenario resolve(const std::string& toml) const { return resolve_scenario(Communicator::self(), settings(toml)); }
  Shock shock(const std::string& keys) const {
    return resolve("groups.africa = ['civ', 'NA']\n[shock.a]\n" + keys).experiment.shocks.at(0);
  }
  void refuses(const std::string& toml, const std::vector<std::string>& parts) const {
    check_refused([&] { resolve(toml); }, parts);
  }

  Scratch folder;
};

}  // namespace

TEST_CASE("settings keep their order, origin and values", "[scenario]") {
  Settings settings = Settings::parse(
      "[model]\ntheta = 0.1\n[sweep]\n\"z.b\" = [1, 'x']\na.c = { from = 0.1, count = 9 }\n[shock]\nz = { cut = 1e-7 "
      "}\na.cut = 2\n",
      "dir/s.toml");
  CHECK(settings.place("model.theta") == "dir/s.toml:2: model.theta");
  CHECK(settings.children("shock") == std::vector<std::string>{"z", "a"});
  CHECK(Settings::parse(settings.to_toml()).at("sweep.a.c").value == settings.at("sweep.a.c").value);
  const std::vector<Setting> swept = settings.take("sweep");
  REQUIRE(swept.size() == 2);
  CHECK(swept[0].key + swept[0].value.to_toml() == "z.b[1, \"x\"]");
  CHECK(swept[1].key + swept[1].value.to_toml() == "a.c{ from = 0.1, count = 9 }");
  CHECK(settings.to_toml() == "[model]\ntheta = 0.1\n\n[shock.z]\ncut = 1e-07\n\n[shock.a]\ncut = 2\n");

  CHECK(parse_value(".5") == Value(0.5));
  CHECK(parse_value("fixed-rate") == Value("fixed-rate"));
  CHECK(parse_value("4#x") == Value("4#x"));
  CHECK(parse_value("[USA, NA]") == Value::list({"USA", "NA"}));
  check_refused([&] { settings.assign("model.theta"); }, {"KEY=VALUE"});
}

TEST_CASE("broken TOML is refused with its line", "[scenario]") {
  const auto refused = [](const std::string& toml, const std::vector<std::string>& parts) {
    check_refused([&] { Settings::parse(toml, "s.toml"); }, parts);
  };
  refused("[model]\npreset = “baseline”\n", {"s.toml:2", "straight quotes"});
  refused("data = \"C:\\Users\\me\"\n", {"s.toml:1", "with /"});
  refused("'model.theta' = 1\n[model]\ntheta = 2\n", {"s.toml:3", "s.toml:1"});
  refused("[shock.élan]\ncut = 1", {"s.toml:1", "outside quotes"});
  refused("a = 1\nstart = 2025-2030", {"s.toml:2", "give one number, such as a year"});
  for (const char* text : {"[\n", "[[=", "a = [}", "a = 5'é'", "a = -0Ó1", "a = [1979-05-27T]"})
    refused(text, {"s.toml:"});
  CHECK(Settings::parse("# é [\n[shock.2018-2019]\na = [ # ]\n 1e-3,\n 'é}' ]\n[\"é\"]\nb = '''\n['''")
            .entries()
            .size() == 2);
  refused("a = " + std::string(100'000, '['), {"s.toml:1", "limit of 32"});
  std::string deep;
  for (int i = 0; i < 100'000; ++i) deep += "\",\".";
  refused("\n" + deep + "a = 1", {"s.toml:2", "limit of 32"});
}

TEST_CASE("keys are checked all at once", "[scenario]") {
  const Project project;
  project.refuses(
      "[model]\nthetta = 4\nbeta = 1\npreset = 'basline'\nhorizon = 9\n[solver]\nhorizon = 1.5\n[shock.x]\ncutt = "
      "1\ntariff = '0,3'",
      {"7 faults", "s.toml:2: unknown key 'model.thetta'; the nearest is 'model.theta'", "s.toml:3: model.beta",
       "above 0 and below 1", "\"baseline\"", "nearest is 'solver.horizon'", "whole number",
       "nearest is 'shock.x.cut'"});
  project.refuses("model.theta = 1", {"s.toml:1", "must exceed model.eta - 1"});
  project.refuses("model.theta = '4.5'", {"remove the quotes"});
  project.refuses("model.theta = nan", {"model.theta"});
  project.refuses("model.theta = inf", {"model.theta"});
  project.refuses("solver.horizon = 2000000000", {"from 1 to 100000"});
  project.refuses("solver.horizon = 9\noutput.flow_years = [10]", {"s.toml:2", "past the horizon"});
  project.refuses("[sweep]\n'model.theta' = [2]", {"dyntrade sweep"});
  CHECK(project.resolve("output.flow_years = [9, 1, 9]").output.flow_years == std::vector{1, 9});
}

TEST_CASE("keys override the preset, and the resolved scenario repeats the run", "[scenario]") {
  const Project project;
  for (const auto& [name, parameters] : presets()) {
    CHECK(project.resolve("model.preset = '" + std::string(name) + "'").experiment.parameters == parameters);
  }
  const Scenario scenario = project.resolve(
      "[model]\nmu = 0.7\npreset = 'Fixed_Price'\nclosure = 'debt-elastic'\ninvestment = 'euler'\n[solver]\nmethod = "
      "'tatonnement'");
  CHECK(scenario.experiment.parameters ==
        Parameters{.nu_c = 0.88, .nu_x = 0.88, .mu = 0.7, .closure = Closure::debt_elastic, .one_final_price = true});
  CHECK(scenario.experiment.solver.method == Method::tatonnement);
  CHECK(scenario.experiment.shocks.empty());
  const Scenario again =
      resolve_scenario(Communicator::self(), Settings::parse(scenario.resolved.to_toml(), "elsewhere/s.toml"));
  CHECK(again.experiment.parameters == scenario.experiment.parameters);
  CHECK(again.data->flows == scenario.data->flows);
}

TEST_CASE("shocks name their countries, routes and years", "[scenario]") {
  const Project project;
  const Shock tariff = project.shock(
      "tariff = 0.25\nimporters = 'USA'\nexporters = ['Africa', 'NA']\nstart = 5\nphase_in = 2\nend = 9\nannounced = "
      "3");
  CHECK((tariff.kind == ShockKind::tariff && tariff.size == 0.25));
  CHECK(tariff.importers == std::vector{0});
  CHECK(tariff.exporters == std::vector{1, 2});
  CHECK(std::vector{tariff.start, tariff.phase_in, tariff.end.value_or(0), tariff.announced} ==
        std::vector{5, 2, 9, 3});
  CHECK(project.shock("cut = -3\nbetween = 'USA,CIV'").exporters == std::vector{0, 2});
  check_mentions(listed(project.resolve("shock.a.tariff = 25").warnings), {"2500%", "write 0.25"});
  CHECK(project.shock("trade_to_gdp = 90").trade_to_gdp == 90);
  CHECK(project.shock("autarky = 'bloc'\ncountries = ['africa']").kind == ShockKind::autarky_bloc);
  CHECK(project.shock("autarky = 'each'").kind == ShockKind::autarky_each);
  CHECK(project.shock("productivity_investment = 0.1").kind == ShockKind::productivity_investment);
  CHECK(project.shock("population = 0.1\ncountries = ['NA']").countries == std::vector{1});

  const std::vector<std::pair<std::string, std::string>> faults{
      {"", "is empty"},
      {"start = 2", "does not say what changes"},
      {"cut = 0.1\ntariff = 0.1", "cut, tariff together"},
      {"cut = 55", "up to 1"},
      {"cut = 0.1\nimporters = []", "list is empty"},
      {"cut = 0.1\nimporters = ['none']\n[groups]\nnone = []", "list is empty"},
      {"cut = 0.1\nimporters = ['US']", "write USA"},
      {"cut = 0.1\nbetween = ['USA']", "home sales"},
      {"cut = 0.1\nbetween = ['USA', 'NA']\nimporters = ['NA']", "keep one"},
      {"cut = 0.1\ncountries = ['USA']", "use importers"},
      {"population = 0.1\nimporters = ['USA']", "use countries"},
      {"cut = 0.1\nannounced = 2", "after the start"},
      {"cut = 0.1\nstart = 5\nend = 4", "before the start"},
      {"autarky = 'bloc'", "closes no border"},
      {"autarky = 'each'\nphase_in = 2", "open or closed"},
      {"cut = 0.1\n[groups]\na = ['b']\nb = ['a']", "contains itself"},
      {"cut = 0.1\n[groups]\nusa = ['NA']", "has that name"},
      {"cut = 0.1\nimporters = ['NA']\n[economy]\ndrop = ['na']", "because of economy.drop"}};
  for (const auto& [keys, mend] : faults) project.refuses("[shock.a]\n" + keys, {"s.toml:", mend});
}

TEST_CASE("routes come from a file beside the scenario", "[scenario]") {
  const Project project;
  const std::string toml = "shock.a.tariff = 'routes.csv'";
  write_text(project.folder / "routes.csv", "exporter;importer;tariff\nciv;USA;0,25\n");
  const Scenario scenario = project.resolve(toml);
  REQUIRE(scenario.experiment.shocks[0].routes.size() == 1);
  const RouteShock route = scenario.experiment.shocks[0].routes[0];
  CHECK((route.importer == 0 && route.exporter == 2 && route.size == 0.25));
  write_text(project.folder / "routes.csv", "exporter,importer,value\nCIV,USA,0.26\n");
  CHECK(project.resolve(toml).experiment.shocks[0].routes.at(0).size == 0.26);

  write_text(project.folder / "routes.csv",
             "importer,exporter,value\nUSA,NA,0.1\nUSA,NA,0.2\nNA,NA,1\nNA,CIV,-2\nNA,XYZ,1\n");
  project.refuses(toml, {"routes.csv:4: home", "routes.csv:5", "routes.csv:6"});
  write_text(project.folder / "routes.csv", "importer,exporter,value\nUSA,NA,0.1\nUSA,NA,0.2\n");
  project.refuses(toml, {"routes.csv:3: the route from NA to USA is repeated"});
  write_text(project.folder / "routes.csv", "importer,exporter,value\n");
  project.refuses(toml, {"no routes"});
}

TEST_CASE("the initial position is given by country", "[scenario]") {
  const Project project;
  const InitialPosition initial =
      project
          .resolve("groups.g = ['NA', 'CIV']\n[initial]\ncapital_multiple.g = 0.5\nassets = { USA = -0.1, civ = 0.1 }")
          .experiment.initial;
  CHECK(initial.capital_multiple == std::vector{1.0, 0.5, 0.5});
  CHECK(initial.assets == std::vector{-0.1, 0.0, 0.1});
  project.refuses("initial.capital = 'data'", {"capital and gdp_nominal"});
  project.refuses("initial.assets.all = 0.1", {"own line"});
  project.refuses("initial.assets = { USA = 1, usa = 2 }", {"has a value already"});
}

TEST_CASE("the starting scenario and the manual show every key", "[scenario]") {
  std::string all_on;
  for (const std::string& line : split(scenario_keys().starting_scenario(default_scenario()), '\n')) {
    all_on += (line.starts_with("#   ") || line.starts_with("# [") ? line.substr(2) : line) + '\n';
  }
  CHECK(scenario_keys().resolve(Settings::parse(all_on)).entries().size() == scenario_keys().all().size());
  CHECK_THAT(read_text(source_folder() / "docs/scenarios.md"), Catch::Contains(scenario_keys().markdown_table()));
}

TEST_CASE("a job's control group limits the memory", "[scenario]") {
  const Scratch root;
  write_text(root / "proc/self/cgroup", "0::/job/task\n");
  write_text(root / "sys/fs/cgroup/job/task/memory.max", "max\n");
  write_text(root / "sys/fs/cgroup/job/memory.max", "5000\n");
  CHECK(node_memory_limit(root.path()) == 5000);
  write_text(root / "proc/self/cgroup", "4:memory:/job\n");
  write_text(root / "sys/fs/cgroup/memory/job/memory.limit_in_bytes", "7000\n");
  CHECK(node_memory_limit(root.path()) == 7000);
}

TEST_CASE("ranks on one node share its memory", "[ranks]") {
  const Communicator ranks = Communicator::world();
  const double limit = node_memory_limit();
  CHECK(!memory_shortage(ranks, {2e6, 1e6}));
  // Each of the three ranks would fit alone.
  const MemoryShortage shortage = memory_shortage(ranks, {0.7 * limit, 0.4 * limit}).value_or(MemoryShortage{});
  CHECK(shortage.available == limit);
  CHECK(shortage.needed == Approx(1.5 * limit));
}

TEST_CASE("every rank gets rank 0's data or its error, and data are read once", "[ranks]") {
  const Communicator ranks = Communicator::world();
  // Each rank has a folder of its own, and only rank 0's holds the files.
  const Scratch folder;
  if (ranks.is_root()) {
    write_sample(folder / "data");
    write_text(folder / "s.toml", "economy.data = 'data'");
  }
  Settings settings = Settings::read(ranks, folder / "s.toml");
  DataCache cache;
  const Scenario scenario = resolve_scenario(ranks, settings, cache);
  CHECK(scenario.data->flows == parse(sample_countries, sample_trade).world.flows);
  CHECK(scenario.data->name[2] == "Côte d'Ivoire");

  std::filesystem::remove(folder / "data/trade.csv");
  settings.set("model.theta", 8);
  CHECK(resolve_scenario(ranks.split(ranks.rank() % 2), settings, cache).data == scenario.data);
  check_refused([&] { resolve_scenario(ranks, settings); }, {"trade.csv", "cannot read"});
}

}  // namespace dyntrade::test
