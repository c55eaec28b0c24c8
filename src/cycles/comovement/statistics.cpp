#include "cycles/comovement/statistics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/comovement/regression.hpp"

namespace dyntrade::cycles::comovement {
namespace {

/// Tables of more countries than this go to the files only.
constexpr std::size_t most_printed_rows = 25;

enum Item { output, consumption, investment, hours, net_exports, tfp, exports, imports, items };
constexpr std::array<const char*, items> item_names{"output",      "consumption", "investment", "hours",
                                                    "net_exports", "tfp",         "exports",    "imports"};

/// In the order of Item.
std::array<Number, items> observed(const Accounts& a) {
  return {log(a.output), log(a.consumption), log(a.investment), log(a.hours),
          a.net_exports, log(a.tfp),         log(a.exports),    log(a.imports)};
}

double mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Over the sectors and both directions, where open.
double mean_cost(const Economy& economy, int first, int second) {
  std::vector<double> open;
  for (const Table& costs : economy.costs) open.insert(open.end(), {costs(first, second), costs(second, first)});
  std::erase_if(open, [](double cost) { return std::isinf(cost); });
  return mean(open);
}

/// Of the residuals from an AR(1) fitted to each unfiltered series. Nothing if a unit root leaves it undefined.
std::optional<Moments> innovation_moments(const FirstOrder& solution, std::vector<Number> series) {
  const int count = static_cast<int>(series.size());
  for (int i = 0; i < count; ++i) series.push_back(next(series[i]));
  Matrix both;
  try {
    both = covariance(solution, series, Filter::none());
  } catch (const NoSolution&) {
    return std::nullopt;
  }
  const auto slope = [&](int i) { return both(i, i) > 0.0 ? both(count + i, i) / both(i, i) : 0.0; };
  Matrix residuals(count, count);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      residuals(i, j) =
          (1.0 + slope(i) * slope(j)) * both(i, j) - slope(j) * both(count + i, j) - slope(i) * both(count + j, i);
    }
  }
  return Moments(std::move(residuals));
}

ReportTable volatility_table(const Economy& economy, const Moments& moments) {
  ReportTable table{"volatility", "Standard deviations in per cent, and correlations with own output", {"country"}};
  constexpr std::array volatile_items{output, consumption, investment, hours, net_exports};
  constexpr std::array cyclical_items{exports, imports, net_exports};
  for (const Item item : volatile_items) table.columns.push_back(fmt::format("sd_{}", item_names[item]));
  for (const Item item : cyclical_items) table.columns.push_back(fmt::format("corr_{}", item_names[item]));
  int first = 0;
  for (const int country : economy.reported) {
    std::vector<Cell> row{economy.codes[country]};
    for (const Item item : volatile_items) row.emplace_back(100.0 * moments.sd(first + item));
    for (const Item item : cyclical_items) row.emplace_back(moments.correlation(first + item, first + output));
    table.add_row(std::move(row));
    first += items;
  }
  return table;
}

ReportTable pairs_table(const Equilibrium& equilibrium, const Moments& moments,
                        const std::optional<Moments>& tfp_shocks) {
  const Economy& economy = equilibrium.economy();
  ReportTable table{"pairs",
                    "Each pair's trade and cross-country correlations (xc)",
                    {"first", "second", "intensity_pct", "trade_cost"},
                    3,
                    false};
  for (int item = output; item <= tfp; ++item) table.columns.push_back(fmt::format("xc_{}", item_names[item]));
  table.columns.emplace_back("xc_tfp_shock");
  const int count = static_cast<int>(economy.reported.size());
  for (int a = 0; a < count; ++a) {
    for (int b = a + 1; b < count; ++b) {
      const int i = economy.reported[a], j = economy.reported[b];
      std::vector<Cell> row{economy.codes[i], economy.codes[j], 100.0 * equilibrium.steady().intensity(i, j),
                            mean_cost(economy, i, j)};
      for (int item = output; item <= tfp; ++item) {
        row.emplace_back(moments.correlation(a * items + item, b * items + item));
      }
      row.emplace_back(tfp_shocks ? tfp_shocks->correlation(a, b) : NAN);
      table.add_row(std::move(row));
    }
  }
  return table;
}

double mean_of_defined(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  return mean(values);
}

ReportTable partner_means(const Economy& economy, const ReportTable& pairs) {
  ReportTable table{
      "comovement", "Trade and cross-country correlations (xc): means over the other countries listed", {"country"}};
  table.columns.insert(table.columns.end(), pairs.columns.begin() + 2, pairs.columns.end());
  for (const int country : economy.reported) {
    std::vector<Cell> row{economy.codes[country]};
    std::vector<std::vector<double>> columns(pairs.columns.size() - 2);
    for (const auto& cells : pairs.rows) {
      if (cells[0] != row[0] && cells[1] != row[0]) continue;
      for (std::size_t k = 0; k < columns.size(); ++k) columns[k].push_back(std::get<double>(cells[k + 2]));
    }
    for (const auto& column : columns) row.emplace_back(mean_of_defined(column));
    table.add_row(std::move(row));
  }
  return table;
}

