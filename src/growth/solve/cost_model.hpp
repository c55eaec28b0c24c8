#pragma once

// What a solve costs on a grid of ranks. It picks the default grid, and the benchmark checks its counts.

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
  double product_flops = 50e9;
  /// Everything else that an iteration does for one country and year.
  double seconds_per_point = 55e-9;
  /// What no rank can share: a copy of each route's cost, and gathering and valuing a country's year.
  double seconds_per_route = 5e-9;
  double seconds_per_result = 120e-9;
  double latency = 2e-6;
  double bytes_per_second = 5e9;
};

/// The pieces in which blocks of countries pass along the ranks of years: more fill the pipeline sooner.
int pipeline_stages(int blocks, int year_ranks);

Traffic iteration_traffic(ProblemSize size, GridShape grid, int vector_width);
/// For a typical scenario, from calibration through welfare.
double modelled_seconds(ProblemSize size, GridShape grid, const Machine& machine = {});

/// The grid of at most `ranks` that the model expects to be fastest.
GridShape choose_grid(ProblemSize size, int ranks, const Machine& machine = {});

/// An estimate of the bytes that a solve needs, the economy and the results included.
MemoryNeed solve_memory_estimate(int countries, const Experiment& experiment, int ranks);

}  // namespace dyntrade
