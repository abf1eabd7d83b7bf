"""Split a cell's runs into batches, around those that are finished."""

import re
from pathlib import Path

Span = tuple[int, int]  # the first run, and the one after the last


def batch_path(folder: str, span: Span) -> str:
    return f"{folder}/{span[0]}-{span[1]}.npz"


def finished_spans(folder: str) -> set[Span]:
    names = (file.name for file in Path(folder).glob("*.npz"))
    found = (re.fullmatch(r"(0|[1-9]\d*)-([1-9]\d*)\.npz", name) for name in names)
    return {(int(each[1]), int(each[2])) for each in found if each and int(each[1]) < int(each[2])}


def plan_spans(runs: int, size: int, finished: set[Span]) -> list[Span]:
    """Consecutive batches that cover the first `runs` runs. A finished one may reach beyond.

    A run does not depend on its batch, so whatever is finished can be used, and the plan stays the
    same while its batches finish one by one.
    """
    reach = dict(sorted(finished))  # the longest batch from each first run
    waiting = sorted(reach, reverse=True)
    spans, first = [], 0
    while first < runs:
        while waiting and waiting[-1] <= first:
            waiting.pop()
        stop = reach.get(first) or min(first + size, runs, *waiting[-1:])
        spans.append((first, stop))
        first = stop
    return spans
