// Figures that are not the paper's or in closed form come from an independent implementation.
#include <cmath>
#include <random>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "cycles/customer_capital/analysis.hpp"
#include "cycles/engine/responses.hpp"
#include "cycles/engine/small_systems.hpp"

using namespace dyntrade::cycles;
using namespace dyntrade::cycles::customer_capital;
using Catch::WithinAbs;
using Catch::WithinRel;

namespace {

constexpr std::array home_shock{0.01, 0.0, 0.0};

/// As the independent implementation rounds it.
Parameters set_a(Variant variant = Variant::benchmark) {
  return {.variant = variant,
          .phi = 20.61,
          .theta = 0.3772,
          .persistence = 0.6199,
          .shock_sd = 0.01045,
          .shock_correlation = 0.2241};
}

/// Set A and seeded draws around it, for results that hold at any parameters.
std::vector<Parameters> economies(Variant variant) {
  std::mt19937 random(2012);
  const auto between = [&](double low, double high) { return low + (high - low) * (random() % 10001) / 1e4; };
  std::vector<Parameters> all(6, set_a(variant));
  for (Parameters& p : std::span(all).subspan(1)) {
    p.gamma = between(1.2, 12);
    p.sigma = between(1, 4);
    p.markup = between(1.1, 1.15);
    p.import_share = between(0.05, 0.25);
    p.marketing_share = between(0.03, 0.06);
    p.phi = between(1, 40);
    p.theta = between(0.4, 0.7);
    p.persistence = between(0.3, 0.95);
  }
  return all;
}

/// The largest response of an expression to either country's technology.
double movement(const Solved& solved, const Number& expression) {
  return std::max(largest(impulse_response(solved.solution, {expression}, std::array{1.0, 0.0, 0.0}, 60)),
                  largest(impulse_response(solved.solution, {expression}, std::array{0.0, 1.0, 0.0}, 60)));
}

void check_identity(const Solved& solved, const Number& left, const Number& right) {
  CHECK_THAT(left.value(), WithinAbs(right.value(), 1e-12));
  CHECK(movement(solved, left - right) < 1e-10);
  CHECK(movement(solved, left) > 1e-4);
}

}  // namespace

TEST_CASE("set A's steady state and roots", "[customer_capital]") {
  const Solved solved(set_a());
  const SteadyState& steady = solved.steady;
  const Country<double>& s = steady.levels;
  CHECK_THAT((std::vector{steady.alpha, steady.eta, s.pi, s.Pd, s.v, s.y, s.c, s.h, s.md}),
             Catch::Matchers::Approx(
                 std::vector{0.347058, 0.336605, 0.861988, 0.523608, 0.413883, 0.634449, 0.202990, 0.0511638, 0.179537})
                 .epsilon(0)
                 .margin(5e-7));
  CHECK_THAT((std::vector{s.k, steady.delta_m, steady.chi, steady.omega}),
             Catch::Matchers::Approx(std::vector{2.59632, 0.21754, 1.51478, 0.55771}).epsilon(0).margin(5e-6));
  CHECK(solved.world.model.variables() == 53);
  std::vector<double> roots;
  for (const auto root : solved.solution.state_space().roots) roots.push_back(std::abs(root));
  CHECK_THAT(roots, Catch::Matchers::Approx(std::vector{0.5166, 0.5699, 0.6199, 0.6199, 0.9050, 0.9052, 0.9122, 0.9214,
                                                        0.9214, 0.9348, 0.9348, 0.9657})
                        .epsilon(0)
                        .margin(5e-5));
}

TEST_CASE("set A's responses", "[customer_capital]") {
  const Solved solved(set_a());
  const Country<Number>& s = solved.world.countries[0];
  const Matrix paths = impulse_response(solved.solution,
                                        {log(solved.home.gdp), log(s.l), log(solved.world.x),
                                         log(solved.home.export_price), log(solved.home.import_price), log(s.f / s.d)},
                                        home_shock, 21);
  const std::vector<std::pair<int, std::vector<double>>> expected{
      {0, {0.6947, 0.8307, 0.1702, 0.0441, 0.1108, -0.0064}},
      {4, {0.4844, 0.0560, 0.2141, 0.0803, 0.1376, -0.0717}},
      {20, {0.0986, 0.0004, 0.0876, 0.0231, 0.0689, -0.3057}}};
  for (const auto& [period, values] : expected) {
    for (int j = 0; j < 6; ++j) CHECK_THAT(100 * paths(period, j), WithinAbs(values[j], 5e-5));
  }
}

