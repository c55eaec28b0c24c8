#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <mpi.h>

#include "base/slice.hpp"

namespace dyntrade {

/// A group of ranks. Every method but the accessors is collective.
class Communicator {
 public:
  /// This process alone. Unlike `self`, it can be made before MPI has started.
  Communicator() = default;
  /// Borrows `handle`, which must outlive this object and its copies.
  explicit Communicator(MPI_Comm handle);
  static Communicator world() { return Communicator(MPI_COMM_WORLD); }
  static Communicator self() { return Communicator(MPI_COMM_SELF); }

  MPI_Comm handle() const { return handle_ ? *handle_ : MPI_COMM_SELF; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }
  /// This rank's share of `total` items.
  Slice own_part(int total) const { return split_evenly(total, size_, rank_); }

  /// The ranks that pass the same colour, in their present order.
  Communicator split(int colour) const;

  void barrier() const;
  void sum(std::span<double> values) const;
  double sum(double value) const;
  void max(std::span<double> values) const;
  double max(double value) const;
  /// Every rank's texts, in the order of the ranks.
  std::vector<std::string> join(const std::vector<std::string>& texts) const;

  /// From rank 0, unless another is named; strings and vectors take its length.
  void broadcast(std::string& text, int from = 0) const;
  void broadcast(std::vector<double>& values) const;
  void broadcast(std::span<double> values, int from = 0) const;
  void broadcast(int& value) const;

  /// Runs `work` on rank 0 alone. Whatever it throws, every rank throws as an Error.
  void on_root(const std::function<void()>& work) const;
  /// Runs `work`, which must not be collective, on every rank. All throw the Error of the lowest rank that met one.
  void on_each(const std::function<void()>& work) const;

 private:
  std::shared_ptr<MPI_Comm> handle_;
  int rank_ = 0;
  int size_ = 1;
};

/// For rank 0's work in between collective calls, such as writing what the others send. After a fault rank 0 skips the
/// rest of that work but keeps step, so that no rank waits. The other ranks hear of it only in `finish`.
class RootWork {
 public:
  explicit RootWork(Communicator ranks) : ranks_(std::move(ranks)) {}
  const Communicator& ranks() const { return ranks_; }

  /// Not collective.
  void operator()(const std::function<void()>& work);
  /// Collective. Throws on every rank what the work threw.
  void finish() const;

 private:
  Communicator ranks_;
  std::exception_ptr fault_;
};

}  // namespace dyntrade
