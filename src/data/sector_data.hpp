#pragma once

#include <string>
#include <vector>

#include "base/table.hpp"

namespace dyntrade {

/// One year's input-output table, in any one unit of money. No value is negative, and the accounts need not balance.
struct SectorData {
  std::vector<std::string> code, name;
  /// The trade elasticity by sector; NaN where the data give none.
  std::vector<double> theta;
  /// By sector, [importer, exporter], without tariffs and with home sales on the diagonal.
  std::vector<Table> flows;
  /// The rates in force, in the same form.
  std::vector<Table> tariffs;

  /// By country, [using sector, good], tariffs included. Empty where the data have no table of uses; all that a
  /// country buys is then for final use.
  std::vector<Table> inputs;
  /// [country, good]; empty along with `inputs`.
  Table consumption, investment;

  /// By country, the lasting deficits to start from; empty for those of the flows.
  std::vector<double> deficits;

  int sectors() const { return static_cast<int>(code.size()); }
};

}  // namespace dyntrade
