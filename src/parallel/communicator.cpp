#include "parallel/communicator.hpp"

#include <algorithm>
#include <cstdint>

#include "base/error.hpp"

namespace dyntrade {
namespace {

/// MPI counts are ints, so long buffers go in pieces.
void broadcast_bytes(void* data, std::size_t bytes, const Communicator& ranks, int from) {
  if (ranks.size() == 1) return;
  constexpr std::size_t piece = std::size_t{1} << 30;
  for (std::size_t sent = 0; sent < bytes; sent += piece) {
    MPI_Bcast(static_cast<char*>(data) + sent, static_cast<int>(std::min(piece, bytes - sent)), MPI_BYTE, from,
              ranks.handle());
  }
}

template <class Container>
void broadcast_container(Container& container, const Communicator& ranks, int from) {
  std::uint64_t length = container.size();
  broadcast_bytes(&length, sizeof length, ranks, from);
  container.resize(length);
  broadcast_bytes(container.data(), length * sizeof(container[0]), ranks, from);
}

struct Verdict {
  int code = static_cast<int>(ExitCode::done);
  std::string message;

  bool is_fault() const { return code != static_cast<int>(ExitCode::done); }
};

Verdict verdict_on(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const Error& error) {
    return {static_cast<int>(error.code()), error.what()};
  } catch (const std::exception& error) {
    return {static_cast<int>(ExitCode::other), error.what()};
  }
}

void throw_if_fault(Verdict verdict, const Communicator& ranks, int from) {
  broadcast_bytes(&verdict.code, sizeof verdict.code, ranks, from);
  if (!verdict.is_fault()) return;
  ranks.broadcast(verdict.message, from);
  throw_error(static_cast<ExitCode>(verdict.code), verdict.message);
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

void Communicator::max(std::span<double> values) const {
  if (size_ == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX, handle());
}

double Communicator::max(double value) const {
  max(std::span(&value, 1));
  return value;
}

std::vector<std::string> Communicator::join(const std::vector<std::string>& texts) const {
  std::vector<double> counts(size_);
  counts[rank_] = static_cast<double>(texts.size());
  sum(counts);
  std::vector<std::string> all;
  for (int from = 0; from < size_; ++from) {
    for (int k = 0; k < counts[from]; ++k) broadcast(all.emplace_back(from == rank_ ? texts[k] : ""), from);
  }
  return all;
}

void Communicator::broadcast(std::string& text, int from) const { broadcast_container(text, *this, from); }

void Communicator::broadcast(std::vector<double>& values) const { broadcast_container(values, *this, 0); }

void Communicator::broadcast(std::span<double> values, int from) const {
  broadcast_bytes(values.data(), values.size_bytes(), *this, from);
}

void Communicator::broadcast(int& value) const { broadcast_bytes(&value, sizeof value, *this, 0); }

void Communicator::on_root(const std::function<void()>& work) const {
  throw_if_fault(is_root() ? verdict_on(work) : Verdict{}, *this, 0);
}

void Communicator::on_each(const std::function<void()>& work) const {
  if (size_ == 1) return work();
  const Verdict own = verdict_on(work);
  const int lowest = -static_cast<int>(max(own.is_fault() ? -rank_ : -size_));
  if (lowest < size_) throw_if_fault(own, *this, lowest);
}

void RootWork::operator()(const std::function<void()>& work) {
  if (ranks_.size() == 1) return work();
  if (!ranks_.is_root() || fault_) return;
  try {
    work();
  } catch (const std::exception&) {
    fault_ = std::current_exception();
  }
}

void RootWork::finish() const {
  ranks_.on_root([&] {
    if (fault_) std::rethrow_exception(fault_);
  });
}

}  // namespace dyntrade
