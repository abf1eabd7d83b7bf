"""Gillespie's direct method, plainly, on the transitions of `model.py`.

It is the yardstick for the fast kernel, and the way to see states along a run.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import TRANSITIONS, Transitions, is_consensus
from concealed_voter.support.sources import digest


def run_generator(cell: Cell, seed: int, run: int) -> np.random.Generator:
    entropy = [int(digest(f"{seed} {cell.identity}"), 16), run]
    return np.random.Generator(np.random.SFC64(entropy))


def direct_method(
    transitions: Callable[..., Transitions],
    state: list[int],
    parameters: tuple[int, float, float, float],
    generator: np.random.Generator,
) -> Iterator[float]:
    """Change `state` one transition at a time until consensus, and yield the time of each."""
    time = 0.0
    while True:
        options = transitions(state, *parameters)
        total = 0.0
        for _, rate in options:
            total += rate
        if total == 0:  # nothing can happen any more
            return
        time += generator.standard_exponential() / total

        draw = generator.random() * total
        for change, rate in options:
            if rate > 0:  # so a draw that rounds past the end takes the last possible change
                chosen = change
            draw -= rate
            if draw < 0:
                break
        for layer in range(len(state)):
            state[layer] += chosen[layer]
        yield time


def trajectory(cell: Cell, *, seed: int, every: int) -> dict[str, NDArray[np.generic]]:
    """The start, every `every`-th update and the end of one run."""
    state, parameters = list(cell.start), (cell.agents, *cell.rates)
    run = direct_method(TRANSITIONS[cell.model], state, parameters, run_generator(cell, seed, 0))
    kept = [(0, 0.0, cell.start)]
    for update, time in enumerate(run, start=1):
        if update % every == 0 or is_consensus(tuple(state), cell.agents):
            kept.append((update, time, tuple(state)))
    updates, times, states = zip(*kept, strict=True)
    return {"update": np.array(updates), "time": np.array(times), "state": np.array(states)}


def snapshots(cell: Cell, *, seed: int, runs: int, times: NDArray[np.float64]) -> NDArray[np.int64]:
    """The state of each run at each of `times`, indexed [run, time, count].

    This is the direct method again, with NumPy taking one step in all runs at once.
    """
    generators = [run_generator(cell, seed, run) for run in range(runs)]
    seen = np.zeros((runs, len(times), len(cell.start)), dtype=np.int64)
    states = np.tile(cell.start, (runs, 1))
    clocks, taken = np.zeros(runs), np.zeros(runs, dtype=np.int64)
    due = np.append(times, np.inf)
    while (taken < len(times)).any():
        waits = np.array([generator.standard_exponential(256) for generator in generators])
        draws = np.array([generator.random(256) for generator in generators])
        for wait, draw in zip(waits.T, draws.T, strict=True):
            options = TRANSITIONS[cell.model](tuple(states.T), cell.agents, *cell.rates)
            ends = np.cumsum([rate for _, rate in options], axis=0)
            with np.errstate(divide="ignore"):  # at consensus the wait is infinite
                clocks += wait / ends[-1]
            while (passed := np.flatnonzero(due[taken] < clocks)).size:
                seen[passed, taken[passed]] = states[passed]
                taken[passed] += 1
            # A draw beyond every end, as at consensus, picks the extra row: no change.
            changes = np.array([change for change, _ in options] + [(0,) * len(cell.start)])
            states += changes[(ends <= draw * ends[-1]).sum(axis=0)]
    return seen
