#pragma once

#include <string>
#include <vector>

namespace dyntrade {

/// Starts MPI and PETSc unless the caller has, and stops what it started. One must exist during any solve.
class Runtime {
 public:
  /// `petsc_options` are words as on a command line, such as {"-ksp_rtol", "1e-3"}.
  explicit Runtime(const std::vector<std::string>& petsc_options = {});
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

 private:
  std::vector<std::string> words_;
  std::vector<char*> arguments_;
  bool started_petsc_ = false;
};

/// These four need no Runtime.
std::string program_version();
/// The hash of the commit that was built, with "-modified" where the source differed from it; or "unknown".
const char* program_commit();
std::string petsc_version();
std::string mpi_version();

/// The words that started this process, quoted for a shell. Under Python they are those of the interpreter.
std::string command_line();

/// The options that PETSc holds, from the command line and the environment.
std::string petsc_options();

/// Whether MPI would look for a launcher's other tasks, and how many that launcher says it started.
bool is_launched();
int launcher_tasks();
/// This process's rank as its launcher states it, before MPI starts; 0 without a launcher.
int launcher_rank();

/// Throws InputError where a launcher started several tasks, and MPI has this one alone: the launcher is another MPI's.
void refuse_separate_copies();

}  // namespace dyntrade
