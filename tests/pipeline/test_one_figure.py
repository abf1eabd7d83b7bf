"""One figure of the paper by its path, with one's own rates."""

from collections import Counter
from fractions import Fraction
from types import SimpleNamespace

import pytest

from concealed_voter import InputError, make_cell
from concealed_voter.pipeline.console.forecast import forecast
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import PAPER
from concealed_voter.study.keys import as_json
from in_memory import make_plan
from pipeline_runs import jobs, snakemake

SPREAD = [5, 10, 20, 20, 30, 40, 40, 50, 60, 60, 70, 80, 80, 90, 95]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cells_of(figure, config):
    return [series.build() for series in make_plan(config).load(PAPER)[f"paper.{figure}"].runs()]


def with_rates(figure, rate_set):
    return load_config([], ["paper=false", f"{figure}={{rate_sets: [{rate_set}]}}"])


@pytest.mark.parametrize("figure", ["figure3", "figure5"])
@pytest.mark.parametrize("rates", ["e: 1/2, i: 1/4", "e: 0.0123, i: 3", "e: 9, i: 1/7", "e: 0"])
def test_rates_without_starts_span_m_and_reach_some_values_twice(figure, rates):
    cells = cells_of(figure, with_rates(figure, f"{{{rates}}}"))
    m_of = {(cell.n_external, cell.n_internal): cell.m for cell in cells}
    assert sorted(m_of.values()) == pytest.approx([m / 100 for m in SPREAD], abs=1 / 2000)
    overlaps = Counter((cell.n_external, cell.n_internal) for cell in cells)
    assert sorted(overlaps.values()) == ([2] * 14 + [3] if figure == "figure5" else [1] * 15)


def test_the_default_rates_keep_their_starts():
    starts = {(cell.e, cell.start) for cell in cells_of("figure5", load_config())}
    assert {(Fraction(1, 4), (800, 50, 0)), (1, (900, 750, 650)), (1, (500, 500, 250))} < starts


def test_a_recorded_config_gives_the_same_cells():
    config = with_rates("figure5", "{e: 3}")
    assert cells_of("figure5", load_config(given=as_json(config))) == cells_of("figure5", config)
    # This is how release 1.2 recorded a rate set without starts.
    recorded = with_rates("figure5", "{e: 3, starts: [{external: 1/2, internal: 1/2}]}")
    assert cells_of("figure5", recorded) == [make_cell(e=3)]


def test_rates_that_never_lead_to_consensus_are_refused():
    with pytest.raises(InputError, match=r"figure5.rate_sets\[1\].i: with i = 0"):
        cells_of("figure5", with_rates("figure5", "{e: 0, i: 0}"))


@pytest.mark.parametrize("on_cluster", [False, True])
def test_one_study_is_planned_and_announced_alone(on_cluster):
    config = load_config([], ["runs=2", "figure3={agents: 100, rate_sets: [{e: 3}]}"])
    plan = make_plan(config, on_cluster=on_cluster)
    wildcards = SimpleNamespace(results="results", study="paper.figure3")
    assert plan.batch_files(wildcards) and plan.exact_files(wildcards)
    tasks = [task for job in plan.work().jobs.values() for task in job]
    assert Counter(task.series for task in tasks) == dict.fromkeys(
        [*plan.study(wildcards).runs(), None], 1
    )
    assert list(forecast(plan, [])) == ["The paper: 15 cells, 30 runs."]


@pytest.mark.slow
def test_without_the_paper_a_figures_path_works_and_the_default_target_is_refused(tmp_path):
    config = "paper: false\nfigure5: {agents: 100, rate_sets: [{c: 1, e: 1/2, i: 1/4}]}"
    (tmp_path / "config.yaml").write_text(config)
    planned = snakemake(tmp_path, "results/figures/fig5_cvm_consensus_time.pdf", "--dry-run")
    assert "The paper: 31 cells, 31,000 runs." in planned.stdout
    assert jobs(planned)["gather_runs"] == jobs(planned)["solve_exactly"] == 1
    refused = snakemake(tmp_path, check=False)
    assert refused.returncode == 1 and "Traceback" not in refused.stdout
    assert "error: config.yaml, line 1: paper: false, and there are no studies" in refused.stdout
