#include "growth/fit/gain_measures.hpp"

#include <algorithm>
#include <charconv>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

std::optional<GainMeasure> parse_measure(std::string_view name) {
  using enum GainMeasure::Kind;
  if (name.ends_with("_gain")) name.remove_suffix(std::string_view("_gain").size());
  if (name == "dynamic") return GainMeasure{dynamic};
  if (name == "steady" || name == "steady_state") return GainMeasure{steady_state};
  if (name == "static") return GainMeasure{fixed_capital};
  if (!name.starts_with("period")) return std::nullopt;
  name.remove_prefix(std::string_view("period").size());
  int year = 0;
  const auto [end, fault] = std::from_chars(name.data(), name.data() + name.size(), year);
  if (fault != std::errc{} || end != name.data() + name.size() || year < 1) return std::nullopt;
  return GainMeasure{one_year, year};
}

}  // namespace

std::optional<GainColumn> parse_gain_column(std::string_view name) {
  GainColumn column;
  for (const Preset& candidate : presets()) {
    std::string prefix = std::string(candidate.name) + '_';
    std::ranges::replace(prefix, '-', '_');
    if (!name.starts_with(prefix)) continue;
    column.preset = candidate.name;
    name.remove_prefix(prefix.size());
    break;
  }
  const std::optional<GainMeasure> measure = parse_measure(name);
  if (!measure) return std::nullopt;
  column.measure = *measure;
  return column;
}

std::vector<double> measured_gains(const Solution& solution, GainMeasure measure) {
  using enum GainMeasure::Kind;
  if (measure.kind == dynamic) return solution.welfare.dynamic_gain;
  if (measure.kind == steady_state) return solution.welfare.steady_state_gain;
  if (measure.kind == fixed_capital) return solution.welfare.static_gain;
  const Paths& path = solution.outcome.path;
  if (measure.year > path.years()) {
    throw InputError(
        fmt::format("the gain in year {0} lies past the horizon of {1} years: set solver.horizon above {0}",
                    measure.year, path.years()));
  }
  const int row = measure.year - 1;
  if (solution.no_shock) return consumption_change(solution.no_shock->path, row, path, row);
  return consumption_change(solution.initial_steady_state, 0, path, row);
}

std::vector<double> consumption_change(const Paths& from, int from_row, const Paths& to, int to_row) {
  std::vector<double> change(from.countries());
  for (int i = 0; i < from.countries(); ++i) {
    const double before = from.consumption(from_row, i) / from.population(from_row, i);
    change[i] = 100 * (to.consumption(to_row, i) / to.population(to_row, i) / before - 1);
  }
  return change;
}

}  // namespace dyntrade
