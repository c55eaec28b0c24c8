// The model with all three frictions, beside Dynare. Times are CPU times, so a busy machine hardly disturbs them.

#include <ctime>

#include <sys/resource.h>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "dynamics/solve/solve.hpp"
#include "files/csv_reader.hpp"
#include "files/csv_writer.hpp"
#include "gradual_dynare.hpp"
#include "growth/dynare/model_text.hpp"
#include "support/synthetic_world.hpp"

namespace dyntrade::benchmark {
namespace {

double cpu_seconds_of_children() {
  rusage used{};
  getrusage(RUSAGE_CHILDREN, &used);
  return static_cast<double>(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(used.ru_utime.tv_usec + used.ru_stime.tv_usec);
}

void compare_with_dynare(const std::vector<WorldSize>& sizes) {
  std::vector<std::vector<std::string>> rows{{"countries", "sectors", "Dynare's unknowns a year", "dyntrade, s",
                                              "Dynare's solver, s", "times", "Dynare's process, s", "its peak, MB",
                                              "largest difference in gains, points"}};
  bool agree = true;
  for (const auto [countries, years, sectors] : sizes) {
    const test::Scratch folder;
    const double ours =
        std::stod(succeed({std::filesystem::read_symlink("/proc/self/exe"), "--worker", "dynare",
                           std::to_string(countries), std::to_string(years), std::to_string(sectors), "1", "1"},
                          folder.path())
                      .out);
    const double before = cpu_seconds_of_children();
    const test::Finished dynare = run_in_octave("dynare gradual", folder.path());
    const double process = cpu_seconds_of_children() - before;
    const CsvTable run = CsvTable::read(folder / "dynare_run.csv", {}, {.decimal_mark = '.'});
    const double theirs = run.number(0, run.column("solve_seconds"));
    const double difference = run.number(0, run.column("largest_difference"));
    agree = agree && difference < 1e-6;
    rows.push_back({fmt::format("{}", countries), fmt::format("{}", sectors),
                    fmt::format("{}", countries * (sectors * (countries + 9) + 9) + 1), fmt::format("{:.3f}", ours),
                    fmt::format("{:.1f}", theirs), fmt::format("{:.0f}", theirs / ours), fmt::format("{:.0f}", process),
                    fmt::format("{:.0f}", dynare.peak_megabytes), fmt::format("{:.1g}", difference)});
  }
  print_table("Beside Dynare (all frictions, the bond, 150 years; CPU time on one core)", rows);
  if (!agree) throw std::runtime_error("Dynare's gains differ from ours");
}

}  // namespace

test::Finished run_in_octave(const std::string& command, const std::filesystem::path& folder) {
  return succeed({"env", "MALLOC_TRIM_THRESHOLD_=100000000000", "MALLOC_MMAP_MAX_=0", "OMP_NUM_THREADS=1",
                  "OPENBLAS_NUM_THREADS=1", "octave", "--eval", command},
                 folder);
}

Sample write_gradual_peer(const Communicator& ranks, WorldSize size) {
  constexpr double tariff = 0.1;
  const WorldData data = synthetic_sector_world(size.countries, size.sectors, 2022);
  const Experiment experiment{{.frictions = {.sourcing = true, .capital = true, .labour = true}},
                              {{{}, {.importers = {0}}, "tariff", ShockKind::tariff, tariff}},
                              {},
                              {.horizon = size.years}};
  const Sample seconds = median_of(5, [&] {
    const std::clock_t start = std::clock();
    solve(ranks, data, experiment);
    return Sample{static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC};
  });
  const Solution solution = solve(ranks, data, experiment);
  CsvWriter gains({"iso", "dynamic_gain"});
  for (int i = 0; i < size.countries; ++i) gains.add(data.iso[i]).add(solution.welfare.dynamic_gain[i]).end_row();
  test::write_text("./dyntrade_gains.csv", gains.text());
  test::write_text("./report_gains.m", std::string(dynare::report_gains_script));
  test::write_text("./gradual.mod", gradual_model_file(solution.economy, experiment.parameters, tariff, size.years));
  return seconds;
}

void sector_peers_leg() { compare_with_dynare({{3, 150, 2}, {6, 150, 3}}); }

void sector_peers_large_leg() { compare_with_dynare({{18, 150, 5}}); }

}  // namespace dyntrade::benchmark
