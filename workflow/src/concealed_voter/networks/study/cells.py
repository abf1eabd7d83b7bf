"""Expand a network study into cells. Of each, only what the plan needs stays in memory."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from concealed_voter.errors import InputError, located
from concealed_voter.model import ImpossibleStartError
from concealed_voter.networks.agents import AgentTable, match_agents
from concealed_voter.networks.build import load_graph, load_table, make_network_cell
from concealed_voter.networks.cell import NetworkCell
from concealed_voter.networks.cost import predicted_events
from concealed_voter.networks.study.options import refuse_idle_options
from concealed_voter.networks.study.paths import names_recipe
from concealed_voter.networks.study.series import Series, meeting_series, series_of
from concealed_voter.study.cells import (
    PAPER_PREFIX,
    check_cell_count,
    has_several_starts,
    parameters,
    slug_of,
)
from concealed_voter.study.limits import check_events
from concealed_voter.study.schema import Settings

# A pair of lineages costs about a tenth of a whole ancestry.
MEETINGS_PER_RUN = 10


@dataclass(frozen=True)
class Row:
    """What a cell's line in the summary is made from."""

    network: str
    label: str
    runs: int
    meeting: Series | None  # None where t_meet has a closed form


@dataclass
class NetworkStudy:
    name: str
    title: str
    settings: Settings
    seed: int
    rows: dict[Series, Row] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)  # an ordered set
    files: set[str] = field(default_factory=set)
    events: float = 0.0
    skipped: int = 0  # impossible starts in a grid

    @property
    def slug(self) -> str:
        return slug_of(self.name)

    def needs(self) -> dict[Series, int]:
        """The runs of each series. Cells that differ only in their start share their meetings."""
        needed = {series: row.runs for series, row in self.rows.items()}
        for row in self.rows.values():
            if row.meeting:
                runs = MEETINGS_PER_RUN * row.runs
                needed[row.meeting] = max(runs, needed.get(row.meeting, 0))
        return needed

    def add(
        self,
        networks: Sequence[str],
        place: str,
        grid: dict[str, list[Any]],
        *,
        runs: int,
        methods: Sequence[str] = ("ancestry",),
        table: AgentTable | None = None,
    ) -> None:
        """Every combination in `grid`, on each of the networks that were typed at `place`."""
        count = len(networks) * len(methods) * math.prod(map(len, grid.values()))
        check_cell_count(self.settings.place, len(self.rows) + count)
        get = self.settings.get
        for network, shown in zip(networks, _shown_names(networks), strict=True):
            with located(place):
                switches = get("weighted"), bool(get("undirected")), bool(get("largest_component"))
                graph = load_graph_once(network, self.seed, *switches)
            if table:
                with located(self.settings.place("agent_table")):
                    match_agents(table, graph)
            self.files |= set() if names_recipe(network) else {network}
            for cell, label in self._cells(grid, graph=graph, agent_table=table):
                self.notes[f"{shown}: {'; '.join(cell.notes)}"] = None
                for method in methods:
                    self.events += runs * predicted_events(cell, method=method)
                    check_events(self.settings.place(), self.events)
                    series = series_of(cell, method)
                    if series not in self.rows or self.rows[series].runs < runs:
                        self.rows[series] = Row(shown, label, runs, meeting_series(cell))

    def _cells(self, grid: dict[str, list[Any]], **fixed: Any) -> Iterator[tuple[NetworkCell, str]]:
        """Each cell, and the recipes of its drawn rates."""
        is_grid = has_several_starts(grid)
        for values in product(*grid.values()):
            chosen = dict(zip(grid, values, strict=True))
            try:
                cell = make_network_cell(**fixed, **chosen, seed=self.seed)
            except InputError as error:
                if is_grid and isinstance(error, ImpossibleStartError):
                    self.skipped += 1
                    continue
                key, _, cause = str(error).partition(": ")
                if key not in grid:  # then the message begins with the table's name
                    key, cause = "agent_table", str(error)
                raise InputError(f"{self.settings.place(key)}: {cause}") from None
            rates = "c" if cell.model == "bvm" else "cei"
            drawn = (f"{key} ~ {chosen[key]}" for key in rates if isinstance(chosen.get(key), str))
            yield cell, "; ".join(drawn)


def own_study(config: Settings, name: str, settings: Settings) -> NetworkStudy:
    if name.startswith(PAPER_PREFIX) or name in ("figure1", "figure2", "figure3", "figure4"):
        raise InputError(f"{settings.place()}: this name is taken by a built-in study")
    if not (networks := settings["network"]):
        raise InputError(f"{settings.place()}: 'network' is missing; give a file or a recipe")
    study = NetworkStudy(name, settings["label"] or name, settings, config["seed"])
    table = None
    if settings["agent_table"]:
        with located(settings.place("agent_table")):
            table = load_table(settings["agent_table"])
        study.files.add(settings["agent_table"])
    models = settings["model"]
    refuse_idle_options(settings, settings.place, networks=networks, models=models, table=table)
    study.add(
        networks,
        settings.place("network"),
        parameters(settings),
        runs=settings["runs"] or config["runs"],
        methods=settings["method"],
        table=table,
    )
    if not study.rows:
        raise InputError(f"{settings.place('both')}: every start in the grid is impossible")
    return study


load_graph_once = cache(load_graph)


def _shown_names(networks: Sequence[str]) -> list[str]:
    """Recipes as typed, and files without the folders that they all share."""
    files = {each: Path(each).absolute() for each in networks if not names_recipe(each)}
    shared = os.path.commonpath([path.parent for path in files.values()]) if files else ""
    # The word in front also keeps a spreadsheet from taking a file's name for a formula.
    names = {each: f"file {path.relative_to(shared)}" for each, path in files.items()}
    return [" ".join(names.get(each, each).split()) for each in networks]
