#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace dyntrade::test {

std::filesystem::path source_folder();
std::filesystem::path program();

/// Prints the reason, and makes CTest report the whole run of this program as skipped, unless something failed.
void skip(const std::string& reason);
bool any_skipped();

/// A folder of observations, such as "world2011", under DYNTRADE_OBSERVATIONS. They do not ship, so where the
/// folder is absent this skips and returns nothing. Tag its callers [observations], so that they run apart.
std::optional<std::filesystem::path> observations(const std::string& name);

std::string read_text(const std::filesystem::path& file);
void write_text(const std::filesystem::path& file, const std::string& text);

/// A new temporary folder, removed with this object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

struct Finished {
  /// 128 plus the signal's number where one ended the process.
  int exit_code = 0;
  std::string out;
  std::string err;
  double seconds = 0;
  /// The resident memory of the largest process at its peak.
  double peak_megabytes = 0;
};

/// A child process in a process group of its own, which is killed if it outlives this object.
class Process {
 public:
  /// Runs in `folder`, or else in a temporary one.
  explicit Process(const std::vector<std::string>& command, const std::filesystem::path& folder = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  pid_t id() const { return id_; }
  std::string err_so_far() const;
  Finished wait();

 private:
  Scratch scratch_;
  pid_t id_ = 0;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

/// The command line for the program, under the MPI launcher where `ranks` exceeds 1.
std::vector<std::string> dyntrade_command(const std::vector<std::string>& arguments, int ranks = 1);

Finished run(const std::vector<std::string>& command, const std::filesystem::path& folder = {});
inline Finished run_dyntrade(const std::vector<std::string>& arguments, int ranks = 1) {
  return run(dyntrade_command(arguments, ranks));
}

/// Children get the environment from before MPI started, which would otherwise pass them off as this process.
void remember_environment();

}  // namespace dyntrade::test
