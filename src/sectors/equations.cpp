// The model with sectors. The solver takes everything from this file: the errors in the equations, their derivatives in
// both directions, the preconditioner's matrices, and the results. unknowns.cpp lists the unknowns.
//
// Each formula holds for every country i and year, and for every sector s where it has one. j is an exporter and k
// another sector. A hat is the ratio to the benchmark, in which every price is 1, and a prime is after the shocks.

#include "sectors/equations.hpp"

#include "dynamics/model/households.hpp"

namespace dyntrade::sectors {
namespace {

/// What the households' conditions need of a number.
struct ValueMath {
  static Value exp(const Value& x) { return sectors::exp(x); }
  static Value log(const Value& x) { return sectors::log(x); }
  static Value positive_part(const Value& x) { return sectors::positive_part(x); }
};

/// The difference, or 0 where it is below 1e-10 of the whole. Exports and imports are differences, so behind a closed
/// border they would otherwise be rounding errors of either sign.
Value without_rounding(const Value& difference, const Value& whole) {
  return positive_part(difference) * not_negative(difference - 1e-10 * (positive_part(whole) + positive_part(-whole)));
}

class Equilibrium {
 public:
  Equilibrium(Formulas& formulas, const World& given) : model(formulas), world(given) {
    final_demand();
    production();
    trade();
    households();
    results();
    model.hints = {
        gdp, {spending.consumption, spending.investment, value_added, tariff_revenue}, {{"output", has_buyers}}};
  }

 private:
  void final_demand() {
    // The two kinds of spending, E_c and E_x, are unknowns that the households' conditions determine.
    const auto chosen = [&](bool at_horizon) {
      return household_spending(rules, model.unknown("consumption"), model.unknown("investment"), at_horizon, math);
    };
    spending = chosen(false);
    spending.ratio = where(is_last_year, chosen(true).ratio, spending.ratio);
    spending.investment = spending.consumption * spending.ratio;

    // P_c = Π_s P̂_s^c_s / A_c, and P_x = Π_s P̂_s^x_s / A_x
    log_price_c = sum_over_sectors(consumption_shares, log_price) -
                  log(world.fundamental(&Fundamentals::productivity_consumption));
    log_price_x =
        sum_over_sectors(investment_shares, log_price) - log(world.fundamental(&Fundamentals::productivity_investment));
  }

  void production() {
    // The price of value added: v̂ = Ŷ / (K̂^α L̂^(1−α))
    const Value log_gdp_change = log_gdp - log(world.by_country(benchmark.gdp));
    const Value log_capital_change = log_capital - log(world.by_country(benchmark.investment) / rules.delta);
    const Value log_factor_price = log_gdp_change - alpha * log_capital_change - (1 - alpha) * log(population);

    // Unit cost: ĉ_s = v̂^ν_s Π_k P̂_k^γ_sk / ẑ_s
    log_cost = value_added_shares * log_factor_price + world.over_inputs(log_price) - log(world.productivity());

    // The unknown is ln Ĝ. If investment stops, a sector that sells only for investment has no output and so no log.
    // Its unknown is therefore ln((G + cushion)/(benchmark G + cushion)).
    cushion = world.can_stop() * benchmark_output / 4;
    cushioned_output = (benchmark_output + cushion) * exp(log_output);
    output = cushioned_output - cushion;

    // Spending on a good: M_s = Σ_k γ_ks G_k + c_s E_c + x_s E_x
    purchases =
        world.over_users(output) + consumption_shares * spending.consumption + investment_shares * spending.investment;

    // Y = Σ_s ν_s G_s
    value_added = sum_over_sectors(value_added_shares, output);
  }

  void trade() {
    // Country i spends D_ijs ĉ_js^(−θ) P̂_is^θ M_is on a route: its access, times a supply term, times a demand term.
    const Value supply = exp(-theta * log_cost);
    const Value demand = purchases * exp(theta * log_price);

    // Of that, the importer's households get the tariff, and the producer gets the rest.
    const auto [access, duty, receipts] =
        world.by_route([](const Route& route) { return route.access; },
                       [](const Route& route) { return route.access * route.tariff / (1 + route.tariff); },
                       [](const Route& route) { return route.access / (1 + route.tariff); });
    const std::vector<Value> supplied = world.over_exporters({access, duty}, supply);
    const Value market_access = world.over_importers(receipts, demand);
    const Value supply_access = supplied[0], dutiable_supply = supplied[1];

    // P̂_is^(−θ) = Σ_j D_ijs ĉ_js^(−θ)
    model.equation("price index", log_price, log(supply_access) / -theta, purchases);
    home_share = world.at_home(access) * supply / supply_access;

    // G_js = ĉ_js^(−θ) Σ_i D_ijs P̂_is^θ M_is/(1 + τ′_ijs). A sector with no buyer has only the equation ln Ĝ = 0.
    const Value sales = supply * market_access;
    const Value no_buyers = 1 - has_buyers;
    const Value sales_change = (sales + cushion) * (has_buyers / (benchmark_output + cushion + no_buyers)) + no_buyers;
    model.equation("market clearing", log_output, log(sales_change), cushioned_output);

    // R_i = Σ_s P̂_is^θ M_is Σ_j D_ijs ĉ_js^(−θ) τ′_ijs/(1 + τ′_ijs)
    tariff_revenue = sum_over_sectors(demand, dutiable_supply);
    duties = demand * dutiable_supply;
  }

