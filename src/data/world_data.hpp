#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/table.hpp"
#include "data/sector_data.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// One year's observations, already checked: every value is positive and finite (flows may be zero off the
/// diagonal), and every country reaches every other through some chain of flows.
struct WorldData {
  std::vector<std::string> iso;
  std::vector<std::string> name;
  std::vector<double> population;
  std::vector<double> gdp_ppp;
  std::vector<double> price_consumption;
  std::vector<double> price_investment;
  std::vector<double> price_intermediates;
  /// The next three are empty where the data lack them.
  std::vector<double> gdp_nominal;
  std::vector<double> capital;
  std::vector<double> investment_share;
  /// [importer, exporter], with home sales on the diagonal.
  Table flows;
  /// Present where the economy is calibrated to shares. `flows` is then the sum over sectors, and the columns from
  /// population to investment_share are empty.
  std::shared_ptr<const SectorData> sectors;
  /// The ranks that hold the importers' rows of `flows`, and of the sectors' flows, tariffs and inputs, between them.
  /// Unless a DataCache was asked to spread them, this rank holds all.
  Communicator holders;

  int countries() const { return static_cast<int>(iso.size()); }

  /// These four show data without sectors as one sector with no code and no tariffs.
  int sector_count() const { return sectors ? sectors->sectors() : 1; }
  std::vector<std::string> sector_codes() const { return sectors ? sectors->code : std::vector<std::string>{}; }
  const Table& flows_in(int sector) const { return sectors ? sectors->flows[sector] : flows; }
  /// By exporter, or empty.
  std::span<const double> tariffs_into(int importer, int sector) const {
    return sectors ? sectors->tariffs[sector].row(importer) : std::span<const double>{};
  }
};

}  // namespace dyntrade
