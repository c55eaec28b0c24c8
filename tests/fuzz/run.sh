#!/bin/bash
# Fuzzes our readers with libFuzzer under the address and undefined-behaviour sanitizers.
# Usage: tests/fuzz/run.sh data|scenario [SECONDS]. Needs Debian's clang and libclang-rt-dev.
# The corpus, and any input that fails, stay in build-fuzz/.
set -euo pipefail
target=${1:?give the target: data or scenario}
cd "$(dirname "$0")/../.."
mkdir -p "build-fuzz/$target"

read -ra mpi_flags <<<"$(pkg-config --cflags mpi-c)"
read -ra libraries <<<"$(pkg-config --libs mpi-c fmt)"
sanitizers=("-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)
objects=()
for source in tests/fuzz/fuzzer.cpp src/model/{parameters,regions}.cpp src/parallel/communicator.cpp \
  src/io/{country_names,csv_*,data_{checks,countries,folder,trade},faults,keys,number_text}.cpp \
  src/io/{scenario_keys,settings,shock_reader,text,toml_*,value}.cpp; do
  object=build-fuzz/$(basename "$source" .cpp).o
  objects+=("$object")
  mapfile -t used < <(grep -soE '(src|tests)/[a-z_/]+\.[ch]pp' "${object%.o}.d")
  if [[ ! -e $object || ${#used[@]} == 0 || -n $(find "${used[@]}" -newer "$object") ]]; then
    clang++ -std=c++20 -O1 -gline-tables-only "${sanitizers[@]}" -DOMPI_SKIP_MPICXX -Isrc -Itests "${mpi_flags[@]}" \
      -MMD -c "$source" -o "$object"
  fi
done
clang++ "${sanitizers[@]}" "${objects[@]}" "${libraries[@]}" -o build-fuzz/fuzzer
# Recording a stack for each allocation would take most of the time.
ASAN_OPTIONS=malloc_context_size=2 FUZZ_TARGET=$target build-fuzz/fuzzer "build-fuzz/$target" "tests/fuzz/seeds/$target" \
  -max_total_time="${2:-60}" -max_len=2048 -timeout=10 -artifact_prefix=build-fuzz/
