"""`concealed-voter run` in the background, with batches that hang or crash when told to."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from pipeline_runs import ROOT, result_bytes

PATIENCE = 600  # seconds
OFTEN = ["--seconds-between-status-checks=1"]
# For a job that has left no trace, Snakemake waits this long for its output.
IMPATIENT = [*OFTEN, "--latency-wait=3"]


def batches(number):
    """The arguments and config of a run that submits so many batches, and nothing else."""
    study = f"{{agents: 10, runs: {10 * number}}}"
    config = f"paper: false\nexact: false\nbatch_runs: 10\nstudies: {{small: {study}}}\n"
    return {"config": config, "targets": ["results/raw/small.npz"]}


def wait_for(find):
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    return found


class Run:
    def __init__(self, folder, process):
        self.folder, self.process = folder, process

    @property
    def said(self):
        return (self.folder / "said").read_text("utf-8")

    def hanging(self, number):
        """The scheduler's ids of the batches that hang, once there are so many."""

        def found():
            assert self.process.poll() is None, "the run has ended"
            jobs = [path.stem.removeprefix("job-") for path in self.folder.glob("gate/job-*.hang")]
            return len(jobs) == number and sorted(jobs, key=int)

        return wait_for(found)

    def finish(self):
        """The results, with those on networks."""
        assert self.process.wait(PATIENCE) == 0
        results = self.folder / "results"
        files = (
            path for part in ("raw", "tables") for path in results.glob(f"networks/{part}/*.*")
        )
        networks = {str(path.relative_to(results)): path.read_bytes() for path in files}
        return result_bytes(self.folder) | networks


@contextmanager
def pipeline(folder, *arguments, config, targets, orders=(), env=None):
    """Each of `orders`, "hang" or "crash", befalls one batch. What it said shows on a failure."""
    (folder / "gate").mkdir(parents=True)
    (folder / "config.yaml").write_text(config)
    for number, order in enumerate(orders):
        (folder / f"gate/order-{number}.{order}").touch()
    paths = [ROOT / "workflow/src", *([Path(__file__).with_name("gate")] if orders else [])]
    ours = {"PYTHONPATH": os.pathsep.join(map(str, paths)), "GATE": str(folder / "gate")}
    with (folder / "said").open("w") as said:
        process = subprocess.Popen(
            [sys.executable, "-m", "concealed_voter", "run", folder, *targets, *arguments],
            env=os.environ | ours | (env or {}),
            cwd=ROOT,
            stdout=said,
            stderr=said,
            start_new_session=True,  # so that a test can signal all of it, as a terminal does
            # A shell's background jobs, such as this one, ignore Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    run = Run(folder, process)
    try:
        yield run
    finally:
        process.kill()
        process.wait()
        print(run.said)


def assert_local_bytes(results, folder, study):
    with pipeline(folder / "local", **study) as local:
        expected = local.finish()
    assert "raw/small.npz" in expected
    assert [name for name in results | expected if results.get(name) != expected.get(name)] == []


def edited(profile, folder, old, new):
    """A copy of the profile, as a user would make it."""
    text = (ROOT / profile / "config.yaml").read_text()
    assert old in text
    (folder / "my profile").mkdir()
    (folder / "my profile/config.yaml").write_text(text.replace(old, new))
    return folder / "my profile"
