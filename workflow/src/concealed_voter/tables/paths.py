"""The columns of a trajectory that lists each agent."""

from typing import Any

import numpy as np

from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell


def agent_columns(cell: NetworkCell, samples: Floats) -> dict[str, Any]:
    """Return each agent's opinions in each of the `snapshots`, which were taken `per_agent`."""
    opinions = samples[..., 4:].reshape(-1, len(cell.start) // cell.agents, cell.agents)
    layers = opinions[..., cell.graph.first_to_last].astype(np.bool_)
    return {
        "agent": np.tile(cell.graph.shown_labels, len(layers)),
        "external": layers[:, 0].ravel(),
        "internal": layers[:, 1].ravel() if cell.model == "cvm" else np.nan,
    }
