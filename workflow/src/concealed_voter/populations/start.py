"""Who starts red, and who is a zealot.

`placement` puts all agents in a line. The red zealots are its first, and the blue zealots its last.
The shares `external`, `internal` and `both` are shares of the agents in between, who turn red from
the front of the line.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.cell import Cell, make_cell
from concealed_voter.model.graph import Indices
from concealed_voter.model.network_cell import Arrays, NetworkCell
from concealed_voter.populations.draws import draw_line
from concealed_voter.support.errors import InputError, counted

Opinions = NDArray[np.bool_]  # by agent; True is red

_MOST_NAMED = 10  # zealots of one colour in a note


class Zealots(NamedTuple):
    """How many agents never change their mind."""

    red: int = 0
    blue: int = 0

    def check_number(self, agents: int) -> None:
        if self.red + self.blue > agents:
            key = "red_zealots" if self.red >= self.blue else "blue_zealots"
            raise InputError(
                f"{key}: {self.red:,} red and {self.blue:,} blue zealots are more than the "
                f"{agents:,} agents"
            )

    def among(self, rank: Indices) -> tuple[Opinions, Opinions]:
        return rank < self.red, rank >= len(rank) - self.blue


def ranks_in_line(cell: NetworkCell, placement: str, seed: int) -> Indices:
    """Return each agent's rank in the line, from 0. Influence counts as it is without zealots."""
    if placement == "random":
        return draw_line(cell.agents, seed=seed)
    line = cell.graph.first_to_last
    if placement != "first":
        influence = cell.place_weights.reshape(-1, cell.agents).sum(axis=0)[line]
        # Fewer digits, so that rounding does not decide between equals.
        influence = (influence / influence.max()).astype(np.float32)
        line = line[np.argsort(-influence if placement == "hubs" else influence, kind="stable")]
    return np.argsort(line)


def count_reds(model: str, agents: int, shares: Mapping[str, Any]) -> Cell:
    """Return a cell whose counts say how many of so many agents start red in each layer."""
    counts = make_cell(model=model, agents=max(agents, 2), **shares)
    if agents >= 2:
        return counts
    # `make_cell` needs two agents. A single one is red where more than half should be.
    outer, inner = (int(2 * shares.get(layer, 0) > 1) for layer in ("external", "internal"))
    inner = inner if model == "cvm" else 0
    return replace(counts, n_external=outer, n_internal=inner, n_both=min(outer, inner))


def opinions_by_rank(
    rank: Indices, counts: Cell, placement: str, *, is_overlap_given: bool
) -> tuple[Opinions, Opinions]:
    """Return who is red in public and who in private, with exactly the numbers in `counts`.

    In a random line, the privately red are a stretch that overlaps the publicly red. In any other,
    the first are red in both layers, the next in public only, and the next in private only. As many
    as possible are then red in both, unless the user gave `both`.
    """
    is_outer_red = rank < counts.n_external
    if placement == "random":
        first_inner = counts.n_external - counts.n_both
        return is_outer_red, (first_inner <= rank) & (rank < first_inner + counts.n_internal)
    both = counts.n_both if is_overlap_given else min(counts.n_external, counts.n_internal)
    is_only_inner_red = ~is_outer_red & (rank < counts.n_external + counts.n_internal - both)
    return is_outer_red, (rank < both) | is_only_inner_red


def with_zealots(cell: NetworkCell, is_red: Opinions, is_blue: Opinions) -> NetworkCell:
    """Return the cell in which these agents copy nobody, and hold their colour in both layers."""
    is_zealot = is_red | is_blue
    c, e, i, f, external, internal = cell.arrays
    c, f = np.where(is_zealot, 0.0, c), np.where(is_zealot, 0.0, f)
    external = np.where(is_zealot, is_red, external)
    internal = np.where(is_zealot, is_red & (cell.model == "cvm"), internal)
    friends = cell.friends if cell.friends and (f * cell.friends.strengths).any() else None
    return replace(cell, arrays=Arrays(c, e, i, f, external, internal), friends=friends)


def zealot_note(cell: NetworkCell, rank: Indices, zealots: Zealots) -> str:
    parts = []
    for colour, is_zealot in zip(("red", "blue"), zealots.among(rank), strict=True):
        nodes = np.flatnonzero(is_zealot)
        part = counted(len(nodes), f"{colour} zealot")
        if 0 < len(nodes) <= _MOST_NAMED:
            in_line = nodes[np.argsort(rank[nodes])]
            part += f" ({', '.join(repr(cell.graph.labels[node]) for node in in_line)})"
        if len(nodes):
            parts.append(part)
    others = counted(cell.agents - sum(zealots), "other agent")
    return f"{' and '.join(parts)}, beside {others}"
