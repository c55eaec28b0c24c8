#pragma once

#include <cstdio>
#include <cstdlib>

#include <unistd.h>

namespace dyntrade {

/// Call this between a long text on standard output and a message on standard error. The launcher of Open MPI 5 reads
/// the text in pieces, and if the message arrives between two of them, it moves the start of a line of the text to
/// standard error. It cannot be asked whether it has read everything, so it is given a moment.
inline void flush_output() {
  std::fflush(stdout);
  if (std::getenv("PRTE_LAUNCHED") != nullptr) usleep(100'000);
}

}  // namespace dyntrade
