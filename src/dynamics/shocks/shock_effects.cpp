#include "dynamics/shocks/shock_effects.hpp"

#include <limits>
#include <map>
#include <utility>

#include "base/weighted_mean.hpp"
#include "dynamics/shocks/shock_routes.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

std::vector<int> flagged(std::span<const double> flags) {
  std::vector<int> places;
  for (int k = 0; k < std::ssize(flags); ++k) {
    if (flags[k] != 0) places.push_back(k);
  }
  return places;
}

/// One sector's routes into one importer, with the rates of the years that have been asked for.
class RoutesByYear {
 public:
  RoutesByYear(const RateSchedule& schedule, const WorldData& data, RoutesOf routes)
      : which(routes),
        slots(schedule.slots(routes)),
        flows(data.flows_in(routes.sector).row(routes.importer)),
        schedule_(schedule),
        in_force_(data.tariffs_into(routes.importer, routes.sector)) {}

  const std::vector<RouteRate>& rates(int year) {
    const auto [entry, is_new] = rates_.try_emplace(year);
    if (is_new) entry->second = schedule_.rates(which, year, in_force_);
    return entry->second;
  }

  const RoutesOf which;
  const std::vector<RateSchedule::Slot> slots;
  const std::span<const double> flows;

 private:
  const RateSchedule& schedule_;
  std::span<const double> in_force_;
  std::map<int, std::vector<RouteRate>> rates_;
};

/// Gathers a ShockEffect, one importer after another.
class EffectSums {
 public:
  EffectSums(const RateSchedule& schedule, const WorldData& data, std::span<const Shock> pieces, RateField field)
      : schedule_(schedule),
        shocks_(schedule.shocks()),
        pieces_{static_cast<int>(pieces.data() - shocks_.data()), static_cast<int>(pieces.size())},
        effect_{field},
        importers_(data.countries()),
        exporters_(data.countries()),
        sectors_(data.sector_count()),
        last_importer_(data.countries(), -1),
        moves_beside_(shocks_.size()) {
    std::set<std::pair<int, int>> steps;
    for (const Shock& piece : pieces) {
      steps.emplace(piece.start,
                    std::min(piece.start + piece.phase_in - 1, piece.end.value_or(std::numeric_limits<int>::max())));
      if (piece.end) steps.emplace(*piece.end + 1, *piece.end + 1);
    }
    constexpr int most_steps = 6;
    for (const auto& [first_year, last_year] : steps) {
      if (effect_.steps.size() < most_steps) effect_.steps.push_back({first_year, last_year});
    }
    effect_.further_steps = static_cast<int>(steps.size() - effect_.steps.size());
    means_.resize(2 * effect_.steps.size());
  }

  void add(RoutesByYear& routes) {
    const std::vector<double> shares = shares_covered(routes);
    if (shares.empty()) return;
    const int importer = routes.which.importer;
    for (int j = 0; j < std::ssize(shares); ++j) {
      if (shares[j] == 0) continue;
      importers_[importer] = exporters_[j] = sectors_[routes.which.sector] = 1;
      pairs_ += std::exchange(last_importer_[j], importer) == importer ? 0 : 1;
      covered_.add(std::min(shares[j], 1.0), routes.flows[j]);
    }
    for (std::size_t k = 0; k < means_.size(); ++k) {
      const ShockEffect::Step& step = effect_.steps[k / 2];
      const std::vector<RouteRate>& rates = routes.rates(k % 2 == 0 ? step.first_year - 1 : step.last_year);
      for (int j = 0; j < std::ssize(shares); ++j) {
        if (shares[j] > 0) means_[k].add(rates[j].*effect_.field, routes.flows[j]);
      }
    }
    for (const int other : schedule_.shocks_into(importer)) {
      if (moves_beside_[other] != 0 || pieces_.contains(other)) continue;
      const bool moves_it = moves(shocks_[other], effect_.field);
      if (!moves_it && !moves(shocks_[other], &RouteRate::open)) continue;
      for (const int slot : slots_of({other, 1}, routes, moves_it ? effect_.field : &RouteRate::open)) {
        // Closing a part of a route takes that part out of all the route's means.
        const bool is_part = slot >= std::ssize(shares);
        if ((moves_it || is_part) && shares[routes.slots[slot].exporter] > 0) moves_beside_[other] = 1;
      }
    }
  }

