#pragma once

// The steps of the paper's derivative-free algorithms. A rank holds all years of its countries. With the bond the
// interest rate stays pegged and the price level floats, which is the paper's update of q in other units.

#include "growth/solve/kernels/point.hpp"

namespace dyntrade::KERNEL_SET {

/// The largest size seen in any real country; infinite once one is not a number.
class Largest {
 public:
  void see(Lanes real, Lanes error) {
    const Lanes size = where(real, error < 0 ? -error : error);
    largest_ = size > largest_ ? size : largest_;
    total_ += size;
  }
  double value() const {
    double largest = 0;
    for (int lane = 0; lane < width; ++lane) {
      if (!(total_[lane] >= 0)) return __builtin_inf();
      if (largest_[lane] > largest) largest = largest_[lane];
    }
    return largest;
  }

 private:
  Lanes largest_{}, total_{};
};

/// Year by year, so that the blocks' chains of exponentials overlap.
template <class Work>
void for_each_point(const KernelView& view, Work work) {
  for (int t = 0; t < view.years; ++t) {
    for (int block = 0; block < view.blocks; ++block) {
      const Point at{view, block, t};
      work(at, at.cell());
    }
  }
}

inline Lanes limited(Lanes value, double bound) {
  return value > bound ? splat(bound) : value < -bound ? splat(-bound) : value;
}

[[gnu::flatten]] inline void produce(const KernelView& view, const MarketView& market) {
  const Rules rules = *view.rules;
  for_each_point(view, [&](const Point& at, std::size_t cell) {
    const Country<Lanes> country = at.country(rules);
    const Lanes log_gdp = load(market.log_gdp + cell);
    const Lanes log_price_m = load(market.log_price_m + cell);
    const Lanes log_investment = log_gdp + load(market.log_investment_share + cell);
    if (rules.stationary)
      store(market.log_capital + cell, log_stationary_capital(rules, country, log_gdp, log_price_m, log_investment));
    const Lanes log_capital = load(market.log_capital + cell);
    const Costs<Lanes> costs = unit_costs(rules, country, log_gdp, log_price_m, log_capital);
    store(market.log_price_c + cell, costs.log_price_c);
    store(market.log_price_x + cell, costs.log_price_x);
    store(view.trade.supply + cell, exp(costs.log_supply));
    if (market.guesses_rentals) return;
    const Lanes installed = exp(log_installed(rules, log_investment - costs.log_price_x - log_capital));
    store(market.log_capital + cell + view.stride, log_capital + log(installed + (1 - rules.delta)));
  });
}

[[gnu::flatten]] inline double reprice(const KernelView& view, const MarketView& market) {
  Largest change;
  for_each_point(view, [&](const Point& at, std::size_t cell) {
    const Lanes price = view.rules->log_gamma - log(load(view.trade.supply_access + cell)) * (1 / view.rules->theta);
    change.see(at.real(), price - load(market.log_price_m + cell));
    store(market.log_price_m + cell, price);
  });
  return change.value();
}

/// With the bond: consumption spending is proportional to L P_c^(1−σ) and uses up lifetime wealth, with A_{T+1} = 0.
inline void smooth_consumption(const KernelView& view, const MarketView& market, int block) {
  const Rules& rules = *view.rules;
  const Point first{view, block, 0};
  const Lanes unit = first.given_value(given::initial_gdp);
  Lanes wealth = rules.gross_interest * unit * first.stocks(view.x, view.stocks).assets;
  Lanes cost{};
  double discount = 1;
  const auto income = [&](std::size_t cell) {
    return load(view.trade.gdp + cell) + load(market.revenue + cell) - load(market.investment + cell);
  };
  for (int t = 0; t < view.years; ++t, discount /= rules.gross_interest) {
    const Point at{view, block, t};
    const Lanes profile = exp(at.given_value(given::log_population) +
                              (1 - 1 / rules.inverse_sigma) * load(market.log_price_c + at.cell()));
    store(market.profile + at.cell(), profile);
    cost += discount * profile;
    wealth += discount * income(at.cell());
  }
  // Backwards, because forwards the interest compounds every rounding error.
  const Lanes level = wealth / cost;
  Lanes assets{};
  for (int t = view.years - 1; t >= 0; --t) {
    const std::size_t cell = Point{view, block, t}.cell();
    const Lanes spending = level * load(market.profile + cell);
    store(market.consumption + cell, spending);
    store(market.next_assets + cell, assets);
    assets = (assets + spending - income(cell)) * (1 / rules.gross_interest);
  }
}

/// At μ = 1 under balanced trade: the household's plan at given wages and rentals, ending at the new steady state's
/// capital. Rentals then move towards those at which firms want the capital that it supplies.
inline void plan_saving(const KernelView& view, const MarketView& market, int block, double step, Largest& gap) {
  const Rules& rules = *view.rules;
  const double sigma = 1 / rules.inverse_sigma;
  const Lanes real = Point{view, block, 0}.real();
  const Lanes last_capital = exp(load(market.log_capital + Point{view, block, view.years}.cell()));
  const auto labour_income = [&](std::size_t cell) {
    return (1 - rules.alpha) * load(view.trade.gdp + cell) + load(market.revenue + cell);
  };
  // Values are in units of investment goods.
  Lanes log_compound{};
  Lanes discount = splat(1);
  Lanes wealth = exp(Point{view, block, 0}.stocks(view.x, view.stocks).log_capital);
  Lanes cost{};
  for (int t = 0; t < view.years; ++t) {
    const Point at{view, block, t};
    const std::size_t cell = at.cell();
    const Lanes log_price_x = load(market.log_price_x + cell);
    const Lanes price_x = exp(log_price_x);
    const Lanes gross_return =
        rules.alpha * exp(load(market.log_gdp + cell) - load(market.log_capital + cell) - log_price_x) +
        (1 - rules.delta);
    log_compound += log(gross_return);
    discount /= gross_return;
    const Lanes profile = exp(at.given_value(given::log_population) + sigma * (t * rules.log_beta + log_compound) +
                              (1 - sigma) * (load(market.log_price_c + cell) - log_price_x));
    store(market.profile + cell, profile);
    store(market.price_x + cell, price_x);
    store(market.gross_return + cell, gross_return);
    cost += discount * profile;
    wealth += discount * labour_income(cell) / price_x;
  }
  const Lanes level = (wealth - discount * last_capital) / cost;
  Lanes next_capital = last_capital;
  for (int t = view.years - 1; t >= 0; --t) {
    const std::size_t cell = Point{view, block, t}.cell();
    const Lanes price_x = load(market.price_x + cell);
    const Lanes consumption = level * load(market.profile + cell);
    const Lanes capital =
        (next_capital + consumption - labour_income(cell) / price_x) / load(market.gross_return + cell);
    const Lanes floor = 1e-6 * consumption;
    const Lanes planned = next_capital - (1 - rules.delta) * capital;
    const Lanes investment = planned < floor ? floor : planned;
    // While the two stocks of capital differ so do income and GDP, which is no signal for wages.
    const Lanes scale = (load(view.trade.gdp + cell) + load(market.revenue + cell)) / (consumption + investment);
    store(market.consumption + cell, scale * consumption);
    store(market.investment + cell, scale * investment);
    const Lanes log_capital = load(market.log_capital + cell);
    const Lanes excess = capital * exp(-log_capital) - 1;
    gap.see(real, excess);
    store(market.log_capital + cell, log_capital + step * limited(excess, 1));
    next_capital = capital;
  }
}

[[gnu::flatten]] inline double spend(const KernelView& view, const MarketView& market, double step) {
  const Rules rules = *view.rules;
  Largest gap;
  if (!market.guesses_rentals) {
    for_each_point(view, [&](const Point& /*at*/, std::size_t cell) {
      const Lanes gdp = load(view.trade.gdp + cell);
      const Lanes investment = gdp * exp(load(market.log_investment_share + cell));
      store(market.investment + cell, investment);
      store(market.consumption + cell, gdp + load(market.revenue + cell) - investment);
    });
  }
  for (int block = 0; block < view.blocks; ++block) {
    if (market.guesses_rentals) plan_saving(view, market, block, step, gap);
    if (rules.links_years()) smooth_consumption(view, market, block);
  }
  for_each_point(view, [&](const Point& at, std::size_t cell) {
    const Lanes gdp = load(view.trade.gdp + cell);
    const Lanes consumption = load(market.consumption + cell);
    const Lanes investment = load(market.investment + cell);
    const Lanes produced = (gdp - rules.nu_c * consumption - rules.nu_x * investment) * (1 / rules.nu_m);
    const Lanes demand =
        intermediates_used(rules, produced, consumption, investment) / load(view.trade.supply_access + cell);
    store(market.produced + cell, produced);
    store(view.trade.demand + cell, demand);
    if (!view.has_tariffs) return;
    const Lanes revenue = demand * load(view.trade.duties + cell);
    gap.see(at.real(), (revenue - load(market.revenue + cell)) / gdp);
    store(market.revenue + cell, revenue);
  });
  return gap.value();
}

[[gnu::flatten]] inline double move_wages(const KernelView& view, const MarketView& market, double step) {
  Largest excess;
  for_each_point(view, [&](const Point& at, std::size_t cell) {
    const Lanes gdp = load(view.trade.gdp + cell);
    const Lanes sales = load(view.trade.supply + cell) * load(view.trade.market_access + cell);
    const Lanes surplus = where(at.real(), (sales - load(market.produced + cell)) / ((1 - view.rules->alpha) * gdp));
    excess.see(at.real(), surplus);
    const Lanes moved = gdp * (1 + limited(step * surplus, 0.2));
    store(view.trade.gdp + cell, moved);
  });
  return excess.value();
}

/// The last year's share stays at the steady state's.
[[gnu::flatten]] inline double move_investment_shares(const KernelView& view, const MarketView& market, double step) {
  const Rules rules = *view.rules;
  const Evaluate math;
  Largest error;
  for (int block = 0; block < view.blocks; ++block) {
    Lanes next_value{};
    for (int t = view.years - 1; t >= 0; --t) {
      const Point at{view, block, t};
      const std::size_t cell = at.cell();
      const Lanes log_price_c = load(market.log_price_c + cell);
      const Lanes log_price_x = load(market.log_price_x + cell);
      const Lanes log_capital = load(market.log_capital + cell);
      const Lanes log_share = load(market.log_investment_share + cell);
      const Lanes log_rate = load(market.log_gdp + cell) + log_share - log_price_x - log_capital;
      const Lanes log_price_capital = log_price_of_capital(rules, log_price_x, log_rate);
      const Lanes log_consumption =
          log(load(market.consumption + cell)) - log_price_c - at.given_value(given::log_population);
      const Lanes log_lambda = log_marginal_utility(rules, log_consumption, log_price_c);
      if (!at.at_horizon()) {
        // The Euler equation's predicted less actual growth of consumption, over σ.
        const Lanes gap = where(at.real(), rules.log_beta + next_value - log_lambda - log_price_capital);
        error.see(at.real(), gap);
        store(market.log_investment_share + cell, log_share + limited(step * gap, 0.2));
      }
      next_value = log_lambda + log_payoff(rules, rules.alpha * load(view.trade.gdp + cell), log_capital,
                                           log_price_capital, exp(log_installed(rules, log_rate)), math);
    }
  }
  return error.value();
}

[[gnu::flatten]] inline void normalise(const KernelView& view, const MarketView& market) {
  for_each_point(view, [&](const Point& at, std::size_t cell) {
    const Lanes level =
        where(at.real(), load(view.trade.numeraire + (at.has_numeraire() ? cell : Point{view, at.block, 0}.cell())));
    const Lanes log_gdp = log(load(view.trade.gdp + cell)) - level;
    store(market.log_gdp + cell, log_gdp);
    store(view.trade.gdp + cell, exp(log_gdp));
    store(market.log_price_m + cell, load(market.log_price_m + cell) - level);
  });
}

[[gnu::flatten]] inline void load_market(const KernelView& view, const MarketView& market) {
  const Evaluate math;
  for_each_point(view, [&](const Point& at, std::size_t cell) {
    const auto x = load_each<unknown::count>(view.x + at.offset(unknown::count));
    const auto year = country_year(*view.rules, at.country(*view.rules), own_unknowns(x),
                                   at.stocks(view.x, view.stocks).log_capital, at.at_horizon(), math);
    const bool fixed = at.at_horizon() || view.rules->investment == InvestmentRule::fixed_share;
    const Lanes share = year.investment_spending / year.market.gdp;
    store(view.trade.gdp + cell, year.market.gdp);
    store(market.log_gdp + cell, year.market.log_gdp);
    store(market.log_price_m + cell, x[unknown::price]);
    store(market.log_capital + cell, year.household.log_capital);
    store(market.log_investment_share + cell,
          fixed ? splat(view.rules->log_investment_share) : log(share < 1e-3 ? splat(1e-3) : share));
  });
}

[[gnu::flatten]] inline void store_market(const KernelView& view, const MarketView& market, double* x) {
  for_each_point(view, [&](const Point& at, std::size_t cell) {
    const Lanes consumption = load(market.consumption + cell);
    const Lanes ratio = load(market.investment + cell) / consumption;
    store_each<unknown::count>(x + at.offset(unknown::count),
                               {log(load(market.produced + cell)), load(market.log_price_m + cell), log(consumption),
                                view.rules->investment == InvestmentRule::irreversible ? ratio : log(ratio),
                                load(market.log_capital + cell + view.stride),
                                load(market.next_assets + cell) / at.given_value(given::initial_gdp)});
  });
}

}  // namespace dyntrade::KERNEL_SET
