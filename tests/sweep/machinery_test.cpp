#include <chrono>
#include <cmath>
#include <random>
#include <thread>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/csv_reader.hpp"
#include "parallel/memory.hpp"
#include "support/process.hpp"
#include "sweep/progress.hpp"
#include "sweep/sweep.hpp"

using namespace dyntrade;
using Catch::Contains;
namespace fs = std::filesystem;

namespace {

SweepCases cases_of(const std::string& lines, const fs::path& file = "sweep.toml") {
  return {Communicator::self(), Settings::parse("[sweep]\n" + lines, file)};
}

std::string values_of(const SweepCases& cases) {
  std::string text;
  for (std::int64_t number = 0; number < cases.count(); ++number) {
    for (const Setting& setting : cases.values(number)) text += plain_text(setting.value) + " ";
    text += "|";
  }
  return text;
}

/// Case x has 1 + x mod 3 rows, and row r holds x to the power r + 1. It is invalid where x < 0.
class Powers : public Model {
 public:
  std::function<void(int x, const CaseOptions&)> before_case = [](int, const CaseOptions&) {};
  std::function<MemoryNeed(int x)> need = [](int) { return MemoryNeed{}; };
  int cases_led = 0;
  int largest_group = 0;

  TableLayout layout() const override { return {"powers", {"power"}, {"value"}}; }
  std::string command() const override { return "sweep"; }
  bool claims(const Settings&) const override { return true; }
  const Keys& keys() const override {
    static const Keys keys({key_with_default("x", Type::integer, 0, "The base", Range::from(0))});
    return keys;
  }
  void solve_to_folder(const Communicator&, Settings, const RunOptions&) override { FAIL("only sweeps use it"); }
  /// A list that holds this object, and does not own it.
  operator Models() {
    Models models;
    models.add({std::shared_ptr<void>(), this});
    return models;
  }

  CheckedScenario check(const Communicator& group, const Settings& settings, const std::optional<fs::path>&) override {
    if (settings.integer("x") < 0) throw InputError("x is negative");
    if (memory_shortage(group, need(settings.integer("x")))) throw InputError("too large by itself");
    return {};
  }
  CaseOutput solve(const Communicator& group, const Settings& settings, const CaseOptions& options) override {
    check(group, settings, {});
    const int x = settings.integer("x");
    cases_led += group.is_root() ? 1 : 0;
    largest_group = std::max(largest_group, static_cast<int>(group.sum(1.0)));
    group.on_root([&] { before_case(x, options); });
    CaseOutput output{.values = Table(1 + x % 3, 1)};
    for (int row = 0; row < output.values.rows(); ++row) {
      output.labels.push_back(fmt::format("power {}", row + 1));
      output.values(row, 0) = std::pow(x, row + 1);
    }
    if (x == 7) output.warnings = {"seven is odd", "and prime"};
    // Too large for MPI to send without the receiver's help.
    if (options.store_paths) output.paths.push_back({"filled", Table(100, 100, x)});
    return output;
  }
};

Settings counting_to(int count) {
  return Settings::parse(fmt::format("[sweep]\nx = {{ from = 0, to = {}, step = 1 }}", count - 1));
}

void require_powers(const fs::path& folder, int count) {
  std::string expected = "case,x,power,value\n";
  for (int x = 0; x < count; ++x) {
    for (int power = 1; power <= 1 + x % 3; ++power) {
      expected += fmt::format("{0},{0},power {1},{2}\n", x, power, std::pow(x, power));
    }
  }
  REQUIRE(test::read_text(folder / "powers.csv") == expected);
  REQUIRE(CsvTable::read(folder / "cases.csv", {{"status"}}).rows() == count);
}

std::vector<fs::path> parts_in(const fs::path& folder) {
  std::vector<fs::path> parts;
  for (const auto& entry : fs::directory_iterator(folder / "checkpoint")) {
    if (entry.path().filename() != "plan.h5") parts.push_back(entry.path());
  }
  return parts;
}

SweepSummary run_alone(const Settings& file, Powers& model, const SweepOptions& options) {
  return run_sweep(Communicator::self(), file, model, options).value();
}

/// Rank 0's scratch folder, known to every rank.
fs::path shared_folder(const test::Scratch& scratch) {
  std::string folder = scratch.path();
  Communicator::world().broadcast(folder);
  return folder;
}

}  // namespace

