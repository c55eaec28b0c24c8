#include <array>
#include <numbers>

#include "dynamics/verify/conditions.hpp"

namespace dyntrade::verify {
namespace {

/// γ = Γ(1 + (1 − η)/θ)^(1/(1 − η)), in logs.
double log_price_constant(const Parameters& p) {
  if (std::abs(p.eta - 1) < 1e-9) return -std::numbers::egamma / p.theta;
  const long double exponent = 1 - static_cast<long double>(p.eta);
  return static_cast<double>(std::lgamma(1 + exponent / p.theta) / exponent);
}

/// The cost u of a bundle of capital, labour and intermediates in a sector whose value added has the share ν.
double unit_cost(const Parameters& p, const Year& year, int i, double nu) {
  const auto factor = [](double price, double share) { return share == 0 ? 1 : std::pow(price / share, share); };
  return factor(year(&Paths::rental_rate, i), p.alpha * nu) * factor(year(&Paths::wage, i), (1 - p.alpha) * nu) *
         factor(year(&Paths::price_intermediates, i), 1 - nu);
}

void check_signs(const Context& context, const Year& year) {
  constexpr std::array positive{
      &Paths::gdp,          &Paths::consumption,       &Paths::capital,          &Paths::wage,
      &Paths::rental_rate,  &Paths::price_consumption, &Paths::price_investment, &Paths::price_intermediates,
      &Paths::price_capital};
  for (int i = 0; i < year.countries(); ++i) {
    bool holds = year(&Paths::investment, i) >= 0;
    for (const auto variable : positive) holds = holds && year(variable, i) > 0 && std::isfinite(year(variable, i));
    context.errors.require("Prices and quantities have their signs", year.place, i, holds);
  }
}

void check_factor_markets(const Context& context, const Year& year) {
  const Parameters& p = context.parameters;
  struct Sector {
    double nu, sales;
  };
  for (int i = 0; i < year.countries(); ++i) {
    const double r = year(&Paths::rental_rate, i);
    const double w = year(&Paths::wage, i);
    const double p_m = year(&Paths::price_intermediates, i);
    double capital = 0;
    double labour = 0;
    double intermediates = 0;
    for (const Sector sector : {Sector{p.nu_c, year(&Paths::price_consumption, i) * year(&Paths::consumption, i)},
                                Sector{p.nu_x, year(&Paths::price_investment, i) * year(&Paths::investment, i)},
                                Sector{p.nu_m, year(&Paths::intermediates_produced, i)}}) {
      capital += p.alpha * sector.nu * sector.sales / r;
      labour += (1 - p.alpha) * sector.nu * sector.sales / w;
      intermediates += (1 - sector.nu) * sector.sales / p_m;
    }
    const auto record = [&](std::string_view condition, double value, double expected) {
      context.errors.record(condition, year.place, i, relative_gap(value, expected));
    };
    record("Sectors' capital adds up to the stock", capital, year(&Paths::capital, i));
    record("Sectors' labour adds up to the population", labour, year.population[i]);
    record("Sectors' labour adds up to the population", labour, year(&Paths::population, i));
    record("Sectors' intermediates add up to their use", intermediates, year(&Paths::intermediates_used, i) / p_m);
    record("GDP is factor income", year(&Paths::gdp, i), w * year.population[i] + r * year(&Paths::capital, i));
    record("Price of consumption", year(&Paths::price_consumption, i),
           unit_cost(p, year, i, p.nu_c) / year.productivity_consumption[i]);
    record("Price of investment", year(&Paths::price_investment, i),
           unit_cost(p, year, i, p.nu_x) / year.productivity_investment[i]);
  }
}

/// Builds every bilateral flow from the exporters' costs.
void check_trade(const Context& context, const Year& year) {
  const Parameters& p = context.parameters;
  const int countries = year.countries();
  const double log_constant = log_price_constant(p);
  std::vector<double> log_cost(countries);
  for (int j = 0; j < countries; ++j) {
    log_cost[j] = log_constant + std::log(unit_cost(p, year, j, p.nu_m)) - std::log(year.technology[j]) / p.theta;
  }
  std::vector<double> sales(countries);
  std::vector<double> purchases(countries);
  std::vector<double> shares(countries);
  for (int i = 0; i < countries; ++i) {
    const double log_price = std::log(year(&Paths::price_intermediates, i));
    double total = 0;
    for (int j = 0; j < countries; ++j) {
      total += shares[j] = std::exp(-p.theta * (log_cost[j] + year.routes->log_markup(i, j) - log_price));
    }
    context.errors.record("Price of intermediates", year.place, i, std::log(total) / p.theta);
    context.errors.record("Home share", year.place, i,
                          relative_gap(year(&Paths::home_share, i), shares[i] / total) / std::max(1.0, p.theta));
    double revenue = 0;
    for (int j = 0; j < countries; ++j) {
      const double tariff = (*year.routes->tariff)(i, j);
      const double flow = shares[j] / total * year(&Paths::intermediates_used, i) / (1 + tariff);
      sales[j] += flow;
      purchases[i] += flow;
      revenue += tariff * flow;
    }
    context.errors.record("Tariff revenue", year.place, i,
                          (year(&Paths::tariff_revenue, i) - revenue) / year(&Paths::gdp, i));
  }
  for (int i = 0; i < countries; ++i) {
    context.errors.record("Intermediates produced are sold", year.place, i,
                          relative_gap(year(&Paths::intermediates_produced, i), sales[i]));
    context.errors.record(
        "Net exports are exports less imports", year.place, i,
        (year(&Paths::net_exports, i) - (sales[i] - purchases[i])) / (year(&Paths::gdp, i) + sales[i]));
  }
}

void check_numeraire(const Context& context, const Year& year) {
  const std::vector<double> now = year.bloc_sums([&](int i) { return year(&Paths::gdp, i); });
  const std::vector<double> at_first = year.bloc_sums([&](int i) { return context.initial.gdp(0, i); });
  double world = 0;
  for (int i = 0; i < year.countries(); ++i) world += year(&Paths::gdp, i);
  constexpr std::string_view condition = "World GDP is 1, and blocs keep their shares";
  context.errors.record(condition, year.place, -1, world - 1);
  for (int i = 0; i < year.countries(); ++i) {
    context.errors.record(condition, year.place, i, relative_gap(now[year.bloc(i)], at_first[year.bloc(i)]));
  }
}

}  // namespace

Routes::Routes(const RouteRegime& regime) : tariff(&regime.tariff), bloc(&regime.bloc), log_markup(regime.iceberg) {
  for (std::size_t k = 0; k < log_markup.values().size(); ++k) {
    log_markup.values()[k] = std::log(regime.iceberg.values()[k]) + std::log1p(regime.tariff.values()[k]);
  }
}

void check_markets(const Context& context, const Year& year) {
  check_signs(context, year);
  check_factor_markets(context, year);
  check_trade(context, year);
  check_numeraire(context, year);
}

}  // namespace dyntrade::verify
