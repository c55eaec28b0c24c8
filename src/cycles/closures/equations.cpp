#include "cycles/closures/equations.hpp"

#include <string>

#include "base/error.hpp"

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
    production();
    if (closure_ == Closure::overlapping_generations) {
      overlapping_generations();
    } else if (is_uzawa(closure_)) {
      uzawa_discounting();
    } else {
      discounting(e_.beta, 1.0);
    }
    if (e_.has_capital()) investment(import_price);
    return s_;
  }

 private:
  Number unknown(const char* name, double steady, bool exists = true) {
    return exists ? model_.variable(name + suffix_, steady) : Number(0.0);
  }
  void equation(const char* name, const Number& left, const Number& right) {
    model_.equation(name + (" in country " + suffix_), left, right);
  }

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
    if (e_.preferences == Preferences::cobb_douglas) {
      equation("labour supply", (1 - e_.xi) * s_.c, e_.xi * (1 - s_.l) * s_.w / s_.pC);
    } else {
      equation("labour supply", e_.chi_0 * pow(s_.l, -e_.chi) * pow(s_.c, e_.sigma), s_.w / s_.pC);
    }
  }

  void production() {
    const auto output = [](const Number& labour, const Number& capital, double omega) {
      return omega == 1 ? labour : pow(labour / omega, omega) * pow(capital / (1 - omega), 1 - omega);
    };
    equation("traded output", s_.yT, output(s_.AT * s_.lT, s_.kT, e_.omega_t));
    equation("traded labour", s_.w * s_.lT, e_.omega_t * s_.yT);
    equation("labour market", s_.lT + s_.lN, s_.l);
    if (e_.has_capital()) {
      equation("traded capital", s_.r * s_.kT, (1 - e_.omega_t) * s_.yT);
      equation("capital market", s_.kT + s_.kN, last(s_.k));
    }
    if (e_.has_nontraded()) {
      equation("non-traded output", s_.yN, output(s_.lN, s_.kN, e_.omega_n));
      equation("non-traded labour", s_.w * s_.lN, e_.omega_n * s_.qN * s_.yN);
      equation("non-traded capital", s_.r * s_.kN, (1 - e_.omega_n) * s_.qN * s_.yN);
      equation("non-traded market", s_.yN, s_.cN + e_.eta * (s_.ch + s_.cm));
    }
  }

  void investment(const Number& import_price) {
    const double elasticity = e_.epsilon_i();
    equation("price of investment", s_.pI, price_index(e_.alpha_i, Number(1.0), import_price, elasticity));
    equation("home investment", s_.xh, e_.alpha_i * pow(s_.pI, elasticity) * s_.x);
    if (e_.imports_investment()) {
      equation("imported investment", s_.xm, (1 - e_.alpha_i) * pow(import_price / s_.pI, -elasticity) * s_.x);
    }
    equation("accumulation", (1 + e_.growth(closure_)) * s_.k, (1 - e_.delta) * last(s_.k) + s_.x);
    equation("return on capital", s_.pI / s_.pC, s_.M * next((s_.r + (1 - e_.delta) * s_.pI) / s_.pC));
  }

  /// `foresight` scales marginal utility by what consuming does to the household's own patience.
  void discounting(const Number& beta, const Number& foresight) {
    s_.lambda = unknown("lambda", bar_.lambda * foresight.value());
    equation("marginal utility", s_.lambda, marginal_utility(e_, s_.c, s_.l) * foresight);
    equation("discount factor", s_.M, beta * next(s_.lambda) / s_.lambda);
  }

  /// Dividing by steady-state values sets the constant of each country so that its factor is β there.
  void uzawa_discounting() {
    const Number felicity = utility(e_, s_.c, s_.l);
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
  for (const int i : {0, 1}) {
    countries[i] = CountryBlock(model, e, closure, steady.countries[i], i).build(i == 0 ? q : 1 / q, shocks[i]);
  }
  const auto& [one, two] = countries;
  // Flows are measured against trade, which at a lopsided steady state is a tiny part of the richer country's income.
  const double trade = (q * one.imports() / one.pC).value();
  if (closure != Closure::autarky) inflow = model.level_variable("W", steady.inflow, trade);

  model.equation("country 1's budget", one.pC * one.c + one.pI * one.x, one.gdp() + one.pC * inflow);
  model.equation("country 2's budget", two.pC * two.c + two.pI * two.x,
                 two.gdp() - two.pC * inflow / (e.nu * real_exchange_rate));
  model.equation("goods markets", q * one.imports(), e.nu * two.imports() + one.pC * inflow);
  model.equation("real exchange rate", real_exchange_rate, q * two.pC / one.pC);

  if (closure == Closure::complete_markets) {
    const Number weight = two.lambda / (real_exchange_rate * one.lambda);
    model.equation("risk sharing", weight, weight.value());
  } else if (closure != Closure::autarky) {
    add_bond_market(*this, e, closure, steady, trade);
  }
}

}  // namespace dyntrade::cycles::closures
