# shellcheck shell=bash
# What the job scripts share. Whoever sources this has set DYNTRADE_JOBS to this folder.

# `submit` names the site file in the job's first argument, since sbatch's --export may withhold the variable.
if [[ ${1:-} == --site=* ]]; then
  DYNTRADE_SITE=${1#--site=}
  shift
fi

# shellcheck source=jobs/site.sh
source "$DYNTRADE_JOBS/site.sh"
if [[ -n ${DYNTRADE_SITE:-} ]]; then
  # shellcheck source=/dev/null
  source "$DYNTRADE_SITE" || exit 2
fi

readonly interrupted=75
# It lies beside the job's log, where every node can see it.
readonly stop_file=$PWD/.dyntrade-stop-${SLURM_JOB_ID:-}-${SLURM_RESTART_COUNT:-0}

# Loads the site's modules and finds the program.
prepare() {
  load_modules
  # Open MPI jobs that start together on one node, as an array's do, race on a temporary folder that they share.
  export OMPI_MCA_orte_tmpdir_base=${TMPDIR:-/tmp}/dyntrade-$UID-$SLURM_JOB_ID
  trap 'rm -rf "$OMPI_MCA_orte_tmpdir_base" "$stop_file"' EXIT
  # Under sbatch --export=NONE, srun would keep the modules just loaded from the ranks.
  export SLURM_EXPORT_ENV=ALL
  # After a rank is killed, as for lack of memory, srun would let the others wait for it until the time limit. It is
  # not told to end them at once, since ranks that stop with a checkpoint also exit with a code other than 0.
  export SLURM_WAIT=${SLURM_WAIT:-20}
  # Open MPI binds a job of one or two ranks to the node's first cores, which several small jobs would then share.
  if ((${SLURM_NTASKS:-1} <= 2)); then
    export OMPI_MCA_hwloc_base_binding_policy=${OMPI_MCA_hwloc_base_binding_policy:-none}
    export PRTE_MCA_hwloc_default_binding_policy=${PRTE_MCA_hwloc_default_binding_policy:-none}
  fi
  local candidate
  for candidate in "$DYNTRADE_JOBS/../build/dyntrade" "$DYNTRADE_JOBS/../../../bin/dyntrade" dyntrade; do
    if [[ -z $program ]] && command -v "$candidate" >/dev/null; then program=$candidate; fi
  done
  if [[ -z $program ]]; then
    echo "error: cannot find dyntrade; set 'program' in ${DYNTRADE_SITE:-$DYNTRADE_JOBS/site.sh}" >&2
    exit 2
  fi
}

requeue() {
  local restarts=${SLURM_RESTART_COUNT:-0}
  if ((restarts >= max_restarts)); then
    echo "stopped: not requeued, as max_restarts is $max_restarts; submit the same job again to go on" >&2
    return
  fi
  # One task of an array has the array's own number, which would requeue every task.
  local job=$SLURM_JOB_ID
  if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi
  echo "requeueing job $job: restart $((restarts + 1)) of at most $max_restarts" >&2
  scontrol requeue "$job"
}

# Whether the job has several nodes, and each of them can still start a process.
nodes_answer() {
  local nodes=${SLURM_JOB_NUM_NODES:-1}
  ((nodes > 1)) &&
    timeout --kill-after=5 60 srun --overlap --mpi=none --nodes="$nodes" --ntasks="$nodes" --ntasks-per-node=1 true \
      </dev/null &>/dev/null
}

# Runs dyntrade with these arguments on every rank of the job, requeues the job if it stopped early, and exits.
run_and_requeue() {
  local child="" warned=false cancelled=false answered=false status=$interrupted
  # Slurm warns this shell alone. A launcher that is a script, or is still starting, would die of the signal, so the
  # program is told by a file. TERM, from scancel or pre-emption, reaches every process by itself.
  trap 'warned=true; touch "$stop_file" || [[ -z $child ]] || kill -USR1 "$child"' USR1
  trap 'cancelled=true' TERM
  prepare
  # Asked now too, so that a site where the question itself fails is not taken for one whose nodes do.
  if nodes_answer; then answered=true; fi
  if ! $warned && ! $cancelled; then
    "${launcher[@]}" "$program" "$@" --stop-file "$stop_file" &
    child=$!
    # A trapped signal ends a wait early; the last wait reads the status that the shell has kept.
    while kill -0 "$child" 2>/dev/null; do wait "$child"; done
    wait "$child"
    status=$?
  fi
  # Now, because a job that is requeued may be killed before it can tidy up.
  rm -f "$stop_file"
  if ((status == interrupted)); then
    $cancelled || requeue
  elif ((status != 0)) && $answered && ! $cancelled && ! nodes_answer && ! $cancelled; then
    # A launcher may notice a dead node minutes before Slurm does, and Slurm would not requeue a job that has failed.
    echo "a node of this job no longer answers" >&2
    requeue
  fi
  exit "$status"
}
