#include <cstdlib>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "growth/solve/kernels/kernels.hpp"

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

namespace {

/// Narrowest first.
std::vector<const Kernels*> runnable_sets() {
  std::vector<const Kernels*> sets{&portable::table};
#ifdef DYNTRADE_X86_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) sets.push_back(&avx2::table);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) sets.push_back(&avx512::table);
#endif
  return sets;
}

}  // namespace

const Kernels& kernels(int widest) {
  static const std::vector<const Kernels*> sets = runnable_sets();
  static const char* const asked = std::getenv("DYNTRADE_KERNELS");
  const Kernels* chosen = sets.front();
  std::string names;
  for (const Kernels* set : sets) {
    if (set->width <= widest) chosen = set;
    if (asked != nullptr && std::string(asked) == set->name) return *chosen;
    names += std::string(" ") + set->name;
  }
  if (asked != nullptr) throw InputError("DYNTRADE_KERNELS must be unset, or on this processor one of:" + names);
  return *chosen;
}

}  // namespace dyntrade
