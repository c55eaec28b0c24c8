#include "cycles/comovement/steady_state.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/engine/linear_algebra.hpp"
#include "cycles/engine/small_systems.hpp"

namespace dyntrade::cycles::comovement {
namespace {

/// Below this, rounding error in the market-clearing conditions would decide the terms of trade.
constexpr double least_openness = 1e-9;

/// All that follows from each country's cost of labour, Q = P W^(1 - alpha).
struct Markets {
  Markets(const Economy& economy, const Parameters& parameters, const std::vector<Number>& log_q);

  std::vector<Number> exports, imports;
  SteadyState values;
};

Markets::Markets(const Economy& economy, const Parameters& parameters, const std::vector<Number>& log_q) {
  const int countries = economy.countries(), sectors = economy.sectors();
  const double sigma = parameters.sigma(), epsilon = parameters.epsilon(), alpha = parameters.alpha;
  values.producer_price = values.sector_price = Table(countries, sectors);
  values.flows.assign(sectors, Table(countries, countries));
  exports.resize(countries);
  imports.resize(countries);
  std::vector<std::vector<Number>> appeal(sectors);
  for (int m = 0; m < sectors; ++m) {
    for (int j = 0; j < countries; ++j) {
      const Number producer_price = parameters.unit_cost() * exp(log_q[j]) / economy.productivity(j, m);
      values.producer_price(j, m) = producer_price.value();
      appeal[m].push_back(pow(producer_price, 1.0 - sigma));
    }
  }
  for (int i = 0; i < countries; ++i) {
    const auto offer = [&](int j, int m) { return std::pow(economy.costs[m](i, j), 1.0 - sigma) * appeal[m][j]; };
    std::vector<Number> offers, sector_price;
    for (int m = 0; m < sectors; ++m) {
      offers.push_back(sum(countries, [&](int j) { return offer(j, m); }));
      sector_price.push_back(pow(offers[m], 1.0 / (1.0 - sigma)));
      values.sector_price(i, m) = sector_price[m].value();
    }
    const Number price =
        pow(sum(sectors, [&](int m) { return pow(sector_price[m], 1.0 - epsilon); }), 1.0 / (1.0 - epsilon));
    const Number wage = pow(exp(log_q[i]) / price, 1.0 / (1.0 - alpha));
    const Number output = wage * parameters.hours() / (1.0 - alpha);
    values.price.push_back(price.value());
    values.wage.push_back(wage.value());
    values.output.push_back(output.value());
    for (int m = 0; m < sectors; ++m) {
      const Number per_offer =
          economy.weights[i] * price * output * pow(sector_price[m] / price, 1.0 - epsilon) / offers[m];
      for (int j = 0; j < countries; ++j) {
        const Number flow = offer(j, m) * per_offer;
        values.flows[m](i, j) = flow.value();
        if (j == i) continue;
        exports[j] += flow;
        imports[i] += flow;
      }
    }
  }
}

}  // namespace

double SteadyState::purchases(int importer, int sector) const {
  double total = 0.0;
  for (const double flow : flows[sector].row(importer)) total += flow;
  return total;
}

double SteadyState::sales(int exporter, int sector) const {
  double total = 0.0;
  for (int i = 0; i < flows[sector].rows(); ++i) total += flows[sector](i, exporter);
  return total;
}

double SteadyState::gdp(int country) const {
  double total = 0.0;
  for (int m = 0; m < producer_price.columns(); ++m) total += sales(country, m);
  return total;
}

double SteadyState::openness(int country) const {
  double exports = 0.0;
  for (const Table& sector : flows) {
    for (int i = 0; i < sector.rows(); ++i) exports += i == country ? 0.0 : sector(i, country);
  }
  return exports / gdp(country);
}

double SteadyState::intensity(int first, int second) const {
  double trade = 0.0;
  for (const Table& sector : flows) trade += sector(first, second) + sector(second, first);
  return trade / (gdp(first) + gdp(second));
}

SteadyState find_steady_state(const Economy& economy, const Parameters& parameters) {
  // By Walras' law one balance follows from the others, most accurately the largest country's.
  const auto anchor = std::ranges::max_element(economy.weights) - economy.weights.begin();
  const auto imbalances = [&](const std::vector<Number>& log_q) {
    const Markets markets(economy, parameters, log_q);
    std::vector<Number> gaps;
    for (int i = 0; i < economy.countries(); ++i) {
      gaps.push_back(i == anchor ? log_q[i] : log(markets.exports[i] / markets.imports[i]));
    }
    return gaps;
  };
  const auto found = newton(imbalances, std::vector<double>(economy.countries()), {.tolerance = 1e-11});
  if (!found) {
    throw NoSolution(
        "no steady state: no prices were found that balance every country's trade; check that the costs "
        "leave all countries linked, and that model.rho is not extreme");
  }
  std::vector<Number> log_q(found->begin(), found->end());
  const double numeraire = Markets(economy, parameters, log_q).values.price.back();
  for (Number& entry : log_q) entry -= std::log(numeraire);
  SteadyState state = Markets(economy, parameters, log_q).values;
  for (int i = 0; i < economy.countries(); ++i) {
    if (!std::isnormal(state.gdp(i))) {
      throw NoSolution("no steady state: output overflows; move model.theta and model.rho further from 0");
    }
    if (!(state.openness(i) >= least_openness)) {
      throw NoSolution(
          fmt::format("{} exports {:.1e} of its GDP, too little to determine its terms of trade; lower "
                      "the trade costs or model.rho",
                      economy.codes[i], state.openness(i)));
    }
  }
  return state;
}

Table productivity_from_prices(const Economy& economy, const Parameters& parameters, const Table& producer_price) {
  const int countries = economy.countries();
  // With these productivities, a cost of labour of 1 gives those prices, and with them every share of spending.
  Economy priced = economy;
  priced.productivity = producer_price;
  for (double& level : priced.productivity.values()) level = parameters.unit_cost() / level;
  const SteadyState shares = Markets(priced, parameters, std::vector<Number>(countries)).values;

  // Balanced trade is linear in the factors by which each country's spending must be scaled.
  Matrix balance(countries, countries), first(countries, 1);
  for (const Table& flows : shares.flows) {
    for (int i = 0; i < countries; ++i) {
      for (int j = 0; j < countries; ++j) {
        if (i == j) continue;
        balance(j, i) += flows(i, j);
        balance(i, i) -= flows(i, j);
      }
    }
  }
  for (int j = 0; j < countries; ++j) {
    const double imports = -balance(j, j);
    for (double& entry : balance.row(j)) entry = j == 0 ? 0.0 : entry / imports;
  }
  // Walras' law frees the first row for the normalisation.
  balance(0, 0) = 1.0;
  first(0, 0) = 1.0 / shares.output[0];
  const std::optional<Matrix> scale = solve_linear(balance, first);
  if (!scale ||
      !std::ranges::all_of(scale->values(), [](double factor) { return factor > 0.0 && std::isfinite(factor); })) {
    throw NoSolution("no steady state has these producer prices; check that the costs leave all countries linked");
  }
  // Spending is proportional to the wage, and at given prices productivity to the wage to the power 1 - alpha.
  for (int i = 0; i < countries; ++i) {
    for (double& level : priced.productivity.row(i)) level *= std::pow((*scale)(i, 0), 1.0 - parameters.alpha);
  }
  return priced.productivity;
}

}  // namespace dyntrade::cycles::comovement
