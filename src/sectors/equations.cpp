// The model with sectors. The solver takes everything from this file: the errors in the equations, their derivatives in
// both directions, the preconditioner's matrices, and the results. unknowns.cpp lists the unknowns.
//
// Each formula holds for every country i and year, and for every sector s where it has one. j is an exporter and k
// another sector. A hat is the ratio to the benchmark, in which every price is 1, and a prime is after the shocks.

#include "sectors/equations.hpp"

#include "dynamics/model/households.hpp"
#include "sectors/nest.hpp"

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

/// ε_s, which cannot exceed θ_s.
std::vector<double> short_run_elasticities(const Parameters& parameters, const SectorEconomy& benchmark) {
  std::vector<double> elasticities = benchmark.theta;
  for (double& elasticity : elasticities) elasticity = std::min(elasticity, parameters.short_run_theta);
  return elasticities;
}

class Equilibrium {
 public:
  Equilibrium(Formulas& formulas, const World& given, ForeignPayments& payments)
      : model(formulas), world(given), foreign(payments) {
    stocks();
    final_demand();
    factor_prices();
    production();
    trade();
    transfers();
    households();
    results();
    model.hints = {gdp,
                   {spending.consumption, spending.investment, value_added, tariff_revenue, export_tax_revenue},
                   {{"output", has_buyers}, {"investment rate", holds_factors}, {"hiring rate", holds_factors}},
                   sector_size,
                   needs_numeraire,
                   is_last_year};
  }

 private:
  /// The capital and the workers that each sector holds, where they cannot move freely.
  void stocks() {
    // Where a sector holds nothing, the ratio to the benchmark is taken as 1.
    const auto log_change = [idle = 1 - holds_factors](const Value& now, const Value& before) {
      return log((now + idle) / (before + idle));
    };
    if (frictions.capital) {
      // K′ = (1 − δ + g) K, as for a whole country
      log_investment_rate = model.unknown("investment rate") + rules.log_delta;
      installed = exp(log_installed(rules, log_investment_rate));
      log_capital_growth = log(installed + (1 - rules.delta));
    }
    if (frictions.labour) {
      // Ĥ = Ĥ_−1 (1 − λ + λ n^μL), per head of the population
      log_hiring_rate = model.unknown("hiring rate");
      hired = turnover * exp(parameters.labour_mu * log_hiring_rate);
      log_job_growth = log(hired + (1 - turnover));
      log_incumbents =
          accumulated(log_job_growth, log_change(exp(world.opening("sectors/incumbents")), wage_bill_shares));
    }
    if (frictions.capital) {
      // The country's opening capital may have been scaled, and then every sector's is.
      const Value held = exp(world.opening("sectors/capital"));
      const Value opening = held * (exp(world.opening("capital")) / sum_over_sectors(held));
      log_sector_capital = accumulated(log_capital_growth, log_change(opening, capital_shares * benchmark_capital));
    }
  }

  void final_demand() {
    // The two kinds of spending, E_c and E_x, are unknowns that the households' conditions determine.
    const auto chosen = [&](bool at_horizon) {
      return household_spending(rules, model.unknown("consumption"), model.unknown("investment"), at_horizon, math);
    };
    spending = chosen(false);
    spending.ratio = where(is_last_year, chosen(true).ratio, spending.ratio);
    spending.investment = spending.consumption * spending.ratio;

    // P_c = P̂_c / A_c, where P̂_c^(1−e) = Σ_s c_s P̂_s^(1−e); and the same for investment, with the shares x_s.
    const Nest goods(parameters.elasticity_final);
    const Value log_index_c = goods.index(sum_over_sectors(consumption_shares, goods.term(log_price)));
    const Value log_index_x = goods.index(sum_over_sectors(investment_shares, goods.term(log_price)));
    log_price_c = log_index_c - log(world.fundamental(&Fundamentals::productivity_consumption));
    log_price_x = log_index_x - log(world.fundamental(&Fundamentals::productivity_investment));

    // Final spending on a good: c_s (P̂_s/P̂_c)^(1−e) E_c + x_s (P̂_s/P̂_x)^(1−e) E_x
    final_purchases =
        goods.weight(log_price) * (consumption_shares * (spending.consumption * goods.weight(-log_index_c)) +
                                   investment_shares * (spending.investment * goods.weight(-log_index_x)));
  }

