"""The states of runs: as shares of the agents, and as the starts from which they go on."""

import hashlib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.transitions import MODELS


def shares_of(cell: Cell | NetworkCell, samples: Floats) -> dict[str, Floats]:
    """Return the counts on the last axis of `samples` as shares by name, with m beside them.

    What a model lacks is NaN.
    """
    layers = MODELS.index(cell.model) + 1
    red, inner, both = (
        samples[..., layer] if layer < layers else np.full(samples.shape[:-1], np.nan)
        for layer in range(3)
    )
    counts = {"external": red, "internal": inner, "both": both}
    counts["hypocrites"] = red + inner - 2 * both
    shares = {name: count / cell.agents for name, count in counts.items()}
    if isinstance(cell, NetworkCell):
        return shares | {"m": samples[..., 3]}
    if cell.model == "bvm":
        return shares | {"m": shares["external"].copy()}
    _, e, i = cell.rates
    return shares | {"m": (i * shares["external"] + e * shares["internal"]) / (e + i)}


class Starts(NamedTuple):
    """An entry for each run that goes on."""

    runs: Indices  # its number
    times: Floats
    states: NDArray[Any]  # each like the `start` of a cell

    def keys(self, cell: Cell | NetworkCell, seed: int) -> NDArray[np.uint64]:
        """Return three random words for each run. Changing their source changes every result.

        The run's number sets equal states apart, and the time the stretches of one run. The state
        helps if the user puts the clock back.
        """
        from concealed_voter.simulation.generator import stream_key  # numba is slow to import

        keys, system = [], cell.system
        for run, time, state in zip(*self, strict=True):
            digest = hashlib.sha256(state.astype("<i8").tobytes()).hexdigest()
            keys.append(stream_key(seed, f"{system} run={run} from={time.hex()} state={digest}"))
        return np.array(keys)

    def most_divided(self, cell: Cell | NetworkCell) -> Cell | NetworkCell:
        """Return the cell with the start that is furthest from a certain winner.

        It stands for all the runs when we ask whether they end, and what they cost.
        """
        if isinstance(cell, Cell):
            m = shares_of(cell, self.states)["m"]
            counts = self.states[np.abs(m - 0.5).argmin()].tolist()
            names = "n_external", "n_internal", "n_both"
            return replace(cell, **dict(zip(names, counts, strict=False)))
        lasting = self.states[:, cell.influence.closed_set >= 0].mean(axis=1)
        layers = self.states[np.abs(lasting - 0.5).argmin()].reshape(-1, cell.agents)
        return replace(cell, **dict(zip(("external", "internal"), layers, strict=False)))
