#pragma once

#include <array>
#include <string_view>
#include <utility>

/// Drozd and Nosal (2011), "Understanding International Prices: Customers as Capital", technical appendix.
/// docs/customer-capital.md has the equations and their symbols.
namespace dyntrade::cycles::customer_capital {

enum class Variant { benchmark, static_friction, frictionless, switched_marketing };
/// As scenarios spell them, in the order of the enumeration.
inline constexpr std::array<std::string_view, 4> variant_names{"benchmark", "static-friction", "frictionless",
                                                               "switched-marketing"};

/// With one elasticity for both runs, the frictionless model matches the short one.
inline constexpr double frictionless_gamma = 0.70;

struct Parameters {
  Variant variant = Variant::benchmark;
  /// Marketing and search cost the same in both countries.
  bool common_costs = false;
  double gamma = 7.9;
  double delta = 0.025;
  double labour_share = 0.64;
  double spillover = 0;

  /// These seven are unverified: they are recalled from the article, and the appendix does not give them.
  double beta = 0.99;
  double sigma = 2;
  double separation_rate = 0.10;
  double markup = 1.10;
  double hours = 0.30;
  double import_share = 0.12;
  double marketing_share = 0.07;

  /// These five are fitted (calibration.hpp), starting from here.
  double phi = 20;
  double theta = 0.4;
  double persistence = 0.7;
  double shock_sd = 0.01;
  double shock_correlation = 0.3;

  bool has_search() const { return variant != Variant::frictionless; }
  /// D, which turns the value of a match into its flow.
  double match_discount() const { return 1 - beta * (1 - separation_rate); }
  /// The θ below which marketing capital would have to lose more than all of itself each quarter; 1 or more if always.
  double least_theta() const;
};

/// One country in one quarter. Suffix d is the locally made good and f the imported one; prices and values are in units
/// of the local final good.
template <class Value>
struct Country {
  Value z{}, y{}, k{}, i{}, c{}, l{}, lambda{}, w{}, r{}, v{};
  Value d{}, f{}, Pd{}, Pf{}, pd{}, pf{};
  /// The frictionless model has none of the rest.
  Value Sd{}, Sf{}, h{}, pi{}, md{}, mf{}, ad{}, af{}, qd{}, qf{};

  static constexpr int without_search = 16;
  static constexpr std::array<std::pair<const char*, Value Country::*>, 26> members() {
    using C = Country;
    return {{{"z", &C::z},   {"y", &C::y},   {"k", &C::k},           {"i", &C::i},   {"c", &C::c},   {"l", &C::l},
             {"w", &C::w},   {"r", &C::r},   {"lambda", &C::lambda}, {"v", &C::v},   {"d", &C::d},   {"f", &C::f},
             {"Pd", &C::Pd}, {"Pf", &C::Pf}, {"pd", &C::pd},         {"pf", &C::pf}, {"Sd", &C::Sd}, {"Sf", &C::Sf},
             {"h", &C::h},   {"pi", &C::pi}, {"md", &C::md},         {"mf", &C::mf}, {"ad", &C::ad}, {"af", &C::af},
             {"qd", &C::qd}, {"qf", &C::qf}}};
  }
};

/// The constants that make the steady state meet its targets, and that steady state, the same in both countries.
struct SteadyState {
  double alpha = 0;
  double eta = 0;
  double omega = 0;
  /// 1 - ω, which a low γ makes too small to get by subtraction.
  double import_weight = 0;
  double chi = 0;
  double delta_m = 0;
  /// The static friction leaves no room for this target, and implies its own value.
  double marketing_share = 0;
  /// τ, one plus the tariff.
  double tariff_factor = 1;
  Country<double> levels;
};

/// In closed form. Throws NoSolution, with the mend, if no steady state meets the targets.
SteadyState steady_state(const Parameters& parameters);

}  // namespace dyntrade::cycles::customer_capital
