#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// The trade war of 2018 between the United States and China, as a test of how fast trade responds to tariffs.
namespace dyntrade::trade_war {

/// The year of the data, which is the last before the war.
inline constexpr int base_year = 2017;

/// The change since the base year in the log of goods imported from one partner over goods imported from all others,
/// before tariffs. `gradual` is the model with all three frictions, and `instant` the model with none.
struct Diversion {
  std::string importer, exporter;
  int year = 0;
  double observed = 0, gradual = 0, instant = 0;
};

/// The fall in the log of trade for a small lasting rise in ln(1 + τ), at given costs and spending.
struct Elasticity {
  double with_tariffs = 0, before_tariffs = 0;
};

struct Reproduction {
  std::vector<Diversion> diversions;
  /// By year, from the one in which the tariff rises.
  std::vector<Elasticity> gradual, instant;
  std::vector<std::string> warnings;
  double residual = 0;
};

/// Not collective. `folder` holds the base year's data with sectors, the tariffs as changes.csv and the trade that
/// followed as outcomes.csv.
Reproduction reproduce(const std::filesystem::path& folder);

}  // namespace dyntrade::trade_war
