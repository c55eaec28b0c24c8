#pragma once

#include <array>

#include "dynamics/model/parameters.hpp"

namespace dyntrade {

/// One country's unknowns in one year.
namespace unknown {
enum : int {
  produced,     ///< ln G
  price,        ///< ln P_m
  consumption,  ///< ln E_c
  investment,   ///< ln(E_x/E_c), but see InvestmentRule::irreversible
  capital,      ///< ln K of next year
  assets,       ///< A of next year, over initial GDP
  count
};
/// Those that rise with the price level, one for one.
inline constexpr std::array<int, 3> nominal_logs{produced, price, consumption};
}  // namespace unknown

/// One country's equations in one year.
namespace equation {
enum : int { price, market, capital, investment, budget, saving, count };
}  // namespace equation

enum class InvestmentRule {
  fixed_share,
  euler,
  /// The Euler equation with X ≥ 0. The unknown v carries both sides: E_x/E_c = max(v, 0), ln(Q/P_x) = min(v, 0).
  irreversible
};

enum class SavingRule {
  balanced,
  bond,
  portfolio_cost,
  debt_elastic,
  uzawa,
  /// The last two are for steady states with assets: Country::anchor gives ln λ, or ln(C/L).
  given_marginal_utility,
  given_consumption
};

/// The parameters in the form that the equations use, and which version of each equation applies.
struct Rules {
  /// The rules of a transition path.
  explicit Rules(const Parameters& parameters);

  /// 1 + q is pegged at 1/peg, and the price level floats.
  void set_peg(double discount);
  /// Makes E_x this share of GDP.
  void fix_investment_share(double share);

  /// Whether each year's saving depends on the next.
  bool links_years() const { return saving != SavingRule::balanced && saving < SavingRule::given_marginal_utility; }

  InvestmentRule investment;
  SavingRule saving;
  /// Capital is X/δ rather than last year's choice.
  bool stationary = false;

  double theta, alpha, delta, inverse_sigma, nu_c, nu_x, nu_m, mu;
  double log_gamma, log_beta, log_delta, log_mu, log_chi, log_investment_share;
  /// ln of the constant ν^(−ν) (1−ν)^(ν−1) in each sector's unit cost.
  double log_cost_c, log_cost_x, log_cost_m;
  double gross_interest, log_peg;
  /// γ, ψ or κ of a stationary closure.
  double friction = 0;
};

}  // namespace dyntrade
