#include "parallel/instruction_set.hpp"

#include <cstdlib>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace dyntrade {
namespace {

struct RunnableSet {
  InstructionSet set;
  std::string name;
  int width;
};

std::vector<RunnableSet> runnable_sets() {
  std::vector<RunnableSet> sets{{InstructionSet::portable, "portable", 2}};
#ifdef DYNTRADE_X86_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    sets.push_back({InstructionSet::avx2, "avx2", 4});
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    sets.push_back({InstructionSet::avx512, "avx512", 8});
#endif
  return sets;
}

}  // namespace

InstructionSet instruction_set(int widest) {
  static const std::vector<RunnableSet> sets = runnable_sets();
  static const char* const asked = std::getenv("DYNTRADE_KERNELS");
  InstructionSet chosen = InstructionSet::portable;
  std::string names;
  for (const RunnableSet& runnable : sets) {
    if (runnable.width <= widest) chosen = runnable.set;
    if (asked != nullptr && runnable.name == asked) return chosen;
    names += " " + runnable.name;
  }
  if (asked != nullptr) throw InputError("DYNTRADE_KERNELS must be unset, or on this processor one of:" + names);
  return chosen;
}

}  // namespace dyntrade
