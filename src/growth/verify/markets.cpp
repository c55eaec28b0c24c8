#include "growth/verify/markets.hpp"

#include <numbers>

namespace dyntrade::verify {
namespace {

/// A regime's routes, with what the trade shares need of them.
struct Routes {
  Routes(Table iceberg, Table rates) : tariff(std::move(rates)), log_markup(std::move(iceberg)) {
    for (std::size_t k = 0; k < log_markup.values().size(); ++k) {
      log_markup.values()[k] = std::log(log_markup.values()[k]) + std::log1p(tariff.values()[k]);
    }
  }

  Table tariff;
  /// ln(d (1 + τ)).
  Table log_markup;
};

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
void check_trade(const Context& context, const Year& year, const Routes& routes) {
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
      total += shares[j] = std::exp(-p.theta * (log_cost[j] + routes.log_markup(i, j) - log_price));
    }
    context.errors.record("Price of intermediates", year.place, i, std::log(total) / p.theta);
    context.errors.record("Home share", year.place, i,
                          relative_gap(year(&Paths::home_share, i), shares[i] / total) / std::max(1.0, p.theta));
    double revenue = 0;
    for (int j = 0; j < countries; ++j) {
      const double tariff = routes.tariff(i, j);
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

class OneSectorMarkets : public MarketChecks {
 public:
  explicit OneSectorMarkets(const StoredResults& results)
      : theta_(results.solution.experiment.parameters.theta),
        calibrated_(results.solution.economy.iceberg),
        unshocked_(calibrated_, Table(calibrated_.rows(), calibrated_.rows())) {
    for (const RouteRegime& regime : results.regimes) regimes_.emplace_back(regime.iceberg, regime.tariff);
  }

  void check(const Context& context, const Year& year) const override {
    check_factor_markets(context, year);
    check_trade(context, year, year.shock_year == 0 ? unshocked_ : regimes_[year.regime]);
  }
  StartingRoutes starting_routes(int /*sector*/) const override {
    return {theta_, calibrated_, Table::like(calibrated_), false};
  }

 private:
  double theta_;
  const Table& calibrated_;
  Routes unshocked_;
  std::vector<Routes> regimes_;
};

}  // namespace

std::unique_ptr<MarketChecks> one_sector_markets(const StoredResults& results) {
  return std::make_unique<OneSectorMarkets>(results);
}

}  // namespace dyntrade::verify
