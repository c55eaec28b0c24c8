#pragma once

#include <string>

#include "tidy/tidy_tables.hpp"

namespace dyntrade::tidy {

/// The bytes of a .dta file for Stata 14 and later. Throws InputError in a build that lacks the library ReadStat.
std::string stata_file(const LongTable& table);

}  // namespace dyntrade::tidy
