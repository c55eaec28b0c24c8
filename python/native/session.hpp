#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/models.hpp"
#include "sweep/sweep.hpp"

/// What the module does, in plain C++. Everything here is collective on the request's ranks, and rank 0's answer
/// counts.
namespace dyntrade::python {

/// One call from Python.
struct Request {
  std::optional<std::string> file;
  /// Where there is no file: whether to start from the default scenario, rather than from nothing.
  bool from_default = false;
  /// Applied in order, over the file.
  std::vector<Setting> settings;
  /// The Fortran handle of an MPI communicator. Without one, this process works alone.
  std::optional<int> communicator;
  /// The files that stand for a dict of DataFrames in `data`. Each must be used.
  std::vector<std::filesystem::path> tables;
  /// See files/temporary_tables.hpp.
  std::string temporary_prefix;

  Communicator ranks() const;
};

/// `command` is "solve" or "cycles". The output has the model's named arrays, and can write its files.
CaseOutput solve_request(const Request& request, const std::string& command, const KeepGoing& keep_going);

/// For a sweep: its first case, with the verdict on all cases as the last remark, and every warning once.
CheckedScenario check_request(const Request& request, const KeepGoing& keep_going);

/// Returns the warnings, among which is one about any cases that did not converge.
std::vector<std::string> sweep_request(const Request& request, SweepOptions options);

}  // namespace dyntrade::python
