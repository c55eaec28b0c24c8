#include "cycles/closures/country.hpp"

namespace dyntrade::cycles::closures {

using std::pow;

namespace {

/// The wage per efficiency unit at which traded goods cost 1 to make.
double break_even_wage(const Economy& e, double rental_rate) {
  const double power = 1 - e.factor_elasticity_t, odds = (1 - e.omega_t) / e.omega_t;
  if (power == 0) return pow(rental_rate, -odds);
  return std::exp(std::log1p(-odds * std::expm1(power * std::log(rental_rate))) / power);
}

}  // namespace

StationaryCountry::StationaryCountry(const Economy& economy, int country, double import_price, double discount,
                                     double growth)
    : economy_(economy), import_price_(import_price), replacement_(economy.delta + growth) {
  const Economy& e = economy;
  Country<double>& s = unit_;
  s.M = discount;
  s.AT = e.productivity[country];
  s.pI = price_index(e.alpha_i, 1.0, import_price, e.epsilon_i());
  s.r = (1 / discount - 1 + e.delta) * s.pI;
  s.w = s.AT * break_even_wage(e, s.r);
  share_t_ = cost_share(e.omega_t, s.w / s.AT, e.factor_elasticity_t);
  if (e.has_nontraded()) {
    s.qN = e.factor_elasticity_n == 1 ? pow(s.w, e.omega_n) * pow(s.r, 1 - e.omega_n)
                                      : price_index(e.omega_n, s.w, s.r, e.factor_elasticity_n);
    share_n_ = cost_share(e.omega_n, s.w / s.qN, e.factor_elasticity_n);
  }
  const double home = 1 + e.eta * s.qN;
  const double foreign = import_price + e.eta * s.qN;
  s.pT = price_index(e.alpha_t, home, foreign, e.elasticity);
  s.pC = price_index(e.alpha_n, s.pT, s.qN, e.nontraded_elasticity);
  s.cT = e.alpha_n * pow(s.pT / s.pC, -e.nontraded_elasticity);
  if (e.has_nontraded()) s.cN = (1 - e.alpha_n) * pow(s.qN / s.pC, -e.nontraded_elasticity);
  s.ch = e.alpha_t * pow(home / s.pT, -e.elasticity) * s.cT;
  s.cm = (1 - e.alpha_t) * pow(foreign / s.pT, -e.elasticity) * s.cT;
  s.yN = s.cN + e.eta * (s.ch + s.cm);
}

double StationaryCountry::hours(double c) const {
  const Economy& e = economy_;
  if (e.preferences == Preferences::cobb_douglas) return 1 - (1 - e.xi) * c / (e.xi * real_wage());
  return std::exp((e.sigma * std::log(e.above_habit(c)) + std::log(e.chi_0 / real_wage())) / e.chi);
}

double StationaryCountry::balanced_consumption() const {
  const Economy& e = economy_;
  const Country<double>& s = unit_;
  const double nontraded = s.qN * s.yN;
  const double reinvested = replacement_ * s.pI / s.r;
  const double traded = (s.pC - (1 - reinvested * (1 - share_n_)) * nontraded) / (1 - reinvested * (1 - share_t_));
  const double hours_per_unit = (share_t_ * traded + share_n_ * nontraded) / s.w;
  if (e.preferences == Preferences::cobb_douglas) return 1 / (hours_per_unit + (1 - e.xi) / (e.xi * real_wage()));
  // In logarithms, because the power overflows at extreme terms of trade.
  const double log_wage = std::log(real_wage() / e.chi_0) - e.sigma * std::log1p(-e.habit());
  return std::exp((log_wage + e.chi * std::log(hours_per_unit)) / (e.sigma - e.chi));
}

Country<double> StationaryCountry::consuming(double c) const {
  const Economy& e = economy_;
  Country<double> s = unit_;
  s.c = c;
  for (double* demand : {&s.cT, &s.cN, &s.ch, &s.cm, &s.yN}) *demand *= c;
  s.l = hours(c);
  s.lN = share_n_ * s.qN * s.yN / s.w;
  s.lT = s.l - s.lN;
  s.yT = s.w * s.lT / share_t_;
  s.kT = (1 - share_t_) * s.yT / s.r;
  s.kN = (1 - share_n_) * s.qN * s.yN / s.r;
  s.k = s.kT + s.kN;
  s.x = replacement_ * s.k;
  s.xh = e.alpha_i * pow(s.pI, e.epsilon_i()) * s.x;
  s.xm = (1 - e.alpha_i) * pow(import_price_ / s.pI, -e.epsilon_i()) * s.x;
  s.lambda = marginal_utility(e, e.above_habit(s.c), s.l);
  return s;
}

}  // namespace dyntrade::cycles::closures
