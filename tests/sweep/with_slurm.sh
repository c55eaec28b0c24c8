#!/bin/bash
# Usage: with_slurm.sh COMMAND...
# Runs the command in a scratch folder beside a private Slurm with the nodes host1 to host4, and stops it afterwards.
# Killing the process whose number is in ../HOST.pid takes that host down, with everything that runs on it.
#
# The cluster lives in namespaces of its own, and each host in further ones within them. A bridge joins the hosts, and
# nothing joins the bridge to the machine's network, so no port can clash or be reached from outside. When this script
# ends in any way, the kernel ends every process of the cluster and removes its network.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

skip() {
  echo "skipped: $1"
  exit 77
}

isolate=(unshare --net --uts --ipc --pid --fork --kill-child --mount-proc)
# The script starts itself again as the first process of the namespaces.
if [[ -z ${DYNTRADE_SLURM_FOLDER:-} || $$ != 1 ]]; then
  for tool in slurmctld slurmd sbatch munged mungekey unshare setpriv ip; do
    command -v "$tool" >/dev/null || skip "$tool is not installed"
  done
  "${isolate[@]}" true 2>/dev/null || skip "a private Slurm needs namespaces, which only root may make"
  "${isolate[@]}" sh -c 'ip link add type bridge && ip link add type veth' 2>/dev/null ||
    skip "this kernel cannot join network namespaces by a bridge"
  DYNTRADE_SLURM_FOLDER=$(mktemp -d /tmp/dyntrade-slurm-XXXXXX)
  export DYNTRADE_SLURM_FOLDER
  trap 'rm -rf "$DYNTRADE_SLURM_FOLDER"' EXIT
  # The namespaces must not outlive this shell even if it is killed.
  setpriv --pdeathsig KILL "${isolate[@]}" bash "$0" "$@"
  exit
fi

cluster=$DYNTRADE_SLURM_FOLDER
chmod 755 "$cluster"
mkdir "$cluster"/{state,work,tmp}
export TMPDIR=$cluster/tmp
hosts=(1 2 3 4)
# These addresses are reserved for examples, and belong to no real network.
network=192.0.2
hostname login
ip link set lo up
ip link add switch type bridge
ip address add $network.100/24 dev switch
ip link set switch up
printf '127.0.0.1 localhost\n%s login\n' $network.100 >"$cluster/hosts"
for host in "${hosts[@]}"; do echo "$network.$host host$host"; done >>"$cluster/hosts"
mount --bind "$cluster/hosts" /etc/hosts

export OMPI_MCA_btl=self,vader,tcp
unset "${!SLURM_@}" "${!SBATCH_@}"
export SLURM_CONF=$cluster/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=dyntrade
SlurmctldHost=login
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
# A requeued job waits until its old credential has expired.
AuthInfo=socket=$cluster/munge.socket,cred_expire=5
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$TMPDIR/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$TMPDIR/slurmd.pid
TmpFS=$TMPDIR
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
MinJobAge=3600
MessageTimeout=60
NodeName=host[1-4] CPUs=16
PartitionName=other Nodes=ALL Default=YES State=DOWN
PartitionName=tests Nodes=ALL State=UP
END

wait_until() {
  for _ in {1..1200}; do
    if "$@"; then return; fi
    sleep 0.1
  done
  echo "the private Slurm did not start: $*"
  tail "$cluster"/*.log
  exit 1
}
nodes_are_idle() { [[ $(sinfo --noheader --partition=tests --format=%t 2>/dev/null) == idle ]]; }

# The first process of a host: it has its own name, address, shared and temporary memory, and runs Slurm's daemon.
boot() {
  hostname "$1"
  mount -t tmpfs tmpfs /dev/shm
  mount -t tmpfs tmpfs "$TMPDIR"
  touch "$3/$1.booted"
  until ip link set eth0 up 2>/dev/null; do sleep 0.1; done
  ip link set lo up
  ip address add "$2/24" dev eth0
  slurmd -D -N "$1" &
  wait
}

mungekey --create --keyfile="$cluster/munge.key"
munged --foreground --force --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
  --pid-file="$cluster/munged.pid" --seed-file="$cluster/munged.seed" &>"$cluster/munged.log" &
wait_until test -S "$cluster/munge.socket"
slurmctld -D -c &>"$cluster/slurmctld.log" &
for host in "${hosts[@]}"; do
  "${isolate[@]}" bash -ec "$(declare -f boot); boot host$host $network.$host $cluster" &>"$cluster/host$host.log" &
  echo $! >"$cluster/host$host.pid"
  disown
  wait_until test -e "$cluster/host$host.booted"
  ip link add "port$host" up master switch type veth peer name eth0 netns $!
done
wait_until nodes_are_idle

cd "$cluster/work"
"$@" || {
  status=$?
  tail -n 30 "$cluster"/*.log
  exit "$status"
}
