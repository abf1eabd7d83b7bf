"""Every kind of population, under every kind of label, put to every public function."""

import math
import re
from functools import cache

import networkx as nx
import numpy as np
import pytest

import concealed_voter as cv

pytestmark = pytest.mark.xdist_group("simulators")

N, RUNS = 12, 600
KINDS = ["equal", "unequal", "weighted", "directed", "followers", "friends", "one zealot"]
KINDS += ["allied zealots", "opposed zealots", "partisans"]
CASES = [(kind, "cvm") for kind in KINDS]
CASES += [(kind, "bvm") for kind in KINDS if kind not in ("friends", "partisans")]
LABELS = {
    "names": [*"lkjihgfedcba"],
    "from 1": list(range(1, N + 1)),
    "shuffled": [7, 10, 0, 3, 11, 1, 9, 2, 5, 8, 4, 6],
}
every_case = pytest.mark.parametrize(("kind", "model"), CASES)


def population(kind, model, labels):
    """The keys of one seeded population, in which agent number v is called `labels[v]`."""
    chance = np.random.default_rng([KINDS.index(kind), model == "cvm"])
    edges = [(v, (v + 1) % N) for v in range(N)] + chance.integers(N, size=(8, 2)).tolist()
    if kind == "followers":
        edges = [(v, w) for v, w in edges if v >= 6 or w < 6] + [(5, 0)]
    graph = nx.DiGraph() if kind in ("directed", "followers") else nx.Graph()
    for v, w in edges:
        weight = float(chance.uniform(0.2, 5)) if kind == "weighted" else 1
        graph.add_edge(labels[v], labels[w], weight=weight)

    values = {"c": np.ones(N), "e": np.full(N, 0.5), "i": np.full(N, 0.25)}
    values |= {layer: chance.permutation(N) < 5 for layer in ("external", "internal")}
    keys = {"network": graph, "model": model, "stubborn": True}
    if kind == "unequal":
        values |= {rate: values[rate] * chance.uniform(0.3, 3, N) for rate in "cei"}
    zealots = {"one zealot": [True], "allied zealots": [True] * 2, "opposed zealots": [True, False]}
    for v, colour in zip((2, 10), zealots.get(kind, []), strict=False):
        values["c"][v], values["external"][v], values["internal"][v] = 0, colour, colour
    if kind == "partisans":
        values["i"][[2, 10]], values["internal"][[2, 10]] = 0, [True, False]
    if kind == "friends":
        values["f"] = chance.uniform(0, 2, N)
        keys["friends"] = nx.Graph((labels[v], labels[(3 * v + 1) % N]) for v in range(8))
    if graph.is_directed():
        keys["directed"] = "out"
    for name in ("c", "external") if model == "bvm" else values:
        keys[name] = dict(zip(labels, values[name].tolist(), strict=True))
    return keys


@cache
def cell_of(kind, model, labels="shuffled"):
    keys = population(kind, model, LABELS[labels])
    return cv.make_network_cell(keys.pop("network"), **keys)


def exact_answers(kind, model, labels):
    """All that should not depend on the labels, with the agents in the order of their numbers."""
    cell = cell_of(kind, model, labels)
    agents = cell.to_frame().set_index("agent").loc[LABELS[labels]]
    start = cv.trajectory(cell, times=[0], per_agent=True).set_index("agent").loc[LABELS[labels]]
    [row] = cv.sweep(**population(kind, model, LABELS[labels]), times=0, runs=2).itertuples()
    assert row.cell == cell.name and row.m_mean == pytest.approx(cell.m)
    assert start.external.tolist() == agents.external.tolist()
    answers = [cell.m, *agents.to_numpy(float).ravel(), *start.internal.astype(float).fillna(0)]
    if cell.closed_sets == 1:
        result = cv.theory(cell)
        answers += [result.t_meet, result.mean, result.q95, result.allowance, bool(result.caution)]
    return answers


@pytest.mark.slow
@every_case
def test_exact_answers_do_not_depend_on_the_labels(kind, model):
    first, *others = (exact_answers(kind, model, labels) for labels in LABELS)
    for other in others:
        assert other == pytest.approx(first, rel=1e-9, abs=1e-12)


