// The program as users run it, and its peers.

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "base/format.hpp"
#include "base/text.hpp"
#include "benchmark.hpp"
#include "files/csv_reader.hpp"
#include "growth/solve/kernels/kernels.hpp"

namespace dyntrade::benchmark {
namespace {

using Words = std::vector<std::string>;

std::function<Sample()> solving(const Words& arguments) {
  return [arguments] { return solve_once(arguments); };
}

Sample time_program(const Words& arguments, int ranks = 1) {
  const test::Finished finished = succeed(test::dyntrade_command(arguments, ranks));
  return {finished.seconds, finished.peak_megabytes};
}

void export_to(const std::string& folder, const std::string& evaluation, int algorithm) {
  succeed(test::dyntrade_command({"export", "dynare", "--evaluation", evaluation, "--out", folder}));
  std::string model = test::read_text(folder + "/transition.mod");
  const std::string setting = "stack_solve_algo = ";
  model.at(model.find(setting) + setting.size()) = static_cast<char>('0' + algorithm);
  test::write_text(folder + "/transition.mod", model);
}

/// The seconds in Dynare's solver alone, those of its whole process, its peak memory and its distance from our gains.
/// `fast` keeps what an earlier run compiled.
Sample run_dynare(const std::string& folder) {
  const test::Finished finished = run_in_octave("dynare transition fast", folder);
  const CsvTable run = CsvTable::read(folder + "/dynare_run.csv", {}, {.decimal_mark = '.'});
  return {run.number(0, run.column("solve_seconds")), finished.seconds, finished.peak_megabytes,
          run.number(0, run.column("largest_difference"))};
}

/// In points, between the gains of two sweeps of the same cases. It reads line by line, because the peak memory of
/// every later child starts from this process's.
double largest_difference(const std::string& one, const std::string& other) {
  std::ifstream first(one + "/welfare.csv"), second(other + "/welfare.csv");
  double largest = 0;
  std::string line, twin;
  for (bool is_header = true; std::getline(first, line); is_header = false) {
    std::getline(second, twin);
    const Words cells = split(line, ','), twins = split(twin, ',');
    if (cells.size() != twins.size() || cells[0] != twins[0]) throw std::runtime_error("the sweeps' cases differ");
    // The three gains come last but for the half-life.
    for (std::size_t k = cells.size() - 4; k + 1 < cells.size() && !is_header; ++k)
      largest = std::max(largest, std::abs(std::stod(cells[k]) - std::stod(twins[k])));
  }
  return largest;
}

}  // namespace

void speed_leg() {
  const test::Scratch scratch;
  test::write_text(scratch / "tariff.toml", "[shock.all]\ntariff = 0.25\n");
  const std::vector<std::pair<std::string, Words>> cases{
      {"default", {}},
      {"`baseline`", {"--set", "model.preset=baseline"}},
      {"25% tariff on every route", {scratch / "tariff.toml"}},
      {"cut phased in over ten years", {"--set", "shock.global.phase_in=10"}}};
  std::vector<std::function<Sample()>> runs;
  runs.reserve(cases.size());
  for (const auto& one : cases) runs.push_back(solving(one.second));
  const std::vector<Sample> results = medians_of(21, runs);
  std::vector<Words> rows{{"scenario", "solve, ms", "against default", "process, ms", "peak, MB", "Newton", "Krylov"}};
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const Sample& result = results[i];
    rows.push_back({cases[i].first, fmt::format("{:.1f}", 1e3 * result[solved::solve_seconds]),
                    fmt::format("{:.2f}", result[solved::solve_seconds] / results[0][solved::solve_seconds]),
                    fmt::format("{:.0f}", 1e3 * result[solved::process_seconds]),
                    fmt::format("{:.0f}", result[solved::megabytes]), fmt::format("{}", result[solved::newton_steps]),
                    fmt::format("{}", result[solved::krylov_iterations])});
  }
  const Sample help = median_of(21, [] { return time_program({"--help"}); });
  rows.push_back({"`--help`", "", "", fmt::format("{:.0f}", 1e3 * help[0]), fmt::format("{:.0f}", help[1]), "", ""});
  print_table("Speed (93 countries, 150 years, one core, medians of 21)", rows);
}

