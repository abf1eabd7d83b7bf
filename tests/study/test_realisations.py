"""Averages over draws of graph, rates and start."""

import gc
import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from concealed_voter import make_network_cell
from concealed_voter.cli.main import main
from concealed_voter.model.graph import Graph
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.populations.draws import draw_seed
from concealed_voter.simulation.estimates import estimate, pool
from concealed_voter.simulation.samples import Runs
from concealed_voter.study.cells import own_studies
from concealed_voter.study.study import Study
from in_memory import summary_of

RANDOM = "barabasi_albert(agents=12,links=2)"


def study_of(objects=(), **keys):
    config = load_config(given={"networks": {"studies": {"mine": {"runs": "20"} | keys}}})
    config["networks"]["studies"]["mine"].update(objects)
    return own_studies(config, config["networks"]["studies"])[0]


@pytest.mark.parametrize(("draws", "runs", "spread"), [(100, 10, 0.5), (20, 200, 0.5), (20, 50, 0)])
def test_pooled_errors_cover_the_truth(draws, runs, spread):
    """Times are exponential about a mean that is uniform between draws.

    Each trial has at least 1000 runs: with 200, even one cell's σ is too skewed for its error.
    """
    chance, trials, reach = np.random.default_rng(1), 200, spread * math.sqrt(3)
    truth = {"p_red": 0.5, "mean": 2, "sd": math.sqrt(4 + 2 * spread**2)}

    def draw(mean):
        time, red_won = chance.exponential(mean, runs), chance.random(runs) < mean / 4
        return estimate(Runs(time, red_won, np.zeros(runs, int)))

    means = chance.uniform(2 - reach, 2 + reach, (trials, draws))
    pooled = pd.DataFrame(pool(list(map(draw, each)), differ=True) for each in means)
    for name, value in truth.items():
        distances = abs(pooled[name] - value) / pooled[f"{name}_se"]
        for width in (1, 2):
            nominal = 2 * stats.t.cdf(width, draws - 1) - 1
            error = math.sqrt(nominal * (1 - nominal) / trials)
            assert abs((distances < width).mean() - nominal) <= 4 * error
    if spread:
        assert abs((pooled.spread**2).mean() - spread**2) <= 4 * (pooled.spread**2).sem()


@pytest.mark.parametrize("method", ["forward", "ancestry"])
def test_draws_that_coincide_have_runs_of_their_own(method, tmp_path):
    """A ring of 4 has 6 starts with two red agents. They take 2 if adjacent, and else 7/4."""
    keys = {"network": "ring(agents=4)", "model": "bvm", "method": method}
    study = study_of(**keys, realisations="60", runs="200")
    assert len(study.runs()) == 6
    assert sum(study.runs().values()) == 60 * 200
    table = summary_of(study, tmp_path)
    assert table.realisation.tolist() == list(range(1, 61))
    assert (set(table.runs), set(table.drawn)) == ({200}, {"start"})
    assert not table.duplicated(["mean", "sd", "events"]).any()
    first = table.iloc[0]
    assert abs(first.pooled_mean - (4 * 2 + 2 * 7 / 4) / 6) <= 4 * first.pooled_mean_se
    again = Study.from_record(json.loads(json.dumps(study.to_record())), Path())
    assert (again.points, again.needs()) == (study.points, study.needs())


def test_the_first_draw_is_the_single_one_and_seeds_share_no_draw(tmp_path):
    keys = {"network": RANDOM, "c": "gamma(mean=1, spread=1/3)", "external": ["1/4", "0.26", "1/2"]}
    one, three = study_of(**keys), study_of(**keys, realisations="3")
    single, table = summary_of(one, tmp_path), summary_of(three, tmp_path)
    assert (len(single), len(table), three.repeated) == (2, 6, 1)
    own = list(single.columns[: single.columns.get_loc("realisations")])
    assert table[table.realisation == 1][own].reset_index(drop=True).equals(single[own])
    assert single.filter(like="pooled_").isna().all(axis=None)
    assert set(single.drawn) == {"graph, rates, start"}
    assert "a single random draw" in next(iter(one.notes))
    assert "single" not in next(iter(three.notes))
    for _, draws in table.groupby("external"):
        assert (draws.filter(like="pooled_").nunique() == 1).all()
        for name in ("mean", "p_red", "m", "theory_mean"):
            assert draws[f"pooled_{name}"].iloc[0] == pytest.approx(draws[name].mean())
    assert len({draw_seed(seed, k) for seed in range(30) for k in range(1, 31)}) == 900


def test_without_anything_random_the_runs_are_simply_more(tmp_path):
    frame = pd.DataFrame({"external": [1, 0, 0, 0], "internal": [1, 1, 0, 0]})
    objects = {"network": [nx.path_graph(4)], "agent_table": frame}
    study = study_of(objects, realisations="5")
    assert "nothing is drawn" in next(iter(study.notes))
    table, whole = (summary_of(s, tmp_path) for s in (study, study_of(objects, runs="100")))
    assert table.pooled_mean[0] == pytest.approx(whole["mean"][0])
    assert (table.pooled_spread[0], table.network[0], study.files) == (0, "graph 1", set())


def test_a_study_keeps_few_of_its_graphs():
    study = study_of(network="barabasi_albert(agents=23, links=1)", realisations="20")
    assert len({series.build().graph.digest for series in study.runs()}) == 20
    assert sum(type(each) is Graph and each.size == 23 for each in gc.get_objects()) <= 3


def test_a_file_is_read_again_once_it_has_changed(tmp_path):
    for agents in (3, 4):
        (tmp_path / "e.txt").write_text("".join(f"{n} {n + 1}\n" for n in range(agents - 1)))
        [series] = study_of(network=str(tmp_path / "e.txt")).runs()
        assert series.build().agents == agents


@pytest.mark.parametrize("network", [RANDOM, "ring(agents=4)"])
def test_the_command_gives_the_values_of_a_study(network, tmp_path, capsys):
    command = f"simulate --network {network} --runs 20 --realisations 8 --json --output"
    assert main([*command.split(), str(tmp_path / "runs.csv")]) == 0
    values, runs = json.loads(capsys.readouterr().out), pd.read_csv(tmp_path / "runs.csv")
    table = summary_of(study_of(network=network, realisations="8"), tmp_path)
    for name in ("p_red", "mean", "mean_se", "sd", "sd_se", "spread"):
        assert values[name] == pytest.approx(table[f"pooled_{name}"][0], rel=1e-12)
    assert runs.groupby("realisation").time.mean().tolist() == pytest.approx(list(table["mean"]))
    last = values["draws"][-1]
    assert make_network_cell(network, seed=last["draw_seed"]).name == last["cell"] == table.cell[7]
