#!/bin/bash
# Usage, under with_slurm.sh: slurm_test.sh PROGRAM JOBS_FOLDER
# The jobs run side by side, so that their waits in the queue overlap.
set -euo pipefail
program=$1
jobs=$2

fail() {
  echo "FAILED: $1"
  squeue
  tail -n 20 slurm-*.out
  exit 1
}

wait_until() {
  for _ in {1..6000}; do
    if "$@"; then return; fi
    sleep 0.1
  done
  fail "waited in vain for: $*"
}

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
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
# A launcher that is a shell script, as Intel's is, and one that fails after the job has been warned.
printf '#!/bin/sh\nmpirun "$@"\n' >wrapper
printf '#!/bin/sh\nkill -USR1 %s; sleep 1; exit 127\n' "\$PPID" >broken
chmod +x wrapper broken
echo "launcher=($PWD/wrapper)" | cat mpirun.sh - >script.sh
echo "launcher=($PWD/broken)" | cat mpirun.sh - >broken.sh
cat mpirun.sh - >one_restart.sh <<'END'
max_restarts=1
END
# The last task, which has the array's own job number, is warned before its program starts.
cat srun.sh - >array.sh <<'END'
load_modules() {
  if [[ ${SLURM_ARRAY_TASK_ID:-} == 2 && -z ${SLURM_RESTART_COUNT:-} ]]; then kill -USR1 $$; fi
}
END
cat >"long sweep.toml" <<'END'
[sweep]
"model.theta" = [3, 6]
"shock.global.cut" = { from = 0.1, to = 0.7, count = 100 }
END
short=("long sweep.toml" --set "sweep.shock.global.cut=[0.2, 0.4, 0.6, 0.8]")

# This cluster has nothing to choose among, so a stand-in for sbatch shows which options reach an array's collection.
mkdir stand_in
printf '#!/bin/sh\necho "$*" >>asked; echo 1\n' >stand_in/sbatch
chmod +x stand_in/sbatch
kept=(--clusters=east --constraint=fast --mem=2G --export=NONE)
PATH=$PWD/stand_in:$PATH "$jobs/submit" "${kept[@]}" --ntasks=8 array 2 sweep.toml --out nowhere >/dev/null
[[ $(tail -n 1 asked) == *"${kept[*]} --dependency=afterany:1 "*collect.sbatch* ]] || fail "the collection lost options"

declare -A warned
for launcher in script srun; do
  job=$(DYNTRADE_SITE=$PWD/$launcher.sh "$jobs/submit" --ntasks=2 sweep "long sweep.toml" --out "$launcher" \
    --checkpoint-every 0)
  wait_until has_saved "$launcher"
  scancel --batch --signal=USR1 "$job"
  warned[$launcher]=$job
done
bounded=$(DYNTRADE_SITE=$PWD/one_restart.sh "$jobs/submit" --nodes=1 --ntasks=2 solve --out solve --wall-time 0)
broken=$(DYNTRADE_SITE=$PWD/broken.sh "$jobs/submit" --nodes=1 --ntasks=1 solve --out broken_launch)
# With --export=NONE, a job has only what its site file sets.
export -p | grep ' OMPI_' >>array.sh
numbers=$(DYNTRADE_SITE=array.sh "$jobs/submit" --export=NONE array 3 "${short[@]}" --out "an array")
array=${numbers%$'\n'*}
collection=${numbers#*$'\n'}

"$program" sweep "long sweep.toml" --out clean_long >/dev/null
"$program" sweep "${short[@]}" --out clean_short >/dev/null
"$program" solve --out clean_solve >/dev/null
wait_until queue_is_empty

for launcher in script srun; do
  job=${warned[$launcher]}
  expect_job "$job" "JobState=COMPLETED"
  expect_job "$job" "Restarts=1"
  expect_log "$job" "^stopped: the stop file"
  expect_log "$job" "of them saved before; 2 at a time, on 2 ranks"
  expect_same_table clean_long "$launcher"
done

expect_job "${array}_0" "Restarts=0"
expect_job "${array}_2" "Restarts=1"
expect_job "$collection" "JobState=COMPLETED"
expect_log "$collection" "^8 of 8 cases converged"
expect_same_table clean_short "an array"

expect_job "$broken" "Restarts=0"
expect_job "$broken" "ExitCode=127:0"

expect_job "$bounded" "Restarts=1"
expect_job "$bounded" "ExitCode=75:0"
expect_log "$bounded" "not requeued"
# Straight through sbatch, and on another number of ranks.
job=$(DYNTRADE_SITE=$PWD/srun.sh sbatch --parsable --partition=tests --nodes=1 --ntasks=3 "$jobs/solve.sbatch" --out solve)
wait_until queue_is_empty
expect_job "$job" "JobState=COMPLETED"
expect_log "$job" "going on from the checkpoint"
expect_log "$job" "on 3 ranks"
expect_same_table clean_solve solve
! compgen -G ".dyntrade-stop-*" || fail "a stop file was left behind"
echo "every job ended as it should"
