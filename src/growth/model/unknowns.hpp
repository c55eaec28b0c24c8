#pragma once

#include <array>

namespace dyntrade {

/// One country's unknowns in one year. The symbols are those of equations.hpp.
namespace unknown {
enum : int {
  produced,     ///< ln G
  price,        ///< ln P_m
  consumption,  ///< ln E_c
  investment,   ///< ln(E_x/E_c), but see InvestmentRule::irreversible
  capital,      ///< ln K of next year
  assets,       ///< A of next year, over initial GDP
  count
};
/// Those that rise with the price level, one for one.
inline constexpr std::array<int, 3> nominal_logs{produced, price, consumption};
}  // namespace unknown

/// One country's equations in one year.
namespace equation {
enum : int { price, market, capital, investment, budget, saving, count };
}  // namespace equation

}  // namespace dyntrade
