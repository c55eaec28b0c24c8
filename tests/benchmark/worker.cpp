// The measurements that need the library rather than the program. Rank 0 prints their numbers.

#include <algorithm>
#include <chrono>

#include <cblas.h>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "data/data_folder.hpp"
#include "dynamics/solve/solve.hpp"
#include "parallel/heap.hpp"
#include "parallel/runtime.hpp"
#include "support/synthetic_world.hpp"
#include "support/traffic_counter.hpp"

namespace dyntrade::benchmark {
namespace {

/// Flops a second in a product of the solve's shape, and bytes a second over arrays of the solve's size.
Sample machine_limits(int countries, int years) {
  const std::vector<double> matrix(static_cast<std::size_t>(countries) * countries, 0.5);
  const std::vector<double> in(static_cast<std::size_t>(countries) * years, 0.5);
  std::vector<double> out(in.size());
  const double product = best_seconds(50, [&] {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, countries, years, countries, 1, matrix.data(), countries,
                in.data(), countries, 0, out.data(), countries);
  });
  constexpr std::size_t doubles_per_point = 150;
  const std::vector<double> read(in.size() * doubles_per_point / 2, 1.0);
  std::vector<double> updated(read.size(), 1.0);
  const double stream = best_seconds(50, [&] { std::ranges::transform(read, updated, updated.begin(), std::plus{}); });
  return {2.0 * countries * countries * years / product,
          3.0 * sizeof(double) * static_cast<double>(read.size()) / stream, updated[0]};
}

Sample measure(const std::string& job, const Communicator& ranks, ProblemSize size, GridShape grid) {
  if (job == "idle") return {};
  if (job == "read") return read_folder("world");
  if (job == "limits") return machine_limits(size.countries, size.years);
  const WorldData data = synthetic_world(size.countries, 2011);
  if (job == "write") {
    test::write_text("world/countries.csv", countries_csv(data));
    test::write_text("world/trade.csv", trade_csv(data));
    return {};
  }
  const Experiment experiment{{}, {{.kind = ShockKind::cut, .size = 0.55}}, {}, {.horizon = size.years}};
  ranks.barrier();
  const SolveStatistics statistics = solve(ranks, data, experiment, grid).statistics;
  if (job == "solve")
    return {statistics.solve_seconds, 1.0 * statistics.newton_steps, 1.0 * statistics.krylov_iterations};
  const double all_messages = ranks.max(test::traffic_so_far().messages);
  const Traffic iteration = test::count_one_iteration(ranks, size, grid);
  return {iteration.messages, iteration.bytes, 1.0 * statistics.krylov_iterations, all_messages};
}

}  // namespace

double best_seconds(int runs, const std::function<void()>& work) {
  double best = 1e9;
  for (int run = 0; run < runs; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

int worker_main(const std::vector<std::string>& arguments) {
  const Runtime runtime;
  tune_heap();
  const Communicator ranks = Communicator::world();
  const auto number = [&](int position) { return std::stoi(arguments.at(position)); };
  const std::string& job = arguments.at(1);
  const WorldSize size{number(2), number(3), number(4)};
  const GridShape grid{number(5), number(6)};
  for (const double value :
       size.sectors > 0 ? measure_sectors(job, ranks, size) : measure(job, ranks, {size.countries, size.years}, grid)) {
    if (ranks.is_root()) fmt::print("{}\n", value);
  }
  return 0;
}

}  // namespace dyntrade::benchmark
