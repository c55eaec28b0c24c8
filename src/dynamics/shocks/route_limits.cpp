#include "dynamics/shocks/route_limits.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/shocks/shock_routes.hpp"

namespace dyntrade {
namespace {

bool lowers_a_tax(const Shock& shock) {
  return (shock.on_tariffs() || shock.kind == ShockKind::export_tax) &&
         (shock.size < 0 || std::ranges::any_of(shock.routes, [](const RouteShock& route) { return route.size < 0; }));
}

void refuse_free_routes(const Economy& economy, const RateSchedule& schedule, RoutesOf routes,
                        const std::vector<RouteRate>& rates, const std::string& year) {
  const std::vector<RateSchedule::Slot> slots = schedule.slots(routes);
  for (int slot = 0; slot < std::ssize(slots); ++slot) {
    const RouteRate& rate = rates[slot];
    if (slots[slot].share == 0 || std::min(rate.tariff, rate.export_tax) > -1) continue;
    const std::string &importer = economy.iso[routes.importer], &exporter = economy.iso[slots[slot].exporter];
    const std::string goods = (slot < economy.countries() ? "" : "some ") +
                              (economy.sector_code.empty() ? "goods" : economy.sector_code[routes.sector]);
    const std::string taxes = rate.tariff <= -1
                                  ? fmt::format("tariffs of {} on {} from {}", importer, goods, exporter)
                                  : fmt::format("export taxes of {} on {} for {}", exporter, goods, importer);
    throw InputError(fmt::format("the {} add up to {:g} in {}: keep their sum above -1", taxes,
                                 rate.tariff <= -1 ? rate.tariff : rate.export_tax, year));
  }
}

/// By bloc, the member with the highest GDP.
std::vector<int> largest_members(const Economy& economy, const std::vector<int>& blocs) {
  std::vector<int> largest;
  for (int i = 0; i < economy.countries(); ++i) {
    if (blocs[i] == std::ssize(largest)) largest.push_back(i);
    if (economy.gdp_guess[i] > economy.gdp_guess[largest[blocs[i]]]) largest[blocs[i]] = i;
  }
  return largest;
}

}  // namespace

void for_each_regime(const Economy& economy, const Experiment& experiment,
                     const std::function<void(const Timeline& timeline, int year)>& use) {
  std::set<int> announcements;
  for (const Shock& shock : experiment.shocks) announcements.insert(shock.announced);
  for (const int news : announcements) {
    const Timeline timeline(economy, known_by(experiment.shocks, news));
    for (int year = news; year <= timeline.last_change(); ++year) {
      if (year == news || !timeline.same_routes(year, year - 1)) use(timeline, year);
    }
  }
}

void refuse_free_goods(const Economy& economy, const Experiment& experiment, std::span<const Table> in_force,
                       Slice importers) {
  if (std::ranges::none_of(experiment.shocks, lowers_a_tax)) return;
  economy.holders.on_each([&] {
    for_each_regime(economy, experiment, [&](const Timeline& timeline, int year) {
      const RateSchedule& schedule = timeline.schedule();
      for (const int i : importers) {
        for (int s = 0; s < std::max(1, economy.sector_count()) && !schedule.shocks_into(i).empty(); ++s) {
          const std::span<const double> tariffs = in_force.empty() ? std::span<const double>{} : in_force[s].row(i);
          refuse_free_routes(economy, schedule, {i, s}, schedule.slot_rates({i, s}, year, tariffs),
                             fmt::format("year {}", experiment.calendar_year(year)));
        }
      }
    });
  });
}

std::vector<double> reached_from(std::vector<int> frontier, bool outward, const Economy& economy, Slice importers,
                                 const IsOpen& open) {
  const Slice all{0, economy.countries()};
  std::vector<double> reached(all.count);
  for (const int country : frontier) reached[country] = 1;
  while (!frontier.empty()) {
    std::vector<double> further = reached;
    for (const int from : frontier) {
      for (const int to : outward ? importers : importers.contains(from) ? all : Slice{}) {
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

std::string embargoes_in(const Experiment& experiment, const Timeline& timeline, int year) {
  std::set<std::string> names;
  for (const Shock& shock : timeline.shocks()) {
    if (shock.kind == ShockKind::embargo && shock.strength(year) > 0) names.insert("shock." + shock.name);
  }
  if (names.empty()) return "";
  return fmt::format("{}: in {}", listed(std::vector(names.begin(), names.end()), 6), experiment.year_name(year));
}

void refuse_severed_trade(const Economy& economy, const std::vector<int>& blocs, Slice importers, const IsOpen& before,
                          const IsOpen& after, const std::string& place) {
  const std::vector<int> hubs = largest_members(economy, blocs);
  const auto cut_off = [&](bool outward) {
    const auto reached = [&](const IsOpen& open) {
      return reached_from(hubs, outward, economy, importers,
                          [&](int i, int j) { return blocs[i] == blocs[j] && open(i, j); });
    };
    std::vector<double> lost = reached(before);
    std::ranges::transform(lost, reached(after), lost.begin(), std::minus{});
    return lost;
  };
  const std::vector<double> cannot_buy = cut_off(true), cannot_sell = cut_off(false);
  const bool lacks_imports = std::ranges::max(cannot_buy) > 0;
  const std::vector<double>& lost = lacks_imports ? cannot_buy : cannot_sell;
  const auto first = std::ranges::find(lost, 1.0) - lost.begin();
  if (first == economy.countries()) return;

  // The message names the smaller side, which is the one that the user meant to hit.
  std::vector<std::string> apart, with_hub;
  for (int i = 0; i < economy.countries(); ++i) {
    if (blocs[i] == blocs[first]) (lost[i] > 0 ? apart : with_hub).push_back(economy.iso[i]);
  }
  const bool names_hub = with_hub.size() < apart.size();
  const std::string who = listed(names_hub ? with_hub : apart, 6);
  if (cannot_buy == cannot_sell) {
    throw InputError(
        fmt::format("{} the embargo leaves {} no trade at all with the other countries; close the borders with autarky "
                    "instead, which also settles their prices and debts, or leave some route open",
                    place, who));
  }
  throw InputError(
      fmt::format("{} the embargo leaves {} no {} the other countries, and trade cannot run one way only; leave some "
                  "route open, raise its cost instead, or close both ways with autarky",
                  place, who, lacks_imports != names_hub ? "imports from" : "exports to"));
}

}  // namespace dyntrade
