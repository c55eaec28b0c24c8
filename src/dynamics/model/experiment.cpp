#include "dynamics/model/experiment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "dynamics/shocks/shock_routes.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "dynamics/trade_model.hpp"

namespace dyntrade {
namespace {

/// A share of world GDP that counts as no debt at all.
constexpr double negligible_debt = 1e-10;

void require(bool holds, const std::string& message) {
  if (!holds) throw InputError(message);
}

/// MPI, and PETSc as most sites build it, count in 32 bits.
void check_counts(const Economy& economy, const Experiment& experiment) {
  const double per_year = 1.0 * trade_model(economy).longest_row(economy, experiment.parameters) * economy.countries();
  const double longest = std::floor(std::numeric_limits<int>::max() / per_year);
  require(experiment.solver.horizon <= longest, fmt::format("solver.horizon: {} years of this economy are more numbers "
                                                            "than MPI can count; use at most {}, or merge countries",
                                                            experiment.solver.horizon, longest));
}

void check_shock(const Shock& shock, const Economy& economy, const Experiment& experiment) {
  const int countries = economy.countries();
  const int horizon = experiment.solver.horizon;
  const std::string key = "shock." + shock.name;
  const ModelScope scope = trade_model(economy).scope();
  const auto size_fits = [&](double size) {
    if (shock.kind == ShockKind::gravity_effect) return std::abs(size) <= 10;
    if (shock.kind == ShockKind::tariff && scope.has_tariffs_in_force) return std::isfinite(size);
    return std::isfinite(size) && (shock.kind == ShockKind::cut ? size <= 1 : size > -1);
  };
  require(lies_within(shock, countries, static_cast<int>(economy.sector_code.size())),
          key + " names a country or a sector that the economy lacks");
  const std::string kind(shock_kind_names[static_cast<std::size_t>(shock.kind)]);
  if (scope.refused_shock_keys.contains(kind))
    throw InputError(fmt::format("{}.{}: {}", key, kind, scope.refused_shock_keys.at(kind)));
  require(size_fits(shock.size) && std::ranges::all_of(shock.routes, size_fits, &RouteShock::size),
          key + ": a cut is at most 1, a gravity effect lies within 10 of 0, and any other size must exceed -1");
  require(shock.start >= 1 && shock.phase_in >= 1 && shock.announced >= 1 && shock.announced <= shock.start,
          key + ": years count from 1, and a shock is announced no later than its start");
  require(!shock.end || *shock.end >= shock.start, key + ".end comes before its start: move one of them");
  require(!shock.closes_borders() || shock.phase_in == 1,
          key + ": a border is open or closed, so autarky has no phase_in; phase in a negative cut before it instead");
  const auto is_its_embargo = [&](const Shock& other) {
    return other.kind == ShockKind::embargo && (&other == &shock || shock.suspends(other));
  };
  require(shock.phase_in == 1 || std::ranges::none_of(experiment.shocks, is_its_embargo),
          key +
              ".phase_in: a route is open or closed, so an embargo neither begins nor is suspended in steps; remove "
              "the key, or phase in a higher cost instead");
  require(!shock.trade_to_gdp || (shock.kind == ShockKind::cut && shock.routes.empty() && !shock.end),
          key + ".trade_to_gdp sizes a permanent cut: remove the shock's end or its file of routes");
  // The last year's conditions stand for the long run, so the year before must already be like it.
  const int needed = shock.last_change() == 1 ? 1 : shock.last_change() + 1;
  require(horizon >= needed,
          fmt::format(
              "{} is still changing in year {}, and the horizon is {} years: solver.horizon must be at least {}, and "
              "{} gives the economy time to settle",
              key, experiment.calendar_year(shock.last_change()), horizon, needed, shock.last_change() + 150));
}

void check_initial_position(const Economy& economy, const Experiment& experiment) {
  const InitialPosition& initial = experiment.initial;
  const auto fits = [&](const std::vector<double>& values) {
    return values.empty() || values.size() == economy.iso.size();
  };
  require(fits(initial.assets) && fits(initial.capital_multiple),
          "initial capital and assets need one value a country");
  require(std::ranges::all_of(initial.capital_multiple,
                              [](double multiple) { return multiple > 0 && std::isfinite(multiple); }),
          "initial.capital must be positive in every country");
  require(!initial.capital_from_data || !economy.capital_output_ratio.empty(),
          "initial.capital: taking it from the data needs the columns capital and gdp_nominal in countries.csv");
  if (std::ranges::all_of(initial.assets, [](double assets) { return assets == 0; })) return;
  require(experiment.parameters.holds_bonds(),
          "initial.assets: under balanced trade no country holds assets; remove them, or set model.closure = \"bond\"");
  const double gap = std::reduce(initial.assets.begin(), initial.assets.end());
  require(std::abs(gap) <= negligible_debt,
          fmt::format("initial.assets sum to {:.6g} of world GDP, not to zero: give the gap to another country", gap));
  // Borders that a surprise closes are checked when it comes.
  require_settled_debts(
      economy, Timeline(economy, known_by(experiment.shocks, 1)).blocs_throughout(1, experiment.solver.horizon),
      initial.assets, experiment.first_year);
}

/// Settings that are valid, but do not do what their author will expect.
std::vector<std::string> likely_slips(const Experiment& experiment) {
  std::vector<std::string> warnings;
  if (experiment.shocks.empty()) {
    warnings.emplace_back(
        "the scenario has no shock, so every gain is 0; add a [shock.NAME] table with a key such as tariff or cost");
  }
  for (const Shock& shock : experiment.shocks) {
    if (!shock.end || shock.strength(*shock.end) == 1) continue;
    warnings.push_back(fmt::format("shock.{} ends in year {} at {:.0f}% of its size, before its phase_in is over",
                                   shock.name, experiment.calendar_year(*shock.end), 100 * shock.strength(*shock.end)));
  }
  const Parameters& p = experiment.parameters;
  for (const auto& [key, strength, closure, name] :
       {std::tuple{"portfolio_cost", &Parameters::portfolio_cost, Closure::portfolio_cost, "portfolio-cost"},
        {"debt_elasticity", &Parameters::debt_elasticity, Closure::debt_elastic, "debt-elastic"},
        {"uzawa_elasticity", &Parameters::uzawa_elasticity, Closure::uzawa, "uzawa"}}) {
    if (p.closure == closure || p.*strength == Parameters{}.*strength) continue;
    warnings.push_back(fmt::format("model.{} has no effect unless model.closure = \"{}\"", key, name));
  }
  return warnings;
}

}  // namespace

/// The scenario reader has better words for these; this guards the library's other callers.
void check_ranges(const Experiment& experiment) {
  const Parameters& p = experiment.parameters;
  for (const NumericParameter& parameter : numeric_parameters()) {
    const double value = p.*parameter.member;
    if (!parameter.range.contains(value)) {
      throw InputError(
          fmt::format("{} is {}; it must be a number {}", parameter.key(), value, parameter.range.describe()));
    }
  }
  require(p.nu_c < 1 || p.nu_x < 1,
          "model.nu_c = model.nu_x = 1 leaves no use for the traded goods: lower one of them");
  require(experiment.first_year >= 1 && experiment.first_year <= limits::years &&
              experiment.solver.horizon <= limits::years,
          fmt::format("economy.first_year and solver.horizon must lie between 1 and {}", limits::years));
  require(experiment.solver.tolerance <= 0.01, "solver.tolerance must be at most 0.01");
  require(experiment.solver.horizon >= 1 && experiment.solver.tolerance > 0 && experiment.solver.max_newton_steps >= 1,
          "solver.horizon, solver.tolerance and solver.max_newton_steps must be positive");
}

int count_cost_regimes(const Experiment& experiment) {
  long regimes = 1;
  for (const Shock& shock : experiment.shocks) {
    if (shock.on_routes() || shock.closes_borders())
      regimes += shock.phase_in - 1 + (shock.start > 1 ? 1 : 0) + (shock.end ? 1 : 0);
  }
  return static_cast<int>(std::min<long>(regimes, experiment.solver.horizon));
}

bool InitialPosition::is_steady_state() const {
  return !capital_from_data && std::ranges::all_of(capital_multiple, [](double multiple) { return multiple == 1; }) &&
         std::ranges::all_of(assets, [](double share) { return share == 0; });
}

void require_settled_debts(const Economy& economy, const std::vector<int>& blocs, std::span<const double> wealth,
                           int year) {
  const std::vector<double> totals = bloc_totals(blocs, wealth);
  if (totals.size() == 1) return;
  // Name the smallest bloc at fault, which is the one that the user closed.
  int worst = -1;
  long fewest = economy.countries() + 1;
  for (int bloc = 0; bloc < std::ssize(totals); ++bloc) {
    if (std::abs(totals[bloc]) <= 2 * negligible_debt) continue;
    const long members = std::ranges::count(blocs, bloc);
    if (members < fewest) std::tie(worst, fewest) = std::pair(bloc, members);
  }
  if (worst < 0) return;
  const std::string& first = economy.iso[std::ranges::find(blocs, worst) - blocs.begin()];
  throw InputError(fmt::format(
      "{}{} would enter permanent autarky in year {} with net foreign assets of {:.3g} of world GDP, which could never "
      "be settled: announce the closure at least a year before its start, or give it an end",
      first, fewest > 1 ? " and its bloc" : "", year, totals[worst]));
}

std::vector<std::string> check_experiment(const Economy& economy, const Experiment& experiment) {
  check_ranges(experiment);
  economy.holders.on_each([&] { trade_model(economy).check_economy(economy); });
  check_counts(economy, experiment);
  for (const Shock& shock : experiment.shocks) check_shock(shock, economy, experiment);
  require(
      std::ranges::count_if(experiment.shocks, [](const Shock& shock) { return shock.trade_to_gdp.has_value(); }) <= 1,
      "only one shock can be sized by trade_to_gdp: give the others a cut");
  const Timeline timeline(economy, experiment.shocks);
  check_initial_position(economy, experiment);
  std::vector<std::string> warnings = trade_model(economy).check_trade(economy, experiment);
  const Closure closure = experiment.parameters.closure;
  require(
      experiment.solver.method == Method::newton || closure == Closure::balanced || closure == Closure::bond,
      "solver.method = \"tatonnement\" covers the paper's closures, balanced and bond: use \"newton\" for this one");

  std::ranges::move(likely_slips(experiment), std::back_inserter(warnings));
  if (closure == Closure::uzawa) {
    require(
        std::ranges::max(timeline.blocs(experiment.solver.horizon)) == 0,
        "model.closure = \"uzawa\" needs one world interest rate in the long run: give the autarky an end, or choose "
        "another closure");
    warnings.emplace_back(
        "under the Uzawa closure long-run consumption changes by the same proportion in every country, so differences "
        "in welfare between countries reflect the closure; gains are discounted at the constant beta");
  }
  return warnings;
}

}  // namespace dyntrade
