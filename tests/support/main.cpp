#define CATCH_CONFIG_RUNNER
#include <cstdio>

#include <catch2/catch.hpp>

#include "parallel/communicator.hpp"
#include "parallel/runtime.hpp"
#include "support/process.hpp"

/// CTest reports this exit code as a skip.
constexpr int exit_skipped = 77;

int main(int argc, char** argv) {
  dyntrade::test::remember_environment();
  const dyntrade::Runtime runtime;
  const int status = Catch::Session().run(argc, argv);
  const auto ranks = dyntrade::Communicator::world();
  // A rank that failed may have left the others in a collective call.
  if (status != 0 && ranks.size() > 1) {
    std::fflush(stdout);
    MPI_Abort(ranks.handle(), 1);
  }
  // Catch2 counts failures in its status, so 77 of them must not pass for a skip.
  if (status != 0) return 1;
  return dyntrade::test::any_skipped() ? exit_skipped : 0;
}
