#include "parallel/runtime.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <optional>

#include <sys/mman.h>

#include "base/error.hpp"
#include "base/format.hpp"
#include "parallel/blas_threads.hpp"
#include "parallel/communicator.hpp"
#include "parallel/heap.hpp"
#include "parallel/petsc_handle.hpp"

extern "C" void* blas_memory_alloc(int) __attribute__((weak));
extern "C" void blas_memory_free(void*) __attribute__((weak));

namespace dyntrade {
namespace {

/// Set by mpirun, or by srun under PMIx or PMI. A batch script alone sets none of them.
constexpr std::array rank_variables{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};

/// The variable in which a launcher states how many tasks it started; null without one.
const char* tasks_variable() {
  // Slurm's comes last, since mpirun starts its own helpers with srun.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (std::getenv(name) != nullptr) return name;
  }
  return nullptr;
}

/// Alone, Open MPI would start a daemon and probe every network, which takes longer than a solve.
void skip_network_start_up() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Lone runs would all share one temporary folder, and one that ends removes it under another that starts.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  // Each of these plug-ins would be loaded and never used. Those that a release lacks are passed over.
  for (const auto& [name, unused] : {std::pair{"OMPI_MCA_coll", "^adapt,han,inter,monitoring,sm,sync,tuned"},
                                     {"OMPI_MCA_osc", "^monitoring,pt2pt,rdma,sm,ucx"},
                                     {"OMPI_MCA_shmem", "^posix,sysv"},
                                     {"OMPI_MCA_reachable", "^netlink"},
                                     {"OMPI_MCA_schizo", "^flux,jsm,slurm"},
                                     {"OMPI_MCA_state", "^hnp,novm,orted,tool"},
                                     {"OMPI_MCA_errmgr", "^default_hnp,default_orted,default_tool"},
                                     {"OMPI_MCA_op", "^avx"},
                                     {"OMPI_MCA_mpool", "^hugepage"},
                                     {"OMPI_MCA_rcache", "^grdma"},
                                     {"HWLOC_COMPONENTS", "-linuxio"},
                                     {"HWLOC_PLUGINS_PATH", ""}})
    setenv(name, unused, 0);
}

/// Takes a variable out of the environment while it lives.
class HiddenVariable {
 public:
  explicit HiddenVariable(const char* name) : name_(name) {
    if (const char* value = std::getenv(name)) value_ = value;
    unsetenv(name);
  }
  ~HiddenVariable() {
    if (value_) setenv(name_, value_->c_str(), 1);
  }
  HiddenVariable(const HiddenVariable&) = delete;
  HiddenVariable& operator=(const HiddenVariable&) = delete;

 private:
  const char* name_;
  std::optional<std::string> value_;
};

/// OpenBLAS maps a workspace when it is first needed, and where a limit forbids that, tries again for ever. So it is
/// made to take the workspace now, while a lack of room can still be reported. It keeps it for later calls.
void reserve_blas_workspace() {
  if (blas_memory_alloc == nullptr || blas_memory_free == nullptr || !address_space_is_limited()) return;
  // The workspace is 128 MiB. The rest is for MPI and PETSc, which cannot start cleanly without room either.
  constexpr std::size_t mebibytes = 128 + 48;
  void* trial = mmap(nullptr, mebibytes << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) {
    throw SystemError(fmt::format(
        "the limit on memory is too low: OpenBLAS and MPI need {} MiB of address space beyond the program's "
        "own. Raise `ulimit -v` or `ulimit -d`; 600000 does for the built-in data",
        mebibytes));
  }
  munmap(trial, mebibytes << 20);
  blas_memory_free(blas_memory_alloc(0));
}

}  // namespace

