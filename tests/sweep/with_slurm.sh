#!/bin/bash
# Usage: with_slurm.sh COMMAND...
# Runs the command in a scratch folder beside a private one-node Slurm, which is stopped afterwards.
#
# The cluster lives in namespaces of its own. Their network has nothing but loopback, so no port can clash or be
# reached from outside, and when this script ends in any way the kernel ends every process in them.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

skip() {
  echo "skipped: $1"
  exit 77
}

if [[ -z ${DYNTRADE_SLURM_FOLDER:-} ]]; then
  for tool in slurmctld slurmd sbatch munged mungekey unshare ip ss; do
    command -v "$tool" >/dev/null || skip "$tool is not installed"
  done
  isolate=(unshare --net --uts --pid --fork --kill-child --mount-proc)
  "${isolate[@]}" true 2>/dev/null || skip "a private Slurm needs namespaces, which only root may make"
  DYNTRADE_SLURM_FOLDER=$(mktemp -d /tmp/dyntrade-slurm-XXXXXX)
  export DYNTRADE_SLURM_FOLDER
  trap 'rm -rf "$DYNTRADE_SLURM_FOLDER"' EXIT
  # The namespaces must not outlive this shell even if it is killed.
  setpriv --pdeathsig KILL "${isolate[@]}" bash "$0" "$@"
  exit
fi

cluster=$DYNTRADE_SLURM_FOLDER
chmod 755 "$cluster"
mkdir "$cluster"/{state,spool,work}
hostname localhost
ip link set lo up
# Slurm resolves names only where there is some IPv4 address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

# Open MPI passes over loopback unless told to use it.
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl_tcp_if_include=lo
unset "${!SLURM_@}" "${!SBATCH_@}"
export SLURM_CONF=$cluster/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=dyntrade
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
# A requeued job waits until its old credential has expired.
AuthInfo=socket=$cluster/munge.socket,cred_expire=5
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
TmpFS=$cluster
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
MinJobAge=3600
MessageTimeout=60
NodeName=localhost NodeAddr=127.0.0.1 CPUs=16
PartitionName=other Nodes=localhost Default=YES State=DOWN
PartitionName=tests Nodes=localhost State=UP
END

wait_until() {
  for _ in {1..600}; do
    if "$@"; then return; fi
    sleep 0.1
  done
  echo "the private Slurm did not start: $*"
  tail "$cluster"/*.log
  exit 1
}
node_is_idle() { [[ $(sinfo --noheader --partition=tests --format=%t 2>/dev/null) == idle ]]; }

mungekey --create --keyfile="$cluster/munge.key"
munged --foreground --force --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
  --pid-file="$cluster/munged.pid" --seed-file="$cluster/munged.seed" &>"$cluster/munged.log" &
wait_until test -S "$cluster/munge.socket"
slurmctld -D -c &>"$cluster/slurmctld.log" &
slurmd -D -N localhost &>"$cluster/slurmd.log" &
wait_until node_is_idle

listening=$(ss --no-header --listening --tcp --udp --numeric | awk '{print $5}' | sort | xargs)
if [[ $listening != "127.0.0.1:16817 127.0.0.1:16818" ]]; then
  echo "the private Slurm should listen on two loopback ports, not on: $listening"
  exit 1
fi

cd "$cluster/work"
"$@" || {
  status=$?
  tail -n 30 "$cluster"/*.log
  exit "$status"
}
