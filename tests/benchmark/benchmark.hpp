#pragma once

#include <functional>
#include <string>
#include <vector>

#include "dynamics/solve/solution.hpp"
#include "parallel/communicator.hpp"
#include "support/process.hpp"

namespace dyntrade::benchmark {

/// Named parts of a measurement: each run gives one value for each, and the result holds their medians.
using Sample = std::vector<double>;
Sample median_of(int runs, const std::function<Sample()>& measure);

/// Runs the measurements in turn, `runs` times over, so that a drift in the machine's speed touches all alike.
std::vector<Sample> medians_of(int runs, const std::vector<std::function<Sample()>>& measurements);

/// Throws unless the command exits 0.
test::Finished succeed(const std::vector<std::string>& command, const std::filesystem::path& folder = {});

/// On one core. Dynare can run several times as fast if freed memory is not handed back to the system, so it is not.
test::Finished run_in_octave(const std::string& command, const std::filesystem::path& folder);

/// The one-sector model has 0 sectors.
struct WorldSize {
  int countries = 0, years = 0, sectors = 0;
};
inline constexpr const char* sector_example = "inputs/examples/us-tariffs.toml";

/// Runs a job of worker.cpp in fresh processes, and gives the numbers that it prints and then its peak megabytes.
Sample in_worker(const std::string& job, WorldSize size = {}, GridShape grid = {1, 1});
int worker_main(const std::vector<std::string>& arguments);
Sample measure_sectors(const std::string& job, const Communicator& ranks, WorldSize size);
/// Writes Dynare's files for a synthetic world with all frictions, and gives the CPU seconds of our solve of it.
Sample write_gradual_peer(const Communicator& ranks, WorldSize size);
Sample read_folder(const std::filesystem::path& folder);
void write_sector_folder(const std::filesystem::path& folder, int countries, int sectors);
double best_seconds(int runs, const std::function<void()>& work);

/// `dyntrade solve`, with no launcher for one rank.
namespace solved {
enum : int { solve_seconds, process_seconds, megabytes, newton_steps, krylov_iterations, residual };
}  // namespace solved
Sample solve_once(std::vector<std::string> arguments, int ranks = 1,
                  const std::filesystem::path& program = test::program());

/// Writes a synthetic world as `parent`/world. Another process does it, since a child's peak starts from the memory
/// of its parent.
void write_world(const std::filesystem::path& parent, WorldSize size);
/// Runs a command as one rank of a launch, and prints that rank and its peak megabytes.
int peak_main(const std::vector<std::string>& command);

/// Markdown.
void print_table(const std::string& title, const std::vector<std::vector<std::string>>& rows);

void speed_leg();
void release_leg();
void peers_leg();
void roofline_leg();
void size_leg();
void ranks_leg();
void memory_leg();
void traffic_leg();
void projection_leg();
void sweep_leg();
void kills_leg();
void grid_leg();
void others_leg();
void python_leg();
void reading_leg();
void sectors_leg();
void sector_ranks_leg();
void sector_size_leg();
void sector_grid_leg();
void sector_peers_leg();
void sector_peers_large_leg();

}  // namespace dyntrade::benchmark
