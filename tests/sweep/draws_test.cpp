#include "sweep/draws.hpp"

#include <cmath>
#include <numeric>
#include <random>
#include <set>

#include <catch2/catch.hpp>

#include "support/process.hpp"
#include "support/same_numbers.hpp"
#include "sweep/sweep_cases.hpp"

using namespace dyntrade;
using Catch::Contains;

namespace {

SweepCases drawing(const std::string& lines) { return {Communicator::self(), Settings::parse("[sweep]\n" + lines)}; }

std::vector<double> values_of_key(const SweepCases& cases, int key) {
  std::vector<double> values;
  for (std::int64_t number = 0; number < cases.count(); ++number)
    values.push_back(cases.values(number)[key].value.number());
  return values;
}

std::pair<double, double> mean_and_deviation(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::reduce(values.begin(), values.end()) / count;
  return {mean, std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / count - mean * mean)};
}

}  // namespace

TEST_CASE("any run of 360 draws puts one in each of 8 x 9 x 5 boxes", "[machinery]") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const std::uint64_t seed = random();
    const auto first = static_cast<std::int64_t>(random() % 1000000);
    std::set<std::array<int, 3>> boxes;
    for (std::int64_t index = first; index < first + 360; ++index) {
      const auto box = [&](int dimension, int parts) {
        return static_cast<int>(parts * quasi_random(seed, dimension, index));
      };
      boxes.insert({box(0, 8), box(1, 9), box(2, 5)});
    }
    CHECK(boxes.size() == 360);
  }
}

TEST_CASE("draws are unrelated even between late dimensions, where a plain Halton sequence fails", "[machinery]") {
  double covariance = 0;
  for (int index = 0; index < 200; ++index)
    covariance += (quasi_random(0, 50, index) - 0.5) * (quasi_random(0, 51, index) - 0.5) / 200;
  // Three standard errors of the correlation of independent draws.
  CHECK(std::abs(12 * covariance) < 3 / std::sqrt(200));
}

TEST_CASE("normal quantiles are those of the tables", "[machinery]") {
  CHECK(normal_quantile(0.975) == Approx(1.959963984540054).epsilon(1e-13));
  CHECK(normal_quantile(1e-9) == Approx(-5.997807015007687).epsilon(1e-13));
  CHECK(normal_quantile(0.5) == Approx(0).margin(1e-15));
}

TEST_CASE("draws have the moments of their distributions, closer than independent ones would", "[machinery]") {
  const SweepCases cases =
      drawing("draws = 2000\na = { uniform = [2, 8] }\nb = { normal = [-1, 3] }\nc = { lognormal = [1, 0.5] }");
  REQUIRE(cases.count() == 2000);
  const double lognormal_mean = std::exp(1 + 0.25 / 2);
  const std::array<std::pair<double, double>, 3> exact{
      {{5, std::sqrt(3)}, {-1, 3}, {lognormal_mean, lognormal_mean * std::sqrt(std::expm1(0.25))}}};
  for (int key = 0; key < 3; ++key) {
    const auto [mean, deviation] = mean_and_deviation(values_of_key(cases, key));
    CHECK(mean == Approx(exact[key].first).margin(0.2 * exact[key].second / std::sqrt(2000)));
    CHECK(deviation == Approx(exact[key].second).epsilon(0.02));
  }
}

TEST_CASE("draws follow the seed, and are the same at every value of a listed key", "[machinery]") {
  const std::string lines = "a = { uniform = [0, 1] }\nx = [1, 2]\nb = { normal = [0, 1] }\ndraws = 3\n";
  const SweepCases cases = drawing(lines);
  CHECK(values_of_key(cases, 1) == std::vector<double>{1, 2, 1, 2, 1, 2});
  const std::vector<double> b =
      values_of_key(drawing("draws = 9\na = { uniform = [0, 1] }\nb = { normal = [0, 1] }"), 1);
  CHECK(values_of_key(cases, 2) == std::vector<double>{b[0], b[0], b[1], b[1], b[2], b[2]});
  CHECK(values_of_key(drawing(lines + "seed = 0"), 0) == values_of_key(cases, 0));
  CHECK(values_of_key(drawing(lines + "seed = 1"), 0) != values_of_key(cases, 0));
}

TEST_CASE("a faulty distribution is refused with its line and the mend", "[machinery]") {
  for (const auto& [lines, words] :
       std::vector<std::pair<std::string, std::string>>{{"a = { uniform = [0, 1] }", "draws = 1000"},
                                                        {"draws = 5\na = [1]", "nothing to draw"},
                                                        {"seed = 5\na = [1]", "nothing to draw"},
                                                        {"draws = 0", "at least 1"},
                                                        {"draws = 2.5", "whole number"},
                                                        {"seed = 'x'", "whole number"},
                                                        {"a = { uniform = [1, 1] }\ndraws = 5", "lower end"},
                                                        {"a = { uniform = [1, inf] }\ndraws = 5", "lower end"},
                                                        {"a = { normal = 1 }\ndraws = 5", "standard deviation"},
                                                        {"a = { lognormal = [1, 0] }\ndraws = 5", "logarithm"},
                                                        {"a = { normal = [1, 2], from = 0 }\ndraws = 5", "alone"},
                                                        {"a = { unifrom = [1, 2] }\ndraws = 5", "'uniform'"},
                                                        {"a = { uniform = [1, 2] }\ndraws = 1e14", "limit"}}) {
    CHECK_THROWS_WITH(drawing(lines), Contains("scenario:2") && Contains(words));
  }
}

TEST_CASE("shards and ranks run the same draws, and another seed is another sweep", "[commands]") {
  const test::Scratch scratch;
  test::write_text(
      scratch / "sweep.toml",
      "solver.horizon = 20\nshock.all.cut = 0.1\n[sweep]\ndraws = 6\n'model.theta' = { uniform = [3, 8] }");
  const auto sweep = [&](const std::string& out, std::vector<std::string> words, int ranks) {
    words.insert(words.begin(), {"sweep", scratch / "sweep.toml", "--out", scratch / out, "--data",
                                 test::source_folder() / "tests/dynamics/results/world"});
    return test::run_dyntrade(words, ranks);
  };
  REQUIRE(sweep("whole", {}, 1).exit_code == 0);
  REQUIRE(sweep("parts", {"--shard", "1/2"}, 2).exit_code == 0);
  REQUIRE(sweep("parts", {"--shard", "0/2"}, 1).exit_code == 0);
  REQUIRE(test::run_dyntrade({"collect", scratch / "parts"}).exit_code == 0);
  test::require_same_table(scratch / "whole/welfare.csv", scratch / "parts/welfare.csv");
  CHECK_THAT(sweep("whole", {"--set", "sweep.seed=2"}, 1).err, Contains("with seed 0 there"));
}
