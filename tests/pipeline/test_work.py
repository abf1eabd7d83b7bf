"""How batches and solves are packed into jobs."""

import json

import pytest

from concealed_voter.pipeline.planning import settings
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import OWN, PAPER
from in_memory import make_plan


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lengths(work):
    return [sum(task.seconds for task in tasks) for tasks in work.jobs.values()]


def test_locally_the_cells_of_figures_3_and_5_are_jobs_of_their_own():
    plan = make_plan(load_config())
    alone = {tasks[0].series for tasks in plan.prepare(PAPER).jobs.values() if len(tasks) == 1}
    assert all(set(plan.load(PAPER)[f"paper.figure{n}"].runs()) <= alone for n in (3, 5))


def test_cheap_cells_and_solves_share_jobs():
    rates = "{from: 0.1, to: 1, steps: 12}"
    config = load_config([], [f"studies={{grid: {{agents: 50, e: {rates}, i: {rates}}}}}"])
    jobs = make_plan(config).prepare(OWN).jobs
    assert sum(map(len, jobs.values())) == 2 * 144 and len(jobs) < 10


@pytest.mark.parametrize("seconds", [30, 60, 600])
def test_on_a_cluster_batch_seconds_sets_the_length_of_jobs(seconds):
    work = make_plan(load_config([], [f"batch_seconds={seconds}"]), on_cluster=True).prepare(PAPER)
    assert max(lengths(work)) <= seconds
    # The last job of simulations, and the last of solves, may be short.
    assert sum(length < seconds / 2 for length in lengths(work)) <= 2


def test_resources_grow_with_cost_and_with_each_retry(tmp_path):
    def costing(amount):
        (tmp_path / f"{amount}.json").write_text(json.dumps({"seconds": amount, "memory": amount}))
        return type("Inputs", (), {"settings": str(tmp_path / f"{amount}.json")})

    for ask in (settings.minutes, settings.megabytes):
        assert ask(None, costing(1), 1) < ask(None, costing(1), 2) < ask(None, costing(1), 3)
        assert ask(None, costing(1), 1) < ask(None, costing(1e9), 1)
