#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// One way of stating a gain in consumption per head.
struct GainMeasure {
  enum class Kind { dynamic, steady_state, fixed_capital, one_year };
  Kind kind = Kind::dynamic;
  /// For `one_year`; counts from 1.
  int year = 0;
};

/// What a column of gains holds, as far as its name tells.
struct GainColumn {
  /// Empty where the name states none.
  std::string preset;
  GainMeasure measure;
};

/// Reads "dynamic", "steady", "static" or "period<year>", after an optional preset, as in Table F.1's
/// "fixed_rate_steady"; and the names of welfare.csv, such as "dynamic_gain".
std::optional<GainColumn> parse_gain_column(std::string_view name);

/// By country, in per cent. A single year's gain needs the path, which rank 0 alone holds.
std::vector<double> measured_gains(const Solution& solution, GainMeasure measure);

/// By country, the change in consumption per head between a row of each, in per cent.
std::vector<double> consumption_change(const Paths& from, int from_row, const Paths& to, int to_row);

}  // namespace dyntrade
