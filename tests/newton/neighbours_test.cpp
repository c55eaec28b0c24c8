// First guesses from neighbouring cases, on "solutions" that are known functions of the case.

#include "newton/neighbours.hpp"

#include <cmath>
#include <functional>

#include <catch2/catch.hpp>

#include "base/format.hpp"

namespace dyntrade::test {
namespace {

/// Runs cases at these places along one key, and gives the guess at the last.
Neighbours::Guess guess_after(Neighbours& neighbours, const std::string& preset, const std::vector<double>& places,
                              const std::function<double(double)>& solution) {
  Neighbours::Guess guess;
  for (const double place : places) {
    neighbours.begin_case({preset, fmt::format("{}", place)});
    neighbours.record("path", Buffer(1, 99.0));
    guess = neighbours.guess(Communicator::self(), "path");
    neighbours.record("path", Buffer(3, solution(place)));
  }
  return guess;
}

TEST_CASE("a polynomial is met exactly, however the cases are spaced", "[neighbours]") {
  Neighbours neighbours;
  const auto cubic = [](double x) { return 2 - x + x * x * x; };
  const Neighbours::Guess guess = guess_after(neighbours, "a", {0.7, 0.1, 0.2, 0.2, 0.45, 0.5, 0.8}, cubic);
  REQUIRE(guess.x.size() == 3);
  CHECK(guess.x[2] == Approx(cubic(0.8)).epsilon(1e-12));
  CHECK(guess.error < 1e-12);
}

TEST_CASE("cases beyond a kink are left out", "[neighbours]") {
  Neighbours neighbours;
  const auto kinked = [](double x) { return std::abs(x - 3.5); };
  CHECK(guess_after(neighbours, "a", {0, 1, 2, 3, 4, 5, 6, 7}, kinked).x[0] == Approx(3.5).epsilon(1e-12));
}

TEST_CASE("only cases that differ in one number are neighbours", "[neighbours]") {
  Neighbours neighbours;
  CHECK(guess_after(neighbours, "a", {1}, [](double x) { return x; }).x.empty());
  CHECK(guess_after(neighbours, "b", {2}, [](double x) { return -x; }).x.empty());
  const Neighbours::Guess from_one = guess_after(neighbours, "a", {3}, [](double x) { return x; });
  CHECK(from_one.x == Buffer(3, 1.0));
  CHECK(std::isinf(from_one.error));
}

}  // namespace
}  // namespace dyntrade::test