  void factor_prices() {
    // The unknown is ln V̂. If investment stops, a sector that sells only for investment has no output and so no log.
    // Its unknown is therefore ln((V̂ + 1/4)/(1 + 1/4)). A sector with a factor of its own cuts its price instead.
    const Value can_stop = frictions.labour ? 0 : world.can_stop() * not_negative(-resource_shares);
    cushion = can_stop * benchmark_output / 4;
    cushioned_activity = (benchmark_output + cushion) * exp(log_activity);
    activity = cushioned_activity - cushion;

    // V_s = ν_s × benchmark G_s × V̂_s, and Y = Σ_s V_s. Capital earns α of each, and a resource earns φ_s.
    value_added = sum_over_sectors(value_added_shares, activity);
    wage_bill =
        parameters.has_resources() ? sum_over_sectors(labour_shares * value_added_shares, activity) : (1 - alpha) * gdp;

    // What a unit of capital and a worker earn on average: r̂ = Ŷ/K̂, and ŵ = the change in the wage bill over L̂.
    const Value log_gdp_change = log_gdp - log(benchmark_gdp);
    const Value log_mean_rental = log_gdp_change - (log_capital - log(benchmark_capital));
    log_mean_wage =
        (parameters.has_resources() ? log(wage_bill / benchmark_wage_bill) : log_gdp_change) - log(population);

    // A factor that cannot move earns its sector's own rate: r̂_s = V̂_s/K̂_s and ŵ_s = V̂_s/(Ĥ_s L̂).
    const Value log_rental =
        frictions.capital ? where(holds_factors, log_activity - log_sector_capital, log_mean_rental) : log_mean_rental;
    const Value log_employment = log_incumbents + log_job_growth + log(population);
    log_wage = frictions.labour ? where(holds_factors, log_activity - log_employment, log_mean_wage) : log_mean_wage;

    // The price of value added: v̂_s = r̂_s^α ŵ_s^(1−α−φ) V̂_s^φ. An idle resource is priced as labour.
    const Value log_rent =
        parameters.has_resources() ? where(holds_factors * has_buyers, log_activity, log_mean_wage) : 0;
    log_factor_price = alpha * log_rental + labour_shares * log_wage + resource_shares * log_rent;
  }

  void production() {
    // The price of a sector's bundle of inputs: m̂_s^(1−e) = Σ_k γ_sk P̂_k^(1−e) / (1 − ν_s), or 1 if it has none.
    const Nest inputs(parameters.elasticity_inputs), mix(parameters.elasticity_value_added);
    const Value input_shares = 1 - value_added_shares, uses_no_inputs = not_negative(1e-12 - input_shares);
    const Value input_terms = world.over_inputs(inputs.term(log_price)) / (input_shares + uses_no_inputs);
    const Value log_input_price = inputs.index(input_terms + uses_no_inputs * inputs.term(0));

    // Unit cost: (ĉ_s ẑ_s)^(1−e) = ν_s v̂_s^(1−e) + (1 − ν_s) m̂_s^(1−e)
    const Value log_bundle_cost =
        mix.index(value_added_shares * mix.term(log_factor_price) + input_shares * mix.term(log_input_price));
    log_cost = log_bundle_cost - log(world.productivity());

    // The share of value added in output changes by (v̂/(ĉ ẑ))^(1−e), and that of inputs by (m̂/(ĉ ẑ))^(1−e).
    // A sector with no value added keeps output itself as its unknown.
    value_added_share_change = mix.weight(holds_factors * (log_factor_price - log_bundle_cost));
    output = activity / value_added_share_change;
    const Value input_bill = output * mix.weight(log_input_price - log_bundle_cost);

    // Spending on a good, M_s, is final spending and each sector k's share γ_ks (P̂_s/m̂_k)^(1−e) of its bill for inputs.
    purchases =
        inputs.weight(log_price) * world.over_users(input_bill * inputs.weight(-log_input_price)) + final_purchases;
  }

