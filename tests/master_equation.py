"""The master equation, solved directly: a check for small N that knows nothing of ancestry."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import TRANSITIONS, State, is_consensus
from concealed_voter.solver.level import ORDERS
from concealed_voter.solver.moments import Exact, already_decided, from_moments
from concealed_voter.support.errors import InputError

MAX_STATES = 3000

Floats = NDArray[np.float64]


def solve_master_equation(cell: Cell) -> Exact:
    """Solve −Q E[Tⁿ] = n E[Tⁿ⁻¹] on all states that the start can reach."""
    if is_consensus(cell.start, cell.agents):
        return already_decided(cell)
    moves = _reachable(cell)
    number = {state: k for k, state in enumerate(sorted(moves))}
    size = len(number)
    rates, to_red, to_consensus = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    for state, k in number.items():
        for target, rate in moves[state].items():
            if target in number:
                rates[k, number[target]] = rate
            else:
                to_consensus[k] += rate
                to_red[k] += rate if target[0] else 0

    start = number[cell.start]
    with np.errstate(over="ignore", invalid="ignore"):  # `from_moments` reports an overflow
        pivots = _eliminate(rates, to_consensus)
        p_red = float(_substitute(rates, pivots, to_red)[start])
        moment, moments = np.ones(size), []
        for n in range(1, ORDERS + 1):
            moment = _substitute(rates, pivots, n * moment)
            moments.append(float(moment[start]))
    return from_moments(cell, p_red, moments, lost_mass=0.0)


def count_chances(cell: Cell, time: float) -> tuple[Floats, Floats]:
    """Return the states that the start can reach, as rows, and the chance of each at a time."""
    moves = _reachable(cell)
    states = sorted({cell.start}.union(*moves.values()))
    generator = np.array([[moves.get(a, {}).get(b, 0.0) for b in states] for a in states])
    generator -= np.diag(generator.sum(axis=1))
    return np.array(states), expm(time * generator)[states.index(cell.start)]


def _reachable(cell: Cell) -> dict[State, dict[State, float]]:
    """For each state short of consensus, the rate to each of its successors."""
    moves: dict[State, dict[State, float]] = {}
    pending = [cell.start]
    while pending:
        state = pending.pop()
        if state in moves or is_consensus(state, cell.agents):
            continue
        if len(moves) == MAX_STATES:
            raise InputError(
                f"agents: the master equation of {cell.system} has more than {MAX_STATES} "
                "states; use `exact`"
            )
        moves[state] = {
            tuple(count + step for count, step in zip(state, change, strict=True)): rate
            for change, rate in TRANSITIONS[cell.model](state, cell.agents, *cell.rates)
            if rate > 0
        }
        pending.extend(moves[state])
    return moves


def _eliminate(rates: Floats, to_consensus: Floats) -> Floats:
    """Factorise in place and return the pivots.

    LAPACK finds a pivot by subtraction, and so loses digits when rates lie far apart. Here it is
    the sum of the rates out of the state (Grassmann, Taksar and Heyman).
    """
    pivots = np.empty(len(rates))
    for k in range(len(rates)):
        pivots[k] = to_consensus[k] + rates[k, k + 1 :].sum()
        sources, targets = _filled(rates[:, k], k), _filled(rates[k], k)
        rates[sources, k] /= pivots[k]
        rates[sources, targets] += np.outer(rates[sources, k], rates[k, targets])
        to_consensus[sources] += rates[sources, k] * to_consensus[k]
    return pivots


def _filled(line: Floats, k: int) -> slice:
    """From past the diagonal to the last entry that is not zero."""
    return slice(k + 1, np.flatnonzero(line).max(initial=k) + 1)


def _substitute(factors: Floats, pivots: Floats, right_side: Floats) -> Floats:
    values = right_side.copy()
    for k in range(len(values)):
        values[k] += (factors[k, :k] * values[:k]).sum()
    for k in reversed(range(len(values))):
        values[k] = (values[k] + (factors[k, k + 1 :] * values[k + 1 :]).sum()) / pivots[k]
    return values
