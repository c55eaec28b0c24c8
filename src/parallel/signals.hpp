#pragma once

#include <optional>
#include <string>

namespace dyntrade {

/// From now on USR1 is noted instead of ending the process. Call it first of all: a scheduler's warning may come
/// while MPI is still starting.
void note_warning_signal();

/// The same for USR1, TERM and a first INT, for work that saves itself when asked. A second INT ends the process.
void note_stop_signals();

/// "USR1", "TERM" or "INT", once this process has noted one.
std::optional<std::string> noted_signal();

/// Since this process was loaded, which is the clock that a wall time runs on.
double seconds_running();

}  // namespace dyntrade
