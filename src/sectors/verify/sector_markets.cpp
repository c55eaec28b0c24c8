#include "sectors/verify/sector_markets.hpp"

#include <algorithm>
#include <numeric>

namespace dyntrade::verify {
namespace {

/// The checks of one year. Every error is relative to the country's GDP, unless it is a log or a share.
class YearCheck {
 public:
  YearCheck(const Context& context, const Year& year)
      : context_(context),
        year_(year),
        benchmark_(*context.economy.sectors),
        countries_(year.countries()),
        sectors_(benchmark_.sectors()) {}

  /// Zero profits, the prices of the two final goods, and what each sector pays for factors and inputs.
  void check_firms(int i, const std::vector<Shock>& shocks) const {
    const double alpha = context_.economy.capital_shares[i];
    const double wage = year_(&Paths::wage, i), rental = year_(&Paths::rental_rate, i);
    // In the benchmark there is one unit of labour, and capital is investment over depreciation.
    const double first_wage = (1 - alpha) * benchmark_.gdp[i],
                 first_rental = alpha * benchmark_.gdp[i] * context_.parameters.delta / benchmark_.investment[i];
    const double log_factor_price = alpha * std::log(rental / first_rental) + (1 - alpha) * std::log(wage / first_wage);
    const Table& uses = benchmark_.use_shares[i];
    std::vector<double> log_prices(sectors_), bought(sectors_);
    for (int good = 0; good < sectors_; ++good) log_prices[good] = std::log(at(&SectorPaths::price, i, good));
    const auto buy = [&](int user, double outlay) {
      for (int good = 0; good < sectors_; ++good) bought[good] += uses(user, good) * outlay;
      return std::inner_product(log_prices.begin(), log_prices.end(), uses.row(user).begin(), 0.0);
    };
    double value_added = 0;
    for (int s = 0; s < sectors_; ++s) {
      const double output = at(&SectorPaths::output, i, s);
      const double factor_share = 1 - std::reduce(uses.row(s).begin(), uses.row(s).end());
      const double productivity = year_.shock_year == 0 ? 1 : sector_productivity(shocks, year_.shock_year, i, s);
      record("Each sector's price covers its costs", i,
             std::log(at(&SectorPaths::unit_cost, i, s) * productivity) - factor_share * log_factor_price -
                 buy(s, output));
      record_value("Value added is output less inputs", i, at(&SectorPaths::value_added, i, s) - factor_share * output);
      value_added += factor_share * output;
    }
    const double consumption_price = year_(&Paths::price_consumption, i),
                 investment_price = year_(&Paths::price_investment, i);
    record("Price of consumption", i,
           std::log(consumption_price * year_.productivity_consumption[i]) -
               buy(sectors_, consumption_price * year_(&Paths::consumption, i)));
    record("Price of investment", i,
           std::log(investment_price * year_.productivity_investment[i]) -
               buy(sectors_ + 1, investment_price * year_(&Paths::investment, i)));
    for (int good = 0; good < sectors_; ++good)
      record_value("Spending on a good is the sum of its uses", i, at(&SectorPaths::spending, i, good) - bought[good]);
    record("Sectors' capital adds up to the stock", i,
           relative_gap(alpha * value_added / rental, year_(&Paths::capital, i)));
    for (const double population : {year_.population[i], year_(&Paths::population, i)}) {
      record("Sectors' labour adds up to the population", i,
             relative_gap((1 - alpha) * value_added / wage, population));
    }
    record("GDP is factor income", i,
           relative_gap(year_(&Paths::gdp, i), wage * year_.population[i] + rental * year_(&Paths::capital, i)));
  }

