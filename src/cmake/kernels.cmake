# Compiles the solver's kernels once for each instruction set, so that one binary is both portable and fast.
include(CheckLibraryExists)

function(dyntrade_kernel_set name)
  add_library(kernels_${name} OBJECT ${kernel_source})
  target_include_directories(kernels_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(kernels_${name} PRIVATE KERNEL_SET=${name} KERNEL_NAME="${name}"
                             $<$<BOOL:${HAVE_LIBMVEC}>:DYNTRADE_LIBMVEC>)
  # Always optimised: a function left out of line could be shared with code for a narrower processor.
  target_compile_options(kernels_${name} PRIVATE -O3 -fno-math-errno -ffp-contract=fast ${ARGN})
  # GCC would otherwise copy the equations' larger structs through memory, which slows the derivatives.
  target_compile_options(kernels_${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=8192>)
  target_sources(dyntrade_library PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  check_library_exists(mvec _ZGVeN8v_exp "" HAVE_LIBMVEC)
  if(HAVE_LIBMVEC)
    target_link_libraries(dyntrade_library PRIVATE mvec)
  endif()
  dyntrade_kernel_set(avx2 -mavx2 -mfma)
  dyntrade_kernel_set(avx512 -mavx512f -mavx512dq -mfma)
  target_compile_definitions(dyntrade_library PRIVATE DYNTRADE_X86_KERNELS)
endif()
# With the sanitizers, -O3 takes a minute on this set.
dyntrade_kernel_set(portable $<$<BOOL:${DYNTRADE_SANITIZE}>:-O1>)
