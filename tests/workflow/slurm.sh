#!/usr/bin/env bash
# Runs the miniature workflow locally and on a real one-node SLURM, and compares the predictions.
#
#   apt-get install slurmctld slurmd slurm-client munge iproute2
#   pip install '.[slurm]'
#   tests/workflow/slurm.sh        # as root, with the environment active
#
# SLURM lives in namespaces of its own. Loopback is the only network there, its /etc/slurm hides
# the machine's, and its daemons end with this script.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

if [ "${1:-}" != inside ]; then
  scratch=$(mktemp -d)
  unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$0" inside "$scratch" ||
    { echo "Failed. The logs are in $scratch." >&2; exit 1; }
  rm -r "$scratch"
  exit
fi

scratch=$2
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # SLURM's look-ups fail where 127.0.0.1 is the only address
mkdir "$scratch"/{etc,state,spool}
mount --bind "$scratch/etc" /etc/slurm

# The node's GPU is a stand-in. It shows that requests for one arrive; training stays on the CPU.
echo "Name=gpu File=/dev/null" >/etc/slurm/gres.conf
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
GresTypes=gpu
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000 Gres=gpu:1
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

chmod 755 "$scratch"
mungekey --create --keyfile "$scratch/munge.key"
munged --foreground --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
  --pid-file "$scratch/munge.pid" --seed-file "$scratch/munge.seed" 2>"$scratch/munged.log" &
timeout 30 sh -c "until [ -S '$scratch/munge.socket' ]; do sleep 0.2; done"
slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
slurmd -D >"$scratch/slurmd.log" 2>&1 &
timeout 60 sh -c 'until sinfo --noheader --states=idle --format=%n | grep -q .; do sleep 1; done'

for place in local cluster; do
  imubench init "$scratch/$place"
  cp -r "$here/miniature/." "$scratch/$place"
done
models=models=centroids,small-network
(cd "$scratch/local" && snakemake runs --cores 2 --config $models)
(cd "$scratch/cluster" && snakemake --profile workflow/profiles/slurm \
  --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 5 \
  --config $models shards=2)

squeue --states=all --Format=State:11,MinMemory:12,TimeLimit:11,tres-per-job:14,Comment:80 |
  tee "$scratch/jobs"
grep -q 'gpu.*train_shard.*small-network' "$scratch/jobs"

cd "$scratch/local"
for predictions in results/runs/*/*/*/predictions.parquet; do
  cmp "$predictions" "../cluster/$predictions"
  echo "Identical on SLURM: $predictions"
done
