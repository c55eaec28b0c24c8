#pragma once

#include <algorithm>

#include "cycles/closures/scenario.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/customer_capital/scenario.hpp"
#include "registry.hpp"

/// For tests that look into a business-cycle model's report, which the registry does not show.
namespace dyntrade::cycles {

inline const std::vector<CyclesModel>& models() {
  static const std::vector all{comovement::business_cycle_model(), comovement::gravity_model(),
                               comovement::panel_model(), closures::business_cycle_model(),
                               customer_capital::business_cycle_model()};
  return all;
}

inline CyclesScenario prepare(const Settings& settings) {
  static const Models registry = all_models();
  return prepare(*std::ranges::find(models(), registry.chosen_for("cycles", settings).name(), &CyclesModel::name),
                 settings);
}

}  // namespace dyntrade::cycles
