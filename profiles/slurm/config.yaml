# cellspan run study.yaml --profile slurm
# For your site, add such as: --default-resources slurm_partition=short slurm_account=lab
executor: slurm
jobs: 100
latency-wait: 60
# squeue works with or without an accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5
