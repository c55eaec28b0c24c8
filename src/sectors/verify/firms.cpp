#include <array>
#include <numeric>

#include "sectors/verify/sector_conditions.hpp"

namespace dyntrade::verify {
namespace {

/// Goods that are bought together with one elasticity of substitution e.
class Nest {
 public:
  /// `shares` are the benchmark's, in any unit. A nest of nothing has the price 1.
  Nest(double elasticity, std::span<const double> shares, std::span<const double> log_prices)
      : power_(1 - elasticity), shares_(shares), log_prices_(log_prices) {
    total_ = std::reduce(shares.begin(), shares.end());
    if (total_ == 0) return;
    log_price_ = std::inner_product(shares.begin(), shares.end(), log_prices.begin(), 0.0) / total_;
    if (power_ == 0) return;
    // P^(1−e) = Σ share × p^(1−e), written as a correction to the Cobb-Douglas index so that no digits are lost near 1.
    double excess = 0;
    for (std::size_t k = 0; k < shares.size(); ++k) {
      if (shares[k] != 0) excess += shares[k] * std::expm1(power_ * (log_prices[k] - log_price_));
    }
    log_price_ += std::log1p(excess / total_) / power_;
  }

  double log_price() const { return log_price_; }
  /// Of the spending on the nest.
  double share(int k) const {
    if (shares_[k] == 0) return 0;
    return shares_[k] / total_ * (power_ == 0 ? 1 : std::exp(power_ * (log_prices_[k] - log_price_)));
  }

 private:
  double power_;
  std::span<const double> shares_, log_prices_;
  double total_ = 0, log_price_ = 0;
};

/// ln v̂, from what the sector pays for capital, for labour and for its resource, whose rent moves with value added.
double log_value_added_price(const SectorYear& now, int i, int s, double first_wage) {
  const double alpha = now.capital_share(i), resource = now.parameters.resource_share_in(s);
  // In the benchmark, capital is investment over depreciation.
  const double first_rental = alpha * now.benchmark.gdp[i] * now.parameters.delta / now.benchmark.investment[i];
  double log_price = alpha * std::log(now.rental(i, s) / first_rental) +
                     now.labour_share(i, s) * std::log(now.wage(i, s) / first_wage);
  if (resource > 0 && now.first_value_added(i, s) != 0)
    log_price += resource * std::log(now(&SectorPaths::value_added, i, s) / now.first_value_added(i, s));
  return log_price;
}

void check_factor_incomes(const SectorYear& now, int i) {
  const auto paid = [&](auto share) {
    return now.sum([&](int s) { return share(s) * now(&SectorPaths::value_added, i, s); });
  };
  const double wage = now(&Paths::wage, i), rental = now(&Paths::rental_rate, i), capital = now(&Paths::capital, i);
  const double wage_bill = paid([&](int s) { return now.labour_share(i, s); });
  const double rents = paid([&](int s) { return now.parameters.resource_share_in(s); });
  now.record("Sectors' capital adds up to the stock", i,
             relative_gap(now.capital_share(i) * now.total(&SectorPaths::value_added, i) / rental, capital));
  // Under the friction some labour is lost in moving, and the country's wage is by definition per head.
  const std::string_view labour =
      now.year.frictions.labour ? "The wage is the wage bill per head" : "Sectors' labour adds up to the population";
  for (const double population : {now.year.population[i], now(&Paths::population, i)})
    now.record(labour, i, relative_gap(wage_bill / wage, population));
  now.record("GDP is factor income", i,
             relative_gap(now(&Paths::gdp, i), wage * now.year.population[i] + rental * capital + rents));
}

}  // namespace

void check_firms(const SectorYear& now, int i, const std::vector<Shock>& shocks) {
  const Parameters& p = now.parameters;
  const Year& year = now.year;
  const int sectors = now.sectors();
  const Table& uses = now.benchmark.use_shares[i];
  const double first_wage = now.first_wage(i);
  std::vector<double> log_prices(sectors), bought(sectors);
  for (int good = 0; good < sectors; ++good) log_prices[good] = std::log(now(&SectorPaths::price, i, good));
  const auto buy = [&](const Nest& goods, double outlay) {
    for (int good = 0; good < sectors; ++good) bought[good] += goods.share(good) * outlay;
  };

  for (int s = 0; s < sectors; ++s) {
    const double output = now(&SectorPaths::output, i, s);
    // A factor that is tied to an idle sector has no price to speak of.
    if (output == 0 && (year.frictions.capital || year.frictions.labour || p.resource_share_in(s) > 0)) {
      now.record_value("Value added is output less inputs", i, now(&SectorPaths::value_added, i, s));
      continue;
    }
    const Nest inputs(p.elasticity_inputs, uses.row(s), log_prices);
    const double input_share = std::reduce(uses.row(s).begin(), uses.row(s).end());
    const std::array shares{1 - input_share, input_share};
    const std::array prices{log_value_added_price(now, i, s, first_wage), inputs.log_price()};
    const Nest costs(p.elasticity_value_added, shares, prices);
    const double productivity = year.shock_year == 0 ? 1 : sector_productivity(shocks, year.shock_year, i, s);
    now.record("Each sector's price covers its costs", i,
               std::log(now(&SectorPaths::unit_cost, i, s) * productivity) - costs.log_price());
    now.record_value("Value added is output less inputs", i,
                     now(&SectorPaths::value_added, i, s) - costs.share(0) * output);
    buy(inputs, costs.share(1) * output);
  }

  const auto check_final_good = [&](std::string_view condition, int user, double price, double productivity,
                                    double quantity) {
    const Nest basket(p.elasticity_final, uses.row(user), log_prices);
    now.record(condition, i, std::log(price * productivity) - basket.log_price());
    buy(basket, price * quantity);
  };
  check_final_good("Price of consumption", now.benchmark.consumption_row(), now(&Paths::price_consumption, i),
                   year.productivity_consumption[i], now(&Paths::consumption, i));
  check_final_good("Price of investment", now.benchmark.investment_row(), now(&Paths::price_investment, i),
                   year.productivity_investment[i], now(&Paths::investment, i));
  for (int good = 0; good < sectors; ++good)
    now.record_value("Spending on a good is the sum of its uses", i,
                     now(&SectorPaths::spending, i, good) - bought[good]);
  check_factor_incomes(now, i);
}

}  // namespace dyntrade::verify
