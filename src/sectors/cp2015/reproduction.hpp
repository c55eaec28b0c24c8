#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "models/scorecard.hpp"

/// Caliendo and Parro (2015), "Estimates of the Trade and Welfare Effects of NAFTA".
namespace dyntrade::cp2015 {

/// One country's gain from one of the paper's changes in tariffs, in per cent, measured in four ways.
struct Gains {
  std::string scenario, iso;
  /// The paper's measure, which is the terms of trade plus the volume of trade.
  double first_order;
  double static_gain, dynamic_gain, steady_state_gain;
};

struct Reproduction {
  /// In the order of the paper's tables.
  Scorecard figures;
  std::vector<Gains> gains;
  std::vector<std::string> warnings;
  double residual = 0;
};

/// Not collective. `folder` holds the paper's data with sectors, and its changes in tariffs as nafta.csv and world.csv.
Reproduction reproduce(const std::filesystem::path& folder);

bool is_in_nafta(const std::string& iso);

}  // namespace dyntrade::cp2015
