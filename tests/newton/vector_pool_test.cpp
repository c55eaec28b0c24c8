#include "newton/vector_pool.hpp"

#include <catch2/catch.hpp>

namespace dyntrade::test {
namespace {

TEST_CASE("a duplicated vector is zero, as PETSc promises, whatever its memory held before", "[continuation]") {
  tune_heap();
  const std::size_t size = GENERATE(7, 100'000);
  for (int round = 0; round < 2; ++round) {
    VectorPool pool(Communicator::self(), size);
    Buffer entries(size, 1.0);
    VecHandle original;
    pool.wrap(entries.data(), original.out());
    for (int copies = 0; copies < 32; ++copies) {
      VecHandle copy;
      check(VecDuplicate(original, copy.out()));
      PetscReal largest = 1;
      check(VecNorm(copy, NORM_INFINITY, &largest));
      CHECK(largest == 0);
      check(VecSet(copy, 3));
    }
  }
}

}  // namespace
}  // namespace dyntrade::test
