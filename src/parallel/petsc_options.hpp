#pragma once

#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace dyntrade {

/// The user's PETSc options, each with its source: "-ksp_rtol 0.5 (from the file .petscrc), ...". Empty without any.
std::string describe_petsc_options();

/// Collective. The options that nothing has read on any rank so far, each with its source.
std::vector<std::string> unused_petsc_options(const Communicator& ranks);

}  // namespace dyntrade
