#pragma once

namespace dyntrade {

/// The levels that the kernels hand back, for each country and year. Nominal ones are in the solver's floating units.
namespace reported {
enum : int {
  gdp,
  consumption,
  investment,
  capital,
  next_capital,
  next_assets,
  price_consumption,
  price_investment,
  price_intermediates,
  price_capital,
  home_share,
  tariff_revenue,
  produced,
  used,
  count
};
}  // namespace reported

}  // namespace dyntrade