TEST_CASE("calibration finds each parameter set", "[customer_capital]") {
  const auto [request, expected] = GENERATE(table<CalibrationRequest, std::vector<double>>(
      {{{}, {20.61, 0.3772, 0.6199, 0.01045, 0.2241}},
       {{.set = ParameterSet::b}, {25.81, 0.3922, 0.79, 0.008521, 0.2296}},
       {{.set = ParameterSet::c}, {40.62, 0.4060, 0.91, 0.0079, 0.30}},
       {{{.variant = Variant::switched_marketing}}, {34.09, 0.3761, 0.6276, 0.01040, 0.2160}},
       {{{.gamma = 16}}, {24.17, 0.3790, 0.6212, 0.01042, 0.2220}},
       {{{.gamma = 1.5}}, {4.392, 0.3960, 0.6167, 0.01031, 0.2408}},
       {{{.variant = Variant::static_friction}}, {2.109, 0.3772, 0.6199, 0.01045, 0.2241}}}));
  const Parameters found = calibrate(request).parameters;
  for (std::size_t place = 0; place < fitted.size(); ++place) {
    const double half_of_the_fourth_digit = 5e-4 * std::pow(10, std::floor(std::log10(expected[place])));
    CHECK_THAT(found.*fitted[place].member, WithinAbs(expected[place], half_of_the_fourth_digit));
  }
}

TEST_CASE("a set value leaves all else equal, unless the rest is refitted", "[customer_capital]") {
  CalibrationRequest request{{.spillover = 0.05}};
  request.given[phi_place] = 10;
  const Report kept = analyse({.calibration = request});
  CHECK(kept.statistic("phi") == 10);
  CHECK(kept.statistic("theta") == calibrate({}).parameters.theta);
  CHECK(kept.statistic("corr_tfp_tfpstar") > 0.35);
  request.refit = true;
  const Report refitted = analyse({.calibration = request});
  CHECK(refitted.statistic("phi") == 10);
  CHECK_THAT(refitted.statistic("corr_tfp_tfpstar"), WithinAbs(0.30, 1e-8));
  CHECK_THAT(refitted.statistic("sd_px_over_sd_x"), WithinAbs(0.37, 1e-8));
}

TEST_CASE("the static friction", "[customer_capital]") {
  const Solved solved(calibrate({{.variant = Variant::static_friction}}).parameters);
  CHECK(solved.solution.lagged() == 8);
  CHECK_THAT(solved.steady.marketing_share, WithinAbs(0.0725, 5e-5));
  const std::vector<Statistic> found = statistics(solved);
  CHECK_THAT(value_of(found, "corr_px_pm"), WithinAbs(0.988, 5e-4));
  CHECK_THAT(value_of(found, "sd_px_over_sd_x"), WithinAbs(0.346, 5e-4));
  CHECK_THAT(value_of(found, "sd_p_over_sd_x"), WithinAbs(0.323, 5e-4));
}

TEST_CASE("the tariff experiment", "[customer_capital]") {
  const auto [set, half_way, after_40, after_80] = GENERATE(table<ParameterSet, double, double, double>(
      {{ParameterSet::a, 18, 0.92, 1.00}, {ParameterSet::b, 20, 0.87, 1.00}, {ParameterSet::c, 24, 0.77, 0.97}}));
  const Liberalisation reform(Solved(calibrate({.set = set}).parameters), 0.01, 1000);
  CHECK(reform.half_way_quarter() == half_way);
  CHECK_THAT(reform.share_done(40), WithinAbs(after_40, 0.005));
  CHECK_THAT(reform.share_done(80), WithinAbs(after_80, 0.005));
  CHECK_THAT(100 * reform.paths(999, 0), WithinAbs(7.86, 0.005));
}

