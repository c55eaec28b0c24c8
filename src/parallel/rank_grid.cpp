#include "parallel/rank_grid.hpp"

#include <algorithm>
#include <exception>

#include "base/error.hpp"

namespace dyntrade {

RankGrid::RankGrid(const Communicator& parent, int countries, int years)
    : parent_(parent),
      active_(parent.rank() < countries * years),
      leaves_ranks_idle_(parent.size() > countries * years),
      // A communicator of its own keeps the grid's messages apart from the caller's.
      all_(parent.size() == 1 ? parent : parent.split(active_ ? 0 : 1)),
      across_countries_(Communicator::self()),
      across_years_(Communicator::self()) {
  if (!active_) return;
  if (countries > 1) across_countries_ = years == 1 ? all_ : all_.split(all_.rank() / countries);
  if (years > 1) across_years_ = countries == 1 ? all_ : all_.split(all_.rank() % countries);
}

void RankGrid::run(const std::function<void()>& work) const {
  if (!leaves_ranks_idle_) return work();
  std::exception_ptr fault;
  try {
    if (active_) work();
  } catch (const Error&) {
    fault = std::current_exception();
  }
  parent_.on_root([&] {
    if (fault) std::rethrow_exception(fault);
  });
}

int RankGrid::neighbour(Towards direction, int steps) const {
  const int rank = across_years_.rank() + (direction == Towards::future ? steps : -steps);
  return rank >= 0 && rank < across_years_.size() ? rank : MPI_PROC_NULL;
}

void RankGrid::send(Towards direction, std::span<const double> values) const {
  const int receiver = neighbour(direction, 1);
  if (receiver == MPI_PROC_NULL) return;
  MPI_Send(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, receiver, 0, across_years_.handle());
}

void RankGrid::receive(Towards direction, std::span<double> values) const {
  const int sender = neighbour(direction, -1);
  if (sender == MPI_PROC_NULL) {
    std::ranges::fill(values, 0.0);
    return;
  }
  MPI_Recv(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, sender, 0, across_years_.handle(),
           MPI_STATUS_IGNORE);
}

void RankGrid::shift(Towards direction, std::span<const double> sent, std::span<double> received) const {
  if (across_years_.size() == 1) return;
  const int count = static_cast<int>(sent.size());
  MPI_Sendrecv(sent.data(), count, MPI_DOUBLE, neighbour(direction, 1), 1, received.data(), count, MPI_DOUBLE,
               neighbour(direction, -1), 1, across_years_.handle(), MPI_STATUS_IGNORE);
}

}  // namespace dyntrade
