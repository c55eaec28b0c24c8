// The program under PETSc's options and under limits on memory.

#include <catch2/catch.hpp>

#include "support/process.hpp"

namespace dyntrade::test {
namespace {

using Catch::Contains;
using Words = std::vector<std::string>;

/// A short solve, after the shell commands `before`, in a new folder.
Finished solve_with(const Words& options, const std::string& before = "true") {
  Words command{"sh", "-c", before + "; exec \"$@\"", "sh", program(), "solve", "--set", "solver.horizon=5"};
  command.insert(command.end(), options.begin(), options.end());
  return run(command);
}

TEST_CASE("PETSc options that cannot work are bad input", "[surroundings]") {
  const Words options =
      GENERATE(Words{"-pc_type", "hypre"}, Words{"-steady_pc_type", "lu"}, Words{"-snes_mf"},
               Words{"-ksp_type", "none_such"}, Words{"-ksp_rtol", "small"}, Words{"-snes_convergence_test", "default"},
               Words{"-snes_npc_side", "left", "-npc_snes_type", "nrichardson", "-npc_snes_max_it", "0"});
  const Finished refused = solve_with(options);
  CHECK(refused.exit_code == 2);
  CHECK_THAT(refused.err, Contains(options[0]) && Contains("(from the command line)") && !Contains("PETSC ERROR"));
}

TEST_CASE("PETSc's other methods give the right gains or none", "[surroundings]") {
  static const std::string usual = solve_with({}).out;
  const Words options = GENERATE(Words{"-snes_linesearch_type", "bt"}, Words{"-snes_type", "newtontr"},
                                 Words{"-npc_snes_type", "nrichardson", "-npc_snes_max_it", "0"},
                                 Words{"-snes_type", "ngmres", "-snes_norm_schedule", "none"});
  const Finished finished = solve_with(options);
  INFO(options[1] << ": " << finished.err);
  CHECK(finished.exit_code <= 3);
  CHECK(finished.out == (finished.exit_code == 0 ? usual : ""));
}

TEST_CASE("a shell that srun started is no launcher", "[surroundings]") {
  const std::string step = "export SLURM_JOBID=5 SLURM_STEP_ID=0 SLURM_NODELIST=localhost";
  CHECK(solve_with({}, step).exit_code == 0);
  CHECK(solve_with({}, step + "; unset SLURM_STEP_ID").exit_code == 0);
  CHECK(solve_with({}, step + " SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1").exit_code == 0);
}

TEST_CASE("a failure names the PETSc options in force and their source", "[surroundings]") {
  const Finished from_file = solve_with({}, "echo -snes_type ksponly > .petscrc");
  CHECK(from_file.exit_code == 2);
  CHECK_THAT(from_file.err, Contains("-snes_type ksponly (from the file .petscrc)"));
  const Finished from_variable = solve_with({}, "export PETSC_OPTIONS='-snes_max_it 0'");
  CHECK(from_variable.exit_code == 3);
  CHECK_THAT(from_variable.err, Contains("-snes_max_it 0 (from the variable PETSC_OPTIONS)"));
  CHECK(solve_with({"-options_file", "absent"}).exit_code == 2);
}

TEST_CASE("options that nothing used are reported, and no others", "[surroundings]") {
  const Finished solved = solve_with({"-snes_monitr", "-wall_time", "2h", "-snes_monitor", "-log_view"});
  CHECK(solved.exit_code == 0);
  CHECK_THAT(solved.err, Contains("-snes_monitr (from the command line) was not used") &&
                             Contains("did you mean --wall-time?") && !Contains("-snes_monitor") &&
                             !Contains("-log_view"));
}

TEST_CASE("the separate copies that another MPI's launcher starts are refused", "[surroundings]") {
  const Finished first = solve_with({}, "export PMI_SIZE=4 PMI_RANK=0");
  CHECK(first.exit_code == 2);
  CHECK_THAT(first.err, Contains("started 4 tasks") && Contains("DYNTRADE_SEPARATE_COPIES"));
  const Finished other = solve_with({}, "export PMI_SIZE=4 PMI_RANK=3");
  CHECK(other.exit_code == 2);
  CHECK(other.err.empty());
  CHECK(solve_with({}, "export PMI_SIZE=4 DYNTRADE_SEPARATE_COPIES=1").exit_code == 0);
  CHECK(solve_with({}, "export PMI_SIZE=1 SLURM_STEP_NUM_TASKS=2").exit_code == 0);
}

TEST_CASE("a stop file stops a solve, which goes on once it is gone", "[surroundings]") {
  const Scratch folder;
  const Words options{"--out", folder / "out", "--stop-file", folder / "stop"};
  write_text(folder / "stop", "");
  CHECK(solve_with(options).exit_code == 75);
  std::filesystem::remove(folder / "stop");
  CHECK_THAT(solve_with(options).err, Contains("going on from the checkpoint") && Contains("Converged"));
}

#ifndef __SANITIZE_ADDRESS__  // which reserves terabytes of address space
TEST_CASE("under a limit on memory a solve ends, with results or with a message", "[surroundings]") {
  int solved = 0;
  int refused = 0;
  for (const std::string kind : {"-v", "-d"}) {
    for (const int megabytes : {160, 250, 300, 350, 400, 900}) {
      // The limit on processor time ends a run that spins.
      const Finished finished = solve_with({}, "ulimit -t 20; ulimit " + kind + " " + std::to_string(1000 * megabytes));
      if (finished.exit_code == 127) continue;  // the system could not even load the libraries
      INFO(kind << " " << megabytes << ": " << finished.err);
      REQUIRE(finished.exit_code <= 2);
      if (finished.exit_code != 0) CHECK_THAT(finished.err, Contains("memory"));
      ++(finished.exit_code == 0 ? solved : refused);
    }
  }
  CHECK(solved >= 2);
  CHECK(refused >= 1);
}
#endif

}  // namespace
}  // namespace dyntrade::test
