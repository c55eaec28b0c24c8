#include "sectors/solve/households.hpp"

#include <cmath>

namespace dyntrade::sectors {
namespace {

/// A number with its derivatives in the inputs.
struct Sloped {
  using Slope = Eigen::Matrix<double, 1, input::count>;

  double value = 0;
  Slope slope = Slope::Zero();

  friend Sloped operator+(const Sloped& a, const Sloped& b) { return {a.value + b.value, a.slope + b.slope}; }
  friend Sloped operator-(const Sloped& a, const Sloped& b) { return {a.value - b.value, a.slope - b.slope}; }
  friend Sloped operator*(const Sloped& a, const Sloped& b) {
    return {a.value * b.value, b.value * a.slope + a.value * b.slope};
  }
  friend Sloped operator/(const Sloped& a, const Sloped& b) {
    const double ratio = a.value / b.value;
    return {ratio, (a.slope - ratio * b.slope) * (1 / b.value)};
  }
  friend Sloped operator+(const Sloped& a, double b) { return {a.value + b, a.slope}; }
  friend Sloped operator-(const Sloped& a, double b) { return {a.value - b, a.slope}; }
  friend Sloped operator*(double a, const Sloped& b) { return {a * b.value, a * b.slope}; }
};

struct SlopedMath {
  static Sloped exp(const Sloped& x) {
    const double value = std::exp(x.value);
    return {value, value * x.slope};
  }
  static Sloped log(const Sloped& x) { return {std::log(x.value), x.slope * (1 / x.value)}; }
  static Sloped positive_part(const Sloped& x) { return x.value < 0 ? Sloped{} : x; }
};

template <class N, class Math>
std::array<N, output::count> outputs_of(const Rules& rules, const Household<double>& household,
                                        const std::array<N, input::count>& at, bool is_terminal, N& log_price_capital) {
  Math math;
  const N gdp = math.exp(at[unknown::gdp]);
  const Spending<N> spending =
      household_spending(rules, at[unknown::consumption], at[unknown::investment], is_terminal, math);
  const IncomeAndPrices<N> market{gdp, at[unknown::gdp], at[input::price_consumption], at[input::price_investment]};
  const HouseholdYear<N> year = household_year(rules, household, spending, market, at[capital_in_use(rules)], math);
  const Stocks<N> next{at[unknown::capital], at[unknown::assets]};
  const N& assets = at[input::opening_assets];
  const EulerSides<N> for_last_year = euler_sides(rules, household, year);
  log_price_capital = year.log_price_capital;
  return {budget(rules, household, gdp, year.spending, assets, next.assets, N{}).left,
          capital_accumulation(year, next).error(),
          investment_condition(rules, household, year, next, year, is_terminal).left,
          saving_condition(rules, household, year, assets, next, year, is_terminal, math).left,
          for_last_year.investment,
          for_last_year.saving,
          spending.consumption / gdp,
          spending.investment / gdp};
}

}  // namespace

CountryHousehold::CountryHousehold(const Problem& problem, int country) : rules_(&problem.rules) {
  const auto or_zero = [country](const std::vector<double>& values) { return values.empty() ? 0 : values[country]; };
  const double alpha = problem.economy.capital_shares[country];
  given_ = {.alpha = alpha,
            .log_rho = rules_->log_investment_share + std::log(alpha / rules_->alpha),
            .initial_gdp = problem.initial_gdp[country],
            .anchor = or_zero(problem.anchor)};
  opening_ = {or_zero(problem.log_capital), or_zero(problem.wealth) / (rules_->gross_interest * given_.initial_gdp)};
}

HouseholdValues CountryHousehold::values(const HouseholdInputs& inputs) const {
  Household<double> household = given_;
  household.log_population = inputs.log_population;
  HouseholdValues result{};
  result.outputs =
      outputs_of<double, PlainMath>(*rules_, household, inputs.values, inputs.is_terminal, result.log_price_capital);
  return result;
}

HouseholdSlopes CountryHousehold::slopes(const HouseholdInputs& inputs) const {
  Household<double> household = given_;
  household.log_population = inputs.log_population;
  std::array<Sloped, input::count> at;
  for (int k = 0; k < input::count; ++k) at[k] = {inputs.values[k], Sloped::Slope::Unit(k)};
  Sloped unused;
  const auto outputs = outputs_of<Sloped, SlopedMath>(*rules_, household, at, inputs.is_terminal, unused);
  HouseholdSlopes result;
  for (int row = 0; row < output::count; ++row) result.row(row) = outputs[row].slope;
  return result;
}

}  // namespace dyntrade::sectors
