#include "support/traffic_counter.hpp"

#include "dynamics/solve/steady_states.hpp"
#include "growth/model/calibration.hpp"
#include "growth/solve/first_guess.hpp"
#include "growth/solve/stacked_system.hpp"
#include "support/synthetic_world.hpp"

namespace {

dyntrade::Traffic sent;

void note(int values, MPI_Datatype type, MPI_Comm ranks, bool to_each_other_rank = false) {
  int size = 0;
  int bytes = 0;
  PMPI_Comm_size(ranks, &size);
  PMPI_Type_size(type, &bytes);
  if (size == 1) return;
  sent.messages += 1;
  sent.bytes += 1.0 * values * bytes * (to_each_other_rank ? size - 1 : 1);
}

}  // namespace

extern "C" {

int MPI_Send(const void* data, int count, MPI_Datatype type, int receiver, int tag, MPI_Comm ranks) {
  if (receiver != MPI_PROC_NULL) note(count, type, ranks);
  return PMPI_Send(data, count, type, receiver, tag, ranks);
}

int MPI_Sendrecv(const void* data, int count, MPI_Datatype type, int receiver, int tag, void* in, int in_count,
                 MPI_Datatype in_type, int sender, int in_tag, MPI_Comm ranks, MPI_Status* status) {
  if (receiver != MPI_PROC_NULL) note(count, type, ranks);
  return PMPI_Sendrecv(data, count, type, receiver, tag, in, in_count, in_type, sender, in_tag, ranks, status);
}

int MPI_Allreduce(const void* data, void* result, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm ranks) {
  note(count, type, ranks);
  return PMPI_Allreduce(data, result, count, type, operation, ranks);
}

int MPI_Allgather(const void* data, int count, MPI_Datatype type, void* all, int each, MPI_Datatype all_type,
                  MPI_Comm ranks) {
  note(count, type, ranks, true);
  return PMPI_Allgather(data, count, type, all, each, all_type, ranks);
}

int MPI_Reduce_scatter(const void* data, void* result, const int counts[], MPI_Datatype type, MPI_Op operation,
                       MPI_Comm ranks) {
  note(counts[0], type, ranks, true);
  return PMPI_Reduce_scatter(data, result, counts, type, operation, ranks);
}
}

namespace dyntrade::test {

Traffic traffic_so_far() { return sent; }

Traffic count_one_iteration(const Communicator& ranks, ProblemSize size, GridShape shape) {
  const Parameters parameters = preset(size.bond ? "imbalances" : "adjustment");
  const Economy economy = calibrate(synthetic_world(size.countries, 1), parameters);
  const Paths steady = solve_steady_state(ranks, economy, parameters);
  const Problem problem{parameters, Rules(parameters), economy,           Timeline(economy, {}),
                        1,          size.years,        steady.gdp.row(0), log_stocks_of(steady)};
  const RankGrid grid(ranks, shape.countries, shape.years);
  const Layout layout(grid, size.countries, size.years);
  StackedSystem system(layout, problem);
  const Buffer x = layout.fill(stay_at(steady, problem.rules));
  Buffer error(x.size());
  Buffer step(x.size());
  system.evaluate(x.data(), error.data());
  system.factor();

  const Traffic before = sent;
  system.precondition(error.data(), step.data());
  system.differentiate(step.data(), error.data());
  const Traffic after = sent;
  return {ranks.max(after.messages - before.messages), ranks.max(after.bytes - before.bytes)};
}

}  // namespace dyntrade::test
