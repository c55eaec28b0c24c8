#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/shocks/rate_fields.hpp"

namespace dyntrade {

/// What the schedule does to one number on the routes of one written shock. Means are weighted by the starting flows.
struct ShockEffect {
  RateField field = nullptr;
  /// Those that have any of its routes.
  std::vector<int> importers, exporters, sectors;
  /// The pairs of countries that have one, and whether it has every route between those lists, in each of those
  /// sectors.
  long pairs = 0;
  bool has_all_routes = false;
  /// The share of its routes' trade that it covers, which is below 1 where it names only parts of them.
  double covered = 1;

  /// A run of years in which the shock comes into force or ends.
  struct Step {
    int first_year = 0, last_year = 0;
    /// In the year before the first, and in the last.
    double before = 0, after = 0;
    /// Whether both are the same on all its routes.
    bool is_uniform = false;
    /// The other shocks that change on some of its routes in those years.
    std::set<std::string> others;
  };
  /// The first few, and how many more there are.
  std::vector<Step> steps;
  int further_steps = 0;
  /// Whether no shock changes on its routes after its last step.
  bool is_lasting = false;
};

/// Collective over the data's holders. For each of shocks_by_name(schedule.shocks()), its effects: one for a shock to
/// routes, one for each kind that a pause suspends, and none for any other shock.
std::vector<std::vector<ShockEffect>> shock_effects(const RateSchedule& schedule, const WorldData& data);

}  // namespace dyntrade
