"""A cell of either kind as *groups* of places that nothing tells apart.

On the complete graph, agents with equal rates are of one kind; on any other, each agent is a kind
of her own. A kind has a group in each layer, and the public groups come first.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import Floats, Indices
from concealed_voter.model.network_cell import NetworkCell


class Groups(NamedTuple):
    """Each array has an entry for each group, and is empty if the model lacks what it counts."""

    sizes: Floats
    red: Floats  # how many places start red
    hypocrites: Floats  # how many start unlike their agent's other place
    influence: Floats  # up to a factor
    # The rate of copying a random place of each group and, in two more columns, of each layer.
    copying: csr_array
    exchange: Floats  # the rate of taking one's own other opinion
    leaving: Floats  # the sum of these rates
    is_private: np.ndarray
    of_place: Indices  # the group of each place of a network cell

    @property
    def partner(self) -> Indices:
        """The group of the same agents in the other layer."""
        return np.roll(np.arange(len(self.exchange)), len(self.exchange) // 2)

    @property
    def layers(self) -> Floats:
        """A row for the public layer and one for the private, with the sizes of their groups."""
        return np.array([~self.is_private, self.is_private]) * self.sizes


def groups_of(cell: Cell | NetworkCell, *, by_start: bool = False) -> Groups:
    """Return the cell's groups. With `by_start`, agents of one kind also start alike."""
    if isinstance(cell, Cell):
        return _one_kind(cell)
    kind, own = _kinds(cell, by_start), cell.arrays
    first = np.unique(kind, return_index=True)[1]
    group, sample = cell.by_place(kind, kind + len(first)), cell.by_place(first, first + len(kind))
    takers, givers, rates = cell.arrows()
    is_exchange = (givers < len(group)) & (takers // cell.agents != givers // cell.agents)
    kept = np.isin(takers, sample, kind="table") & ~is_exchange
    column = np.append(group, [len(sample), len(sample) + 1])[givers[kept]]
    paired = slice(None if cell.model == "cvm" else 0)
    is_hypocrite = own.external != own.internal
    return Groups(
        sizes=np.bincount(group).astype(float),
        red=np.bincount(group, cell.start).astype(float),
        hypocrites=np.tile(np.bincount(kind, is_hypocrite), 2)[paired].astype(float),
        influence=np.bincount(group, cell.place_weights).astype(float),
        copying=csr_array(
            (rates[kept], (group[takers[kept]], column)), (len(sample), len(sample) + 2)
        ),
        exchange=cell.by_place(own.e, own.i)[sample][paired],
        leaving=cell.leaving_rates[sample],
        is_private=sample >= cell.agents,
        of_place=group,
    )


def _kinds(cell: NetworkCell, by_start: bool) -> Indices:
    """Return each agent's kind. Kinds are numbered in the order of their first agents."""
    if not all(graph.is_complete for graph, _ in cell.copying):
        return np.arange(cell.agents)
    kind, own = np.zeros(cell.agents, np.int64), cell.arrays
    for trait in (own.c, own.e, own.i, own.f, *([own.external, own.internal] if by_start else [])):
        value = np.unique(trait, return_inverse=True)[1]
        _, first, kind = np.unique(kind * cell.agents + value, True, True)
    return np.unique(first[kind], return_inverse=True)[1]


def _one_kind(cell: Cell) -> Groups:
    """The TLVM's layers are paired too, by any rule, since none of its rates asks how."""
    c, e, i = cell.rates
    copying, exchange = [[c, 0], [0, 0]], [e, i]
    if cell.model == "tlvm":
        copying, exchange = [[c, e], [i, 0]], [0, 0]
    both = cell.n_both if cell.model == "cvm" else min(cell.n_external, cell.n_internal)
    layers, paired = (1, 0) if cell.model == "bvm" else (2, 2)
    return Groups(
        sizes=np.full(layers, float(cell.agents)),
        red=np.array([cell.n_external, cell.n_internal][:layers], float),
        hypocrites=np.full(paired, float(cell.n_external + cell.n_internal - 2 * both)),
        influence=np.array([i, e] if paired else [1.0]),
        copying=csr_array(np.pad(np.array(copying)[:layers], ((0, 0), (layers, 0)))),
        exchange=np.array(exchange[:paired], float),
        leaving=np.array([c + e, i][:layers]),
        is_private=np.arange(layers) > 0,
        of_place=np.empty(0, np.int64),
    )
