#include "parallel/grid_choice.hpp"

#include <catch2/catch.hpp>

namespace dyntrade::test {
namespace {

TEST_CASE("the grid is the fastest, or one nearly as fast that splits the countries further", "[surroundings]") {
  const auto chosen = [](GridShape largest, int ranks, double cost_of_splitting) {
    const GridShape grid = choose_grid(largest, ranks, [=](GridShape tried) {
      return (1 + cost_of_splitting * tried.countries) / (tried.countries * tried.years);
    });
    return std::pair(grid.countries, grid.years);
  };
  CHECK(chosen({100, 100}, 16, 1) == std::pair(1, 16));
  // 8 × 2 takes 1.16/1.02 times as long as 1 × 16, and 16 × 1 takes 1.32/1.02.
  CHECK(chosen({100, 100}, 16, 0.02) == std::pair(8, 2));
  CHECK(chosen({3, 2}, 16, 0) == std::pair(3, 2));
}

}  // namespace
}  // namespace dyntrade::test
