#include "growth/model/calibration.hpp"

#include <algorithm>
#include <cmath>

#include "growth/model/input_checks.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

double final_price(const WorldData& data, const Parameters& parameters, const std::vector<double>& own, int country) {
  if (!parameters.one_final_price) return own[country];
  return data.gdp_nominal.empty() ? data.price_consumption[country] : data.gdp_nominal[country] / data.gdp_ppp[country];
}

Table iceberg_costs(const WorldData& data, const std::vector<double>& purchases, const std::vector<double>& home_share,
                    const Parameters& parameters, Slice importers) {
  const double theta = parameters.theta;
  const double lowest = parameters.cost_floor ? 1 : 0;
  const int countries = data.countries();
  // d_ij = flow_ij^(-1/θ) × (a factor of the importer) ÷ (a factor of the exporter).
  std::vector<double> exporter_factor(countries);
  for (int j = 0; j < countries; ++j) {
    exporter_factor[j] = std::pow(home_share[j], 1 / theta) / data.price_intermediates[j];
  }
  Table iceberg = Table::part(countries, countries, importers);
  for (const int i : importers) {
    const double importer_factor = std::pow(purchases[i], 1 / theta) * data.price_intermediates[i];
    for (int j = 0; j < countries; ++j) {
      const double flow = data.flows(i, j);
      iceberg(i, j) = flow > 0 ? std::max(lowest, std::pow(flow, -1 / theta) * importer_factor * exporter_factor[j])
                               : prohibitive_cost;
    }
    iceberg(i, i) = 1;
  }
  return iceberg;
}

}  // namespace

FrictionlessFlows::FrictionlessFlows(const WorldData& data, double theta) {
  const std::vector<double> purchases = row_sums(data.holders, data.flows),
                            at_home = diagonal(data.holders, data.flows);
  for (int i = 0; i < data.countries(); ++i) {
    const double price = std::pow(data.price_intermediates[i] / data.price_intermediates[0], theta);
    importer_factor_.push_back(purchases[i] * price);
    exporter_factor_.push_back(at_home[i] / purchases[i] / price);
  }
}

int reference_country(const WorldData& data) {
  const auto usa = std::ranges::find(data.iso, "USA");
  if (usa != data.iso.end()) return static_cast<int>(usa - data.iso.begin());
  return static_cast<int>(std::ranges::max_element(data.gdp_ppp) - data.gdp_ppp.begin());
}

Economy calibrate_to_prices(const Communicator& ranks, const WorldData& data, const Parameters& parameters) {
  data.holders.on_each([&] { check_world_data(data); });
  const int countries = data.countries();
  Economy economy{.iso = data.iso, .name = data.name, .holders = ranks};
  const std::vector<double> purchases = row_sums(data.holders, data.flows),
                            at_home = diagonal(data.holders, data.flows);
  for (int i = 0; i < countries; ++i) {
    economy.home_share_guess.push_back(at_home[i] / purchases[i]);
    economy.gdp_guess.push_back(data.gdp_ppp[i] * final_price(data, parameters, data.price_consumption, i));
    if (!data.gdp_nominal.empty()) economy.nominal_gdp += data.gdp_nominal[i];
    if (!data.capital.empty() && !data.gdp_nominal.empty()) {
      economy.capital_output_ratio.push_back(data.capital[i] * data.price_investment[i] / data.gdp_nominal[i]);
    }
  }
  economy.iceberg = iceberg_costs(data, purchases, economy.home_share_guess, parameters, ranks.own_part(countries));

  const int reference = reference_country(data);
  const auto relative_price = [&](const std::vector<double>& own, int i) {
    return final_price(data, parameters, own, i) / data.price_intermediates[i];
  };
  const double alpha = parameters.alpha;
  Fundamentals& fundamentals = economy.fundamentals;
  fundamentals.population = data.population;
  for (int i = 0; i < countries; ++i) {
    const double income =
        std::log(data.gdp_ppp[i] / data.population[i] / (data.gdp_ppp[reference] / data.population[reference]));
    const double consumption_price =
        std::log(relative_price(data.price_consumption, i) / relative_price(data.price_consumption, reference));
    const double investment_price =
        std::log(relative_price(data.price_investment, i) / relative_price(data.price_investment, reference));
    const double z = parameters.nu_m * ((1 - alpha) * (income + consumption_price) + alpha * investment_price);
    fundamentals.technology.push_back(std::exp(parameters.theta * z) * economy.home_share_guess[i] /
                                      economy.home_share_guess[reference]);
    fundamentals.productivity_consumption.push_back(
        std::exp(parameters.nu_c / parameters.nu_m * z - consumption_price));
    fundamentals.productivity_investment.push_back(std::exp(parameters.nu_x / parameters.nu_m * z - investment_price));
  }
  return economy;
}

}  // namespace dyntrade
