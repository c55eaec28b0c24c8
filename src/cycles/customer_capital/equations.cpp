#include "cycles/customer_capital/equations.hpp"

#include <string>

namespace dyntrade::cycles::customer_capital {
namespace {

/// The equations of one country `s`, given the `other` and `x`, the price of the other's final good.
struct CountryBlock {
  EquationSystem& model;
  const Parameters& p;
  const SteadyState& steady;
  const Country<Number>& s;
  const Country<Number>& other;
  Number x;
  Number tau;
  std::string place;

  void equation(const std::string& name, const Number& left, const Number& right) const {
    model.equation(name + place, left, right);
  }
  Number discount() const { return p.beta * next(s.lambda) / s.lambda; }
  Number import_cost() const { return x * other.v; }

  void households_and_producers(const Number& innovation) const {
    const double alpha = steady.alpha, eta = steady.eta, omega = steady.omega, power = 1 - 1 / p.gamma;
    const Number final_good = pow(omega * pow(s.d, power) + steady.import_weight * pow(s.f, power), 1 / power);
    equation("technology", log(s.z), p.persistence * last(log(s.z)) + p.spillover * last(log(other.z)) + innovation);
    equation("output", s.y, s.z * pow(last(s.k), alpha) * pow(s.l, 1 - alpha));
    equation("wage", s.w, (1 - alpha) * s.v * s.y / s.l);
    equation("rental rate", s.r, alpha * s.v * s.y / last(s.k));
    equation("accumulation", s.k, (1 - p.delta) * last(s.k) + s.i);
    equation("final good", s.c + s.i, final_good);
    equation("marginal utility", s.lambda,
             eta * pow(s.c, eta * (1 - p.sigma) - 1) * pow(1 - s.l, (1 - eta) * (1 - p.sigma)));
    equation("labour supply", s.w, (1 - eta) * s.c / (eta * (1 - s.l)));
    equation("return on capital", 1.0, discount() * (next(s.r) + 1 - p.delta));
    equation("demand for local goods", s.Pd, omega * pow(final_good / s.d, 1 / p.gamma));
    equation("demand for imports", s.Pf, steady.import_weight * pow(final_good / s.f, 1 / p.gamma));
  }

  void competitive_trade() const {
    equation("local wholesale price", s.pd, s.v);
    equation("import price", s.pf, import_cost());
    equation("local retail price", s.Pd, s.pd);
    equation("retail price of imports", s.Pf, tau * s.pf);
    equation("uses of output", s.y, s.d + other.f);
  }

  void search_and_bargaining() const {
    const double theta = p.theta, survival = 1 - p.separation_rate;
    const Number cost = p.common_costs ? (s.v + import_cost()) / 2 : s.v;
    equation("local wholesale price", s.pd, theta * s.Pd + (1 - theta) * s.v);
    equation("import price", s.pf, theta * s.Pf / tau + (1 - theta) * import_cost());
    equation("local surplus", s.Sd, s.Pd - s.v + survival * discount() * next(s.Sd));
    equation("import surplus", s.Sf, s.Pf / tau - import_cost() + survival * discount() * next(s.Sf));
    equation("free entry", (1 - theta) * (s.pi * s.Sd + (1 - s.pi) * tau * s.Sf), steady.chi * cost);
    equation("matching", s.pi, s.md / (s.md + s.mf));
    equation("local customers", s.d, survival * last(s.d) + s.pi * s.h);
    equation("import customers", s.f, survival * last(s.f) + (1 - s.pi) * s.h);

    const bool switched = p.variant == Variant::switched_marketing;
    marketing("local", s.md, s.ad, s.qd, s.Sd, cost);
    marketing("import", s.mf, s.af, s.qf, s.Sf, switched ? import_cost() : cost);
    equation("uses of output", s.y,
             s.d + other.f + cost / s.v * (s.ad + (switched ? other.af : s.af) + steady.chi * s.h));
  }

  /// One kind of producer in this market, with marketing capital `m`, input `a` and shadow value `q`.
  void marketing(const std::string& kind, const Number& m, const Number& a, const Number& q, const Number& surplus,
                 const Number& cost) const {
    const Number flow = p.theta * surplus * s.h / (s.md + s.mf);
    // The static friction is the dynamic one with full depreciation, and with the steady state in place of the past.
    const bool is_static = p.variant == Variant::static_friction;
    const Number before = is_static ? Number(a.value()) : last(m);
    const double delta = steady.delta_m;
    const Number excess = a / before - delta;
    const Number carried = 1 - delta + p.phi / 2 * (pow(next(a) / m, 2.0) - delta * delta);
    equation(kind + " marketing capital", m, (1 - delta) * before + a - p.phi / 2 * before * excess * excess);
    equation(kind + " marketing", q * (1 - p.phi * excess), cost);
    equation(kind + " value of marketing", q, is_static ? flow : flow + discount() * next(q) * carried);
  }
};

}  // namespace

World::World(const Parameters& p, const SteadyState& steady) {
  const std::array<Number, 2> innovations{model.shock("technology", 0, p.shock_sd),
                                          model.shock("technology*", 0, p.shock_sd)};
  model.correlate(innovations[0], innovations[1], p.shock_correlation);
  const Number tau = steady.tariff_factor * exp(model.shock("tariff", 1));

  constexpr auto levels = Country<double>::members();
  constexpr auto unknowns = Country<Number>::members();
  const std::size_t count = p.has_search() ? unknowns.size() : Country<Number>::without_search;
  for (const int i : {0, 1}) {
    for (std::size_t j = 0; j < count; ++j) {
      const auto& [name, member] = unknowns[j];
      countries[i].*member = model.variable(name + std::string(i, '*'), steady.levels.*levels[j].second);
    }
  }
  x = model.variable("x", 1);

  for (const int i : {0, 1}) {
    const CountryBlock block{
        model, p, steady, countries[i], countries[1 - i], i == 0 ? x : 1 / x, tau, i == 0 ? " at home" : " abroad"};
    block.households_and_producers(innovations[i]);
    if (p.has_search()) {
      block.search_and_bargaining();
    } else {
      block.competitive_trade();
    }
  }
  model.equation("risk sharing", x, countries[1].lambda / countries[0].lambda);
}

Accounts::Accounts(const World& world, int country, double labour_share) {
  const Country<Number>&s = world.countries[country], &other = world.countries[1 - country];
  const Number x = country == 0 ? world.x : 1 / world.x;
  const double base_retail = s.Pd.value(), base_wholesale = s.pd.value();
  const Number absorption = base_retail * (s.d + s.f), spending = s.c + s.i;

  gdp = absorption + base_wholesale * (other.f - s.f);
  consumption = absorption * s.c / spending;
  investment = absorption * s.i / spending;
  hours = s.l;
  tfp = gdp / (pow(last(s.k), 1 - labour_share) * pow(s.l, labour_share));
  export_price = x * other.pf;
  import_price = s.pf;
  home_price = s.pd;
  const Number surplus = export_price * other.f - import_price * s.f;
  net_exports = surplus / (spending + surplus);
  const Number domestic_absorption = absorption - base_wholesale * s.f;
  import_ratio = s.f / domestic_absorption;
  import_price_ratio = import_price / ((spending - import_price * s.f) / domestic_absorption);
  retail_gap = x * other.Pf / s.Pd;
}

}  // namespace dyntrade::cycles::customer_capital
