#!/usr/bin/env bash
# What each port is. ports.sh runs this inside a tree, where the checkout is /source and cannot be written.
# Usage: port.sh prepare PORT                 installs its packages, which needs the network
#        port.sh check PORT [CTEST OPTION]... builds it in /build/PORT, and runs its tests
set -euo pipefail
stage=$1 port=$2
shift 2
build=/build/$port
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)} DEBIAN_FRONTEND=noninteractive

# The packages that it adds to ours, those that it takes from experimental, CMake's options, and what is built and run.
packages=() experimental=() options=() targets=(all) tests=()
case $port in
  debian13) ;;
  clang)
    packages=(clang)
    experimental=(libfmt-dev)
    options=(-DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS=-DPETSC_USE_STRICT_PETSCERRORCODE)
    # The longest tests, which debian13 runs.
    tests=(--exclude-regex 'benchmark|manual|results.grids|sweeps.(kills|slurm|hosts)|comovement.world|install.package')
    ;;
  mpich)
    packages=(clang mpich libmpich-dev libhdf5-mpich-dev libblis-pthread-dev liblapack-dev make)
    export PETSC_DIR=/opt/petsc-mpich
    options=(-DMPI_EXECUTABLE_SUFFIX=.mpich -DHDF5_C_COMPILER_EXECUTABLE=/usr/bin/h5pcc.mpich
             -DBLA_VENDOR=Generic -DBLAS_blas_LIBRARY="/usr/lib/$(uname -m)-linux-gnu/libblis.so"
             -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DDYNTRADE_PYTHON_MODULE=OFF
             -DCMAKE_CXX_FLAGS_RELEASE=-O0)
    targets=(test_{newton,parallel,solver,sectors,sweeps,results})
    # A waiting rank of MPICH keeps its core, so the tests that communicate most run on two ranks only.
    tests=(--tests-regex '^(newton|parallel|solver.reference|results.solve|sweeps.(groups|commands|checkpoints))|grids.2ranks')
    ;;
esac

# Debian's PETSc is built for Open MPI only, so this builds the least PETSc that serves from Debian's source.
build_petsc() {
  [ ! -e "$PETSC_DIR/complete" ] || return 0
  local prefix=$PETSC_DIR folder=/build/petsc
  rm -rf $folder && mkdir -p $folder && cd $folder
  # Some mirrors lack Debian's own files for a source package. Only the authors' archive is needed.
  apt-get source -qq --download-only petsc || true
  tar --extract --strip-components=1 --file petsc_*.orig.tar.*z
  export PETSC_DIR=$folder
  python3 configure --prefix="$prefix" --with-cc=mpicc.mpich --with-mpiexec=mpiexec.mpich --with-cxx=0 --with-fc=0 \
    --with-x=0 --with-debugging=0 COPTFLAGS=-O0 --with-64-bit-indices --with-strict-petscerrorcode \
    --with-blaslapack-lib='-lblis -llapack' --with-make-np="$CMAKE_BUILD_PARALLEL_LEVEL"
  make all install
  cd / && rm -rf $folder
  touch "$prefix/complete"
}

prepare() {
  /source/run packages build postprocess python test
  if ! dpkg-query --status dpkg "${packages[@]}" &>/dev/null; then
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends "${packages[@]}"
  fi
  for package in "${experimental[@]}"; do apt-get install -y -qq --no-install-recommends "$package/experimental"; done
  if [ "$port" = mpich ]; then build_petsc; fi
}

check() {
  ip link set lo up
  cmake -S /source -B "$build" -G Ninja -DDYNTRADE_WERROR=ON "${options[@]}"
  cmake --build "$build" --target "${targets[@]}" -- -k 0
  ctest --test-dir "$build" --parallel "$CMAKE_BUILD_PARALLEL_LEVEL" --output-on-failure --no-tests=error "${tests[@]}" "$@"
  grep -h '^skipped: ' "$build/Testing/Temporary/LastTest.log" || true
}

case $stage in
  prepare) prepare ;;
  check) check "$@" ;;
esac
