#pragma once

#include "parallel/petsc_handle.hpp"

namespace dyntrade {

/// Has PETSc orthogonalise this vector against others with our kernels. Those of a packaged PETSc are compiled for
/// the oldest processors, and make the default solve about 6% slower.
void use_wide_kernels(Vec vector);

}  // namespace dyntrade
