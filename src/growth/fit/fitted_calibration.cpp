#include "growth/fit/fitted_calibration.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "base/text_table.hpp"
#include "dynamics/solve/solve.hpp"
#include "files/builtin.hpp"
#include "files/csv_reader.hpp"
#include "files/csv_writer.hpp"
#include "growth/fit/calibration_fit.hpp"
#include "growth/model/calibration.hpp"

namespace dyntrade {
namespace {

constexpr std::string_view known_measures = "dynamic, steady, static or period<year>, such as period85";

/// By country; NaN where the file has no row or an empty cell.
std::vector<double> read_targets(const TargetColumn& column, const CountryList& countries,
                                 std::vector<std::string>& warnings) {
  const std::vector<std::string>& iso = countries.iso;
  // The user has chosen one column of what is often a whole table of results.
  const CsvTable table = CsvTable::read(column.file, {{"iso", {"iso3", "code", "country"}}, {column.name}},
                                        {.warns_of_unread_columns = false});
  warnings = table.warnings();
  const int values = table.column(column.name);
  std::vector<double> targets(iso.size(), NAN);
  std::vector<int> line_of(iso.size());
  Faults faults;
  for (int row = 0; row < table.rows(); ++row) {
    const std::string code = upper_case(table.text(row, table.column("iso")));
    const auto i = std::ranges::find(iso, code) - iso.begin();
    if (i == std::ssize(iso)) {
      faults.add(table.place(row), unknown_country_message(code, countries));
    } else if (line_of[i] != 0) {
      faults.add(table.place(row), fmt::format("{} is already on line {}; keep one of the rows", code, line_of[i]));
    } else {
      line_of[i] = table.line(row);
      if (!table.text(row, values).empty()) targets[i] = table.number(row, values, faults);
      if (targets[i] <= -100) faults.add(table.place(row), "a gain is in per cent, and must be above -100");
    }
  }
  faults.throw_if_any();

  std::vector<std::string> free;
  for (std::size_t i = 0; i < iso.size(); ++i) {
    if (std::isnan(targets[i])) free.push_back(iso[i]);
  }
  if (free.size() == iso.size()) {
    throw InputError(fmt::format("{}: the column {} is empty; give at least one country a target", table.name(),
                                 in_quotes(column.name)));
  }
  if (!free.empty())
    warnings.push_back(fmt::format("{}: no target for {}, whose gains are left free", table.name(), listed(free)));
  return targets;
}

/// Productivity in consumption moves no gain, so it can put real incomes back at no cost to the fit.
Economy with_incomes_restored(const Communicator& ranks, const Scenario& scenario, const Economy& before,
                              const Economy& after) {
  const Parameters& parameters = scenario.experiment.parameters;
  const auto benchmark = [&](const Economy& economy) {
    return benchmark_data(*scenario.data, economy, parameters, solve_steady_state(ranks, economy, parameters));
  };
  WorldData data = benchmark(after);
  data.gdp_ppp = benchmark(before).gdp_ppp;
  for (int i = 0; i < data.countries(); ++i) data.price_consumption[i] = data.gdp_nominal[i] / data.gdp_ppp[i];
  Economy economy = calibrate(data, parameters);
  economy.capital_output_ratio = before.capital_output_ratio;
  return economy;
}

std::string adjustment_csv(const GainFit& fit, const GainTargets& targets) {
  CsvWriter csv({"iso", "name", "log_cost_scale", "log_productivity_change", "target", "gain_before", "gain_after"});
  for (int i = 0; i < fit.economy.countries(); ++i) {
    csv.add(fit.economy.iso[i]).add(fit.economy.name[i]).add(fit.log_cost_scale[i]).add(fit.log_productivity_change[i]);
    csv.add(targets.gains[i]).add(fit.gains_before[i]).add(fit.gains_after[i]).end_row();
  }
  return csv.text();
}

std::string summary(const GainFit& fit, const GainTargets& targets, const TargetColumn& column) {
  TextTable table({"", "root mean square", "largest in size", "in"});
  const auto add_row = [&](const std::string& name, const std::vector<double>& values,
                           const std::vector<double>& from) {
    double squares = 0;
    double largest = 0;
    int count = 0;
    std::string place = "-";
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double value = values[i] - from[i];
      if (std::isnan(value)) continue;
      squares += value * value;
      ++count;
      if (std::abs(value) <= std::max(std::abs(largest), 5e-4)) continue;
      largest = value;
      place = fit.economy.iso[i];
    }
    table.add_row({name, fixed(std::sqrt(squares / count), 3), fixed(largest, 3), place});
  };
  const std::vector<double> zero(targets.gains.size());
  add_row("miss before the fit (points)", fit.gains_before, targets.gains);
  add_row("miss after it (points)", fit.gains_after, targets.gains);
  add_row("log scale of a country's trade costs", fit.log_cost_scale, zero);
  add_row("log change in productivity in intermediates", fit.log_productivity_change, zero);
  add_row("log change in the share of world GDP", fit.log_gdp_change, zero);
  const auto& [gdp_weight, trade] = targets.options;
  return fmt::format(
      "\nThis economy is fitted to the column {} of {}{}{}.\n\n{}", column.name, column.file.filename().string(),
      trade ? fmt::format(" and to initial trade of {:g}% of GDP", *trade) : "",
      gdp_weight > 0 ? fmt::format(", with a weight of {:g} on changes in GDP", gdp_weight) : "", table.text());
}

}  // namespace

