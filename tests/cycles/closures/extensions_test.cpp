// CES production and the rigidities of Appendix D, against the paper's own equations and the flexible model.
#include <algorithm>
#include <cmath>
#include <random>

#include <catch2/catch.hpp>

#include "cycles/closures/analysis.hpp"
#include "cycles/closures/calvo.hpp"
#include "cycles/closures/equations.hpp"
#include "cycles/engine/responses.hpp"

using namespace dyntrade::cycles;
using namespace dyntrade::cycles::closures;
using Catch::WithinAbs;
using Catch::WithinRel;

namespace {

constexpr Rigidities no_frictions{
    .price_stickiness = 0, .export_stickiness = 0, .wage_stickiness = 0, .habit = 0, .investment_cost = 0};

Economy unequal(Version version) {
  Economy e = published_economy(version, Preferences::separable);
  e.elasticity = 1.3;
  e.nu = 1.7;
  e.productivity = {1.2, 0.9};
  return e;
}

SteadyState only_steady_state(const Economy& e) {
  const std::vector<SteadyState> all = find_steady_states(e).interior;
  REQUIRE(all.size() == 1);
  return all[0];
}

Matrix real_responses(const Economy& e, Closure closure) {
  const World world(e, closure, only_steady_state(e));
  const auto& [one, two] = world.countries;
  return impulse_response(FirstOrder(world.model),
                          {log(world.q), log(one.c), log(two.c), log(one.l), log(two.yT), one.x, world.inflow},
                          std::array{1.0, -0.3}, 30);
}

}  // namespace

TEST_CASE("CES steady states obey the paper's technology, and pay marginal products", "[closures]") {
  Economy e = unequal(Version::five);
  e.factor_elasticity_t = GENERATE(0.5, 1.1);
  e.factor_elasticity_n = GENERATE(0.7, 1.4);
  const SteadyState steady = only_steady_state(e);
  for (const Country<double>& s : steady.countries) {
    // Equation 18, and items 22 to 25 of Appendix D.2.2.
    const auto check = [&](double elasticity, double omega, double A, double l, double k, double y, double price) {
      const double kappa = 1 - 1 / elasticity;
      CHECK_THAT(std::pow(y, kappa), WithinRel(std::pow(omega, 1 - kappa) * std::pow(A * l, kappa) +
                                                   std::pow(1 - omega, 1 - kappa) * std::pow(k, kappa),
                                               1e-11));
      CHECK_THAT(s.w, WithinRel(price * A * std::pow(omega * y / (A * l), 1 - kappa), 1e-11));
      CHECK_THAT(s.r, WithinRel(price * std::pow((1 - omega) * y / k, 1 - kappa), 1e-11));
    };
    check(e.factor_elasticity_t, e.omega_t, s.AT, s.lT, s.kT, s.yT, 1);
    check(e.factor_elasticity_n, e.omega_n, 1, s.lN, s.kN, s.yN, s.qN);
  }
  const World world(e, Closure::uzawa, steady);
  const Country<Number>& s = world.countries[0];
  const Matrix gaps = FirstOrder(world.model)
                          .loadings({log(s.kT / (s.AT * s.lT)) - e.factor_elasticity_t * log(s.w / (s.AT * s.r)),
                                     log(s.kN / s.lN) - e.factor_elasticity_n * log(s.w / s.r)});
  CHECK(largest(gaps) < 1e-10);
}

TEST_CASE("CES production tends to Cobb-Douglas, and is searched as far as it has steady states", "[closures]") {
  Economy e = unequal(Version::five);
  const Matrix limit = real_responses(e, Closure::portfolio_cost);
  e.factor_elasticity_t = 1 + 1e-8;
  e.factor_elasticity_n = 1 - 1e-8;
  CHECK(largest(real_responses(e, Closure::portfolio_cost) - limit) < 1e-5);

  e = published_economy(Version::two, Preferences::cobb_douglas);
  e.factor_elasticity_t = 0.5;
  e.elasticity = find_thresholds(e).multiplicity.value() - 0.1;
  const SteadyStates found = find_steady_states(e);
  CHECK(found.interior.size() == 3);
  // The wage falls to zero where capital alone costs 1: (1 - omega) r^(1/2) = 1.
  const double rental_rate =
      (1 / e.beta - 1 + e.delta) * price_index(e.alpha_i, 1.0, std::exp(found.reach), e.elasticity);
  CHECK_THAT((1 - e.omega_t) * std::sqrt(rental_rate), WithinAbs(1, 1e-4));

  e.factor_elasticity_t = 2;
  CHECK_THROWS_WITH(find_steady_states(e), Catch::Contains("model.factor_elasticity_t"));
}

TEST_CASE("with its frictions off, the model with rigidities is the flexible model", "[closures]") {
  Economy flexible = unequal(GENERATE(Version::one, Version::two, Version::four, Version::five));
  if (flexible.has_capital()) flexible.factor_elasticity_t = 0.8;
  Economy rigid = flexible;
  rigid.rigidities = no_frictions;
  for (const Closure closure : {Closure::autarky, Closure::bond, Closure::portfolio_cost, Closure::debt_elastic,
                                Closure::uzawa, Closure::uzawa_internalised, Closure::complete_markets}) {
    CAPTURE(name_of(closure));
    CHECK(largest(real_responses(rigid, closure) - real_responses(flexible, closure)) < 1e-8);
  }
}

