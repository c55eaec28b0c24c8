#include "parallel/blas_threads.hpp"

#include <cstdlib>

extern "C" int openblas_get_num_threads() __attribute__((weak));
extern "C" void openblas_set_num_threads(int) __attribute__((weak));
extern "C" int MKL_Get_Max_Threads() __attribute__((weak));
extern "C" void MKL_Set_Num_Threads(int) __attribute__((weak));
extern "C" long bli_thread_get_num_threads() __attribute__((weak));
extern "C" void bli_thread_set_num_threads(long) __attribute__((weak));

namespace dyntrade {
namespace {

template <class Count>
int limit_threads(Count (*get)(), void (*set)(Count)) {
  const int threads = get == nullptr ? 1 : static_cast<int>(get());
  if (threads > 1) set(1);
  return threads;
}

}  // namespace

BlasThreads use_one_blas_thread() {
  return {limit_threads(openblas_get_num_threads, openblas_set_num_threads),
          limit_threads(MKL_Get_Max_Threads, MKL_Set_Num_Threads),
          limit_threads(bli_thread_get_num_threads, bli_thread_set_num_threads)};
}

void restore_blas_threads(const BlasThreads& threads) {
  const auto [openblas, mkl, blis] = threads;
  if (openblas > 1) openblas_set_num_threads(openblas);
  if (mkl > 1) MKL_Set_Num_Threads(mkl);
  if (blis > 1) bli_thread_set_num_threads(blis);
}

void drop_blas_thread_variables() {
  for (const char* name :
       {"MKL_DOMAIN_NUM_THREADS", "BLIS_JC_NT", "BLIS_PC_NT", "BLIS_IC_NT", "BLIS_JR_NT", "BLIS_IR_NT"}) {
    unsetenv(name);
  }
  // Installed as the system's libblas, BLIS has no function for this, and would follow OMP_NUM_THREADS.
  setenv("BLIS_NUM_THREADS", "1", 1);
}

}  // namespace dyntrade
