#!/usr/bin/env bash
# ./run waits while apt is locked, and gives up at once on any other fault. The programs that it calls are stand-ins.
set -euo pipefail
run=$1
fakes=$(mktemp -d)
trap 'rm -r "$fakes"' EXIT
fake() { printf '#!/bin/sh\n%s\n' "$2" >"$fakes/$1" && chmod +x "$fakes/$1"; }
fake id 'echo 0'
fake dpkg-query false
fake sleep true

# Each of the two commands finds the lock taken twice.
fake apt-get "echo \$2 >>$fakes/calls; [ \$(grep -c \$2 $fakes/calls) -gt 2 ] || { echo 'E: Could not get lock' >&2; exit 100; }"
PATH=$fakes:$PATH "$run" packages lint 2>"$fakes/said"
grep -q Waiting "$fakes/said"
[ "$(xargs <"$fakes/calls")" = "update update update install install install" ]

fake apt-get "echo 'E: Unable to locate package' >&2; exit 100"
if PATH=$fakes:$PATH "$run" packages lint 2>"$fakes/said"; then exit 1; fi
[ "$(tail -n +2 "$fakes/said")" = "E: Unable to locate package" ]
