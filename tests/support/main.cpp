#define CATCH_CONFIG_RUNNER
#include <cstdio>

#include <catch2/catch.hpp>

#include "parallel/communicator.hpp"
#include "parallel/runtime.hpp"
#include "support/process.hpp"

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
  return status;
}
