#include "cycles/closures/equations.hpp"

#include <string>

#include "base/error.hpp"
#include "cycles/closures/calvo.hpp"

namespace dyntrade::cycles::closures {
namespace {

/// One country's unknowns and equations. A version without some sector leaves its unknowns at zero, and has none of its
/// equations.
class CountryBlock {
 public:
  CountryBlock(EquationSystem& model, const Economy& economy, Closure closure, const Country<double>& steady, int index)
      : model_(model), e_(economy), closure_(closure), bar_(steady), suffix_(std::to_string(index + 1)) {}

  /// All but the budget, which needs the other country's prices.
  Country<Number> build(const Number& import_price, const Number& shock) {
    s_.AT = bar_.AT * exp(shock);
    declare();
    consumption(import_price);
    labour_supply();
    production();
    if (closure_ == Closure::overlapping_generations) {
      overlapping_generations();
    } else if (is_uzawa(closure_)) {
      uzawa_discounting();
    } else {
      discounting(e_.beta, 1.0);
    }
    if (e_.has_capital()) investment(import_price);
    if (e_.rigidities) monetary_policy(*e_.rigidities);
    return s_;
  }

 private:
  Number unknown(const char* name, double steady, bool exists = true) {
    return exists ? model_.variable(name + suffix_, steady) : Number(0.0);
  }
  void equation(const char* name, const Number& left, const Number& right) {
    model_.equation(name + (" in country " + suffix_), left, right);
  }

  /// The gross inflation of a price that is given in units of the country's own traded good.
  Number inflation_of(const char* name, const Number& relative_price) {
    const Number inflation = unknown(name, 1);
    equation(name, inflation, s_.inflation * relative_price / last(relative_price));
    return inflation;
  }
  /// Marginal cost over the price of a good sold at home, which is 1 unless prices are sticky.
  Number marginal_cost(const std::string& sector, const Number& inflation) {
    const Number cost = unknown(("marginal cost of " + sector).c_str(), 1);
    Contracts{e_.beta, e_.rigidities->price_stickiness, e_.rigidities->price_indexation}.add_to(
        model_, "price setting for " + sector + " in country " + suffix_, inflation, cost);
    return cost;
  }
  Number above_habit() const { return e_.habit() > 0 ? s_.c - e_.habit() * last(s_.c) : s_.c; }

  void declare() {
    const bool capital = e_.has_capital(), nontraded = e_.has_nontraded();
    s_.pT = unknown("pT", bar_.pT);
    s_.pC = unknown("pC", bar_.pC);
    s_.w = unknown("w", bar_.w);
    s_.c = unknown("c", bar_.c);
    s_.cT = unknown("cT", bar_.cT);
    s_.ch = unknown("ch", bar_.ch);
    s_.cm = unknown("cm", bar_.cm);
    s_.l = unknown("l", bar_.l);
    s_.lT = unknown("lT", bar_.lT);
    s_.yT = unknown("yT", bar_.yT);
    s_.M = unknown("M", bar_.M);
    s_.pI = unknown("pI", bar_.pI, capital);
    s_.r = unknown("r", bar_.r, capital);
    s_.x = unknown("x", bar_.x, capital);
    s_.xh = unknown("xh", bar_.xh, capital);
    s_.xm = unknown("xm", bar_.xm, e_.imports_investment());
    s_.k = unknown("k", bar_.k, capital);
    s_.kT = unknown("kT", bar_.kT, capital);
    s_.qN = unknown("qN", bar_.qN, nontraded);
    s_.cN = unknown("cN", bar_.cN, nontraded);
    s_.lN = unknown("lN", bar_.lN, nontraded);
    s_.kN = unknown("kN", bar_.kN, nontraded);
    s_.yN = unknown("yN", bar_.yN, nontraded);
    s_.inflation = unknown("inflation", 1, e_.rigidities.has_value());
  }

