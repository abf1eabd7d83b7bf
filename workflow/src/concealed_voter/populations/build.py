"""From what a user gives (a graph, rates, a start, an agent table) to a checked cell."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.options import GraphReadOptions
from concealed_voter.model.agent_table import COLUMNS, OPINIONS, RATES, AgentTable
from concealed_voter.model.graph import Floats, Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import is_condition
from concealed_voter.populations import start
from concealed_voter.populations.agent_data import tables_of
from concealed_voter.populations.answers import with_opinions
from concealed_voter.populations.draws import draw_rates, draw_seed
from concealed_voter.populations.friends import load_friends, match_friends
from concealed_voter.populations.notes import (
    notes_on_attributes,
    notes_on_draws,
    notes_on_influence,
)
from concealed_voter.populations.sources import is_generated, load_graph
from concealed_voter.support.errors import InputError, in_words, located, warn_user
from concealed_voter.support.number import is_collection

Origins = dict[str, AgentTable]  # the table that each rate or opinion comes from, if any does

WHY_NOT_ZERO = {
    "c": "an agent who never copies can block consensus for ever",
    "i": "an internal opinion that never changes can block consensus for ever",
}
_WAY_OUT = "to accept opinions that can never meet, use --stubborn (stubborn)"
_redraw = lru_cache(maxsize=1)(load_graph)  # a study builds all cells of one draw in a row


@dataclass(frozen=True, eq=False)
class Population:
    """What all cells and draws on one network have in common."""

    source: Any  # the network, as the user gave it
    reading: GraphReadOptions
    graph: Graph  # its first draw
    table: AgentTable | None
    seed: int
    friends_reading: dict[str, Any] = field(default_factory=dict)  # their own options
    left_out: frozenset[str] = frozenset()  # those in the table who have no public tie
    has_zealots: bool = False  # whether any cell of the request has some, so that placement counts
    _friends: dict[object, Graph] = field(default_factory=dict)  # by source, so as to read it once

    def cell(self, realisation: int = 1, /, friends: Any = None, **parameters: Any) -> NetworkCell:
        """Return one draw of the cell with these parameters. Realisations count from 1."""
        seed, graph = draw_seed(self.seed, realisation), self.graph
        with located(f"realisation {realisation}" if realisation > 1 else ""):
            if graph.is_random and realisation > 1:
                graph = _redraw(self.source, seed, self.reading)
            if friends is None and self.friends_reading:
                friends = self.source
            return _build_cell(self, graph, friends, seed, **parameters)

    def load_friends(self, source: Any, seed: int) -> Graph:
        """Return the graph of friends, which is read only once unless it is random."""
        key = source if isinstance(source, str) else id(source)
        if key not in self._friends or self._friends[key].is_random:
            graph = load_friends(source, seed, self.graph, self.reading, self.friends_reading)
            self._friends[key] = graph
        return self._friends[key]


def notes_of(first: NetworkCell, realisations: int) -> tuple[str, ...]:
    """Return the `first` draw's notes, with the number of draws for its warning of a single one."""
    if realisations == 1:
        return first.notes
    if not first.drawn:
        return (*first.notes, "nothing is drawn at random, so realisations only add runs")
    draws = f"{realisations:,} draws of the {in_words(first.drawn)}"
    if not first.arrays.c.all():
        draws += " (the counts and the zealots are those of the first)"
    elif first.graph.is_random:
        draws += " (the counts are those of the first)"
    return (*first.notes[:-1], draws)


def _build_cell(
    population: Population,
    graph: Graph,
    friends_source: Any,
    seed: int,
    *,
    model: str,
    placement: str = "random",
    stubborn: bool = False,
    red_zealots: int = 0,
    blue_zealots: int = 0,
    **given: Any,
) -> NetworkCell:
    """Return the cell on one draw of the graph. `given` holds the rates and the start."""
    with located("friends"):
        friends = None if friends_source is None else population.load_friends(friends_source, seed)
    if model == "tlvm":
        raise InputError("model: the TLVM is defined on the complete graph only; choose bvm or cvm")
    zealots = start.Zealots(red_zealots, blue_zealots)
    zealots.check_number(graph.size)
    wanted = ("c", "external") if model == "bvm" else COLUMNS
    tables, table_notes = _tables(graph, population.table, given, wanted)
    if tables and graph.is_complete:  # its agents take the names that they are given
        graph = replace(graph, names=tables[0].labels)
    elif friends and graph.is_complete and friends.size == graph.size:
        graph = replace(graph, names=friends.names)
    origins = {name: each for each in tables for name in each.columns if name in wanted}
    given = {name: value for name, value in given.items() if not _is_per_agent(value)}

    rates = _rates(graph, origins, given, wanted, seed)
    with located("friends"):
        is_recipe, left_out = is_generated(friends_source), population.left_out
        private = match_friends(friends, graph, is_recipe, left_out) if friends else graph
    shares = {name: given[name] for name in (*OPINIONS, "both") if name in given}
    opinions = _given_opinions(origins, model, shares)
    counts = start.count_reds(model, graph.size - sum(zealots), shares)
    blue = np.zeros(graph.size, np.bool_)
    cell = NetworkCell(model=model, graph=graph, **rates, external=blue, internal=blue)
    if (rates["f"] * private.strengths).any():
        cell = replace(cell, friends=private)
    if not (stubborn or any(zealots) or cell.has_simple_weights or cell.closed_sets == 1):
        raise InputError(f"{_why_stubborn(cell, origins)}; {_WAY_OUT}")

    notes = [*graph.notes, *(f"friends: {note}" for note in (private.notes if friends else ()))]
    if friends and model == "cvm" and not cell.friends:
        notes.append("friends have no effect, because f = 0")
    if placement != "random" and opinions and not (any(zealots) or population.has_zealots):
        raise InputError("placement: would have no effect, because each opinion is given")
    rank = start.ranks_in_line(cell, placement, seed)
    by_rank = start.opinions_by_rank(
        rank - zealots.red, counts, placement, is_overlap_given="both" in given
    )
    cell = replace(cell, **dict(zip(OPINIONS, by_rank, strict=True)) | opinions)
    drawn = _what_is_drawn(cell, origins, placement, zealots)
    if any(zealots):
        cell = start.with_zealots(cell, *zealots.among(rank))
        overruled = "; a zealot's colour replaces the opinion given for her" if opinions else ""
        notes.append(start.zealot_note(cell, rank, zealots) + overruled)
    notes += notes_on_influence(cell) + table_notes
    notes += notes_on_attributes(cell, {*wanted} - {*origins}) + notes_on_draws(cell, drawn)
    for doubt in graph.doubts:
        warn_user(f"network: {doubt}")
    return replace(cell, drawn=drawn, notes=tuple(notes))


