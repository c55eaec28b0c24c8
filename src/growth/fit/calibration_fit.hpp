#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/model/economy.hpp"
#include "dynamics/model/parameters.hpp"
#include "dynamics/model/paths.hpp"

namespace dyntrade {

/// An initial steady state as a data set, in the units of `observed`: calibrating to it gives `economy` back.
/// Its capital keeps the observed ratio to GDP, so that a start from the data's capital means the same in both.
WorldData benchmark_data(const WorldData& observed, const Economy& economy, const Parameters& parameters,
                         const Paths& steady_state);

struct FitStatistic {
  /// Such as "trade_shares"; docs/data.md lists them.
  std::string name;
  /// "targeted" or "not targeted" for a correlation of the model with the data; "estimate" for a parameter.
  std::string kind;
  /// NaN where there is none, as for the correlation of something that does not vary.
  double value = 0;
};

/// The correlations, then the paper's estimates of δ and ν_c. Those that need an absent column are left out.
std::vector<FitStatistic> measure_fit(const WorldData& observed, const Economy& economy, const Parameters& parameters,
                                      const Paths& steady_state);

/// The text of fit.csv, which lies beside a benchmark's two files.
std::string fit_csv(const std::vector<FitStatistic>& fit);
/// The statistics recorded in a benchmark's folder. Not collective.
std::vector<FitStatistic> read_fit(const std::filesystem::path& folder);

}  // namespace dyntrade
