#pragma once

#include <functional>
#include <string>

#include "sweep/sweep_cases.hpp"

namespace dyntrade {

/// Calls `check` on every case, or on a fixed sample of a large sweep, and returns the verdict as a sentence. Throws
/// one InputError that has each distinct fault once. It is collective if `check` is.
std::string check_cases(const SweepCases& cases, const std::function<void(const Settings&)>& check);

}  // namespace dyntrade
