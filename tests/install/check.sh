#!/bin/bash
# Installs a finished build into a temporary folder and uses it from there.
# Usage: check.sh prefix|package BUILD_FOLDER MPI_LAUNCHER [PYTHON PYTHON_FOLDER]   (the last two where the module is built)
set -euo pipefail
route=$1 build=$2 launcher=$3 python=${4:-} python_folder=${5:-}
scratch=$(realpath "$(mktemp -d)")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export OMPI_MCA_orte_tmpdir_base=$scratch
unset DYNTRADE_INPUTS
# Armenia's dynamic gain in the reference results is 25.372.
gain='25\.37'

expect() {
  if grep -q -- "$1" "$2"; then return; fi
  echo "expected '$1' in:"
  cat "$2"
  exit 1
}

if [[ $route == prefix ]]; then
  # Moving the tree shows that nothing in it depends on where it was installed.
  cmake --install "$build" --prefix "$scratch/first" >/dev/null
  mv first prefix
  prefix=$scratch/prefix
elif command -v dpkg-shlibdeps >/dev/null; then
  cpack --config "$build/CPackConfig.cmake" -B "$scratch"
  dpkg-deb --field dyntrade_*.deb Depends >depends
  for package in libpetsc libhdf5 libopenmpi openmpi-bin python3-h5py python3-pandas python3-matplotlib; do
    expect "$package" depends
  done
  dpkg-deb --extract dyntrade_*.deb root
  prefix=$scratch/root/usr
else
  echo "skipped: Debian's dpkg-dev is absent"
  exit 77
fi
shared=$prefix/share/dyntrade

"$prefix/bin/dyntrade" check >checked
expect "Data in $shared/inputs/world2011" checked
"$launcher" -n 2 "$prefix/bin/dyntrade" solve --out results >table
expect "^ARM,Armenia,$gain" results/welfare.csv
"$prefix/bin/dyntrade-post" tables results --out tables
expect Armenia tables/welfare_table.md
test -x "$shared/jobs/submit"
if [[ -n $python ]]; then
  PYTHONPATH=$prefix/$python_folder "$python" -B -c \
    'import dyntrade; print(*dyntrade.check().remarks, dyntrade.solve().welfare.loc["ARM"])' >imported
  expect "Data in $shared/inputs/world2011" imported
  expect "dynamic_gain *$gain" imported
fi

if [[ $route == prefix ]]; then
  cmake -S "$shared/examples/library" -B example -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
  cmake --build example
  # A changed code shows that the example finds the installed data and no others.
  sed -i 's/^ARM,/XYZ,/; s/,ARM,/,XYZ,/' "$shared"/inputs/world2011/{countries,trade}.csv
  example/gains_by_theta >gains
  expect "^theta 4: XYZ gains $gain" gains
fi