TEST_CASE("targets that no steady state meets are refused", "[customer_capital]") {
  Parameters p = set_a();
  p.marketing_share = 0.073;
  CHECK_THROWS_WITH(steady_state(p), Catch::Contains("marketing_share of at most 0.0725"));
  p = set_a();
  p.import_share = 0.45;
  CHECK_THROWS_WITH(steady_state(p), Catch::Contains("import_share"));
  p = set_a();
  p.labour_share = 0.99;
  CHECK_THROWS_WITH(steady_state(p), Catch::Contains("labour_share"));
  CHECK_THROWS_AS(calibrate({.targets = {50, 0.37, 0.91, 0.79, 0.30}}), dyntrade::NoSolution);
}

TEST_CASE("T1, T6, T7: pricing to market, the numeraire, and income equal to spending", "[customer_capital]") {
  for (const Parameters& p : economies(GENERATE(Variant::benchmark, Variant::static_friction))) {
    const Solved solved(p);
    const auto& [s, other] = solved.world.countries;
    const Number x = solved.world.x, px = x * other.pf, marketing_abroad = x * other.v * other.af;
    check_identity(solved, px - s.pd, p.theta * (x * other.Pf - s.Pd));
    check_identity(solved, s.Pd * s.d + s.Pf * s.f, s.c + s.i);
    const Number profit = (s.Pd - s.v) * s.d + (px - s.v) * other.f + (s.Pf - s.pf) * s.f - s.v * s.ad -
                          marketing_abroad - solved.steady.chi * s.v * s.h;
    check_identity(solved, s.w * s.l + s.r * last(s.k) + profit,
                   s.c + s.i + px * other.f - s.pf * s.f + s.v * s.af - marketing_abroad);
  }
}

TEST_CASE("T2: with common costs only phi breaks the law of one price", "[customer_capital]") {
  for (Parameters p : economies(GENERATE(Variant::benchmark, Variant::static_friction))) {
    p.common_costs = true;
    const Solved slow(p);
    const std::vector<Number> prices{log(slow.world.x), log(slow.home.retail_gap)};
    for (const Number& price : prices) CHECK(movement(slow, price) > 1e-3);
    CHECK(largest(impulse_response(slow.solution, prices, std::array{1.0, 1.0, 0.0}, 60)) < 1e-10);
    p.phi = 0;
    const Solved free(p);
    CHECK(movement(free, log(free.home.retail_gap)) < 1e-10);
  }
}

TEST_CASE("T3: the discounted price gap follows market shares", "[customer_capital]") {
  for (Parameters p : economies(Variant::static_friction)) {
    p.common_costs = true;
    const Solved solved(p);
    const auto& [s, other] = solved.world.countries;
    const double pi = s.pi.value(), retail_markup = s.Pd.value() / s.v.value();
    const Number shares = p.phi * (1 - 1 / retail_markup) * (-log(other.pi) * pi / (1 - pi) - log(s.pi));
    const Matrix paths = impulse_response(solved.solution, {log(solved.home.retail_gap), shares}, home_shock, 400);
    REQUIRE(std::abs(paths(0, 1)) > 1e-5);
    double discounted = 0;
    for (int t = paths.rows() - 1; t >= 0; --t) {
      discounted = paths(t, 0) + p.beta * (1 - p.separation_rate) * discounted;
      if (t < 20) CHECK_THAT(p.match_discount() * discounted, WithinAbs(paths(t, 1), 1e-12));
    }
  }
}

