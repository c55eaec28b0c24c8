// Figures that are not the paper's or in closed form come from an independent implementation.
#include <algorithm>
#include <cmath>
#include <random>

#include <catch2/catch.hpp>

#include "cycles/closures/analysis.hpp"
#include "cycles/closures/equations.hpp"
#include "cycles/closures/scan.hpp"
#include "cycles/engine/responses.hpp"

using namespace dyntrade::cycles;
using namespace dyntrade::cycles::closures;
using Catch::WithinAbs;
using Catch::WithinRel;

namespace {

constexpr Preferences cobb_douglas = Preferences::cobb_douglas;
constexpr Preferences separable = Preferences::separable;

Economy economy(Version version, Preferences preferences, double elasticity) {
  Economy e = published_economy(version, preferences);
  e.elasticity = elasticity;
  return e;
}

SteadyState middle(const Economy& e, Closure closure = Closure::autarky) {
  const std::vector<SteadyState> all = find_steady_states(e, closure).interior;
  return all.at(all.size() / 2);
}

std::vector<Closure> closures_of(const Economy& e) {
  std::vector<Closure> all;
  for (std::size_t index = 0; index < closure_names.size(); ++index) {
    if (e.admits(static_cast<Closure>(index))) all.push_back(static_cast<Closure>(index));
  }
  return all;
}

/// Per cent changes in q and both consumptions, when country 1's productivity rises by 1%.
std::vector<double> impact(const Economy& e, Closure closure) {
  const World world(e, closure, middle(e, closure));
  const Matrix paths =
      impulse_response(FirstOrder(world.model), {log(world.q), log(world.countries[0].c), log(world.countries[1].c)},
                       std::array{1.0, 0.0}, 1);
  return {paths(0, 0), paths(0, 1), paths(0, 2)};
}

}  // namespace

TEST_CASE("the scan finds two zeros between neighbouring grid points", "[closures]") {
  const Curve hump = [](double x) { return 1e-8 - std::pow(x - 0.333, 2); };
  CHECK_THAT(all_zeros(hump, -1, 1, 0.1), Catch::Matchers::Approx(std::vector{0.3329, 0.3331}).margin(1e-10));
  CHECK(greatest_value(hump, -1, 1, 0.1) > 0);
  CHECK(all_zeros([&](double x) { return hump(x) - 2e-8; }, -1, 1, 0.1).empty());
}

TEST_CASE("the price index is smooth through the Cobb-Douglas limit", "[closures]") {
  CHECK_THAT(price_index(0.7, 2.0, 50.0, 1), WithinRel(std::pow(2, 0.7) * std::pow(50, 0.3), 1e-14));
  const double inside = price_index(0.7, 2.0, 50.0, 1 - 0.999999e-5);
  CHECK_THAT(price_index(0.7, 2.0, 50.0, 1 - 1.000001e-5), WithinRel(inside, 1e-9));
}

TEST_CASE("the endowment example obeys its closed forms", "[closures]") {
  Economy e = economy(Version::endowment, cobb_douglas, GENERATE(0.3, 0.42, 0.6, 1.0, 3.0));
  e.productivity[1] = GENERATE(1.0, 1.01);
  const double eps = e.elasticity, beta = e.beta;
  const std::vector<SteadyState> all = find_steady_states(e).interior;
  REQUIRE(all.size() == (eps < 0.44 ? 3 : 1));
  for (const SteadyState& steady : all) {
    CAPTURE(eps, steady.log_q);
    const auto& [one, two] = steady.countries;
    CHECK_THAT(one.cm + two.ch, WithinRel(e.productivity[1], 1e-12));
    const double s = one.ch + two.ch / e.productivity[1], h = (s - 1) * (s - 1) + eps * s * (2 - s);
    CHECK_THAT(steady.slope, WithinAbs((1 - eps) * s - 1, 1e-9));

    const double kappa = -e.portfolio_cost * (1 + steady.q()) * one.cm * ((1 - eps) * s - 1) / (beta * beta * h);
    const Stability costly = stability(e, Closure::portfolio_cost, steady);
    CHECK_THAT(costly.root + costly.next_root, WithinAbs((1 + beta) / beta + kappa, 1e-10));
    CHECK_THAT(costly.root * costly.next_root, WithinAbs(1 / beta, 1e-10));

    const Stability uzawa = stability(e, Closure::uzawa, steady);
    CHECK_THAT(uzawa.root, WithinAbs(1 - (1 - beta) * eps * s * (2 - s) / h, 1e-10));
    CHECK_THAT(uzawa.next_root, WithinAbs(1 / beta, 1e-10));
  }
  if (e.symmetric()) CHECK_THAT(impact(e, Closure::autarky)[0], WithinRel(1 / (1 - 2 * 0.9 * (1 - eps)), 1e-10));
}