  /// Collective.
  ShockEffect finish(const Communicator& holders) {
    for (std::vector<double>* flags : {&importers_, &exporters_, &sectors_, &moves_beside_}) holders.max(*flags);
    for (WeightedMean& mean : means_) combine(holders, mean);
    combine(holders, covered_);
    effect_.importers = flagged(importers_);
    effect_.exporters = flagged(exporters_);
    effect_.sectors = flagged(sectors_);
    effect_.pairs = static_cast<long>(holders.sum(pairs_));
    const auto at_home = std::ranges::count_if(effect_.importers, [&](int i) { return exporters_[i] != 0; });
    const long all_pairs = std::ssize(effect_.importers) * std::ssize(effect_.exporters) - at_home;
    effect_.has_all_routes = covered_.count == static_cast<double>(all_pairs * std::ssize(effect_.sectors));
    effect_.covered = covered_.mean();
    effect_.is_lasting = effect_.further_steps == 0;
    for (std::size_t k = 0; k < effect_.steps.size(); ++k) {
      const WeightedMean &before = means_[2 * k], &after = means_[2 * k + 1];
      effect_.steps[k].before = before.mean();
      effect_.steps[k].after = after.mean();
      effect_.steps[k].is_uniform = before.lowest == before.highest && after.lowest == after.highest;
    }
    for (const int other : flagged(moves_beside_)) note_other(shocks_[other]);
    return effect_;
  }

 private:
  bool moves(const Shock& shock, RateField field) const {
    if (shock.kind != ShockKind::suspend) return field_of(shock) == field;
    return std::ranges::any_of(
        shocks_, [&](const Shock& target) { return shock.suspends(target) && field_of(target) == field; });
  }

  /// Those that a shock's pieces name. A pause has only the ones on which it suspends a shock to that field.
  std::vector<int> slots_of(Slice pieces, const RoutesByYear& routes, RateField field) const {
    std::vector<char> named;
    const auto name_slots = [&](int shock, std::vector<char>& slots) {
      schedule_.for_each_slot(shock, routes.which, [&](int slot, double /*size*/) {
        if (slots.empty()) slots.resize(routes.slots.size());
        slots[slot] = 1;
      });
    };
    for (const int piece : pieces) name_slots(piece, named);
    if (named.empty()) return {};
    const Shock& first = shocks_[pieces.first];
    std::vector<char> suspended(named.size(), first.kind == ShockKind::suspend ? 0 : 1);
    for (const int target : schedule_.shocks_into(routes.which.importer)) {
      if (first.suspends(shocks_[target]) && field_of(shocks_[target]) == field) name_slots(target, suspended);
    }
    std::vector<int> slots;
    for (int slot = 0; slot < std::ssize(named); ++slot) {
      if (named[slot] != 0 && suspended[slot] != 0) slots.push_back(slot);
    }
    return slots;
  }

  /// By exporter, the share of the route's trade. It is empty where the shock has none of these routes.
  std::vector<double> shares_covered(const RoutesByYear& routes) const {
    const std::vector<int> slots = slots_of(pieces_, routes, effect_.field);
    std::vector<double> shares(slots.empty() ? 0 : routes.flows.size());
    for (const int slot : slots) shares[routes.slots[slot].exporter] += routes.slots[slot].share;
    return shares;
  }

  void note_other(const Shock& other) {
    for (ShockEffect::Step& step : effect_.steps) {
      const bool phases_in = other.start <= step.last_year && other.start + other.phase_in > step.first_year &&
                             (!other.end || *other.end >= step.first_year);
      const bool ends = other.end && *other.end + 1 >= step.first_year && *other.end < step.last_year;
      if (phases_in || ends) step.others.insert(other.name);
    }
    if (other.last_change() > effect_.steps.back().last_year) effect_.is_lasting = false;
  }

  const RateSchedule& schedule_;
  const std::vector<Shock>& shocks_;
  Slice pieces_;
  ShockEffect effect_;
  /// Flags, as numbers so that ranks can combine them.
  std::vector<double> importers_, exporters_, sectors_;
  /// By exporter, the last importer whose pair with it was counted.
  std::vector<int> last_importer_;
  /// By shock, whether it moves the same number on any of these routes.
  std::vector<double> moves_beside_;
  double pairs_ = 0;
  WeightedMean covered_;
  /// Before and after each step.
  std::vector<WeightedMean> means_;
};

}  // namespace

std::vector<std::vector<ShockEffect>> shock_effects(const RateSchedule& schedule, const WorldData& data) {
  std::vector<std::vector<EffectSums>> sums;
  for (const std::span<const Shock> pieces : shocks_by_name(schedule.shocks())) {
    std::vector<EffectSums>& own = sums.emplace_back();
    for (const RateField field : rate_fields) {
      const auto is_suspended = [&](const Shock& target) {
        return field_of(target) == field && pieces[0].suspends(target);
      };
      if (field_of(pieces[0]) == field || std::ranges::any_of(schedule.shocks(), is_suspended))
        own.emplace_back(schedule, data, pieces, field);
    }
  }
  for (const int importer : data.flows.held()) {
    for (int sector = 0; sector < data.sector_count() && !schedule.shocks_into(importer).empty(); ++sector) {
      RoutesByYear routes(schedule, data, {importer, sector});
      for (std::vector<EffectSums>& own : sums) {
        for (EffectSums& one : own) one.add(routes);
      }
    }
  }
  std::vector<std::vector<ShockEffect>> effects(sums.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    for (EffectSums& one : sums[k]) effects[k].push_back(one.finish(data.holders));
  }
  return effects;
}

}  // namespace dyntrade
