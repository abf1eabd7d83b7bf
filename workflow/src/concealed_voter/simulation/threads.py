"""Share runs among threads, while the main thread stays free for progress and for Ctrl-C."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NotRequired, TypedDict, Unpack

import numpy as np
from numba import types
from numba.extending import intrinsic

from concealed_voter.model.graph import Floats, Indices

# A function that is called with the number of runs that have finished since its last call.
Progress = Callable[[int], object]


class Batch(TypedDict):
    """The runs numbered `first` to `stop - 1`, and how to do them."""

    first: int
    stop: int
    threads: NotRequired[int]
    progress: NotRequired[Progress | None]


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


def share_runs(work: Callable[[Iterator[range], Indices], None], **batch: Unpack[Batch]) -> None:
    """Share the runs among threads, and wait until they are done.

    Each thread calls `work(claims, signals)` once, where `claims` yields ranges of runs that no
    other thread has taken. On an error or Ctrl-C, all threads are told to stop.
    """
    first, stop, progress = batch["first"], batch["stop"], batch.get("progress")
    threads = max(1, min(batch.get("threads", 1), stop - first))
    signals = np.zeros((threads, 16), np.int64)  # wide rows keep threads off each other's cache
    work(iter([range(first, first)]), signals[0])  # compile here, where Ctrl-C is heard
    lock, unclaimed = threading.Lock(), range(first, stop)
    outcomes: SimpleQueue[BaseException | None] = SimpleQueue()

    def claim() -> range | None:
        nonlocal unclaimed
        with lock:
            # Ever smaller claims make for few calls, and yet an even finish.
            size = len(unclaimed) // (4 * threads) + 1
            claimed, unclaimed = unclaimed[:size], unclaimed[size:]
        return claimed if claimed and not signals[0, STOP] else None

    def serve(own_signals: Indices) -> None:
        try:
            work(iter(claim, None), own_signals)
            outcomes.put(None)
        except BaseException as error:
            outcomes.put(error)

    # An executor would refuse all work once the program's main thread has ended.
    workers = [threading.Thread(target=serve, args=(own,)) for own in signals]
    done = reported = 0
    try:
        for worker in workers:
            worker.start()
        while done < threads:
            with suppress(Empty):
                if (error := outcomes.get(timeout=0.1)) is not None:
                    raise error
                done += 1
            finished = int(signals[:, FINISHED].sum())
            if progress and finished > reported:
                progress(finished - reported)
            reported = finished
    finally:
        signals[:, STOP] = 1
        for worker in filter(threading.Thread.is_alive, workers):
            worker.join()


def fill_rows(
    kernel: Callable[[Indices, Floats, Indices], None], columns: int, **batch: Unpack[Batch]
) -> Floats:
    """Run a kernel in threads, and return its results with the shape (`columns`, runs).

    `kernel(runs, rows, signals)` fills a row for each of the numbered runs.
    """
    first = batch["first"]
    rows = np.zeros((batch["stop"] - first, columns))

    def work(claims: Iterator[range], signals: Indices) -> None:
        for runs in claims:
            kernel(np.array(runs, np.int64), rows[runs.start - first : runs.stop - first], signals)

    share_runs(work, **batch)
    return rows.T.copy()
