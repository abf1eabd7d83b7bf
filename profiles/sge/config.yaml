# Grid Engine and its descendants: snakemake --profile profiles/sge. See docs/cluster.md.

# mem_free reserves memory only where the site has made it consumable; else use the site's name.
# The first qsub submits nothing. It refuses a job that no queue would ever take.
cluster-generic-submit-cmd: |-
  site_options="" # EDIT HERE, as in "-P my-project -q my-queue"
  site_options="$site_options -l h_rt=$((60 * {resources.runtime}))"
  verdict=$(qsub -w v $site_options -b y true 2>&1) || {{ echo "$verdict"; exit 1; }}
  mkdir -p results/logs/cluster
  qsub -terse $site_options -l mem_free={resources.mem_mb}M -V -cwd -S /bin/sh \
    -N {rule}.{jobid} -j y -o results/logs/cluster/

# A job that has left the queue counts as a success: Snakemake then looks for its output, and
# retries if there is none. A scheduler that does not answer is asked again later.
cluster-generic-status-cmd: |-
  # Prints running/success/failed. Snakemake first tries this text as a path, hence the slashes.
  status() {
    answer=$(qstat -j "$1" 2>&1)
    case $answer in
      *"do not exist"*) echo success;;
      *"error reason"*) # it would stay in the queue
        echo "$answer" | grep "error reason" >&2
        qdel "$1" >/dev/null
        echo failed;;
      *) echo running;;
    esac
  }; status

cluster-generic-cancel-cmd: qdel

executor: cluster-generic
jobs: 100 # queued or running at once
local-cores: 2 # for the tables and figures, which are made where Snakemake runs
retries: 2 # each with twice the memory and time
keep-going: true # a job that fails for good does not hold up the others
latency-wait: 120 # seconds for a new file to show on a network file system
max-status-checks-per-second: 2 # each asks about one job
