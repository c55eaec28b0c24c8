#include <map>

#include "dynamics/verify/conditions.hpp"

namespace dyntrade::verify {
namespace {

InverseTechnology technology_at(const Parameters& p, const Year& year, int i) {
  return InverseTechnology::investing(p, year(&Paths::investment, i), year(&Paths::capital, i));
}

/// What installed capital is worth over what it costs to install: 1, or less while investment rests on zero.
double value_over_cost(const Parameters& p, const Year& year, int i) {
  return year(&Paths::price_capital, i) / (year(&Paths::price_investment, i) * technology_at(p, year, i).by_next);
}

double discount_factor(const Context& context, const Year& year, int i) {
  const Parameters& p = context.parameters;
  if (p.closure != Closure::uzawa) return p.beta;
  const double at_first = context.initial.consumption(0, i) / context.initial.population(0, i);
  return p.beta * std::pow(year.consumption_per_head(i) / at_first, -p.uzawa_elasticity);
}

/// Records how far each country's value is from that of the first country with the same label.
void check_common(const Context& context, std::string_view condition, const Year& year, auto label, auto value) {
  std::map<decltype(label(0)), double> first;
  for (int i = 0; i < year.countries(); ++i) {
    context.errors.record(condition, year.place, i, value(i) - first.emplace(label(i), value(i)).first->second);
  }
}

}  // namespace

InverseTechnology::InverseTechnology(const Parameters& p, double added, double capital) {
  const double chi = std::pow(p.delta, 1 - p.mu);
  const double pace = added / (chi * capital);
  value = capital * std::pow(pace, 1 / p.mu);
  by_next = std::pow(pace, 1 / p.mu - 1) / (p.mu * chi);
  by_current = (1 - 1 / p.mu) * value / capital - (1 - p.delta) * by_next;
}

InverseTechnology InverseTechnology::investing(const Parameters& p, double investment, double capital) {
  return {p, p.delta * capital * std::pow(investment / (p.delta * capital), p.mu), capital};
}

double log_required_return(const Context& context, const Year& year, const Year& next, int i) {
  return std::log(next.consumption_per_head(i) / year.consumption_per_head(i)) / context.parameters.sigma -
         std::log(discount_factor(context, year, i));
}

void check_budget(const Context& context, const Year& year, bool balanced) {
  for (int i = 0; i < year.countries(); ++i) {
    const double gdp = year(&Paths::gdp, i);
    const double assets = year(&Paths::assets, i);
    const double saved = year.next_assets[i] - assets;
    const double interest = balanced ? 0 : year(&Paths::interest_rate, i) * assets;
    const double spending = year(&Paths::price_consumption, i) * year(&Paths::consumption, i) +
                            year(&Paths::price_investment, i) * year(&Paths::investment, i);
    const double income = gdp + year.paths->revenue(year.row, i) + year.paths->transfer(year.row, i);
    const double scale = gdp + std::abs(assets);
    context.errors.record("Budget", year.place, i, (spending + saved - income - interest) / scale);
    context.errors.record("Current account", year.place, i, (year(&Paths::current_account, i) - saved) / scale);
    if (!balanced) continue;
    constexpr std::string_view no_bonds = "Balanced trade has no assets or interest";
    context.errors.record(no_bonds, year.place, i, (std::abs(assets) + std::abs(year.next_assets[i])) / gdp);
    context.errors.require(no_bonds, year.place, i, std::isnan(year(&Paths::interest_rate, i)));
  }
}

void check_accumulation(const Context& context, const Year& year) {
  const Parameters& p = context.parameters;
  for (int i = 0; i < year.countries(); ++i) {
    const double capital = year(&Paths::capital, i);
    const double investment = year(&Paths::investment, i);
    const InverseTechnology phi(p, year.next_capital[i] - (1 - p.delta) * capital, capital);
    context.errors.record("Investment builds next year's capital", year.place, i,
                          (phi.value - investment) / (capital + investment));
  }
}

void check_investment_share(const Context& context, const Year& year) {
  const Parameters& p = context.parameters;
  const double steady_return = (1 / p.beta - 1) / p.mu + p.delta;
  for (int i = 0; i < year.countries(); ++i) {
    const double share = year(&Paths::price_investment, i) * year(&Paths::investment, i) / year(&Paths::gdp, i);
    context.errors.record("Investment is its fixed share of GDP", year.place, i,
                          relative_gap(share, context.economy.capital_share(i, p.alpha) * p.delta / steady_return));
  }
}

void check_capital_price(const Context& context, const Year& year, bool can_rest_on_zero) {
  for (int i = 0; i < year.countries(); ++i) {
    const double shortfall = 1 - value_over_cost(context.parameters, year, i);
    const double rate = year(&Paths::investment, i) / year(&Paths::capital, i);
    // The smaller of two numbers is zero just when neither is negative and one is zero.
    context.errors.record("Capital is worth its cost, or none is built", year.place, i,
                          can_rest_on_zero ? std::min(shortfall, rate) : shortfall);
  }
}

void check_capital_euler(const Context& context, const Year& year, const Year& next) {
  const Parameters& p = context.parameters;
  const auto relative_price = [](const Year& when, int i) {
    return when(&Paths::price_investment, i) / when(&Paths::price_consumption, i);
  };
  for (int i = 0; i < year.countries(); ++i) {
    const double cost = value_over_cost(p, year, i) * technology_at(p, year, i).by_next;
    const double payoff = next(&Paths::rental_rate, i) / next(&Paths::price_investment, i) -
                          value_over_cost(p, next, i) * technology_at(p, next, i).by_current;
    const double real_return = payoff / cost * relative_price(next, i) / relative_price(year, i);
    context.errors.record("Euler equation for capital", year.place, i,
                          std::log(real_return) - log_required_return(context, year, next, i));
  }
}

void check_bond_euler(const Context& context, const Year& year, const Year& next) {
  const Parameters& p = context.parameters;
  for (int i = 0; i < year.countries(); ++i) {
    const double position = year.next_assets[i] / year(&Paths::gdp, i);
    double real_return =
        (1 + next(&Paths::interest_rate, i)) * year(&Paths::price_consumption, i) / next(&Paths::price_consumption, i);
    if (p.closure == Closure::portfolio_cost) real_return /= 1 + p.portfolio_cost * position;
    if (p.closure == Closure::debt_elastic) real_return *= std::exp(-p.debt_elasticity * position);
    context.errors.record("Euler equation for bonds", year.place, i,
                          std::log(real_return) - log_required_return(context, year, next, i));
  }
}

void check_common_interest(const Context& context, const Year& previous, const Year& year) {
  check_common(
      context, "One interest rate in each bloc", year, [&](int i) { return std::pair(previous.bloc(i), year.bloc(i)); },
      [&](int i) { return year(&Paths::interest_rate, i); });
}

void check_bond_market(const Context& context, const Year& year) {
  const auto claims = [&](int i) { return (1 + year(&Paths::interest_rate, i)) * year(&Paths::assets, i); };
  const std::vector<double> net = year.bloc_sums(claims);
  const std::vector<double> size = year.bloc_sums([&](int i) { return year(&Paths::gdp, i) + std::abs(claims(i)); });
  // A year's imbalance is carried for ever, so it shows in the stock as its present value.
  const double per_year = 1 - context.parameters.beta;
  for (int i = 0; i < year.countries(); ++i) {
    context.errors.record("Bonds add up to zero", year.place, i, per_year * net[year.bloc(i)] / size[year.bloc(i)]);
  }
}

void check_long_run_wealth(const Context& context, const Year& last, const Year& steady_state) {
  check_common(
      context, "The long run keeps the path's wealth", steady_state, [&](int i) { return steady_state.bloc(i); },
      [&](int i) {
        return log_required_return(context, last, steady_state, i) +
               std::log(steady_state(&Paths::price_consumption, i) / last(&Paths::price_consumption, i));
      });
}

}  // namespace dyntrade::verify
