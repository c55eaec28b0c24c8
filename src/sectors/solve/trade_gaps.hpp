#pragma once

#include <span>
#include <vector>

#include "sectors/engine/matrix_view.hpp"

namespace dyntrade::sectors {

/// How far each country's payments abroad are from balance, however small they are beside its GDP.
struct TradeGaps {
  /// ln m_i, where all payments would balance if each country multiplied its own by m_i. So for a small country it is
  /// the log of receipts over payments. Its mean by GDP is zero in each group of countries that trade together.
  std::vector<double> gaps;
  /// The least that a country, or a group with it, pays to larger countries, directly or through smaller ones, as a
  /// share of its GDP. Closed borders do not count.
  double weakest_link = 1;
};

/// `payments` are [payer, receiver]. The diagonal is not read.
TradeGaps trade_gaps(const Matrix& payments, std::span<const double> gdp);

/// Adds the payments that settle `claims`, which sum to zero in each bloc. A debtor pays each creditor of its bloc in
/// proportion to that creditor's claim.
void add_settlements(Matrix& payments, std::span<const double> claims, const std::vector<int>& blocs);

}  // namespace dyntrade::sectors
