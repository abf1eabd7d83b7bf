"""From the counts in a run's states to shares of the agents."""

import numpy as np

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats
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
