#pragma once

#include <map>
#include <string>

namespace dyntrade {

/// What a dynamic model can make of a scenario's shocks and of its start.
struct ModelScope {
  /// By key of a [shock.NAME] table that means nothing in this model, the reason and the mend.
  std::map<std::string, std::string> refused_shock_keys;
  /// Why initial.capital = "data" means nothing in it; empty where it does mean something.
  std::string without_capital_data;
  /// Whether it can start with tariffs. They may be far above 100%, and so may a cut in them.
  bool has_tariffs_in_force = false;
  /// Whether it calibrates the level of every iceberg cost. A route with no trade then has a very high one, which a cut
  /// of 1 removes.
  bool knows_cost_levels = false;
};

}  // namespace dyntrade
