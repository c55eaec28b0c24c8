#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cycles/comovement/gravity.hpp"

/// The last step of the paper's estimator: from trade costs by sector and year to their trend, steady state and shocks.
namespace dyntrade::cycles::comovement {

/// Trade in consecutive years.
struct Panel {
  /// As in GravityData, with a table of flows for each sector.
  struct Year {
    std::vector<Table> flows;
    std::vector<double> price_level, absorption;
  };
  std::vector<std::string> codes, sectors;
  Geography geography;
  int first_year = 0;
  std::vector<Year> years;
};

struct PanelOptions {
  CostLevel level = CostLevel::prices;
  /// The year whose trend the steady-state costs are at.
  int base_year = 0;
  /// Of the Hodrick-Prescott filter, for annual data.
  double smoothing = 6.25;
};

/// Runs the two-step estimator on each sector and year. The tables are "coefficients", "years", "costs" and
/// "producer_prices", and the statistics carry the names of the model's keys. Throws NoSolution if too many fail.
Report estimate_panel(const Panel& panel, const Parameters& parameters, const PanelOptions& options);

/// Reads all but the geography. `flows` has year, exporter, importer, value and perhaps sector; `countries` has year,
/// iso, price_level and absorption. Only the countries of `sample` are kept, unless it is empty. A flow that is zero or
/// absent becomes `zero_flow`. Throws InputError.
Panel read_panel(const std::filesystem::path& flows, const std::filesystem::path& countries,
                 const std::vector<std::string>& sample, double zero_flow, std::vector<std::string>& warnings);

}  // namespace dyntrade::cycles::comovement
