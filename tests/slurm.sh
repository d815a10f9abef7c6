#!/usr/bin/env bash
# Runs the Slurm recipe of docs/watch.md on a cluster of one node, kills a task, and sees that each proof is done once.
#
#     sudo tests/slurm.sh target/release/resolint
#
# Needs Debian's slurmctld, slurmd, slurm-client and iproute2. The cluster lives in namespaces of its own, so it has only
# a loopback interface, and its daemons end with this script.
set -euo pipefail

if [[ ${1-} != --inside ]]; then
    program=$(realpath "${1:?name the resolint program}")
    exec unshare --net --uts --pid --fork --mount-proc --kill-child "$0" --inside "$program"
fi
checkout=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p bin state spool proofs/slow
ln -s "$2" bin/resolint
export PATH=$work/bin:$PATH SLURM_CONF=$work/slurm.conf

fail() {
    tail -n 20 ./*.log slurm-*.out >&2 || true
    echo "failed: $*" >&2
    exit 1
}

wait_until() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited in vain for $*"
        sleep 0.2
    done
}

is_node_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }
has_queued() { (($(squeue --noheader --array | wc -l) == $1)); }

ip link set lo up
# With no address but 127.0.0.1, the C library tells Slurm that there is no IPv4.
ip address add 127.0.0.2/8 dev lo
hostname localhost
# The node claims room for four of the recipe's tasks, whatever this machine has.
cat >slurm.conf <<END
ClusterName=resolint
SlurmctldHost=localhost(127.0.0.1)
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=32 RealMemory=70000
PartitionName=all Nodes=localhost Default=YES
END
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D >slurmd.log 2>&1 &
wait_until is_node_idle

for name in proofs/{1..60} proofs/slow/a; do
    cp "$checkout/examples/pigeons.cnf" "$name.cnf"
    cp "$checkout/examples/pigeons.lrat" "$name.lrat"
done
# The task that takes this proof is still at work when all others have ended.
printf 'effort = "max"\npasses = ["refine:patience=1000000"]\ntime-limit = 600\n' >proofs/slow/resolint.toml

recipe=$(grep -E '^(watch=|array=|sbatch )' "$checkout/docs/watch.md")
eval "${recipe//\/scratch\/proofs/$work/proofs}"
wait_until has_queued 2
[[ ! -e proofs/slow/a.min.lrat ]] || fail "the slow proof was done before its task was killed"
rm proofs/slow/resolint.toml
scancel --full --signal=KILL "$(squeue --noheader --states=running --format=%i)"
wait_until has_queued 0

for proof in proofs/{1..60} proofs/slow/a; do
    times=$(cat slurm-*.out | grep -cF "compressed $work/$proof.lrat " || true)
    ((times == 1)) || fail "$proof.lrat was done $times times"
    resolint check --quiet "$proof.cnf" "$proof.min.lrat" >/dev/null || fail "the result of $proof.lrat is wrong"
done
[[ -z $(find proofs -path '*/.resolint/staging/*') ]] || fail "a staged file was left"
tasks=$(grep -l '^compressed' slurm-*_*.out | wc -l)
((tasks > 1)) || fail "one task did all the work"
echo "61 proofs were done once each: by $tasks tasks, and one by the last job after its task was killed"
