"""Gillespie's direct method, plainly, on the transitions of `model/transitions.py`.

It is the yardstick for the compiled kernels, and it draws the paths of Figures 2 and 4.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.transitions import TRANSITIONS, Transitions
from concealed_voter.support.sources import digest


def cell_entropy(cell: Cell | NetworkCell, seed: int) -> int:
    """Return the number that, with a run's own, seeds NumPy's generator."""
    return int(digest(f"{seed} {cell.identity}"), 16)


def run_generator(cell: Cell | NetworkCell, seed: int, run: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64([cell_entropy(cell, seed), run]))


def direct_method(
    transitions: Callable[..., Transitions],
    state: list[int],
    parameters: tuple[int, float, float, float],
    generator: np.random.Generator,
) -> Iterator[float]:
    """Change `state` in place, one transition at a time until consensus, and yield each one's time.

    Wait an exponential time at the total rate, and then pick a transition in proportion to its
    rate. `parameters` are the N, c, e and i of the `transitions`.
    """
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
    """Return the `update`, `time` and `state` at a run's start, every so often, and at its end."""
    state, parameters = list(cell.start), (cell.agents, *cell.rates)
    run = direct_method(TRANSITIONS[cell.model], state, parameters, run_generator(cell, seed, 0))
    kept = [(0, 0.0, cell.start)]
    update, time = 0, 0.0
    for update, time in enumerate(run, start=1):
        if update % every == 0:
            kept.append((update, time, tuple(state)))
    if update % every:
        kept.append((update, time, tuple(state)))
    updates, times, states = zip(*kept, strict=True)
    return {"update": np.array(updates), "time": np.array(times), "state": np.array(states)}
