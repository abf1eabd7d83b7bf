# Any scheduler, through three commands: snakemake --profile profiles/cluster-generic.
# These are SLURM's. docs/cluster.md has those for PBS.

cluster-generic-submit-cmd: |-
  site_options="" # EDIT HERE, as in "--account=my-account --partition=my-partition"
  mkdir -p results/logs/cluster
  sbatch --parsable $site_options --job-name={rule}.{jobid} --output=results/logs/cluster/%j.log \
    --ntasks=1 --mem={resources.mem_mb} --time={resources.runtime}

# A job that the scheduler has forgotten counts as a success: Snakemake then looks for its output,
# and retries if there is none. A scheduler that does not answer is asked again later.
cluster-generic-status-cmd: |-
  # Prints running/success/failed. Snakemake first tries this text as a path, hence the slashes.
  status() {
    # At a site with several clusters, a job is known as "id;cluster".
    case $1 in *\;*) set -- "${1%%;*}" "--clusters=${1#*;}";; esac
    answer=$(env -u SQUEUE_ACCOUNT -u SQUEUE_LICENSES -u SQUEUE_NAMES -u SQUEUE_PARTITION \
      -u SQUEUE_QOS -u SQUEUE_USERS squeue -h --all -t all -o "%T %r" $2 -j "$1" 2>&1 |
      sed /^CLUSTER:/d)
    case $answer in
      COMPLETED*|""|*"Invalid job"*) echo success; return;;
      PENDING*PartitionTimeLimit|PENDING*Max*PerJob*|PENDING*BadConstraints|PENDING*requeued?held)
        scancel $2 "$1";; # it would never start
      FAILED*|*_FAIL\ *|CANCELLED*|TIMEOUT*|OUT_OF_MEMORY*|DEADLINE*|PREEMPTED*) ;;
      *) echo running; return;;
    esac
    echo "SLURM job $1: ${answer% None}" >&2
    echo failed
  }; status

cluster-generic-cancel-cmd: scancel

executor: cluster-generic
jobs: 100 # queued or running at once
local-cores: 2 # for the tables and figures, which are made where Snakemake runs
retries: 2 # each with twice the memory and time
keep-going: true # a job that fails for good does not hold up the others
latency-wait: 120 # seconds for a new file to show on a network file system
max-status-checks-per-second: 2 # each asks about one job
