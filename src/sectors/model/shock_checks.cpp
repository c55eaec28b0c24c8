#include "sectors/model/shock_checks.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/model/sector_economy.hpp"
#include "dynamics/shocks/route_limits.hpp"
#include "sectors/model/activity.hpp"

namespace dyntrade::sectors {
namespace {

/// Such as "C29 in USA, B06 in RUS", for the countries and sectors where `holds`. It is empty where there is none.
std::string goods_where(const Economy& economy, const std::function<bool(int country, int sector)>& holds) {
  std::vector<std::string> goods;
  for (int i = 0; i < economy.countries(); ++i) {
    for (int s = 0; s < economy.sector_count(); ++s) {
      if (holds(i, s)) goods.push_back(fmt::format("{} in {}", economy.sector_code[s], economy.iso[i]));
    }
  }
  return listed(goods, 6);
}

constexpr std::string_view merge_or_raise_costs =
    "add them to other sectors with economy.merge_sectors, or raise trade costs with cost instead";

/// Buyers who leave their supplier would find no other, and so be missing when the border opens again.
void refuse_stranded_buyers(const Economy& economy, const Activity& closed, const std::string& place) {
  const Activity open(*economy.sectors, std::vector<int>(economy.countries()));
  const std::string cut_off =
      goods_where(economy, [&](int i, int s) { return open.uses(i, s) && !closed.can_buy(i, s); });
  if (cut_off.empty()) return;
  throw InputError(
      fmt::format("{}: behind the closed borders no one supplies some goods ({}), so under the sourcing friction their "
                  "buyers would have no supplier to change to; {}",
                  place, cut_off, merge_or_raise_costs));
}

void check_closed_borders(const Economy& economy, const Parameters& parameters, const std::vector<int>& blocs,
                          const std::string& place) {
  const SectorEconomy& benchmark = *economy.sectors;
  const std::vector<double> transfers = bloc_totals(blocs, benchmark.transfers);
  for (int i = 0; i < economy.countries(); ++i) {
    const auto members = std::ranges::count(blocs, blocs[i]);
    // Under the rule "own", a country that is alone has no transfer. In a bloc, one member's surplus would become a
    // gift to the others.
    if (members == 1 && parameters.deficit_rule == DeficitRule::own) continue;
    if (2 * members > economy.countries() || std::abs(transfers[blocs[i]]) < 1e-12) continue;
    throw InputError(
        fmt::format("{}: the lasting {} of {} cannot be paid across a closed border; set economy.deficits = \"none\", "
                    "or raise trade costs with cost instead",
                    place, transfers[blocs[i]] > 0 ? "deficit" : "surplus", economy.iso[i]));
  }
  const Activity activity(benchmark, blocs);
  const std::string lacking =
      goods_where(economy, [&](int i, int s) { return activity.uses(i, s) && !activity.can_buy(i, s); });
  if (!lacking.empty()) {
    throw InputError(
        fmt::format("{}: behind the closed borders no one supplies some goods that are used there ({}); {}", place,
                    lacking, merge_or_raise_costs));
  }
  const std::string unsold =
      goods_where(economy, [&](int i, int s) { return benchmark.output(i, s) > 0 && !activity.produces(i, s); });
  if (!unsold.empty() && (parameters.frictions.capital || parameters.frictions.labour)) {
    throw InputError(
        fmt::format("{}: behind the closed borders some sectors have no buyer ({}), so the capital or the "
                    "workers that model.frictions ties to them would earn nothing; {}",
                    place, unsold, merge_or_raise_costs));
  }
  if (parameters.frictions.sourcing) refuse_stranded_buyers(economy, activity, place);
}

/// By sector, [importer, exporter] for this rank's importers: the share of each route's trade that stays open.
std::vector<Table> open_shares(const SectorEconomy& benchmark, const RateSchedule& schedule, int year) {
  std::vector<Table> open;
  for (int s = 0; s < benchmark.sectors(); ++s) {
    Table& shares = open.emplace_back(Table::like(benchmark.trade_shares[s]));
    for (const int i : shares.held())
      std::ranges::transform(schedule.rates({i, s}, year, {}), shares.row(i).begin(), &RouteRate::open);
  }
  return open;
}

/// A part of a route is closed by a rise in the cost of all of it, to which slow buyers would respond far too little.
void refuse_partial_embargo(const Economy& economy, const std::vector<Table>& open, const std::string& place) {
  economy.holders.on_each([&] {
    for (const int i : economy.sectors->held_importers()) {
      for (int s = 0; s < economy.sector_count(); ++s) {
        for (int j = 0; j < economy.countries(); ++j) {
          if (open[s](i, j) == 0 || open[s](i, j) == 1 || economy.sectors->trade_shares[s](i, j) == 0) continue;
          throw InputError(fmt::format(
              "{} the embargo closes {:.3g}% of the sales of {} from {} to {}, and under the sourcing friction a route "
              "can only be closed whole; keep the countries and sectors that it names apart, or name all of the route",
              place, 100 * (1 - open[s](i, j)), economy.sector_code[s], economy.iso[j], economy.iso[i]));
        }
      }
    }
  });
}

void check_embargoes(const Economy& economy, const Frictions& frictions, const Timeline& timeline, int year,
                     const std::string& place) {
  const SectorEconomy& benchmark = *economy.sectors;
  const std::vector<int> blocs = timeline.blocs(year);
  const std::vector<Table> open = open_shares(benchmark, timeline.schedule(), year);
  const Activity before(benchmark, blocs),
      after(benchmark, blocs, [&](int i, int j, int s) { return open[s](i, j) > 0; });
  const auto trades = [&](bool with_embargoes) {
    return [&, with_embargoes](int i, int j) {
      for (int s = 0; s < benchmark.sectors(); ++s) {
        const bool flows = benchmark.trade_shares[s](i, j) > 0 && before.uses(i, s) && before.produces(j, s);
        if (flows && (!with_embargoes || open[s](i, j) > 0)) return true;
      }
      return false;
    };
  };
  refuse_severed_trade(economy, blocs, benchmark.held_importers(), trades(false), trades(true), place);
  const std::string lacking =
      goods_where(economy, [&](int i, int s) { return before.can_buy(i, s) && !after.can_buy(i, s); });
  if (!lacking.empty()) {
    throw InputError(
        fmt::format("{} the embargo leaves some goods no supplier ({}), since a route with no trade in "
                    "the data stays closed; {}",
                    place, lacking, merge_or_raise_costs));
  }
  const std::string unsold =
      goods_where(economy, [&](int i, int s) { return before.produces(i, s) && !after.produces(i, s); });
  if (!unsold.empty()) {
    throw InputError(
        fmt::format("{} the embargo leaves some sectors no buyer ({}), since a route with no trade in "
                    "the data stays closed; {}",
                    place, unsold, merge_or_raise_costs));
  }
  if (frictions.sourcing) refuse_partial_embargo(economy, open, place);
}

}  // namespace

void check_shocked_trade(const Economy& economy, const Experiment& experiment) {
  if (experiment.solver.method != Method::newton) {
    throw InputError(
        "solver.method = \"tatonnement\" is the paper's algorithm for its one-sector model; use \"newton\" with "
        "sectors");
  }
  refuse_free_goods(economy, experiment, economy.sectors->tariffs, economy.sectors->held_importers());
  const auto closes = [](const Shock& shock) { return shock.closes_borders() || shock.kind == ShockKind::embargo; };
  if (std::ranges::none_of(experiment.shocks, closes)) return;
  for_each_regime(economy, experiment, [&](const Timeline& timeline, int year) {
    const auto closure = std::ranges::find_if(
        timeline.shocks(), [&](const Shock& shock) { return shock.closes_borders() && shock.strength(year) > 0; });
    if (closure != timeline.shocks().end())
      check_closed_borders(economy, experiment.parameters, timeline.blocs(year), "shock." + closure->name);
    if (const std::string place = embargoes_in(experiment, timeline, year); !place.empty())
      check_embargoes(economy, experiment.parameters.frictions, timeline, year, place);
  });
}

}  // namespace dyntrade::sectors
