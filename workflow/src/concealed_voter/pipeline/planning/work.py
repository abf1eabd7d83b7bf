"""The costly work: which batches and exact solves are finished, and which jobs do the rest.

A task that is long enough is a job with a file of its own. Short ones are *packed*: they share a
job and a file. In a batch's settings and stored description, "kernel" is its stream's version.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.pipeline.layout import NETWORKS, RESULTS
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.record.receipts import Json
from concealed_voter.solver import limits
from concealed_voter.study.batches import PACKED, Span, batch_name, pack, plan_spans, series_folder
from concealed_voter.study.requests import Request
from concealed_voter.study.series import Series
from concealed_voter.support.sources import digest, stream_version

# Locally, a task shares a job if it takes less than a job takes to start. Such jobs stay short,
# so that the cores finish together.
WORTH_A_JOB, SHARED_SECONDS = 0.25, 3.0
BATCHES = {False: f"{RESULTS}/batches", True: f"{NETWORKS}/batches"}  # by `is_on_network`
EXACT = f"{RESULTS}/exact"


class Task(NamedTuple):
    """One batch of runs, or one exact solve."""

    name: str  # of its file, if it is a job of its own
    settings: Json  # what the job needs to know to do it
    seconds: float  # predicted
    memory: float  # predicted, in bytes
    kernel: str  # the key in KERNELS of the compiled code that it needs
    series: Series | None = None  # None for a solve


class Work:
    """Finds the finished batches and solves on the disk, and collects `jobs` for the missing ones.

    Call `plan_batches` and `plan_solves` first. `batch_files` and `exact_files` then say where the
    results are, or will be. `redo` names the folders whose finished files do not count, as after
    `--forceall`.
    """

    def __init__(
        self, config: Request, files: SettingsFiles, *, on_cluster: bool, redo: Iterable[str] = ()
    ) -> None:
        self.config, self.files, self.on_cluster, self.redo = config, files, on_cluster, set(redo)
        self.jobs: dict[str, list[Task]] = {}  # by output
        self._batches: dict[Series, dict[Span, str]] = {}  # each batch's file, finished or planned
        self._solves: dict[str, str] = {}  # each solve's file, by the solve's name
        self._packed: dict[str, dict[str, list[tuple[Json, str]]]] = {}  # kept by `_packed_in`

    def plan_batches(self, needs: dict[Series, set[int]]) -> None:
        """Add jobs for the missing runs. `needs` has the numbers of runs that studies ask for."""
        tasks = {series: self._missing_batches(series, runs) for series, runs in needs.items()}
        for is_on_network, folder in BATCHES.items():
            own = [each for s, each in tasks.items() if each and s.is_on_network == is_on_network]
            # A series is split into batches so that they run side by side, so these share no job.
            split = [task for each in own if len(each) > 1 for task in each]
            for task, path in self._assign(folder, [e[0] for e in own if len(e) == 1], split):
                assert task.series
                self._batches[task.series][task.settings["first"], task.settings["stop"]] = path

    def _missing_batches(self, series: Series, needed_runs: set[int]) -> list[Task]:
        if not self._batches.get(series):
            self._batches[series] = dict(self._finished(series))
        known, size = self._batches[series], batch_size(series, self.config)
        missing: list[Span] = []
        # A sum cannot be cut, so some batch must end at each number of runs that a study needs.
        for runs in sorted(needed_runs) if series.is_summed else [max(needed_runs)]:
            usable = series.usable([*known, *missing], runs)
            missing += sorted(set(plan_spans(runs, size, usable)) - set(usable))
        return [self.batch_task(series, span) for span in missing]

    def batch_files(self, needs: dict[Series, int]) -> list[str]:
        files = (
            self._batches[series][span]
            for series, runs in needs.items()
            for span in plan_spans(runs, runs, series.usable(self._batches[series], runs))
        )
        return list(dict.fromkeys(files))

    def batch_task(self, series: Series, span: Span) -> Task:
        seed, kernel, cost = self.config["seed"], stream_version(series.stream), series.cost
        settings: Json = {"subject": series.subject, "stream": series.stream, "kernel": kernel}
        settings |= {"seed": seed, "first": span[0], "stop": span[1]}
        name, runs = batch_name(series.name, seed, kernel, span), span[1] - span[0]
        seconds, memory = cost.batch_seconds(runs), cost.batch_bytes(runs)
        return Task(name, settings, seconds, memory, cost.kernel, series)

    def plan_solves(self, solves: Iterable[Task]) -> None:
        tasks = []
        for task in (each for each in solves if each.name not in self._solves):
            paths = [path for _, path in self._packed_in(EXACT).get(task.name, ())]
            if EXACT not in self.redo and self.files.exists(own := f"{EXACT}/{task.name}.npz"):
                self.files.mend_future_dates(own)
                paths.append(own)
            if paths:
                self._solves[task.name] = paths[0]
            else:
                tasks.append(task)
        self._solves |= {task.name: path for task, path in self._assign(EXACT, tasks)}

    def exact_files(self, solves: Iterable[Task]) -> list[str]:
        return list(dict.fromkeys(self._solves[task.name] for task in solves))

    def _assign(
        self, folder: str, may_share: list[Task], alone: Iterable[Task] = ()
    ) -> Iterator[tuple[Task, str]]:
        """Add jobs for the tasks, and yield each task with the file that will hold it."""
        most = float(self.config["batch_seconds"])
        long = most if self.on_cluster else WORTH_A_JOB  # submissions are costly, so fill each job
        jobs = [[task] for task in (*alone, *(t for t in may_share if t.seconds >= long))]
        short = [task for task in may_share if task.seconds < long]
        if not self.on_cluster:  # even a small study should keep two cores busy
            most = min(most, SHARED_SECONDS, sum(task.seconds for task in short) / 2 + WORTH_A_JOB)
        jobs += pack(short, lambda task: task.seconds, most)
        for tasks in jobs:
            names = [task.name for task in tasks]
            name = names[0] if len(names) == 1 else f"{PACKED}/{digest(' '.join(names))}"
            self.jobs[path := f"{folder}/{name}.npz"] = tasks
            yield from ((task, path) for task in tasks)

    def _finished(self, series: Series) -> Iterator[tuple[Span, str]]:
        root = BATCHES[series.is_on_network]
        origin = self.config["seed"], stream_version(series.stream)
        for about, path in self._packed_in(root).get(series.name, ()):
            if (about.get("seed"), about.get("kernel")) == origin:
                yield (about["first"], about["stop"]), path
        for path in self._finished_files(root, series_folder(series.name, *origin)):
            if span := span_of(path):
                yield span, path

    def _packed_in(self, root: str) -> dict[str, list[tuple[Json, str]]]:
        """Return the description and the file of each packed batch or solve, by its name."""
        if root not in self._packed:
            self._packed[root] = defaultdict(list)
            for path in self._finished_files(root, PACKED):
                from concealed_voter.support.records import read_abouts  # NumPy is slow to import

                for name, about in read_abouts(self.files.locate(path)).items():
                    self._packed[root][name].append((about, path))
        return self._packed[root]

    def _finished_files(self, root: str, folder: str) -> list[str]:
        found = Path(self.files.locate(f"{root}/{folder}")).glob("*.npz")
        paths = sorted(f"{root}/{folder}/{file.name}" for file in found if root not in self.redo)
        self.files.mend_future_dates(*paths)
        return list(filter(self.files.exists, paths))


def batch_size(series: Series, config: Request) -> int:
    return config["batch_runs"] or series.cost.batch_size(float(config["batch_seconds"]))


def span_of(path: str) -> Span | None:
    """Return the span in a batch's file name, such as (0, 500) for `…/0-500.npz`, or else None."""
    found = re.search(r"/(0|[1-9]\d*)-([1-9]\d*)\.npz$", path)  # the first run, and the stop
    return (int(found[1]), int(found[2])) if found and int(found[1]) < int(found[2]) else None


def solves_of(cells: Iterable[Cell]) -> dict[str, Task]:
    """Return a task for each system, which solves all the cells that differ only in their start."""
    return {group[0].system: _solve_task(group) for group in limits.by_system(cells)}


def _solve_task(cells: list[Cell]) -> Task:
    first, content = cells[0], [stream_version("solver"), *(cell.identity for cell in cells)]
    name = f"{first.model}-n{first.agents}-{digest(' '.join(content))}"
    settings = {"solve": name, "cells": [cell.to_record() for cell in cells]}
    memory = 1e6 * limits.predicted_megabytes(first)
    return Task(name, settings, limits.predicted_seconds(first), memory, "solver")
