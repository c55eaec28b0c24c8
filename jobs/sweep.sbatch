#!/bin/bash
# A sweep as one MPI job:  jobs/submit sweep SWEEP.toml --out DIR
#SBATCH --job-name=dyntrade-sweep
#SBATCH --ntasks=32
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Slurm runs a copy of this script, so the folder of the original has to be asked for.
: "${DYNTRADE_JOBS:=$(scontrol show job "$SLURM_JOB_ID" | sed -n '/^ *Command=/{s/^ *Command=//;s|/sweep\.sbatch.*||p;q}')}"
# shellcheck source=jobs/common.sh
source "$DYNTRADE_JOBS/common.sh" || exit 2

run_and_requeue sweep "$@"
