// Prints the tables of docs/performance.md. Every measurement is of a fresh process.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <thread>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "growth/solve/kernels/kernels.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade::benchmark {
namespace {

struct Leg {
  std::string name;
  void (*run)();
  std::string summary;
};

const std::vector<Leg> legs{
    {"speed", speed_leg, "the default scenario and others, as whole processes"},
    {"release", release_leg, "against another build, whose program DYNTRADE_OTHER names"},
    {"peers", peers_leg, "beside the paper's algorithm and Dynare (minutes)"},
    {"roofline", roofline_leg, "the default solve against the machine's limits"},
    {"size", size_leg, "10 to 2,000 countries and 150 to 1,500 years"},
    {"ranks", ranks_leg, "one rank against two, along each axis"},
    {"memory", memory_leg, "each rank's memory on 1 to 16 ranks, in both models (minutes)"},
    {"traffic", traffic_leg, "messages and bytes on 4 to 16 ranks, against the cost model"},
    {"projection", projection_leg, "the cost model's advice on ranks per case"},
    {"sweep", sweep_leg, "10,000 cases on one rank and on two (minutes)"},
    {"kills", kills_leg, "a sweep that is killed 1,000 times at seeded moments (minutes)"},
    {"grid", grid_leg, "400 seeded scenarios with large shocks, solved and verified (minutes)"},
    {"sectors", sectors_leg, "the example with sectors, its roofline, and the usual iteration"},
    {"sector-ranks", sector_ranks_leg, "that example on one rank and on two"},
    {"sector-size", sector_size_leg, "ten times the years, and ten times the unknowns"},
    {"sector-grid", sector_grid_leg, "240 seeded large shocks with sectors, solved and verified (minutes)"},
    {"sector-peers", sector_peers_leg, "all frictions in small worlds, beside Dynare"},
    {"sector-peers-large", sector_peers_large_leg, "the same in the largest that Dynare solves in ten minutes"},
    {"python", python_leg, "a repeated call of the Python module, against its solve"},
    {"reading", reading_leg, "a year of BACI and an ICIO matrix, against a million routes"},
    {"others", others_leg, "the 93-country business-cycle model"}};

std::string processor() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "unknown processor";
}

double json_number(const std::string& text, const std::string& key) {
  return std::stod(text.substr(text.find(':', text.find('"' + key + '"')) + 1));
}

int run(const std::vector<std::string>& arguments) {
  if (!arguments.empty() && arguments[0] == "--worker") return worker_main(arguments);
  if (!arguments.empty() && arguments[0] == "--peak") return peak_main({arguments.begin() + 1, arguments.end()});
  const auto known = [](const std::string& name) { return std::ranges::count(legs, name, &Leg::name) == 1; };
  if (!std::ranges::all_of(arguments, known)) {
    fmt::print("usage: benchmark [LEG]...   (all legs by default; leave the machine idle)\n");
    for (const Leg& leg : legs) fmt::print("  {:<20}{}\n", leg.name, leg.summary);
    return arguments[0] == "--help" ? 0 : 2;
  }
  for (const char* name :
       {"OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "OMPI_MCA_rmaps_base_oversubscribe"}) {
    setenv(name, "1", 0);
  }
  test::remember_environment();
  fmt::print("{}, {} cores, {} kernels; compiler {}, PETSc {}, {}\n", processor(), std::thread::hardware_concurrency(),
             kernels().name, __VERSION__, petsc_version(), mpi_version());
  for (const Leg& leg : legs) {
    if (arguments.empty() || std::ranges::count(arguments, leg.name) > 0) leg.run();
  }
  return 0;
}

}  // namespace

std::vector<Sample> medians_of(int runs, const std::vector<std::function<Sample()>>& measurements) {
  std::vector<std::vector<Sample>> samples(measurements.size());
  for (int turn = 0; turn < runs; ++turn) {
    for (std::size_t m = 0; m < measurements.size(); ++m) samples[m].push_back(measurements[m]());
  }
  std::vector<Sample> medians(measurements.size());
  for (std::size_t m = 0; m < measurements.size(); ++m) {
    for (std::size_t part = 0; part < samples[m][0].size(); ++part) {
      std::ranges::sort(samples[m], {}, [part](const Sample& sample) { return sample[part]; });
      medians[m].push_back(samples[m][runs / 2][part]);
    }
  }
  return medians;
}

Sample median_of(int runs, const std::function<Sample()>& measure) { return medians_of(runs, {measure})[0]; }

test::Finished succeed(const std::vector<std::string>& command, const std::filesystem::path& folder) {
  test::Finished finished = test::run(command, folder);
  if (finished.exit_code != 0) throw std::runtime_error(command[0] + " failed:\n" + finished.err);
  return finished;
}

Sample in_worker(const std::string& job, WorldSize size, GridShape grid) {
  std::vector<std::string> command = test::dyntrade_command({}, grid.countries * grid.years);
  command.back() = std::filesystem::read_symlink("/proc/self/exe");
  command.insert(command.end(), {"--worker", job});
  for (const int number : {size.countries, size.years, size.sectors, grid.countries, grid.years})
    command.push_back(std::to_string(number));
  const test::Finished finished = succeed(command);
  Sample sample;
  std::istringstream printed(finished.out);
  for (double value = 0; printed >> value;) sample.push_back(value);
  sample.push_back(finished.peak_megabytes);
  return sample;
}

void write_world(const std::filesystem::path& parent, WorldSize size) {
  succeed({std::filesystem::read_symlink("/proc/self/exe"), "--worker", "write", std::to_string(size.countries), "0",
           std::to_string(size.sectors), "1", "1"},
          parent);
}

Sample solve_once(std::vector<std::string> arguments, int ranks, const std::filesystem::path& program) {
  const test::Scratch scratch;
  arguments.insert(arguments.begin(), {"solve", "--out", scratch / "out"});
  std::vector<std::string> command = test::dyntrade_command(arguments, ranks);
  std::ranges::replace(command, test::program().string(), program.string());
  const test::Finished finished = succeed(command);
  const std::string summary = test::read_text(scratch / "out/summary.json");
  return {json_number(summary, "solve_seconds"),
          finished.seconds,
          finished.peak_megabytes,
          json_number(summary, "newton_steps"),
          json_number(summary, "krylov_iterations"),
          json_number(summary, "residual")};
}

void print_table(const std::string& title, const std::vector<std::vector<std::string>>& rows) {
  fmt::print("\n## {}\n\n", title);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const std::string& cell : rows[row]) fmt::print("| {} ", cell);
    fmt::print("|\n");
    if (row > 0) continue;
    for (std::size_t column = 0; column < rows[0].size(); ++column) fmt::print("|---");
    fmt::print("|\n");
  }
  std::fflush(stdout);
}

}  // namespace dyntrade::benchmark

int main(int argc, char** argv) {
  try {
    return dyntrade::benchmark::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
}
