#!/bin/bash
# Usage, under with_slurm.sh: slurm_test.sh PROGRAM JOBS_FOLDER
# The jobs run side by side, so that their waits in the queue overlap.
set -euo pipefail
# shellcheck source=tests/sweep/slurm_support.sh
source "$(dirname "$0")/slurm_support.sh"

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

# This cluster has nothing to choose among, so a stand-in for sbatch shows which options reach an array's collection.
mkdir stand_in
printf '#!/bin/sh\necho "$*" >>asked; echo "1;west"\n' >stand_in/sbatch
chmod +x stand_in/sbatch
kept=("--clusters=east,west" --constraint=fast --mem=2G --export=NONE)
PATH=$PWD/stand_in:$PATH "$jobs/submit" "${kept[@]}" --ntasks=8 array 2 sweep.toml --out nowhere >/dev/null
[[ $(tail -n 1 asked) == *"${kept[*]} --dependency=afterany:1 --clusters=west "*collect.sbatch* ]] ||
  fail "the collection lost options"

job=$(DYNTRADE_SITE=$PWD/mpirun.sh "$jobs/submit" --hold --nodes=4 --ntasks-per-node=16 sweep sweep.toml --out nowhere)
expect_job "$job" "NumTasks=64"
scancel "$job"

declare -A warned
for launcher in script srun; do
  job=$(DYNTRADE_SITE=$PWD/$launcher.sh "$jobs/submit" --ntasks=2 sweep "long sweep.toml" --out "$launcher" \
    --checkpoint-every 0)
  wait_until has_saved "$launcher"
  scancel --batch --signal=USR1 "$job"
  warned[$launcher]=$job
done
bounded=$(DYNTRADE_SITE=$PWD/one_restart.sh "$jobs/submit" --nodes=1 --ntasks=2 solve --out solve --wall-time 0)
broken=$(DYNTRADE_SITE=$PWD/broken.sh "$jobs/submit" --nodes=2 --ntasks=2 solve --out broken_launch)
# With --export=NONE, a job has only what its site file sets.
export -p | grep ' OMPI_' >>array.sh
# Open MPI is left to bind as it likes, and the program notes the cores that it was given.
printf '#!/bin/sh\ngrep Cpus_allowed_list /proc/self/status >>cores\nexec "%s" "$@"\n' "$program" >noting_cores
chmod +x noting_cores
cat mpirun.sh - >binding.sh <<'END'
unset OMPI_MCA_hwloc_base_binding_policy PRTE_MCA_hwloc_default_binding_policy
program=./noting_cores
END
DYNTRADE_SITE=binding.sh "$jobs/submit" array 2 "${short[@]}" --set solver.horizon=5 --out unbound >/dev/null
numbers=$(DYNTRADE_SITE=array.sh "$jobs/submit" --export=NONE array 3 "${short[@]}" --out "an array")
array=${numbers%$'\n'*}
collection=${numbers#*$'\n'}

"$program" sweep "long sweep.toml" --out clean_long >/dev/null
"$program" sweep "${short[@]}" --out clean_short >/dev/null
"$program" solve --out clean_solve >/dev/null
wait_for_jobs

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

[[ $(uniq --count cores | xargs) == "3 $(grep Cpus_allowed_list /proc/self/status | xargs)" ]] ||
  fail "two tasks and their collection should each have every core, not: $(<cores)"

expect_job "$broken" "Restarts=0"
expect_job "$broken" "ExitCode=127:0"

expect_job "$bounded" "Restarts=1"
expect_job "$bounded" "ExitCode=75:0"
expect_log "$bounded" "not requeued"
# Straight through sbatch, and on another number of ranks.
job=$(DYNTRADE_SITE=$PWD/srun.sh sbatch --parsable --partition=tests --nodes=1 --ntasks=3 "$jobs/solve.sbatch" --out solve)
wait_for_jobs
expect_job "$job" "JobState=COMPLETED"
expect_log "$job" "going on from the checkpoint"
expect_log "$job" "on 3 ranks"
expect_same_table clean_solve solve
! compgen -G ".dyntrade-stop-*" || fail "a stop file was left behind"
echo "every job ended as it should"
