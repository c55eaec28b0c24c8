#include "cycles/comovement/gravity.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade::cycles::comovement {
namespace {

constexpr int distance_terms = 3;

struct Route {
  int importer;
  int exporter;
};

/// The first step: y = exporter effect + importer effect + (1 - sigma) log cost.
struct GravityFit {
  std::vector<Route> routes;
  /// The log of the flow over absorption and the price level to the epsilon, [importer, exporter].
  Table y;
  /// Each centred on zero.
  std::vector<double> exporter_effect, importer_effect;
  std::vector<std::string> regressors;
  std::vector<double> coefficients;
  double mean_log_distance = 0.0;
  double r2 = 0.0;

  /// (1 - sigma) log cost, plus the sum of the effects' means.
  double resistance(int i, int j) const { return y(i, j) - exporter_effect[j] - importer_effect[i]; }
};

double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

std::vector<double> centred(std::vector<double> values) {
  const double centre = mean(values);
  for (double& value : values) value -= centre;
  return values;
}

GravityFit fit_gravity(const GravityData& data, double epsilon, std::vector<std::string>& warnings) {
  const int countries = data.flows.rows();
  GravityFit fit{.y = Table(countries, countries), .regressors = {"ln_dist", "ln_dist_sq", "ln_dist_cu"}};
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      fit.y(i, j) = std::log(data.flows(i, j) / data.absorption[i]) - epsilon * std::log(data.price_level[i]);
      if (i != j && data.flows(i, j) > 0.0) fit.routes.push_back({i, j});
    }
  }
  std::vector<const Table*> dummies;
  for (const auto& dummy : data.geography.dummies) {
    const auto value = [&](Route route) { return dummy.values(route.importer, route.exporter); };
    if (std::ranges::all_of(fit.routes, [&](Route route) { return value(route) == value(fit.routes[0]); })) {
      warnings.push_back(dummy.name + " is the same on every route, so it is left out");
    } else {
      dummies.push_back(&dummy.values);
      fit.regressors.push_back(dummy.name);
    }
  }
  // The exporter effects hold the constant, and the last importer's effect is zero until they are centred.
  const int effects = 2 * countries - 1, count = static_cast<int>(fit.routes.size());
  Matrix design(count, effects + static_cast<int>(fit.regressors.size())), outcome(count, 1);
  for (int row = 0; row < count; ++row) {
    const auto [i, j] = fit.routes[row];
    const double log_distance = std::log(data.geography.distance(i, j));
    fit.mean_log_distance += log_distance / count;
    outcome(row, 0) = fit.y(i, j);
    design(row, j) = 1.0;
    if (i < countries - 1) design(row, countries + i) = 1.0;
    int column = effects;
    for (int power = 1; power <= distance_terms; ++power) design(row, column++) = std::pow(log_distance, power);
    for (const Table* dummy : dummies) design(row, column++) = (*dummy)(i, j);
  }
  const auto estimate = least_squares(design, outcome);
  if (!estimate) {
    throw NoSolution(
        fmt::format("the gravity regression cannot tell its {} coefficients apart on {} flows; it needs "
                    "more countries, each of which both exports and imports",
                    design.columns(), count));
  }
  const auto values = estimate->values();
  fit.exporter_effect = centred({values.begin(), values.begin() + countries});
  fit.importer_effect.assign(values.begin() + countries, values.begin() + effects);
  fit.importer_effect.push_back(0.0);
  fit.importer_effect = centred(std::move(fit.importer_effect));
  fit.coefficients.assign(values.begin() + effects, values.end());
  const Matrix errors = outcome - design * *estimate, spread = outcome - Matrix(count, 1, mean(outcome.values()));
  fit.r2 = 1.0 - (transposed(errors) * errors)(0, 0) / (transposed(spread) * spread)(0, 0);
  return fit;
}

std::vector<double> scaled_imports(const GravityFit& fit) {
  std::vector<double> imports(fit.y.rows());
  for (const auto [i, j] : fit.routes) imports[i] += std::exp(fit.y(i, j));
  return imports;
}

