# SLURM, through Snakemake's plugin: snakemake --profile profiles/slurm. See docs/cluster.md.

default-resources:
  # EDIT HERE: uncomment what your site needs.
  # slurm_account: my-account
  # slurm_partition: my-partition

executor: slurm
jobs: 100 # queued or running at once
local-cores: 2 # for the tables and figures, which are made where Snakemake runs
retries: 2 # each with twice the memory and time
keep-going: true # a job that fails for good does not hold up the others
latency-wait: 120 # seconds for a new file to show on a network file system
