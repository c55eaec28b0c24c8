#pragma once

#include "data/world_data.hpp"
#include "dynamics/model/economy.hpp"
#include "dynamics/model/parameters.hpp"
#include "dynamics/solve/solve.hpp"

namespace dyntrade {

/// The flow on each route at which calibration finds d = 1. A larger flow in the data means that d is below 1.
class FrictionlessFlows {
 public:
  /// Collective over the data's holders.
  FrictionlessFlows(const WorldData& data, double theta);
  double operator()(int importer, int exporter) const {
    return importer_factor_[importer] * exporter_factor_[exporter];
  }

 private:
  std::vector<double> importer_factor_, exporter_factor_;
};

/// The country whose productivities are 1: USA, or else the one with the largest real GDP.
int reference_country(const WorldData& data);

/// Collective. Productivities and trade costs in closed form. The ranks become the economy's holders.
Economy calibrate_to_prices(const Communicator& ranks, const WorldData& data, const Parameters& parameters);

}  // namespace dyntrade
