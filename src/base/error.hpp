#pragma once

#include <stdexcept>
#include <string>

namespace dyntrade {

enum class ExitCode { done = 0, other = 1, bad_input = 2, no_solution = 3, interrupted = 75 };

/// A fault that every rank of the communicator in use throws together, so it is reported once and no rank waits.
class Error : public std::runtime_error {
 public:
  Error(ExitCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  ExitCode code() const { return code_; }

 private:
  ExitCode code_;
};

/// The message names the place (file, line or key) and the mend.
struct InputError : Error {
  explicit InputError(const std::string& message) : Error(ExitCode::bad_input, message) {}
};

struct NoSolution : Error {
  explicit NoSolution(const std::string& message) : Error(ExitCode::no_solution, message) {}
};

/// Stopped early after saving a checkpoint.
struct Interrupted : Error {
  explicit Interrupted(const std::string& message) : Error(ExitCode::interrupted, message) {}
};

/// A fault of the machine, such as a full disk.
struct SystemError : Error {
  explicit SystemError(const std::string& message) : Error(ExitCode::other, message) {}
};

/// Throws the subclass of Error that belongs to `code`.
[[noreturn]] inline void throw_error(ExitCode code, const std::string& message) {
  switch (code) {
    case ExitCode::bad_input:
      throw InputError(message);
    case ExitCode::no_solution:
      throw NoSolution(message);
    case ExitCode::interrupted:
      throw Interrupted(message);
    default:
      throw SystemError(message);
  }
}

}  // namespace dyntrade