  /// Country i spends reach_ijs × ĉ_js^(−e) × P̂_is^e M_is on a route: the route's term, a supply term and a demand
  /// term. These are the sums of that over the routes, less the importer's own term or the exporter's.
  struct TradeSums {
    Value supply_access, dutiable_supply, market_access, taxable_demand, home_reach;
    /// The tables of what goes to the exporter's country.
    std::vector<Routes> paid_abroad;
  };

  /// Of that spending, the importer's households get the tariff, the exporter's get the export tax, and the producer
  /// gets the rest. So there are four tables of routes.
  auto divided(const auto& reach) const {
    const auto receipts = [=](const Route& route) {
      return reach(route) / ((1 + route.tariff) * (1 + route.export_tax));
    };
    return world.by_route(
        reach, [=](const Route& route) { return reach(route) * route.tariff / (1 + route.tariff); }, receipts,
        [=](const Route& route) { return receipts(route) * route.export_tax; });
  }

  /// The elasticity is θ, and a route's reach is its access D = π X^(−θ), where X is the shocks' effect on its price.
  TradeSums with_free_choice(const Value& supply, const Value& demand) {
    const auto [access, duty, receipts, tax] = divided([](const Route& route) { return route.access; });
    const std::vector<Value> supplied = world.over_exporters({access, duty}, supply);
    return {supplied[0],
            supplied[1],
            world.over_importers(receipts, demand),
            has_export_taxes ? world.over_importers(tax, demand) : 0,
            world.at_home(access),
            has_export_taxes ? std::vector{receipts, tax} : std::vector{receipts}};
  }

  /// The elasticity is ε, and a route's reach is ω X^(−ε). Each year the share ζ of purchases goes to the best
  /// supplier:
  ///     ω_ijs = (1 − ζ) ω_ijs,−1 + ζ π_ijs (X_ijs ĉ_js/B̂_is)^(ε−θ),   where B̂_is^(−θ) = Σ_j D_ijs ĉ_js^(−θ).
  TradeSums with_slow_suppliers(const Value& supply, const Value& demand) {
    const auto [reach, duty, receipts, tax] =
        divided([&](const Route& route) { return route.price_to_the(-short_run[route.sector]); });
    const auto [access, pull] = world.by_route(
        [](const Route& route) { return route.access; },
        [&](const Route& route) {
          return route.share * route.price_to_the(short_run[route.sector] - benchmark.theta[route.sector]);
        });
    const Value switching = world.by_sector([&](int s) { return parameters.switching_in(s); });
    const Value log_own_cost = model.acting_slowly(log_cost, switching), best_supply = exp(-theta * log_own_cost);
    const Value appeal = exp((elasticity - theta) * log_own_cost);
    log_best_price = log(world.over_exporters({access}, best_supply)[0] + stand_in * best_supply) / -theta;
    const Value switchers = switching * exp((theta - elasticity) * log_best_price);

    SupplierSums::Tables tables{pull, {reach, duty}, {receipts}};
    if (has_export_taxes) tables.over_importers.push_back(tax);
    const std::vector<Value> sums = world.over_weighted_routes(tables, {switchers, appeal, demand, supply});
    const Value drawn_home = world.at_home(pull) * switchers * appeal;
    const Value home_weight =
        (1 - switching) * accumulated(drawn_home, world.opening_home_weight(), 1 - switching) + drawn_home;
    return {sums[0],
            sums[1],
            sums[2],
            has_export_taxes ? sums[3] : 0,
            world.at_home(reach) * home_weight,
            tables.over_importers};
  }