void release_leg() {
  const char* other = std::getenv("DYNTRADE_OTHER");
  if (other == nullptr) {
    fmt::print("\nNo comparison with another build: DYNTRADE_OTHER is not set.\n");
    return;
  }
  const std::vector<Sample> results = medians_of(61, {[=] { return solve_once({}, 1, other); }, solving({})});
  std::vector<Words> rows{{"", "the other build", "this one", "times faster"}};
  for (const auto& [name, part] :
       {std::pair{"solve, ms", solved::solve_seconds}, {"process, ms", solved::process_seconds}}) {
    rows.push_back({name, fmt::format("{:.1f}", 1e3 * results[0][part]), fmt::format("{:.1f}", 1e3 * results[1][part]),
                    fmt::format("{:.2f}", results[0][part] / results[1][part])});
  }
  rows.push_back({"residual", fmt::format("{:.1e}", results[0][solved::residual]),
                  fmt::format("{:.1e}", results[1][solved::residual]), ""});
  print_table("Against another build (default scenario, medians of 61)", rows);

  const Words example{test::source_folder() / sector_example};
  // The other build may not know all that our example uses, so it gets the one in its own checkout.
  const std::filesystem::path its_own = std::filesystem::path(other).parent_path().parent_path() / sector_example;
  const Words theirs = exists(its_own) ? Words{its_own} : example;
  const std::vector<Sample> with_sectors =
      medians_of(11, {[=] { return solve_once(theirs, 1, other); }, solving(example)});
  const auto times = [&](int part) { return with_sectors[1][part] / with_sectors[0][part]; };
  fmt::print(
      "\nThe example with sectors takes {:.2f} times the other build's time to solve, {:.2f} times its time in all, "
      "and {:.2f} times its memory (medians of 11).\n",
      times(solved::solve_seconds), times(solved::process_seconds), times(solved::megabytes));
}

void peers_leg() {
  const auto repeated = [](int runs, const Words& arguments) {
    return [=] { return median_of(runs, solving(arguments)); };
  };
  const test::Scratch scratch;
  export_to(scratch / "compiled", "use_dll", 6);
  export_to(scratch / "bytecode", "bytecode", 0);
  double first_process = 0;
  const auto compiled = [&] {
    Sample run = run_dynare(scratch / "compiled");
    if (first_process == 0) first_process = run[1];
    return run;
  };
  std::vector<Sample> results =
      medians_of(3, {repeated(7, {}), repeated(3, {"--set", "solver.method=tatonnement"}), compiled});
  results.push_back(run_dynare(scratch / "bytecode"));
  const Words names{"dyntrade", "the paper's algorithm, in dyntrade", "Dynare, `use_dll` and `stack_solve_algo = 6`",
                    "Dynare, `bytecode` and `stack_solve_algo = 0` (one run)"};
  std::vector<Words> rows{{"solver", "solve, s", "against dyntrade", "process, s", "peak, MB"}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    rows.push_back({names[i], fmt::format("{:.3g}", results[i][0]),
                    fmt::format("{:.0f}", results[i][0] / results[0][0]), fmt::format("{:.3g}", results[i][1]),
                    fmt::format("{:.0f}", results[i][2])});
  }
  print_table("Peers (default scenario, residual 1e-10, medians of 3 rounds)", rows);
  fmt::print(
      "\nDynare's first process with `use_dll`, which compiles the model, took {:.0f} s. Its gains differ from ours by "
      "{:.1g} points.\n",
      first_process, std::max(results[2][3], results[3][3]));
}

