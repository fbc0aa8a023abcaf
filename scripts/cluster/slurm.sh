# A one-node Slurm whose files all lie in one folder. Source it in new network and mount namespaces.

start_slurm() {
  local dir=$1 host
  host=$(hostname -s)
  mkdir -p "$dir"/{etc,state,spool}
  chmod 755 "$dir" "$dir/.."
  ip link set lo up
  ip addr add 127.0.0.2/8 dev lo # without a second address, Slurm cannot resolve 127.0.0.1

  cat >"$dir/etc/slurm.conf" <<CONF
ClusterName=local
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$dir/munge.sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
  # The plugin drops SLURM_CONF, so the file must be in its usual place. Only we see this mount.
  mount --bind "$dir/etc" /etc/slurm

  mungekey --create --keyfile "$dir/munge.key"
  munged --force --key-file "$dir/munge.key" --socket "$dir/munge.sock" \
    --pid-file "$dir/munged.pid" --log-file "$dir/munged.log" --seed-file "$dir/munged.seed"
  slurmctld
  slurmd
  for _ in {1..60}; do
    [[ $(sinfo --noheader --format=%t) == idle ]] && return
    sleep 0.5
  done
  tail "$dir"/*.log
  return 1
}

stop_slurm() {
  local file pid
  for file in "$1"/{slurmd,slurmctld,munged}.pid; do
    pid=$(cat "$file" 2>/dev/null) && kill "$pid" && timeout 20 tail --pid="$pid" -f /dev/null
  done
  return 0
}
