# shellcheck shell=bash disable=SC2034
# Everything that depends on the cluster. Edit this file, or copy it and set DYNTRADE_SITE to the copy's path;
# a copy needs only the lines that it changes.

# Empty means the cluster's default.
account=""
partition=""

# What starts the ranks: (mpirun), (srun --mpi=pmix), or whatever the cluster's guide says for Open MPI programs.
launcher=(mpirun)

# The program. Empty means the one built or installed with these scripts, or else the one on PATH.
program=""

# How often a job may put itself back in the queue.
max_restarts=10

# How long before its time limit a job is told to save and stop.
warning_seconds=120

# Runs at the start of every job.
load_modules() {
  : # For example: module load gcc openmpi petsc hdf5
}
