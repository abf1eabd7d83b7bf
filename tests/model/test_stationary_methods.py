"""A large directed graph is solved by a method that suits it. The wrong one takes far longer."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array, identity

from concealed_voter.model import stationary


def steps_on(graph):
    edges = nx.to_scipy_sparse_array(graph, dtype=float)
    return csr_array(edges / edges.sum(axis=1)[:, np.newaxis])


@pytest.mark.parametrize(
    ("graph", "is_thin"),
    [(nx.grid_2d_graph(20, 20), True), (nx.random_regular_graph(8, 400, seed=1), False)],
)
def test_only_a_thin_graph_is_factorised_in_full(graph, is_thin, monkeypatch):
    orders, factorised = [], stationary._factorised

    def noting_the_order(matrix, order):
        orders.append(order)
        return factorised(matrix, order)

    monkeypatch.setattr(stationary, "_factorised", noting_the_order)
    steps, right = steps_on(graph), np.arange(400) - 199.5
    found = stationary.approximate_solver(steps)(right)
    assert found - found @ steps == pytest.approx(right, abs=0.1)
    # The triangular parts of the preconditioner keep their natural order.
    assert ("NATURAL" not in orders) == is_thin
    assert ("MMD_AT_PLUS_A" in orders) == is_thin


def test_the_preconditioner_is_exact_on_a_tree():
    leaves_first = np.arange(15)[::-1]
    steps = steps_on(nx.balanced_tree(2, 3))[leaves_first][:, leaves_first]
    system, wanted = (1.5 * identity(15) - steps.T).tocsc(), np.arange(15.0)
    assert stationary._incomplete_factors(system) @ (system @ wanted) == pytest.approx(wanted)
