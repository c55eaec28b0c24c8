#include "dynamics/results/welfare_table.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/text_table.hpp"
#include "dynamics/model/indicators.hpp"
#include "dynamics/results/transfers_note.hpp"
#include "dynamics/trade_model.hpp"

namespace dyntrade {
namespace {

constexpr const char* footnote =
    "A dash stands for a figure that would mislead: a ratio whose long-run gain is tiny or has the other sign, or a\n"
    "half-life where capital hardly moves, turns back, or has not settled by solver.horizon. The last three rows\n"
    "leave these out.\n";

struct Column {
  std::string heading;
  std::vector<double> values;
  int decimals = 1;
};

/// A tariff moves welfare a hundred times less than the paper's cut does.
int decimals_for(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest >= 10 ? 2 : largest >= 1 ? 3 : 4;
}

/// The share of the long-run gain that is left once the transition counts. It is no such share where the long-run gain
/// is too small to print, has the other sign, or is less than half of the dynamic gain.
std::vector<double> gain_ratio(const Welfare& welfare, int decimals) {
  std::vector<double> ratios;
  for (std::size_t i = 0; i < welfare.dynamic_gain.size(); ++i) {
    const double steady = welfare.steady_state_gain[i];
    const double ratio = 100 * welfare.dynamic_gain[i] / steady;
    ratios.push_back(std::abs(steady) >= std::pow(10.0, -decimals) / 2 && ratio > 0 && ratio <= 200 ? ratio : NAN);
  }
  return ratios;
}

std::vector<double> trade_to_gdp(const Paths& state) {
  const Table trade = by_country(state, "trade_to_gdp");
  return {trade.values().begin(), trade.values().end()};
}

std::vector<double> deficits(const Paths& state) {
  const Table balances = by_country(state, "trade_balance_to_gdp");
  std::vector<double> shares(state.countries());
  std::ranges::transform(balances.values(), shares.begin(), std::negate{});
  return shares;
}

/// The year furthest from zero, since a subsidy is negative revenue.
std::vector<double> peak_revenue(const Paths& path, std::string_view name) {
  const Table revenue = by_country(path, name);
  std::vector<double> most_raised(path.countries()), most_paid(path.countries());
  for (const int row : path.held_years()) {
    for (int i = 0; i < path.countries(); ++i) {
      const double share = 100 * revenue(row, i) / path.gdp(row, i);
      most_raised[i] = std::max(most_raised[i], share);
      most_paid[i] = std::max(most_paid[i], -share);
    }
  }
  path.holders.max(most_raised);
  path.holders.max(most_paid);
  std::ranges::transform(most_raised, most_paid, most_raised.begin(),
                         [](double raised, double paid) { return paid > raised ? -paid : raised; });
  return most_raised;
}

std::vector<Column> columns_of(const Solution& solution) {
  const Welfare& welfare = solution.welfare;
  const int decimals = decimals_for(welfare.dynamic_gain);
  std::vector<Column> columns{{"Dynamic\ngain, %", welfare.dynamic_gain, decimals},
                              {"Steady-\nstate\ngain, %", welfare.steady_state_gain, decimals},
                              {"Static\ngain, %", welfare.static_gain, decimals},
                              {"Dynamic /\nsteady, %", gain_ratio(welfare, decimals)},
                              {"Half-\nlife,\nyears", welfare.half_life},
                              {"Trade/GDP\nbefore, %", trade_to_gdp(solution.initial_steady_state)},
                              {"Trade/GDP\nafter, %", trade_to_gdp(solution.outcome.steady_state)}};
  if (solution.initial_steady_state.has("transfers")) {
    columns.push_back({"Deficit\nbefore,\n% of GDP", deficits(solution.initial_steady_state)});
    columns.push_back({"Deficit\nafter,\n% of GDP", deficits(solution.outcome.steady_state)});
  }
  if (std::ranges::any_of(solution.experiment.shocks, &Shock::on_tariffs)) {
    columns.push_back({"Peak tariff\nrevenue,\n% of GDP", peak_revenue(solution.outcome.path, "tariff_revenue"), 3});
  }
  if (has_kind(solution.experiment.shocks, ShockKind::export_tax)) {
    columns.push_back(
        {"Peak export\ntax revenue,\n% of GDP", peak_revenue(solution.outcome.path, "export_tax_revenue"), 3});
  }
  return columns;
}

/// Of the values that exist; 0 is the lowest and 1 the highest.
double quantile(std::vector<double> values, double share) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) return NAN;
  std::ranges::sort(values);
  const double place = share * static_cast<double>(values.size() - 1);
  return (values[static_cast<std::size_t>(std::floor(place))] + values[static_cast<std::size_t>(std::ceil(place))]) / 2;
}

std::string notes(const Solution& solution, int decimals) {
  const std::vector<double>& gain = solution.welfare.dynamic_gain;
  const auto [lowest, highest] = std::ranges::minmax_element(gain);
  const auto labelled = [&](std::vector<double>::const_iterator value) {
    return fmt::format("{}% ({})", fixed(*value, decimals), short_name(solution.economy.name[value - gain.begin()]));
  };
  std::string text;
  for (const std::string& sentence : solution.shock_sentences) text += sentence + '\n';
  if (fixed(*lowest, decimals) != fixed(*highest, decimals)) {
    text += fmt::format("Dynamic gains run from {} to {}.\n", labelled(lowest), labelled(highest));
  }
  text += fmt::format("World exports plus imports are {}% of GDP before, and {}% in the new steady state.\n",
                      fixed(solution.initial_steady_state.trade_to_gdp(0), 1),
                      fixed(solution.outcome.steady_state.trade_to_gdp(0), 1));
  for (const Shock& shock : solution.experiment.shocks) {
    if (!shock.trade_to_gdp) continue;
    text +=
        fmt::format("The shock '{}' meets its trade_to_gdp with cut = {:.6g}.\n", printable(shock.name), shock.size);
  }
  text += solution.no_shock ? "Year 1 is no steady state, so gains in consumption per head are measured against the "
                              "no-shock path from the same start.\n"
                            : "Gains are in consumption per head, against the initial steady state.\n";
  for (const std::string& note : notes_on_model(solution)) text += note + '\n';
  return text;
}

}  // namespace

std::string welfare_table(const Solution& solution) {
  const std::vector<Column> columns = columns_of(solution);
  std::vector<std::string> headings{"Code", "Country"};
  for (const Column& column : columns) headings.push_back(column.heading);
  TextTable table(headings, 2);
  for (int i = 0; i < solution.economy.countries(); ++i) {
    std::vector<std::string> cells{solution.economy.iso[i], short_name(solution.economy.name[i])};
    for (const Column& column : columns) cells.push_back(fixed(column.values[i], column.decimals));
    table.add_row(std::move(cells));
  }
  table.add_rule();
  for (const auto& [label, share] : {std::pair{"Median", 0.5}, {"Lowest", 0.0}, {"Highest", 1.0}}) {
    std::vector<std::string> cells{"", label};
    for (const Column& column : columns) cells.push_back(fixed(quantile(column.values, share), column.decimals));
    table.add_row(std::move(cells));
  }
  const bool has_blanks = std::ranges::any_of(columns, [](const Column& column) {
    return std::ranges::any_of(column.values, [](double value) { return std::isnan(value); });
  });
  // Both are collective, so their order must not be left to the compiler.
  const std::string details = trade_model(solution.economy).printed_details(solution);
  return table.text() + '\n' + details + notes(solution, columns[0].decimals) + (has_blanks ? footnote : "");
}

}  // namespace dyntrade
