#pragma once

#include <string>

#include "dynamics/model/economy.hpp"
#include "dynamics/model/parameters.hpp"

namespace dyntrade::benchmark {

/// A Dynare model file of the model with sectors, all three frictions and the bond. From year 1 on, the first country
/// adds `tariff` to its rates on all imports. Every country must make every good. The file ends by calling
/// dynare::report_gains_script, with the seconds of CPU time in Dynare's solver.
std::string gradual_model_file(const Economy& economy, const Parameters& parameters, double tariff, int horizon);

}  // namespace dyntrade::benchmark
