"""A one-node SLURM for one test. All of them share the services of `slurm-services`."""

import fcntl
import os
import re
import subprocess
from collections import namedtuple
from itertools import count
from pathlib import Path

from pipeline_runs import run
from slurm.submitted_runs import wait_for

Job = namedtuple("Job", "id state minutes megabytes account partition")
_PORTS = count(10_000 + 100 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]), 2)
_MUNGE = Path(os.environ["MUNGE_SOCKET"])
_DAEMONS = []  # they end with the namespace; Python warns of a running process that it forgets
_CONFIG = """
ClusterName={name}
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={port}
SlurmdPort={node_port}
SlurmUser=root
AuthInfo=socket={munge}
AccountingStorageType=accounting_storage/{storage}
AccountingStoragePass={munge}
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/ended
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
MinJobAge={memory}
MessageTimeout=60
KillWait=2
NodeName=node{port} NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=3 RealMemory=16000
PartitionName=usual Nodes=ALL Default=YES
PartitionName=my-partition Nodes=ALL
PartitionName=short Nodes=ALL MaxTime=1
PartitionName=urgent Nodes=ALL PriorityTier=2
"""


class Cluster:
    """It has three cores, and forgets a job `memory` seconds after its end."""

    def __init__(self, *, accounting, memory=300):
        port = next(_PORTS)
        self.name, self.node = f"cluster{port}", f"node{port}"
        self.folder = folder = _MUNGE.parent / self.name  # short: sockets will be in it
        for part in ("etc", "state", "spool"):
            (folder / part).mkdir(parents=True)
        values = {"name": self.name, "port": port, "node_port": port + 1, "folder": folder}
        values |= {"munge": _MUNGE, "memory": memory}
        config = folder / "etc/slurm.conf"
        config.write_text(_CONFIG.format(storage="slurmdbd" if accounting else "none", **values))
        self.env = {"SLURM_CONF": str(config)}
        if accounting:
            with (_MUNGE.parent / "lock").open("w") as lock:  # two additions at once collide
                fcntl.flock(lock, fcntl.LOCK_EX)
                add, where = ("sacctmgr", "--immediate", "add"), f"cluster={self.name}"
                self.ask(*add, "cluster", self.name)
                self.ask(*add, "account", "my-account", where)
                self.ask(*add, "user", "root", "account=my-account", where)
        # Snakemake's plugin hides SLURM_CONF from jobs, so they need it in its usual place.
        script = f"mount --bind etc /etc/slurm; slurmctld -D & slurmd -D -N {self.node}"
        with (folder / "log").open("w") as log:
            command = ["unshare", "--mount", "sh", "-ec", script]
            _DAEMONS.append(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))
        wait_for(lambda: self.ask("sinfo", "-h", "-p", "usual", "-o", "%T", check=False) == "idle")

    def ask(self, *command, check=True):
        return run(command, env=self.env, check=check).stdout.strip()

    def ended(self):
        """Every job that has ended, forgotten or not, but for the urgent ones. Oldest first."""
        jobs = []
        for line in (self.folder / "ended").read_text().splitlines():
            field = dict(re.findall(r"(\w+)=(\S*)", line))
            megabytes = int(re.search(r"mem=(\d+)M|$", line)[1] or 0)
            minutes = int(field["TimeLimit"]) if field["TimeLimit"].isdigit() else None
            where = field["Account"], field["Partition"]
            jobs.append(Job(int(field["JobId"]), field["JobState"], minutes, megabytes, *where))
        return sorted(job for job in jobs if job.partition != "urgent")

    def states(self):
        return sorted(job.state for job in self.ended())

    def queued(self):
        """The ids of the jobs that wait or run."""
        return set(self.ask("squeue", "--noheader", "--states=PD,R,RH", "--format=%i").split())

    def occupy(self, *options):
        """Submit a job of the user's that is no part of a run, and give its id."""
        own = ["--parsable", "--mem=1", "--output=/dev/null", "--wrap=sleep 3600"]
        return self.ask("sbatch", *own, *options)

    def stop_three(self, jobs):
        """Pre-empt one of the jobs that fill the node, cancel another, and time out the third."""
        self.ask("sbatch", "--partition=urgent", "--mem=1", "--output=/dev/null", "--wrap=true")
        [preempted] = wait_for(self.ended)
        cancelled, late = (job for job in jobs if int(job) != preempted.id)
        self.ask("scancel", cancelled)
        self.ask("scontrol", "update", f"JobId={late}", "TimeLimit=1")
