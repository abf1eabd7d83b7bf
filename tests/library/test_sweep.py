"""`sweep` gives the pipeline's rows, for arguments as a notebook has them."""

import sys
from dataclasses import asdict
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.study.cells import own_studies
from concealed_voter.support import terminal
from in_memory import summary_of

pytestmark = pytest.mark.xdist_group("simulators")

SMALL = {"agents": 10, "runs": 20}


def assert_same_rows(frame, stored):
    assert list(frame) == list(stored)
    pd.testing.assert_frame_equal(frame, stored.astype({"seed": int}), rtol=1e-13, atol=0)


@pytest.mark.filterwarnings("ignore:Mismatched null-like")  # in pandas 2, blank text is None
def test_rows_on_the_complete_graph_are_the_summarys(tmp_path):
    keys = {"model": ["bvm", "tlvm", "cvm"], "e": [0.1, "1/3"], "external": [0.2, 0.5]} | SMALL
    config = load_config(given={"studies": {"sweep": keys}})
    (study,) = own_studies(config, config["studies"])
    solved = {cell.name: asdict(cv.exact(cell)) for cell in study.solved}
    with pytest.warns(UserWarning, match="merged 2"):  # the BVM has no e
        frame = cv.sweep(**keys, threads=2)
    assert_same_rows(frame, summary_of(study, tmp_path, solved=solved))
    assert len(frame) == 10 and len(frame[frame.e == 0.1]) == 4


def test_rows_on_networks_are_the_summarys(tmp_path):
    keys = {"network": ["karate_club()", "ring(agents=6)"], "method": ["forward", "ancestry"]}
    keys |= {"c": "gamma(mean=1, spread=1/2)", "external": [0.2, 0.5], "runs": 5, "realisations": 2}
    config = load_config(given={"networks": {"studies": {"sweep": keys}}})
    (study,) = own_studies(config, config["networks"]["studies"])
    assert_same_rows(cv.sweep(**keys), summary_of(study, tmp_path))


def test_a_row_is_what_simulate_gives():
    row = cv.sweep(**SMALL, seed=2**70, exact=False).iloc[0]
    assert row["mean"] == cv.simulate(cv.make_cell(agents=10), runs=20, seed=2**70).mean


def test_what_is_missing_is_nan():
    frame = cv.sweep(model="bvm", **SMALL, exact=False)
    texts = ["study", "label", "cell", "model", "theory_caution", "settings"]
    assert list(frame.select_dtypes(exclude="number")) == texts
    assert frame[["e", "both", "exact_mean"]].isna().all(axis=None)


@pytest.mark.parametrize(
    "agents",
    [
        (4, 8, 16),
        np.array([4, 8, 16]),
        np.array([4, 8.000000000000002, 15.999999999999996]),
        pd.Series([4.0, 8.0, 16.0], index=[7, 8, 9]),
        [np.int32(4), Fraction(8), "16"],
        {"from": 4, "to": 16, "steps": 3, "scale": "log"},
    ],
)
def test_every_kind_of_list(agents):
    frame = cv.sweep(agents=agents, c=range(1, 3), runs=2, exact=np.False_, both=None)
    assert frame[["agents", "c"]].to_numpy().tolist() == [
        [n, c] for n in (4, 8, 16) for c in (1, 2)
    ]


def test_cells_as_a_list_a_frame_or_a_file(tmp_path):
    rows = [{"agents": 4, "label": "few"}, {"agents": 6, "e": 2.0}]
    pd.DataFrame(rows).to_csv(tmp_path / "cells.csv", index=False)
    expected = cv.sweep(cells=rows, runs=2)
    assert expected.label.tolist() == ["few", ""] and expected.e.tolist() == [0.25, 2]
    assert cv.sweep(cells=pd.DataFrame(rows), runs=2).equals(expected)
    assert cv.sweep(table=tmp_path / "cells.csv", runs=2).equals(expected)


def test_graphs_and_agents_as_objects_or_files(tmp_path):
    graph = nx.DiGraph([(0, 1), (1, 2), (2, 0), (0, 2)])
    agents = pd.DataFrame({"agent": [0, 1, 2], "c": [1, 2, 4], "external": [1, 0, 0]})
    keys = {"model": "bvm", "directed": "out", "agent_table": agents}
    expected = cv.simulate(cv.make_network_cell(graph, **keys), runs=5).mean
    (path := tmp_path / "edges.txt").write_text("".join(f"9 {a} {b}\n" for a, b in graph.edges))
    from_file = cv.sweep(network=path, columns=(2, 3), format="edgelist", runs=5, **keys)
    assert from_file["mean"].tolist() == [expected]
    mixed = cv.sweep(network=(graph, graph.reverse(), "ring(agents=3)"), runs=5, **keys)
    assert len(mixed) == 3 and mixed["mean"][0] == expected
    assert "3 nodes" in cv.sweep(network=graph, runs=5, **keys).attrs["notes"][0]


def test_what_is_left_out_is_said():
    with pytest.warns(UserWarning, match="skipped 1 impossible start"):
        assert len(cv.sweep(**SMALL, both=[0.2, 0.9])) == 1
    with pytest.warns(UserWarning, match="merged 2 repeated cells"):
        assert len(cv.sweep(**SMALL, external=[0.5, 0.5, 0.51])) == 1
    with pytest.warns(UserWarning, match="no exact columns for 1 cell: .* up to N = 4000"):
        assert cv.sweep(agents=5000, external=0, internal=0, runs=2).exact_mean.isna().all()


def test_progress(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "SECONDS_OF_SILENCE", 0)
    reported = []
    cv.sweep(**SMALL, e=[1, 2], progress=reported.append)
    cv.sweep(**SMALL)
    assert sum(reported) == 40 and capsys.readouterr().err == ""
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    cv.sweep(**SMALL, progress=False)
    assert capsys.readouterr().err == ""
    cv.sweep(**SMALL)
    assert "sweep:   0%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"agents": [10, 50.3]}, "agents: must be a whole number"),
        ({"e": [1, np.nan]}, "e: 'nan' is not a finite number"),
        ({"e": []}, "e: expected a value"),
        ({"e": np.ones((2, 2))}, "e: expected a value or a list, not a table"),
        ({"e": print}, "e: .* is not a finite number"),
        ({"i": 0}, "i: with i = 0"),
        ({"both": 0.9}, "both: 0.9 is impossible"),
        ({"N": 10}, "N: unknown key; did you mean 'agents'"),
        ({"runs": [10, 20]}, "runs: expected a single value"),
        ({"runs": 10**9}, "runs: .*MAX_RUNS"),
        ({"agents": range(2, 10**12)}, "agents: .*MAX_CELLS"),
        ({"agents": range(2, 1000), "e": range(1000)}, "998,000 cells .*MAX_CELLS"),
        ({"agents": 10**6, "runs": 10**6}, "runs and the population: .*MAX_EVENTS"),
        ({"cells": [{"e": 1}, {"e": -1}]}, r"cells\[2\].e: a rate cannot be negative"),
        ({"method": "ancestry"}, "method: needs `network`"),
        ({"network": "ring(agents=5)", "agents": 5}, "agents: has no meaning with `network`"),
        ({"network": "rign(agents=5)"}, "network: .*did you mean 'ring'"),
        ({"seed": -1}, "seed: must be"),
        ({"threads": 0}, "threads: must be"),
        ({"progress": "yes"}, "progress: expected"),
    ],
)
def test_a_message_begins_with_the_argument(keys, message):
    with pytest.raises(cv.InputError, match=f"^{message}"):
        cv.sweep(**keys)
