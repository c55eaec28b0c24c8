#pragma once

namespace dyntrade {

struct Parameters;

enum class InvestmentRule {
  fixed_share,
  euler,
  /// The Euler equation with X ≥ 0. One unknown v carries both sides: E_x/E_c = max(v, 0), ln(Q/P_x) = min(v, 0).
  irreversible
};

enum class SavingRule {
  balanced,
  bond,
  portfolio_cost,
  debt_elastic,
  uzawa,
  /// The last two are for steady states with assets: Household::anchor gives ln λ, or ln(C/L).
  given_marginal_utility,
  given_consumption
};

/// The parameters that all households share, in the form that households.hpp uses, and which version of each
/// condition applies.
struct HouseholdRules {
  /// The rules of a transition path.
  explicit HouseholdRules(const Parameters& parameters);

  /// 1 + q is pegged at 1/discount, and the price level floats.
  void set_peg(double discount);

  /// Whether each year's saving depends on the next.
  bool links_years() const { return saving != SavingRule::balanced && saving < SavingRule::given_marginal_utility; }

  InvestmentRule investment;
  SavingRule saving = SavingRule::balanced;
  double delta, inverse_sigma, mu;
  double log_beta, log_delta, log_mu, log_chi;
  /// 1 + q, and −ln(1 + q).
  double gross_interest, log_peg;
  /// γ_a, ψ or κ of a stationary closure.
  double friction = 0;
};

}  // namespace dyntrade
