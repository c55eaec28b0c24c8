#pragma once

namespace dyntrade {

/// The sets that the kernels are compiled for, narrowest first.
enum class InstructionSet { portable, avx2, avx512 };

/// The widest set that this processor runs, or the one that DYNTRADE_KERNELS names, but with no more than `widest`
/// doubles in a vector.
InstructionSet instruction_set(int widest = 8);

/// Defines `const Type& name##_for(InstructionSet)`, which picks among the tables `name` of the kernel_set.cpp files.
#ifdef DYNTRADE_X86_KERNELS
#define DYNTRADE_CHOOSE_KERNELS(Type, name)                                                                            \
  namespace portable {                                                                                                 \
  extern const Type name;                                                                                              \
  }                                                                                                                    \
  namespace avx2 {                                                                                                     \
  extern const Type name;                                                                                              \
  }                                                                                                                    \
  namespace avx512 {                                                                                                   \
  extern const Type name;                                                                                              \
  }                                                                                                                    \
  static const Type& name##_for(InstructionSet set) {                                                                  \
    return set == InstructionSet::portable ? portable::name : set == InstructionSet::avx2 ? avx2::name : avx512::name; \
  }
#else
#define DYNTRADE_CHOOSE_KERNELS(Type, name) \
  namespace portable {                      \
  extern const Type name;                   \
  }                                         \
  static const Type& name##_for(InstructionSet) { return portable::name; }
#endif

}  // namespace dyntrade
