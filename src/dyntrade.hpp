#pragma once

/// All that a program of the user's needs; docs/library.md describes it.

#include "io/builtin.hpp"
#include "io/results_file.hpp"
#include "io/results_folder.hpp"
#include "io/scenario.hpp"
#include "io/welfare_table.hpp"
#include "model/calibration.hpp"
#include "model/error.hpp"
#include "parallel/communicator.hpp"
#include "parallel/runtime.hpp"
#include "solve/solve.hpp"

#ifdef DYNTRADE_INSTALLED_INPUTS
namespace dyntrade {

/// The installed CMake target says where the built-in data are, which the library cannot know when it is compiled.
inline const bool knows_installed_inputs = (use_builtin_folder(DYNTRADE_INSTALLED_INPUTS), true);

}  // namespace dyntrade
#endif
