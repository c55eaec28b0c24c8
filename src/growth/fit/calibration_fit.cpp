#include "growth/fit/calibration_fit.hpp"

#include <cmath>
#include <functional>
#include <numeric>

#include "files/csv_reader.hpp"
#include "files/csv_writer.hpp"
#include "growth/model/calibration.hpp"
#include "growth/results/flows.hpp"

namespace dyntrade {
namespace {

using Series = std::vector<double>;

double total(std::span<const double> values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double mean(const Series& values) { return total(values) / static_cast<double>(values.size()); }

Series over(std::span<const double> above, std::span<const double> below) {
  Series result(above.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = above[i] / below[i];
  return result;
}

Series scaled(std::span<const double> values, double factor) {
  Series result(values.begin(), values.end());
  for (double& value : result) value *= factor;
  return result;
}

double correlation(const Series& x, const Series& y) {
  const double x_mean = mean(x);
  const double y_mean = mean(y);
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    xx += (x[i] - x_mean) * (x[i] - x_mean);
    xy += (x[i] - x_mean) * (y[i] - y_mean);
    yy += (y[i] - y_mean) * (y[i] - y_mean);
  }
  // What varies by rounding alone has no correlation.
  const bool varies = xx > 1e-20 * x_mean * x_mean && yy > 1e-20 * y_mean * y_mean;
  return varies ? xy / std::sqrt(xx) / std::sqrt(yy) : NAN;
}

/// Every route's share of its importer's purchases.
Series purchase_shares(const Table& flows, bool with_home) {
  Series shares;
  for (int i = 0; i < flows.rows(); ++i) {
    const double purchases = total(flows.row(i));
    for (int j = 0; j < flows.rows(); ++j) {
      if (with_home || i != j) shares.push_back(flows(i, j) / purchases);
    }
  }
  return shares;
}

/// π_ij M_i; a route that calibration closed carries exactly nothing.
Table steady_flows(const Economy& economy, const Parameters& parameters, const Paths& steady_state) {
  const int countries = economy.countries();
  Table flows = trade_shares(steady_state, 0, {economy.iceberg, Table(countries, countries)}, parameters.theta);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      flows(i, j) *= economy.iceberg(i, j) < prohibitive_cost ? steady_state.intermediates_used(0, i) : 0;
    }
  }
  return flows;
}

void add_estimates(const WorldData& data, const Parameters& parameters, std::vector<FitStatistic>& fit) {
  if (data.gdp_nominal.empty() || data.investment_share.empty()) return;
  Series investment_shares;
  Series intermediates_to_gdp;
  for (int i = 0; i < data.countries(); ++i) {
    investment_shares.push_back(data.investment_share[i] * data.price_investment[i] * data.gdp_ppp[i] /
                                data.gdp_nominal[i]);
    intermediates_to_gdp.push_back(total(data.flows.row(i)) / data.gdp_nominal[i]);
  }
  // As in the paper, ρ = αδ/(1/β − 1 + δ), with no adjustment cost; no δ gives a share of α or more.
  const double rho = mean(investment_shares);
  const double delta = rho < parameters.alpha ? rho * (1 / parameters.beta - 1) / (parameters.alpha - rho) : NAN;
  const double nu_c = 1 - (parameters.nu_m * mean(intermediates_to_gdp) - (1 - parameters.nu_x) * rho) / (1 - rho);
  fit.push_back({"investment_share", "estimate", rho});
  fit.push_back({"delta", "estimate", delta});
  fit.push_back({"nu_c", "estimate", nu_c});
}

}  // namespace

