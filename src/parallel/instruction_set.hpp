#pragma once

namespace dyntrade {

/// The sets that the kernels are compiled for, narrowest first.
enum class InstructionSet { portable, avx2, avx512 };

/// The widest set that this processor runs, or the one that DYNTRADE_KERNELS names, but with no more than `widest`
/// doubles in a vector.
InstructionSet instruction_set(int widest = 8);

}  // namespace dyntrade
