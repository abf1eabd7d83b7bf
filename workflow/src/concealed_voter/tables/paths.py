"""A trajectory's rows for each agent, and the way back from rows to the states of runs."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from concealed_voter.inputs.text import read_text
from concealed_voter.model.agent_table import agents_are, as_in_graph, label_text, some_names
from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.paths.states import Starts
from concealed_voter.support.errors import InputError, warn_user
from concealed_voter.support.limits import AGENT_ROWS, GRAPH_MB, MEGABYTE

_COLUMNS = ("run", "time", "agent", "label")  # those that a user may have made the index
_JOINED = "give different runs different numbers, and of a run's stretches pass the last alone"


def check_agent_rows(cell: Cell | NetworkCell, states: int, place: str, cause: str) -> None:
    """Refuse `per_agent` if the cell has no single agents, or if `cause` makes too many rows."""
    if isinstance(cell, Cell):
        raise InputError(
            "per_agent: a cell from make_cell only counts its agents; to follow each, use "
            f"make_network_cell('complete(agents={cell.agents})')"
        )
    if (rows := states * cell.agents) > (most := AGENT_ROWS.value):
        raise AGENT_ROWS.exceeded(place, f"{cause} make {rows:,} rows, which is more than {most:,}")


def agent_rows(cell: NetworkCell, columns: dict[str, Any], places: NDArray) -> dict[str, Any]:
    """Return columns with a row for each agent in each state. The last axis of `places` is one."""
    layers = places.reshape(-1, len(cell.start) // cell.agents, cell.agents)
    layers = layers[..., cell.graph.first_to_last]
    return {name: each.repeat(cell.agents) for name, each in columns.items()} | {
        "agent": np.tile(cell.graph.shown_labels, len(layers)),
        "external": layers[:, 0].ravel(),
        "internal": layers[:, 1].ravel() if cell.model == "cvm" else np.nan,
    }


def read_starts(cell: Cell | NetworkCell, rows: Any) -> Starts:
    """Return each run's last state in a trajectory's `rows`, or in the CSV file of that name."""
    rows = _read_csv(rows) if isinstance(rows, str | Path) else rows
    if not isinstance(rows, pd.DataFrame):
        raise InputError(f"expected a table from `trajectory`, not a {type(rows).__name__}")
    if rows.empty:
        raise InputError("the table has no rows")
    rows = rows.reset_index([n for n in rows.index.names if n in _COLUMNS and n not in rows])
    agent, layers = _columns(cell, rows)
    _check_one_table(rows)
    rows = rows[agent].assign(**{key: _numbers(rows[key]) for key in ("run", "time", *layers)})
    if (rows["run"] % 1).any():
        raise InputError("the column run must hold whole numbers")
    rows = rows.drop_duplicates()
    if len(twice := rows[rows.duplicated(["run", "time", *agent])]):
        raise InputError(f"run {twice['run'].iloc[0]:.0f} has two states at one time; {_JOINED}")
    rows = rows[rows["time"] == rows.groupby("run")["time"].transform("max")]
    runs, first, row_run = np.unique(rows["run"], return_index=True, return_inverse=True)
    if isinstance(cell, Cell):
        states: NDArray[Any] = _counts(cell, rows[layers].iloc[first])
    else:
        states = _opinions(cell, rows, layers, runs, row_run)
    return Starts(runs.astype(np.int64), rows["time"].to_numpy()[first], states)


def _check_one_table(rows: pd.DataFrame) -> None:
    """Refuse a run's number that stands under two labels, or two keys of `pandas.concat`."""
    keys = map(rows.index.get_level_values, range(rows.index.nlevels - 1))
    named = pd.MultiIndex.from_arrays([rows["run"], rows.get("label", rows["run"]), *keys])
    if len(named.unique()) > rows["run"].nunique(dropna=False):
        raise InputError(f"a run's number stands under several labels or keys; {_JOINED}")


def _read_csv(path: str | Path) -> pd.DataFrame:
    text = io.StringIO(read_text(path, max_bytes=GRAPH_MB.value * MEGABYTE))
    try:  # labels stay as they are typed, and times keep their last bit
        readers, blank = {"agent": str, "time": float}, {"internal": "", "both": ""}
        rows = pd.read_csv(text, converters=readers, keep_default_na=False, na_values=blank)
        return rows.set_index(["run", "time"])
    except (ValueError, KeyError):
        form = "with commas, the titles run and time in its first line, and numbers below them"
        raise InputError(f"{path}: expected a CSV file as `trajectory` writes it, {form}") from None