WorldData benchmark_data(const WorldData& observed, const Economy& economy, const Parameters& parameters,
                         const Paths& steady_state) {
  const auto values = [&](Table Paths::*table) { return (steady_state.*table).row(0); };
  const Series real_gdp = over(values(&Paths::gdp), values(&Paths::price_consumption));
  const double world_gdp = observed.gdp_nominal.empty()
                               ? std::inner_product(observed.gdp_ppp.begin(), observed.gdp_ppp.end(),
                                                    observed.price_consumption.begin(), 0.0)
                               : total(observed.gdp_nominal);
  const double money = world_gdp / total(values(&Paths::gdp));
  const double goods = total(observed.gdp_ppp) / total(real_gdp);
  // The model leaves the units of the other two goods open, so they are set in the reference country.
  const int reference = reference_country(observed);
  const auto priced_at = [&](Table Paths::*table, double price) {
    return scaled(values(table), price / values(table)[reference]);
  };

  WorldData data{.iso = economy.iso,
                 .name = economy.name,
                 .population = economy.fundamentals.population,
                 .gdp_ppp = scaled(real_gdp, goods),
                 .price_consumption = scaled(values(&Paths::price_consumption), money / goods),
                 .price_intermediates = priced_at(&Paths::price_intermediates, 1),
                 .gdp_nominal = scaled(values(&Paths::gdp), money),
                 .flows = steady_flows(economy, parameters, steady_state)};
  data.price_investment = priced_at(&Paths::price_investment, data.price_consumption[reference]);
  for (double& flow : data.flows.values()) flow *= money;
  const Series gdp_in_investment_goods = over(data.gdp_nominal, data.price_investment);
  data.investment_share = scaled(over(gdp_in_investment_goods, data.gdp_ppp), parameters.investment_share());
  for (std::size_t i = 0; i < economy.capital_output_ratio.size(); ++i) {
    data.capital.push_back(economy.capital_output_ratio[i] * gdp_in_investment_goods[i]);
  }
  return data;
}

std::vector<FitStatistic> measure_fit(const WorldData& observed, const Economy& economy, const Parameters& parameters,
                                      const Paths& steady_state) {
  const WorldData model = benchmark_data(observed, economy, parameters, steady_state);
  std::vector<FitStatistic> fit;
  const auto compare = [&](const char* name, const char* kind, const std::function<Series(const WorldData&)>& series) {
    fit.push_back({name, kind, correlation(series(model), series(observed))});
  };
  compare("trade_shares", "targeted", [](const WorldData& data) { return purchase_shares(data.flows, true); });
  compare("import_shares", "targeted", [](const WorldData& data) { return purchase_shares(data.flows, false); });
  compare("price_intermediates", "targeted", &WorldData::price_intermediates);
  compare("income_per_head", "targeted", [](const WorldData& data) { return over(data.gdp_ppp, data.population); });
  compare("relative_price_consumption", "targeted",
          [](const WorldData& data) { return over(data.price_consumption, data.price_intermediates); });
  compare("relative_price_investment", "targeted",
          [](const WorldData& data) { return over(data.price_investment, data.price_intermediates); });
  compare("price_consumption", "not targeted", &WorldData::price_consumption);
  compare("price_investment", "not targeted", &WorldData::price_investment);
  if (!observed.capital.empty()) {
    fit.push_back({"capital_per_head", "not targeted",
                   correlation(over(steady_state.capital.row(0), model.population),
                               over(observed.capital, observed.population))});
  }
  add_estimates(observed, parameters, fit);
  return fit;
}

std::string fit_csv(const std::vector<FitStatistic>& fit) {
  CsvWriter csv({"statistic", "kind", "value"});
  for (const auto& [name, kind, value] : fit) csv.add(name).add(kind).add(value).end_row();
  return csv.text();
}

std::vector<FitStatistic> read_fit(const std::filesystem::path& folder) {
  const CsvTable table = CsvTable::read(folder / "fit.csv", {{"statistic"}, {"kind"}, {"value"}});
  const int values = table.column("value");
  std::vector<FitStatistic> fit;
  fit.reserve(table.rows());
  for (int row = 0; row < table.rows(); ++row) {
    fit.push_back({std::string(table.text(row, table.column("statistic"))),
                   std::string(table.text(row, table.column("kind"))),
                   table.text(row, values).empty() ? NAN : table.number(row, values)});
  }
  return fit;
}

}  // namespace dyntrade
