#!/usr/bin/env bash
# Runs every linter on the files named, or on the whole tree. clang-tidy reads build/compile_commands.json.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "$0")")")

if [ $# -gt 0 ]; then
  mapfile -t files < <(realpath --relative-to="$root" "$@")
else
  mapfile -t files < <(cd "$root" && find run .ci apps docs/examples jobs postprocess python src tests -type f | sort)
fi
cd "$root"

cpp=() units=() python=() shell=()
for file in "${files[@]}"; do
  case $file in
    *.hpp) cpp+=("$file") ;;
    *.cpp) cpp+=("$file") && units+=("$file") ;;
    *.py) python+=("$file") ;;
    *.sh | *.sbatch) shell+=("$file") ;;
    *) if head -c 40 "$file" | grep -aqE '^#!.*[/ ](ba)?sh$'; then shell+=("$file"); fi ;;
  esac
done

failed=()
# lint NAME COUNT COMMAND...: goes on after a failure, so that one run shows them all.
lint() {
  [ "$2" -gt 0 ] || return 0
  echo "$1: $2 files"
  "${@:3}" || failed+=("$1")
}

lint clang-format ${#cpp[@]} clang-format --dry-run --Werror "${cpp[@]}"
lint shellcheck ${#shell[@]} shellcheck --external-sources --source-path=SCRIPTDIR "${shell[@]}"
lint flake8 ${#python[@]} /usr/bin/python3 -m flake8 "${python[@]}"
lint mypy ${#python[@]} /usr/bin/python3 -m mypy --config-file postprocess/mypy.ini --cache-dir build/mypy
lint clang-tidy ${#units[@]} /usr/bin/python3 tests/tidy.py "${units[@]}"

if [ ${#failed[@]} -gt 0 ]; then
  echo "failed: ${failed[*]}" >&2
  exit 1
fi
