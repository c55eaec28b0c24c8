#include "cycles/customer_capital/steady_state.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade::cycles::customer_capital {

double Parameters::least_theta() const {
  if (variant == Variant::static_friction || !has_search()) return 0;
  const double largest_retail_markup = separation_rate * (markup - 1) / (match_discount() * marketing_share);
  return largest_retail_markup > 1 ? (markup - 1) / (largest_retail_markup - 1) : HUGE_VAL;
}

SteadyState steady_state(const Parameters& p) {
  using std::pow;
  SteadyState result;
  Country<double>& s = result.levels;
  const double markup = p.has_search() ? p.markup : 1, discount = p.match_discount();
  const double retail_markup = 1 + (markup - 1) / p.theta;

  // At this share of GDP, marketing capital lasts exactly one quarter.
  const double most_marketing = p.separation_rate * (markup - 1) / (discount * retail_markup);
  const bool durable = p.has_search() && p.variant != Variant::static_friction;
  const double marketing = result.marketing_share = durable ? p.marketing_share : most_marketing;
  if (marketing > most_marketing) {
    throw NoSolution(
        fmt::format("no steady state: at theta = {:.4g} profits pay for a marketing_share of at most {:.4g}, not {:g}; "
                    "lower it, or raise theta or the markup",
                    p.theta, most_marketing, marketing));
  }
  result.delta_m = durable ? (1 - p.beta) * marketing / (most_marketing - p.beta * marketing) : 1;

  s.pi = 1 - p.import_share * retail_markup / markup;
  if (!(s.pi > 0.5)) {
    throw NoSolution(fmt::format(
        "no steady state with home bias: local goods would have {:.3g} of the market; lower import_share", s.pi));
  }
  const double weight_ratio = pow((1 - s.pi) / s.pi, 1 / p.gamma);
  result.omega = 1 / (1 + weight_ratio);
  result.import_weight = weight_ratio * result.omega;
  s.Pd = s.Pf = result.omega * pow(result.omega / s.pi, 1 / (p.gamma - 1));
  s.v = s.qd = s.qf = s.Pd / retail_markup;
  s.pd = s.pf = markup * s.v;
  s.Sd = s.Sf = (s.Pd - s.v) / discount;
  result.chi = (1 - p.theta) * (retail_markup - 1) / discount;

  const double output_per_sale = 1 + result.chi * p.separation_rate + retail_markup * marketing;
  const double alpha = result.alpha = 1 - p.labour_share * retail_markup / output_per_sale;
  if (!(alpha > 0))
    throw NoSolution("no steady state: labour and profits leave nothing to capital; lower labour_share");
  s.z = 1;
  s.l = p.hours;
  s.r = 1 / p.beta - 1 + p.delta;
  s.k = s.l * pow(alpha * s.v / s.r, 1 / (1 - alpha));
  s.y = pow(s.k, alpha) * pow(s.l, 1 - alpha);
  s.w = (1 - alpha) * s.v * s.y / s.l;
  s.i = p.delta * s.k;
  const double sales = s.y / output_per_sale;
  s.c = s.Pd * sales - s.i;
  if (!(s.c > 0)) throw NoSolution("no steady state: investment leaves nothing to consume; raise labour_share");
  const double eta = result.eta = 1 / (1 + s.w * (1 - s.l) / s.c);
  s.lambda = eta * pow(s.c, eta * (1 - p.sigma) - 1) * pow(1 - s.l, (1 - eta) * (1 - p.sigma));

  s.d = s.pi * sales;
  s.f = (1 - s.pi) * sales;
  s.h = p.separation_rate * sales;
  s.ad = retail_markup * marketing * s.d;
  s.af = retail_markup * marketing * s.f;
  s.md = s.ad / result.delta_m;
  s.mf = s.af / result.delta_m;
  return result;
}

}  // namespace dyntrade::cycles::customer_capital
