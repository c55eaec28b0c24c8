#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "growth/fit/gain_measures.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// What a fit may care about besides the gains.
struct FitOptions {
  /// Multiplies the change in each country's log share of world GDP, whose squares join the sum that is minimised.
  double gdp_weight = 0;
  /// A further target: world trade over GDP before the shock, in per cent.
  std::optional<double> initial_trade;
};

/// The gains that an experiment should give.
struct GainTargets {
  Experiment experiment;
  GainMeasure measure;
  /// By country, in per cent; NaN where a country has no target.
  std::vector<double> gains;
  FitOptions options;
};

struct GainFit {
  Economy economy;
  /// By country, ln z: each open route's d − 1 is multiplied by √(z_importer z_exporter).
  std::vector<double> log_cost_scale;
  /// By country, the change in ln T / θ.
  std::vector<double> log_productivity_change;
  /// By country, the change in the log of its share of world GDP before the shock.
  std::vector<double> log_gdp_change;
  /// By country, in per cent.
  std::vector<double> gains_before, gains_after;
  /// What a solve of the fitted economy warns of, such as a horizon too short for the targets.
  std::vector<std::string> warnings;
};

/// The step just taken, and the largest miss that it left, in points.
using FitProgress = std::function<void(int step, double largest_miss)>;

/// Collective; the ranks share the derivatives, and `progress` runs on rank 0. Meets the targets with the adjustment
/// whose 2N logarithms, and weighted changes in log GDP, have the least sum of squares (a local minimum), or throws
/// NoSolution.
GainFit fit_gains(const Communicator& ranks, const Economy& economy, const GainTargets& targets,
                  const FitProgress& progress = {});

}  // namespace dyntrade
