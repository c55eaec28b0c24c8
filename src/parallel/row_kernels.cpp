#include "parallel/row_kernels.hpp"

#include "parallel/instruction_set.hpp"

namespace dyntrade {

DYNTRADE_CHOOSE_KERNELS(RowKernels, row_table)

const RowKernels& row_kernels() {
  static const RowKernels& chosen = row_table_for(instruction_set());
  return chosen;
}

}  // namespace dyntrade
