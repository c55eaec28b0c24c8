#pragma once

// What a solve costs on a grid of ranks. It picks the default grid, and the benchmark checks its counts.

#include "data/world_data.hpp"
#include "dynamics/solve/solution.hpp"
#include "parallel/memory.hpp"

namespace dyntrade {

struct ProblemSize {
  int countries = 1;
  int years = 1;
  /// Whether a bond links the years; without one, every year needs a sum for its numeraire.
  bool bond = true;
};

/// What the busiest rank does in one product with the Jacobian and one application of the preconditioner.
/// A collective call counts as one message, of the bytes that this rank's buffer has for others.
struct Traffic {
  double messages = 0;
  double bytes = 0;
};

/// Rates of one core as profiled, and assumed ones for a cluster's network.
struct Machine {
  double product_flops = 60e9;
  /// Everything else that an iteration does for one country and year.
  double seconds_per_point = 45e-9;
  /// Once in a solve: for each route, its part in calibration, in the path's matrix and in the steady states; and for
  /// each country and year, its report and its value.
  double seconds_to_calibrate = 15e-9, seconds_in_path = 5e-9, seconds_in_steady_states = 45e-9;
  double seconds_per_result = 60e-9;
  double latency = 2e-6;
  double bytes_per_second = 5e9;
};

/// Below this many countries a rank, messages cost a one-year problem more than its sums do.
inline constexpr int countries_worth_a_rank = 100;

/// The pieces in which blocks of countries pass along the ranks of years: more fill the pipeline sooner.
int pipeline_stages(int blocks, int year_ranks);

Traffic iteration_traffic(ProblemSize size, GridShape grid, int vector_width);
/// For a typical scenario, from calibration through welfare.
double modelled_seconds(ProblemSize size, GridShape grid, const Machine& machine = {});

/// By that model; see parallel/grid_choice.hpp.
GridShape choose_grid(ProblemSize size, int ranks, const Machine& machine = {});

/// An estimate of the bytes that a solve needs, the economy and the results included.
MemoryNeed solve_memory_estimate(const WorldData& data, const Experiment& experiment, int ranks);

}  // namespace dyntrade
