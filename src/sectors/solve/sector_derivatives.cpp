// The Jacobian of SectorSystem times a step. Each function follows its namesake in sector_system.cpp line by line, and
// a test compares the two by finite differences.

#include "sectors/solve/sector_system.hpp"

namespace dyntrade::sectors {

void SectorSystem::update_slopes() {
  if (slopes_are_current_) return;
  slopes_.resize(states_.size());
  for (int i = 0; i < layout_.countries.count; ++i) {
    for (int t = 0; t < layout_.years.count; ++t) slopes_[place(i, t)] = households_[i].slopes(state(i, t).inputs);
  }
  slopes_are_current_ = true;
}

void SectorSystem::differentiate(const double* step, double* change) {
  update_slopes();
  const std::vector<double> stocks = stocks_from_past(step, std::vector<double>(2 * households_.size()));
  for (int i = 0; i < layout_.countries.count; ++i)
    differentiate_country(i, step, &stocks[2 * static_cast<std::size_t>(i)], change);
  changes_.update(layout_, regimes_);
  const BlocTotals level_changes = bloc_totals(world_gdp_);
  for (int i = 0; i < layout_.countries.count; ++i) differentiate_markets(i, level_changes, step, change);
  subtract_next_year(change);
}

void SectorSystem::differentiate_country(int i, const double* step, const double* stocks, double* change) {
  const int country = layout_.countries.first + i;
  const auto [outputs, prices, aggregates, both] = layout_.part(step, i);
  const CountryPart<double> changes = layout_.part(change, i);
  const View input_costs = work_.of_country(0), by_user = work_.of_country(1);
  const View value_added_price = work_.of_country(2);
  const double alpha = problem_.economy.capital_shares[country];

  multiply(use_shares(i), prices, input_costs);
  for (int t = 0; t < layout_.years.count; ++t) {
    const CountryYear& now = state(i, t);
    Eigen::Matrix<double, input::count, 1> at;
    for (int u = 0; u < unknown::count; ++u) at[u] = aggregates(u, t);
    at[input::opening_capital] = t == 0 ? stocks[0] : aggregates(unknown::capital, t - 1);
    at[input::opening_assets] = t == 0 ? stocks[1] : aggregates(unknown::assets, t - 1);
    at[input::price_consumption] = input_costs(economy_.consumption_row(), t);
    at[input::price_investment] = input_costs(economy_.investment_row(), t);

    const Eigen::Matrix<double, output::count, 1> values = slopes(i, t).lazyProduct(at);
    for (int row = equation::budget; row < equation::count; ++row)
      changes.aggregates(row, t) = values[output::of_equation(row)];
    looks_ahead_.of_country(i)(0, t) = values[output::next_for_investment];
    looks_ahead_.of_country(i)(1, t) = values[output::next_for_saving];
    world_gdp_.of_country(country)(0, t) = now.gdp * at[unknown::gdp];
    by_user(economy_.consumption_row(), t) =
        now.consumption * at[unknown::gdp] + now.gdp * values[output::consumption_share];
    by_user(economy_.investment_row(), t) =
        now.investment * at[unknown::gdp] + now.gdp * values[output::investment_share];
    value_added_price(0, t) = at[unknown::gdp] - alpha * at[capital_in_use(problem_.rules)];
  }

  // Until differentiate_markets, the row of GDP holds the change in value added.
  auto value_added = changes.aggregates.row(equation::gdp);
  value_added.setZero();
  for (int s = 0; s < layout_.sectors; ++s) {
    const double theta = economy_.theta[s];
    const double value_added_share = economy_.value_added_shares(country, s);
    auto log_cost = input_costs.row(s);
    log_cost += value_added_share * value_added_price.row(0);
    changes_.supply.of_country(i).row(s) = -theta * log_cost * sums_.supply.of_country(i).row(s);
    for (const Regime& regime : regimes_) {
      const auto [first, count] = regime.years;
      by_user.row(s).segment(first, count) =
          (output_.of_country(i).row(s).segment(first, count) + regime.cushion(i, s)) *
          outputs.row(s).segment(first, count);
    }
    value_added += value_added_share * by_user.row(s);
  }
  const View demand = changes_.demand.of_country(i);
  multiply_transposed(use_shares(i), by_user, demand);
  for (int s = 0; s < layout_.sectors; ++s) {
    demand.row(s) = demand.row(s) * price_power_.of_country(i).row(s) +
                    economy_.theta[s] * prices.row(s) * sums_.demand.of_country(i).row(s);
  }
}

void SectorSystem::differentiate_markets(int i, const BlocTotals& level_changes, const double* step, double* change) {
  const int country = layout_.countries.first + i;
  const CountryPart<const double> steps = layout_.part(step, i);
  const CountryPart<double> changes = layout_.part(change, i);
  auto revenue = work_.of_country(0).row(0);
  revenue.setZero();
  for (int s = 0; s < layout_.sectors; ++s) {
    changes.prices.row(s) = steps.prices.row(s) + changes_.supply_access.of_country(i).row(s) /
                                                      (economy_.theta[s] * sums_.supply_access.of_country(i).row(s));
    for (const Regime& regime : regimes_) {
      const auto years = [&](const Stack& stack) {
        return stack.of_country(i).middle_columns(regime.years.first, regime.years.count).row(s);
      };
      Row market = changes.outputs.middle_columns(regime.years.first, regime.years.count).row(s);
      const auto output = steps.outputs.middle_columns(regime.years.first, regime.years.count).row(s);
      if (regime.output(i, s) > 0) {
        const auto supply = years(sums_.supply), access = years(sums_.market_access);
        market = output - (years(changes_.supply) * access + supply * years(changes_.market_access)) /
                              (supply * access + regime.cushion(i, s));
      } else {
        market = output;
      }
      if (i < regime.levying[s].first || i >= regime.levying[s].first + regime.levying[s].count) continue;
      revenue.segment(regime.years.first, regime.years.count) +=
          years(changes_.demand) * years(sums_.duties) + years(sums_.demand) * years(changes_.duties);
    }
  }
  for (int t = 0; t < layout_.years.count; ++t) {
    const CountryYear& now = state(i, t);
    const double gdp = steps.aggregates(unknown::gdp, t);
    const double transfer = transfers_[country] * level_changes.of_bloc(i, t);
    double& gdp_equation = changes.aggregates(equation::gdp, t);
    gdp_equation = (now.value_added * gdp - gdp_equation) / now.gdp;
    changes.aggregates(equation::budget, t) -=
        (revenue[t] + transfer - (now.tariff_revenue + now.transfer) * gdp) / now.gdp;
    if (now.share_of_numeraire > 0)
      changes.aggregates(numeraire_equation(), t) +=
          level_changes.of_numeraire(i, t) / price_levels_.of_numeraire(i, t);
  }
}

}  // namespace dyntrade::sectors
