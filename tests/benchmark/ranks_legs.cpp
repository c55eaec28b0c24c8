// The program on several ranks, from data files to result files, with its checkpoint hooks on.

#include <sstream>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade::benchmark {
namespace {

std::vector<std::string> scenario_on(const test::Scratch& folder, WorldSize size) {
  test::write_text(folder / "scenario.toml", fmt::format("economy.data = 'world'\nsolver.horizon = {}\nshock.all.{}\n",
                                                         size.years, size.sectors > 0 ? "cost = -0.1" : "cut = 0.55"));
  return {folder / "scenario.toml"};
}

void compare_two_ranks(const std::string& title, const std::vector<std::string>& scenario, int runs) {
  const std::vector<std::string> grids{"1x1", "2x1", "1x2"};
  std::vector<std::function<Sample()>> solves;
  for (const std::string& grid : grids) {
    std::vector<std::string> arguments = scenario;
    arguments.insert(arguments.end(), {"--grid", grid});
    solves.emplace_back([=] { return solve_once(arguments, grid == "1x1" ? 1 : 2); });
  }
  const std::vector<Sample> results = medians_of(runs, solves);
  std::vector<std::vector<std::string>> rows{{"grid", "solve, ms", "speed-up", "process, ms", "Krylov"}};
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const Sample& result = results[i];
    rows.push_back({grids[i], fmt::format("{:.0f}", 1e3 * result[solved::solve_seconds]),
                    fmt::format("{:.2f}", results[0][solved::solve_seconds] / result[solved::solve_seconds]),
                    fmt::format("{:.0f}", 1e3 * result[solved::process_seconds]),
                    fmt::format("{}", result[solved::krylov_iterations])});
  }
  print_table(fmt::format("Two ranks ({}, medians of {})", title, runs), rows);
}

struct Peaks {
  double first_rank = 0, other_ranks = 0;
  std::string grid;
};

/// It saves a checkpoint at every step, so that their memory counts too.
Peaks peaks_of(const test::Scratch& folder, WorldSize size, int ranks, const std::string& grid = {}) {
  std::vector<std::string> command = test::dyntrade_command({}, ranks);
  command.insert(command.end() - 1, {std::filesystem::read_symlink("/proc/self/exe"), "--peak"});
  command.insert(command.end(),
                 {"solve", scenario_on(folder, size)[0], "--out", folder / "out", "--checkpoint-every", "0"});
  if (!grid.empty()) command.insert(command.end(), {"--grid", grid});
  std::istringstream printed(succeed(command).out);
  Peaks peaks;
  for (double rank = 0, peak = 0; printed >> rank >> peak;) {
    double& largest = rank == 0 ? peaks.first_rank : peaks.other_ranks;
    largest = std::max(largest, peak);
  }
  const std::string summary = test::read_text(folder / "out/summary.json"), key = R"("grid": ")";
  const std::size_t start = summary.find(key) + key.size();
  peaks.grid = summary.substr(start, summary.find('"', start) - start);
  return peaks;
}

}  // namespace

int peak_main(const std::vector<std::string>& command) {
  test::remember_environment();
  fmt::print("{} {}\n", launcher_rank(), succeed(command).peak_megabytes);
  return 0;
}

void ranks_leg() {
  constexpr WorldSize size{930, 150};
  const test::Scratch folder;
  write_world(folder.path(), size);
  compare_two_ranks("930 countries, 150 years", scenario_on(folder, size), 15);
}

void sector_ranks_leg() {
  const std::string example = test::source_folder() / sector_example;
  compare_two_ranks("the example with sectors", {example}, 11);
  compare_two_ranks("the same with all frictions", {example, "--set", "model.frictions=all"}, 7);
}

void memory_leg() {
  constexpr WorldSize tiny{16, 16};
  const test::Scratch idle_folder;
  write_world(idle_folder.path(), tiny);
  for (const WorldSize size : {WorldSize{2000, 600}, {200, 150, 110}}) {
    const test::Scratch folder;
    write_world(folder.path(), size);
    std::vector<std::vector<std::string>> rows{
        {"ranks", "grid", "a tiny solve, MB", "rank 0 adds", "times less", "any other adds at most", "times less"}};
    double alone = 0;
    for (const auto& [ranks, grid] : {std::pair{1, ""}, {2, ""}, {4, ""}, {8, ""}, {16, ""}, {16, "16x1"}}) {
      const Peaks idle = peaks_of(idle_folder, tiny, ranks), peaks = peaks_of(folder, size, ranks, grid);
      const double first = peaks.first_rank - idle.first_rank, other = peaks.other_ranks - idle.other_ranks;
      if (ranks == 1) alone = first;
      rows.push_back({std::to_string(ranks), peaks.grid, fmt::format("{:.0f}", idle.first_rank),
                      fmt::format("{:.0f}", first), fmt::format("{:.1f}", alone / first),
                      ranks > 1 ? fmt::format("{:.0f}", other) : "",
                      ranks > 1 ? fmt::format("{:.1f}", alone / other) : ""});
    }
    print_table(fmt::format("Memory ({} countries, {} sector(s), {} years)", size.countries, std::max(1, size.sectors),
                            size.years),
                rows);
  }
}

}  // namespace dyntrade::benchmark