@every_case
def test_a_cells_frame_and_arrays_give_the_same_cell(kind, model):
    for labels in LABELS:
        cell, keys = cell_of(kind, model, labels), population(kind, model, LABELS[labels])
        graph, own = keys.pop("network"), [name for name in keys if isinstance(keys[name], dict)]
        others = {name: keys[name] for name in keys.keys() - own}
        assert cv.make_network_cell(graph, **others, agent_table=cell.to_frame()) == cell
        assert cv.make_network_cell(graph, **others, **{n: getattr(cell, n) for n in own}) == cell


@pytest.mark.slow
@every_case
def test_the_methods_agree_and_the_prediction_lies_within_its_allowance(kind, model):
    cell = cell_of(kind, model)
    settled = cv.trajectory(cell, times="long-run", runs=RUNS).external
    assert abs(settled.mean() - cell.m) <= 4 * math.sqrt(cell.m * (1 - cell.m) / RUNS)
    if kind in ("opposed zealots", "partisans"):
        late = cv.trajectory(cell, times=[1500], runs=RUNS).external
        for power in (1, 2):
            one, other = settled**power, late**power
            assert abs(one.mean() - other.mean()) <= 4 * math.hypot(one.sem(), other.sem())
        return
    forward = cv.simulate(cell, runs=RUNS)
    assert abs(forward.p_red - cell.m) <= 4 * math.sqrt(cell.m * (1 - cell.m) / RUNS)
    if kind != "allied zealots":
        ancestry, predicted = cv.simulate(cell, method="ancestry", runs=RUNS), cv.theory(cell)
        assert abs(forward.mean - ancestry.mean) <= 4 * math.hypot(
            forward.mean_se, ancestry.mean_se
        )
        assert abs(ancestry.mean - predicted.mean) <= predicted.allowance + 4 * ancestry.mean_se
        assert predicted.caution or abs(ancestry.mean / predicted.mean - 1) < 0.5


def questions(cell, keys):
    """Each public function, by the words in which a refusal may advise it."""
    return {
        "`exact`": lambda: cv.exact(cell),
        "`theory`": lambda: cv.theory(cell),
        "`simulate`": lambda: cv.simulate(cell, runs=2),
        "method forward": lambda: cv.simulate_network(cell, method="forward", runs=2),
        "method ancestry": lambda: cv.simulate(cell, method="ancestry", runs=2),
        "`trajectory`(?!.*times)": lambda: cv.trajectory(cell),
        "unanimous": lambda: cv.trajectory(cell, times="unanimous"),
        "long-run": lambda: cv.trajectory(cell, times="long-run"),
        "list of times|list the times": lambda: cv.trajectory(cell, times=[0, 10, 100]),
        "a study(?!.*times)": lambda: cv.sweep(**keys, runs=2),
        "a study.*long-run": lambda: cv.sweep(**keys, times="long-run", runs=2),
    }


@pytest.mark.slow
@every_case
def test_a_refusal_advises_only_what_works(kind, model):
    cell = cell_of(kind, model, "names")
    asked = questions(cell, population(kind, model, LABELS["names"]))
    refusals = {}
    for words, ask in asked.items():
        try:
            ask()
        except cv.InputError as error:
            refusals[words] = str(error)
    expected = {"allied zealots": 3, "opposed zealots": 8, "partisans": 8}.get(kind, 1)
    assert len(refusals) == expected
    if not cell.is_consensus_certain:
        with pytest.raises(cv.InputError) as refusal:
            cv.draw(cell)
        refusals["draw"] = str(refusal.value)
    cautions = [cv.theory(cell).caution] if cell.closed_sets == 1 else []
    for message in filter(None, [*refusals.values(), *cautions]):
        advised = [words for words in asked if re.search(words, message.rpartition("; ")[2])]
        assert advised and not refusals.keys() & advised, message


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_population_can_be_drawn(kind):
    labels = list(LABELS)[KINDS.index(kind) % 3]
    model = "bvm" if kind in ("weighted", "followers", "allied zealots") else "cvm"
    cell = cell_of(kind, model, labels)
    assert len(cv.draw(cell, times=[5]).axes) == 1
    [key] = cv.plot(cv.trajectory(cell, times=[0, 5, 50])).legends
    claims_a_winner = any("red wins" in text.get_text() for text in key.get_texts())
    assert cell.is_consensus_certain or not claims_a_winner
