#pragma once

#include <string>
#include <string_view>

#include "growth/dynare/export.hpp"

namespace dyntrade::dynare {

/// transition.mod, with only the equations that these parameters call for. It includes calibration.inc.
std::string model_text(const Parameters& parameters, bool tariffs, int horizon, const DynareOptions& options);

/// load_paths.m and report_gains.m, which run under Octave and use nothing that MATLAB lacks.
extern const std::string_view load_paths_script;
extern const std::string_view report_gains_script;

}  // namespace dyntrade::dynare
