"""Linear equations x = Px + b with a sparse P, in a time that grows about as its entries do.

Elimination is quick on a graph that is small, thin or nearly a tree, but fills a compact one with
new entries. Iteration is the other way round: it is quick where all nodes are a few steps apart.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, identity
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import bicgstab, splu

from concealed_voter.model.graph import Floats

_SMALL = 2000  # nodes, or independent cycles: even a full matrix of this size is quick to eliminate
_MOST_ITERATIONS = 2000


def solver_for(steps: csr_array) -> Callable[[Floats], Floats]:
    """Return a function from b to x, by elimination or by van der Vorst's BiCGSTAB. P is `steps`.

    An ArithmeticError says that the equations are singular as floats, or do not settle.
    """
    system = csr_array(identity(steps.shape[0]) - steps)
    if _is_quick_to_eliminate(steps):
        try:
            return splu(system.tocsc(), "COLAMD", diag_pivot_thresh=0).solve
        except RuntimeError as error:
            raise ArithmeticError(error) from None

    def iterate(right: Floats) -> Floats:
        # SciPy compares its products with a fixed small number, so b is scaled to 1. A first guess
        # without any pattern keeps the method from breaking down on a graph with symmetries.
        scale = np.abs(right).max() or 1.0
        right, guess = right / scale, np.random.default_rng(0).random(len(right))
        found, _ = bicgstab(system, right, guess, rtol=1e-5, maxiter=_MOST_ITERATIONS)
        if not np.linalg.norm(system @ found - right) <= 1e-3 * np.linalg.norm(right):
            raise ArithmeticError("the iteration does not settle")
        return found * scale

    return iterate


def _is_quick_to_eliminate(steps: csr_array) -> bool:
    """Whether the matrix's graph is small, has few cycles, or is thin like a ring or a plane."""
    size = steps.shape[0]
    if size <= _SMALL:
        return True
    links = csr_array(steps + steps.T)
    if np.diff(links.indptr).max() > _SMALL:  # choosing an order of elimination would be slow
        return False
    parts, part = connected_components(links, directed=False)
    if links.nnz // 2 - size + parts <= _SMALL:
        return True
    roots = np.unique(part, return_index=True)[1]
    distances = dijkstra(links, indices=roots, unweighted=True, min_only=True).astype(np.int64)
    # The nodes at one distance from a root cut their part in two.
    widest_cut = np.unique(part * np.int64(size) + distances, return_counts=True)[1].max()
    return bool(widest_cut <= 4 * math.sqrt(size))
