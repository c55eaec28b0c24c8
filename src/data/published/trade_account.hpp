#pragma once

#include <array>
#include <string>
#include <vector>

namespace dyntrade {

/// Why a value in a file of flows is not among the economy's flows.
enum class LeftOut {
  // These repeat other rows. Re-exports are a part of gross exports.
  group_of_countries,
  second_report,
  other_level_of_products,
  re_exports,
  // These are trade that the economy lacks.
  unspecified_area,
  from_dropped_country,
  to_dropped_country,
  dropped_code,
  unmapped_product,
  excluded_product,
  re_imports,
  /// It is taken as zero, so its entry is negative.
  negative_value
};

/// Why a row is passed over before its value is read.
enum class NotChosen { by_where, other_year, not_annual, no_flow };

/// The account of a file of flows, in the file's own unit. Each value is entered once as held, when it is read, and
/// once more if it is left out. What is used is counted apart, from the tables that were filled, and
///     held = used + left out.
/// So code that loses a value without giving a reason stops the run.
class TradeAccount {
 public:
  void hold(double value) {
    held_ += value;
    size_ += value < 0 ? -value : value;
  }
  void leave_out(LeftOut reason, double value) { entry(reason).value += value; }
  /// Adds a code to those that are shown with the reason.
  void name(LeftOut reason, const std::string& code) { entry(reason).codes.push_back(code); }
  void pass_over(NotChosen reason, long rows = 1) { rows_[static_cast<int>(reason)] += rows; }

  double left_out(LeftOut reason) const { return entries_[static_cast<int>(reason)].value; }
  /// The share that it has in the file's flows, each counted once.
  double share(LeftOut reason) const;
  /// Throws std::logic_error unless the account balances.
  void check(double used, const std::string& file) const;
  /// Clauses that tell the user all of it; none where every row was used.
  std::vector<std::string> clauses() const;

 private:
  static constexpr int reasons = static_cast<int>(LeftOut::negative_value) + 1;
  struct Entry {
    double value = 0;
    std::vector<std::string> codes;
  };
  Entry& entry(LeftOut reason) { return entries_[static_cast<int>(reason)]; }
  /// These two take the reasons from `first` to `last`.
  double sum(LeftOut first, LeftOut last) const;
  std::string describe(LeftOut first, LeftOut last) const;
  double counted_once() const;

  double held_ = 0;
  /// The sum without signs, which rounding errors are in proportion to.
  double size_ = 0;
  std::array<Entry, reasons> entries_;
  std::array<long, static_cast<int>(NotChosen::no_flow) + 1> rows_{};
};

}  // namespace dyntrade
