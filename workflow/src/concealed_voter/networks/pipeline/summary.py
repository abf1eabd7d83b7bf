"""From batches to one tidy row per network cell: simulation and prediction side by side."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from concealed_voter.estimates import Runs, average
from concealed_voter.networks.cell import NetworkCell
from concealed_voter.networks.study.series import about_series, load_cell
from concealed_voter.networks.summaries import (
    Ancestries,
    mean_and_error,
    summarise_ancestry,
    summarise_forward,
)
from concealed_voter.networks.theory import MeetingTime, meeting_time, predict
from concealed_voter.store import Record, read_records
from concealed_voter.study.batches import Span
from concealed_voter.tables.raw import join_batches

Row = dict[str, Any]

_SIMULATED = ("runs", "events", "p_red", "p_red_se", "mean", "mean_se", "sd", "sd_se")


def gather(
    series: Row, runs: int, folder: str, spans: list[Span], *, seed: int, kernel: str
) -> Record:
    return join_batches(partial(about_series, series, seed), folder, spans, runs, kernel)


def summarise(raw: str, rows: list[Row], *, study: str, seed: int) -> pd.DataFrame:
    samples: dict[str, Any] = {record.name: record.arrays for record in read_records(raw)}
    lines = []
    for row in rows:
        cell, sample = load_cell(row["cell"]), samples[f"{row['cell']}-{row['method']}"]
        if row["method"] == "forward":
            result = summarise_forward(Runs(**sample))
        else:
            result = summarise_ancestry(Ancestries(**sample), p_red=cell.m)
        if row["meeting"]:
            mean, se = mean_and_error(samples[f"{row['meeting']}-meeting"]["t_meet"])
            meeting = MeetingTime(mean=mean, se=se)
        else:
            meeting = meeting_time(cell)
        lines.append(
            {"study": study, **{key: row[key] for key in ("label", "cell", "method", "network")}}
            | _cell_columns(cell)
            | {"seed": str(seed), **{name: getattr(result, name) for name in _SIMULATED}}
            | {f"theory_{name}": value for name, value in vars(predict(cell, meeting)).items()}
        )
    return pd.DataFrame(lines)


def _cell_columns(cell: NetworkCell) -> Row:
    """The rates that the agents really have, and None for what the model lacks."""
    columns: Row = {"model": cell.model, "agents": cell.agents}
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