std::string meaning_of(const std::string& column) {
  if (column == "intensity_pct") return "Mean bilateral trade over joint GDP, per cent";
  if (column == "trade_cost") return "Mean iceberg cost";
  const std::string kind = column.substr(0, column.find('_'));
  std::string item = column.substr(kind.size() + 1);
  std::ranges::replace(item, '_', ' ');
  if (kind == "sd") return "Mean standard deviation of " + item + ", per cent";
  return (kind == "xc" ? "Mean cross-country correlation of " : "Mean correlation of output with ") + item;
}

void add_means(Report& report, const ReportTable& table, std::size_t first_column) {
  for (std::size_t k = first_column; k < table.columns.size(); ++k) {
    const std::string& column = table.columns[k];
    report.statistics.push_back({column, mean_of_defined(table.numbers(column)), meaning_of(column)});
  }
}

void add_table(Report& report, ReportTable table) {
  table.printed = table.printed && table.rows.size() <= most_printed_rows;
  report.tables.push_back(std::move(table));
}

}  // namespace

ReportTable steady_state_table(const Equilibrium& equilibrium) {
  const Economy& economy = equilibrium.economy();
  ReportTable table{"steady_state",
                    "Steady state, per head in the country's own final good",
                    {"country", "weight", "output", "consumption", "hours", "wage", "price", "trade_gdp"},
                    4,
                    economy.codes.size() <= most_printed_rows};
  for (int i = 0; i < economy.countries(); ++i) {
    const Accounts a = equilibrium.accounts(i);
    table.add_row({economy.codes[i], economy.weights[i], a.output.value(), a.consumption.value(), a.hours.value(),
                   equilibrium.steady().wage[i], a.price.value(), equilibrium.steady().openness(i)});
  }
  return table;
}

void add_moments(Report& report, const Equilibrium& equilibrium, const FirstOrder& solution, const Filter& filter) {
  const Economy& economy = equilibrium.economy();
  std::vector<Number> series, productivities;
  std::vector<double> openness;
  for (const int country : economy.reported) {
    const auto own = observed(equilibrium.accounts(country));
    series.insert(series.end(), own.begin(), own.end());
    productivities.push_back(own[tfp]);
    openness.push_back(equilibrium.steady().openness(country));
  }
  const Moments moments(solution, series, filter);
  ReportTable volatility = volatility_table(economy, moments);
  ReportTable pairs = pairs_table(equilibrium, moments, innovation_moments(solution, productivities));
  report.statistics.push_back({"trade_gdp", mean(openness), "Mean exports over GDP"});
  add_means(report, pairs, 2);
  add_means(report, volatility, 1);
  add_table(report, std::move(volatility));
  add_table(report, partner_means(economy, pairs));
  add_table(report, std::move(pairs));
}

void add_trade_prices(Report& report, const Equilibrium& equilibrium, const FirstOrder& solution,
                      const Filter& filter) {
  const Economy& economy = equilibrium.economy();
  std::vector<Number> series;
  for (const int country : economy.reported) {
    const TradePrices prices = equilibrium.trade_prices(country);
    series.insert(series.end(), {log(prices.exports), log(prices.imports), log(prices.terms_of_trade()),
                                 log(equilibrium.accounts(country).output)});
  }
  const Moments moments(solution, series, filter);
  ReportTable table{"trade_prices",
                    "Trade prices over the price level: standard deviations in per cent, and a correlation with output",
                    {"country", "sd_export_price", "sd_import_price", "sd_terms_of_trade", "corr_terms_of_trade"}};
  int first = 0;
  for (const int country : economy.reported) {
    table.add_row({economy.codes[country], 100.0 * moments.sd(first), 100.0 * moments.sd(first + 1),
                   100.0 * moments.sd(first + 2), moments.correlation(first + 2, first + 3)});
    first += 4;
  }
  add_means(report, table, 1);
  add_table(report, std::move(table));
}

void add_regression(Report& report, const Matrix& instruments) {
  const ReportTable& pairs = report.table("pairs");
  std::vector<double> log_intensity = pairs.numbers("intensity_pct");
  for (double& value : log_intensity) value = std::log(value / 100.0);
  const std::vector<double> correlation = pairs.numbers("xc_output");
  const Line line = fit_line(log_intensity, correlation);
  const auto add = [&](const char* name, double value, const char* meaning) {
    report.statistics.push_back({name, value, meaning});
  };
  add("slope_x100", 100.0 * line.slope, "100 x OLS slope of xc_output on log intensity");
  add("slope_se_x100", 100.0 * line.slope_error, "Its robust standard error");
  add("intercept", line.intercept, "The regression's intercept");
  add("r2", line.r2, "Its R-squared");
  add("pairs", line.observations, "The pairs in it: those that trade");
  if (instruments.empty()) return;
  const Line instrumented = fit_line(log_intensity, correlation, instruments);
  add("iv_slope_x100", 100.0 * instrumented.slope, "100 x the slope by two-step GMM on gravity instruments");
  add("iv_slope_se_x100", 100.0 * instrumented.slope_error, "Its robust standard error");
}

}  // namespace dyntrade::cycles::comovement
