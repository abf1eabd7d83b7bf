"""The columns of a cell on a network."""

import math

import numpy as np

from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.estimates import average, mean_and_error
from concealed_voter.simulation.methods import Arrays
from concealed_voter.tables.columns import Columns
from concealed_voter.theory.meeting import (
    MeetingTime,
    exact_meeting_time,
    many_neighbours_meeting_time,
    predict,
)
from concealed_voter.theory.spectrum import spectral_meeting_time


def prediction_columns(cell: NetworkCell, meetings: Arrays | None) -> Columns:
    """From the simulated `meetings` or the exact t_meet, with the closed forms beside it."""
    meeting = exact_meeting_time(cell)
    if meeting is None:
        mean, se = mean_and_error((meetings or {})["t_meet"])
        meeting = MeetingTime(mean=mean, se=se)
    closed_forms = {
        "t_meet_spectrum": spectral_meeting_time(cell),
        "t_meet_many_neighbours": many_neighbours_meeting_time(cell),
    }
    values = vars(predict(cell, meeting)) | closed_forms
    return {f"theory_{name}": value for name, value in values.items()}


def population_columns(cell: NetworkCell) -> Columns:
    """The rates that the agents really have, and None for what the model lacks."""
    columns: Columns = {"model": cell.model, "agents": cell.agents}
    for name in "cei":
        rates = getattr(cell, name)
        mean = float(rates[0]) if np.ptp(rates) == 0 else average(rates)
        spread = math.sqrt(average(np.square(rates - mean))) / mean if mean else 0.0
        columns |= {name: mean, f"{name}_spread": spread}
    red = {"external": cell.external, "internal": cell.internal}
    red["both"] = cell.external & cell.internal
    columns |= {name: int(is_red.sum()) / cell.agents for name, is_red in red.items()}
    if cell.model == "bvm":
        columns |= dict.fromkeys(("e", "e_spread", "i", "i_spread", "internal", "both"))
    return columns | {"m": cell.m}