TEST_CASE("the endowment threshold is 1 - 1/(2 alpha), and the count changes there", "[closures]") {
  Economy e = published_economy(Version::endowment, cobb_douglas);
  e.alpha_t = GENERATE(0.6, 0.9, 0.99);
  const double threshold = 1 - 1 / (2 * e.alpha_t);
  CHECK_THAT(find_thresholds(e).multiplicity.value(), WithinAbs(threshold, 1e-8));
  e.elasticity = threshold - 1e-7;
  CHECK(find_steady_states(e).interior.size() == 3);
  e.elasticity = threshold + 1e-7;
  CHECK(find_steady_states(e).interior.size() == 1);
  e.alpha_t = 0.4;
  CHECK_FALSE(find_thresholds(e).multiplicity);
}

TEST_CASE("steady states at q = 1", "[closures]") {
  const auto [version, preferences, c, l, k] = GENERATE(
      table<Version, Preferences, double, double, double>({{Version::two, cobb_douglas, 3.055585, 0.303184, 47.00712},
                                                           {Version::three, cobb_douglas, 3.459753, 0.301023, 49.76692},
                                                           {Version::four, cobb_douglas, 2.432425, 0.299836, 51.28267},
                                                           {Version::five, cobb_douglas, 2.432425, 0.299836, 51.28267},
                                                           {Version::two, separable, 5.619731, 0.557607, 86.45395},
                                                           {Version::three, separable, 6.280385, 0.546438, 90.34039},
                                                           {Version::four, separable, 4.655423, 0.573856, 98.14998},
                                                           {Version::five, separable, 4.655423, 0.573856, 98.14998}}));
  const Country<double> found = middle(published_economy(version, preferences)).countries[0];
  CHECK_THAT(found.c, WithinAbs(c, 5e-7));
  CHECK_THAT(found.l, WithinAbs(l, 5e-7));
  CHECK_THAT(found.k, WithinAbs(k, 5e-6));
  if (version != Version::two) CHECK_THAT(found.qN, WithinAbs(0.75991, 5e-6));
}

TEST_CASE("thresholds and import shares of models I to V", "[closures]") {
  const auto [version, preferences, threshold, imports] =
      GENERATE(table<Version, Preferences, double, double>({{Version::one, cobb_douglas, 0.46695, 6.20},
                                                            {Version::two, cobb_douglas, 0.42469, 6.20},
                                                            {Version::three, cobb_douglas, 0.39293, 6.23},
                                                            {Version::four, cobb_douglas, 1.01145, 6.54},
                                                            {Version::five, cobb_douglas, 0.39671, 6.37},
                                                            {Version::one, separable, 0.47921, 5.50},
                                                            {Version::two, separable, 0.44732, 5.50},
                                                            {Version::three, separable, 0.42551, 5.26},
                                                            {Version::four, separable, 1.03765, 6.54},
                                                            {Version::five, separable, 0.52043, 5.02}}));
  const Economy e = published_economy(version, preferences);
  const Thresholds found = find_thresholds(e);
  CHECK_THAT(found.multiplicity.value(), WithinAbs(threshold, 5e-6));
  CHECK((found.pitchfork == found.multiplicity) == (version != Version::four));
  const Country<double> country = middle(e).countries[0];
  CHECK_THAT(100 * country.imports() / country.gdp(), WithinAbs(imports, 0.0051));
}

