"""The rows of a study on networks."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from concealed_voter.model.agent_table import AgentTable, match_agents
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.populations.build import load_graph, load_table, make_network_cell
from concealed_voter.populations.options import refuse_idle_options
from concealed_voter.study.grid import Grid
from concealed_voter.study.limits import check_cell_count
from concealed_voter.study.network_figure_keys import BUILT_IN
from concealed_voter.study.schema import Settings
from concealed_voter.study.series import Series, series_of
from concealed_voter.study.study import Row, Study
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.recipes import names_recipe
from concealed_voter.theory.meeting import exact_meeting_time

load_graph_once = cache(load_graph)


def add_own_networks(study: Study, settings: Settings, *, seed: int, runs: int) -> None:
    if study.name in BUILT_IN:
        raise InputError(f"{study.place}: this name is taken by a built-in study")
    if not (networks := settings["network"]):
        raise InputError(f"{study.place}: 'network' is missing; give a file or a recipe")
    table = None
    if settings["agent_table"]:
        with located(settings.place("agent_table")):
            table = load_table(settings["agent_table"])
        study.files.add(settings["agent_table"])
    models = settings["model"]
    refuse_idle_options(settings, settings.place, networks=networks, models=models, table=table)
    add_networks(
        study,
        Grid(settings),
        networks,
        settings.place("network"),
        seed=seed,
        runs=runs,
        table=table,
    )


def add_networks(
    study: Study,
    grid: Grid,
    networks: Sequence[str],
    place: str,
    *,
    seed: int,
    runs: int,
    table: AgentTable | None = None,
) -> None:
    """Every combination in `grid`, on each of the networks that were typed at `place`."""
    settings = grid.layers[0]
    methods = settings.get("method", ["ancestry"])
    check_cell_count(settings.place, len(study.rows) + len(networks) * len(methods) * grid.size)
    switches = (bool(settings.get(key)) for key in ("undirected", "largest_component"))
    reading = settings.get("weighted"), *switches
    for network, shown in zip(networks, _shown_names(networks), strict=True):
        with located(place):
            graph = load_graph_once(network, seed, *reading)
        if table:
            with located(settings.place("agent_table")):
                match_agents(table, graph)
        study.files |= set() if names_recipe(network) else {network}
        make = partial(make_network_cell, graph, agent_table=table, seed=seed)
        for chosen, cell in grid.cells(make, may_skip=True):
            study.notes[f"{shown}: {'; '.join(cell.notes)}"] = None
            build = partial(make, **chosen)
            row = Row(runs, _drawn_rates(cell, chosen), shown, _meetings(cell, build))
            for method in methods:
                study.add(series_of(cell, method, build), row)
    study.skipped += grid.skipped


def _drawn_rates(cell: NetworkCell, chosen: dict[str, Any]) -> str:
    rates = "c" if cell.model == "bvm" else "cei"
    return "; ".join(f"{key} ~ {chosen[key]}" for key in rates if isinstance(chosen.get(key), str))


def _meetings(cell: NetworkCell, build: Callable[[], NetworkCell]) -> Series | None:
    """The runs that estimate t_meet, for every start alike. None if it is known exactly."""
    if exact_meeting_time(cell):
        return None
    return series_of(_all_blue(cell), "meeting", lambda: _all_blue(build()))


def _all_blue(cell: NetworkCell) -> NetworkCell:
    blue = np.zeros(cell.agents, np.bool_)
    return replace(cell, external=blue, internal=blue)


def _shown_names(networks: Sequence[str]) -> list[str]:
    """Recipes as typed, and files without the folders that they all share."""
    files = {each: Path(each).absolute() for each in networks if not names_recipe(each)}
    shared = os.path.commonpath([path.parent for path in files.values()]) if files else ""
    # The word in front also keeps a spreadsheet from taking a file's name for a formula.
    names = {each: f"file {path.relative_to(shared)}" for each, path in files.items()}
    return [" ".join(names.get(each, each).split()) for each in networks]