def _is_per_agent(value: Any) -> bool:
    return is_collection(value) or is_condition(value)


def _tables(
    graph: Graph, table: AgentTable | None, given: dict[str, Any], wanted: Sequence[str]
) -> tuple[list[AgentTable], list[str]]:
    """Return all that is given agent by agent, as tables in the nodes' order, and notes on it."""
    if "both" in given and _is_per_agent(given.get("external")):
        raise InputError("both: would have no effect, because external gives each agent's opinion")
    notes = []
    if table:
        if table.columns or not table.answers:
            used = ", ".join(name for name in table.columns if name in wanted)
            notes.append(f"from {table.source}: {used or 'no column that is used'}")
        for name in (name for name in table.doubts if name in wanted):
            notes.append(f"{table.source}: {table.doubts[name]}")
            warn_user(notes[-1])
        for name in (name for name in table.look_alikes if name in wanted):
            notes.append(f"{table.source}: the column {table.look_alikes[name]!r} is ignored")
        table, answer_notes = with_opinions(table, graph, {k: given.get(k) for k in wanted})
        notes += answer_notes
    arrays = {name: given[name] for name in COLUMNS if is_collection(given.get(name))}
    return tables_of(arrays, graph, table), notes


def _rates(
    graph: Graph, origins: Origins, given: dict[str, Any], wanted: Sequence[str], seed: int
) -> dict[str, Any]:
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
            who = _who_has_rate(name, rates[name], ~is_in_range, graph, origins)
            raise InputError(f"{who}, but a rate must lie between 1e-30 and 1e30")
    return rates


def _why_stubborn(cell: NetworkCell, origins: Origins) -> str:
    if cell.arrays.c.all() and (cell.model == "bvm" or cell.arrays.i.all()):
        return f"network: {cell.graph.why_disconnected}"
    name = "i" if cell.arrays.c.all() else "c"
    rates = getattr(cell.arrays, name)
    who = _who_has_rate(name, rates, rates == 0, cell.graph, origins)
    return f"{who}, but {WHY_NOT_ZERO[name]}"


def _who_has_rate(
    name: str, rates: Floats, is_meant: NDArray, graph: Graph, origins: Origins
) -> str:
    """Return text such as "c: agent 'Ann' has c = 0", about the first agent who is meant."""
    agent, source = int(is_meant.argmax()), origins[name].source if name in origins else name
    who = "every agent" if (rates == rates[agent]).all() else f"agent {graph.labels[agent]!r}"
    place = name if source == name else f"{source}: {name}"
    return f"{place}: {who} has {name} = {rates[agent]:g}"


def _given_opinions(origins: Origins, model: str, shares: dict[str, Any]) -> dict[str, Any]:
    """Return the first opinions that are given agent by agent. The CVM needs both or neither."""
    known = {name: origins[name].columns[name].astype(bool) for name in OPINIONS if name in origins}
    if model == "bvm" or len(known) != 1:
        return known
    name, missing = OPINIONS if "external" in known else OPINIONS[::-1]
    if shares.get(missing) in (0, 1):  # that says who is red, too
        if "both" in shares:
            raise InputError("both: would have no effect, because each opinion is given")
        return known | {missing: np.full_like(known[name], shares[missing])}
    source = origins[name].source
    if origins[name].answers:
        cause = f"{missing}: this is only a share, while {name} comes from a column"
    elif source == name:
        cause = f"{name}: {missing} is only a share"
    else:
        cause = f"{source}: the column {missing} is missing"
    raise InputError(f"{cause}; the CVM needs both opinions or neither, or a share of 0 or 1")


def _what_is_drawn(
    cell: NetworkCell, origins: Origins, placement: str, zealots: start.Zealots
) -> tuple[str, ...]:
    layers = cell.arrays.external, cell.arrays.internal
    is_mixed = any(layer.any() and not layer.all() for layer in layers)
    has_own_opinions = any(name in origins for name in OPINIONS)
    # If all agents are alike, it makes no difference who is red, or who is a zealot.
    all_alike = all(graph.is_complete for graph, _ in cell.copying) and cell.has_equal_rates
    all_alike = all_alike and not (has_own_opinions and is_mixed)
    has_some_zealots = any(zealots) and max(zealots) < cell.agents
    line_matters = has_some_zealots or (is_mixed and not has_own_opinions and not any(zealots))
    is_drawn = {
        "graph": cell.graph.is_random,
        "friends": cell.friends and cell.friends is not cell.graph and cell.friends.is_random,
        "rates": any(np.ptp(getattr(cell.arrays, name)) for name in RATES if name not in origins),
        "start": placement == "random" and line_matters and not all_alike,
    }
    return tuple(part for part in is_drawn if is_drawn[part])