  void trade() {
    const Value supply = exp(-elasticity * log_cost);
    const Value demand = purchases * exp(elasticity * log_price);
    const TradeSums sums = frictions.sourcing ? with_slow_suppliers(supply, demand) : with_free_choice(supply, demand);
    foreign = {sums.paid_abroad, supply, demand, gdp};

    // P̂_is^(−e) = Σ_j reach_ijs ĉ_js^(−e).
    const Value supply_access = sums.supply_access + stand_in * supply;
    model.equation("price index", log_price, log(supply_access) / -elasticity, purchases);
    home_share = (sums.home_reach + stand_in) * supply / supply_access;

    // G_js is the sum of the producer's receipts. A sector with no buyer has only the equation ln V̂ = 0.
    const Value sales = supply * sums.market_access;
    const Value no_buyers = 1 - has_buyers;
    const Value sales_change =
        (sales * value_added_share_change + cushion) * (has_buyers / (benchmark_output + cushion + no_buyers)) +
        no_buyers;
    model.equation("market clearing", log_activity, log(sales_change), cushioned_activity / value_added_share_change);

    tariff_revenue = sum_over_sectors(demand, sums.dutiable_supply);
    duties = demand * sums.dutiable_supply;
    export_taxes = supply * sums.taxable_demand;
    export_tax_revenue = has_export_taxes ? sum_over_sectors(supply, sums.taxable_demand) : 0;
  }

  /// The lasting deficit Δ is paid for by a transfer.
  void transfers() {
    const Value deficit = world.by_country(problem.transfers.empty() ? benchmark.transfers : problem.transfers);
    if (parameters.deficit_rule == DeficitRule::world) {
      // It is Δ W, where W is world GDP.
      transfer = deficit * world.bloc_size(gdp);
      return;
    }
    // Before borrowing a country may spend Ξ (Y + R + Δ Ŷ), with the one factor Ξ at which the transfers sum to zero.
    const Value claimed = deficit * gdp / benchmark_gdp, wanted = gdp + tariff_revenue + export_tax_revenue + claimed;
    transfer = claimed - wanted * (world.bloc_size(claimed) / world.bloc_size(wanted));
  }

  /// The conditions are those of every dynamic model, in dynamics/model/households.hpp.
  void households() {
    // By Walras' law one equation is redundant, and the price level is free. Adding ln W to one equation of every
    // country fixes it, since the equations can then all hold only if W = 1.
    const Value assumed = foreign.assumed_term(log_gdp);
    const Value numeraire = needs_numeraire * log(world.numeraire_bloc_size(gdp));
    model.report("numeraire", numeraire);
    foreign.transfers = transfer;

    const Household<Value> household{.alpha = alpha,
                                     .log_rho = rules.log_investment_share + log(alpha / rules.alpha),
                                     .log_population = log(population),
                                     .initial_gdp = initial_gdp,
                                     .anchor = world.by_country(problem.anchor)};
    year = household_year(rules, household, spending, {gdp, log_gdp, log_price_c, log_price_x}, log_capital, math);
    if (frictions.capital) {
      // Each sector values its own capital. It is counted as if the sector were as large as the country.
      year.log_price_capital = log_price_of_capital(rules, log_price_x, log_investment_rate);
      year.log_payoff =
          log_payoff(rules, alpha * benchmark_gdp * exp(log_activity), log_sector_capital + log(benchmark_capital),
                     year.log_price_capital, installed, math);
    }
    if (frictions.labour) hiring(log_discount_factor(rules, household, year));
    const HouseholdYear<Value> next = year.map(next_year);

    const Condition<Value> accounts = budget(rules, household, gdp, year.spending, assets, next_stocks.assets,
                                             tariff_revenue + export_tax_revenue + transfer);
    const auto investing = [&](bool at_horizon) {
      return investment_condition(rules, household, year, next_stocks, next, at_horizon);
    };
    const auto saving = [&](bool at_horizon) {
      return saving_condition(rules, household, year, assets, next_stocks, next, at_horizon, math);
    };
    model.equation("GDP", 1 + (rules.links_years() ? 0 : numeraire), value_added / gdp);
    model.equation("budget", accounts.left + (rules.links_years() ? numeraire : 0) + assumed, accounts.right);
    if (frictions.capital) {
      investment_by_sector(investing(false));
    } else {
      const Condition<Value> accumulation = capital_accumulation(year, next_stocks);
      model.equation("capital", accumulation.left, accumulation.right);
      with_terminal_condition("investment", investing(false), investing(true));
    }
    with_terminal_condition("saving", saving(false), saving(true));
  }

