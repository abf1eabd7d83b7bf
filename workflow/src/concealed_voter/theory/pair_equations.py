"""t_meet from linear equations; see "The pair's equations" in docs/meeting-time.md."""

import numpy as np

from concealed_voter.model.graph import Floats
from concealed_voter.model.network_cell import NetworkCell

MOST_AGENTS = 50  # the CVM has 2N² equations, and solving them costs N⁶
_BLOCK = 128  # states that are eliminated together, so that matrix products do most of the work


def solved_meeting_time(cell: NetworkCell) -> float:
    """Return the exact t_meet, whatever the rates and the edges' weights and directions.

    A state is an unordered pair of different places, and one more state, `met`, ends the walk. The
    states are eliminated block by block. The time that the pair would have spent in them is passed
    on to the rows that lead there, until the row of the start holds all of it.
    """
    moves, weights = _lineage_rates(cell), cell.place_weights / cell.place_weights.sum()
    one, other = np.triu_indices(len(moves), 1)
    # Pairs across the layers have the fewest links, so it is quickest to eliminate them first.
    order = np.lexsort((other, (one < cell.agents) == (other < cell.agents)))
    one, other, pairs = one[order], other[order], np.arange(len(order))
    met = len(pairs)
    state = np.full(moves.shape, met)
    state[one, other] = state[other, one] = pairs

    # A row holds the rates to each pair and to `met`, and last the rate at which time passes.
    # The last row holds the chances to start in each pair.
    table = np.zeros((met + 1, met + 2))
    for mover, bystander in ((one, other), (other, one)):
        table[pairs[:, None], state[bystander]] += moves[mover]
    table[:-1, -1] = 1
    table[-1, :met] = 2 * weights[one] * weights[other]
    for first in range(0, met, _BLOCK):
        _eliminate(table[first:, first:], min(_BLOCK, met - first))
    return float(table[-1, -1])


def meeting_time_among_all(n: int, c: float, e: float, i: float, f: float) -> float:
    """Return the exact t_meet at any N, if both layers are complete graphs and all agents alike.

    The mean times from the pair's four states, named as in `last_pair.py`, solve the equations
    under "The exact meeting time" in docs/friends.md.
    """
    s, outer_meets, inner_meets, apart = e + i, c / n, f / n, 1 - 1 / n
    p, q, stacks, parts = i / s, e / s, (c + f) / n, (c + f) * apart
    outer_ends, inner_ends, stacked_ends = outer_meets + e, inner_meets + i, s + parts
    # From `across`: the time of one round back to it, over the chance to meet on the way.
    across = (1 + i / (2 * outer_ends) + e / (2 * inner_ends) + stacks / stacked_ends) / (
        i * outer_meets / outer_ends + e * inner_meets / inner_ends + stacks * s / stacked_ends
    )
    outer = (1 + 2 * e * across) / (2 * outer_ends)
    inner = (1 + 2 * i * across) / (2 * inner_ends)
    stacked = (1 + parts * across) / stacked_ends
    return apart * (p * p * outer + q * q * inner + 2 * p * q * across) + 2 * p * q * stacked / n


def _lineage_rates(cell: NetworkCell) -> Floats:
    takers, givers, rates = cell.arrows()
    places, layers = len(cell.start), len(cell.start) // cell.agents
    moves = np.zeros((places, places + layers))
    moves[takers, givers] = rates
    to_anybody = moves[:, places:].repeat(cell.agents, axis=1) / cell.agents
    return moves[:, :places] + to_anybody


def _eliminate(table: Floats, count: int) -> None:
    """Eliminate the first `count` states in place: later rows inherit their exits and time."""
    entering, leaving = table[count:, :count], table[:count, count:]
    times = _occupation_times(table[:count, :count], leaving[:, :-1].sum(axis=1))
    rows, columns = np.flatnonzero(entering.any(axis=1)), np.flatnonzero(leaving.any(axis=0))
    table[np.ix_(count + rows, count + columns)] += entering[rows] @ times @ leaving[:, columns]


def _occupation_times(rates: Floats, exits: Floats) -> Floats:
    """Return the mean time spent in each state before an exit, from each state.

    That is the inverse of minus the generator, by Gauss–Jordan elimination. Each pivot is found as
    a sum of rates (Grassmann, Taksar and Heyman). Nothing is subtracted, so rates that lie many
    orders of magnitude apart cost no digits.
    """
    count = len(rates)
    table = np.column_stack([rates, exits, np.eye(count)])
    for k in range(count):
        table[k, k] = 0
        table[k] /= table[k, : count + 1].sum()
        table += np.outer(table[:, k], table[k])
        table[:, k] = 0
    return table[:, count + 1 :]
