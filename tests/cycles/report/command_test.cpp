#include <cmath>
#include <filesystem>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "cycles/report/cycles_model.hpp"
#include "cycles/report/report_file.hpp"
#include "files/csv_reader.hpp"
#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "support/cycles_models.hpp"
#include "support/process.hpp"

using namespace dyntrade;
using Catch::Contains;
namespace fs = std::filesystem;

namespace {

std::string example(const std::string& name) { return test::source_folder() / "inputs/cycles" / (name + ".toml"); }

test::Finished run_cycles(const std::string& scenario, const std::string& out,
                          const std::vector<std::string>& changes = {}, int ranks = 1) {
  std::vector<std::string> arguments{"cycles", scenario, "--out", out};
  for (const std::string& change : changes) arguments.insert(arguments.end(), {"--set", change});
  return test::run_dyntrade(arguments, ranks);
}

double cell(const std::string& file, int row, const std::string& column) {
  const CsvTable table = CsvTable::read(file, {{column}}, {.decimal_mark = '.'});
  return table.number(row, table.column(column));
}

}  // namespace

TEST_CASE("A run stores the same numbers in every file, and its stored scenario repeats it", "[command]") {
  const test::Scratch scratch;
  const auto run = run_cycles(example("comovement-wine-cloth"), scratch / "a", {"simulation.periods=30"});
  REQUIRE(run.exit_code == 0);
  const cycles::StoredReport stored = cycles::read_report(scratch / "a/results.h5");
  CHECK(stored.model == "comovement");
  CHECK(cycles::report_text(stored.report) == run.out);
  CHECK(cell(scratch / "a/simulation.csv", 29, "output_DEU") ==
        stored.report.table("simulation").numbers("output_DEU")[29]);
  CHECK(cell(scratch / "a/statistics.csv", 0, "value") == stored.report.statistics[0].value);
  CHECK_THAT(test::read_text(scratch / "a/summary.json"), Contains("\"converged\": true"));

  test::write_text(scratch / "again.toml", stored.scenario);
  CHECK(run_cycles(scratch / "again.toml", scratch / "b", {}, 2).out == run.out);
  CHECK(test::read_text(scratch / "b/simulation.csv") == test::read_text(scratch / "a/simulation.csv"));

  test::write_text(scratch / "a/mine.csv", "kept");
  REQUIRE(run_cycles(example("comovement-wine-cloth"), scratch / "a").exit_code == 0);
  CHECK_FALSE(fs::exists(scratch / "a/simulation.csv"));
  CHECK(fs::exists(scratch / "a/mine.csv"));
}

TEST_CASE("A run without a solution leaves no numbers and loses no earlier ones", "[command]") {
  const test::Scratch scratch;
  const std::string scenario = example("comovement-two-country"), out = scratch / "out";
  REQUIRE(run_cycles(scenario, out).exit_code == 0);
  const std::string before = test::read_text(out + "/pairs.csv");
  CHECK(run_cycles(scenario, out, {"model.beta=2"}).exit_code == 2);
  CHECK(test::read_text(out + "/pairs.csv") == before);
  for (const int ranks : {1, 2}) {
    const auto failed = run_cycles(scenario, out, {"economy.sector_costs=100"}, ranks);
    CHECK(failed.exit_code == 3);
    CHECK(failed.out.empty());
    CHECK_THAT(failed.err, Contains("too little to determine its terms of trade"));
    CHECK_FALSE(fs::exists(out + "/pairs.csv"));
    CHECK(test::read_text(out + "/previous/pairs.csv") == before);
    CHECK_THAT(test::read_text(out + "/summary.json"), Contains("\"converged\": false"));
  }
}

TEST_CASE("Another command's results, and a later format, are refused", "[command]") {
  const test::Scratch scratch;
  Hdf5Writer("dyntrade results", 1).save(scratch / "results.h5");
  CHECK_THROWS_WITH(cycles::check_report_folder(scratch.path()), Contains("choose another folder"));
  Hdf5Writer("dyntrade cycles", 2).save(scratch / "results.h5");
  CHECK_THROWS_AS(cycles::read_report(scratch / "results.h5"), InputError);
}

TEST_CASE("A result of format version 1 still opens, and its scenario still runs", "[command]") {
  const cycles::StoredReport stored = cycles::read_report(test::source_folder() / "tests/formats/v1/cycles/results.h5");
  CHECK(stored.report.statistic("xc_output") == Approx(0.179355).margin(5e-7));
  const cycles::Report today = cycles::prepare(Settings::parse(stored.scenario)).run(cycles::Detail::everything);
  for (const cycles::Statistic& old : stored.report.statistics) {
    if (!std::isnan(old.value)) CHECK(today.statistic(old.name) == Approx(old.value).margin(1e-9));
  }
  for (const char* table : {"responses", "simulation"}) {
    CHECK_THAT(today.table(table).numbers("output_HOME"),
               Catch::Matchers::Approx(stored.report.table(table).numbers("output_HOME")).margin(1e-9));
  }
}

