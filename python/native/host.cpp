#include "host.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <map>
#include <string>

#include <unistd.h>

#include "base/error.hpp"
#include "parallel/petsc_handle.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade::python {
namespace {

/// Never destroyed unless stop_runtime() is called: a forked child must not stop its parent's MPI.
Runtime* runtime = nullptr;
std::atomic<bool> left_launcher = false;

std::map<std::string, std::string> environment() {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string text = *entry;
    const std::size_t equals = text.find('=');
    if (equals != std::string::npos) variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

/// Puts back the environment and the signal handlers. MPI's start changes both, and an mpirun that inherited its
/// variables would fail.
class ProcessState {
 public:
  ProcessState() {
    for (int signal = 1; signal < standard_signals; ++signal) sigaction(signal, nullptr, &handlers_[signal]);
  }
  ProcessState(const ProcessState&) = delete;
  ProcessState& operator=(const ProcessState&) = delete;
  ~ProcessState() {
    for (int signal = 1; signal < standard_signals; ++signal) sigaction(signal, &handlers_[signal], nullptr);
    std::map<std::string, std::string> now = environment();
    for (const auto& [name, value] : now) {
      if (!variables_.contains(name)) unsetenv(name.c_str());
    }
    for (const auto& [name, value] : variables_) {
      if (!now.contains(name) || now[name] != value) setenv(name.c_str(), value.c_str(), 1);
    }
  }

 private:
  static constexpr int standard_signals = 32;
  std::map<std::string, std::string> variables_ = environment();
  std::array<struct sigaction, standard_signals> handlers_{};
};

/// MPI would join the launcher's job by these variables. It would then wait for ranks that may never solve anything,
/// or claim a rank that this process's parent or a sibling has too.
void hide_launcher() {
  constexpr std::array prefixes{"OMPI_", "ORTE_", "PRTE_", "PMI_", "PMIX_", "SLURM_", "HYDRA_", "MV2_COMM_"};
  left_launcher = launcher_tasks() > 1;
  for (const auto& variable : environment()) {
    const auto starts = [&](const char* prefix) { return variable.first.starts_with(prefix); };
    if (std::ranges::any_of(prefixes, starts)) unsetenv(variable.first.c_str());
  }
}

locale_t plain_locale() {
  static locale_t locale = newlocale(LC_ALL_MASK, "C", nullptr);
  return locale;
}

}  // namespace

SolverConditions::SolverConditions()
    : hosts_threads_(use_one_blas_thread()), hosts_locale_(uselocale(plain_locale())) {}

SolverConditions::~SolverConditions() {
  restore_blas_threads(hosts_threads_);
  uselocale(hosts_locale_);
}

void start_runtime() {
  int mpi_has_stopped = 0;
  MPI_Finalized(&mpi_has_stopped);
  if (mpi_has_stopped != 0) throw SystemError("MPI has been finalised in this process, and cannot start again");
  if (runtime != nullptr) return;
  int mpi_runs = 0;
  MPI_Initialized(&mpi_runs);
  PetscBool petsc_runs = PETSC_FALSE;
  dyntrade::check(PetscInitialized(&petsc_runs));
  // Under mpi4py, PETSc's start would otherwise wait for ranks that may never solve anything.
  if (mpi_runs != 0 && petsc_runs == PETSC_FALSE) PETSC_COMM_WORLD = MPI_COMM_SELF;
  const ProcessState kept;
  if (mpi_runs == 0 && is_launched()) hide_launcher();
  runtime = new Runtime();
}

bool has_left_launcher() { return left_launcher; }

void stop_runtime() {
  int mpi_has_stopped = 0;
  MPI_Finalized(&mpi_has_stopped);
  if (mpi_has_stopped == 0) delete runtime;
  runtime = nullptr;
}

}  // namespace dyntrade::python
