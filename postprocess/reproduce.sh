#!/bin/sh
# Reproduces the 2017 paper: its tables in OUT; the figures, LaTeX and report.html in OUT/report.
# DYNTRADE names the program, if it is neither this checkout's nor on PATH.
set -eu

usage="usage: $0 OUT [--data DIR]"
case ${1:-} in
  -h | --help) echo "$usage" && exit 0 ;;
  "" | -*) echo "$usage" >&2 && exit 2 ;;
esac
out=$1
shift

here=$(dirname "$(readlink -f "$0")")
program=dyntrade
for built in "$here/../../../bin/dyntrade" "$here/../build/dyntrade"; do
  if [ -x "$built" ]; then program=$built; fi
done

"${DYNTRADE:-$program}" reproduce --out "$out" "$@"
"$here/dyntrade-post" all "$out"
echo "open $out/report/report.html" >&2
