#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <string_view>

/// Bodenstein (2011), "Closing Large Open Economy Models". docs/closures.md has the equations and their symbols.
namespace dyntrade::cycles::closures {

/// The value of a quantity that does not exist, such as a price where no equilibrium does.
inline constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

enum class Version { endowment, one, two, three, four, five };
enum class Preferences { cobb_douglas, separable };
enum class Closure {
  autarky,
  bond,
  portfolio_cost,
  debt_elastic,
  overlapping_generations,
  uzawa,
  uzawa_internalised,
  complete_markets
};

/// As scenarios and results spell them, in the order of the enumerations.
inline constexpr std::array<std::string_view, 6> version_names{"endowment", "I", "II", "III", "IV", "V"};
inline constexpr std::array<std::string_view, 2> preference_names{"cobb-douglas", "separable"};
inline constexpr std::array<std::string_view, 8> closure_names{
    "autarky", "bond", "portfolio-cost", "debt-elastic", "olg", "uzawa", "uzawa-internalised", "complete-markets"};

inline std::string_view name_of(Version version) { return version_names[static_cast<int>(version)]; }
inline std::string_view name_of(Preferences preferences) { return preference_names[static_cast<int>(preferences)]; }
inline std::string_view name_of(Closure closure) { return closure_names[static_cast<int>(closure)]; }

inline bool is_uzawa(Closure closure) { return closure == Closure::uzawa || closure == Closure::uzawa_internalised; }

/// The frictions of the paper's Appendix D. It gives the interest-rate rule; the other defaults are assumed.
struct Rigidities {
  /// The chance that a contract is not reset in a quarter: at home (traded and non-traded goods), abroad, and for
  /// wages.
  double price_stickiness = 0.75;
  double export_stickiness = 0.75;
  double wage_stickiness = 0.75;
  /// The weight of last quarter's inflation in a contract that is not reset.
  double price_indexation = 0.5;
  double wage_indexation = 0.5;
  double wage_markup = 0.1;
  /// Households enjoy their consumption less this share of last quarter's average.
  double habit = 0.7;
  /// Changing investment by the fraction g costs `investment_cost` g²/2 of last quarter's investment.
  double investment_cost = 3;
  double inflation_response = 1.5;
  double rate_smoothing = 0.7;
  /// Whether export prices stick in the buyer's currency, or in the producer's.
  bool local_currency_pricing = true;
};

/// Two countries with the same tastes and technology. The defaults are model II with Cobb-Douglas preferences.
struct Economy {
  Preferences preferences = Preferences::cobb_douglas;
  double beta = 0.99;
  double delta = 0.025;
  double sigma = 2;
  /// ξ = 1 fixes hours at 1, which makes productivity an endowment.
  double xi = 0.34;
  double chi = -5;
  double chi_0 = 5;
  /// Country 2's population over country 1's.
  double nu = 1;
  /// In traded goods, by country.
  std::array<double, 2> productivity{1, 1};

  /// ε, between the two traded goods, in consumption and, unless the next is set, in investment.
  double elasticity = 0.85;
  std::optional<double> investment_elasticity;
  double nontraded_elasticity = 0.74;
  double alpha_t = 0.938;
  double alpha_i = 0.938;
  double alpha_n = 1;
  double omega_t = 0.61;
  double omega_n = 0.56;
  double eta = 0;
  /// Between labour and capital, in traded and in non-traded goods. At 1, ω is labour's share.
  double factor_elasticity_t = 1;
  double factor_elasticity_n = 1;
  /// They need separable preferences. Subsidies offset the markups, so only the habit changes the steady state.
  std::optional<Rigidities> rigidities;

  /// The paper gives no values for the rest.
  double portfolio_cost = 1e-4;
  double debt_elasticity = 1e-4;
  double population_growth = 0.0025;
  double persistence = 0.95;
  /// The standard deviation of innovations to log productivity in traded goods, and the size of an impulse.
  double shock_sd = 0.01;
  double shock_correlation = 0;