TEST_CASE("cases are the product of the lines, the last varying fastest", "[machinery]") {
  CHECK(values_of(cases_of("z = ['a', 'b']\n'm.y' = [1, 2.5, [3, 4]]")) ==
        "a 1 |a 2.5 |a [3, 4] |b 1 |b 2.5 |b [3, 4] |");
  CHECK(values_of(cases_of("x = { from = -0.3, to = 0.3, count = 7 }")) == "-0.3 |-0.2 |-0.1 |0 |0.1 |0.2 |0.3 |");
  CHECK(values_of(cases_of("x = { from = 1, to = 0.4, step = -0.2 }")) == "1 |0.8 |0.6 |0.4 |");
  CHECK(values_of(cases_of("x = { from = 1e-3, to = 1, count = 4, log = true }")) == "0.001 |0.01 |0.1 |1 |");

  const test::Scratch scratch;
  test::write_text(scratch / "draws.csv", "case;m.theta;m.preset\r\n1;4,5;baseline\r\n2;6,25;fixed-rate\r\n");
  const SweepCases drawn = cases_of("cases = 'draws.csv'\nx = [0, 1]", scratch / "sweep.toml");
  CHECK(values_of(drawn) == "4.5 baseline 0 |4.5 baseline 1 |6.25 fixed-rate 0 |6.25 fixed-rate 1 |");
  CHECK(drawn.settings(2).number("m.theta") == 6.25);
  test::write_text(scratch / "draws.csv", "a,b\n1,2\n3,\n");
  CHECK_THROWS_WITH(cases_of("cases = 'draws.csv'", scratch / "sweep.toml"), Contains("draws.csv:3"));
}

TEST_CASE("a malformed sweep is refused with its line", "[machinery]") {
  const auto [line, fault] = GENERATE(table<std::string, std::string>({
      {"x = 4", "must be a list"},
      {"x = []", "no values"},
      {"x = { from = 0, to = 1 }", "'count'"},
      {"x = { from = 0, to = inf, count = 2 }", "'to'"},
      {"x = { from = 0, to = 1, cuont = 3 }", "nearest is 'count'"},
      {"x = { from = 0, to = 1, count = 2.5 }", "whole number"},
      {"x = { from = 0, to = 1, count = 1 }", "both ends"},
      {"x = { from = 0, to = 1, step = 0.3 }", "do not lead"},
      {"x = { from = 0, to = 1, step = 0 }", "do not lead"},
      {"x = { from = 0, to = 1, count = 3, log = true }", "above 0"},
      {"x = { from = 0, to = 1, count = 1e30 }", "limit"},
  }));
  CHECK_THROWS_WITH(cases_of(line), Contains("sweep.toml:2") && Contains(fault));
}

TEST_CASE("too many cases, no cases and bad shards are refused", "[machinery]") {
  CHECK_THROWS_WITH(cases_of("x = { from = 0, to = 1, count = 5000 }\ny = { from = 0, to = 1, count = 5000 }"),
                    Contains("25000000 cases"));
  CHECK_THROWS_WITH(cases_of(""), Contains("varies nothing"));
  for (const char* text : {"2/2", "-1/2", "1", "0/0", "a/b", "1/2/3", "0/99999999999", "/2"}) {
    CHECK_THROWS_AS(Shard::parse(text), InputError);
  }
}

TEST_CASE("lengths of time are read as Slurm and people write them", "[machinery]") {
  for (const auto& [text, seconds] : std::map<std::string, double>{{"90", 90},
                                                                   {"0.5s", 0.5},
                                                                   {"15m", 900},
                                                                   {"2h", 7200},
                                                                   {"2:30", 150},
                                                                   {"1:02:03", 3723},
                                                                   {"2-01:00:00", 176400}}) {
    CHECK(parse_duration(text, "--wall-time") == seconds);
  }
  for (const char* text : {"", "-5", "soon", "1:2:3:4", "1-2:3", "5:", "inf", "nan", "h"}) {
    CHECK_THROWS_WITH(parse_duration(text, "--wall-time"), Contains("--wall-time"));
  }
  const Progress progress(100, 1000);
  CHECK(progress.line(300, 50) == "300 of 1000 cases, 4.0 a second, 2 min 55 s left");
  CHECK(progress.line(110, 100) == "110 of 1000 cases, 360.0 an hour, 2 h 28 min left");
}

