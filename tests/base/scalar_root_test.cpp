#include "base/scalar_root.hpp"

#include <cmath>
#include <random>

#include <catch2/catch.hpp>

namespace dyntrade {
namespace {

TEST_CASE("A zero between two signs is found, however flat, steep or broken the function") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(0.01, 20);
  for (int trial = 0; trial < 200; ++trial) {
    const double zero = uniform(random) - 10, low = zero - uniform(random), high = zero + uniform(random);
    const ScalarFunction shapes[] = {
        [](double x) { return std::expm1(x); },     [](double x) { return std::pow(x, 9); },
        [](double x) { return -std::cbrt(x); },     [](double x) { return std::atan(1e6 * x); },
        [](double x) { return x < 0 ? -1 : 1e-9; }, [](double x) { return x > 0.005 ? HUGE_VAL : x; }};
    for (const ScalarFunction& shape : shapes) {
      int calls = 0, outside = 0;
      const auto f = [&](double x) {
        ++calls;
        outside += x < low || x > high ? 1 : 0;
        return shape(x - zero);
      };
      const auto found = find_root(f, low, high);
      REQUIRE(found);
      CHECK(std::abs(*found - zero) <= 2e-14 * (1 + std::abs(zero)));
      CHECK(outside == 0);
      // Bisection alone takes about 50.
      CHECK(calls < 250);
    }
  }
}

TEST_CASE("Without a change of sign, the search walks in limited steps and ends on its answer") {
  double last = 0.1;
  const auto f = [&](double x) {
    CHECK(std::abs(x - last) <= 0.5 + 1e-12);
    last = x;
    return std::exp(x) - 20;
  };
  const auto found =
      find_root(f, {0, -19}, {0.1, std::exp(0.1) - 20}, {.close_enough = 1e-11, .longest_step = 0.5, .most_steps = 15});
  REQUIRE(found);
  CHECK(*found == last);
  CHECK(std::abs(*found - std::log(20)) < 1e-12);
}

TEST_CASE("A zero at an end is found, and a missing one is reported") {
  const auto line = [](double x) { return x - 1; };
  CHECK(find_root(line, 1, 2) == 1.0);
  CHECK(find_root(line, 0, 1) == 1.0);
  CHECK_FALSE(find_root(line, 2, 3));
  CHECK_FALSE(find_root([](double x) { return std::abs(x) < 0.9 ? std::nan("") : x; }, -1, 2));
  CHECK_FALSE(find_root([](double x) { return x * x + 1; }, {1, 2}, {2, 5}, {.close_enough = 1e-9, .most_steps = 50}));
  CHECK_FALSE(find_root([](double x) { return x < 0 ? -1 : 1; }, {-1, -1}, {2, 1}, {.close_enough = 1e-9}));
}

}  // namespace
}  // namespace dyntrade
