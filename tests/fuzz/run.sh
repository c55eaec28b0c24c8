#!/bin/bash
# Fuzzes our readers with libFuzzer under the address and undefined-behaviour sanitizers.
# Usage: tests/fuzz/run.sh data|sectors|workbook|scenario [SECONDS]. Needs Debian's clang and libclang-rt-dev.
# The corpus, and any input that fails, stay in build-fuzz/.
set -euo pipefail
target=${1:?give the target: data, sectors, workbook or scenario}
cd "$(dirname "$0")/../.."
mkdir -p "build-fuzz/$target"

cmake -S . -B build-fuzz -G Ninja --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_C_COMPILER=clang \
  -DDYNTRADE_SANITIZE=ON -DCMAKE_CXX_FLAGS=-fsanitize=fuzzer-no-link -DCMAKE_CXX_FLAGS_RELEASE="-O1 -gline-tables-only"
cmake --build build-fuzz --target fuzzer
# Recording a stack for each allocation would take most of the time.
ASAN_OPTIONS=malloc_context_size=2 FUZZ_TARGET=$target build-fuzz/tests/fuzz/fuzzer "build-fuzz/$target" \
  "tests/fuzz/seeds/$target" -max_total_time="${2:-60}" -max_len=4096 -timeout=10 -artifact_prefix=build-fuzz/
