#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, runs the bundled examples on it, and compares the results
# with a local run's. Run it as root on a spare Debian machine:
#   apt-get install slurm-wlm munge && pip install ".[slurm]" && benchmarks/slurm.sh
set -euo pipefail

dir=$(mktemp -d)
chmod 755 "$dir"
node=$(hostname -s)
export SLURM_CONF=$dir/slurm.conf
trap 'kill $(cat "$dir"/*.pid) 2>/dev/null; sleep 2; rm -rf "$dir"' EXIT

cat >"$SLURM_CONF" <<CONF
ClusterName=loopback
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
PriorityType=priority/basic
SchedulerParameters=batch_sched_delay=0
MinJobAge=600
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=6000
PartitionName=main Nodes=$node Default=YES State=UP
CONF

mkdir "$dir/state" "$dir/spool" "$dir/bin"
# The plugin clears Slurm's variables inside a job, so srun is told again where this cluster is.
printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$dir/bin/srun"
chmod +x "$dir/bin/srun"
export PATH=$dir/bin:$PATH
mungekey --create --keyfile "$dir/munge.key"
munged --force --key-file "$dir/munge.key" --socket "$dir/munge.socket" \
  --pid-file "$dir/munge.pid" --log-file "$dir/munge.log" --seed-file "$dir/munge.seed"
slurmctld
slurmd
for _ in $(seq 30); do
  [ "$(sinfo --noheader --format %t)" = idle ] && break
  sleep 1
done
sinfo --version

mortflow run "$@" --out "$dir/local" >/dev/null 2>&1
# This cluster has no accounting database for sacct to ask.
time mortflow run "$@" --out "$dir/cluster" --profile slurm -- --slurm-status-command squeue \
  --slurm-no-account >"$dir/said" || {
  find "$dir/said" "$dir/cluster/.snakemake/slurm_logs" -type f -exec tail -n 30 {} +
  exit 1
}
echo "Slurm completed $(squeue --noheader --states COMPLETED | wc -l) jobs."
diff --recursive --exclude '.*' "$dir/local" "$dir/cluster"
echo "The results are the same, byte for byte."
