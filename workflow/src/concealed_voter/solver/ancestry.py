"""The ancestry chain: every opinion traced back in time, and merged where lineages meet.

A state has x lineages in the external layer and y in the internal one; in the CVM, d agents hold
one of each. Its *level* is x + y, and never rises. Within a level, (x, d) names the state.
"""

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import MODELS
from concealed_voter.support.jit import inline

BVM, CVM = MODELS.index("bvm"), MODELS.index("cvm")

# The change in (x, d) of each move. The first WANDERS moves keep the level: a lineage turns
# inwards, turns outwards, leaves its partner, or gains one. (Partners sit in the two layers of one
# agent.) The other four are merges, which lower the level by one. They remove an external lineage
# without a partner, an internal one without, an external one with, and an internal one with.
MOVES = ((-1, 0), (1, 0), (0, -1), (0, 1), (-1, 0), (0, 0), (-1, -1), (0, -1))
WANDERS = 4
INWARDS, OUTWARDS = 0, 1

# All that defines the chain, in a form that kernels take: the model's index in MODELS, N, c, e, i.
Chain = tuple[int, int, float, float, float]


def chain_of(cell: Cell) -> Chain:
    return (MODELS.index(cell.model), cell.agents, *cell.rates)


def top_state(chain: Chain) -> tuple[int, int, int]:
    """Return the level, x and d of the first state, in which every place holds a lineage."""
    model, n = chain[:2]
    return n if model == BVM else 2 * n, n, n if model == CVM else 0


@inline
def move_rates(chain: Chain, x: int, y: int, d: int) -> tuple[float, ...]:
    """Return the rate of each of MOVES out of the state (x, y, d).

    See "From opinions to ancestry" in docs/exact-solver.md. The BVM is the TLVM with e = i = y = 0.
    """
    model, n, c, e, i = chain
    meeting = c * (x - 1) / n  # the rate at which one external lineage jumps onto another
    if model == CVM:
        # How many agents hold an external lineage only, an internal one only, and none.
        outer, inner, empty = x - d, y - d, n - x - y + d
        wanders = (e * outer, i * inner, c * d * empty / n, c * outer * inner / n)
        return wanders + (outer * meeting, 0.0, d * (meeting + e), i * d)  # noqa: RUF005
    wanders = (e * x * (n - y) / n, i * y * (n - x) / n, 0.0, 0.0)
    return wanders + (x * (meeting + e * y / n), i * y * x / n, 0.0, 0.0)  # noqa: RUF005


def possible_x(chain: Chain, lineages: int) -> tuple[int, int]:
    """Return the least and the greatest x in this level."""
    model, n = chain[:2]
    return lineages if model == BVM else max(0, lineages - n), min(lineages, n)


@inline
def possible_d(chain: Chain, x: int, y: int) -> tuple[int, int]:
    if chain[0] == CVM:
        return max(0, x + y - chain[1]), min(x, y)
    return 0, 0
