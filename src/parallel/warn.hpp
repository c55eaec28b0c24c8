#pragma once

#include <cstdio>
#include <string>

#include "parallel/communicator.hpp"

namespace dyntrade {

/// Prints to standard error, from rank 0 alone.
inline void warn(const Communicator& ranks, const std::string& message) {
  if (ranks.is_root()) std::fputs(("warning: " + message + '\n').c_str(), stderr);
}

}  // namespace dyntrade
