#pragma once

#include <array>
#include <string_view>

#include "dynamics/model/welfare.hpp"

namespace dyntrade {

/// Where a gain comes from. Spending on consumption is factor income, plus tariff revenue, transfers, net borrowing and
/// the revenue from export taxes, less investment.
namespace source {
enum : int { factor_income, tariff_revenue, transfers, borrowing, investment, export_tax_revenue, count };
inline constexpr std::array<std::string_view, count> names{"factor_income", "tariff_revenue", "transfers",
                                                           "borrowing",     "investment",     "export_tax_revenue"};
}  // namespace source

/// [country, source], in points that add up to the dynamic gain. Each year's change in utility is shared among the
/// sources by how much each changed in real terms. Like measure_welfare, it is collective.
Table decompose_gains(const Parameters& parameters, const Paths& initial, const Outcome& outcome,
                      const std::optional<Outcome>& no_shock);

}  // namespace dyntrade
