// The keys of gradual adjustment through the program: its note, checkpoints and sweeps.

#include "dynamics/model/sector_parameters.hpp"
#include "dynamics/policy/policy.hpp"
#include "files/csv_reader.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

/// Three countries and two sectors, with a checkpoint and a sweep that a release without these keys began.
std::filesystem::path of_last_release(const std::string& name) {
  return source_folder() / "tests/formats/v2/sectors" / name;
}

Finished finishes_with(int exit_code, Texts arguments, const Texts& settings = {}) {
  for (const std::string& setting : settings) arguments.insert(arguments.end(), {"--set", setting});
  Finished finished = run_dyntrade(arguments);
  INFO(finished.out << finished.err);
  REQUIRE(finished.exit_code == exit_code);
  return finished;
}

TEST_CASE("a run says what adjusts at once, in a note and not a warning", "[commands]") {
  const Scratch folder;
  const Texts solve{"solve", of_last_release("solve.toml"), "--out", folder / "out"};
  const Finished instant = finishes_with(0, solve);
  check_mentions(instant.out, {"so its early years are long-run answers", "model.frictions = \"all\""});
  CHECK_THAT(instant.err, !Catch::Contains("frictions"));
  check_mentions(read_text(folder / "out/summary.json"), {"its early years are long-run answers"});
  check_mentions(finishes_with(0, solve, {"model.preset=baseline"}).out, {"which needs", "model.mu below 1"});
  check_mentions(finishes_with(0, solve, {"model.frictions=sourcing,capital"}).out,
                 {"In this run workers change sectors at once"});
  CHECK_THAT(finishes_with(0, solve, {"model.frictions=all"}).out, !Catch::Contains("long-run answers"));
}

TEST_CASE("a checkpoint with frictions goes on with the same values, and with no others", "[commands]") {
  const Scratch folder;
  const Texts keys{"model.frictions=all",         "model.switching=0.2",
                   "model.elasticity.inputs=0.5", "model.resource_share.all=0.1",
                   "economy.deficit_rule=own",    "shock.tax.export_tax=0.2",
                   "shock.tax.start=4",           "shock.tax.announced=3"};
  const auto solve = [&](const std::string& out) {
    return Texts{"solve", of_last_release("solve.toml"), "--out", folder / out, "--stop-file", folder / "stop"};
  };
  finishes_with(0, solve("whole"), keys);
  write_text(folder / "stop", "");
  finishes_with(75, solve("parts"), keys);
  for (const std::string other :
       {"model.frictions=sourcing", "model.switching=0.04", "model.labour_mu=0.5", "economy.deficit_rule=world"}) {
    Texts changed = keys;
    changed.push_back(other);
    check_mentions(finishes_with(2, solve("parts"), changed).err,
                   {"another scenario", other.substr(0, other.find('='))});
  }
  std::filesystem::remove(folder / "stop");
  check_mentions(finishes_with(0, solve("parts"), keys).err, {"going on from the checkpoint"});
  const auto welfare = [&](const std::string& out) {
    return read_results(folder.path() / out / "results.h5").solution.welfare;
  };
  CHECK(largest_gap(welfare("parts"), welfare("whole")) < 1e-7);
  finishes_with(0, {"verify", folder / "parts/results.h5"});
}

TEST_CASE("work that an earlier release began is not continued with frictions", "[commands]") {
  const Scratch folder;
  for (const std::string command : {"solve", "sweep"}) {
    std::filesystem::copy(of_last_release(command), folder / command, std::filesystem::copy_options::recursive);
    const Texts arguments{command, of_last_release(command + ".toml"), "--out", folder / command};
    check_mentions(finishes_with(2, arguments, {"model.frictions=all"}).err, {"model.frictions: not set there"});
    check_mentions(finishes_with(2, arguments, {"model.elasticity.final=0.5"}).err, {"model.elasticity.final"});
    finishes_with(0, arguments);
  }
  const Parameters stored = read_results(of_last_release("results.h5")).solution.experiment.parameters;
  CHECK(changed_sector_keys(stored).empty());
}

TEST_CASE("a sweep over frictions, nests and embargoes gives each case its own solve", "[commands]") {
  const PolicyProject world("tariff-level-order");
  const std::string base =
      "economy.data = 'trade.csv'\nsolver.horizon = 40\nshock.ban = { importers = ['USA'], exporters = ['CHN'] }\n"
      "shock.tax = { export_tax = 0.2, exporters = ['MEX'], sectors = ['CARS'] }\n";
  world.write("sweep.toml", base + R"([sweep]
"model.frictions" = ["none", "all", ["sourcing", "labour"]]
"shock.ban.embargo" = [false, true]
draws = 2
"model.sector_switching.CARS" = { uniform = [0.1, 0.9] }
"model.elasticity.final" = { uniform = [0.3, 0.9] }
)");
  finishes_with(0, {"sweep", world.folder() / "sweep.toml", "--out", world.folder() / "out"});
  const CsvTable table = CsvTable::read(world.folder() / "out/welfare.csv");
  REQUIRE(table.rows() == 36);
  const CsvTable cases = CsvTable::read(world.folder() / "out/cases.csv");
  for (int row = 0; row < cases.rows(); ++row) {
    CHECK((cases.text(row, cases.column("notes")).find("long-run answers") == std::string::npos) ==
          (cases.text(row, cases.column("model.frictions")) == "all"));
  }
  for (int row = 0; row < table.rows(); row += 3) {
    Settings settings = Settings::parse(base, world.folder() / "case.toml");
    for (const std::string key :
         {"model.frictions", "shock.ban.embargo", "model.sector_switching.CARS", "model.elasticity.final"})
      settings.assign(key + "=" + std::string(table.text(row, table.column(key))));
    CHECK(Answer(settings).gain(std::string(table.text(row, table.column("iso")))) ==
          Approx(table.number(row, table.column("dynamic_gain"))).epsilon(0).margin(1e-6));
  }
}

}  // namespace
}  // namespace dyntrade::test