  /// The conditions are those of every dynamic model, in dynamics/model/households.hpp.
  void households() {
    // The lasting deficit is paid for by a transfer Δ W, where W is world GDP.
    transfer =
        world.by_country(problem.transfers.empty() ? benchmark.transfers : problem.transfers) * world.bloc_size(gdp);

    // By Walras' law one equation is redundant, and the price level is free. Adding ln W to one equation of every
    // country fixes it, since the equations can then all hold only if W = 1.
    const Value numeraire = world.needs_numeraire() * log(world.numeraire_bloc_size(gdp));
    model.report("numeraire", numeraire);

    const Household<Value> household{.alpha = alpha,
                                     .log_rho = rules.log_investment_share + log(alpha / rules.alpha),
                                     .log_population = log(population),
                                     .initial_gdp = initial_gdp,
                                     .anchor = world.by_country(problem.anchor)};
    year = household_year(rules, household, spending, {gdp, log_gdp, log_price_c, log_price_x}, log_capital, math);
    const HouseholdYear<Value> next = year.map(next_year);

    const Condition<Value> accounts =
        budget(rules, household, gdp, year.spending, assets, next_stocks.assets, tariff_revenue + transfer);
    const auto investing = [&](bool at_horizon) {
      return investment_condition(rules, household, year, next_stocks, next, at_horizon);
    };
    const auto saving = [&](bool at_horizon) {
      return saving_condition(rules, household, year, assets, next_stocks, next, at_horizon, math);
    };
    const Condition<Value> accumulation = capital_accumulation(year, next_stocks);
    model.equation("GDP", 1 + (rules.links_years() ? 0 : numeraire), value_added / gdp);
    model.equation("budget", accounts.left + (rules.links_years() ? numeraire : 0), accounts.right);
    model.equation("capital", accumulation.left, accumulation.right);
    with_terminal_condition("investment", investing(false), investing(true));
    with_terminal_condition("saving", saving(false), saving(true));
  }

  void with_terminal_condition(std::string_view name, const Condition<Value>& usual, const Condition<Value>& last) {
    model.equation(name, where(is_last_year, last.left, usual.left), where(is_last_year, last.right, usual.right));
  }

  /// The fields of dynamics/model/paths.hpp. Nominal values are deflated afterwards.
  void results() {
    model.report("sectors/output", positive_part(output));
    model.report("sectors/value_added", value_added_shares * output);
    model.report("sectors/price", exp(log_price));
    model.report("sectors/unit_cost", exp(log_cost));
    model.report("sectors/spending", positive_part(purchases));
    model.report("sectors/exports", without_rounding(output - home_share * purchases, output));
    model.report("sectors/imports", without_rounding((1 - home_share) * purchases - duties, purchases));
    model.report("sectors/home_share", home_share);

    const Value capital = exp(log_capital), used = sum_over_sectors(purchases);
    model.report("gdp", gdp);
    model.report("population", population);
    model.report("consumption", spending.consumption / exp(log_price_c));
    model.report("investment", spending.investment / exp(log_price_x));
    model.report("capital", capital);
    model.report("next_capital", exp(next_stocks.log_capital));
    model.report("next_assets", next_stocks.assets * initial_gdp);
    model.report("price_consumption", exp(log_price_c));
    model.report("price_investment", exp(log_price_x));
    model.report("price_capital", exp(year.log_price_capital));
    model.report("wage", (1 - alpha) * gdp / population);
    model.report("rental_rate", alpha * gdp / capital);
    model.report("tariff_revenue", tariff_revenue);
    model.report("export_tax_revenue", 0 * gdp);
    model.report("transfers", transfer);
    model.report("intermediates_produced", sum_over_sectors(output));
    model.report("intermediates_used", used);
    model.report("home_share", sum_over_sectors(home_share, purchases) / used);
    const Value weights = world.by_country_and_sector(benchmark.spending);
    model.report("price_intermediates", exp(sum_over_sectors(weights / sum_over_sectors(weights), log_price)));
  }

  Formulas& model;
  const World& world;
  const Problem& problem = world.problem;
  const Rules& rules = problem.rules;
  const SectorEconomy& benchmark = world.benchmark;
  ValueMath math;

  // What is given: θ_s, α_i, ν_is, c_is, x_is and L_i.
  const Value theta = world.by_sector(benchmark.theta);
  const Value alpha = world.by_country(problem.economy.capital_shares);
  const Value value_added_shares = world.by_country_and_sector(benchmark.value_added_shares);
  const Value consumption_shares = world.basket(benchmark.consumption_row());
  const Value investment_shares = world.basket(benchmark.investment_row());
  const Value population = world.fundamental(&Fundamentals::population);
  const Value has_buyers = world.has_buyers();
  const Value benchmark_output = has_buyers * world.by_country_and_sector(benchmark.output);
  const Value initial_gdp = world.by_country(problem.initial_gdp);
  const Value is_last_year = world.is_last_year();

  // The unknowns. A year leaves its stocks to the next, and a steady state uses the capital that it leaves.
  const Value log_output = model.unknown("output");
  const Value log_price = model.unknown("price");
  const Value log_gdp = model.unknown("gdp");
  const Value gdp = exp(log_gdp);
  const Stocks<Value> next_stocks{model.unknown("capital"), model.unknown("assets")};
  const Value log_capital =
      rules.stationary ? next_stocks.log_capital : last_year(next_stocks.log_capital, world.opening("capital"));
  const Value assets =
      last_year(next_stocks.assets, world.by_country(problem.wealth) / (rules.gross_interest * initial_gdp));

  // What one part above works out for another.
  Spending<Value> spending;
  Value log_price_c, log_price_x, log_cost, cushion, cushioned_output, output, purchases, value_added;
  Value home_share, duties, tariff_revenue, transfer;
  HouseholdYear<Value> year;
};

}  // namespace

void write_equations(Formulas& model, const World& world) { const Equilibrium written(model, world); }

}  // namespace dyntrade::sectors