TEST_CASE("T4: the nonlinear steady state under a tariff has the elasticity gamma", "[customer_capital]") {
  Parameters p = set_a();
  p.phi = GENERATE(0.0, 20.61);
  SteadyState taxed = steady_state(p);
  taxed.tariff_factor = 1.05;
  constexpr auto members = Country<double>::members();
  std::vector<double> guess;
  for (const auto& [name, member] : members) guess.push_back(std::log(taxed.levels.*member));
  // Both countries are alike, so the first one's equations are enough.
  const auto gaps = [&](const std::vector<double>& logs) {
    for (std::size_t j = 0; j < logs.size(); ++j) taxed.levels.*members[j].second = std::exp(logs[j]);
    const World world(p, taxed);
    std::vector<double> result;
    for (std::size_t j = 0; j < logs.size(); ++j) result.push_back(world.model.equations()[j].gap.value());
    return result;
  };
  gaps(newton_by_differences(gaps, guess).value());
  CHECK(World(p, taxed).model.check_steady_state(1) < 1e-11);
  const Country<double>& s = taxed.levels;
  CHECK_THAT(s.pf, WithinRel(s.pd, 1e-9));
  CHECK_THAT(s.Pf, WithinRel(1.05 * s.Pd, 1e-9));
  CHECK_THAT(s.f / s.d, WithinRel(std::pow((1 - taxed.omega) / (taxed.omega * 1.05), p.gamma), 1e-9));
  const double short_run = value_of(statistics(Solved(p)), "short_run_elasticity");
  CHECK_THAT(short_run, p.phi == 0 ? WithinAbs(6.8, 0.05) : WithinAbs(0.70, 0.005));
}

TEST_CASE("a liberalisation ends at the elasticity gamma, unless the friction is static", "[customer_capital]") {
  const Variant variant =
      GENERATE(Variant::benchmark, Variant::static_friction, Variant::frictionless, Variant::switched_marketing);
  for (const Parameters& p : economies(variant)) {
    // Marketing stays away from its old level, so its marginal cost stays up in proportion to φ.
    const double drag = variant == Variant::static_friction ? p.phi * (p.markup - 1) / (p.theta + p.markup - 1) : 0;
    const Solved solved(p);
    CHECK_THAT(long_run_elasticity(solved), WithinRel(p.gamma / (1 + p.gamma * drag), 1e-8));
    CHECK_THAT(Liberalisation(solved, 0.02, 5000).share_done(5000), WithinAbs(1, 1e-8));
  }
}

TEST_CASE("a low elasticity keeps its digits", "[customer_capital]") {
  Parameters p = set_a(Variant::frictionless);
  p.gamma = 0.05;
  CHECK_THAT(long_run_elasticity(Solved(p)), WithinRel(0.05, 1e-10));
}

TEST_CASE("a common shock leaves the exchange rate's statistics undefined", "[customer_capital]") {
  for (Parameters p : economies(Variant::benchmark)) {
    p.shock_correlation = 1;
    const std::vector<Statistic> found = statistics(Solved(p));
    CHECK(value_of(found, "sd_x_percent") == 0);
    for (const char* name : {"corr_px_x", "sd_px_over_sd_x", "corr_p_nx"}) CHECK(std::isnan(value_of(found, name)));
    CHECK_THAT(value_of(found, "corr_gdp_gdpstar"), WithinAbs(1, 1e-9));
  }
}

TEST_CASE("T5: prices without frictions", "[customer_capital]") {
  for (Parameters p : economies(Variant::frictionless)) {
    if (p.gamma == set_a().gamma) p.gamma = frictionless_gamma;
    const Solved solved(p);
    const Accounts& home = solved.home;
    const double pi = 1 - p.import_share;
    CHECK(solved.world.model.variables() == 33);
    CHECK_THAT(solved.steady.alpha, WithinAbs(0.36, 1e-14));
    const Number terms = log(home.import_price / home.export_price);
    check_identity(solved, home.export_price, home.home_price);
    check_identity(solved, log(solved.world.x), (2 * pi - 1) * terms);
    CHECK(movement(solved, log(home.export_price) + (1 - pi) * terms) < 1e-10);
    CHECK(movement(solved, log(home.import_price) - pi * terms) < 1e-10);
    const std::vector<Statistic> found = statistics(solved);
    CHECK_THAT(value_of(found, "corr_px_pm"), WithinAbs(-1, 1e-9));
    CHECK_THAT(value_of(found, "short_run_elasticity"), WithinRel(p.gamma, 1e-8));
    CHECK_THAT(value_of(found, "sd_p_over_sd_x"), WithinRel(1 / (2 * pi - 1), 1e-8));
  }
}
