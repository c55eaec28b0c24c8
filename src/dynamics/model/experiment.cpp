#include "dynamics/model/experiment.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "growth/model/input_checks.hpp"

namespace dyntrade {
namespace {

/// A share of world GDP that counts as no debt at all.
constexpr double negligible_debt = 1e-10;
/// A route without trade in the data counts as opened once cuts bring its cost below this.
constexpr double opened_cost = 100;

void require(bool holds, const std::string& message) {
  if (!holds) throw InputError(message);
}

void check_shock(const Shock& shock, int countries, const Experiment& experiment) {
  const int horizon = experiment.solver.horizon;
  const std::string key = "shock." + shock.name;
  const auto known = [&](int country) { return country >= 0 && country < countries; };
  const auto size_fits = [&](double size) {
    if (shock.kind == ShockKind::gravity_effect) return std::abs(size) <= 10;
    return std::isfinite(size) && (shock.kind == ShockKind::cut ? size <= 1 : size > -1);
  };
  require(
      std::ranges::all_of(shock.importers, known) && std::ranges::all_of(shock.exporters, known) &&
          std::ranges::all_of(shock.countries, known) &&
          std::ranges::all_of(shock.routes,
                              [&](const RouteShock& route) { return known(route.importer) && known(route.exporter); }),
      key + " names a country that the economy lacks");
  require(size_fits(shock.size) && std::ranges::all_of(shock.routes, size_fits, &RouteShock::size),
          key + ": a cut is at most 1, a gravity effect lies within 10 of 0, and any other size must exceed -1");
  require(shock.start >= 1 && shock.phase_in >= 1 && shock.announced >= 1 && shock.announced <= shock.start,
          key + ": years count from 1, and a shock is announced no later than its start");
  require(!shock.end || *shock.end >= shock.start, key + ".end comes before its start: move one of them");
  require(!shock.closes_borders() || shock.phase_in == 1,
          key + ": a border is open or closed, so autarky has no phase_in; phase in a negative cut before it instead");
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
  std::vector<Shock> known = experiment.shocks;
  std::erase_if(known, [](const Shock& shock) { return shock.announced > 1; });
  require_settled_debts(economy, Timeline(economy, known).blocs_throughout(1, experiment.solver.horizon),
                        initial.assets, experiment.first_year);
}

/// Subsidies on one route add up, and a price cannot fall to nothing.
void check_subsidies(const Economy& economy, const Experiment& experiment, const Timeline& timeline) {
  const bool subsidised = std::ranges::any_of(experiment.shocks, [](const Shock& shock) {
    return shock.kind == ShockKind::tariff &&
           (shock.size < 0 ||
            std::ranges::any_of(shock.routes, [](const RouteShock& route) { return route.size < 0; }));
  });
  for (int year = 1; subsidised && year <= timeline.last_change(); ++year) {
    if (year > 1 && timeline.same_routes(year, year - 1)) continue;
    const Table tariff = timeline.routes(year, experiment.parameters.theta).tariff;
    const auto lowest = std::ranges::min_element(tariff.values()) - tariff.values().begin();
    require(tariff.values()[lowest] > -1,
            fmt::format("the tariffs of {} on goods from {} add up to {:g} in year {}: keep their sum above -1",
                        economy.iso[lowest / economy.countries()], economy.iso[lowest % economy.countries()],
                        tariff.values()[lowest], experiment.calendar_year(year)));
  }
}

/// Closing borders can leave a country with imports and no exports, or the reverse, where the data have zero flows.
void check_blocs_can_trade(const Economy& economy, const Experiment& experiment, const Timeline& timeline) {
  const int countries = economy.countries();
  for (int year = 1; year <= timeline.last_change(); ++year) {
    const auto closure = std::ranges::find_if(
        experiment.shocks, [&](const Shock& shock) { return shock.closes_borders() && shock.strength(year) > 0; });
    if (closure == experiment.shocks.end() || (year > 1 && timeline.same_routes(year, year - 1))) continue;
    const Table iceberg = timeline.routes(year, experiment.parameters.theta).iceberg;
    const auto open = [&](int importer, int exporter) {
      const double cost = iceberg(importer, exporter);
      return std::isfinite(cost) && (economy.iceberg(importer, exporter) < prohibitive_cost || cost < opened_cost);
    };
    const std::vector<int> bloc = timeline.blocs(year);
    for (const bool outward : {true, false}) {
      // Follow the goods from, or back to, the first member of every bloc.
      std::vector<int> hub(countries, -1);
      std::vector<char> reached(countries, 0);
      std::vector<int> frontier;
      for (int i = 0; i < countries; ++i) {
        if (hub[bloc[i]] >= 0) continue;
        hub[bloc[i]] = i;
        reached[i] = 1;
        frontier.push_back(i);
      }
      while (!frontier.empty()) {
        const int from = frontier.back();
        frontier.pop_back();
        for (int to = 0; to < countries; ++to) {
          if (reached[to] != 0 || !(outward ? open(to, from) : open(from, to))) continue;
          reached[to] = 1;
          frontier.push_back(to);
        }
      }
      const auto stranded = std::ranges::find(reached, 0) - reached.begin();
      if (stranded == countries) continue;
      const std::string& partner = economy.iso[hub[bloc[stranded]]];
      throw InputError(
          fmt::format("shock.{}: in year {} {} and {} are on the same side of the closed borders, but the data have no "
                      "chain of flows from {} to {} there, and trade cannot run one way only: close one of them off "
                      "with autarky = \"each\", or change the bloc",
                      closure->name, experiment.calendar_year(year), partner, economy.iso[stranded],
                      outward ? partner : economy.iso[stranded], outward ? economy.iso[stranded] : partner));
    }
  }
}

int routes_opened(const Economy& economy, const Experiment& experiment, const Timeline& timeline) {
  std::vector<int> years;
  double lowest_cost = prohibitive_cost;
  for (const Shock& shock : experiment.shocks) {
    if (shock.kind != ShockKind::cut) continue;
    double deepest = std::max(0.0, shock.size);
    for (const RouteShock& route : shock.routes) deepest = std::max(deepest, route.size);
    lowest_cost *= 1 - deepest;
    years.push_back(std::min(shock.start + shock.phase_in - 1, shock.end.value_or(shock.last_change())));
    if (shock.end) years.push_back(*shock.end + 1);
  }
  if (lowest_cost >= opened_cost) return 0;
  int most = 0;
  for (const int year : years) {
    const Table after = timeline.routes(year, experiment.parameters.theta).iceberg;
    int opened = 0;
    for (std::size_t route = 0; route < after.values().size(); ++route) {
      opened +=
          static_cast<int>(economy.iceberg.values()[route] >= prohibitive_cost && after.values()[route] < opened_cost);
    }
    most = std::max(most, opened);
  }
  return most;
}

/// Settings that are valid, but do not do what their author will expect.
std::vector<std::string> likely_slips(const Economy& economy, const Experiment& experiment) {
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
  if (p.theta < 1 && std::ranges::count(economy.iceberg.values(), prohibitive_cost) > 0) {
    warnings.push_back(fmt::format(
        "at model.theta = {:g} the cost of 1e8 does not close the routes that have no trade in the data: each keeps "
        "about {:.0e} of its exporter's home share",
        p.theta, std::pow(prohibitive_cost, -p.theta)));
  }
  return warnings;
}

}  // namespace

/// The scenario reader has better words for these; this guards the library's other callers.
void check_ranges(const Experiment& experiment) {
  const Parameters& p = experiment.parameters;
  const auto share = [](double value) { return value > 0 && value <= 1; };
  require(p.eta > 0 && p.theta > 0 && p.theta > p.eta - 1, "model.theta must be positive and exceed model.eta - 1");
  require(share(p.alpha) && p.alpha < 1 && share(p.beta) && p.beta < 1,
          "model.alpha and model.beta must lie in (0, 1)");
  require(share(p.delta) && share(p.mu) && share(p.nu_c) && share(p.nu_x) && share(p.nu_m),
          "model.delta, model.mu and the three model.nu must lie in (0, 1]");
  require(p.nu_c < 1 || p.nu_x < 1,
          "model.nu_c = model.nu_x = 1 leaves no use for the traded goods: lower one of them");
  for (const auto& [name, value] : {std::pair{"theta", p.theta},
                                    {"sigma", p.sigma},
                                    {"portfolio_cost", p.portfolio_cost},
                                    {"debt_elasticity", p.debt_elasticity},
                                    {"uzawa_elasticity", p.uzawa_elasticity}}) {
    require(value > 0 && std::isfinite(value), fmt::format("model.{} is {}; it must be a number above 0", name, value));
  }
  require(experiment.first_year >= 1 && experiment.first_year <= limits::years &&
              experiment.solver.horizon <= limits::years,
          fmt::format("economy.first_year and solver.horizon must lie between 1 and {}", limits::years));
  require(experiment.solver.tolerance <= 0.01, "solver.tolerance must be at most 0.01");
  require(experiment.solver.horizon >= 1 && experiment.solver.tolerance > 0 && experiment.solver.max_newton_steps >= 1,
          "solver.horizon, solver.tolerance and solver.max_newton_steps must be positive");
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
  check_economy(economy);
  for (const Shock& shock : experiment.shocks) check_shock(shock, economy.countries(), experiment);
  require(
      std::ranges::count_if(experiment.shocks, [](const Shock& shock) { return shock.trade_to_gdp.has_value(); }) <= 1,
      "only one shock can be sized by trade_to_gdp: give the others a cut");
  const Timeline timeline(economy, experiment.shocks);
  check_initial_position(economy, experiment);
  check_subsidies(economy, experiment, timeline);
  check_blocs_can_trade(economy, experiment, timeline);
  const Closure closure = experiment.parameters.closure;
  require(
      experiment.solver.method == Method::newton || closure == Closure::balanced || closure == Closure::bond,
      "solver.method = \"tatonnement\" covers the paper's closures, balanced and bond: use \"newton\" for this one");

  std::vector<std::string> warnings = likely_slips(economy, experiment);
  if (closure == Closure::uzawa) {
    require(
        std::ranges::max(timeline.blocs(experiment.solver.horizon)) == 0,
        "model.closure = \"uzawa\" needs one world interest rate in the long run: give the autarky an end, or choose "
        "another closure");
    warnings.emplace_back(
        "under the Uzawa closure long-run consumption changes by the same proportion in every country, so differences "
        "in welfare between countries reflect the closure; gains are discounted at the constant beta");
  }
  if (const int opened = routes_opened(economy, experiment, timeline); opened > 0) {
    warnings.push_back(
        fmt::format("a cut of 1, or very near it, also opens {} routes that have no trade in the data, so gains jump "
                    "here; a cut of 0.999 "
                    "leaves them closed",
                    opened));
  }
  return warnings;
}

}  // namespace dyntrade
