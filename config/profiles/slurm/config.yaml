# Needs the slurm extra, and the study and the results on a disk that every node shares.
# To choose an account or a partition, add after `--`:
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 50
latency-wait: 60
# A job that runs out of memory is tried once more, with twice as much.
retries: 1
seconds-between-status-checks: 5
slurm-init-seconds-before-status-checks: 5
