#pragma once

#include <functional>
#include <vector>

#include "growth/fit/gain_measures.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// The gains that an experiment should give.
struct GainTargets {
  Experiment experiment;
  GainMeasure measure;
  /// By country, in per cent; NaN where a country has no target.
  std::vector<double> gains;
};

struct GainFit {
  Economy economy;
  /// By country, ln z: each open route's d − 1 is multiplied by √(z_importer z_exporter).
  std::vector<double> log_cost_scale;
  /// By country, the change in ln T / θ.
  std::vector<double> log_productivity_change;
  /// By country, in per cent.
  std::vector<double> gains_before, gains_after;
  /// What a solve of the fitted economy warns of, such as a horizon too short for the targets.
  std::vector<std::string> warnings;
};

/// The step just taken, and the largest miss that it left, in points.
using FitProgress = std::function<void(int step, double largest_miss)>;

/// Collective; the ranks share the derivatives, and `progress` runs on rank 0. Meets the targets with the adjustment
/// whose 2N logarithms have the least sum of squares (a local minimum), or throws NoSolution.
GainFit fit_gains(const Communicator& ranks, const Economy& economy, const GainTargets& targets,
                  const FitProgress& progress = {});

}  // namespace dyntrade
