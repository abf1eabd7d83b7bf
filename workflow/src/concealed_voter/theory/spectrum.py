"""t_meet from the Laplacian's eigenvalues, on graphs where all agents are alike.

docs/meeting-time.md derives it. ν runs over the N − 1 non-zero eigenvalues of the normalised
Laplacian, g₀ = Σ 1/(cν) and g₁ = Σ 1/(cν + s), with s = e + i, p = i/s and q = e/s.
"""

import math
from functools import reduce

import numpy as np

from concealed_voter.model.graph import Floats, Graph
from concealed_voter.model.network_cell import NetworkCell


def spectral_meeting_time(cell: NetworkCell) -> float | None:
    """Return the exact t_meet, or None where `spectrum_of` is."""
    if (spectrum := spectrum_of(cell)) is None:
        return None
    nu, repeats = spectrum
    c, e, i = _rates(cell)
    g0, g1 = (repeats * float(np.sum(1 / (c * nu + s))) for s in (0, e + i))
    return transitive_meeting_time(cell.agents, g0, g1, e, i)


def spectral_relaxation_time(cell: NetworkCell) -> float | None:
    """Return the exact t_rel, or None where `spectrum_of` is.

    Each ν gives a lineage two rates of decay, the roots of x² − (cν + s)x + cνi. The slowest is the
    smaller root for the smallest ν: it is below i, and so below the s at which the layers mix.
    """
    if (spectrum := spectrum_of(cell)) is None:
        return None
    c, e, i = _rates(cell)
    copying = c * float(spectrum[0].min())
    if cell.model == "bvm":
        return 1 / copying
    root = math.sqrt((copying - i) ** 2 + e * (2 * (copying + i) + e))
    return (copying + e + i + root) / (2 * copying * i)


def transitive_meeting_time(n: int, g0: float, g1: float, e: float, i: float) -> float:
    """Return t_meet by "Graphs on which all agents are alike" in docs/meeting-time.md."""
    if e == 0:  # the BVM, or a CVM whose internal opinions weigh nothing
        return g0 / 2
    s = e + i
    p, q = i / s, e / s
    k11 = q * g1 / (2 * p**2) + 2 * q / (p * s) + q**2 / (2 * s * p**2)
    k12 = -g1 / (2 * p) - 3 / (2 * s)
    k22 = (n - 1) / (2 * i * q**2) + g1 / (2 * q) + 2 * p / (q * s) + p**2 / (2 * s * q**2)
    return g0 / (2 * p) + (k11 * k22 - k12**2) / (k11 + k22 - 2 * k12)


def tau_graph(g0: float, g1: float, e: float, i: float) -> float:
    """Return the CVM's t_meet over the BVM's at large N. Here g₀ and g₁ are divided by N."""
    p, q = i / (e + i), e / (e + i)
    return 1 + e / i + q * g1 / (g0 * (i * q * g1 + p**2))


def tau_random_regular(k: float, c: float, e: float, i: float) -> float:
    """Return the CVM's time over the BVM's, on a large random graph where all have degree k ≥ 3.

    It looks like one tree from nearly every agent, so g₀ and g₁ are, heuristically, the tree's.
    """
    z = 1 + (e + i) / c
    g0 = (k - 1) / (k - 2) / c
    g1 = 2 * (k - 1) / ((k - 2) * z + k * math.sqrt(z**2 - 4 * (k - 1) / k**2)) / c
    return tau_graph(g0, g1, e, i)


def _rates(cell: NetworkCell) -> tuple[float, float, float]:
    return float(cell.arrays.c[0]), float(cell.arrays.e[0]), float(cell.arrays.i[0])


def spectrum_of(cell: NetworkCell) -> tuple[Floats, int] | None:
    """Return the ν and how often each occurs, or None unless all agents are known to be alike."""
    is_plain = cell.has_equal_rates and cell.closed_sets == 1 and not cell.friends
    return _spectrum(cell.graph) if is_plain else None


def _spectrum(graph: Graph) -> tuple[Floats, int] | None:
    """The ν have a closed form on complete graphs, with or without loops, rings and tori."""
    n = graph.size
    if graph.is_complete:
        return np.ones(1), n - 1
    if graph.lattice:
        return _lattice_eigenvalues(*graph.lattice), 1
    degrees = np.diff(graph.offsets)
    if graph.directed or graph.weights is not None or np.ptp(degrees):
        return None
    loops = np.count_nonzero(graph.neighbours == graph.tails)
    if degrees[0] == n:
        return np.ones(1), n - 1
    if degrees[0] == n - 1 and not loops:
        return np.full(1, n / (n - 1)), n - 1
    if degrees[0] == 2 and not loops:  # every graph here is connected, so this is a ring
        return _lattice_eigenvalues(n), 1
    return None


def _lattice_eigenvalues(*sides: int) -> Floats:
    """Each is the mean over the axes of 1 − cos(2πj/side); as 2 sin², small ones keep digits."""
    waves = (np.minimum(np.arange(side), side - np.arange(side)) / side for side in sides)
    axes = (2 * np.sin(np.pi * wave) ** 2 / len(sides) for wave in waves)
    return reduce(np.add.outer, axes).ravel()[1:]
