"""Gillespie's direct method, plainly, on the transitions of `model.py`.

It is the yardstick for the fast kernel, and the way to see states along a run.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model import TRANSITIONS, Cell, State, digest, is_consensus


def run_generator(cell: Cell, seed: int, run: int) -> np.random.Generator:
    entropy = [int(digest(f"{seed} {cell.identity}"), 16), run]
    return np.random.Generator(np.random.SFC64(entropy))


def direct_method(cell: Cell, *, seed: int, run: int = 0) -> Iterator[tuple[float, State]]:
    """The time and state at the start and after every transition, up to consensus."""
    generator = run_generator(cell, seed, run)
    transitions, rates = TRANSITIONS[cell.model], cell.rates
    time, state = 0.0, cell.start
    yield time, state
    while not is_consensus(state, cell.agents):
        options = transitions(state, cell.agents, *rates)
        total = sum(rate for _, rate in options)
        time += generator.standard_exponential() / total
        change = choose(options, generator.random() * total)
        state = tuple(count + step for count, step in zip(state, change, strict=True))
        yield time, state


def choose(options: list[tuple[State, float]], draw: float) -> State:
    """The change on whose stretch of the total rate `draw` falls."""
    for change, rate in options:
        if draw < rate:
            return change
        draw -= rate
    # Rounding carried the draw past the end: it belongs to the last possible transition.
    return next(change for change, rate in reversed(options) if rate > 0)


def trajectory(cell: Cell, *, seed: int, every: int) -> dict[str, NDArray[np.generic]]:
    """Every `every`-th update of one run, and its last."""
    kept = []
    for update, (time, state) in enumerate(direct_method(cell, seed=seed)):
        if update % every == 0 or is_consensus(state, cell.agents):
            kept.append((update, time, state))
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
