"""Python imports this in every process of a test's run. It stops batches just as they begin.

A batch takes one of the files `*.hang` or `*.crash` from the folder $GATE, if any is left. It
renames that to say which job it is, and then hangs until it is killed, or crashes.
"""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path

if "job simulate_batch" in " ".join(sys.orig_argv[:6]):
    job = os.environ.get("SLURM_JOB_ID") or os.environ["JOB_ID"]
    for order in sorted(Path(os.environ["GATE"]).glob("order-*")):
        with suppress(FileNotFoundError):  # another batch was quicker
            order.rename(order.with_name(f"job-{job}{order.suffix}"))
            if order.suffix == ".hang":
                time.sleep(3600)
            print("error: the disk is on fire", flush=True)
            os._exit(1)