TargetColumn target_column(const std::string& file, const std::optional<std::string>& name,
                           const std::optional<std::string>& measure) {
  if (!name) throw InputError("--fit needs --fit-column, the column of target gains, such as fixed_rate_steady");
  std::optional<GainColumn> meaning = parse_gain_column(measure.value_or(lower_case(*name)));
  if (!meaning && measure) {
    throw InputError(fmt::format("--fit-measure: {} is unknown; use {}", in_quotes(*measure), known_measures));
  }
  if (!meaning) {
    throw InputError(fmt::format("--fit-column: {} does not tell which gain it holds; say so with --fit-measure: {}",
                                 in_quotes(*name), known_measures));
  }
  return {file == "table_f1" ? builtin_folder() / "published/rss2017_tableF1_gains.csv" : std::filesystem::path(file),
          *name, *meaning};
}

void apply_preset(const TargetColumn& column, Settings& settings) {
  const std::string& preset = column.meaning.preset;
  if (preset.empty()) return;
  if (settings.is_given("model.preset") && settings.at("model.preset").value != Value(preset)) {
    throw InputError(
        fmt::format("{}: the column {} holds gains under the preset {}; use that preset, or overrule the column's name "
                    "with --fit-measure",
                    settings.place("model.preset"), column.name, preset));
  }
  settings.set("model.preset", preset, Origin::flag("--fit-column"));
}

FittedCalibration calibrate_to_gains(const Communicator& ranks, const Scenario& scenario, const TargetColumn& column,
                                     const FitProgress& progress) {
  if (scenario.experiment.shocks.empty()) {
    throw InputError(
        "--fit: the scenario has no shock, so every gain is zero; add the [shock] that the targets belong to");
  }
  FittedCalibration result;
  GainTargets targets{scenario.experiment, column.meaning.measure, {}, column.options};
  ranks.on_root([&] { targets.gains = read_targets(column, scenario.countries, result.warnings); });
  ranks.broadcast(targets.gains);

  const Economy economy = calibrate(*scenario.data, scenario.experiment.parameters);
  const GainFit fit = fit_gains(ranks, economy, targets, progress);
  result.economy = with_incomes_restored(ranks, scenario, economy, fit.economy);
  result.summary = summary(fit, targets, column);
  result.adjustment_csv = adjustment_csv(fit, targets);
  std::ranges::copy(fit.warnings, std::back_inserter(result.warnings));
  return result;
}

}  // namespace dyntrade
