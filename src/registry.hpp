#pragma once

#include "models/models.hpp"

namespace dyntrade {

/// Every model of the program. A new one gets a line in registry.cpp.
Models all_models();

}  // namespace dyntrade
