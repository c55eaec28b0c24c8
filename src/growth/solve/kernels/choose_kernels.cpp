#include "growth/solve/kernels/kernels.hpp"
#include "parallel/instruction_set.hpp"

namespace dyntrade {

namespace portable {
extern const Kernels table;
}
namespace avx2 {
extern const Kernels table;
}
namespace avx512 {
extern const Kernels table;
}

const Kernels& kernels(int widest) {
  [[maybe_unused]] const InstructionSet set = instruction_set(widest);
#ifdef DYNTRADE_X86_KERNELS
  if (set != InstructionSet::portable) return set == InstructionSet::avx2 ? avx2::table : avx512::table;
#endif
  return portable::table;
}

}  // namespace dyntrade
