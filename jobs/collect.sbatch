#!/bin/bash
# Merges the shards of a sweep:  jobs/submit collect DIR
#SBATCH --job-name=dyntrade-collect
#SBATCH --ntasks=1
#SBATCH --time=00:30:00
#SBATCH --open-mode=append

# Slurm runs a copy of this script, so the folder of the original has to be asked for.
: "${DYNTRADE_JOBS:=$(scontrol show job "$SLURM_JOB_ID" | sed -n '/^ *Command=/{s/^ *Command=//;s|/collect\.sbatch.*||p;q}')}"
# shellcheck source=jobs/common.sh
source "$DYNTRADE_JOBS/common.sh" || exit 2

prepare
"${launcher[@]}" "$program" collect "$@"
