"""The ancestry chain: every opinion traced back in time, and merged where lineages meet.

A state has x lineages in the external layer and y in the internal one; in the CVM, d agents
hold one of each. Its level x + y never rises, so within a level (x, d) names the state.
"""

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import MODELS
from concealed_voter.support.jit import inline

BVM, CVM = MODELS.index("bvm"), MODELS.index("cvm")

# The change in (x, d) of each move. The first WANDERS keep the level, the others lower it by one.
MOVES = ((-1, 0), (1, 0), (0, -1), (0, 1), (-1, 0), (0, 0), (-1, -1), (0, -1))
WANDERS = 4
INWARDS, OUTWARDS = 0, 1

# The model's place in MODELS, N, c, e and i.
Chain = tuple[int, int, float, float, float]


def chain_of(cell: Cell) -> Chain:
    return (MODELS.index(cell.model), cell.agents, *cell.rates)


def top_state(chain: Chain) -> tuple[int, int, int]:
    """The level, x and d at which every place holds a lineage."""
    model, n = chain[:2]
    return n if model == BVM else 2 * n, n, n if model == CVM else 0


@inline
def move_rates(chain: Chain, x: int, y: int, d: int) -> tuple[float, ...]:
    """The rate of each of MOVES. The BVM is the TLVM with e = i = y = 0."""
    model, n, c, e, i = chain
    meeting = c * (x - 1) / n
    if model == CVM:
        outer, inner, empty = x - d, y - d, n - x - y + d
        wanders = (e * outer, i * inner, c * d * empty / n, c * outer * inner / n)
        return wanders + (outer * meeting, 0.0, d * (meeting + e), i * d)  # noqa: RUF005
    wanders = (e * x * (n - y) / n, i * y * (n - x) / n, 0.0, 0.0)
    return wanders + (x * (meeting + e * y / n), i * y * x / n, 0.0, 0.0)  # noqa: RUF005


def possible_x(chain: Chain, lineages: int) -> tuple[int, int]:
    """The least and the greatest x of a level."""
    model, n = chain[:2]
    return lineages if model == BVM else max(0, lineages - n), min(lineages, n)


@inline
def possible_d(chain: Chain, x: int, y: int) -> tuple[int, int]:
    """The least and the greatest d that go with x and y."""
    if chain[0] == CVM:
        return max(0, x + y - chain[1]), min(x, y)
    return 0, 0