TEST_CASE("model IV has five steady states between its thresholds", "[closures]") {
  const auto [alpha_i, preferences, lower, upper] =
      GENERATE(table<double, Preferences, double, double>({{0.999, cobb_douglas, 0.91325, 0.94751},
                                                           {0.9999, cobb_douglas, 0.91912, 0.97986},
                                                           {0.99999, cobb_douglas, 0.91972, 0.99453},
                                                           {1.0, cobb_douglas, 0.91978, 1.01145},
                                                           {0.999, separable, 0.94574, 0.97996},
                                                           {0.9999, separable, 0.95158, 1.01151},
                                                           {0.99999, separable, 0.95217, 1.02520},
                                                           {1.0, separable, 0.95224, 1.03765}}));
  Economy e = published_economy(Version::four, preferences);
  e.alpha_i = alpha_i;
  const Thresholds found = find_thresholds(e);
  CHECK_THAT(found.pitchfork.value(), WithinAbs(lower, 5e-6));
  CHECK_THAT(found.multiplicity.value(), WithinAbs(upper, 5e-6));
  const auto counts = [&](double elasticity) {
    e.elasticity = elasticity;
    const SteadyStates all = find_steady_states(e);
    return std::vector<long>{std::ssize(all.interior), std::ranges::count(all.corner, true)};
  };
  const long corners = alpha_i == 1 ? 2 : 0;
  CHECK(counts(lower - 1e-4) == std::vector{3 - corners, corners});
  CHECK(counts(lower + 1e-4) == std::vector{5 - corners, corners});
  CHECK(counts(*found.multiplicity - 1e-8) == std::vector<long>{5, 0});
  CHECK(counts(*found.multiplicity + 1e-8) == std::vector<long>{1, 0});
}

TEST_CASE("model II's threshold needs both elasticities to move, and survives overlapping generations", "[closures]") {
  Economy e = published_economy(Version::two, cobb_douglas);
  e.population_growth = GENERATE(0.001, 0.0025, 0.01);
  CHECK_THAT(find_thresholds(e, Closure::overlapping_generations).multiplicity.value(), WithinAbs(0.42469, 5e-6));
  e.investment_elasticity = 0.85;
  CHECK_THAT(find_thresholds(e).multiplicity.value(), WithinAbs(0.261, 5e-4));
}

TEST_CASE("the search reaches extreme elasticities", "[closures]") {
  // With Cobb-Douglas preferences model I is an endowment economy, whose outer roots tend to ln(α/(1-α))/ε.
  for (const double elasticity : {0.1, 0.03}) {
    const std::vector<SteadyState> all = find_steady_states(economy(Version::one, cobb_douglas, elasticity)).interior;
    REQUIRE(all.size() == 3);
    CHECK_THAT(all[2].log_q, WithinRel(std::log(0.938 / 0.062) / elasticity, 1e-6));
  }
  for (const Version version : {Version::endowment, Version::two, Version::five}) {
    CHECK(find_steady_states(economy(version, cobb_douglas, 20)).interior.size() == 1);
  }
}

TEST_CASE("responses of model II on impact", "[closures]") {
  const auto [closure, elasticity, q, c1, c2] = GENERATE(
      table<Closure, double, double, double, double>({{Closure::autarky, 0.85, 1.1017, 0.2649, 0.0373},
                                                      {Closure::bond, 0.85, 0.4028, 0.2893, 0.0129},
                                                      {Closure::portfolio_cost, 0.85, 0.4228, 0.2878, 0.0143},
                                                      {Closure::debt_elastic, 0.85, 0.4138, 0.2885, 0.0137},
                                                      {Closure::uzawa, 0.85, 0.3801, 0.2999, 0.0125},
                                                      {Closure::uzawa_internalised, 0.85, 0.3735, 0.2305, 0.0057},
                                                      {Closure::complete_markets, 0.85, 0.3315, 0.2958, 0.0064},
                                                      {Closure::autarky, 0.40, -8.4575, 0.6746, -0.3724},
                                                      {Closure::bond, 0.40, -3.9397, 0.4967, -0.1945},
                                                      {Closure::uzawa, 0.40, -3.2742, 0.4859, -0.1735},
                                                      {Closure::uzawa_internalised, 0.40, -3.3748, 0.3997, -0.1634},
                                                      {Closure::complete_markets, 0.40, 0.4027, 0.3133, -0.0112}}));
  CAPTURE(name_of(closure), elasticity);
  CHECK_THAT(impact(economy(Version::two, cobb_douglas, elasticity), closure),
             Catch::Matchers::Approx(std::vector{q, c1, c2}).epsilon(0).margin(5e-5));
}

TEST_CASE("a vanishing friction gives the plain bond", "[closures]") {
  Economy e = published_economy(GENERATE(Version::one, Version::five), cobb_douglas);
  e.portfolio_cost = e.debt_elasticity = 1e-9;
  e.population_growth = 1e-6;
  for (const Closure closure : {Closure::portfolio_cost, Closure::debt_elastic, Closure::overlapping_generations}) {
    CHECK_THAT(impact(e, closure), Catch::Matchers::Approx(impact(e, Closure::bond)).margin(1e-4));
  }
  // The bond's unit root takes another route through the filter.
  const auto volatilities = [&](Closure closure) {
    return analyse({.economy = e, .closure = closure}).table("moments").numbers("sd_percent");
  };
  CHECK_THAT(volatilities(Closure::bond), Catch::Matchers::Approx(volatilities(Closure::portfolio_cost)).epsilon(1e-3));
}

