#pragma once

#include <string>
#include <string_view>

namespace dyntrade {

/// Compresses. The result is the same on every run, since no date is stored.
std::string gzip(std::string_view bytes);

}  // namespace dyntrade
