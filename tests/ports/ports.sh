#!/usr/bin/env bash
# Builds and tests the checkout in private installations ("trees") of later Debian releases. ./run ports calls this.
set -euo pipefail
root=$(readlink -f "$(dirname "$0")/../..")
trees=$root/build-ports
declare -A release=([debian13]=trixie [clang]=sid [mpich]=trixie)

usage() {
  cat <<'END'
./run ports [PORT]... [-- CTEST OPTION...]

  debian13  Debian 13 as it comes, with GCC
  clang     Clang, and the newest libraries in Debian's unstable and experimental releases
  mpich     Debian 13 with Clang, MPICH, BLIS, and a PETSc with 64-bit indices that is built for them

The default is all three. It needs root and a Debian machine, and uses the machine's own mirror. The trees, the builds
and each port's log are kept in build-ports/, so that a second run compiles only what has changed. Delete a tree to
start again with the packages of the day.
END
}

# make_tree RELEASE
make_tree() {
  local tree=$trees/$1 mirror
  [ ! -e "$tree/etc/apt/apt.conf.d/90ports" ] || return 0
  # shellcheck disable=SC2016  # apt fills in the field
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | head -n 1)
  if [ -z "$mirror" ]; then
    echo "apt knows no mirror of Debian. Run apt-get update, on a Debian machine."
    return 1
  fi
  # What an interrupted run left is of no use.
  rm -rf --one-file-system "$tree"
  unshare --mount debootstrap --variant=minbase "$1" "$tree" "$mirror"
  if [ "$1" = sid ]; then echo "deb $mirror experimental main"; else echo "deb-src $mirror $1 main"; fi \
    >>"$tree/etc/apt/sources.list"
  echo force-unsafe-io >"$tree/etc/dpkg/dpkg.cfg.d/ports"
  # No package may start a daemon.
  printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$tree/usr/sbin/policy-rc.d"
  apt-config dump | sed -n '/^Acquire::\(https\?::Proxy\|Check-\)/p' >"$tree/etc/apt/apt.conf.d/90ports"
}

# Runs as the first process of new namespaces, so that no mount and no process outlives it.
# enter TREE COMMAND...
enter() {
  local tree=$1 variables=(HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin)
  shift
  # chroot alone would leave a root that is no mount point, under which the tests could make no namespaces of their own.
  mount --bind "$tree" "$tree"
  mount --types proc proc "$tree/proc"
  mount --rbind /dev "$tree/dev"
  mount --rbind /sys "$tree/sys"
  mount --mkdir --bind --read-only "$root" "$tree/source"
  if [ -d "${DYNTRADE_OBSERVATIONS:-}" ]; then
    mount --mkdir --bind --read-only "$DYNTRADE_OBSERVATIONS" "$tree/observations"
    variables+=(DYNTRADE_OBSERVATIONS=/observations)
  fi
  for name in http_proxy https_proxy OPENBLAS_CORETYPE CMAKE_BUILD_PARALLEL_LEVEL; do
    if [ -v "$name" ]; then variables+=("$name=${!name}"); fi
  done
  cp /etc/resolv.conf /etc/hosts "$tree/etc"
  chroot "$tree" env --ignore-environment "${variables[@]}" "$@"
}

# run_port PORT [CTEST OPTION]...
run_port() {
  local tree=$trees/${release[$1]} isolate=(unshare --mount --pid --fork --kill-child)
  make_tree "${release[$1]}"
  "${isolate[@]}" "$0" --enter "$tree" /source/tests/ports/port.sh prepare "$1"
  # The tests have no network but loopback.
  "${isolate[@]}" --net "$0" --enter "$tree" /source/tests/ports/port.sh check "$@"
}

case ${1:-} in
  -h | --help) usage && exit ;;
  --enter) enter "${@:2}"; exit ;;
  --port) run_port "${@:2}"; exit ;;
esac

ports=()
while [ $# -gt 0 ] && [ "$1" != -- ]; do
  if [ -z "${release[$1]:-}" ]; then
    usage >&2
    exit 2
  fi
  ports+=("$1")
  shift
done
[ ${#ports[@]} -gt 0 ] || ports=(debian13 clang mpich)
if [ "$(id -u)" -ne 0 ]; then
  echo "Only root can make and enter a tree. Try: sudo ./run ports" >&2
  exit 1
fi

mkdir -p "$trees"
status=0
for port in "${ports[@]}"; do
  log=$trees/$port.log
  echo "$port: working; the log is $log"
  # A process of its own stops at its first error, which a function called by `if` would not.
  if "$0" --port "$port" "${@:2}" &>"$log"; then verdict=passed; else verdict=FAILED status=1; fi
  if [ $verdict = FAILED ]; then tail -n 25 "$log"; fi
  grep -aE '^skipped: |tests passed' "$log" | sort -u || true
  echo "$port: $verdict"
done
exit $status
