#include "growth/model/route_checks.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/shocks/route_limits.hpp"

namespace dyntrade {
namespace {

/// A route without trade in the data counts as opened once cuts bring its cost below this.
constexpr double opened_cost = 100;

/// Whether goods flow at this cost, on a route whose calibrated cost is `calibrated`.
bool carries_trade(double cost, double calibrated) {
  return std::isfinite(cost) && (calibrated < prohibitive_cost || cost < opened_cost);
}

void check_embargoes(const Economy& economy, const Experiment& experiment) {
  if (!has_kind(experiment.shocks, ShockKind::embargo)) return;
  for_each_regime(economy, experiment, [&](const Timeline& timeline, int year) {
    const std::string place = embargoes_in(experiment, timeline, year);
    if (place.empty()) return;
    const Table& calibrated = economy.iceberg;
    const Table iceberg = timeline.routes(year, experiment.parameters.theta).iceberg;
    const auto after = [&](int i, int j) { return carries_trade(iceberg(i, j), calibrated(i, j)); };
    const auto before = [&](int i, int j) { return calibrated(i, j) < prohibitive_cost || after(i, j); };
    refuse_severed_trade(economy, timeline.blocs(year), calibrated.held(), before, after, place);
  });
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
      return carries_trade(iceberg(importer, exporter), economy.iceberg(importer, exporter));
    };
    const std::vector<int> bloc = timeline.blocs(year);
    // Follow the goods from, or back to, the first member of every bloc.
    std::vector<int> hub;
    for (int i = 0; i < countries; ++i) {
      if (bloc[i] == std::ssize(hub)) hub.push_back(i);
    }
    for (const bool outward : {true, false}) {
      const std::vector<double> reached = reached_from(hub, outward, economy, iceberg.held(), open);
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
  refuse_free_goods(economy, experiment, {}, economy.iceberg.held());
  check_embargoes(economy, experiment);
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
