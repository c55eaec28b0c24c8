#include "growth/solve/cost_model.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/model/experiment.hpp"
#include "dynamics/solve/solve.hpp"
#include "growth/solve/kernels/kernels.hpp"
#include "parallel/grid_choice.hpp"

namespace dyntrade {
namespace {

/// Fixed here, so that the default grid does not depend on the processor.
constexpr int model_width = 8;

int largest_part(int total, int parts) { return (total + parts - 1) / parts; }

int blocks_of(ProblemSize size, GridShape grid, int width) {
  return largest_part(largest_part(size.countries, grid.countries), width);
}

}  // namespace

int pipeline_stages(int blocks, int year_ranks) {
  return year_ranks == 1 ? 1 : std::min(blocks, 16 * (year_ranks - 1));
}

Traffic iteration_traffic(ProblemSize size, GridShape grid, int vector_width) {
  const int blocks = blocks_of(size, grid, vector_width);
  const double lanes = blocks * vector_width;
  const double years = largest_part(size.years, grid.years);
  double messages = 0;
  double doubles = 0;
  const auto add = [&](double count, double values) {
    messages += count;
    doubles += values;
  };
  if (grid.countries > 1) {
    add(2, 2 * (grid.countries - 1) * lanes * years);  // the all-gather and the reduce-scatter
    // With a bond only the first ranks of years sum a numeraire, and they have but one neighbour.
    if (!size.bond || grid.years <= 2) add(1, size.bond ? 1 : years);
  }
  if (grid.years > 1) {
    const int neighbours = grid.years > 2 ? 2 : 1;
    add(neighbours, neighbours * stock_count * lanes);                                        // the halos
    add(neighbours * pipeline_stages(blocks, grid.years), neighbours * stock_count * lanes);  // the recursion
  }
  if (grid.countries * grid.years > 1) add(1, 1.0 * (coupled::count * size.years));  // the world's equations
  return {messages, doubles * sizeof(double)};
}

double modelled_seconds(ProblemSize size, GridShape grid, const Machine& machine) {
  const int blocks = blocks_of(size, grid, model_width);
  const double points = 1.0 * blocks * model_width * largest_part(size.years, grid.years);
  const double products = 4 * points * blocks * model_width * grid.countries / machine.product_flops;
  // The recursion is about half of the pointwise work, and waits while its pipeline fills.
  const int stages = pipeline_stages(blocks, grid.years);
  const double pointwise = points * machine.seconds_per_point * (1 + 0.5 * (grid.years - 1) / stages);
  // Every rank solves the world's system, which costs about as much as one more block of countries.
  const double world = size.years * model_width * machine.seconds_per_point;
  const Traffic traffic = iteration_traffic(size, grid, model_width);
  // A collective call takes a hop for each doubling of its ranks; GMRES adds two over the whole grid.
  const double hops = traffic.messages + 2 * (grid.years - 1) + 3 * std::log2(grid.countries) +
                      3 * std::log2(grid.countries * grid.years);
  const double iteration =
      products + pointwise + world + hops * machine.latency + traffic.bytes / machine.bytes_per_second;
  // Some 17 Krylov iterations, and the residuals, factorisations and steady states that come with them.
  constexpr double iterations_in_a_solve = 26;
  const int ranks = grid.countries * grid.years;
  const double per_route =
      machine.seconds_to_calibrate / ranks +
      (machine.seconds_in_path + (grid.years > 1 ? sizeof(double) / machine.bytes_per_second : 0)) / grid.countries +
      machine.seconds_in_steady_states / std::clamp(size.countries / countries_worth_a_rank, 1, ranks);
  return iterations_in_a_solve * iteration +
         size.countries * (size.countries * per_route + size.years * machine.seconds_per_result / ranks);
}

GridShape choose_grid(ProblemSize size, int ranks, const Machine& machine) {
  return choose_grid({size.countries, size.years}, ranks,
                     [&](GridShape grid) { return modelled_seconds(size, grid, machine); });
}

MemoryNeed solve_memory_estimate(const WorldData& data, const Experiment& experiment, int ranks) {
  const int countries = data.countries(), years = experiment.solver.horizon;
  const GridShape grid = choose_grid({countries, years}, ranks);
  const double routes = 1.0 * countries * countries;
  const double points = 1.0 * countries * years;
  // Per country and year: the factors, the exponentials and trade arrays, and some twenty-four vectors of unknowns.
  const double solver = ((kernels().backward_factors + kernels().forward_factors) / 2.0 + 20 + 24 * unknown::count) *
                        points / (grid.countries * grid.years);
  // One matrix for each of the rank's regimes, or two with tariffs, and the costs of the grid's rows.
  const double matrices = std::min(count_cost_regimes(experiment), largest_part(years, grid.years)) *
                              (std::ranges::any_of(experiment.shocks, &Shock::on_tariffs) ? 2 : 1) +
                          (grid.countries < ranks ? 1 : 0);
  const double paths = (experiment.initial.is_steady_state() ? 1 : 2) * 19 * points;
  // The flows and the calibrated costs. A caller who keeps the data whole gets a whole solution back too.
  const bool whole = data.holders.size() < ranks;
  const double of_any_rank =
      solver + matrices * routes / grid.countries + (2 * routes + paths) / ranks + (whole ? 2 * routes : 0);
  // Rank 0 has read all the flows.
  return {sizeof(double) * std::max(1.5 * routes, of_any_rank + (whole ? paths : 0)), sizeof(double) * of_any_rank};
}

}  // namespace dyntrade
