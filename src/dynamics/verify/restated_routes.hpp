#pragma once

#include <vector>

#include "base/table.hpp"
#include "dynamics/shocks/shock.hpp"

namespace dyntrade::verify {

double share_in_force(const Shock& shock, int year);
/// An empty list names all.
bool is_listed(const std::vector<int>& list, int index);

/// What the shocks make of one sector's routes in one year, each [importer, exporter].
struct RestatedRoutes {
  Table tariff;
  /// The share of d − 1 that the cuts leave, the factor on d, and that of the gravity coefficients on spending.
  Table kept, factor, gravity;
  /// The exporter's tax, and the share of the trade that no embargo closes.
  Table export_tax, open;
};

/// It shares no code with RateSchedule.
RestatedRoutes restate_routes(const std::vector<Shock>& shocks, const Table& tariffs_in_force, int sector, int year);

}  // namespace dyntrade::verify
