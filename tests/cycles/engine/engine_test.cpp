#include <cmath>
#include <numbers>
#include <random>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "cycles/engine/moments.hpp"
#include "cycles/engine/responses.hpp"
#include "cycles/engine/small_systems.hpp"

using namespace dyntrade;
using namespace dyntrade::cycles;
using Catch::Contains;

namespace {

constexpr double alpha = 0.36, beta = 0.96, rho = 0.9, sd = 0.01;

Approx near(double value, double margin = 1e-11) { return Approx(value).epsilon(0).margin(margin); }

/// Brock and Mirman's economy, where k = alpha beta a last(k)^alpha exactly.
struct Growth {
  explicit Growth(double persistence = rho, double error = 0.0) {
    const double capital = std::pow(alpha * beta, 1 / (1 - alpha));
    a = exp(model.shock("a", persistence, sd));
    k = model.variable("k", capital);
    c = model.variable("c", std::pow(capital, alpha) - capital + error);
    model.equation("resources", c + k, a * pow(last(k), alpha));
    model.equation("Euler", 1 / c, beta * next(alpha * a * pow(last(k), alpha - 1) / c));
  }
  EquationSystem model;
  Number a, k, c;
};

/// Its roots are the two given.
EquationSystem with_roots(double first, double second) {
  EquationSystem model;
  const Number e = model.shock("e", 0.0, 1.0), x = model.level_variable("x", 0.0);
  model.equation("x", next(x) + first * second * last(x), (first + second) * x + e);
  return model;
}

/// The autocovariance of the growth model's log capital, from its spectrum and a filter's gain.
double from_spectrum(double persistence, int lag, const std::function<double(double)>& gain) {
  constexpr int points = 4000;
  double total = 0.0;
  for (int point = 0; point < points; ++point) {
    const double u = std::numbers::pi * (point + 0.5) / points;
    const auto z = std::polar(1.0, u);
    total += std::pow(sd * gain(u), 2) * std::cos(lag * u) / std::norm((1.0 - alpha * z) * (1.0 - persistence * z));
  }
  return total / points;
}

}  // namespace

TEST_CASE("Derivatives are exact and keep their dates", "[engine]") {
  const Number x = Number::unknown(0, 2.0), y = Number::unknown(1, 3.0);
  const Number f = pow(x, y) / sqrt(next(x)) - log(y) * exp(-last(y));
  REQUIRE(f.partials().size() == 4);
  CHECK(f.value() == near(8 / std::sqrt(2.0) - std::log(3.0) * std::exp(-3.0)));
  CHECK(f.partials()[0].value == near(12 / std::sqrt(2.0)));
  CHECK(f.partials()[1].date == 1);
  CHECK(f.partials()[1].value == near(-std::sqrt(2.0)));
  CHECK(f.partials()[2].date == -1);
  CHECK(f.partials()[2].value == near(std::log(3.0) * std::exp(-3.0)));
  CHECK(f.partials()[3].value == near(8 * std::log(2.0) / std::sqrt(2.0) - std::exp(-3.0) / 3));
}

TEST_CASE("Both methods give the closed-form solution of the growth model", "[engine]") {
  const Method method = GENERATE(Method::qz, Method::cyclic_reduction);
  const Growth growth;
  const FirstOrder solution(growth.model, {.method = method});
  CHECK(solution.method() == method);
  REQUIRE(solution.verdict() == Verdict::unique);
  REQUIRE(solution.roots().size() == 2);
  CHECK(solution.roots()[0].real() == near(alpha));
  CHECK(solution.roots()[1].real() == near(1 / (alpha * beta)));
  const Matrix path =
      impulse_response(solution, {log(growth.k), log(growth.c), log(next(growth.k))}, std::vector{1.0}, 12);
  const auto exact = [](int t) { return (std::pow(rho, t + 1) - std::pow(alpha, t + 1)) / (rho - alpha); };
  for (int t = 0; t < 12; ++t) {
    CHECK(path(t, 0) == near(exact(t)));
    CHECK(path(t, 1) == near(exact(t)));
    CHECK(path(t, 2) == near(exact(t + 1)));
  }
}

