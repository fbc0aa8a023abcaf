#!/usr/bin/env bash
# Runs the example on a real one-node Slurm, cancels a job, resumes, and compares with a local run.
#
# With no slurm.conf, Slurm's clients look for a controller by DNS, and so does Snakemake once the
# plugin is installed. So the plugin has an environment of its own, which is only ever run in a
# network namespace that has nothing but loopback.
set -euo pipefail
cd "$(dirname "$0")/../.."
checkout=$PWD

if [[ ${1:-} != --inside ]]; then
  for tool in slurmctld slurmd munged ip unshare; do
    command -v $tool >/dev/null ||
      { echo "$tool is missing. Install slurm-wlm, munge and iproute2."; exit 1; }
  done
  [[ $EUID == 0 ]] || { echo "Slurm's daemons and the namespaces need root."; exit 1; }
  .venv/bin/uv venv --quiet --allow-existing --python .venv/bin/python .venv-slurm
  .venv/bin/uv pip install --quiet --compile-bytecode --python .venv-slurm \
    --constraint requirements.lock --editable '.[slurm]'
  exec unshare --net --mount "$checkout/scripts/cluster/test.sh" --inside
fi

[[ $(ip -o link | wc -l) == 1 ]] || { echo "This is no loopback-only namespace."; exit 1; }
work=$(mktemp -d)
source scripts/cluster/slurm.sh
trap 'stop_slurm "$work/slurm"; rm -rf "$work"' EXIT
start_slurm "$work/slurm"

cd "$work"
study=$checkout/config/example.yaml
on_cluster() { "$checkout/.venv-slurm/bin/cellspan" run "$study" --results cluster --profile slurm; }
"$checkout/.venv/bin/cellspan" run "$study" --results local >/dev/null

on_cluster &
run=$!
until [[ -e cluster/duties/reserve.parquet ]] &&
  job=$(squeue --noheader --states=RUNNING --format='%i %k' | grep -m1 rule_cycles); do
  kill -0 $run
  sleep 0.1
done
echo "Cancelling job $job"
scancel "${job%% *}"
if wait $run; then
  echo "The run did not notice the cancelled job."
  exit 1
fi

finished=$(stat --format=%y cluster/records/grid.parquet)
on_cluster
[[ $(stat --format=%y cluster/records/grid.parquet) == "$finished" ]]
diff --recursive local/tables cluster/tables
echo "The cluster resumed after a cancelled job, and its tables equal the local ones."
