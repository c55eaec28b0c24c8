#pragma once

/// All that a program of the user's needs; docs/library.md describes it.

#include "base/error.hpp"
#include "dynamics/model/indicators.hpp"
#include "dynamics/results/results_file.hpp"
#include "dynamics/results/results_folder.hpp"
#include "dynamics/results/welfare_table.hpp"
#include "dynamics/results/worker_gains.hpp"
#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solve.hpp"
#include "files/builtin.hpp"
#include "parallel/communicator.hpp"
#include "parallel/runtime.hpp"

#ifdef DYNTRADE_INSTALLED_INPUTS
namespace dyntrade {

/// The installed CMake target says where the built-in data are, which the library cannot know when it is compiled.
inline const bool knows_installed_inputs = (use_builtin_folder(DYNTRADE_INSTALLED_INPUTS), true);

}  // namespace dyntrade
#endif
