#pragma once

#include <array>
#include <optional>
#include <string>

#include "cycles/customer_capital/steady_state.hpp"

namespace dyntrade::cycles::customer_capital {

/// How the appendix's three figures for TFP become a shock process; it does not say. In A they describe measured TFP.
/// B is A with the persistence recalled from the article. In C they describe technology itself.
enum class ParameterSet { a, b, c };

/// A parameter and the statistic that pins it down.
struct Fitted {
  const char* name;
  double Parameters::*member;
  const char* statistic;
};
inline constexpr std::array<Fitted, 5> fitted{
    {{"phi", &Parameters::phi, "short_run_elasticity"},
     {"theta", &Parameters::theta, "sd_px_over_sd_x"},
     {"persistence", &Parameters::persistence, "autocorr_tfp"},
     {"shock_sd", &Parameters::shock_sd, "sd_tfp_percent"},
     {"shock_correlation", &Parameters::shock_correlation, "corr_tfp_tfpstar"}}};
/// Places in `fitted`.
enum FittedPlace { phi_place, theta_place, persistence_place, sd_place, correlation_place };

struct CalibrationRequest {
  Parameters parameters;
  ParameterSet set = ParameterSet::a;
  /// In the order of `fitted`.
  std::array<double, 5> targets{0.70, 0.37, 0.91, 0.79, 0.30};
  /// Values that replace fitted ones.
  std::array<std::optional<double>, 5> given;
  /// Without it the fit ignores `given`, the spillover and common costs, which then change one thing and leave all else
  /// equal; and the static friction refits only φ. With it they are in force during the fit.
  bool refit = false;
};

/// The source of a parameter that the variant does not have.
inline constexpr const char* unused = "unused";

struct Calibration {
  Parameters parameters;
  /// Where each of `fitted` came from.
  std::array<std::string, 5> sources;
};

/// Throws NoSolution if the targets cannot be met.
Calibration calibrate(const CalibrationRequest& request);

}  // namespace dyntrade::cycles::customer_capital
