#!/usr/bin/env bash
# Runs a command beside a private one-node Slurm cluster: with-slurm.sh COMMAND [ARGUMENT...]
# It needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The cluster has a network
# namespace with only loopback in it, and a process namespace, so all of it ends with the command.
set -euo pipefail
PATH="$PATH:/usr/sbin:/sbin"

if [[ -z ${SLURM_TEST_FOLDER:-} ]]; then
  export SLURM_TEST_FOLDER
  SLURM_TEST_FOLDER=$(mktemp -d)
  trap 'rm -rf "$SLURM_TEST_FOLDER"' EXIT
  unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
  exit
fi

folder=$SLURM_TEST_FOLDER
hostname localhost
ip link set lo up
# With no address but 127.0.0.1, the resolver takes IPv4 to be unconfigured, and name look-ups fail.
ip address add 127.0.0.2/8 dev lo

chmod 755 "$folder"
mkdir "$folder/state" "$folder/spool"
(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munge.pid" \
  --log-file="$folder/munge.log" --seed-file="$folder/munge.seed"

export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket,cred_expire=8
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
MaxArraySize=4
MinJobAge=2
KillWait=2
ReturnToService=2
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
PartitionName=other Nodes=localhost MaxTime=INFINITE State=UP
CONF
slurmctld
slurmd
for _ in {1..100}; do
  [[ $(sinfo --noheader --partition=main --format=%t 2>/dev/null) == idle ]] && break
  sleep 0.2
done
"$@"
