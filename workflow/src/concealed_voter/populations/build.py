"""From what a user gives (a graph, rates, a start, an agent table) to a checked cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.options import GraphReadOptions
from concealed_voter.model.agent_table import COLUMNS, RATES, AgentTable
from concealed_voter.model.cell import Cell, make_cell
from concealed_voter.model.graph import Floats, Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import is_condition
from concealed_voter.populations.agent_data import tables_of
from concealed_voter.populations.answers import with_opinions
from concealed_voter.populations.draws import draw_rates, draw_seed, draw_start
from concealed_voter.populations.friends import load_friends, match_friends
from concealed_voter.populations.sources import is_generated, load_graph
from concealed_voter.support.errors import InputError, in_words, located
from concealed_voter.support.number import is_collection

LAYERS = ("external", "internal")
WHY_NOT_ZERO = {
    "c": "an agent who never copies can block consensus for ever",
    "i": "an internal opinion that never changes can block consensus for ever",
}
_WAY_OUT = "to accept opinions that can never meet, use --stubborn (stubborn)"
_redraw = lru_cache(maxsize=1)(load_graph)  # cells come draw by draw


@dataclass(frozen=True, eq=False)
class Population:
    """What all draws of a cell have in common. Only the first draw's `graph` is kept."""

    source: Any
    reading: GraphReadOptions
    graph: Graph
    table: AgentTable | None
    seed: int
    friends_reading: dict[str, Any] = field(default_factory=dict)  # their own options
    left_out: frozenset[str] = frozenset()  # those in the table who have no public tie
    _friends: dict[object, Graph] = field(default_factory=dict)  # by source, so as to read it once

    def cell(self, realisation: int = 1, /, friends: Any = None, **parameters: Any) -> NetworkCell:
        seed, graph = draw_seed(self.seed, realisation), self.graph
        with located(f"realisation {realisation}" * (realisation > 1)):
            if graph.is_random and realisation > 1:
                graph = _redraw(self.source, seed, self.reading)
            if friends is None and self.friends_reading:
                friends = self.source
            with located("friends"):
                unmatched = None if friends is None else self._load_friends(friends, seed)
            match = partial(match_friends, is_recipe=is_generated(friends), left_out=self.left_out)
            return _build_cell(graph, unmatched, match, self.table, seed, **parameters)

    def _load_friends(self, source: Any, seed: int) -> Graph:
        key = source if isinstance(source, str) else id(source)
        if key not in self._friends or self._friends[key].is_random:
            self._friends[key] = load_friends(
                source, seed, self.graph, self.reading, self.friends_reading
            )
        return self._friends[key]


def notes_of(first: NetworkCell, realisations: int) -> tuple[str, ...]:
    """The first draw's notes. If there are more, its last, that it is the only one, gives way."""
    if realisations == 1:
        return first.notes
    if not first.drawn:
        return (*first.notes, "nothing is drawn at random, so realisations only add runs")
    counts = " (the counts are those of the first)" * first.graph.is_random
    return (*first.notes[:-1], f"{realisations:,} draws of the {in_words(first.drawn)}{counts}")


def _build_cell(
    graph: Graph,
    friends: Graph | None,
    match: Callable[[Graph, Graph], Graph],
    table: AgentTable | None,
    seed: int,
    *,
    model: str,
    placement: str = "random",
    stubborn: bool = False,
    **given: Any,
) -> NetworkCell:
    """`given` holds the rates and the start: numbers, recipes, or a value for each agent."""
    if model == "tlvm":
        raise InputError("model: the TLVM is defined on the complete graph only; choose bvm or cvm")
    arrays = {name: given.pop(name) for name in COLUMNS if is_collection(given.get(name))}
    if "both" in given and "external" in arrays:
        raise InputError("both: would have no effect, because external gives each agent's opinion")
    if "both" in given and is_condition(given.get("external")):
        raise InputError("both: would have no effect, because external gives each agent's opinion")
    table_notes = (
        [_columns_used(table, model)] if table and (table.columns or not table.answers) else []
    )
    if table:
        table, answer_notes = with_opinions(table, graph, given)
        table_notes += answer_notes
    given = {name: value for name, value in given.items() if not is_condition(value)}
    tables = tables_of(arrays, graph, table)
    if tables and graph.is_complete:  # its agents take the names that they are given
        graph = replace(graph, names=tables[0].labels)
    elif friends and graph.is_complete and friends.size == graph.size:
        graph = replace(graph, names=friends.names)
    wanted = ("c", "external") if model == "bvm" else COLUMNS
    # The table that each rate or opinion comes from, unless it is drawn.
    origins = {name: each for each in tables for name in each.columns if name in wanted}

    rates: dict[str, Any] = {}
    for name in RATES:
        if name in origins:
            rates[name] = origins[name].columns[name].astype(np.float64)
        else:
            rates[name] = draw_rates(given.get(name, 0), name=name, size=graph.size, seed=seed)
        if name not in wanted:
            rates[name][:] = 0
        is_in_range = (rates[name] == 0) | ((rates[name] >= 1e-30) & (rates[name] <= 1e30))
        if not is_in_range.all():
            who = _who(name, rates[name], ~is_in_range, graph, origins)
            raise InputError(f"{who}, but a rate must lie between 1e-30 and 1e30")
    with located("friends"):
        private = match(friends, graph) if friends else graph

    shares = {name: given[name] for name in (*LAYERS, "both") if name in given}
    counts = make_cell(model=model, agents=graph.size, **shares)
    outer, inner = _start_from(origins, model, *draw_start(counts, seed=seed))
    cell = NetworkCell(model=model, graph=graph, **rates, external=outer, internal=inner)
    if (rates["f"] * private.strengths).any():
        cell = replace(cell, friends=private)
    if not (stubborn or cell.has_simple_weights or cell.closed_sets == 1):
        raise InputError(f"{_why_stubborn(cell, origins)}; {_WAY_OUT}")
    if placement != "random":
        if "external" in origins:
            raise InputError("placement: would have no effect, because each opinion is given")
        cell = _placed(cell, placement, counts, nested="both" not in given)
    cell = replace(cell, drawn=_drawn(cell, origins, placement))
    notes = [*graph.notes, *(f"friends: {note}" for note in (private.notes if friends else ()))]
    if friends and model == "cvm" and not cell.friends:
        notes.append("friends have no effect, because f = 0")
    return replace(cell, notes=(*notes, *_notes(cell, table_notes, wanted, origins)))


