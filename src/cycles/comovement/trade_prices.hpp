#pragma once

#include <cmath>
#include <functional>

#include "cycles/comovement/economy.hpp"
#include "cycles/engine/number.hpp"

namespace dyntrade::cycles::comovement {

/// The appendix's price index of a country's exports or imports (A.49 and A.50), before it is deflated: the final
/// good's two tiers, over the delivered prices of the open foreign routes alone.
inline Number trade_price_index(const Economy& economy, const Parameters& parameters, int country, bool exports,
                                const std::function<Number(int importer, int exporter, int sector)>& delivered_price) {
  const double sigma = parameters.sigma(), epsilon = parameters.epsilon();
  const Number sectors = sum(economy.sectors(), [&](int m) {
    const Number routes = sum(economy.countries(), [&](int partner) {
      const int i = exports ? partner : country, j = exports ? country : partner;
      return i == j || std::isinf(economy.costs[m](i, j)) ? Number() : pow(delivered_price(i, j, m), 1 - sigma);
    });
    return routes.value() > 0.0 ? pow(routes, (1 - epsilon) / (1 - sigma)) : Number();
  });
  return pow(sectors, 1 / (1 - epsilon));
}

}  // namespace dyntrade::cycles::comovement
