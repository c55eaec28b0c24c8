#pragma once

#include "sectors/engine/matrix_view.hpp"

namespace dyntrade::sectors {

/// Gauss-Jordan elimination of the first `size` rows and columns, in place and with pivoting. [A B; C D] becomes
/// [A⁻¹, A⁻¹B; −CA⁻¹, D − CA⁻¹B]. A column of A that is all zeros is first given a 1 on the diagonal.
void eliminate(View matrix, int size);

}  // namespace dyntrade::sectors