def _placed(cell: NetworkCell, placement: str, counts: Cell, *, nested: bool) -> NetworkCell:
    """The first in line are red in both layers, the next in public, and the next in private.

    If the layers are `nested`, as many as possible are red in both.
    """
    line = cell.graph.first_to_last
    if placement != "first":
        influence = cell.place_weights.reshape(-1, cell.agents).sum(axis=0)[line]
        # Fewer digits, so that rounding does not decide between equals.
        influence = (influence / influence.max()).astype(np.float32)
        line = line[np.argsort(-influence if placement == "hubs" else influence, kind="stable")]
    rank = np.argsort(line)
    both = min(counts.n_external, counts.n_internal) if nested else counts.n_both
    is_outer_red = rank < counts.n_external
    is_only_inner_red = ~is_outer_red & (rank < counts.n_external + counts.n_internal - both)
    return replace(cell, external=is_outer_red, internal=(rank < both) | is_only_inner_red)


def _why_stubborn(cell: NetworkCell, origins: dict[str, AgentTable]) -> str:
    """What keeps some opinions from ever meeting."""
    if cell.graph.gap:
        return f"network: {cell.graph.gap}"
    name = "i" if cell.c.all() else "c"
    rates = getattr(cell, name)
    return f"{_who(name, rates, rates == 0, cell.graph, origins)}, but {WHY_NOT_ZERO[name]}"


def _who(
    name: str, rates: Floats, is_meant: NDArray, graph: Graph, origins: dict[str, AgentTable]
) -> str:
    """The beginning of a message about the rate of the first agent who is meant."""
    agent, source = int(is_meant.argmax()), origins[name].source if name in origins else name
    who = "every agent" if (rates == rates[agent]).all() else f"agent {graph.labels[agent]!r}"
    return f"{source}: " * (source != name) + f"{name}: {who} has {name} = {rates[agent]:g}"


def _start_from(origins: dict[str, AgentTable], model: str, *drawn: NDArray) -> list[NDArray]:
    known = {name: origins[name].columns[name] for name in LAYERS if name in origins}
    if model == "cvm" and len(known) == 1:
        name, missing = LAYERS if "external" in known else LAYERS[::-1]
        source = origins[name].source
        lack = (
            f"{missing} is only a share" if source == name else f"the column {missing} is missing"
        )
        if origins[name].answers:
            source, lack = missing, f"this is only a share, while {name} comes from a column"
        raise InputError(f"{source}: {lack}; the CVM needs both opinions or neither")
    return [known.get(name, each).astype(bool) for name, each in zip(LAYERS, drawn, strict=True)]


def _drawn(cell: NetworkCell, origins: dict[str, AgentTable], placement: str) -> tuple[str, ...]:
    # If all agents are alike, any placing is the same.
    all_alike = all(graph.is_complete for graph, _ in cell.copying) and cell.has_equal_rates
    is_mixed = any(layer.any() and not layer.all() for layer in (cell.external, cell.internal))
    is_drawn = {
        "graph": cell.graph.is_random,
        "friends": cell.friends and cell.friends is not cell.graph and cell.friends.is_random,
        "rates": any(np.ptp(getattr(cell, name)) for name in RATES if name not in origins),
        "start": placement == "random" and "external" not in origins and is_mixed and not all_alike,
    }
    return tuple(part for part in is_drawn if is_drawn[part])


def _columns_used(table: AgentTable, model: str) -> str:
    used = [name for name in table.columns if model == "cvm" or name in ("c", "external")]
    return f"from {table.source}: {', '.join(used) or 'no column that is used'}"


def _notes(
    cell: NetworkCell,
    table_notes: list[str],
    wanted: Sequence[str],
    origins: dict[str, AgentTable],
) -> tuple[str, ...]:
    notes = []
    if not cell.has_simple_weights:
        followers, places = int((cell.influence.closed_set < 0).sum()), len(cell.start)
        colours = in_words(f"{count:,} {kind}" for kind, count in cell.closed_colours.items())
        if cell.closed_sets > 1:
            notes.append(
                f"{cell.closed_sets:,} closed sets of opinions copy nothing from outside: {colours}"
            )
        if followers:
            notes.append(
                f"no influence for {followers:,} of the {places:,} opinions, which only follow"
            )
    notes += table_notes
    if ignored := [each for each in cell.graph.attributes if each in {*wanted} - {*origins}]:
        notes.append(
            f"node attributes ignored: {', '.join(ignored)}; to use them, pass "
            "agent_table=pandas.DataFrame.from_dict(dict(graph.nodes(data=True)), orient='index')"
        )
    if cell.drawn:
        notes.append(
            f"a single random draw of the {in_words(cell.drawn)}: results and their errors hold "
            "for this draw only; to average over draws, simulate with --realisations (realisations)"
        )
    return tuple(notes)
