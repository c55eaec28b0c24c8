dyntrade_test_program(solver)
target_sources(test_solver PRIVATE ../support/traffic_counter.cpp)

dyntrade_test(solver reference FILTER "[reference]")
dyntrade_test(solver properties FILTER "[properties]")
dyntrade_test(solver shocks FILTER "[shocks]")
dyntrade_test(solver trust FILTER "[trust]" RANKS 1 3)
dyntrade_test(solver tatonnement FILTER "[tatonnement]" LABELS slow)
dyntrade_test(solver grids FILTER "[grids],[derivatives]" RANKS 1 2 3 4)

# The kernels for processors without the widest vectors.
dyntrade_test(solver portable_kernels FILTER "[derivatives],[kernels]")
set_property(TEST solver.portable_kernels APPEND PROPERTY ENVIRONMENT DYNTRADE_KERNELS=portable)
include(CheckCXXSourceRuns)
check_cxx_source_runs("int main() { return __builtin_cpu_supports(\"avx2\") ? 0 : 1; }" HOST_HAS_AVX2)
if(HOST_HAS_AVX2)
  dyntrade_test(solver avx2_kernels FILTER "[derivatives],[kernels]")
  set_property(TEST solver.avx2_kernels APPEND PROPERTY ENVIRONMENT DYNTRADE_KERNELS=avx2)
endif()
