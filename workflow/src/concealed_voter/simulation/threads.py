"""Share runs among threads, while the main thread stays free for progress and for Ctrl-C."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from concealed_voter.model.graph import Floats, Indices

# A function that is called with the number of runs that have finished since its last call.
Progress = Callable[[int], object]

# A kernel and the main thread talk through an array, `signals`. The main thread sets the entry STOP
# to end the work, and the kernel counts its runs in the entry FINISHED.
STOP, FINISHED = 0, 1


@intrinsic
def must_stop(_: Any, signals: Any) -> Any:
    """Return `signals[STOP]`, read so that the compiler cannot move the reading out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signals)(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 8)

    return types.int64(signals), generate


def share_runs(
    work: Callable[[Iterator[range], Indices], None],
    *,
    first: int,
    stop: int,
    threads: int,
    progress: Progress | None,
) -> None:
    """Share the runs from `first` to `stop - 1` among threads, and wait until they are done.

    Each thread calls `work(claims, signals)` once. `claims` yields ranges of runs that no other
    thread has taken, until none are left. Meanwhile the main thread reports `progress`. On an error
    or Ctrl-C, it tells all threads to stop. `signals` is an array in which `work` counts its runs
    (FINISHED), and reads whether to STOP.
    """
    threads = max(1, min(threads, stop - first))
    signals = np.zeros((threads, 16), np.int64)  # wide rows keep threads off each other's cache
    work(iter([range(first, first)]), signals[0])  # compile here, where Ctrl-C is heard
    lock, unclaimed = threading.Lock(), range(first, stop)

    def claim() -> range | None:
        nonlocal unclaimed
        with lock:
            # Ever smaller claims make for few calls, and yet an even finish.
            size = len(unclaimed) // (4 * threads) + 1
            claimed, unclaimed = unclaimed[:size], unclaimed[size:]
        return claimed if claimed and not signals[0, STOP] else None

    with ThreadPoolExecutor(threads) as pool:
        try:
            pending = {pool.submit(work, iter(claim, None), own) for own in signals}
            reported = 0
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


def fill_rows(
    kernel: Callable[[Indices, Floats, Indices], None], columns: int, **batch: Any
) -> Floats:
    """Run a kernel in threads, and return its results with the shape (`columns`, runs).

    `kernel(runs, rows, signals)` must fill one row of `columns` numbers for each of its runs.
    `batch` holds the keyword arguments of `share_runs`. The kernel gets the runs' numbers, and
    through `signals` counts them and is told when to stop.
    """
    first = batch["first"]
    rows = np.zeros((batch["stop"] - first, columns))

    def work(claims: Iterator[range], signals: Indices) -> None:
        for runs in claims:
            kernel(np.array(runs, np.int64), rows[runs.start - first : runs.stop - first], signals)

    share_runs(work, **batch)
    return rows.T.copy()
