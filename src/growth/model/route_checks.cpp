#include "growth/model/route_checks.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/shocks/timeline.hpp"

namespace dyntrade {
namespace {

/// A route without trade in the data counts as opened once cuts bring its cost below this.
constexpr double opened_cost = 100;

/// Subsidies on one route add up, and a price cannot fall to nothing.
void check_subsidies(const Economy& economy, const Experiment& experiment, const Timeline& timeline) {
  const bool subsidised = std::ranges::any_of(experiment.shocks, [](const Shock& shock) {
    return shock.on_tariffs() && (shock.size < 0 || std::ranges::any_of(shock.routes, [](const RouteShock& route) {
                                    return route.size < 0;
                                  }));
  });
  for (int year = 1; subsidised && year <= timeline.last_change(); ++year) {
    if (year > 1 && timeline.same_routes(year, year - 1)) continue;
    const Table tariff = timeline.routes(year, experiment.parameters.theta).tariff;
    economy.holders.on_each([&] {
      for (const int i : tariff.held()) {
        const auto lowest = std::ranges::min_element(tariff.row(i));
        if (*lowest > -1) continue;
        throw InputError(fmt::format(
            "the tariffs of {} on goods from {} add up to {:g} in year {}: keep their sum above -1", economy.iso[i],
            economy.iso[lowest - tariff.row(i).begin()], *lowest, experiment.calendar_year(year)));
      }
    });
  }
}

/// By country, 1 where goods can get there from the `frontier` or, if not `outward`, from there to the frontier.
/// `open` is asked only about this rank's importers.
std::vector<double> reached_from(std::vector<int> frontier, bool outward, const Economy& economy,
                                 const std::function<bool(int importer, int exporter)>& open) {
  const Slice own = economy.iceberg.held(), all{0, economy.countries()};
  std::vector<double> reached(all.count);
  for (const int country : frontier) reached[country] = 1;
  while (!frontier.empty()) {
    std::vector<double> further = reached;
    for (const int from : frontier) {
      for (const int to : outward ? own : own.contains(from) ? all : Slice{}) {
        if (further[to] == 0 && (outward ? open(to, from) : open(from, to))) further[to] = 1;
      }
    }
    economy.holders.max(further);
    frontier.clear();
    for (const int country : all) {
      if (further[country] != reached[country]) frontier.push_back(country);
    }
    reached = std::move(further);
  }
  return reached;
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
    // Follow the goods from, or back to, the first member of every bloc.
    std::vector<int> hub;
    for (int i = 0; i < countries; ++i) {
      if (bloc[i] == std::ssize(hub)) hub.push_back(i);
    }
    for (const bool outward : {true, false}) {
      const std::vector<double> reached = reached_from(hub, outward, economy, open);
      const auto stranded = std::ranges::find(reached, 0.0) - reached.begin();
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
    most = std::max(most, static_cast<int>(economy.holders.sum(opened)));
  }
  return most;
}

}  // namespace

std::vector<std::string> check_routes(const Economy& economy, const Experiment& experiment) {
  const Timeline timeline(economy, experiment.shocks);
  check_subsidies(economy, experiment, timeline);
  check_blocs_can_trade(economy, experiment, timeline);
  const Parameters& p = experiment.parameters;
  std::vector<std::string> warnings;
  if (p.theta < 1 &&
      economy.holders.max(std::ranges::count(economy.iceberg.values(), prohibitive_cost) > 0 ? 1 : 0) > 0) {
    warnings.push_back(fmt::format(
        "at model.theta = {:g} the cost of 1e8 does not close the routes that have no trade in the data: each keeps "
        "about {:.0e} of its exporter's home share",
        p.theta, std::pow(prohibitive_cost, -p.theta)));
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