TEST_CASE("limits of the published pattern", "[closures]") {
  Economy e = economy(Version::two, cobb_douglas, 0.40);
  e.portfolio_cost = 0.0044;
  CHECK(stability(e, Closure::portfolio_cost, middle(e)).verdict == "unbounded");
  e.portfolio_cost = 0.01;
  CHECK(stability(e, Closure::portfolio_cost, middle(e)).verdict == "indeterminate");

  e = economy(Version::endowment, cobb_douglas, 0.42);
  e.portfolio_cost = 0.1;
  CHECK_THAT(stability(e, Closure::portfolio_cost, middle(e)).root, WithinAbs(1 / std::sqrt(e.beta), 1e-12));

  e = economy(Version::four, cobb_douglas, 0.95);
  CHECK(middle(e).slope < 0);
  CHECK(stability(e, Closure::autarky, middle(e)).verdict == "unbounded");

  // Marginal utility is scaled by 1 - β/(1 - σ), which is positive only for σ above 1 or below 1 - β.
  e = published_economy(Version::two, cobb_douglas);
  e.sigma = 0.9;
  CHECK(stability(e, Closure::uzawa_internalised, middle(e)).verdict == "no steady state");

  e = economy(Version::one, separable, 0.3);
  CHECK(stability(e, Closure::uzawa, find_steady_states(e).interior[0]).verdict == "unbounded");
}

TEST_CASE("Uzawa discounting and complete markets leave only their anchor", "[closures]") {
  Economy e = economy(Version::two, GENERATE(Preferences::cobb_douglas, Preferences::separable), 0.40);
  if (GENERATE(false, true)) {
    e = economy(Version::four, e.preferences, 0.96);
    e.alpha_i = 0.9999;
  }
  const std::vector<SteadyState> anchors = find_steady_states(e).interior;
  REQUIRE(anchors.size() >= 3);
  for (const SteadyState& anchor : anchors) {
    for (const Closure closure : {Closure::uzawa, Closure::complete_markets}) {
      CHECK_THAT(anchored_steady_states(e, closure, anchor),
                 Catch::Matchers::Approx(std::vector{anchor.log_q}).margin(1e-8));
    }
  }
}

TEST_CASE("random unequal economies follow the pattern and clear the market that no equation names", "[closures]") {
  std::mt19937 random(2011);
  const auto between = [&](double low, double high) { return low + (high - low) * (random() % 10001) / 1e4; };
  int upward = 0;
  for (int draw = 0; draw < 30; ++draw) {
    const auto version = static_cast<Version>(draw % 6);
    Economy e = economy(version, draw % 12 < 6 ? cobb_douglas : separable,
                        version == Version::four ? between(0.8, 1.2) : between(0.33, 0.55));
    if (version == Version::four) e.alpha_i = 0.999;
    e.nu = between(0.95, 1.05);
    e.productivity[1] = between(0.98, 1.02);
    e.sigma = between(1.5, 3);
    e.portfolio_cost = e.debt_elasticity = 1e-5;
    for (const Closure closure : closures_of(e)) {
      const std::vector<SteadyState> all = find_steady_states(e, closure).interior;
      REQUIRE(all.size() % 2 == 1);
      for (std::size_t place = 0; place < all.size(); ++place) {
        CAPTURE(draw, name_of(closure), all[place].log_q);
        const bool up = all[place].slope > 0;
        upward += up ? 1 : 0;
        CHECK(up == (place % 2 == 1));
        const World world(e, closure, all[place]);
        const FirstOrder solution(world.model, {.unit_root_tolerance = 1e-12});
        if (closure == Closure::portfolio_cost || closure == Closure::overlapping_generations) {
          CHECK(solution.verdict() == (up ? Verdict::none : Verdict::unique));
        } else if (closure == Closure::complete_markets || (is_uzawa(closure) && e.preferences == cobb_douglas)) {
          CHECK(solution.verdict() == Verdict::unique);
        }
        const auto& [one, two] = world.countries;
        const Number excess = (one.imports() / e.nu + two.ch + two.xh) / two.yT - 1;
        CHECK_THAT(excess.value(), WithinAbs(0, 1e-10));
        if (solution.has_solution()) CHECK(largest(solution.loadings({excess})) < 1e-8);
      }
    }
  }
  CHECK(upward > 20);
}
