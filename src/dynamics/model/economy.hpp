#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/table.hpp"
#include "dynamics/model/sector_economy.hpp"

namespace dyntrade {

/// The iceberg cost that calibration gives a route with no trade.
inline constexpr double prohibitive_cost = 1e8;

/// What each country is endowed with.
struct Fundamentals {
  std::vector<double> population;
  std::vector<double> technology;                ///< T
  std::vector<double> productivity_consumption;  ///< A_c
  std::vector<double> productivity_investment;   ///< A_x
};

/// A calibrated world before any shock.
struct Economy {
  std::vector<std::string> iso;
  std::vector<std::string> name;
  Fundamentals fundamentals;
  /// d, [importer, exporter]. It is empty in the model with sectors.
  Table iceberg;
  /// Where the search for the initial steady state starts: GDP in any one unit, and home shares.
  std::vector<double> gdp_guess;
  std::vector<double> home_share_guess;
  /// The value of capital over GDP in the data; empty where the data lack it.
  std::vector<double> capital_output_ratio;

  /// These four are empty in the one-sector model. With sectors, every fundamental above is 1.
  std::vector<std::string> sector_code, sector_name;
  /// α_i, by country.
  std::vector<double> capital_shares;
  std::shared_ptr<const SectorEconomy> sectors;
  /// The ranks that hold the importers' rows of `iceberg` between them. In an economy that the library returns, this
  /// rank holds all.
  Communicator holders;
  /// The sum of the data's gdp_nominal in the one-sector model; 0 where the data lack it.
  double nominal_gdp = 0;

  /// World GDP in the data's money; 0 where that is unknown.
  double world_gdp() const { return sectors ? sectors->money : nominal_gdp; }
  int countries() const { return static_cast<int>(iso.size()); }
  /// 0 in the one-sector model.
  int sector_count() const { return static_cast<int>(sector_code.size()); }
  double capital_share(int country, double alpha) const {
    return capital_shares.empty() ? alpha : capital_shares[country];
  }
};

/// Collective over the economy's holders. A copy in which this rank holds `importers`, as one of `holders`.
Economy with_importers(const Economy& economy, Slice importers, const Communicator& holders);
/// The same. Gives every rank the whole economy.
Economy whole_economy(Economy economy);

}  // namespace dyntrade
