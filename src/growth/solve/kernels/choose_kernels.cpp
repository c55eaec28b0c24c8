#include "growth/solve/kernels/kernels.hpp"
#include "parallel/instruction_set.hpp"

namespace dyntrade {

DYNTRADE_CHOOSE_KERNELS(Kernels, table)

const Kernels& kernels(int widest) { return table_for(instruction_set(widest)); }

}  // namespace dyntrade
