"""Split runs into batches around those that are finished, and pack short tasks into jobs."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from concealed_voter.support.sources import digest

Span = tuple[int, int]  # the first run, and the one after the last
Task = TypeVar("Task")

PACKED = "packed"  # the folder for the files of jobs that have several tasks


def series_folder(series: str, seed: object, kernel: object) -> str:
    """Return a name that covers all that decides the runs; `kernel` is the stream's version."""
    return f"{series}-{digest(f'{seed} {kernel}')}"


def batch_name(series: str, seed: object, kernel: object, span: Span) -> str:
    return f"{series_folder(series, seed, kernel)}/{span[0]}-{span[1]}"


def is_packed(path: str) -> bool:
    return Path(path).parent.name == PACKED


def plan_spans(runs: int, size: int, finished: Iterable[Span]) -> list[Span]:
    """Return consecutive batches that cover the first `runs` runs, using the `finished` ones.

    A new batch has at most `size` runs, and stops where a finished one begins. A finished one may
    reach beyond `runs`. A run does not depend on its batch, so whatever is finished can be used,
    and the plan stays the same while its batches finish one by one.
    """
    reach = dict(sorted(finished))  # the longest batch from each first run
    waiting = sorted(reach, reverse=True)  # where finished batches begin, with the nearest last
    spans, first = [], 0
    while first < runs:
        while waiting and waiting[-1] <= first:
            waiting.pop()
        stop = reach.get(first) or min(first + size, runs, *waiting[-1:])
        spans.append((first, stop))
        first = stop
    return spans


def pack(tasks: Iterable[Task], seconds: Callable[[Task], float], most: float) -> list[list[Task]]:
    """Group the tasks, longest first, into jobs of one task or of up to `most` seconds."""
    jobs: list[list[Task]] = []
    room = -1.0
    for task in sorted(tasks, key=seconds, reverse=True):
        if seconds(task) > room:
            jobs.append([])
            room = most
        jobs[-1].append(task)
        room -= seconds(task)
    return jobs
