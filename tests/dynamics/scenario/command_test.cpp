#include <algorithm>
#include <cmath>

#include "files/builtin.hpp"
#include "growth/fit/calibration_fit.hpp"
#include "growth/model/calibration.hpp"
#include "support/samples.hpp"

namespace dyntrade::test {
namespace {

Finished succeeds(const std::vector<std::string>& arguments, int ranks = 1) {
  Finished finished = run_dyntrade(arguments, ranks);
  CAPTURE(arguments, finished.err);
  REQUIRE(finished.exit_code == 0);
  return finished;
}

void fails(const std::vector<std::string>& arguments, const std::vector<std::string>& parts) {
  const Finished finished = run_dyntrade(arguments);
  CHECK(finished.exit_code == 2);
  check_mentions(finished.err, parts);
}

double largest_relative_gap(std::span<const double> a, std::span<const double> b) {
  REQUIRE(a.size() == b.size());
  double gap = 0;
  for (std::size_t k = 0; k < a.size(); ++k) gap = std::max(gap, a[k] == b[k] ? 0 : std::abs(a[k] / b[k] - 1));
  return gap;
}

void check_same_economy(const std::filesystem::path& one, const std::filesystem::path& other,
                        const Parameters& parameters = {}) {
  const Economy a = calibrate(read_data_folder(one).world, parameters);
  const Economy b = calibrate(read_data_folder(other).world, parameters);
  CHECK(largest_relative_gap(a.iceberg.values(), b.iceberg.values()) < 1e-8);
  CHECK(largest_relative_gap(a.fundamentals.technology, b.fundamentals.technology) < 1e-8);
  CHECK(largest_relative_gap(a.fundamentals.productivity_investment, b.fundamentals.productivity_investment) < 1e-8);
  CHECK(largest_relative_gap(a.capital_output_ratio, b.capital_output_ratio) < 1e-12);
}

double statistic(const std::filesystem::path& folder, const std::string& name) {
  const std::vector<FitStatistic> fit = read_fit(folder);
  const auto found = std::ranges::find(fit, name, &FitStatistic::name);
  REQUIRE(found != fit.end());
  return found->value;
}

}  // namespace

TEST_CASE("init writes a valid scenario and overwrites nothing", "[commands]") {
  const Scratch folder;
  succeeds({"init", folder / "s.toml"});
  const Finished checked = succeeds({"check", folder / "s.toml", "--set", "model.theta=5"});
  check_mentions(checked.err, {"93 countries, 8556 routes, 2115 zero flows"});
  check_mentions(checked.out, {"cut = 0.55", "theta = 5.0"});
  fails({"init", folder / "s.toml"}, {"exists already"});
}

TEST_CASE("check takes sweeps and business-cycle scenarios too", "[commands]") {
  const Scratch folder;
  write_text(folder / "w.toml", "[sweep]\n'model.theta' = [2, 4]\n'model.eta' = [2, 2.5]\n");
  check_mentions(succeeds({"check", folder / "w.toml"}).out, {"4 cases, all valid"});
  write_text(folder / "w.toml", "[sweep]\n'model.theta' = [4, 2]\n'model.eta' = [2, 3]\n");
  fails({"check", folder / "w.toml"}, {"case 3", "w.toml:2"});
  fails({"check", builtin_folder() / "cycles/closures.toml", "--set", "model.nonsense=1"}, {"unknown key"});
}

TEST_CASE("check refuses what a solve would", "[commands]") {
  fails({"check", "--set", "initial.assets.USA=0.1"}, {"sum to 0.1"});
  fails({"check", "--data", "world2012"}, {"--data", "world2011"});
  const Finished starved =
      run({"sh", "-c", "ulimit -d 4000000 && exec \"$0\" check --set solver.horizon=100000", program()});
  // The sanitizers reserve terabytes of address space, so they cannot start under a limit.
  if (starved.err.find("Sanitizer") != std::string::npos) return;
  CHECK(starved.exit_code == 2);
  check_mentions(starved.err, {"93 countries over 100000 years need about", "GiB"});
}

TEST_CASE("a fault in the data appears once under MPI", "[commands]") {
  const Scratch folder;
  write_sample(folder.path());
  write_text(folder / "trade.csv", replaced(sample_trade, "1200", "-1200"));
  const Finished finished = run_dyntrade({"solve", "--data", folder.path()}, 3);
  CHECK(finished.exit_code == 2);
  check_mentions(finished.err, {"trade.csv:3"});
  CHECK(finished.err.find("trade.csv:3") == finished.err.rfind("trade.csv:3"));
}

TEST_CASE("a benchmark gives back its economy and its parameters", "[commands]") {
  const Scratch folder;
  write_sample(folder / "data");
  succeeds({"calibrate", "--data", folder / "data", "--out", folder / "first", "--set", "model.preset=baseline"}, 2);
  check_same_economy(folder / "data", folder / "first");
  succeeds({"calibrate", "--data", folder / "first", "--out", folder / "second"});
  for (const char* name : {"trade_shares", "income_per_head", "price_investment"}) {
    CHECK(statistic(folder / "second", name) == Approx(1).margin(1e-9));
  }
  CHECK(statistic(folder / "second", "delta") == Approx(0.06).margin(1e-9));
  CHECK(statistic(folder / "second", "nu_c") == Approx(0.91).margin(1e-8));

  fails({"calibrate", "--data", folder / "first", "--out", folder / "first/."}, {"would replace"});
  fails({"calibrate", "--out", folder / "data"}, {"would replace"});
  CHECK(read_text(folder / "data/trade.csv") == sample_trade);
}

TEST_CASE("the built-in data record the fit that a separate implementation found", "[commands]") {
  const std::filesystem::path builtin = builtin_folder() / "world2011";
  CHECK(read_data_folder(builtin).warnings.empty());
  // The correlations that an independent implementation found, to two decimals.
  const std::vector<std::pair<std::string, double>> known{{"trade_shares", 0.98},
                                                          {"price_intermediates", 0.95},
                                                          {"income_per_head", 1.00},
                                                          {"relative_price_consumption", 0.98},
                                                          {"relative_price_investment", 0.99},
                                                          {"price_consumption", 0.93},
                                                          {"price_investment", 0.96},
                                                          {"capital_per_head", 0.94}};
  for (const auto& [name, value] : known) CHECK(statistic(builtin, name) == Approx(value).margin(0.005));
}

TEST_CASE("the built-in data are the benchmark of the observations", "[observations]") {
  const auto observed = observations("world2011");
  if (!observed) return;
  const std::filesystem::path builtin = builtin_folder() / "world2011";
  // The built-in data were made with the paper's floor on trade costs.
  check_same_economy(*observed, builtin, {.cost_floor = true});
  const Scratch folder;
  succeeds({"calibrate", "--data", *observed, "--set", "economy.cost_floor=true", "--out", folder.path()});
  CHECK(largest_relative_gap(read_data_folder(folder.path()).world.flows.values(),
                             read_data_folder(builtin).world.flows.values()) < 1e-8);
  for (const FitStatistic& recorded : read_fit(builtin))
    CHECK(statistic(folder.path(), recorded.name) == Approx(recorded.value).margin(1e-8));
}

TEST_CASE("a second set of observations solves, also with regions", "[observations]") {
  const auto observed = observations("wiod2011");
  if (!observed) return;
  check_mentions(succeeds({"solve", "--data", *observed}).err, {"41 countries, 1640 routes, 35 zero flows"});
  const Finished merged =
      succeeds({"solve", "--data", *observed, "--set", "economy.merge.BNL=BEL,NLD,LUX", "--set", "economy.drop=ROW"});
  check_mentions(merged.err, {"38 countries"});
  check_mentions(merged.out, {"BNL"});
}

}  // namespace dyntrade::test
