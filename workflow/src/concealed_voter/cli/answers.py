"""The commands that answer for one cell: theory, exact and simulate."""

import json
import os
from argparse import Namespace
from typing import Any

import concealed_voter as cv
from concealed_voter.errors import located
from concealed_voter.formulas import predicted_events
from concealed_voter.model import PARSERS, Cell
from concealed_voter.number import parse_whole
from concealed_voter.study.limits import check_events
from concealed_voter.study.values import parse_count, parse_runs

_ROWS = {"p_red": "P(red)", "mean": "mean time", "sd": "sd of time"}


def theory(options: Namespace) -> None:
    cell = _cell(options)
    result = cv.theory(cell)
    show(options, describe(cell), vars(result), f"leading order in N, with tau = {result.tau:.7g}")


def exact(options: Namespace) -> None:
    cell = _cell(options)
    with progress_bar("level") as bar:

        def advance(_done: int, levels: int) -> None:
            bar.total = levels
            bar.update()

        result = cv.exact(cell, progress=advance)
    values = {key: getattr(result, key) for key in (*_ROWS, "lost_mass")}
    show(options, describe(cell), values, f"exact; truncated mass {result.lost_mass:.1e}")


def simulate(options: Namespace) -> None:
    from concealed_voter.cli.saving import check_output, save_runs
    from concealed_voter.store import about_runs

    cell, (runs, seed, threads) = _cell(options), run_settings(options)
    check_events("--runs and --agents", runs * predicted_events(cell))
    check_output(options.output)
    with progress_bar("run", runs) as bar:
        result = cv.simulate(cell, runs=runs, seed=seed, threads=threads, progress=bar.update)
    values = {key: value for key, value in vars(result).items() if key != "sample"}
    show(options, describe(cell), values, f"{runs:,} runs, {result.events:,} events, seed {seed}")
    if options.output:
        save_runs(options.output, cell.name, about_runs(cell, seed, 0, runs), vars(result.sample))


def run_settings(options: Namespace) -> tuple[int, int, int]:
    """The number of runs, the seed and the number of threads."""
    with located("--runs"):
        runs = parse_runs(options.runs)
    with located("--seed"):
        seed = parse_whole(options.seed)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with located("--threads"):
        # More threads than cores would only add half-empty lanes.
        return runs, seed, min(parse_count(options.threads or cores or 1), cores or 1)


def given_parameters(options: Namespace) -> dict[str, Any]:
    return {key: getattr(options, key) for key in PARSERS if getattr(options, key) is not None}


def describe(cell: Cell) -> str:
    rates = ", ".join(f"{key} = {getattr(cell, key)}" for key in "cei"[: 3 if cell.i else 1])
    layers = zip(cell.start, ("in public", "in private", "in both"), strict=False)
    start = ", ".join(f"{count} {where}" for count, where in layers)
    return f"{cell.model.upper()}, N = {cell.agents}, {rates}; red at the start: {start}"


def show(options: Namespace, heading: str, values: dict[str, Any], footnote: str) -> None:
    if options.json:
        print(json.dumps(values))
        return
    print(heading)
    for key, name in _ROWS.items():
        error = values.get(f"{key}_se")
        value = f"{values[key]:.6g} +/- {error:.3g}" if error else f"{values[key]:.10g}"
        print(f"  {name:<12}{value}")
    print(f"({footnote})")


def progress_bar(unit: str, total: int | None = None) -> Any:
    """On standard error, on a terminal only, and only once the work has proved long."""
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, disable=None, delay=1, leave=False)


def _cell(options: Namespace) -> Cell:
    return cv.make_cell(**given_parameters(options))