  void consumption(const Number& import_price) {
    const Number home = 1 + e_.eta * s_.qN, foreign = import_price + e_.eta * s_.qN;
    const double between = e_.nontraded_elasticity;
    equation("price of traded goods", s_.pT, price_index(e_.alpha_t, home, foreign, e_.elasticity));
    equation("price of consumption", s_.pC, price_index(e_.alpha_n, s_.pT, s_.qN, between));
    equation("traded consumption", s_.cT, e_.alpha_n * pow(s_.pT / s_.pC, -between) * s_.c);
    equation("home consumption", s_.ch, e_.alpha_t * pow(home / s_.pT, -e_.elasticity) * s_.cT);
    equation("imported consumption", s_.cm, (1 - e_.alpha_t) * pow(foreign / s_.pT, -e_.elasticity) * s_.cT);
    if (e_.has_nontraded()) {
      equation("non-traded consumption", s_.cN, (1 - e_.alpha_n) * pow(s_.qN / s_.pC, -between) * s_.c);
    }
  }

  void labour_supply() {
    if (e_.preferences == Preferences::cobb_douglas) {
      return equation("labour supply", (1 - e_.xi) * s_.c, e_.xi * (1 - s_.l) * s_.w / s_.pC);
    }
    const Number wage_asked = e_.chi_0 * pow(s_.l, -e_.chi) * pow(above_habit(), e_.sigma);
    if (!e_.rigidities) return equation("labour supply", wage_asked, s_.w / s_.pC);
    const Rigidities& wages = *e_.rigidities;
    const double damping = 1 - e_.chi * (1 + wages.wage_markup) / wages.wage_markup;
    Contracts{e_.beta, wages.wage_stickiness, wages.wage_indexation, damping}.add_to(
        model_, "wage setting in country " + suffix_, inflation_of("wage inflation", s_.w), wage_asked * s_.pC / s_.w);
  }

  void production() {
    if (e_.rigidities) s_.marginal_cost = marginal_cost("traded goods", s_.inflation);
    const Number cost = s_.marginal_cost;
    const double in_traded = e_.factor_elasticity_t, in_nontraded = e_.factor_elasticity_n;
    equation("traded output", s_.yT, output_from(s_.AT * s_.lT, s_.kT, e_.omega_t, in_traded));
    equation("traded labour", s_.w * s_.lT, cost_share(e_.omega_t, s_.w / (s_.AT * cost), in_traded) * cost * s_.yT);
    equation("labour market", s_.lT + s_.lN, s_.l);
    if (e_.has_capital()) {
      equation("traded capital", s_.r * s_.kT, cost_share(1 - e_.omega_t, s_.r / cost, in_traded) * cost * s_.yT);
      equation("capital market", s_.kT + s_.kN, last(s_.k));
    }
    if (!e_.has_nontraded()) return;
    Number unit_cost = s_.qN;
    if (e_.rigidities) unit_cost *= marginal_cost("non-traded goods", inflation_of("non-traded inflation", s_.qN));
    equation("non-traded output", s_.yN, output_from(s_.lN, s_.kN, e_.omega_n, in_nontraded));
    equation("non-traded labour", s_.w * s_.lN,
             cost_share(e_.omega_n, s_.w / unit_cost, in_nontraded) * unit_cost * s_.yN);
    equation("non-traded capital", s_.r * s_.kN,
             cost_share(1 - e_.omega_n, s_.r / unit_cost, in_nontraded) * unit_cost * s_.yN);
    equation("non-traded market", s_.yN, s_.cN + e_.eta * (s_.ch + s_.cm));
  }

  void investment(const Number& import_price) {
    const double elasticity = e_.epsilon_i();
    equation("price of investment", s_.pI, price_index(e_.alpha_i, Number(1.0), import_price, elasticity));
    equation("home investment", s_.xh, e_.alpha_i * pow(s_.pI, elasticity) * s_.x);
    if (e_.imports_investment()) {
      equation("imported investment", s_.xm, (1 - e_.alpha_i) * pow(import_price / s_.pI, -elasticity) * s_.x);
    }
    equation("accumulation", (1 + e_.growth(closure_)) * s_.k, (1 - e_.delta) * last(s_.k) + s_.x);
    const Number installed = e_.rigidities ? price_of_capital(e_.rigidities->investment_cost) : s_.pI;
    equation("return on capital", installed / s_.pC, s_.M * next((s_.r + (1 - e_.delta) * installed) / s_.pC));
  }