  /// Builds every bilateral flow. `routes` is null for the world without shocks.
  void check_trade(const RouteRegime* routes) const {
    std::vector<double> revenue(countries_), surplus(countries_);
    for (int s = 0; s < sectors_; ++s) {
      std::vector<double> log_costs(countries_), sales(countries_), shares(countries_);
      for (int j = 0; j < countries_; ++j) log_costs[j] = std::log(at(&SectorPaths::unit_cost, j, s));
      const Table& first_tariffs = benchmark_.tariffs[s];
      const auto tariff = [&](int i, int j) {
        return routes != nullptr ? routes->tariff(s * countries_ + i, j) : first_tariffs(i, j);
      };
      for (int i = 0; i < countries_; ++i) {
        const double log_price = std::log(at(&SectorPaths::price, i, s)), spending = at(&SectorPaths::spending, i, s);
        double total = 0;
        for (int j = 0; j < countries_; ++j) {
          const double markup = routes != nullptr ? routes->iceberg(s * countries_ + i, j) * (1 + tariff(i, j)) /
                                                        (1 + first_tariffs(i, j))
                                                  : 1;
          total += shares[j] =
              benchmark_.trade_shares[s](i, j) *
              std::exp(-benchmark_.theta[s] * (log_costs[j] + (markup == 1 ? 0 : std::log(markup)) - log_price));
        }
        // A good that no one buys has no price to speak of.
        if (spending > 0)
          record("Each good's price is that of its suppliers", i, std::log(total) / benchmark_.theta[s]);
        if (spending > 0)
          record("Home share", i,
                 (at(&SectorPaths::home_share, i, s) - shares[i] / total) / std::max(1.0, benchmark_.theta[s]));
        double imports = 0;
        for (int j = 0; j < countries_ && spending > 0; ++j) {
          const double flow = shares[j] / total * spending / (1 + tariff(i, j));
          sales[j] += flow;
          imports += i == j ? 0 : flow;
          revenue[i] += tariff(i, j) * flow;
        }
        record_value("Imports and exports are the sums of the flows", i, at(&SectorPaths::imports, i, s) - imports);
        surplus[i] -= imports;
      }
      for (int j = 0; j < countries_; ++j) {
        const double output = at(&SectorPaths::output, j, s);
        const double exports = sales[j] - at(&SectorPaths::home_share, j, s) * at(&SectorPaths::spending, j, s);
        // Sales can fall to zero along with investment.
        const double scale = std::max(sales[j], 0.05 * benchmark_.output(j, s)) * std::max(1.0, benchmark_.theta[s]);
        record("Each sector's output is sold", j, output == sales[j] ? 0 : (output - sales[j]) / scale);
        record_value("Imports and exports are the sums of the flows", j, at(&SectorPaths::exports, j, s) - exports);
        surplus[j] += exports;
      }
    }
    for (int i = 0; i < countries_; ++i) {
      record_value("Tariff revenue", i, year_(&Paths::tariff_revenue, i) - revenue[i]);
      record_value("Net exports are exports less imports", i, year_(&Paths::net_exports, i) - surplus[i]);
    }
  }

  void check_totals(int i) const {
    double output = 0, spending = 0, at_home = 0;
    for (int s = 0; s < sectors_; ++s) {
      output += at(&SectorPaths::output, i, s);
      spending += at(&SectorPaths::spending, i, s);
      at_home += at(&SectorPaths::home_share, i, s) * at(&SectorPaths::spending, i, s);
    }
    constexpr std::string_view totals = "Sectors add up to the country";
    record(totals, i, relative_gap(year_(&Paths::intermediates_produced, i), output));
    record(totals, i, relative_gap(year_(&Paths::intermediates_used, i), spending));
    record(totals, i, year_(&Paths::home_share, i) - at_home / spending);
    record_value("Transfers are fixed shares of world GDP", i,
                 year_.paths->transfer(year_.row, i) - benchmark_.transfers[i]);
  }

 private:
  double at(Table SectorPaths::*table, int country, int sector) const {
    return (year_.paths->sectors.*table)(year_.row, country * sectors_ + sector);
  }
  void record(std::string_view condition, int country, double error) const {
    context_.errors.record(condition, year_.place, country, error);
  }
  void record_value(std::string_view condition, int country, double gap) const {
    record(condition, country, gap / year_(&Paths::gdp, country));
  }

  const Context& context_;
  const Year& year_;
  const SectorEconomy& benchmark_;
  int countries_, sectors_;
};

class SectorMarkets : public MarketChecks {
 public:
  explicit SectorMarkets(const StoredResults& results) : results_(results) {}

  void check(const Context& context, const Year& year) const override {
    const YearCheck checks(context, year);
    for (int i = 0; i < year.countries(); ++i) checks.check_firms(i, results_.solution.experiment.shocks);
    checks.check_trade(year.shock_year == 0 ? nullptr : &results_.regimes[year.regime]);
    for (int i = 0; i < year.countries(); ++i) checks.check_totals(i);
  }

  /// The index of Head and Ries: the geometric mean of the two directions' costs that the shares imply.
  Table cost_levels(int sector) const override {
    const SectorEconomy& benchmark = *results_.solution.economy.sectors;
    const Table& shares = benchmark.trade_shares[sector];
    const auto log_cost = [&](int i, int j) {
      return std::log(shares(i, i) / shares(i, j)) / benchmark.theta[sector] -
             std::log1p(benchmark.tariffs[sector](i, j));
    };
    Table levels(shares.rows(), shares.rows());
    for (int i = 0; i < levels.rows(); ++i) {
      for (int j = 0; j < levels.rows(); ++j) {
        const double mean = (log_cost(i, j) + log_cost(j, i)) / 2;
        levels(i, j) = std::isfinite(mean) && mean > 0 ? std::exp(mean) : 1;
      }
    }
    return levels;
  }

 private:
  const StoredResults& results_;
};

}  // namespace

std::unique_ptr<MarketChecks> sector_markets(const StoredResults& results) {
  return std::make_unique<SectorMarkets>(results);
}

}  // namespace dyntrade::verify
