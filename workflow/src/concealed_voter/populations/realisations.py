"""Independent draws of a cell's graph, rates and start."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from concealed_voter.model.agent_table import AgentTable
from concealed_voter.model.graph import Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.populations.build import in_words, make_network_cell
from concealed_voter.populations.sources import Reading, load_graph
from concealed_voter.support.errors import located

_redraw = lru_cache(maxsize=1)(load_graph)  # cells come draw by draw


@dataclass(frozen=True, eq=False)
class Population:
    """What all draws have in common. `graph` is the first's, and the only one that is kept."""

    source: Any
    reading: Reading
    graph: Graph
    table: AgentTable | None
    seed: int

    def cell(self, realisation: int = 1, /, **parameters: Any) -> NetworkCell:
        seed, graph = draw_seed(self.seed, realisation), self.graph
        if realisation == 1:
            return make_network_cell(graph, **parameters, agent_table=self.table, seed=seed)
        with located(f"realisation {realisation}"):
            graph = _redraw(self.source, seed, self.reading) if graph.is_random else graph
            return make_network_cell(graph, **parameters, agent_table=self.table, seed=seed)


def draw_seed(seed: int, realisation: int) -> int:
    """The `seed` of `make_network_cell` for a draw. A digest keeps two seeds' draws apart."""
    if realisation == 1:
        return seed
    return int(hashlib.sha256(f"{seed} realisation {realisation}".encode()).hexdigest()[:13], 16)


def notes_of(first: NetworkCell, realisations: int) -> tuple[str, ...]:
    """The first draw's notes. If there are more, its last, that it is the only one, gives way."""
    if realisations == 1:
        return first.notes
    if not first.drawn:
        return (*first.notes, "nothing is drawn at random, so realisations only add runs")
    counts = " (the counts are those of the first)" * first.graph.is_random
    return (*first.notes[:-1], f"{realisations:,} draws of the {in_words(first.drawn)}{counts}")