  double epsilon_i() const { return investment_elasticity.value_or(elasticity); }
  bool has_nontraded() const { return alpha_n < 1; }
  bool has_capital() const { return omega_t < 1; }
  bool imports_investment() const { return has_capital() && alpha_i < 1; }
  bool fixed_hours() const { return preferences == Preferences::cobb_douglas && xi == 1; }
  double habit() const { return rigidities ? rigidities->habit : 0; }
  /// What a constant consumption leaves above the habit, which is the argument of utility.
  double above_habit(double c) const { return (1 - habit()) * c; }
  bool symmetric() const { return nu == 1 && productivity[0] == productivity[1]; }
  /// The overlapping generations aggregate only under these preferences.
  bool admits(Closure closure) const {
    return closure != Closure::overlapping_generations ||
           (preferences == Preferences::cobb_douglas && beta * (1 + population_growth) < 1);
  }
  /// n, which is zero unless generations overlap.
  double growth(Closure closure) const { return closure == Closure::overlapping_generations ? population_growth : 0; }
};

/// The paper's Table 1. The endowment example has logarithmic utility, whatever `preferences` says.
Economy published_economy(Version version, Preferences preferences);

// The functions below serve the steady state on doubles and the dynamics on dual numbers.

/// The price of a bundle with weight `share` on the first good.
template <class Value>
Value price_index(double share, const Value& first, const Value& second, double elasticity) {
  using std::exp, std::log, std::pow;
  if (share == 1) return first;
  const double power = 1 - elasticity;
  if (std::abs(power) > 1e-5) return pow(share * pow(first, power) + (1 - share) * pow(second, power), 1 / power);
  // The formula loses its digits near the Cobb-Douglas limit; its series does not.
  const Value gap = log(first / second);
  const double variance = share * (1 - share);
  return second * exp(gap * (share + power * variance * gap * (0.5 + power * (1 - 2 * share) / 6 * gap)));
}

/// Output from labour in efficiency units and capital. Its unit cost is the `price_index` of their prices.
template <class Value>
Value output_from(const Value& labour, const Value& capital, double omega, double elasticity) {
  using std::pow;
  if (omega == 1) return labour;
  if (elasticity == 1) return pow(labour / omega, omega) * pow(capital / (1 - omega), 1 - omega);
  return price_index(omega, Value(labour / omega), Value(capital / (1 - omega)), 1 / elasticity);
}

/// A factor's share of costs, from its weight and its price over unit cost.
template <class Value>
Value cost_share(double weight, const Value& relative_price, double elasticity) {
  using std::pow;
  return elasticity == 1 ? Value(weight) : weight * pow(relative_price, 1 - elasticity);
}

/// G, the Cobb-Douglas bundle of consumption and leisure.
template <class Value>
Value consumption_leisure(const Economy& e, const Value& c, const Value& l) {
  using std::pow;
  return e.fixed_hours() ? c : pow(c, e.xi) * pow(1.0 - l, 1 - e.xi);
}

template <class Value>
Value utility(const Economy& e, const Value& c, const Value& l) {
  using std::log, std::pow;
  const auto curved = [&](const Value& x) { return e.sigma == 1 ? log(x) : pow(x, 1 - e.sigma) / (1 - e.sigma); };
  if (e.preferences == Preferences::cobb_douglas) return curved(consumption_leisure(e, c, l));
  return curved(c) - e.chi_0 / (1 - e.chi) * pow(l, 1 - e.chi);
}

template <class Value>
Value marginal_utility(const Economy& e, const Value& c, const Value& l) {
  using std::pow;
  if (e.preferences == Preferences::separable) return pow(c, -e.sigma);
  return e.xi * pow(consumption_leisure(e, c, l), 1 - e.sigma) / c;
}

}  // namespace dyntrade::cycles::closures