TEST_CASE("any overlapping shards that cover the cases give the one table", "[machinery]") {
  std::mt19937 random(GENERATE(1, 2, 3, 4));
  const int count = 1 + static_cast<int>(random() % 900);
  const test::Scratch scratch;
  const test::Scratch elsewhere;
  Powers model;
  const std::int64_t shards = 2 + static_cast<std::int64_t>(random() % 5);
  for (std::int64_t index = 0; index < shards; ++index) {
    run_alone(counting_to(count), model, {.out = scratch.path(), .shard = {index, shards}});
  }
  CHECK(model.cases_led == count);
  // As if another job had run some of the same cases at the same time.
  run_alone(counting_to(count), model, {.out = elsewhere.path(), .shard = {0, 3}});
  for (const fs::path& part : parts_in(elsewhere.path())) fs::copy(part, scratch.path() / "checkpoint");
  CHECK(collect(SweepFolder::open(scratch.path())).all_converged());
  require_powers(scratch.path(), count);
}

TEST_CASE("saving after every case makes few files, and leaves the full ones alone", "[machinery]") {
  const test::Scratch scratch;
  Powers model;
  std::map<fs::path, fs::file_time_type> early;
  model.before_case = [&](int x, const CaseOptions&) {
    if (x != 128) return;
    for (const fs::path& part : parts_in(scratch.path())) early[part] = fs::last_write_time(part);
  };
  run_alone(counting_to(150), model, {.out = scratch.path(), .times = {.interval = 0}});
  require_powers(scratch.path(), 150);
  CHECK(parts_in(scratch.path()).size() == 2);
  REQUIRE(early.size() == 1);
  CHECK(fs::last_write_time(early.begin()->first) == early.begin()->second);
}

TEST_CASE("failed, invalid and missing cases and warnings are all listed", "[machinery]") {
  const test::Scratch scratch;
  const Settings file = Settings::parse("[sweep]\nx = [-1, 0, 5, 1, 7, 2]");
  Powers model;
  model.before_case = [](int x, const CaseOptions&) {
    if (x == 5) throw NoSolution("five,\n  \"alas\"");
  };
  run_alone(file, model, {.out = scratch.path(), .shard = {0, 2}});
  const SweepSummary partial = collect(SweepFolder::open(scratch.path()));
  CHECK(partial.text() ==
        "1 of 6 cases converged, 1 failed, 1 invalid, 3 missing\ninvalid: case 0 (x = -1): x is negative\n"
        "failed: case 2 (x = 5): five,; \"alas\"\nmissing cases: 1, 3, 5\nunfinished shards, of 2: 1\n");
  CHECK(partial.warnings() == std::vector<std::string>{"case 4 (x = 7): seven is odd | and prime"});
  const CsvTable cases = CsvTable::read(scratch / "cases.csv", {{"status"}});
  CHECK(cases.text(1, cases.column("residual")).empty());
  CHECK(cases.text(2, cases.column("warnings")) == "seven is odd | and prime");

  Powers mended;
  CHECK_THAT(run_alone(file, mended, {.out = scratch.path()}).text(), Contains("4 of 6 cases converged, 1 failed"));
  CHECK_THAT(run_alone(file, mended, {.out = scratch.path(), .retry_failed = true}).text(),
             Contains("5 of 6 cases converged, 1 invalid\n"));
  CHECK(mended.cases_led == 4);
}

TEST_CASE("the merged file can stand in for the checkpoint, and damage is named", "[machinery]") {
  const test::Scratch scratch;
  Powers model;
  const SweepOptions options{.out = scratch.path(), .store_paths = true};
  run_alone(counting_to(20), model, options);
  const fs::path part = parts_in(scratch.path())[0];
  fs::resize_file(part, fs::file_size(part) / 2);
  CHECK_THROWS_WITH(run_alone(counting_to(20), model, options), Contains(part.filename()) && Contains("move it"));

  fs::remove_all(scratch / "checkpoint");
  CHECK_THROWS_WITH(run_alone(counting_to(21), model, options), Contains("sweep.x: 20 values"));
  CHECK_THROWS_WITH(run_alone(counting_to(20), model, {.out = scratch.path()}), Contains("--store-paths"));
  run_alone(counting_to(20), model, options);
  CHECK(model.cases_led == 20);
  require_powers(scratch.path(), 20);
  CHECK(CaseFileReader(scratch / "sweep.h5").paths(13).at(0).values == Table(100, 100, 13));
}

