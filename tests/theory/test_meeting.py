"""Each closed form for t_meet against the pair's equations, or against simulation."""

import networkx as nx
import numpy as np
import pytest

from concealed_voter import InputError, make_network_cell, theory
from concealed_voter.library.runs import simulated_meeting_time
from concealed_voter.theory import formulas, spectrum
from concealed_voter.theory.meeting import many_neighbours_meeting_time
from concealed_voter.theory.pair_equations import solved_meeting_time

DRAWN = {rate: f"lognormal(mean={mean}, spread=1)" for rate, mean in (("c", 1), ("e", 0.5))}


def with_loops(graph, *nodes):
    graph.add_edges_from((node, node) for node in nodes)
    return graph


def weighted(graph):
    graph.edges[0, 1]["weight"] = 5
    return graph


@pytest.mark.parametrize(
    ("graph", "expected", "method"),
    [  # computed apart from this code
        ("ring(agents=12)", 119.9987437299, "spectrum"),
        ("torus(agents=36)", 280.4979842182, "spectrum"),
        (nx.petersen_graph(), 73.7102189852, "pair equations"),
    ],
)
def test_known_values(graph, expected, method):
    cell = make_network_cell(graph)
    result = theory(cell)
    assert (result.t_meet, solved_meeting_time(cell)) == pytest.approx([expected] * 2, abs=1e-10)
    assert (result.t_meet_se, result.t_meet_method, result.p_red) == (0, method, cell.m)
    assert result.mean == pytest.approx(2 * expected * formulas.entropy(cell.m))
    assert result.sd == pytest.approx(2 * expected * formulas.unit_sd(cell.m))


@pytest.mark.parametrize(
    "graph",
    [
        "complete(agents=2)",
        "torus(agents=9)",
        nx.path_graph(2),
        nx.cycle_graph("azbyc"),
        nx.complete_graph(5),
        with_loops(nx.complete_graph(4), *range(4)),
    ],
)
def test_the_spectrum_solves_the_pairs_equations_at_any_rates(graph):
    ends = [{"c": c, "e": e, "i": i} for c in (1e-30, 1e30) for e in (1e-30, 1e30) for i in (1, c)]
    for rates in ({"c": 3, "e": 2, "i": 0.1}, {"e": 0}, {"model": "bvm", "c": 2}, *ends):
        cell = make_network_cell(graph, **rates)
        expected = pytest.approx(solved_meeting_time(cell), rel=1e-12, abs=0)
        assert spectrum.spectral_meeting_time(cell) == expected


@pytest.mark.parametrize(
    ("graph", "keys"),
    [
        (nx.frucht_graph(), {}),  # regular, but without any symmetry
        (with_loops(nx.path_graph(4), 0, 3), {}),  # two neighbours each, but no ring
        (with_loops(nx.cycle_graph(4), *range(4)), {}),  # N − 1 each, but not complete
        (weighted(nx.cycle_graph(6)), {}),
        (nx.DiGraph((v, (v + k) % 5) for v in range(5) for k in (1, 2)), {"directed": "out"}),
        ("ring(agents=6)", DRAWN),
    ],
)
def test_the_spectrum_is_not_used_where_it_may_be_wrong(graph, keys):
    assert theory(make_network_cell(graph, **keys)).t_meet_method == "pair equations"


@pytest.mark.parametrize("model", ["bvm", "cvm"])
@pytest.mark.parametrize("directed", ["out", "in"])
def test_the_pairs_equations_agree_with_simulation(model, directed):
    edges = [(0, 1, 1), (1, 2, 9), (2, 3, 1), (3, 0, 2), (0, 2, 4), (1, 0, 1), (3, 3, 1)]
    graph = nx.DiGraph((tail, head, {"weight": weight}) for tail, head, weight in edges)
    cell = make_network_cell(graph, model=model, directed=directed, **DRAWN)
    mean, se = simulated_meeting_time(cell, seed=1)
    assert abs(theory(cell).t_meet - mean) < 4 * se


def test_a_large_ring_is_exact_and_slowed_by_the_time_spent_inside():
    n = 10**5
    bvm, cvm = (theory(make_network_cell(f"ring(agents={n})", model=m)) for m in ("bvm", "cvm"))
    assert bvm.t_meet == pytest.approx((n * n - 1) / 12, rel=1e-13)  # Σ 1/ν has a closed form
    assert cvm.t_meet / bvm.t_meet == pytest.approx(1 + 4, rel=100 / n)


def test_the_slowdown_is_the_limit_of_the_exact_form():
    n, g0, g1, e, i = 10**12, 1.7, 0.6, 0.3, 0.2
    slowdown = spectrum.transitive_meeting_time(n, n * g0, n * g1, e, i) / (n * g0 / 2)
    assert spectrum.tau_graph(g0, g1, e, i) == pytest.approx(slowdown, rel=1e-10)
    assert spectrum.tau_random_regular(1e12, 2, e, i) == pytest.approx(formulas.tau_cvm(2, e, i))


@pytest.mark.slow
@pytest.mark.parametrize(("degree", "tau"), [(3, 9.419), (8, 11.968)])
def test_random_regular_graphs_follow_their_closed_form(degree, tau):
    assert spectrum.tau_random_regular(degree, 1, 1 / 4, 1 / 16) == pytest.approx(tau, abs=5e-4)
    recipe = f"random_regular(agents=400, degree={degree})"
    bvm, cvm = (theory(make_network_cell(recipe, model=model)) for model in ("bvm", "cvm"))
    error = np.hypot(bvm.t_meet_se / bvm.t_meet, cvm.t_meet_se / cvm.t_meet)
    assert abs(cvm.t_meet / bvm.t_meet / tau - 1) < 4 * error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("graph", "keys"),
    [
        ("complete(agents=400)", DRAWN | {"i": "gamma(mean=1/4, spread=1/2)"}),
        ("barabasi_albert(agents=400, links=60)", DRAWN | {"model": "bvm"}),
    ],
)
def test_agents_with_many_neighbours_follow_their_closed_form(graph, keys):
    cell = make_network_cell(graph, **keys)
    result = theory(cell)
    assert result.t_meet_method == "simulation" and 0 < result.t_meet_se < result.t_meet / 80
    assert abs(many_neighbours_meeting_time(cell) - result.t_meet) < 4 * result.t_meet_se


def test_a_seed_decides_the_simulation():
    cell = make_network_cell(nx.star_graph(60), model="bvm")
    assert theory(cell) == theory(cell, seed=1) != theory(cell, seed=2)


@pytest.mark.parametrize("wrong", ["ring(agents=5)", None, nx.path_graph(3)])
def test_only_cells_have_a_theory(wrong):
    with pytest.raises(InputError, match="expected a cell from make_cell or make_network_cell"):
        theory(wrong)
