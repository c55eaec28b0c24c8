#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/comovement/scenario.hpp"
#include "settings/key_readers.hpp"

namespace dyntrade::cycles::comovement {
namespace {

struct Binding {
  const char* key;
  double* value;
  Range range;
  const char* meaning;
};

std::vector<Binding> elasticities(Parameters& p) {
  const Range range = Range::from(-10).up_to(0.99);
  return {{"model.rho", &p.rho, range, "The elasticity between origins is 1/(1 - rho); not 0"},
          {"model.theta", &p.theta, range, "The elasticity between sectors is 1/(1 - theta); not 0"}};
}

std::vector<Binding> other_numbers(Parameters& p) {
  const Range share = Range::above(0).below(1), trend = Range::from(0.9).up_to(1.1);
  const Range persistence = Range::above(-1).up_to(1), fraction = Range::from(0).up_to(1);
  ShockProcess &a = p.productivity, &tau = p.trade_cost;
  return {{"model.beta", &p.beta, share, "Discount factor"},
          {"model.gamma", &p.gamma, Range::above(0).up_to(100), "Curvature of utility"},
          {"model.psi", &p.psi, share, "Consumption's weight against leisure"},
          {"model.alpha", &p.alpha, share, "Capital's share"},
          {"model.delta", &p.delta, Range::above(0).up_to(1), "Depreciation"},
          {"model.eta", &p.eta, Range::from(0).up_to(100), "Elasticity of capital's price to the investment rate"},
          {"model.eta_b", &p.eta_b, Range::from(0).up_to(1e6), "Cost of holding bonds"},
          {"model.g_a", &p.g_a, trend, "Gross quarterly trend of productivity"},
          {"model.g_tau", &p.g_tau, trend, "Gross quarterly trend of trade costs"},
          {"model.government_share", &p.government_share, Range::from(0).below(1), "Government spending over output"},
          {"shocks.rho_g", &p.government_persistence, persistence, "Persistence of government spending"},
          {"shocks.sigma_g", &p.government_sd, fraction, "Standard deviation of its innovations (assumed)"},
          {"shocks.rho_a", &a.persistence, persistence, "Persistence of productivity"},
          {"shocks.sigma_a", &a.sd, fraction, "Standard deviation of its innovations"},
          {"shocks.corr_a_same_sector", &a.same_sector, fraction, "Their correlation: same sector, other country"},
          {"shocks.corr_a_same_country", &a.same_place, fraction, "Same country, other sector"},
          {"shocks.corr_a_other", &a.neither, fraction, "Other country and sector; the paper does not state it"},
          {"shocks.rho_tau", &tau.persistence, persistence, "Persistence of trade costs"},
          {"shocks.sigma_tau", &tau.sd, fraction, "Standard deviation of their innovations"},
          {"shocks.corr_tau_same_sector", &tau.same_sector, fraction, "Their correlation: same sector, other route"},
          {"shocks.corr_tau_same_route", &tau.same_place, fraction, "Same directed route, other sector"},
          {"shocks.corr_tau_other", &tau.neither, fraction, "Other route and sector"}};
}

/// In the order of Closure.
constexpr std::array<std::string_view, 3> closure_names{"bond", "complete", "autarky"};

void declare(std::vector<Key>& keys, const std::vector<Binding>& bindings) {
  for (const Binding& b : bindings) keys.push_back({b.key, Type::number, *b.value, b.range, {}, b.meaning});
}

void check_factors(const Settings& settings, const ShockProcess& process, const std::string& prefix,
                   const char* place) {
  if (std::min({process.sector_share(), process.place_share(), process.own_share()}) >= -1e-12) return;
  throw InputError(fmt::format(
      "{} ({}), {}same_{} ({}) and {}other ({}) give a factor a negative variance; the last must not exceed either of "
      "the first two, whose sum less the last must not exceed 1",
      settings.place(prefix + "same_sector"), process.same_sector, prefix, place, process.same_place, prefix,
      process.neither));
}

void check_trend(const Settings& settings, const Parameters& parameters) {
  if (parameters.discount() * parameters.growth() >= 1.0) {
    throw InputError(settings.place("model.beta") +
                     " is too high for the trend and model.gamma: lifetime utility "
                     "would be infinite; lower it");
  }
  if (parameters.investment_rate() <= 0.0) {
    throw InputError(settings.place("model.g_a") +
                     " over model.g_tau shrinks the economy faster than capital "
                     "depreciates; raise it, or model.delta");
  }
  if (parameters.consumption_share() <= 0.0) {
    throw InputError(fmt::format("{} leaves nothing to consume after investment; keep it below {:.3f}",
                                 settings.place("model.government_share"),
                                 parameters.consumption_share() + parameters.government_share));
  }
}

}  // namespace

std::vector<Key> elasticity_keys() {
  Parameters defaults;
  std::vector<Key> keys;
  declare(keys, elasticities(defaults));
  return keys;
}

Parameters read_elasticities(const Settings& settings) {
  Parameters parameters;
  for (const Binding& binding : elasticities(parameters)) {
    *binding.value = settings.number(binding.key);
    // Without share weights a price index has no limit there, and overflows nearby.
    if (std::abs(*binding.value) < 0.01) {
      throw InputError(fmt::format("{} is {}; keep it at least 0.01 away from 0, where the price index is undefined",
                                   settings.place(binding.key), *binding.value));
    }
  }
  return parameters;
}

std::vector<Key> parameter_keys() {
  Parameters defaults;
  std::vector<Key> keys{
      {"model.closure", Type::text, "bond", {}, choices_from(closure_names), "The world's asset market"}};
  declare(keys, elasticities(defaults));
  declare(keys, other_numbers(defaults));
  keys.push_back(
      {"shocks.corr_tau", Type::number, {}, Range::from(0).up_to(1), {}, "One value in place of the last three"});
  keys.push_back({"model.trade_prices", Type::boolean, false, {}, {}, "Also report export and import prices"});
  return keys;
}

Parameters read_parameters(const Settings& settings) {
  Parameters parameters = read_elasticities(settings);
  for (const Binding& binding : other_numbers(parameters)) *binding.value = settings.number(binding.key);
  parameters.closure = read_choice<Closure>(settings, "model.closure", closure_names);
  parameters.trade_prices = settings.boolean("model.trade_prices");
  if (settings.has("shocks.corr_tau")) {
    ShockProcess& tau = parameters.trade_cost;
    tau.same_sector = tau.same_place = tau.neither = settings.number("shocks.corr_tau");
  }
  check_factors(settings, parameters.productivity, "shocks.corr_a_", "country");
  check_factors(settings, parameters.trade_cost, "shocks.corr_tau_", "route");
  check_trend(settings, parameters);
  return parameters;
}

}  // namespace dyntrade::cycles::comovement
