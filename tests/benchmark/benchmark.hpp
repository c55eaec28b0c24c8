#pragma once

#include <functional>
#include <string>
#include <vector>

#include "dynamics/solve/solution.hpp"
#include "support/process.hpp"

namespace dyntrade::benchmark {

/// Named parts of a measurement: each run gives one value for each, and the result holds their medians.
using Sample = std::vector<double>;
Sample median_of(int runs, const std::function<Sample()>& measure);

/// Runs the measurements in turn, `runs` times over, so that a drift in the machine's speed touches all alike.
std::vector<Sample> medians_of(int runs, const std::vector<std::function<Sample()>>& measurements);

/// Throws unless the command exits 0.
test::Finished succeed(const std::vector<std::string>& command, const std::filesystem::path& folder = {});

/// Runs a job of worker.cpp in fresh processes, and gives the numbers that it prints and then its peak megabytes.
Sample in_worker(const std::string& job, int countries = 0, int years = 0, GridShape grid = {1, 1});
int worker_main(const std::vector<std::string>& arguments);

/// `dyntrade solve` without a launcher.
namespace solved {
enum : int { solve_seconds, process_seconds, megabytes, newton_steps, krylov_iterations, residual };
}  // namespace solved
Sample solve_once(std::vector<std::string> arguments);

/// Markdown.
void print_table(const std::string& title, const std::vector<std::vector<std::string>>& rows);

void speed_leg();
void peers_leg();
void roofline_leg();
void size_leg();
void ranks_leg();
void traffic_leg();
void projection_leg();
void sweep_leg();
void grid_leg();
void others_leg();

}  // namespace dyntrade::benchmark
