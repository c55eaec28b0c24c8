#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <mpi.h>

namespace dyntrade {

/// A group of ranks. Every method but the accessors is collective.
class Communicator {
 public:
  /// Borrows `handle`, which must outlive this object and its copies.
  explicit Communicator(MPI_Comm handle);
  static Communicator world() { return Communicator(MPI_COMM_WORLD); }
  static Communicator self() { return Communicator(MPI_COMM_SELF); }

  MPI_Comm handle() const { return *handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  /// The ranks that pass the same colour, in their present order.
  Communicator split(int colour) const;

  void barrier() const;
  void sum(std::span<double> values) const;
  double sum(double value) const;
  double max(double value) const;

  /// From rank 0; strings and vectors take its length.
  void broadcast(std::string& text) const;
  void broadcast(std::vector<double>& values) const;
  void broadcast(std::span<double> values) const;
  void broadcast(int& value) const;

  /// Runs `work` on rank 0 alone. Whatever it throws, every rank throws as an Error.
  void on_root(const std::function<void()>& work) const;

 private:
  std::shared_ptr<MPI_Comm> handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace dyntrade