/// The logs of U = exp(the sum of the two effects' means) and V = exp(kappa times the importer effects' mean).
struct Level {
  double log_u = NAN;
  double log_v = NAN;
};

/// The second step: imports and home sales at a cost of 1 add up to the spending that the price index implies.
Level level_from_prices(const GravityFit& fit, double kappa) {
  const std::vector<double> imports = scaled_imports(fit);
  Matrix design(fit.y.rows(), 2), outcome(fit.y.rows(), 1);
  for (int i = 0; i < design.rows(); ++i) {
    design(i, 0) = -std::exp(fit.exporter_effect[i] + fit.importer_effect[i]);
    design(i, 1) = std::exp(kappa * fit.importer_effect[i]);
    outcome(i, 0) = imports[i];
  }
  const auto estimate = least_squares(design, outcome);
  if (!estimate || !((*estimate)(0, 0) > 0.0 && (*estimate)(1, 0) > 0.0)) return {};
  return {std::log((*estimate)(0, 0)), std::log((*estimate)(1, 0))};
}

Level level_from_home_sales(const GravityFit& fit, double kappa) {
  const std::vector<double> imports = scaled_imports(fit);
  std::vector<double> log_u, log_v;
  for (int i = 0; i < fit.y.rows(); ++i) {
    log_u.push_back(fit.resistance(i, i));
    log_v.push_back(std::log(imports[i] + std::exp(fit.y(i, i))) - kappa * fit.importer_effect[i]);
  }
  return {mean(log_u), mean(log_v)};
}

/// Route by route, before those below 1 are raised.
std::vector<double> raw_costs(const GravityFit& fit, const Level& level, double sigma) {
  std::vector<double> costs;
  for (const auto [i, j] : fit.routes) costs.push_back(std::exp((fit.resistance(i, j) - level.log_u) / (1.0 - sigma)));
  return costs;
}

double mean_cost(std::vector<double> costs) {
  for (double& cost : costs) cost = std::max(cost, 1.0);
  return mean(costs);
}

ReportTable coefficient_table(const GravityFit& fit, double sigma) {
  ReportTable table{"coefficients",
                    "The gravity regression, and each term's effect on log cost",
                    {"regressor", "coefficient", "effect"},
                    4};
  for (std::size_t k = 0; k < fit.regressors.size(); ++k) {
    table.add_row({fit.regressors[k], fit.coefficients[k], fit.coefficients[k] / (1.0 - sigma)});
  }
  return table;
}

ReportTable cost_table(const GravityData& data, const GravityFit& fit, const std::vector<double>& costs) {
  const int countries = data.flows.rows();
  Table by_exporter(countries, countries, NAN);
  for (std::size_t k = 0; k < costs.size(); ++k) {
    by_exporter(fit.routes[k].exporter, fit.routes[k].importer) = std::max(costs[k], 1.0);
  }
  ReportTable table{"costs", "Iceberg costs, by exporter (row) and importer", {"exporter"}, 2, countries <= 14};
  table.columns.insert(table.columns.end(), data.codes.begin(), data.codes.end());
  for (int j = 0; j < countries; ++j) {
    by_exporter(j, j) = 1.0;
    std::vector<Cell> row{data.codes[j]};
    row.insert(row.end(), by_exporter.row(j).begin(), by_exporter.row(j).end());
    table.add_row(std::move(row));
  }
  return table;
}

