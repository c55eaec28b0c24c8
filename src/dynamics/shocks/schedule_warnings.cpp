#include "dynamics/shocks/schedule_warnings.hpp"

#include <cmath>
#include <set>

#include "base/weighted_mean.hpp"
#include "dynamics/shocks/rate_fields.hpp"
#include "dynamics/shocks/route_tally.hpp"
#include "dynamics/shocks/shock_routes.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

/// Rates that differ by less than this differ only by the rounding of a mean.
constexpr double same_rate = 1e-12;

class ScheduleChecks {
 public:
  ScheduleChecks(const Experiment& experiment, const WorldData& data)
      : experiment_(experiment), data_(data), schedule_(experiment.shocks, data.countries()) {
    for (const Shock& shock : experiment.shocks) {
      if (!shock.on_routes()) continue;
      turning_years_.insert({shock.start, shock.start + shock.phase_in - 1, shock.last_change()});
      announcements_.insert(shock.announced);
    }
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> warnings;
    for (const std::span<const Shock> pieces : shocks_by_name(experiment_.shocks)) {
      const Shock& first = pieces.front();
      if (!first.on_routes()) continue;
      const Slice own{static_cast<int>(pieces.data() - experiment_.shocks.data()), static_cast<int>(pieces.size())};
      const std::vector<int> years = years_of(pieces);
      std::string warning;
      for (auto year = years.begin(); year != years.end() && warning.empty(); ++year) warning = missed_rate(own, *year);
      if (warning.empty() && !is_meant_to_do_nothing(first) && !has_effect(first, years))
        warning = without_effect(first);
      if (!warning.empty()) warnings.push_back(std::move(warning));
    }
    return warnings;
  }

 private:
  /// The years in which the shock is in force, and in which any shock begins, is complete or has just ended.
  std::vector<int> years_of(std::span<const Shock> pieces) const {
    std::vector<int> years;
    std::ranges::copy_if(turning_years_, std::back_inserter(years), [&](int year) {
      return std::ranges::any_of(pieces, [&](const Shock& piece) { return piece.strength(year) > 0; });
    });
    return years;
  }

  /// For this rank's importers that the schedule's shocks name, until `visit` returns true.
  bool any_routes(const RateSchedule& schedule, const auto& visit) const {
    for (const int importer : data_.flows.held()) {
      for (int sector = 0; sector < data_.sector_count() && !schedule.shocks_into(importer).empty(); ++sector) {
        if (visit(RoutesOf{importer, sector}, data_.tariffs_into(importer, sector))) return true;
      }
    }
    return false;
  }

  /// The routes on which a level or a floor is not the rate that is levied.
  struct Misses {
    WeightedMean stated, levied;
    RouteTally routes;
    /// By shock, whether it lies on top on any of them.
    std::vector<double> causes;
  };

  void add_misses(Slice pieces, ShockKind cause, int year, RoutesOf routes, std::span<const double> in_force,
                  std::vector<double>& trade, Misses& misses) const {
    const std::vector<RouteRate> rates = schedule_.slot_rates(routes, year, in_force);
    const std::vector<RateSchedule::Slot> slots = schedule_.slots(routes);
    std::vector<char> is_missed(slots.size());
    for (const int piece : pieces) {
      const double strength = experiment_.shocks[piece].strength(year);
      const std::vector<double> active = schedule_.unsuspended(piece, routes, year);
      schedule_.for_each_slot(piece, routes, [&](int slot, double size) {
        const RouteRate& rate = rates[slot];
        const bool is_in_full = strength == 1 && (active.empty() || active[slot] == 1);
        const bool is_off = cause == ShockKind::tariff ? strength > 0 && rate.level == piece && rate.added != 0 &&
                                                             std::abs(rate.tariff - size) > same_rate
                                                       : is_in_full && rate.tariff < size - same_rate;
        const double flow = slots[slot].share * data_.flows_in(routes.sector)(routes.importer, slots[slot].exporter);
        if (!is_off || flow == 0) return;
        is_missed[slot] = 1;
        trade[slots[slot].exporter] += flow;
        misses.stated.add(size, flow);
        misses.levied.add(rate.tariff, flow);
      });
    }
    for (const int other : schedule_.shocks_into(routes.importer)) {
      if (experiment_.shocks[other].kind != cause || experiment_.shocks[other].strength(year) == 0) continue;
      const std::vector<double> active = schedule_.unsuspended(other, routes, year);
      schedule_.for_each_slot(other, routes, [&](int slot, double /*size*/) {
        if (is_missed[slot] != 0 && (active.empty() || active[slot] > 0)) misses.causes[other] = 1;
      });
    }
  }

