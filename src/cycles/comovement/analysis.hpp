#pragma once

#include <vector>

#include "cycles/comovement/economy.hpp"
#include "cycles/engine/moments.hpp"
#include "cycles/report/path_tables.hpp"

namespace dyntrade::cycles::comovement {

/// Steady-state costs multiplied by `factor` on the foreign routes between the countries listed.
struct CostChange {
  double factor = 1.0;
  std::vector<int> importers;
  std::vector<int> exporters;
};

/// Two impulses in one sector: to the country's productivity, and to the cost of its exports to the partner.
struct ImpulseChoice {
  int country = 0;
  int partner = 1;
  int sector = 0;
  double size = 0.01;
  /// The quarters over which the flows' responses are added up; 0 leaves that table out.
  int flow_periods = 0;
};

struct Analysis {
  Economy economy;
  Parameters parameters;
  CostChange cost_change;
  Filter filter = Filter::baxter_king();
  ImpulseChoice impulses;
  PathOptions paths;
  FirstOrderOptions solver;
  /// [pair of reported countries, instrument]; may be empty.
  Matrix instruments;
  /// The data's flows, where the economy was matched to them.
  Table matched_flows;
  /// The length of the simulation whose sampling noise is wanted, or 0.
  int sample_quarters = 0;
};

/// The steady state, moments, regression and paths. With a cost change they are those of the changed economy, and the
/// table "cost_change" compares it with the unchanged one.
Report analyse(const Analysis& analysis);

}  // namespace dyntrade::cycles::comovement
