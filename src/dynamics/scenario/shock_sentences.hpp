#pragma once

#include <string>
#include <vector>

#include "dynamics/model/experiment.hpp"

namespace dyntrade {

/// One plain sentence for each shock, such as "Shock 'war': USA levies a tariff of 25% on goods from CHM, from year 1
/// on." The lists hold the codes of the economy's countries and sectors.
std::vector<std::string> shock_sentences(const Experiment& experiment, const std::vector<std::string>& iso,
                                         const std::vector<std::string>& sectors);

}  // namespace dyntrade
