# shellcheck shell=bash disable=SC2034
# What the tests under with_slurm.sh share: their arguments, their checks, two site files and a sweep.
program=$1
jobs=$2

fail() {
  echo "FAILED: $1"
  squeue
  tail -n 20 slurm-*.out
  exit 1
}

wait_until() {
  while ((SECONDS < 600)); do
    if "$@"; then return; fi
    sleep "${nap:-0.1}"
  done
  fail "waited in vain for: $*"
}

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
# Asking Slurm costs more than looking for a file, so it is done less often.
wait_for_jobs() { nap=0.5 wait_until queue_is_empty; }
has_saved() { compgen -G "$1/checkpoint/part-*.h5" >/dev/null; }
expect_job() { [[ $(scontrol --oneliner show job "$1") == *"$2"* ]] || fail "job $1 lacks $2"; }
expect_log() { grep -Eq "$2" "slurm-$1.out" || fail "the log of job $1 lacks: $2"; }

# Text must be equal, and numbers within the solver's tolerance of each other.
expect_same_table() {
  paste -d '\n' "$1/welfare.csv" "$2/welfare.csv" | awk -F, '
    NR % 2 { fields = split($0, first); next }
    NF != fields { exit 1 }
    { for (i = 1; i <= NF; i++) if ($i != first[i] && ($i !~ /^-?[0-9]/ || ($i - first[i]) ^ 2 > 1e-10)) exit 1 }
    END { if (NR < 2 * 94) exit 1 }' || fail "the table in $2 differs from that in $1"
}

# The default partition is down, so no job runs unless the site's settings reach sbatch.
cat >mpirun.sh <<END
program=$program
partition=tests
END
cat mpirun.sh - >srun.sh <<'END'
launcher=(srun --mpi=pmix)
END
cat >"long sweep.toml" <<'END'
[sweep]
"model.theta" = [3, 6]
"shock.global.cut" = { from = 0.1, to = 0.7, count = 100 }
END
short=("long sweep.toml" --set "sweep.shock.global.cut=[0.2, 0.4, 0.6, 0.8]")