TEST_CASE("each friction alone changes the responses", "[closures]") {
  Economy e = unequal(Version::five);
  const Matrix flexible = real_responses(e, Closure::portfolio_cost);
  for (const auto friction : {&Rigidities::price_stickiness, &Rigidities::export_stickiness,
                              &Rigidities::wage_stickiness, &Rigidities::habit, &Rigidities::investment_cost}) {
    e.rigidities = no_frictions;
    *e.rigidities.*friction = 0.5;
    CHECK(largest(real_responses(e, Closure::portfolio_cost) - flexible) > 0.01);
  }
}

TEST_CASE("the Phillips curve is the first-order form of the paper's contracts", "[closures]") {
  // Items 1 and 2 of Appendix D.2.2, in units of the contracts' own index. With chi = 0 they are items 34 and 38.
  const double beta = 0.99, xi = GENERATE(0.3, 0.8), gamma = GENERATE(0.0, 0.6), chi = GENERATE(0.0, -5.0);
  const double theta = 0.2, demand = (1 + theta) / theta;
  EquationSystem model;
  const Number flexible_over_actual = exp(model.shock("gap", 0.7));
  const Number exact = model.variable("exact", 1), reset = model.variable("reset", 1);
  const Number H = model.variable("H", 1 / (1 - beta * xi)), G = model.variable("G", 1 / (1 - beta * xi));
  const Number drift = pow(last(exact), gamma) / exact;
  model.equation("reset", pow(reset, 1 - demand * chi), H / G);
  model.equation("H", H, flexible_over_actual + beta * xi * next(pow(drift, -demand * (1 - chi)) * H));
  model.equation("G", G, 1 + beta * xi * next(pow(drift, -1 / theta) * G));
  model.equation("index", 1, (1 - xi) * pow(reset, -1 / theta) + xi * pow(drift, -1 / theta));
  const Number linear = model.variable("linear", 1);
  Contracts{beta, xi, gamma, 1 - chi * demand}.add_to(model, "Phillips curve", linear, flexible_over_actual);

  const Matrix paths = impulse_response(FirstOrder(model), {log(exact), log(linear)}, std::array{1.0}, 12);
  for (int t = 0; t < paths.rows(); ++t) CHECK_THAT(paths(t, 1), WithinRel(paths(t, 0), 1e-9));
}

TEST_CASE("with rigidities, goods markets clear and exports are priced as asked", "[closures]") {
  Economy e = unequal(Version::five);
  e.rigidities = Rigidities{.local_currency_pricing = GENERATE(true, false)};
  const SteadyState steady = only_steady_state(e);
  const World world(e, Closure::portfolio_cost, steady);
  const auto& [one, two] = world.countries;
  const FirstOrder solution(world.model);
  CHECK(largest(solution.loadings({one.yT - one.ch - one.xh - e.nu * two.imports(),
                                   two.yT - two.ch - two.xh - one.imports() / e.nu})) < 1e-9);
  // Investment's two goods reveal the price of imports, which is q under the law of one price.
  const double gap = largest(
      impulse_response(solution, {log(one.xh / one.xm) / e.elasticity - log(world.q)}, std::array{1.0, 0.0}, 20));
  CHECK((e.rigidities->local_currency_pricing ? gap > 0.1 : gap < 1e-9));

  e.rigidities->inflation_response = 0.9;
  CHECK(stability(e, Closure::portfolio_cost, steady).verdict == "indeterminate");
}

TEST_CASE("Figure 8's verdicts do not depend on the assumed rigidities", "[closures]") {
  std::mt19937 generator(GENERATE(range(1, 9)));
  const auto draw = [&](double low, double high) { return std::uniform_real_distribution(low, high)(generator); };
  Economy e = published_economy(Version::four, Preferences::separable);
  e.alpha_i = 0.9999;
  e.elasticity = 0.98;
  const std::vector<SteadyState> flexible = find_steady_states(e).interior;
  e.rigidities = Rigidities{draw(0.3, 0.9), draw(0.3, 0.9),  draw(0.3, 0.9), draw(0, 1),
                            draw(0, 1),     draw(0.05, 0.5), draw(0, 0.85),  draw(0.5, 8)};
  const std::vector<SteadyState> all = find_steady_states(e).interior;
  REQUIRE(all.size() == 5);
  for (std::size_t k = 0; k < all.size(); ++k) {
    CAPTURE(k);
    // A habit scales hours by (1 - habit)^(-sigma/(sigma - chi)), and moves no price.
    CHECK_THAT(all[k].log_q, WithinAbs(flexible[k].log_q, 1e-8));
    CHECK_THAT(all[k].countries[0].l / flexible[k].countries[0].l, WithinRel(std::pow(1 - e.habit(), -2.0 / 7), 1e-8));
    CHECK(stability(e, Closure::portfolio_cost, all[k]).verdict == (k % 2 == 0 ? "saddle" : "unbounded"));
    CHECK(stability(e, Closure::uzawa, all[k]).verdict == "saddle");
  }
}
