"""Share runs among threads, while the main thread stays free for progress and for Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from concealed_voter.networks.graph import Floats, Indices

# Told how many more runs have finished.
Progress = Callable[[int], object]

# A kernel and the main thread talk through an array with these two entries.
STOP, FINISHED = 0, 1


@intrinsic
def must_stop(_: Any, signals: Any) -> Any:
    """`signals[STOP]`, read so that the compiler cannot move the reading out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signals)(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 8)

    return types.int64(signals), generate


def share_runs(
    work: Callable[[Indices, Floats, Indices], None],
    *,
    columns: int,
    first: int,
    stop: int,
    threads: int,
    progress: Progress | None,
) -> Floats:
    """Call `work(runs, results, signals)` in each thread. Returns one array per column."""
    runs = np.arange(first, stop, dtype=np.int64)
    threads = max(1, min(threads, len(runs)))
    shares = [runs[thread::threads].copy() for thread in range(threads)]
    parts = [np.zeros((len(share), columns)) for share in shares]
    signals = np.zeros((threads, 16), np.int64)  # wide rows keep threads off each other's cache
    work(runs[:0], parts[0], signals[0])  # compile here, where Ctrl-C is heard

    with ThreadPoolExecutor(threads) as pool:
        try:
            jobs = [pool.submit(work, *each) for each in zip(shares, parts, signals, strict=True)]
            pending, reported = set(jobs), 0
            while pending:
                done, pending = wait(pending, timeout=0.1)
                for job in done:
                    job.result()
                finished = int(signals[:, FINISHED].sum())
                if progress and finished > reported:
                    progress(finished - reported)
                reported = finished
        finally:
            signals[:, STOP] = 1

    results = np.empty((columns, len(runs)))
    for thread, part in enumerate(parts):
        results[:, thread::threads] = part.T
    return results