void roofline_leg() {
  constexpr int countries = 93;
  constexpr int years = 150;
  const std::vector<Sample> results = medians_of(11, {solving({}), [] {
                                                        return in_worker("limits", {countries, years});
                                                      }});
  const double krylov = results[0][solved::krylov_iterations];
  const double newton = results[0][solved::newton_steps];
  const double flops = (krylov + newton + 1) * 4 * countries * countries * years;
  // Bytes read or written for each country and year. GMRES reads its basis twice, which is half built on average.
  constexpr double vector = unknown::count * sizeof(double);
  const double factors = 1.0 * sizeof(Factor) * (kernels().backward_factors + kernels().forward_factors);
  constexpr double equations = 4 * vector + 20 * sizeof(double);
  const double basis = krylov / newton / 2 + 1;
  const double per_iteration = equations + factors + 4 * vector + (2 * basis + 5) * vector;
  const double per_step = 2 * equations + factors + (2 * basis + 6) * vector;
  const double bytes = (krylov * per_iteration + newton * per_step) * countries * years;
  const double products = flops / results[1][0];
  const double memory = bytes / results[1][1];
  const double measured = results[0][solved::solve_seconds];
  print_table("Roofline (default scenario)",
              {{"", "counted", "this machine's rate", "ms"},
               {"trade sums", fmt::format("{:.2f} Gflop", flops / 1e9),
                fmt::format("{:.0f} Gflop/s", results[1][0] / 1e9), fmt::format("{:.1f}", 1e3 * products)},
               {"memory traffic", fmt::format("{:.2f} GB", bytes / 1e9),
                fmt::format("{:.0f} GB/s", results[1][1] / 1e9), fmt::format("{:.1f}", 1e3 * memory)},
               {"bound, the two in turn", "", "", fmt::format("{:.1f}", 1e3 * (products + memory))},
               {"measured", "", "", fmt::format("{:.1f}", 1e3 * measured)}});
}

void sweep_leg() {
  const test::Scratch scratch;
  std::vector<Words> rows{{"cases", "ranks", "converged", "wall, s", "cases a second", "core ms a case",
                           "against one solve", "peak a rank, MB"}};
  const double single = median_of(21, solving({}))[solved::solve_seconds];
  for (const auto& [cuts, ranks] : {std::pair{4, 1}, {40, 1}, {40, 2}}) {
    test::write_text(scratch / "sweep.toml", fmt::format(R"([sweep]
"model.preset" = ["fixed-price", "fixed-rate", "baseline", "adjustment", "imbalances"]
"model.theta" = {{ from = 1.5, to = 12, count = 50 }}
"shock.global.cut" = {{ from = -0.5, to = 1, count = {} }}
)",
                                                         cuts));
    const std::string out = scratch / fmt::format("{}-{}", cuts, ranks);
    const Sample run = time_program({"sweep", scratch / "sweep.toml", "--out", out}, ranks);
    const CsvTable cases = CsvTable::read(out + "/cases.csv");
    int converged = 0;
    for (int row = 0; row < cases.rows(); ++row)
      converged += cases.text(row, cases.column("status")) == "converged" ? 1 : 0;
    const double core_seconds = run[0] * ranks / cases.rows();
    rows.push_back({fmt::format("{}", cases.rows()), fmt::format("{}", ranks), fmt::format("{}", converged),
                    fmt::format("{:.0f}", run[0]), fmt::format("{:.1f}", cases.rows() / run[0]),
                    fmt::format("{:.1f}", 1e3 * core_seconds), fmt::format("{:.2f}", core_seconds / single),
                    fmt::format("{:.0f}", run[1])});
  }
  print_table("Sweep (five presets, θ from 1.5 to 12, cuts from -0.5 to 1; one run each)", rows);
  fmt::print("\nThe gains on one rank and on two differ by at most {:.1g} points.\n",
             largest_difference(scratch / "40-1", scratch / "40-2"));
}

void others_leg() {
  const test::Scratch scratch;
  const Sample cycles = median_of(3, [&] {
    return time_program(
        {"cycles", test::source_folder() / "inputs/cycles/comovement-world.toml", "--out", scratch / "cycles"});
  });
  print_table("Others (whole processes, medians)",
              {{"job", "seconds", "peak, MB"},
               {"`comovement` with 93 countries and three sectors", fmt::format("{:.1f}", cycles[0]),
                fmt::format("{:.0f}", cycles[1])}});
}

}  // namespace dyntrade::benchmark