  void investment_by_sector(const Condition<Value>& euler) {
    // In the last year, and in a sector that holds no capital, X = δK.
    const Value above_replacement = log_investment_rate - rules.log_delta;
    model.equation("capital Euler",
                   where(is_last_year, above_replacement, where(holds_factors, euler.error(), above_replacement)), 0,
                   sector_size);

    // The country's stock and its investment are the sums of the sectors'.
    const Value benchmark_stocks = capital_shares * benchmark_capital;
    model.equation("capital", next_stocks.log_capital,
                   log(sum_over_sectors(benchmark_stocks, exp(log_sector_capital + log_capital_growth))));
    model.equation("investment", spending.log_consumption + spending.v - log_price_x,
                   log(sum_over_sectors(benchmark_stocks, exp(log_sector_capital + log_investment_rate))));
  }

  void hiring(const Value& log_discount) {
    // Recruits are as many as those who leave: Σ_s h_s N_s = 1, where N = n Ĥ_−1. This sets their price Ω̂.
    model.equation("recruits", sum_over_sectors(wage_bill_shares, exp(log_hiring_rate + log_incumbents)), 1);

    // A sector hires until a job costs what it is worth: Ĵ = Ω̂ n^(1−μL).
    const double mu = parameters.labour_mu;
    const Value log_job = model.unknown("recruit's price") + (1 - mu) * log_hiring_rate;

    // Ĵ = (1 − β (1 − μL λ)) ŵ + m′ Ĵ′ (1 − λ + (1 − μL) λ n′^μL), where m′ discounts next year's money per head.
    const Value log_utility = year.log_marginal_utility + log(population);
    const Value later = next_year(log_utility + log_job + log((1 - mu) * hired + (1 - turnover)));
    const Value worth =
        (1 - parameters.beta * (1 - mu * turnover)) * exp(log_wage) + exp(later + (log_discount - log_utility));

    // In the last year every job is worth the average wage. A sector that holds no workers has n = 1.
    const Value error = where(is_last_year, log_job - log_mean_wage, log_job - log(worth));
    model.equation("hiring", where(holds_factors, error, log_hiring_rate), 0, sector_size);
  }

  void with_terminal_condition(std::string_view name, const Condition<Value>& usual, const Condition<Value>& last) {
    model.equation(name, where(is_last_year, last.left, usual.left), where(is_last_year, last.right, usual.right));
  }

  /// The fields of dynamics/model/paths.hpp. Nominal values are deflated afterwards.
  void results() {
    model.report("sectors/output", positive_part(output));
    model.report("sectors/value_added", value_added_shares * activity);
    model.report("sectors/price", exp(log_price));
    model.report("sectors/unit_cost", exp(log_cost));
    model.report("sectors/spending", positive_part(purchases));
    model.report("sectors/exports", without_rounding(output + export_taxes - home_share * purchases, output));
    model.report("sectors/imports", without_rounding((1 - home_share) * purchases - duties, purchases));
    model.report("sectors/home_share", home_share);
    model.report("sectors/best_price", exp(frictions.sourcing ? log_best_price : log_price));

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
    model.report("wage", wage_bill / population);
    model.report("rental_rate", alpha * gdp / capital);
    model.report("tariff_revenue", tariff_revenue);
    model.report("export_tax_revenue", export_tax_revenue);
    model.report("transfers", transfer);
    model.report("intermediates_produced", sum_over_sectors(output));
    model.report("intermediates_used", used);
    model.report("home_share", sum_over_sectors(home_share, purchases) / used);
    const Value weights = world.by_country_and_sector(benchmark.spending);
    model.report("price_intermediates", exp(sum_over_sectors(weights / sum_over_sectors(weights), log_price)));

    // Where a factor moves freely, each sector uses it in proportion to what it pays for it.
    const Value sector_capital = frictions.capital ? capital_shares * benchmark_capital * exp(log_sector_capital)
                                                   : value_added_shares * activity * (capital / gdp);
    model.report("sectors/capital", sector_capital);
    model.report("sectors/investment",
                 sector_capital *
                     (frictions.capital ? exp(log_investment_rate) : spending.investment / exp(log_price_x) / capital));
    model.report("price_capital", frictions.capital
                                      ? sum_over_sectors(sector_capital, exp(year.log_price_capital)) / capital
                                      : exp(year.log_price_capital));
    const Value incumbents = frictions.labour ? wage_bill_shares * exp(log_incumbents)
                                              : labour_shares * value_added_shares * activity / wage_bill;
    model.report("sectors/incumbents", incumbents);
    model.report("sectors/hires", turnover * incumbents * exp(log_hiring_rate));
    model.report("sectors/employment", population * incumbents * exp(log_job_growth));
  }