ReportTable country_table(const GravityData& data, const GravityFit& fit, const Level& level, double kappa,
                          double sigma) {
  ReportTable table{"countries",
                    "Effects, producer prices, and the home shares that the costs imply beside those observed",
                    {"country", "exporter_effect", "importer_effect", "producer_price", "home_share", "observed"},
                    3,
                    data.codes.size() <= 25};
  const std::vector<double> imports = scaled_imports(fit);
  const double mean_exporter_effect = level.log_u - level.log_v / kappa;
  for (int i = 0; i < data.flows.rows(); ++i) {
    const double home = std::exp(level.log_u + fit.exporter_effect[i] + fit.importer_effect[i]);
    const double observed = std::exp(fit.y(i, i));
    table.add_row({data.codes[i], fit.exporter_effect[i], fit.importer_effect[i],
                   std::exp((fit.exporter_effect[i] + mean_exporter_effect) / (1.0 - sigma)),
                   home / (home + imports[i]), observed / (observed + imports[i])});
  }
  return table;
}

}  // namespace

Report estimate_trade_costs(const GravityData& data, const Parameters& parameters, CostLevel level) {
  const double sigma = parameters.sigma(), epsilon = parameters.epsilon(), kappa = (1.0 - epsilon) / (sigma - epsilon);
  Report report{fmt::format("Trade costs by two-step gravity (Ishise 2009): {} countries", data.codes.size())};
  const GravityFit fit = fit_gravity(data, epsilon, report.warnings);
  report.tables.push_back(coefficient_table(fit, sigma));
  const Level by_prices = level_from_prices(fit, kappa), by_home_sales = level_from_home_sales(fit, kappa);
  const Level& chosen = level == CostLevel::prices ? by_prices : by_home_sales;
  if (!std::isfinite(chosen.log_u)) {
    report.failure =
        "the second step has no interior minimum, so the level of costs is unknown; try gravity.level = "
        "\"home-sales\"";
    return report;
  }
  const std::vector<double> costs = raw_costs(fit, chosen, sigma);
  report.tables.push_back(cost_table(data, fit, costs));
  report.tables.push_back(country_table(data, fit, chosen, kappa, sigma));

  const std::vector<double>& b = fit.coefficients;
  const double x = fit.mean_log_distance, routes = static_cast<double>(costs.size());
  const double implied = mean(report.tables.back().numbers("home_share"));
  const double observed = mean(report.tables.back().numbers("observed"));
  const auto raised = std::ranges::count_if(costs, [](double cost) { return cost < 1.0; });
  report.statistics = {
      {"mean_cost", mean_cost(costs), "Over the routes with trade"},
      {"mean_cost_by_prices", mean_cost(raw_costs(fit, by_prices, sigma)), "With the level from the paper's step 2"},
      {"mean_cost_by_home_sales", mean_cost(raw_costs(fit, by_home_sales, sigma)), "With the level from home sales"},
      {"home_share", implied, "Mean home share that the level implies"},
      {"observed_home_share", observed, "Mean home share in the data"},
      {"distance_elasticity", (b[0] + 2 * b[1] * x + 3 * b[2] * x * x) / (1.0 - sigma), "At the mean log distance"},
      {"r2", fit.r2, "Of the gravity regression"},
      {"routes", routes, "Routes with trade"},
      {"raised_to_one", static_cast<double>(raised), "Routes whose estimate was below 1"}};
  if (observed > 0.0 && std::abs(implied - observed) > 0.1) {
    report.warnings.push_back(fmt::format(
        "the level of costs is doubtful: it implies a mean home share of {:.3f}, and the data have {:.3f}{}", implied,
        observed, level == CostLevel::prices ? "; see gravity.level" : ""));
  }
  return report;
}

Matrix pair_instruments(const Geography& geography) {
  const int countries = geography.distance.rows();
  Matrix instruments(countries * (countries - 1) / 2, 1 + static_cast<int>(geography.dummies.size()));
  for (int a = 0, pair = 0; a < countries; ++a) {
    for (int b = a + 1; b < countries; ++b, ++pair) {
      const auto both_ways = [&](const Table& table) { return (table(a, b) + table(b, a)) / 2.0; };
      int column = 0;
      instruments(pair, column++) = std::log(both_ways(geography.distance));
      for (const auto& dummy : geography.dummies) instruments(pair, column++) = both_ways(dummy.values);
    }
  }
  return instruments;
}

}  // namespace dyntrade::cycles::comovement