TEST_CASE("The verdict follows the roots, and no numbers come without a solution", "[engine]") {
  const FirstOrderOptions options{.method = GENERATE(Method::qz, Method::cyclic_reduction)};
  CHECK(FirstOrder(with_roots(0.5, 2.0), options).verdict() == Verdict::unique);
  CHECK(FirstOrder(with_roots(1 - 1e-7, 1.01), options).verdict() == Verdict::unique);
  CHECK(FirstOrder(with_roots(1.0, 1.01), options).verdict() == Verdict::unit_root);
  const FirstOrder none(with_roots(1 + 1e-7, 1.01), options), many(with_roots(0.5, -0.9), options);
  CHECK(none.verdict() == Verdict::none);
  CHECK(many.verdict() == Verdict::many);
  CHECK_THROWS_AS(none.state_space(), NoSolution);
  CHECK_THROWS_WITH(simulate(many, {}, 5, 1), Contains("many bounded solutions: 2 stable roots for 1"));

  EquationSystem crossed;  // The count is right, but the stable root belongs to the jump variable.
  const Number state = crossed.level_variable("state", 0.0), jump = crossed.level_variable("jump", 0.0);
  crossed.equation("state", state, 2 * last(state));
  crossed.equation("jump", next(jump), 0.5 * jump);
  CHECK(FirstOrder(crossed, options).verdict() == Verdict::none);

  EquationSystem repeated;
  const Number x = repeated.level_variable("x", 0.0), y = repeated.level_variable("y", 0.0);
  repeated.equation("once", x, 0.5 * last(x) + next(y));
  repeated.equation("twice", 3 * x, 1.5 * last(x) + 3 * next(y));
  CHECK(FirstOrder(repeated, options).verdict() == Verdict::many);
}

TEST_CASE("Values that are no steady state are refused by the equation's name", "[engine]") {
  CHECK_THROWS_WITH(FirstOrder(Growth(rho, 1e-5).model), Contains("no steady state: equation resources"));
  CHECK_THROWS_WITH(Growth(rho, -9.0), Contains("no steady state: c would be"));
}

TEST_CASE("A model without lags, and one without leads, are solved", "[engine]") {
  for (const bool forward : {true, false}) {
    EquationSystem model;
    const Number w = model.shock("w", 0.8, 1.0), x = model.level_variable("x", 0.0);
    model.equation("x", x, 0.5 * (forward ? next(x) : last(x)) + next(w));
    const Matrix path = impulse_response(FirstOrder(model), {x}, std::vector{1.0}, 2);
    CHECK(path(1, 0) == near(forward ? 0.64 / 0.6 : 0.4 + 0.64));
  }
}

TEST_CASE("QZ and cyclic reduction agree on random models", "[engine]") {
  std::mt19937 generator(8);
  std::uniform_real_distribution<double> draw(-0.45, 0.45);
  int solved = 0;
  for (int trial = 0; trial < 60; ++trial) {
    EquationSystem model;
    const Number w = model.shock("w", 0.7), v = model.shock("v", -0.2);
    std::vector<Number> x;
    for (int i = 0; i < 7; ++i) x.push_back(model.level_variable("x", 0.0));
    for (int i = 0; i < 7; ++i) {
      const auto term = [&](int j) {
        return draw(generator) * (j < 4 ? last(x[j]) : x[j]) + (i > 1 ? draw(generator) : 0.0) * next(x[j]);
      };
      model.equation("x", x[i], sum(7, term) + (i % 2 == 0 ? w : v));
    }
    const FirstOrder qz(model, {.method = Method::qz}), reduction(model, {.method = Method::cyclic_reduction});
    REQUIRE(qz.verdict() == reduction.verdict());
    if (reduction.method() != Method::cyclic_reduction) continue;
    ++solved;
    const Matrix policy = qz.loadings(x);
    CHECK(largest(policy - reduction.loadings(x)) < 1e-9 * largest(policy));
  }
  CHECK(solved > 20);
}

TEST_CASE("Population moments equal the integral of the spectrum, with a unit root too", "[engine]") {
  const std::vector<double> weights = baxter_king_weights(6, 32, 12);
  CHECK(weights[0] == near(0.277665, 5e-7));
  CHECK(weights[1] == near(0.220397, 5e-7));
  CHECK(weights[12] == near(-0.011925, 5e-7));
  const auto band = [&](double u) {
    double gain = weights[0];
    for (int j = 1; j <= 12; ++j) gain += 2 * weights[j] * std::cos(j * u);
    return gain;
  };
  const double persistence = GENERATE(0.9, 0.99999, 1.0);
  const Growth growth(persistence);
  const FirstOrder solution(growth.model);
  for (const int lag : {0, 1, 5}) {
    const auto ours = [&](const Filter& filter) { return covariance(solution, {log(growth.k)}, filter, lag)(0, 0); };
    CHECK(ours(Filter::baxter_king()) == near(from_spectrum(persistence, lag, band), 1e-12));
    for (const double smoothing : {6.25, 1600.0}) {
      const auto gain = [&](double u) { return 1 - 1 / (1 + 4 * smoothing * std::pow(1 - std::cos(u), 2)); };
      CHECK(ours(Filter::hodrick_prescott(smoothing)) == near(from_spectrum(persistence, lag, gain), 1e-12));
    }
  }
  if (persistence == 1.0) CHECK_THROWS_AS(Moments(solution, {growth.k}, Filter::none()), NoSolution);
}