  /// Collective. Empty unless an addition lies on top of this level in this year, or a ceiling below this floor.
  std::string missed_rate(Slice pieces, int year) const {
    const std::vector<Shock>& shocks = experiment_.shocks;
    const Shock& first = shocks[pieces.first];
    const bool is_level = first.kind == ShockKind::tariff_level;
    const ShockKind cause = is_level ? ShockKind::tariff : ShockKind::tariff_at_most;
    if (!is_level && first.kind != ShockKind::tariff_at_least) return "";
    if (std::ranges::none_of(shocks,
                             [&](const Shock& other) { return other.kind == cause && other.strength(year) > 0; }))
      return "";
    Misses misses{.causes = std::vector<double>(shocks.size())};
    for (const int importer : data_.flows.held()) {
      if (std::ranges::none_of(schedule_.shocks_into(importer), [&](int shock) { return pieces.contains(shock); }))
        continue;
      std::vector<double> trade(data_.countries());
      for (int sector = 0; sector < data_.sector_count(); ++sector)
        add_misses(pieces, cause, year, {importer, sector}, data_.tariffs_into(importer, sector), trade, misses);
      for (int exporter = 0; exporter < data_.countries(); ++exporter) {
        if (trade[exporter] > 0) misses.routes.add(importer, exporter, trade[exporter]);
      }
    }
    misses.routes.combine(data_.holders);
    if (misses.routes.count() == 0) return "";
    combine(data_.holders, misses.stated);
    combine(data_.holders, misses.levied);
    data_.holders.max(misses.causes);
    std::set<std::string> causes;
    for (std::size_t other = 0; other < shocks.size(); ++other) {
      if (misses.causes[other] != 0) causes.insert("shock." + shocks[other].name);
    }
    const auto rate = [](const WeightedMean& mean) {
      return fmt::format("{:.4g}%{}", 100 * mean.mean(), mean.highest - mean.lowest > same_rate ? " on average" : "");
    };
    return fmt::format("shock.{} sets a {} of {}, but {} {} lies {} it, so that the whole tariff is {} in {} ({}). {}",
                       first.name, is_level ? "level" : "floor", rate(misses.stated),
                       is_level ? "the tariff of" : "the ceiling of", listed(std::vector(causes.begin(), causes.end())),
                       is_level ? "on top of" : "below", rate(misses.levied), experiment_.year_name(year),
                       misses.routes.names(data_),
                       is_level ? "To set the whole rate, use tariff_total; to lift the addition, use suspend"
                                : "A ceiling wins over a floor");
  }

  /// A sweep often starts from a size of 0, and a cut that is sized by trade has none yet.
  static bool is_meant_to_do_nothing(const Shock& shock) {
    const auto is_zero = [](const RouteShock& route) { return route.size == 0; };
    return shock.size == 0 && std::ranges::all_of(shock.routes, is_zero) && !shock.states_rate() &&
           shock.kind != ShockKind::suspend;
  }

  /// Collective. Whether any rate would differ without it, on the path that is lived or on one that households expect.
  bool has_effect(const Shock& shock, const std::vector<int>& years) const {
    const auto changes = [&](const Shock& other) {
      return other.kind == ShockKind::suspend || other.kind == ShockKind::embargo || other.states_rate();
    };
    if (std::ranges::none_of(experiment_.shocks, changes)) return true;
    for (auto news = announcements_.rbegin(); news != announcements_.rend() && *news >= shock.announced; ++news) {
      std::vector<Shock> known = known_by(experiment_.shocks, *news);
      const RateSchedule with(known, data_.countries());
      // It keeps its place, since any shock may be the one that holds the routes' parts.
      for (Shock& other : known) other.start = other.name == shock.name ? std::numeric_limits<int>::max() : other.start;
      const RateSchedule without(std::move(known), data_.countries());
      const bool differs = any_routes(with, [&](RoutesOf routes, std::span<const double> in_force) {
        const auto is_own = [&](int other) { return with.shocks()[other].name == shock.name; };
        return std::ranges::any_of(with.shocks_into(routes.importer), is_own) &&
               std::ranges::any_of(years, [&](int year) {
                 return !std::ranges::equal(with.rates(routes, year, in_force), without.rates(routes, year, in_force),
                                            are_alike);
               });
      });
      if (data_.holders.max(differs ? 1 : 0) > 0) return true;
    }
    return false;
  }

  static bool are_alike(const RouteRate& one, const RouteRate& other) {
    if (one.open == 0 && other.open == 0) return true;
    return std::ranges::all_of(rate_fields,
                               [&](RateField field) { return std::abs(one.*field - other.*field) < same_rate; });
  }

  std::string without_effect(const Shock& shock) const {
    const bool is_alone = shocks_by_name(experiment_.shocks).size() == 1;
    if (is_alone && shock.replaces_rate()) {
      return fmt::format(
          "shock.{} sets tariffs to the level that they have in the data already. Where the data have no tariffs, give "
          "those in force with economy.tariffs",
          shock.name);
    }
    std::string_view why = "other shocks override or suspend it";
    if (shock.kind == ShockKind::suspend)
      why = "what it suspends is not in force on its routes in its years, or is overridden there";
    if (shock.states_rate()) {
      why =
          "the tariffs meet it in the data already, or other shocks decide them. Where the data have no tariffs, give "
          "those in force with economy.tariffs";
    }
    if (has_kind(experiment_.shocks, ShockKind::embargo))
      return fmt::format("shock.{} changes no open route in any year: an embargo closes its routes, or {}", shock.name,
                         why);
    return fmt::format("shock.{} changes no rate in any year: {}", shock.name, why);
  }

  const Experiment& experiment_;
  const WorldData& data_;
  RateSchedule schedule_;
  std::set<int> turning_years_, announcements_;
};

}  // namespace

std::vector<std::string> schedule_warnings(const Experiment& experiment, const WorldData& data) {
  return ScheduleChecks(experiment, data).warnings();
}

}  // namespace dyntrade
