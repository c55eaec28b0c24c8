#include <chrono>
#include <cmath>
#include <csignal>
#include <random>
#include <sstream>
#include <thread>

#include <catch2/catch.hpp>

#include "base/format.hpp"
#include "files/csv_reader.hpp"
#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "support/process.hpp"
#include "support/same_numbers.hpp"
#include "sweep/collect.hpp"

using namespace dyntrade;
using Catch::Contains;
namespace fs = std::filesystem;
using Words = std::vector<std::string>;

namespace {

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

test::Finished expect(int exit_code, const Words& arguments, int ranks = 1) {
  test::Finished result = test::run_dyntrade(arguments, ranks);
  INFO(result.out << result.err);
  REQUIRE(result.exit_code == exit_code);
  return result;
}

/// Three countries, with the stored files of the first format that were made from them.
fs::path stored() { return test::source_folder() / "tests/formats/v1/sweeps"; }

/// The command for a sweep of these lines, less its --out.
Words sweep_of(const test::Scratch& scratch, const std::string& lines, const std::string& scenario = "") {
  test::write_text(scratch / "sweep.toml", scenario + "\n[sweep]\n" + lines);
  return {"sweep", scratch / "sweep.toml"};
}

Words long_sweep(const test::Scratch& scratch, int cuts) {
  return sweep_of(scratch,
                  fmt::format("'model.theta' = [3, 6]\n'shock.a.cut' = {{ from = 0.1, to = 0.7, count = {} }}", cuts),
                  "solver.horizon = 40");
}

using test::require_rows;

void require_same_welfare(const fs::path& expected, const fs::path& found, const std::string& ignored = {}) {
  test::require_same_table(expected / "welfare.csv", found / "welfare.csv", ignored);
}

/// Reads every saved number, so it also shows that every file opens.
int cases_saved(const fs::path& folder) {
  if (!fs::exists(folder / "checkpoint/plan.h5")) return 0;
  int count = 0;
  SweepFolder::open(folder).read({}, true,
                                 [&](const SweepFolder::Batch& batch) { count += std::ssize(batch.records); });
  return count;
}

void wait_until(const std::function<bool()>& condition) {
  for (int naps = 0; !condition(); ++naps) {
    if (naps == 30'000) FAIL("waited in vain");
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

/// mpirun puts each rank in a process group of its own.
void kill_with_ranks(const test::Process& job) {
  std::istringstream children(test::read_text(fmt::format("/proc/{0}/task/{0}/children", job.id())));
  for (pid_t child = 0; children >> child;) kill(child, SIGKILL);
  kill(job.id(), SIGKILL);
}

int newton_steps(const fs::path& folder) {
  const std::string summary = test::read_text(folder / "summary.json");
  return std::stoi(summary.substr(summary.find(':', summary.find("newton_steps")) + 1));
}

}  // namespace

TEST_CASE("each case is the solve of its own scenario and data", "[commands]") {
  const test::Scratch scratch;
  fs::copy(stored() / "data", scratch / "three");
  const Words sweep =
      sweep_of(scratch,
               "'economy.data' = ['three', 'world2011']\n'model.preset' = ['fixed-price', 'imbalances']\n"
               "'model.theta' = [0.5, 6]",
               "solver.horizon = 20\nshock.global.cut = 0.55");
  const auto result = expect(3, sweep + Words{"--out", scratch / "out", "--store-paths"}, 2);
  CHECK_THAT(result.out, Contains("4 of 8 cases converged, 4 invalid") && Contains("must exceed model.eta - 1"));
  const CsvTable welfare = CsvTable::read(scratch / "out/welfare.csv");
  CHECK(welfare.header() == Words{"case", "economy.data", "model.preset", "model.theta", "iso", "name", "dynamic_gain",
                                  "steady_state_gain", "static_gain", "half_life"});
  CHECK(welfare.rows() == 2 * 3 + 2 * 93);

  const Words solve{"solve", "--set", "solver.horizon=20", "--set", "model.theta=6", "--out", scratch / "one"};
  expect(0, solve + Words{"--data", scratch / "three", "--set", "model.preset=fixed-price"});
  require_rows(CsvTable::read(scratch / "one/welfare.csv"), welfare);
  const auto alone = expect(0, solve);
  require_rows(CsvTable::read(scratch / "one/welfare.csv"), welfare, 2 * 3 + 93);

  const CsvTable cases = CsvTable::read(scratch / "out/cases.csv", {{"status"}});
  const std::string warnings(cases.text(7, cases.column("warnings")));
  CHECK_THAT(warnings, Contains("horizon"));
  CHECK_THAT(alone.err, Contains(warnings.substr(0, warnings.find(" | "))));
  const Table capital = Hdf5Reader(scratch / "out/sweep.h5", "dyntrade sweep", 1).table("/paths/7/capital", 20, 93);
  const Table single = Hdf5Reader(scratch / "one/results.h5", "dyntrade results", 3).table("/paths/capital");
  CHECK(capital(19, 92) == Approx(single(19, 92)).epsilon(1e-8));
}

TEST_CASE("cases that start from their neighbours end where they would alone, and no shock gains exactly 0",
          "[commands]") {
  const test::Scratch scratch;
  const fs::path data = GENERATE(stored() / "data", test::source_folder() / "tests/formats/v2/sectors/data");
  const auto sweep = [&](const std::string& out, const std::string& lines, const Words& more, int ranks) {
    expect(0, sweep_of(scratch, lines, "solver.horizon = 30") + Words{"--data", data, "--out", scratch / out} + more,
           ranks);
  };
  const std::string presets = "'model.preset' = ['baseline', 'imbalances']\n";
  const std::string along = presets + "'shock.a.cut' = { from = -0.25, to = 0.5, count = 13 }";
  sweep("along", along, {}, 1);
  sweep("in pairs", along, {"--ranks-per-case", "2"}, 2);
  require_same_welfare(scratch / "along", scratch / "in pairs");

  const CsvTable welfare = CsvTable::read(scratch / "along/welfare.csv");
  for (const auto& [number, cut] : {std::pair{25, "0.5"}, {17, "0"}}) {
    expect(0, {"solve", "--data", data, "--out", scratch / "one", "--set", "solver.horizon=30", "--set",
               std::string("shock.global.cut=") + cut});
    require_rows(CsvTable::read(scratch / "one/welfare.csv"), welfare, 3 * number);
  }
  for (const int row : {3 * 4, 3 * 17}) CHECK(welfare.number(row, welfare.column("dynamic_gain")) == 0);
}

TEST_CASE("a sweep keeps what a single run says under its table", "[commands]") {
  const test::Scratch scratch;
  fs::copy(stored() / "data", scratch / "three");
  const std::string scenario = "economy.data = 'three'\nsolver.horizon = 20\nshock.a.trade_to_gdp = 40";
  test::write_text(scratch / "one.toml", scenario);
  const std::string alone = expect(0, {"solve", scratch / "one.toml", "--out", scratch / "one"}).out;
  const auto cut_in = [](const std::string& text) { return std::stod(text.substr(text.find("cut = ") + 6)); };
  const Words sweep = sweep_of(scratch, "'initial.capital_multiple.all' = [1, 0.8, 0.9]", scenario);
  CHECK_THAT(expect(0, sweep + Words{"--out", scratch / "out"}, 2).out,
             Contains("note on 2 cases: Year 1 is no steady state"));
  const CsvTable cases = CsvTable::read(scratch / "out/cases.csv", {{"status"}});
  const std::string first(cases.text(0, cases.column("notes")));
  CHECK_THAT(first, !Contains("no-shock") && !Contains("fitted"));
  CHECK(cut_in(first) == Approx(cut_in(alone)).epsilon(1e-5));

  const Words data = sweep_of(scratch, "'economy.data' = ['world2011', 'paper2017']", "solver.horizon = 5");
  CHECK_THAT(expect(0, data + Words{"--out", scratch / "data"}).out, Contains("note on 1 case: The economy is fitted"));
  const fs::path cycles = test::source_folder() / "inputs/cycles/customer-capital-sweep.toml";
  CHECK_THAT(expect(0, {"sweep", cycles, "--out", scratch / "cycles"}).out, Contains("cases: Unverified"));
}

TEST_CASE("solve, sweep and cycles leave each other's folders alone", "[commands]") {
  const test::Scratch scratch;
  const std::vector<Words> commands{{"solve", "--data", stored() / "data"},
                                    sweep_of(scratch, "'shock.a.cut' = [0.1]", "solver.horizon = 5"),
                                    {"cycles", test::source_folder() / "inputs/cycles/comovement-two-country.toml"}};
  for (const Words& owner : commands) {
    const Words out{"--out", scratch / owner[0]};
    expect(0, owner + out);
    for (const Words& next : commands) {
      const std::string message = expect(next == owner ? 0 : 2, next + out).err;
      if (next != owner) CHECK_THAT(message, Contains("holds the results of `dyntrade " + owner[0]));
    }
  }
}

TEST_CASE("lone runs need no temporary folder, on which shards started together would race", "[commands]") {
  const test::Scratch scratch;
  test::write_text(scratch / "file", "");
  const Words unusable{"env", "OMPI_MCA_orte_tmpdir_base=" + scratch / "file/folder"};
  const test::Finished result = test::run(unusable + test::dyntrade_command({"check"}));
  INFO(result.err);
  CHECK(result.exit_code == 0);
}

TEST_CASE("ranks, groups, shards and first guesses leave the table as it is", "[commands]") {
  const test::Scratch scratch;
  const Words sweep = long_sweep(scratch, 3);
  expect(0, sweep + Words{"--out", scratch / "clean"});
  expect(0, {"solve", "--out", scratch / "guess"});
  // Over TCP, as between nodes.
  Words over_tcp = test::dyntrade_command(sweep + Words{"--out", scratch / "groups", "--ranks-per-case", "2",
                                                        "--first-guess", scratch / "guess/results.h5"},
                                          4);
  over_tcp.insert(over_tcp.begin(), {"env", "OMPI_MCA_btl=self,tcp", "OMPI_MCA_btl_tcp_if_include=lo"});
  REQUIRE(test::run(over_tcp).exit_code == 0);
  require_same_welfare(scratch / "clean", scratch / "groups");

  const Words sharded = sweep + Words{"--out", scratch / "shards", "--shard"};
  expect(0, sharded + Words{"2/3"});
  expect(0, sharded + Words{"0/3"});
  CHECK_THAT(expect(3, {"collect", scratch / "shards"}).out,
             Contains("missing cases: 1, 4\nunfinished shards, of 3: 1"));
  expect(0, sharded + Words{"1/3"});
  expect(0, {"collect", scratch / "shards"});
  require_same_welfare(scratch / "clean", scratch / "shards");
}

TEST_CASE("a fault of the whole sweep is refused once, before anything is written", "[commands]") {
  const test::Scratch scratch;
  const Words out{"--out", scratch / "out"};
  const std::string error = expect(2, sweep_of(scratch, "'model.thetta' = [2, 4]") + out, 3).err;
  CHECK_THAT(error, Contains("sweep.toml:3") && Contains("nearest is 'model.theta'"));
  CHECK(error.find("error:") == error.rfind("error:"));
  CHECK_THAT(expect(2, long_sweep(scratch, 2) + out + Words{"--set", "model.theta=5"}).err,
             Contains("also given by --set"));
  CHECK_THAT(expect(2, {"collect", scratch.path()}).err, Contains("holds no sweep"));
  CHECK_FALSE(fs::exists(scratch / "out"));
}

TEST_CASE("a case with no solution is recorded, and the others go on", "[commands]") {
  const test::Scratch scratch;
  const Words sweep = sweep_of(scratch, "'solver.tolerance' = [1e-30, 1e-10]", "shock.a.cut = 0.5");
  const auto result = expect(3, sweep + Words{"--data", stored() / "data", "--out", scratch / "out"});
  CHECK_THAT(result.out, Contains("1 of 2 cases converged, 1 failed\nfailed: case 0"));
  CHECK(CsvTable::read(scratch / "out/welfare.csv").rows() == 3);
}

TEST_CASE("a signal or the wall time saves a sweep, which goes on with other ranks", "[kills]") {
  const test::Scratch scratch;
  const fs::path out = scratch / "out";
  // Only stopping saves, and the sweep is too long to end by itself.
  const Words sweep = long_sweep(scratch, 500'000) + Words{"--out", out, "--checkpoint-every", "1h"};
  int saved = 0;
  for (const auto& [signal, ranks] : {std::pair{SIGUSR1, 3}, {SIGTERM, 1}, {SIGINT, 1}, {0, 2}}) {
    test::Process job(test::dyntrade_command(sweep + Words{"--wall-time", signal == 0 ? "1s" : "1h"}, ranks));
    wait_until([&] { return job.err_so_far().find("at a time") != std::string::npos; });
    if (signal != 0) kill(job.id(), signal);
    const test::Finished result = job.wait();
    INFO(result.err);
    REQUIRE(result.exit_code == 75);
    if (saved > 0) CHECK_THAT(result.err, Contains(fmt::format(", {} of them saved before", saved)));
    CHECK(cases_saved(out) >= saved);
    saved = cases_saved(out);
    CHECK_THAT(result.err, Contains(fmt::format("; {} of 1000000 cases are saved", saved)));
  }
  CHECK(saved > 0);
}

TEST_CASE("kills at random moments, and two jobs at once, end in the clean run's table", "[kills]") {
  const test::Scratch scratch;
  const Words sweep = long_sweep(scratch, 60) + Words{"--checkpoint-every", "0", "--out"};
  expect(0, sweep + Words{scratch / "clean"});

  const fs::path out = scratch / "killed";
  std::mt19937 random(2017);
  int saved = 0;
  int kills_with_work_left = 0;
  for (int round = 0; round < 12 && saved < 120; ++round) {
    test::Process job(test::dyntrade_command(sweep + Words{out}, round % 4 == 3 ? 2 : 1));
    // Most kills fall among the saves, however busy the machine is; the others while the program starts.
    if (round % 3 != 0 || round == 3) wait_until([&] { return cases_saved(out) > saved; });
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 80'000));
    kill_with_ranks(job);
    job.wait();
    REQUIRE(cases_saved(out) >= saved);
    saved = cases_saved(out);
    kills_with_work_left += saved > 0 && saved < 120 ? 1 : 0;
  }
  CHECK(kills_with_work_left > 0);
  expect(0, sweep + Words{out});
  require_same_welfare(scratch / "clean", out);

  test::Process rival(test::dyntrade_command(sweep + Words{scratch / "shared"}));
  expect(0, sweep + Words{scratch / "shared"});
  CHECK(rival.wait().exit_code == 0);
  require_same_welfare(scratch / "clean", scratch / "shared");
}

TEST_CASE("running out of room loses nothing that was saved", "[checkpoints]") {
  const test::Scratch scratch;
  const Words sweep = long_sweep(scratch, 6) + Words{"--checkpoint-every", "0", "--store-paths", "--out"};
  expect(0, sweep + Words{scratch / "clean"});
  // A case takes about 0.55 MB: the first limit stops a save, and the second the merged file.
  for (const auto& [kibibytes, all_saved] : {std::pair{2000, false}, {6000, true}}) {
    const Words limited{"bash", "-c", fmt::format("unset OMPI_MCA_btl; ulimit -f {}; exec \"$@\"", kibibytes), "bash"};
    // Or PMIx's own shared files would meet the limit first.
    const auto result = test::run(Words{"env", "PMIX_MCA_gds=hash", "UCX_TLS=self"} + limited +
                                  test::dyntrade_command(sweep + Words{scratch / "out"}));
    INFO(result.err);
    REQUIRE(result.exit_code == 1);
    CHECK_THAT(result.err, Contains("free some space"));
    CHECK(cases_saved(scratch / "out") > 0);
    CHECK((cases_saved(scratch / "out") == 12) == all_saved);
    CHECK_FALSE(fs::exists(scratch / "out/welfare.csv"));
  }
  expect(0, sweep + Words{scratch / "out"});
  require_same_welfare(scratch / "clean", scratch / "out");
}

TEST_CASE("a solve stopped after every step goes on, on any ranks, to the same result", "[checkpoints]") {
  const test::Scratch scratch;
  // Too few steps for the whole shock, so that some stops fall within the continuation.
  const Words solve{"solve", "--set", "solver.horizon=40", "--set", "solver.max_newton_steps=3", "--out"};
  expect(0, solve + Words{scratch / "clean"});
  const Words hurried = solve + Words{scratch / "out", "--wall-time", "0"};
  expect(75, hurried, 2);
  int stops = 1;
  while (stops < 40 && test::run_dyntrade(hurried, stops == 2 ? 3 : 1).exit_code == 75) ++stops;
  CHECK(stops > 2);
  require_same_welfare(scratch / "clean", scratch / "out");
  CHECK_FALSE(fs::exists(scratch / "out/checkpoint.h5"));
}

TEST_CASE("a long solve saves at intervals and on USR1", "[kills]") {
  const test::Scratch scratch;
  const Words solve{"solve", "--set", "solver.horizon=3000", "--out"};
  expect(0, solve + Words{scratch / "clean"});
  for (const int signal : {SIGKILL, SIGUSR1}) {
    const fs::path out = scratch / std::to_string(signal);
    test::Process job(test::dyntrade_command(solve + Words{out, "--checkpoint-every", signal == SIGKILL ? "0" : "1h"}));
    wait_until([&] { return signal == SIGKILL ? fs::exists(out / "checkpoint.h5") : !job.err_so_far().empty(); });
    kill(job.id(), signal);
    CHECK(job.wait().exit_code == (signal == SIGKILL ? 128 + SIGKILL : 75));
    CHECK_THAT(expect(0, solve + Words{out}).err, Contains("going on from the checkpoint"));
    CHECK(newton_steps(out) < newton_steps(scratch / "clean"));
    require_same_welfare(scratch / "clean", out);
  }
}

TEST_CASE("an earlier result saves steps and changes nothing", "[checkpoints]") {
  const test::Scratch scratch;
  const Words guess{"--first-guess", scratch / "earlier/results.h5"};
  expect(0, {"solve", "--set", "shock.global.cut=0.549", "--out", scratch / "earlier"});
  expect(0, {"solve", "--out", scratch / "clean"});
  expect(0, Words{"solve", "--out", scratch / "out"} + guess, 2);
  CHECK(newton_steps(scratch / "out") < newton_steps(scratch / "clean"));
  require_same_welfare(scratch / "clean", scratch / "out");
  CHECK_THAT(expect(2, Words{"solve", "--set", "economy.drop=BLZ"} + guess).err, Contains("do not share BLZ"));
}

TEST_CASE("files of the first format go on, wherever they are moved, unless something differs", "[checkpoints]") {
  const std::string command = GENERATE("solve", "sweep");
  const test::Scratch scratch;
  fs::copy(stored(), scratch.path(), fs::copy_options::recursive);
  const Words run{command, scratch / (command + ".toml"), "--out"};
  const Words resume = run + Words{scratch / command};
  expect(0, run + Words{scratch / "clean"});

  CHECK_THAT(expect(2, resume + Words{"--set", "model.sigma=0.9"}, 2).err,
             Contains("model.sigma: 0.5 there, 0.9 here"));
  const std::string trade = test::read_text(scratch / "data/trade.csv");
  test::write_text(scratch / "data/trade.csv", trade.substr(0, trade.size() - 1) + ".5\n");
  CHECK_THAT(expect(2, resume).err, Contains("the file trade.csv of economy.data"));
  test::write_text(scratch / "data/trade.csv", trade);

  CHECK_THAT(expect(0, resume).err, Contains(command == "solve" ? "going on from" : "2 of them saved before"));
  // The stored cases keep their half-lives, which a new solve leaves out at so short a horizon.
  require_same_welfare(scratch / "clean", scratch / command, command == "sweep" ? "half_life" : "");

  Hdf5Writer(command == "solve" ? "dyntrade checkpoint" : "dyntrade sweep", 2)
      .save(scratch / (command == "solve" ? "solve/checkpoint.h5" : "sweep/checkpoint/plan.h5"));
  CHECK_THAT(expect(2, resume).err, Contains("format_version 2"));
}

TEST_CASE("every preset converges for elasticities from 1.5 to 12 and cuts from -0.5 to 1", "[convergence]") {
  const test::Scratch scratch;
  const Words sweep =
      sweep_of(scratch,
               "'model.preset' = ['fixed-price', 'fixed-rate', 'baseline', 'adjustment', 'imbalances']\n"
               "'model.theta' = [1.5, 2.5, 4, 8, 12]\n'shock.global.cut' = [-0.5, 0, 0.3, 0.7, 0.95, 1]");
  CHECK(expect(0, sweep + Words{"--out", scratch / "out"}, 2).out == "150 of 150 cases converged\n");
  const CsvTable cases = CsvTable::read(scratch / "out/cases.csv", {{"status"}});
  for (int row = 0; row < cases.rows(); ++row) CHECK(cases.number(row, cases.column("residual")) <= 1e-10);
}

TEST_CASE("the sweeps that ship run", "[convergence]") {
  const test::Scratch scratch;
  const fs::path folder = test::source_folder() / "inputs/sweeps";
  CHECK(expect(0, {"sweep", folder / "elasticity-cut-small.toml", "--out", scratch / "small"}).out ==
        "27 of 27 cases converged\n");
  CHECK(
      expect(0, {"sweep", folder / "elasticity-cut-large.toml", "--out", scratch / "large", "--shard", "0/1111"}).out ==
      "shard 0/1111: 10 of 10 cases converged\n");
}

TEST_CASE("the paper's iteration stops with a checkpoint, and goes on from it", "[checkpoints]") {
  const test::Scratch scratch;
  const Words solve{"solve", "--set", "solver.method=tatonnement", "--set", "solver.horizon=20", "--out"};
  expect(0, solve + Words{scratch / "clean"});
  expect(75, solve + Words{scratch / "out", "--wall-time", "0"}, 2);
  CHECK_THAT(expect(0, solve + Words{scratch / "out"}).err, Contains("going on from the checkpoint"));
  require_same_welfare(scratch / "clean", scratch / "out");
}
