"""The same question gets the same answer from the shell, from Python and from a config."""

import contextlib
import inspect
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import concealed_voter as cv
from concealed_voter.cli.flags import flag
from concealed_voter.cli.main import main
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.simulation.estimates import WITH_ERRORS, Estimate
from concealed_voter.study import options
from concealed_voter.study.cells import own_studies
from concealed_voter.study.keys import as_json
from in_memory import rows_of

pytestmark = pytest.mark.xdist_group("simulators")

some = st.sampled_from
RATES = some([1, 0.1, "1/3", "250%", "2e-1", 0, -1])
SHARES = some([0, 0.2, "1/3", "50%", 0.75, 1])
ON_THE_COMPLETE_GRAPH = st.fixed_dictionaries(
    {"agents": some([2, 7, "1e1"])},
    optional={"model": some(["bvm", "TLVM", "cvm"])}
    | dict.fromkeys("cei", RATES)
    | dict.fromkeys(("external", "internal", "both"), SHARES),
)
GRAPHS = [
    "ring(agents=5)",
    "star(agents=6)",
    "erdos_renyi(agents=8, degree=3)",
    "complete(agents=4)",
]
DRAWN = RATES | st.just("gamma(mean=1, spread=1/3)")
ANY_MODEL = {
    "c": DRAWN,
    "external": SHARES,
    "placement": some(["random", "first", "hubs", "leaves"]),
    "method": some(["forward", "ancestry"]),
    "realisations": some([1, 3]),
    "largest_component": st.just(True),
}
ON_A_NETWORK = st.fixed_dictionaries(
    {"network": some(GRAPHS), "model": st.just("bvm")}, optional=ANY_MODEL
) | st.fixed_dictionaries(
    {"network": some(GRAPHS)},
    optional=ANY_MODEL | {"e": DRAWN, "i": DRAWN, "internal": SHARES, "both": SHARES, "f": DRAWN},
)
ON_A_NETWORK |= st.fixed_dictionaries(
    {
        "network": some(GRAPHS),
        "f": DRAWN,
        "friends": some(["circles(size=2)", "erdos_renyi(degree=2)"]),
    },
    optional=ANY_MODEL,
)
RUNS, SEED = 6, 3


def from_the_shell(command, keys):
    words = [flag(key) + ("" if value is True else f"={value}") for key, value in keys.items()]
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        status = main([command, *words, f"--seed={SEED}", "--json"])
    if status:
        raise cv.InputError(err.getvalue().strip())
    return json.loads(out.getvalue())


def from_a_config(keys):
    section = {"studies": {"mine": keys}}
    typed = {"seed": SEED, "runs": RUNS, "exact": False}
    config = load_config(given=typed | ({"networks": section} if "network" in keys else section))
    config = load_config(given=as_json(config))  # as from a run's provenance
    [study] = own_studies(config, config["studies"] or config["networks"]["studies"])
    return rows_of(study, seed=SEED)


def cell_of(keys):
    keys = {key: value for key, value in keys.items() if key not in options.NETWORK_RUNS}
    if "network" in keys:
        return cv.make_network_cell(keys.pop("network"), **keys, seed=SEED)
    return cv.make_cell(**keys)


@pytest.mark.slow
@given(ON_THE_COMPLETE_GRAPH | ON_A_NETWORK)
def test_the_three_doors_agree(keys):
    unsolved = {} if "network" in keys else {"exact": False}
    doors = (
        lambda: from_the_shell("simulate", keys | {"runs": RUNS}),
        lambda: cv.sweep(**keys, **unsolved, runs=RUNS, seed=SEED).to_dict("records"),
        lambda: from_a_config(keys),
    )
    try:
        cell = cell_of(keys)
    except cv.InputError as refusal:
        for door in doors:
            with pytest.raises(cv.InputError) as other:
                door()
            assert str(other.value).endswith(str(refusal).rpartition(": ")[2])
        return

    printed, swept, rows = (door() for door in doors)
    result = cv.simulate(cell, method=keys.get("method", "forward"), runs=RUNS, seed=SEED)
    pooled = "pooled_" * (len(rows) > 1)
    assert [row["cell"] for row in swept] == [row["cell"] for row in rows]
    assert rows[0]["cell"] == cell.name
    for name in WITH_ERRORS:
        assert same(getattr(result, name), swept[0][name], rows[0][name])
        assert same(printed[name], swept[0][pooled + name], rows[0][pooled + name])
    cell_keys = {key: keys[key] for key in keys if key not in options.NETWORK_RUNS}
    predicted = from_the_shell("theory", cell_keys)["mean"]
    assert same(cv.theory(cell).mean, predicted, swept[0]["theory_mean"], rows[0]["theory_mean"])


def same(*values):
    """A blank is None in JSON and in a row, and NaN in Python."""
    return len({None if value is None or value != value else value for value in values}) == 1


@pytest.mark.parametrize(
    ("function", "table", "others"),
    [
        (cv.make_cell, options.CELL, []),
        (cv.make_network_cell, options.NETWORK_CELL | options.SEED, ["network", "graph"]),
        (
            cv.simulate,
            options.NETWORK_RUNS | options.SIMULATION,
            ["cell", "progress", "realisations"],
        ),
    ],
)
def test_signatures_follow_the_table_of_options(function, table, others):
    parameters = inspect.signature(function).parameters
    assert set(parameters) ^ set(table) == set(others)
    for key in parameters.keys() & table.keys():
        default, option = parameters[key].default, table[key]
        assert (
            option.read(default) == option.read(option.default) if option.default else not default
        )


def test_a_result_has_a_field_for_every_statistic():
    assert set(Estimate.__annotations__) == {*WITH_ERRORS, "runs", "events", "sample", "_cell"}


def test_a_study_has_the_exact_meeting_time_whatever_its_runs():
    keys = {"model": "bvm", "external": [1] * 20 + [0] * 20}
    graph = "two_cliques(agents=40, links=1)"
    expected = cv.theory(cv.make_network_cell(graph, **keys)).mean
    assert expected == pytest.approx(168.36, abs=0.005)
    for runs in (2, 20):
        assert cv.sweep(network=graph, **keys, runs=runs).theory_mean.tolist() == [expected]


def test_method_forward_follows_single_agents_except_in_the_tlvm(capsys):
    keys = {"agents": 8, "runs": RUNS, "method": "forward"}
    agents = cv.make_network_cell("complete(agents=8)", seed=SEED)
    for cell, model in ((agents, "cvm"), (cv.make_cell(agents=8, model="tlvm"), "tlvm")):
        printed = from_the_shell("simulate", keys | {"model": model})
        assert printed["mean"] == cv.simulate(cell, runs=RUNS, seed=SEED).mean
    with pytest.raises(SystemExit):
        main(["simulate", "--help"])
    assert "--method forward is slower" in capsys.readouterr().out


def test_python_has_the_limits_of_the_other_doors():
    with pytest.raises(cv.InputError, match=r"^runs: .*MAX_RUNS"):
        cv.simulate(cv.make_cell(agents=4), runs=10**13)
    with pytest.raises(cv.InputError, match="MAX_EVENTS"):
        cv.simulate(cv.make_cell(agents=10**7))


@pytest.mark.parametrize("package", ["igraph", "graph_tool", "scipy.sparse"])
def test_another_librarys_graph_is_pointed_to_its_conversion(package):
    graph = type("Graph", (), {"__module__": package, "is_directed": None, "edges": None})()
    for call in (cv.make_network_cell, lambda graph: cv.sweep(network=graph)):
        with pytest.raises(cv.InputError, match=r"convert it with .*networkx"):
            call(graph)
