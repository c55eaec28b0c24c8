#pragma once

#include "growth/solve/cost_model.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade::test {

/// Everything that this rank has sent so far, PETSc's reductions included, counted through MPI's profiling interface.
Traffic traffic_so_far();

/// Collective. What the busiest rank sends in one product with the Jacobian and one application of the
/// preconditioner, on a synthetic world.
Traffic count_one_iteration(const Communicator& ranks, ProblemSize size, GridShape shape);

}  // namespace dyntrade::test
