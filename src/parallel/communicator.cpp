#include "parallel/communicator.hpp"

#include <algorithm>
#include <cstdint>

#include "base/error.hpp"

namespace dyntrade {
namespace {

/// MPI counts are ints, so long buffers go in pieces.
void broadcast_bytes(void* data, std::size_t bytes, MPI_Comm handle) {
  constexpr std::size_t piece = std::size_t{1} << 30;
  for (std::size_t sent = 0; sent < bytes; sent += piece) {
    MPI_Bcast(static_cast<char*>(data) + sent, static_cast<int>(std::min(piece, bytes - sent)), MPI_BYTE, 0, handle);
  }
}

template <class Container>
void broadcast_container(Container& container, MPI_Comm handle) {
  std::uint64_t length = container.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, 0, handle);
  container.resize(length);
  broadcast_bytes(container.data(), length * sizeof(container[0]), handle);
}

}  // namespace

Communicator::Communicator(MPI_Comm handle) : handle_(std::make_shared<MPI_Comm>(handle)) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

Communicator Communicator::split(int colour) const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(handle(), colour, rank_, &part);
  Communicator result(part);
  result.handle_.reset(new MPI_Comm(part), [](MPI_Comm* owned) {
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (finalized == 0) MPI_Comm_free(owned);
    delete owned;
  });
  return result;
}

void Communicator::barrier() const { MPI_Barrier(handle()); }

void Communicator::sum(std::span<double> values) const {
  if (size_ == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, handle());
}

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Communicator::max(double value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, handle());
  return value;
}

void Communicator::broadcast(std::string& text) const { broadcast_container(text, handle()); }

void Communicator::broadcast(std::vector<double>& values) const { broadcast_container(values, handle()); }

void Communicator::broadcast(std::span<double> values) const {
  broadcast_bytes(values.data(), values.size_bytes(), handle());
}

void Communicator::broadcast(int& value) const { MPI_Bcast(&value, 1, MPI_INT, 0, handle()); }

void Communicator::on_root(const std::function<void()>& work) const {
  int code = static_cast<int>(ExitCode::done);
  std::string message;
  if (is_root()) {
    try {
      work();
    } catch (const Error& error) {
      code = static_cast<int>(error.code());
      message = error.what();
    } catch (const std::exception& error) {
      code = static_cast<int>(ExitCode::other);
      message = error.what();
    }
  }
  broadcast(code);
  if (code == static_cast<int>(ExitCode::done)) return;
  broadcast(message);
  throw_error(static_cast<ExitCode>(code), message);
}

}  // namespace dyntrade