  /// Investing more costs more now, and less next quarter. The cost itself is of second order, so no budget has it.
  Number price_of_capital(double cost) {
    const Number price = unknown("pK", bar_.pI), growth = s_.x / last(s_.x), goods = s_.pI / s_.pC;
    equation("investment", price / s_.pC,
             goods * (1 + cost * (growth - 1)) - s_.M * next(goods * cost / 2 * (growth * growth - 1)));
    return price;
  }

  void monetary_policy(const Rigidities& rule) {
    s_.consumer_inflation = inflation_of("consumer price inflation", s_.pC);
    const Number rate = s_.interest_rate = unknown("R", 1 / e_.beta);
    equation("nominal bonds", rate * s_.M, next(s_.consumer_inflation));
    equation("interest-rate rule", e_.beta * rate,
             pow(e_.beta * last(rate), rule.rate_smoothing) *
                 pow(s_.consumer_inflation, rule.inflation_response * (1 - rule.rate_smoothing)));
  }

  /// `foresight` scales marginal utility by what consuming does to the household's own patience.
  void discounting(const Number& beta, const Number& foresight) {
    s_.lambda = unknown("lambda", bar_.lambda * foresight.value());
    equation("marginal utility", s_.lambda, marginal_utility(e_, above_habit(), s_.l) * foresight);
    equation("discount factor", s_.M, beta * next(s_.lambda) / s_.lambda);
  }

  /// Dividing by steady-state values sets the constant of each country so that its factor is β there.
  void uzawa_discounting() {
    const Number felicity = utility(e_, above_habit(), s_.l);
    Number beta, slope;
    if (e_.preferences == Preferences::cobb_douglas) {
      const Number bundle = consumption_leisure(e_, s_.c, s_.l);
      beta = 1 / (1 + (1 / e_.beta - 1) * bundle / bundle.value());
      slope = -beta * (1 - beta) * pow(bundle, e_.sigma - 1);
    } else {
      beta = 1 - (1 - e_.beta) * exp(felicity - felicity.value());
      slope = beta - 1;
    }
    if (closure_ == Closure::uzawa) return discounting(beta, 1.0);
    s_.V = model_.level_variable("V" + suffix_, felicity.value() / (1 - e_.beta), bar_.lambda * bar_.c / (1 - e_.beta));
    equation("lifetime utility", s_.V, felicity + beta * next(s_.V));
    const Number foresight = 1 + slope * next(s_.V);
    if (!(foresight.value() > 0)) throw NoSolution("no steady state: consuming more would lower lifetime utility");
    discounting(beta, foresight);
  }

  void overlapping_generations() {
    const double n = e_.population_growth;
    s_.theta1 = unknown("Theta1_", 1 / (1 - bar_.M * std::pow(e_.beta / bar_.M, 1 / e_.sigma)));
    s_.theta2 = unknown("Theta2_", 1 / (1 - bar_.M));
    const Number wage = s_.w / s_.pC;
    const Number patience = e_.beta * pow(wage / next(wage), (1 - e_.xi) * (1 - e_.sigma));
    const Number newborn = e_.xi * wage * s_.theta2 / s_.theta1;
    equation("discount factor", s_.M, patience * pow(next((1 + n) * s_.c - n * newborn) / s_.c, -e_.sigma));
    equation("propensity to consume", s_.theta1, 1 + s_.M * pow(patience / s_.M, 1 / e_.sigma) * next(s_.theta1));
    equation("human wealth", s_.theta2, 1 + s_.M * next(wage * s_.theta2) / wage);
  }

