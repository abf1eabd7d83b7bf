"""The stationary distribution σ of "who copies whom" on a strongly connected graph: σP = σ.

P(v, w) is the chance that v, when she copies, copies w. So σ(v), called v's share here, is the
long-run share of a lineage's steps that end at v.

σ places the lineages of seeded runs, so its bits must be the same on every platform. A small graph
needs only +, × and ÷ in a fixed order. A large one is solved far beyond a float's precision with
exact residuals, and rounded once, which leaves no trace of the libraries that helped.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array, identity, tril, triu
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import LinearOperator, gmres, splu

from concealed_voter.model.graph import Floats
from concealed_voter.support.errors import InputError

MOST_ELIMINATED = 500  # nodes; a larger graph is solved by iterative refinement
LEAST_SHARE = 2.0**-300  # a smaller share of a large graph is raised to this
_UNIT = 2.0**420  # shares are whole multiples of its inverse while they are refined
_SETTLED = 2.0**-85  # refinement ends when no share changes by more than this part of itself
_EDGES_AT_ONCE = 100_000  # their flows take a hundred bytes each


def stationary_distribution(edges: Any) -> Floats:
    """Return σ for the CSR matrix `edges`, whose row v holds the weights of those whom v copies.

    An InputError says that parts of the graph are linked too weakly to find it.
    """
    tails = np.repeat(np.arange(edges.shape[0]), np.diff(edges.indptr))
    chances = edges.data / np.bincount(tails, edges.data)[tails]
    steps = csr_array((chances, edges.indices, edges.indptr), shape=edges.shape)
    if edges.shape[0] <= MOST_ELIMINATED and (shares := _eliminate(steps.toarray())) is not None:
        return shares
    imbalance, solve = _imbalance(edges, tails), approximate_solver(steps)
    shares = _refine(np.ones(edges.shape[0]), imbalance, solve)
    if (shares[tails] * chances).min() < 2.0**-60:
        # So thin a flow could hide that two parts are out of balance. Another start would show it.
        other = _refine(np.arange(1.0, len(shares) + 1), imbalance, solve)
        if not np.allclose(shares, other, rtol=1e-15, atol=0):
            raise _mixing_error()
    return shares


def _eliminate(steps: Floats) -> Floats | None:
    """Return σ for the dense matrix P in `steps`, which is overwritten, or None on underflow.

    This is the method of Grassmann, Taksar and Heyman, which never subtracts. It removes the nodes
    one by one, rerouting the steps through each, and then puts them back.
    """
    for last in range(len(steps) - 1, 0, -1):
        if (leaving := math.fsum(steps[last, :last].tolist())) < 1e-280:
            return None
        steps[:last, last] /= leaving
        steps[:last, :last] += steps[:last, last, np.newaxis] * steps[last, :last]
    shares = np.ones(len(steps))
    for node in range(1, len(steps)):
        shares[node] = math.fsum((shares[:node] * steps[:node, node]).tolist())
        # Scaling by a power of two prevents overflow, and rounds nothing.
        shares[: node + 1] = np.ldexp(shares[: node + 1], -max(math.frexp(shares[node])[1], 0))
    return shares / math.fsum(shares) if shares.min() > 1e-280 else None


def _refine(start: Floats, imbalance: Callable, solve: Callable[[Floats], Floats]) -> Floats:
    """Return σ by iterative refinement from the guess `start`.

    The shares and their `imbalance` are big integers, so the accuracy is not limited by `solve`,
    which works in floats and need only be roughly right.
    """
    shares = _as_big_integers(start / start.sum() * _UNIT)
    for _ in range(60):
        residual = imbalance(shares).astype(np.float64)
        scale = np.abs(residual).max() or 1.0
        change = solve(residual / scale) * scale
        shares = shares + _as_big_integers(change)
        rounded = np.maximum((shares / shares.sum()).astype(np.float64), LEAST_SHARE)
        if (np.abs(change) <= _SETTLED * _UNIT * rounded).all():
            return rounded
    raise _mixing_error()


def _imbalance(edges: Any, tails: NDArray) -> Callable[[NDArray], NDArray]:
    """Return a function that computes σP − σ in big integers: each node's inflow less outflow."""
    distinct, kind = np.unique(edges.data, return_inverse=True)
    # One power of two turns all weights into whole numbers, without rounding.
    weights = _as_big_integers(np.ldexp(distinct, 53 - np.frexp(distinct[0])[1]))[kind]
    strengths = np.add.reduceat(weights, edges.indptr[:-1])

    def imbalance(shares: NDArray) -> NDArray:
        balance = np.zeros(len(shares), object)
        for first in range(0, len(tails), _EDGES_AT_ONCE):
            some = slice(first, first + _EDGES_AT_ONCE)
            flows = shares[tails[some]] * weights[some] // strengths[tails[some]]
            np.add.at(balance, edges.indices[some], flows)
            np.subtract.at(balance, tails[some], flows)
        return balance

    return imbalance


def approximate_solver(steps: Any) -> Callable[[Floats], Floats]:
    """Return a function that takes r and roughly solves x(1 − P) = r, where P is `steps`.

    P's rows may sum to less than 1, but node 0 must reach all nodes. If few lie at any one distance
    from it, as on a lattice, the LU factors stay sparse, and are used. On other graphs they would
    fill up, so they are computed only if GMRES fails to converge.
    """
    size = steps.shape[0]
    system = ((1 + 2.0**-48) * identity(size) - steps.T).tocsc()  # the shift makes it regular
    distances = dijkstra(steps, indices=0, unweighted=True).astype(np.int64)
    if np.bincount(distances).max() <= 4 * math.sqrt(size):
        return _factorised(system, "MMD_AT_PLUS_A")
    order = np.argsort(-distances, kind="stable")
    system, back = system[order][:, order], np.argsort(order)
    guess, factors = _incomplete_factors(system), None

    def solve(residual: Floats) -> Floats:
        nonlocal factors
        if factors is None:
            right = residual[order]
            change, _ = gmres(system, right, rtol=1e-6, M=guess, restart=60, maxiter=5)
            if np.linalg.norm(system @ change - right) < 0.1 * np.linalg.norm(right):
                return change[back]
            factors = _factorised(system, "MMD_AT_PLUS_A")
        return factors(residual[order])[back]

    return solve


def _incomplete_factors(system: Any) -> LinearOperator:
    """Return a cheap approximate inverse of `system`, the preconditioner for GMRES.

    It is an LU factorisation in which elimination changes only the diagonal. With the nodes in
    order of falling distance from node 0, it is exact on any tree.
    """
    pivots = system.diagonal().tolist()
    mutual = tril(system.multiply(system.T), -1, format="csr").tocoo()
    for row, column, product in zip(mutual.row, mutual.col, mutual.data.tolist(), strict=True):
        pivots[row] -= product / pivots[column]
    diagonal = diags_array(pivots)
    lower, upper = (
        _factorised((diagonal + part).tocsc(), "NATURAL")
        for part in (tril(system, -1), triu(system, 1))
    )
    return LinearOperator(system.shape, lambda x: upper(diagonal @ lower(x)), dtype=float)


def _factorised(matrix: Any, ordering: str) -> Callable[[Floats], Floats]:
    return splu(matrix, permc_spec=ordering, diag_pivot_thresh=0, relax=1, panel_size=1).solve


def _as_big_integers(values: Floats) -> NDArray:
    return np.array(list(map(int, values.tolist())), object)


def _mixing_error() -> InputError:
    return InputError(
        "parts of the directed graph copy each other so rarely that their influence cannot be "
        "computed; check the weights, or ignore the directions"
    )