TEST_CASE("A filtered random walk has its variance, and one driven by another is refused", "[engine]") {
  const auto walk_variance = [](double persistence) {
    EquationSystem model;
    const Number e = model.shock("e", persistence, 1.0), x = model.level_variable("x", 0.0);
    model.equation("x", x, last(x) + e);
    return covariance(FirstOrder(model), {x}, Filter::baxter_king())(0, 0);
  };
  // The filter turns a random walk into a moving average, whose weights are the partial sums of its own.
  const std::vector<double> weights = baxter_king_weights(6, 32, 12);
  double partial_sum = 0.0, expected = 0.0;
  for (int j = -12; j <= 12; ++j) {
    partial_sum += weights[std::abs(j)];
    expected += partial_sum * partial_sum;
  }
  CHECK(walk_variance(0.0) == near(expected));
  CHECK_THROWS_AS(walk_variance(1.0), NoSolution);
}

TEST_CASE("A series whose causes cancel does not move", "[engine]") {
  for (int k = 1; k <= 20; ++k) {
    EquationSystem model;
    const Number u = model.shock("u", 0.9, 0.1 * k), v = model.shock("v", 0.9, 0.7), x = model.level_variable("x", 0.0);
    model.correlate(u, v, 1.0);
    model.equation("x", x, 0.5 * last(x) + 1e3 * (7.0 / k * u - v));
    const Moments moments(FirstOrder(model), {x, v}, Filter::hodrick_prescott());
    CHECK(moments.sd(0) == 0.0);
    CHECK(std::isnan(moments.correlation(0, 1)));
  }
}

TEST_CASE("Lagged covariances pair the first series with the second one's past", "[engine]") {
  const Growth growth;
  const Matrix lagged = covariance(FirstOrder(growth.model), {log(growth.a), log(growth.k)}, Filter::none(), 1);
  const double variance = sd * sd / (1 - rho * rho), both = variance / (1 - alpha * rho);
  CHECK(lagged(0, 1) == near(rho * both, 1e-15));
  CHECK(lagged(1, 0) == near(alpha * both + rho * variance, 1e-15));
}

TEST_CASE("Simulations repeat with their seed and have the population moments", "[engine]") {
  EquationSystem model;
  const Number u = model.shock("u", 0.5, 2.0), v = model.shock("v", 0.0, 1.0), x = model.level_variable("x", 0.0);
  model.correlate(u, v, GENERATE(0.4, 1.0));
  model.equation("x", x, 0.3 * last(x) + u - v);
  const FirstOrder solution(model);
  const Matrix path = simulate(solution, {x, v}, 40000, 7, 50);
  CHECK(largest(block(path, 0, 0, 9, 2) - simulate(solution, {x, v}, 9, 7, 50)) < 1e-13);
  CHECK(largest(block(path, 0, 0, 9, 2) - simulate(solution, {x, v}, 9, 8, 50)) > 0.1);
  const Moments sample(1.0 / path.rows() * (transposed(path) * path)), exact(solution, {x, v, 0.0}, Filter::none());
  CHECK(sample.sd(0) == Approx(exact.sd(0)).epsilon(0.03));
  CHECK(sample.correlation(0, 1) == near(exact.correlation(0, 1), 0.02));
  CHECK(std::isnan(exact.correlation(0, 2)));
}

TEST_CASE("Roots of equations are found, or reported missing", "[engine]") {
  const auto circle = [](const auto& x) { return std::vector{x[0] * x[0] + x[1] * x[1] - 25.0, x[0] - x[1] - 1.0}; };
  for (const auto& found : {newton(circle, {9.0, 1.0}), newton_by_differences(circle, {9.0, 1.0})}) {
    REQUIRE(found);
    CHECK((*found)[0] == near(4.0));
    CHECK((*found)[1] == near(3.0));
  }
  CHECK_FALSE(newton([](const std::vector<Number>& x) { return std::vector{x[0] * x[0] + 1}; }, {0.7}));
}