  EquationSystem& model_;
  const Economy& e_;
  Closure closure_;
  const Country<double>& bar_;
  std::string suffix_;
  Country<Number> s_;
};

/// Sets the price at which `seller` exports. `receipts` is that price over its price at home, in one currency, and
/// `import_price` the same price in units of the buyer's own good.
void add_export_pricing(EquationSystem& model, const Economy& e, const std::string& name, const Country<Number>& seller,
                        const Country<Number>& buyer, const Number& receipts, const Number& import_price) {
  const Rigidities& rigidities = *e.rigidities;
  const Number inflation = model.variable("inflation of " + name, 1);
  model.equation("inflation of " + name, inflation,
                 rigidities.local_currency_pricing ? buyer.inflation * import_price / last(import_price)
                                                   : seller.inflation * receipts / last(receipts));
  Contracts{e.beta, rigidities.export_stickiness, rigidities.price_indexation}.add_to(
      model, "price setting for " + name, inflation, seller.marginal_cost / receipts);
}

void add_bond_market(World& world, const Economy& e, Closure closure, const SteadyState& steady, double unit) {
  EquationSystem& model = world.model;
  const auto& [one, two] = world.countries;
  const double growth = e.growth(closure);
  const Number b = world.bond = model.level_variable("b", steady.assets(growth), unit);
  const Number price = model.variable("Q", steady.countries[0].M);
  model.equation("balance of payments", world.inflow, last(b) - (1 + growth) * price * b);

  Number first = one.M, second = two.M * world.real_exchange_rate / next(world.real_exchange_rate);
  if (closure == Closure::portfolio_cost) {
    first -= e.portfolio_cost * b * one.pC;
    second += e.portfolio_cost * b * one.pC / (e.nu * world.q);
  } else if (closure == Closure::debt_elastic) {
    second *= exp(e.debt_elasticity * b * one.pC);
  }
  model.equation("country 1's demand for bonds", price, first);
  model.equation("country 2's demand for bonds", price, second);
}

}  // namespace

World::World(const Economy& e, Closure closure, const SteadyState& steady) {
  const std::array<Number, 2> shocks{model.shock("productivity1", e.persistence, e.shock_sd),
                                     model.shock("productivity2", e.persistence, e.shock_sd)};
  model.correlate(shocks[0], shocks[1], e.shock_correlation);
  q = model.variable("q", steady.q());
  real_exchange_rate = model.variable("rer", steady.real_exchange_rate());
  // What each country pays for imports and gets for exports, in its own good. Sticky prices break the law of one price.
  std::array<Number, 2> import_price{q, 1 / q}, receipts{1.0, 1.0};
  if (e.rigidities) {
    import_price = {model.variable("import price 1", q.value()), model.variable("import price 2", 1 / q.value())};
    receipts = {q * import_price[1], import_price[0] / q};
  }
  for (const int i : {0, 1}) {
    countries[i] = CountryBlock(model, e, closure, steady.countries[i], i).build(import_price[i], shocks[i]);
  }
  const auto& [one, two] = countries;
  if (e.rigidities) {
    add_export_pricing(model, e, "country 1's exports", one, two, receipts[0], import_price[1]);
    add_export_pricing(model, e, "country 2's exports", two, one, receipts[1], import_price[0]);
  }
  // Flows are measured against trade, which at a lopsided steady state is a tiny part of the richer country's income.
  const double trade = (q * one.imports() / one.pC).value();
  if (closure != Closure::autarky) inflow = model.level_variable("W", steady.inflow, trade);

  model.equation("country 1's budget", one.pC * one.c + one.pI * one.x,
                 one.gdp() + (receipts[0] - 1) * e.nu * two.imports() + one.pC * inflow);
  model.equation("country 2's budget", two.pC * two.c + two.pI * two.x,
                 two.gdp() + (receipts[1] - 1) * one.imports() / e.nu - two.pC * inflow / (e.nu * real_exchange_rate));
  model.equation("goods markets", import_price[0] * one.imports(),
                 receipts[0] * e.nu * two.imports() + one.pC * inflow);
  model.equation("real exchange rate", real_exchange_rate, q * two.pC / one.pC);

  if (closure == Closure::complete_markets) {
    const Number weight = two.lambda / (real_exchange_rate * one.lambda);
    model.equation("risk sharing", weight, weight.value());
  } else if (closure != Closure::autarky) {
    add_bond_market(*this, e, closure, steady, trade);
  }
}

}  // namespace dyntrade::cycles::closures
