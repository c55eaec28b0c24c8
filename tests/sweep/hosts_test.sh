#!/bin/bash
# Usage, under with_slurm.sh: hosts_test.sh PROGRAM JOBS_FOLDER
# Jobs whose ranks are on two hosts, and sweeps that lose one of them.
set -euo pipefail
# shellcheck source=tests/sweep/slurm_support.sh
source "$(dirname "$0")/slurm_support.sh"

# Every rank notes its host. On host2, a rank of a sweep freezes once cases are saved, so the sweep is still unfinished
# when the host dies, however long the other jobs take to start. One other job has a rank that is killed.
cat >rank <<END
#!/bin/bash
out=\${*: -3:1}
hostname >>"\$out.hosts-\${SLURM_RESTART_COUNT:-0}"
if [[ \$(hostname) == host2 && \$out == lost_* ]]; then
  (
    until compgen -G "\$out/checkpoint/part-*.h5"; do sleep 0.02; done
    kill -STOP \$\$
    touch "\$out.frozen"
  ) &>/dev/null &
fi
if [[ \$(hostname) == host3 && \$out == crashed ]]; then kill -KILL \$\$; fi
exec "$program" "\$@"
END
chmod +x rank
echo "program=$PWD/rank" | tee -a mpirun.sh >>srun.sh

# Usage: submit LAUNCHER HOST_TO_AVOID RANKS_PER_HOST ARGUMENT...; the last argument is the folder of the results.
submit() { DYNTRADE_SITE=$PWD/$1.sh "$jobs/submit" --nodes=2 --exclude="$2" --ntasks-per-node="$3" "${@:4}"; }
was_requeued() { [[ $(scontrol --oneliner show job "$1") == *Restarts=1* ]]; }
expect_hosts() {
  [[ $(sort "$1" | xargs) == "$2" ]] || fail "$1 should list $2, not $(sort "$1" | xargs)"
}

# host4 is kept in reserve, and the first three jobs stay clear of host2, which will die.
scontrol update NodeName=host4 State=DRAIN Reason=reserve
grid=$(submit mpirun host2 2 solve --grid 2x2 --out grid)
groups=$(submit srun host2 2 sweep "${short[@]}" --ranks-per-case 2 --out groups)
crashed=$(submit srun host2 1 solve --out crashed)

# Two jobs lose their second host. The third loses its first, with the job's script and the rank that saves.
declare -A lost
sweep=(sweep "long sweep.toml" --set solver.horizon=60 --checkpoint-every 0 --out)
lost[mpirun]=$(submit mpirun host3 1 "${sweep[@]}" lost_mpirun)
lost[srun]=$(submit srun host3 1 "${sweep[@]}" lost_srun)
lost[first]=$(submit mpirun host1 1 "${sweep[@]}" lost_first)
for name in "${!lost[@]}"; do wait_until test -e "lost_$name.frozen"; done
kill -KILL "$(<../host2.pid)"

"$program" solve --out clean_solve >/dev/null
"$program" sweep "${short[@]}" --out clean_short >/dev/null
"$program" "${sweep[@]}" clean_long >/dev/null

# mpirun notices at once and fails, so its script has to requeue the job. The other two jobs wait for Slurm.
nap=0.5 wait_until was_requeued "${lost[mpirun]}"
for name in "${!lost[@]}"; do
  mkdir -p "before_$name/checkpoint"
  cp "lost_$name"/checkpoint/*.h5 "before_$name/checkpoint"
  "$program" collect "before_$name" >"before_$name.txt" || true
  grep -Eq "^[1-9][0-9]* of 200 cases converged, [0-9]+ missing" "before_$name.txt" ||
    fail "the sweep lost_$name should be under way: $(<"before_$name.txt")"
done
# This is what Slurm does once a node has been silent for SlurmdTimeout, five minutes by default.
scontrol update NodeName=host2 State=DOWN Reason="Not responding"
scontrol update NodeName=host4 State=RESUME
wait_for_jobs

for job in "$grid" "$groups"; do expect_job "$job" "JobState=COMPLETED"; done
expect_hosts grid.hosts-0 "host1 host1 host3 host3"
expect_hosts groups.hosts-0 "host1 host1 host3 host3"
expect_log "$grid" "on 4 ranks"
"$program" verify grid/results.h5 >/dev/null || fail "the paths that two hosts solved are no equilibrium"
expect_same_table clean_solve grid
expect_same_table clean_short groups
# Its nodes are well, so it ends instead of waiting or being requeued.
expect_job "$crashed" "JobState=FAILED"
expect_job "$crashed" "Restarts=0"

expect_hosts lost_mpirun.hosts-1 "host1 host4"
expect_hosts lost_srun.hosts-1 "host1 host4"
expect_hosts lost_first.hosts-1 "host3 host4"
for name in "${!lost[@]}"; do
  expect_job "${lost[$name]}" "JobState=COMPLETED"
  expect_job "${lost[$name]}" "Restarts=1"
  expect_log "${lost[$name]}" "of them saved before; 2 at a time"
  # A case's line holds its seconds, so it would differ if the case had been lost and solved again.
  ! grep -vxFf "lost_$name/cases.csv" "before_$name/cases.csv" || fail "the sweep lost_$name did not keep those cases"
  expect_same_table clean_long "lost_$name"
done
echo "every job ended as it should"