def _columns(cell: Cell | NetworkCell, rows: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Return the column of agents, if the cell has agents, and those that hold its state."""
    is_network, names = isinstance(cell, NetworkCell), ["external", "internal", "both"]
    if is_network and "agent" not in rows:
        raise InputError("a network needs each agent's opinions; make the rows with per_agent")
    if not is_network and "agent" in rows:
        raise InputError("these rows list single agents, so they need a network cell")
    layers = names[: len(cell.start) // (cell.agents if is_network else 1)]
    filled, model = set(rows.columns[rows.notna().any()]), cell.model.upper()
    if lacking := [name for name in ("run", "time", *layers) if name not in filled]:
        raise InputError(
            f"the rows have no values of {lacking[0]}, which a run of the {model} needs"
        )
    if spare := [name for name in names[len(layers) :] if name in filled]:
        raise InputError(
            f"the rows have values of {spare[0]}, which this {model} lacks; "
            "to go on without them, drop that column"
        )
    return ["agent"] * is_network, layers


def _numbers(column: pd.Series) -> Floats:
    column = column.astype(str) if column.dtype == np.float32 else column  # read as it prints
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    if len(bad := column[~(np.isfinite(values) & (values >= 0))]):
        advice = "; to go on from the long run, set the clock, as by rows.assign(time=0)"
        raise InputError(
            f"the column {column.name} must hold finite numbers of at least 0, not {bad.iloc[0]}"
            + advice * (column.name == "time" and np.inf in values)
        )
    return np.abs(values)  # −0 would give other random numbers than 0


def _counts(cell: Cell, shares: pd.DataFrame) -> Indices:
    """Return the `shares` as counts of the cell's agents, if a population can have them."""
    n, counts = cell.agents, shares.to_numpy() * cell.agents
    fits = (np.isclose(counts, counts.round(), rtol=1e-7, atol=1e-6) & (shares <= 1)).all(axis=1)
    counts = counts.round().clip(max=n).astype(np.int64).clip(max=n)  # a vast N is no exact float
    if cell.model == "cvm":
        red, inner, both = counts.T
        fits &= (both <= red) & (both <= inner) & (red + inner - both <= n)
    if not fits.all():
        bad = ", ".join(f"{name} = {share:g}" for name, share in shares[~fits].iloc[0].items())
        raise InputError(f"no population of the cell's {n:,} agents has {bad}")
    return counts


def _opinions(
    cell: NetworkCell, rows: pd.DataFrame, layers: list[str], runs: Floats, row_run: Indices
) -> NDArray[np.bool_]:
    """Return which places are red in each of the `runs`. `row_run` says which one a row is of."""
    row_label, found = pd.factorize(rows["agent"], use_na_sentinel=False)
    labels, known = as_in_graph(tuple(map(label_text, found)), cell.graph), cell.graph.labels
    nodes = pd.Index(known).get_indexer(labels)
    if strangers := [labels[index] for index in np.flatnonzero(nodes < 0)]:
        raise InputError(f"{agents_are(strangers)} not in the cell's graph")
    if not rows[layers].isin([0, 1]).all(axis=None):
        raise InputError("an agent's opinions must be True (red) or False (blue)")
    opinions = np.full((len(runs), len(layers), cell.agents), -1, np.int8)
    opinions[row_run, :, nodes[row_label]] = rows[layers]
    for run, own in zip(runs, opinions, strict=True):
        if absent := [known[node] for node in np.flatnonzero(own[0] < 0)]:
            raise InputError(f"{agents_are(absent)} missing at the last time of run {run:.0f}")
    copies = cell.copying_rates.reshape(-1, cell.agents).any(axis=0)
    differs = (opinions != cell.start.reshape(-1, cell.agents)).any(axis=(0, 1))
    if turned := [known[node] for node in np.flatnonzero(differs & ~copies & copies.any())]:
        warn_user(
            f"start: zealots keep the opinions in the rows, which for {some_names(turned)} are not "
            "those of the cell; to choose others, set them in the rows"
        )
    return opinions.reshape(len(runs), -1).astype(np.bool_)
