#!/bin/bash
# A sweep as an array of N jobs, one shard each:  jobs/submit array N SWEEP.toml --out DIR
#SBATCH --job-name=dyntrade-array
#SBATCH --ntasks=1
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Slurm runs a copy of this script, so the folder of the original has to be asked for.
: "${DYNTRADE_JOBS:=$(scontrol show job "$SLURM_JOB_ID" | sed -n '/^ *Command=/{s/^ *Command=//;s|/array\.sbatch.*||p;q}')}"
# shellcheck source=jobs/common.sh
source "$DYNTRADE_JOBS/common.sh" || exit 2

# N is an argument, not the size of the array, so that a few shards can be submitted again by themselves.
run_and_requeue sweep "${@:2}" --shard "${SLURM_ARRAY_TASK_ID:?submit this script with --array}/$1"