TEST_CASE("Bad scenarios are refused by key, before any solve", "[command]") {
  const auto [change, message] = GENERATE(table<std::string, std::string>({
      {"model.name=comovment", "comovement"},
      {"model.gama=2", "the nearest is 'model.gamma'"},
      {"model.rho=0", "model.rho is 0"},
      {"model.theta=1", "model.theta"},
      {"model.g_a=0.9", "model.beta is too high"},
      {"shocks.corr_tau_other=0.5", "negative variance"},
      {"shocks.corr_a_same_sector=0.9", "negative variance"},
      {"economy.population=[1,2]", "economy.population has 2 values"},
      {"economy.world_population=600", "economy.world_population above 632"},
      {"economy.sectors=2", "economy.sector_costs has 3 values"},
      {"economy.rest_of_world=1000", "use fewer"},
      {"economy.countries=USA,CAN,GBR,FRA,DEU,ITA,usa", "'USA' twice"},
      {"economy.countries=USA,CAN,GBR,FRA,DEU,ITA,CHN", "CHN needs a row and a column"},
      {"economy.route_costs=absent.csv", "absent.csv"},
      {"economy.reported=USA", "at least two"},
      {"economy.data=world2011", "cannot be used with economy.data"},
      {"economy.drop=USA", "applies only to a data folder"},
      {"cost_change.importers=US", "the nearest is 'USA'"},
      {"responses.partner=USA", "name another"},
      {"responses.sector=4", "from 1 to 3"},
      {"moments.shortest=40", "below moments.longest"},
  }));
  Settings settings = Settings::parse(test::read_text(example("comovement")));
  settings.assign(change);
  if (change == "economy.rest_of_world=1000") settings.assign("economy.sectors=100");
  CHECK_THROWS_MATCHES(cycles::prepare(settings), InputError,
                       Catch::Predicate<InputError>(
                           [wanted = message](const InputError& fault) { return Contains(wanted).match(fault.what()); },
                           "says " + message));
}

TEST_CASE("check validates a business-cycle scenario, and solve says where it belongs", "[command]") {
  CHECK_THAT(test::run_dyntrade({"check", example("comovement")}).out, Contains("sigma_tau = 0.0485"));
  CHECK(test::run_dyntrade({"check", example("comovement"), "--set", "model.rho=0"}).exit_code == 2);
  CHECK_THAT(test::run_dyntrade({"solve", example("comovement")}).err, Contains("'dyntrade cycles'"));
}

TEST_CASE("A sweep gives each case the statistics of a single run", "[command]") {
  const test::Scratch scratch;
  test::write_text(scratch / "sweep.toml", test::read_text(example("comovement-two-country")) +
                                               "[sweep]\n\"economy.sector_costs\" = [1.76, 100, 0.5]\n");
  const auto run = test::run_dyntrade({"sweep", scratch / "sweep.toml", "--out", scratch / "out", "--store-paths"}, 2);
  CHECK(run.exit_code == 3);
  const CsvTable cases = CsvTable::read(scratch / "out/cases.csv", {{"status"}});
  REQUIRE(cases.rows() == 3);
  CHECK(cases.text(0, cases.column("status")) == "converged");
  CHECK(cases.text(1, cases.column("status")) == "failed");
  CHECK(cases.text(2, cases.column("status")) == "invalid");

  const cycles::Report single = cycles::prepare(Settings::parse(test::read_text(example("comovement-two-country"))))
                                    .run(cycles::Detail::everything);
  CHECK(cell(scratch / "out/statistics.csv", 3, "value") == Approx(single.statistics[3].value));
  CHECK_THAT(Hdf5Reader(scratch / "out/sweep.h5", "dyntrade sweep", 1)
                 .doubles("/paths/0/response.trade_cost.output_HOME")
                 .back(),
             Catch::WithinRel(single.table("responses").numbers("output_HOME").back(), 1e-9));
}

TEST_CASE("The paper's tables are printed with their misses", "[command]") {
  const test::Scratch scratch;
  const auto run = test::run_dyntrade({"reproduce", "--paper", "ishise2009", "--out", scratch / "out"});
  CHECK(run.exit_code == 0);
  CHECK_THAT(run.out, Contains("Table 11") && Contains("MISS") && Contains("stand-ins"));
  CHECK(cell(scratch / "out/table11.csv", 0, "published") == 5.08);
}

TEST_CASE("The manual lists every key of the comovement model", "[command]") {
  const std::string manual = test::read_text(test::source_folder() / "docs/comovement.md") +
                             test::read_text(test::source_folder() / "docs/cycles.md");
  for (const cycles::CyclesModel& model : cycles::models()) {
    if (!model.name.starts_with("comovement")) continue;
    for (const Key& key : model.keys) {
      if (!key.name.starts_with("economy.") || key.name == "economy.data") CHECK_THAT(manual, Contains(key.name));
    }
  }
}
