#include <array>

#include "dynamics/verify/conditions.hpp"

namespace dyntrade::verify {
namespace {

void check_signs(const Context& context, const Year& year) {
  constexpr std::array positive{
      &Paths::gdp,          &Paths::consumption,       &Paths::capital,          &Paths::wage,
      &Paths::rental_rate,  &Paths::price_consumption, &Paths::price_investment, &Paths::price_intermediates,
      &Paths::price_capital};
  for (int i = 0; i < year.countries(); ++i) {
    bool holds = year(&Paths::investment, i) >= 0;
    for (const auto variable : positive) holds = holds && year(variable, i) > 0 && std::isfinite(year(variable, i));
    context.errors.require("Prices and quantities have their signs", year.place, i, holds);
  }
}

void check_numeraire(const Context& context, const Year& year) {
  const std::vector<double> now = year.bloc_sums([&](int i) { return year(&Paths::gdp, i); });
  const std::vector<double> at_first = year.bloc_sums([&](int i) { return context.initial.gdp(0, i); });
  double world = 0;
  for (int i = 0; i < year.countries(); ++i) world += year(&Paths::gdp, i);
  constexpr std::string_view condition = "World GDP is 1, and blocs keep their shares";
  context.errors.record(condition, year.place, -1, world - 1);
  for (int i = 0; i < year.countries(); ++i) {
    context.errors.record(condition, year.place, i, relative_gap(now[year.bloc(i)], at_first[year.bloc(i)]));
  }
}

}  // namespace

void check_markets(const Context& context, const Year& year) {
  check_signs(context, year);
  context.markets.check(context, year);
  check_numeraire(context, year);
}

}  // namespace dyntrade::verify
