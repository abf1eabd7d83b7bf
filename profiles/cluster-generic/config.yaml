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
    waiting=results/logs/cluster/$1.waiting # as old as the job's wait
    # At a site with several clusters, a job is known as "id;cluster".
    case $1 in *\;*) set -- "${1%%;*}" "--clusters=${1#*;}";; esac
    # A user's own defaults, such as SQUEUE_PARTITION, would hide the job.
    unset $(env | sed -nE 's/^((SQUEUE|SCANCEL)_[A-Z_]+)=.*/\1/p') reason
    answer=$(squeue -h --all -t all -o "%T %P %q|%r" $2 -j "$1" 2>&1 | sed /^CLUSTER:/d)
    state=${answer%% *} reason=${answer#*|}
    case $answer in
      RUNNING*) verdict=running;;
      COMPLETED*|""|*"Invalid job"*) verdict=success;;
      FAILED*|*_FAIL\ *|CANCELLED*|TIMEOUT*|OUT_OF_MEMORY*|DEADLINE*|PREEMPTED*) verdict=failed;;
      PENDING*|*_HOLD\ *|SPECIAL_EXIT*)
        if can_never_start && scancel $2 "$1"; then verdict=failed
        else
          if is_ordinary; then note_a_long_wait "$state, ${reason%%,*}"
          else note "SLURM keeps a job waiting for the reason ${reason%%,*}, which may not pass by itself."
          fi
          echo running; return
        fi;;
      *"|"*) note_a_long_wait "$state, ${reason%%,*}"; echo running; return;;
      *) note_a_long_wait "$(echo "$answer" | tail -n 1)"; echo running; return;; # squeue's error
    esac
    [ $verdict != failed ] || echo "SLURM job $1: $state $reason" | sed 's/ None$//' >&2
    rm -f "$waiting"
    echo $verdict
  }
  can_never_start() {
    case $reason in
      *requeued?held*) true;; # its launch failed
      PartitionTimeLimit|*Max*PerJob*|BadConstraints)
        # With several partitions, the reason may be that of one, while another is only busy.
        case ${answer%%|*} in *,*) false;; esac;;
      *) false;;
    esac
  }
  is_ordinary() {
    case $reason in
      *Grp*Minutes*|*Grp*Wall*) false;;
      ""|None|Priority|Resources|Dependency|BeginTime|Prolog|Cleaning|Licenses|Reservation) ;;
      "Nodes required"*|*Grp*|*MaxJobs*|*PerUser*|*PerAccount*) ;;
      QOSJobLimit|QOSResourceLimit|AssociationJobLimit|AssociationResourceLimit) ;;
      *) false;;
    esac
  }
  # An ordinary reason can last for ever too, as when one job exceeds a user's limit by itself.
  note_a_long_wait() {
    [ -e "$waiting" ] || touch "$waiting"
    if [ -n "$(find "$waiting" -mmin +15)" ]; then
      note "A job has waited for over 15 minutes; SLURM says: $1."
    fi
  }
  note() {
    said=results/logs/cluster/reasons-$PPID.log # so that a run says each note once
    grep -qsxF "$1" "$said" && return
    echo "$1" >>"$said"
    echo "$1 The run waits; look at squeue, or stop it with Ctrl-C." >&2
  }; status

cluster-generic-cancel-cmd: scancel

executor: cluster-generic
jobs: 100 # queued or running at once
local-cores: 2 # for the tables and figures, which are made where Snakemake runs
retries: 2 # each with twice the memory and time
keep-going: true # a job that fails for good does not hold up the others
latency-wait: 120 # seconds for a new file to show on a network file system
max-status-checks-per-second: 2 # each asks about one job