TEST_CASE("every case runs once, whatever the groups", "[groups]") {
  const Communicator ranks = Communicator::world();
  const int ranks_per_case = GENERATE(1, 2, 8);
  const int count = GENERATE(1, 3, 70);
  const test::Scratch scratch;
  const fs::path folder = shared_folder(scratch);
  Powers model;
  run_sweep(ranks, counting_to(count), model, {.out = folder, .ranks_per_case = ranks_per_case, .store_paths = true});
  CHECK(ranks.sum(model.cases_led) == count);
  // With cases enough, no rank stands by.
  if (count == 70) CHECK(model.largest_group >= std::min(ranks_per_case, ranks.size()));
  require_powers(folder, count);
  CHECK(CaseFileReader(folder / "sweep.h5").paths(count - 1).at(0).values == Table(100, 100, count - 1));
  ranks.barrier();
}

TEST_CASE("a slow case holds up no other group, even on rank 0", "[groups]") {
  const Communicator ranks = Communicator::world();
  const int slow = GENERATE(0, 1);
  const test::Scratch scratch;
  const fs::path folder = shared_folder(scratch);
  Powers model;
  model.before_case = [&](int x, const CaseOptions& options) {
    if (x >= 36) test::write_text(folder / std::to_string(x), "begun");
    // Any fixed division of the cases would leave one of the last few to this group.
    const auto last_begun = [&] {
      return std::ranges::all_of(std::array{36, 37, 38, 39, 40},
                                 [&](int last) { return fs::exists(folder / std::to_string(last)); });
    };
    for (int naps = 0; x == slow && ranks.size() > 1 && !last_begun(); ++naps) {
      if (naps == 60'000 || !options.keep_going()) throw NoSolution("the other groups did not get on");
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  };
  run_sweep(ranks, counting_to(41), model, {.out = folder});
  require_powers(folder, 41);
  ranks.barrier();
}

TEST_CASE("a save that fails ends every rank with one error", "[groups]") {
  const Communicator ranks = Communicator::world();
  const test::Scratch scratch;
  const fs::path folder = shared_folder(scratch);
  Powers model;
  model.before_case = [&](int x, const CaseOptions&) {
    if (x != 0) return;
    fs::remove_all(folder / "checkpoint");
    test::write_text(folder / "checkpoint", "a file in the folder's way");
  };
  CHECK_THROWS_AS(run_sweep(ranks, counting_to(100'000), model, {.out = folder, .times = {.interval = 0}}),
                  SystemError);
  CHECK(ranks.sum(model.cases_led) < 100'000);
}

TEST_CASE("the cases that run at once must fit in memory together", "[groups]") {
  const Communicator ranks = Communicator::world();
  const test::Scratch scratch;
  const fs::path folder = shared_folder(scratch);
  const double node = node_memory_limit();
  Powers model;
  const auto sweep = [&](const std::string& out, int count, int ranks_per_case = 1) {
    return run_sweep(ranks, counting_to(count), model, {.out = folder / out, .ranks_per_case = ranks_per_case});
  };

  // Two of the later cases are too much, unless one group has every rank or only one case is to be done.
  model.need = [&](int x) { return MemoryNeed{(x < 10 ? 0.1 : 0.6) * node, 0.05 * node}; };
  if (ranks.size() > 1) {
    CHECK_THROWS_WITH(sweep("one group", 30), Contains("need about " + format_bytes(0.6 * node * ranks.size())));
    CHECK_THROWS_AS(sweep("one group", 30), InputError);
    CHECK_FALSE(fs::exists(folder / "one group/cases.csv"));
  }
  sweep("one group", 30, ranks.size());
  require_powers(folder / "one group", 30);
  run_sweep(ranks, counting_to(11), model, {.out = folder / "one case", .shard = {10, 11}});
  CHECK(summarise(SweepFolder::open(folder / "one case"), {10, 11}).missing() == 0);

  // Five ranks in groups of two make two first ranks and three others.
  model.need = [&](int) { return MemoryNeed{0.3 * node, 0.15 * node}; };
  if (ranks.size() == 5) CHECK_THROWS_WITH(sweep("pairs", 4, 2), Contains("need about " + format_bytes(1.05 * node)));

  // A case that is too large even by itself is invalid, and a sweep of such cases is refused at once.
  model.need = [&](int x) { return MemoryNeed{x == 1 ? 2 * node : 0, 0}; };
  if (const auto summary = sweep("one too large", 3)) CHECK_THAT(summary->text(), Contains("converged, 1 invalid"));
  model.need = [&](int) { return MemoryNeed{2 * node, 0}; };
  CHECK_THROWS_WITH(sweep("all too large", 3, 2), Contains("no case is valid"));
  ranks.barrier();
}