Runtime::Runtime(const std::vector<std::string>& petsc_options) {
  drop_blas_thread_variables();
  use_one_blas_thread();
  reserve_blas_workspace();
  PetscBool running = PETSC_FALSE;
  check(PetscInitialized(&running));
  if (running == PETSC_TRUE) return;
  std::optional<HiddenVariable> allocation;
  if (!is_launched()) {
    skip_network_start_up();
    // By this variable Open MPI would take a lone process in any job of Slurm's for a task of srun, and abort.
    allocation.emplace("SLURM_NODELIST");
  }

  // PETSc's handler would report a closed pipe, as under `| head`, as a crash.
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  words_ = {"dyntrade"};
  words_.insert(words_.end(), petsc_options.begin(), petsc_options.end());
  for (std::string& word : words_) arguments_.push_back(word.data());
  arguments_.push_back(nullptr);
  int count = static_cast<int>(words_.size());
  char** arguments = arguments_.data();
  const PetscErrorCode code = PetscInitialize(&count, &arguments, nullptr, nullptr);
  if (code == PETSC_ERR_FILE_OPEN || code == PETSC_ERR_USER || code == PETSC_ERR_ARG_WRONG) {
    throw InputError("PETSc could not read its options: check the command line, PETSC_OPTIONS and any .petscrc");
  }
  if (code != 0) throw SystemError("PETSc could not start");
  started_petsc_ = true;
}

Runtime::~Runtime() {
  if (started_petsc_) static_cast<void>(PetscFinalize());
}

std::string program_version() { return DYNTRADE_VERSION; }

std::string petsc_version() {
  return fmt::format("{}.{}.{}", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR);
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string full = text.data();
  return full.substr(0, full.find_first_of(",\n"));
}

std::string command_line() {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
  std::ifstream words("/proc/self/cmdline");
  std::string line;
  for (std::string word; std::getline(words, word, '\0');) {
    const bool needs_quotes = word.empty() || word.find_first_not_of(plain) != word.npos;
    for (std::size_t at = 0; (at = word.find('\'', at)) != word.npos; at += 4) word.replace(at, 1, R"('\'')");
    line += (line.empty() ? "" : " ") + (needs_quotes ? '\'' + word + '\'' : word);
  }
  return line;
}

std::string petsc_options() {
  char* all = nullptr;
  check(PetscOptionsGetAll(nullptr, &all));
  std::string options = all == nullptr ? "" : all;
  check(PetscFree(all));
  options.erase(options.find_last_not_of(' ') + 1);
  return options;
}

void refuse_separate_copies() {
  // A shell under `srun --pty` has its step's variables, and so has whatever is typed in it.
  if (Communicator::world().size() > 1 || std::getenv("DYNTRADE_SEPARATE_COPIES") != nullptr ||
      std::getenv("SLURM_PTY_PORT") != nullptr)
    return;
  if (launcher_tasks() <= 1) return;
  throw InputError(fmt::format(
      "the launcher started {} tasks ({}), but they cannot reach each other, so each would do all the work. Use the "
      "launcher of {}, or srun's --mpi option for it. If you want separate copies, set DYNTRADE_SEPARATE_COPIES=1",
      launcher_tasks(), tasks_variable(), mpi_version()));
}

/// A step of Slurm's that sets none of those may still join its tasks through a library of its own. But a step with
/// one task, or a shell under `srun --pty`, has nobody to join, and Open MPI would abort in the attempt.
bool is_launched() {
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return std::ranges::any_of(rank_variables, is_set) ||
         (tasks != nullptr && std::atoi(tasks) > 1 && !is_set("SLURM_PTY_PORT"));
}

int launcher_tasks() {
  const char* name = tasks_variable();
  const char* tasks = name != nullptr ? std::getenv(name) : nullptr;
  return tasks != nullptr ? std::atoi(tasks) : 1;
}

int launcher_rank() {
  for (const char* name : rank_variables) {
    if (const char* value = std::getenv(name)) return std::atoi(value);
  }
  const char* task = std::getenv("SLURM_PROCID");
  return task == nullptr ? 0 : std::atoi(task);
}

}  // namespace dyntrade
