#include "cycles/closures/steady_states.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/scalar_root.hpp"
#include "cycles/closures/scan.hpp"

namespace dyntrade::cycles::closures {
namespace {

constexpr double usual_reach = 40;
constexpr double last_reach = 160;
constexpr double anchored_reach = 12;

/// A country's consumption, from its prices and its index.
using Consumption = std::function<double(const StationaryCountry&, int)>;

/// Both countries at one q and one discount factor. Markets need not clear.
SteadyState world_at(const Economy& e, double log_q, double discount, double growth, const Consumption& consumption) {
  SteadyState world{log_q};
  for (const int i : {0, 1}) {
    const StationaryCountry country(e, i, std::exp(i == 0 ? log_q : -log_q), discount, growth);
    world.countries[i] = country.consuming(consumption(country, i));
  }
  return world;
}

/// The world's spending less its income, in country 1's bundles.
double overspending(const Economy& e, const SteadyState& world) {
  return world.countries[0].inflow() + e.nu * world.real_exchange_rate() * world.countries[1].inflow();
}

/// Reads W from the poorer country's budget, where rounding hurts it least.
SteadyState with_inflow(const Economy& e, SteadyState world) {
  const auto& [one, two] = world.countries;
  const bool first_is_poorer = one.pC * one.c < e.nu * world.q() * two.pC * two.c;
  world.inflow = first_is_poorer ? one.inflow() : -e.nu * world.real_exchange_rate() * two.inflow();
  return world;
}

/// By Walras' law z is country 1's trade deficit less W, a form in which nothing large cancels.
double relative_excess(const Economy& e, const std::optional<SteadyState>& world) {
  if (!world) return undefined;
  const auto& [one, two] = world->countries;
  const double imports = world->q() * one.imports(), exports = e.nu * two.imports();
  return 2 * (imports - exports - one.pC * world->inflow) / (std::abs(imports) + std::abs(exports));
}

bool is_feasible(const Economy& e, const SteadyState& world) {
  return std::ranges::all_of(world.countries, [&](const Country<double>& country) {
    return country.yT > 0 && (e.preferences == Preferences::separable || country.l <= 1);
  });
}

/// Newborns own nothing, so the interest rate exceeds the rate of time preference by enough to make each household's
/// consumption grow by 1 + `part` n, for a `part` between 0 and 1.
std::optional<SteadyState> overlapping_generations_at(const Economy& e, double log_q) {
  const double n = e.population_growth;
  const auto at = [&](double part) {
    const double g = 1 + part * n, discount = e.beta * std::pow(g, -e.sigma);
    return world_at(e, log_q, discount, n, [&](const StationaryCountry& country, int) {
      return e.xi * country.real_wage() * (1 - discount * g) / ((1 - discount) * (1 - part));
    });
  };
  const auto part = find_root([&](double x) { return (1 - x) * overspending(e, at(x)); }, 0, 1 - 1e-9, 1e-15);
  return part ? std::optional(with_inflow(e, at(*part))) : std::nullopt;
}

/// Without capital nobody holds anything, and overlapping generations change no steady state.
bool has_own_steady_states(const Economy& e, Closure closure) {
  return closure == Closure::overlapping_generations && e.has_capital();
}

std::optional<SteadyState> stationary_world(const Economy& e, Closure closure, double log_q) {
  if (has_own_steady_states(e, closure)) return overlapping_generations_at(e, log_q);
  return world_at(e, log_q, e.beta, 0, [](const auto& country, int) { return country.balanced_consumption(); });
}

double slope_at(const Economy& e, Closure closure, double log_q) {
  const double step = 1e-3;
  const auto rise = [&](double h) {
    return excess_demand(e, closure, log_q + h) - excess_demand(e, closure, log_q - h);
  };
  return (8 * rise(step) - rise(2 * step)) / (12 * step);
}

/// Between equal countries excess demand is odd in ln q. Dividing by ln q removes the zero at q = 1, which would
/// otherwise hide those that branch off it.
Curve without_middle_zero(const Economy& e, Closure closure) {
  return [e, closure](double u) { return u < 1e-6 ? slope_at(e, closure, 0) : excess_demand(e, closure, u) / u; };
}

/// The zero of a rising function, bracketed by steps that double away from 0.
std::optional<double> zero_of_rising(const Curve& f) {
  const double at_start = f(0);
  double near = 0;
  for (double far = at_start > 0 ? -0.25 : 0.25; std::abs(far) < 600; far *= 2) {
    const double value = f(far);
    if (std::isnan(value)) break;
    if (value == 0 || (value > 0) != (at_start > 0)) return find_root(f, near, far);
    near = far;
  }
  return std::nullopt;
}

/// Marginal utility is proportional to c^-σ at given prices, so sharing risk fixes the ratio of consumptions.
std::optional<SteadyState> complete_markets_at(const Economy& e, const SteadyState& anchor, double log_q) {
  const auto weight = [](const SteadyState& world) {
    return world.countries[1].lambda / (world.real_exchange_rate() * world.countries[0].lambda);
  };
  const SteadyState alone = *stationary_world(e, Closure::autarky, log_q);
  const std::array<double, 2> shares{alone.countries[0].c,
                                     alone.countries[1].c * std::pow(weight(alone) / weight(anchor), 1 / e.sigma)};
  const auto at = [&](double log_scale) {
    return world_at(e, log_q, e.beta, 0, [&](const auto&, int i) { return std::exp(log_scale) * shares[i]; });
  };
  const auto log_scale = zero_of_rising([&](double x) { return overspending(e, at(x)); });
  return log_scale ? std::optional(with_inflow(e, at(*log_scale))) : std::nullopt;
}

/// A common discount factor fixes each country's utility, and with it its consumption.
std::optional<SteadyState> uzawa_at(const Economy& e, const SteadyState& anchor, double log_q) {
  const auto at = [&](double impatience) {
    const double discount = 1 / (1 + (1 / e.beta - 1) * std::exp(impatience));
    return world_at(e, log_q, discount, 0, [&](const StationaryCountry& country, int i) {
      const Country<double>& anchored = anchor.countries[i];
      if (e.preferences == Preferences::cobb_douglas) {
        const double leisure_per_unit = (1 - e.xi) / (e.xi * country.real_wage());
        return std::exp(impatience) * consumption_leisure(e, anchored.c, anchored.l) /
               std::pow(leisure_per_unit, 1 - e.xi);
      }
      // (1 - discount)/(1 - β) is discount/β times exp(impatience).
      const double wanted =
          utility(e, e.above_habit(anchored.c), anchored.l) + impatience + std::log(discount / e.beta);
      const auto log_ratio = zero_of_rising([&](double x) {
        const double c = anchored.c * std::exp(x);
        return utility(e, e.above_habit(c), country.hours(c)) - wanted;
      });
      // Utility may be bounded above; no consumption is then enough.
      return anchored.c * std::exp(log_ratio.value_or(100));
    });
  };
  const auto impatience = zero_of_rising([&](double x) { return overspending(e, at(x)); });
  return impatience ? std::optional(with_inflow(e, at(*impatience))) : std::nullopt;
}

/// Under CES production a country has no steady state beyond some price of imports. This is the largest |ln q| from
/// `inside` up to `outside` at which both have one.
double farthest_defined(const Curve& excess, double inside, double outside) {
  const auto defined = [&](double u) { return !std::isnan(excess(-u)) && !std::isnan(excess(u)); };
  if (defined(outside)) return outside;
  while (outside - inside > 1e-6) {
    const double middle = (inside + outside) / 2;
    (defined(middle) ? inside : outside) = middle;
  }
  return inside;
}

/// The largest zero of a function of ε that is negative for large ε.
std::optional<double> largest_zero(const Curve& f) {
  double above = 4;
  if (!(f(above) < 0)) return std::nullopt;
  for (int tenths = 39; tenths >= 0; --tenths) {
    const double below = std::max(0.01, tenths / 10.0);
    if (f(below) >= 0) return find_root(f, below, above, 1e-10);
    above = below;
  }
  return std::nullopt;
}

}  // namespace

double excess_demand(const Economy& economy, Closure closure, double log_q) {
  return relative_excess(economy, stationary_world(economy, closure, log_q));
}

SteadyStates find_steady_states(const Economy& economy, Closure closure, double step) {
  const Curve excess = [&](double u) { return excess_demand(economy, closure, u); };
  SteadyStates found;
  // The range grows from a small one because high elasticities overflow before it reaches its usual size.
  for (double reach = usual_reach / 8; reach <= last_reach; reach *= 2) {
    const double limit = economy.factor_elasticity_t == 1 ? reach : farthest_defined(excess, found.reach, reach);
    if (limit == 0) break;
    const double left = excess(-limit), right = excess(limit);
    if (std::isnan(left) || std::isnan(right)) break;
    found.reach = limit;
    found.corner = {left <= 0, right >= 0};
    if (limit < reach || (left > 0 && right < 0 && reach >= usual_reach)) break;
  }
  if (found.reach == 0 && economy.factor_elasticity_t != 1) {
    throw NoSolution(
        "no steady state: no wage makes the cost of traded goods equal their price; move model.factor_elasticity_t "
        "toward 1");
  }
  if (found.reach == 0) throw NoSolution("no steady state: excess demand cannot be computed at these parameters");

  if (has_own_steady_states(economy, closure)) step = std::max(step, 0.05);
  std::vector<double> zeros{0};
  if (economy.symmetric()) {
    for (const double u : all_zeros(without_middle_zero(economy, closure), 0, found.reach, step)) {
      if (u > 1e-5) zeros.insert(zeros.end(), {-u, u});
    }
    std::ranges::sort(zeros);
  } else {
    zeros = all_zeros(excess, -found.reach, found.reach, step);
  }
  for (const double u : zeros) {
    std::optional<SteadyState> world = stationary_world(economy, closure, u);
    if (!world || !is_feasible(economy, *world)) continue;
    world->slope = slope_at(economy, closure, u);
    found.interior.push_back(*world);
  }
  return found;
}

std::vector<double> anchored_steady_states(const Economy& economy, Closure closure, const SteadyState& anchor) {
  const auto at = [&](double u) {
    return is_uzawa(closure) ? uzawa_at(economy, anchor, u) : complete_markets_at(economy, anchor, u);
  };
  // The odd width keeps the anchor off the grid.
  std::vector<double> zeros = all_zeros([&](double u) { return relative_excess(economy, at(u)); },
                                        anchor.log_q - anchored_reach, anchor.log_q + anchored_reach + 0.03, 0.1);
  std::erase_if(zeros, [&](double u) {
    const auto world = at(u);
    return !(std::abs(relative_excess(economy, world)) < 1e-6) || !is_feasible(economy, *world);
  });
  return zeros;
}

Thresholds find_thresholds(Economy economy, Closure closure) {
  if (!economy.symmetric()) return {};
  Thresholds found;
  found.pitchfork = largest_zero([&](double elasticity) {
    economy.elasticity = elasticity;
    return slope_at(economy, closure, 0);
  });
  found.multiplicity = largest_zero([&](double elasticity) {
    economy.elasticity = elasticity;
    return greatest_value(without_middle_zero(economy, closure), 0, usual_reach, 0.25);
  });
  if (found.pitchfork && found.multiplicity && *found.multiplicity < *found.pitchfork + 1e-8) {
    found.multiplicity = found.pitchfork;
  }
  return found;
}

}  // namespace dyntrade::cycles::closures