  Formulas& model;
  const World& world;
  ForeignPayments& foreign;
  const Problem& problem = world.problem;
  const Rules& rules = problem.rules;
  const Parameters& parameters = problem.parameters;
  const Frictions& frictions = rules.frictions;
  const SectorEconomy& benchmark = world.benchmark;
  ValueMath math;

  // What is given: θ_s, ε_s, λ, α_i, φ_s, ν_is, c_is, x_is and L_i.
  const Value theta = world.by_sector([&](int s) { return benchmark.theta[s]; });
  const std::vector<double> short_run = short_run_elasticities(parameters, benchmark);
  const Value elasticity = frictions.sourcing ? world.by_sector([&](int s) { return short_run[s]; }) : theta;
  const double turnover = parameters.labour_turnover;
  const Value alpha = world.by_country(problem.economy.capital_shares);
  const Value resource_shares =
      parameters.has_resources() ? world.by_sector([&](int s) { return parameters.resource_share_in(s); }) : 0;
  const Value labour_shares = 1 - alpha - resource_shares;
  const Value value_added_shares = world.by_country_and_sector(benchmark.value_added_shares);
  const Value consumption_shares = world.basket(benchmark.consumption_row());
  const Value investment_shares = world.basket(benchmark.investment_row());
  const Value population = world.fundamental(&Fundamentals::population);
  const Value initial_gdp = world.by_country(problem.initial_gdp);
  const Value stand_in = world.stand_in_supplier();

  // Flags, which are 1 or 0.
  const bool has_export_taxes = has_kind(problem.timeline.shocks(), ShockKind::export_tax);
  const Value has_buyers = world.has_buyers();
  const Value needs_numeraire = world.needs_numeraire(), is_last_year = world.is_last_year();

  // The benchmark, with each sector's share of its capital and, h_s, of its wage bill.
  const Value benchmark_output = has_buyers * world.by_country_and_sector(benchmark.output);
  const Value benchmark_gdp = world.by_country(benchmark.gdp);
  const Value benchmark_capital = world.by_country(benchmark.investment) / rules.delta;
  const Value sector_size = value_added_shares * world.by_country_and_sector(benchmark.output);
  const Value holds_factors = 1 - not_negative(-sector_size);
  const Value capital_shares = sector_size / sum_over_sectors(sector_size);
  const Value benchmark_wage_bill = sum_over_sectors(labour_shares, sector_size);
  const Value wage_bill_shares = labour_shares * sector_size / benchmark_wage_bill;

  // The unknowns. A year leaves its stocks to the next, and a steady state uses the capital that it leaves.
  const Value log_activity = model.unknown("output");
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
  Value log_investment_rate, installed, log_capital_growth, log_sector_capital;
  Value log_hiring_rate, hired, log_job_growth, log_incumbents;
  Value log_price_c, log_price_x, final_purchases;
  Value cushion, cushioned_activity, activity, value_added, wage_bill, log_mean_wage, log_wage, log_factor_price;
  Value log_cost, value_added_share_change, output, purchases;
  Value log_best_price, home_share, duties, export_taxes, tariff_revenue, export_tax_revenue, transfer;
  HouseholdYear<Value> year;
};

}  // namespace

void write_equations(Formulas& model, const World& world, ForeignPayments& foreign) {
  const Equilibrium written(model, world, foreign);
}

}  // namespace dyntrade::sectors
