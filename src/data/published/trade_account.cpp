#include "data/published/trade_account.hpp"

#include <cmath>
#include <stdexcept>

#include "base/faults.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

/// In the order of LeftOut. Each follows a value.
constexpr std::array left_out_words{"in totals of countries",
                                    "in second reports of a flow",
                                    "in products that are counted at another level",
                                    "in re-imports and re-exports",
                                    "with unspecified areas",
                                    "sold by dropped countries",
                                    "sold to dropped countries, which counts as home sales",
                                    "under dropped codes",
                                    "in products that the map gives no sector",
                                    "in products of the sector 'none'",
                                    "in flows from a country to itself, taken for re-imports",
                                    "in negative values, taken as zero"};
/// In the order of NotChosen. Each follows a count of rows.
constexpr std::array not_chosen_words{"outside 'where'", "of other years", "of months and quarters",
                                      "of balances, parts of flows, status marks or missing values"};

std::string amount(double value) {
  return std::abs(value) >= 1e5 && std::abs(value) < 1e18 ? fmt::format("{:.0f}", value) : fmt::format("{:.6g}", value);
}

}  // namespace

double TradeAccount::sum(LeftOut first, LeftOut last) const {
  double total = 0;
  for (int k = static_cast<int>(first); k <= static_cast<int>(last); ++k) total += entries_[k].value;
  return total;
}

double TradeAccount::counted_once() const {
  return held_ - sum(LeftOut::group_of_countries, LeftOut::re_exports) - left_out(LeftOut::negative_value);
}

double TradeAccount::share(LeftOut reason) const { return left_out(reason) / counted_once(); }

void TradeAccount::check(double used, const std::string& file) const {
  const double left = sum(LeftOut::group_of_countries, LeftOut::negative_value);
  // Rounding in a sum of a billion rows stays below this.
  constexpr double rounding = 1e-7;
  if (std::abs(held_ - used - left) <= rounding * size_) return;
  throw std::logic_error(
      fmt::format("{}: it holds {}, but {} were used and {} left out; this is a fault of dyntrade, so please report it",
                  file, held_, used, left));
}

std::string TradeAccount::describe(LeftOut first, LeftOut last) const {
  static_assert(left_out_words.size() == reasons);
  std::vector<std::string> parts;
  for (int k = static_cast<int>(first); k <= static_cast<int>(last); ++k) {
    const auto& [value, codes] = entries_[k];
    if (value == 0) continue;
    parts.push_back(
        fmt::format("{} {}{}", amount(value), left_out_words[k], codes.empty() ? "" : " (" + listed(codes, 6) + ")"));
  }
  return listed(parts, parts.size());
}

std::vector<std::string> TradeAccount::clauses() const {
  std::vector<std::string> clauses, rows;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (rows_[k] > 0)
      rows.push_back(fmt::format("{} row{} {}", rows_[k], rows_[k] == 1 ? "" : "s", not_chosen_words[k]));
  }
  if (!rows.empty()) clauses.push_back("passed over " + listed(rows));
  const std::string repeated = describe(LeftOut::group_of_countries, LeftOut::re_exports);
  const std::string lost = describe(LeftOut::unspecified_area, LeftOut::re_imports);
  const std::string negative = describe(LeftOut::negative_value, LeftOut::negative_value);
  if (repeated.empty() && lost.empty() && negative.empty()) return clauses;
  clauses.push_back(fmt::format("used {} of the {} that {} rows hold",
                                amount(held_ - sum(LeftOut::group_of_countries, LeftOut::negative_value)),
                                amount(held_), rows.empty() ? "its" : "the other"));
  if (!repeated.empty()) clauses.push_back("did not count " + repeated);
  if (!lost.empty()) {
    const double per_cent = 100 * sum(LeftOut::unspecified_area, LeftOut::re_imports) / counted_once();
    clauses.push_back(fmt::format("left out {:.3g}% of the flows: {}", per_cent, lost));
  }
  if (!negative.empty()) clauses.push_back("found " + negative);
  return clauses;
}

}  // namespace dyntrade
