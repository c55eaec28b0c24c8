// A sweep knows its inputs by their content, and never mixes cases that were solved with different meanings.

#include "files/csv_reader.hpp"
#include "optional_libraries.inc"
#include "support/same_numbers.hpp"
#include "support/samples.hpp"
#include "support/stored_zip.hpp"
#include "sweep/earlier_work.hpp"

namespace dyntrade::test {
namespace {

std::string flows_with_trade(int trade) {
  return replaced("exporter,importer,value\nAAA,AAA,80\nAAA,BBB,X\nBBB,AAA,X\nBBB,BBB,80\n", "X",
                  std::to_string(trade));
}

const std::string two_thetas = "solver.horizon = 9\nshock.a.cost = -0.1\nsweep.'model.theta' = [4, 5]";

/// Runs the program in `folder`, with the file `input` on its standard input through a pipe.
Finished run_piped(const Scratch& folder, const std::string& input, const std::vector<std::string>& arguments,
                   int ranks = 1) {
  std::vector<std::string> command{"sh", "-c", "cat " + input + " | \"$@\"", "sh"};
  std::ranges::move(dyntrade_command(arguments, ranks), std::back_inserter(command));
  return run(command, folder.path());
}

TEST_CASE("a pipe serves every case on every rank, and is known by what it held", "[inputs]") {
  const Scratch folder;
  write_text(folder / "20.csv", flows_with_trade(20));
  write_text(folder / "30.csv", flows_with_trade(30));
  write_text(folder / "sweep.toml", two_thetas);
  const std::vector<std::string> sweep{"sweep", "sweep.toml", "--data", "/dev/stdin", "--out", "sweep"};
  REQUIRE(run_piped(folder, "20.csv", sweep, 2).exit_code == 0);
  const CsvTable welfare = CsvTable::read(folder / "sweep/welfare.csv");
  CHECK(welfare.number(3, welfare.column("static_gain")) ==
        Approx(100 * (std::pow(0.8 + 0.2 * std::pow(0.9, -5), 0.2) - 1)));
  CHECK(run_piped(folder, "20.csv", sweep).exit_code == 0);
  check_mentions(run_piped(folder, "30.csv", sweep).err, {"belongs to another", "the pipe of economy.data"});

  const std::vector<std::string> solve{"solve", "--data", "/dev/stdin", "--out", "solve", "--stop-file", "stop"};
  write_text(folder / "stop", "");
  REQUIRE(run_piped(folder, "20.csv", solve).exit_code == 75);
  std::filesystem::remove(folder / "stop");
  check_mentions(run_piped(folder, "30.csv", solve).err, {"belongs to another", "the pipe of economy.data"});
  check_mentions(run_piped(folder, "20.csv", solve).err, {"going on from the checkpoint", "Converged"});
}

#if DYNTRADE_HAS_LIBARCHIVE
TEST_CASE("two members of one archive are different data", "[inputs]") {
  const Scratch folder;
  write_text(folder / "t.zip",
             stored_zip({{"2019/trade.csv", flows_with_trade(20)}, {"2020/trade.csv", flows_with_trade(30)}}));
  write_text(folder / "sweep.toml", two_thetas);
  const auto sweep = [&](const std::string& member) {
    return run_dyntrade(
        {"sweep", folder / "sweep.toml", "--data", folder / ("t.zip/" + member), "--out", folder / "out"});
  };
  CHECK(sweep("2019/trade.csv").exit_code == 0);
  check_mentions(sweep("2020/trade.csv").err, {"2019/trade.csv there, 2020/trade.csv here"});
}
#endif

TEST_CASE("cases in per cent give each key its own unit", "[inputs]") {
  const Scratch folder;
  const auto cases_in = [&](const std::string& text) {
    write_text(folder / "cases.csv", text);
    return SweepCases(Communicator::self(), Settings::parse("sweep.cases = 'cases.csv'", folder / "s.toml"));
  };
  const std::vector<Setting> values = cases_in("shock.a.tariff,shock.b.trade_to_gdp\n2.9%,60%\n0,70%\n").values(0);
  CHECK(values[0].value.number() == 0.029);
  CHECK(values[1].value.number() == 60);
  check_refused([&] { cases_in("shock.a.tariff\n10%\n25\n"); }, {"cases.csv:3", "no per cent sign"});
}

/// Makes the sweep in `from` one that another build began, and lets `change` alter each case.
void store_as_other_build(const std::filesystem::path& from, const std::filesystem::path& to,
                          const std::function<void(CaseRecord&)>& change) {
  const SweepFolder source = SweepFolder::open(from);
  SweepPlan plan = source.plan();
  plan.begun_by.clear();
  const SweepFolder copy = SweepFolder::claim(to, plan);
  PartWriter parts(copy, {0, 2});
  source.read({}, true, [&](const SweepFolder::Batch& batch) {
    for (CaseRecord record : batch.records) {
      change(record);
      parts.add(record);
    }
  });
  parts.save();
}

TEST_CASE("a sweep from another build goes on only if its cases still come out the same", "[inputs]") {
  const Scratch folder;
  write_text(folder / "flows.csv", flows_with_trade(20));
  write_text(folder / "s.toml",
             "economy.data = 'flows.csv'\nsolver.horizon = 9\n[sweep]\n"
             "'shock.a.importers' = ['AAA', 'BBB', 'all']\n'shock.a.cost' = {from = 0, to = 0.15, count = 16}");
  const auto sweep = [&](const std::string& out, const std::string& shard, int ranks = 1) {
    return run_dyntrade({"sweep", folder / "s.toml", "--out", folder / out, "--shard", shard}, ranks);
  };
  REQUIRE(sweep("own", "0/2").exit_code == 0);

  // Only one of the texts had another meaning, and that shows only where there is a shock. The other shard notices.
  store_as_other_build(folder / "own", folder / "changed", [](CaseRecord& record) {
    if (record.key_values[0] == "BBB") record.output.values(0, 0) *= 1.001;
  });
  const auto files = [&] {
    return std::distance(std::filesystem::directory_iterator(folder / "changed/checkpoint"), {});
  };
  const auto files_before = files();
  const Finished refused = sweep("changed", "1/2", 3);
  CHECK(refused.exit_code == 2);
  check_mentions(refused.err, {"another version", "shock.a.importers = BBB", "dynamic_gain of AAA", "untouched"});
  CHECK(files() == files_before);

  store_as_other_build(folder / "own", folder / "same", [](CaseRecord&) {});
  check_mentions(sweep("same", "1/2").err, {"solved again"});
  CHECK_THAT(sweep("same", "0/1").err, !Catch::Contains("solved again"));
  CHECK_THAT(sweep("own", "0/1").err, !Catch::Contains("solved again"));
  require_same_table(folder / "own/welfare.csv", folder / "same/welfare.csv");
}

TEST_CASE("the check of another build's sweep is short, and goes on from where it stopped", "[inputs]") {
  const Scratch folder;
  write_text(folder / "flows.csv", flows_with_trade(20));
  write_text(folder / "s.toml",
             "economy.data = 'flows.csv'\nsolver.horizon = 9\n[sweep]\n"
             "'model.theta' = [3, 4, 5, 6, 7]\n'shock.a.cost' = [0, 0.05, 0.1, 0.15, 0.2]");
  REQUIRE(run_dyntrade({"sweep", folder / "s.toml", "--out", folder / "own"}).exit_code == 0);
  store_as_other_build(folder / "own", folder / "other", [](CaseRecord&) {});
  const SweepFolder other = SweepFolder::open(folder / "other");
  std::map<std::int64_t, CaseRecord> saved;
  other.read({}, true, [&](const SweepFolder::Batch& batch) {
    for (const CaseRecord& record : batch.records) saved[record.number] = record;
  });

  const std::size_t count = EarlierWork(other, {}).cases().size();
  CHECK(count == 3);
  for (std::size_t left = count; left > 0; --left) {
    EarlierWork short_job(other, {});
    REQUIRE(short_job.cases().size() == left);
    CHECK(short_job.confirms(saved.at(short_job.cases()[0])));
    short_job.save_progress();
  }
  CHECK(EarlierWork(other, {}).is_confirmed());
}

}  // namespace
}  // namespace dyntrade::test
