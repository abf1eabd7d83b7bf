"""Studies that look at the opinions at given times, or in the long run."""

import json
import shutil
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.populations.draws import draw_seed
from concealed_voter.simulation.paths import batches
from concealed_voter.simulation.power_sums import add_sums, moments_of, power_sums
from concealed_voter.study.cells import study_of
from concealed_voter.study.keys import NETWORK_STUDY
from concealed_voter.study.schema import key_path, read_section
from concealed_voter.study.times import SHARES
from concealed_voter.tables.csv_file import read_table
from pipeline_runs import jobs, result_bytes, snakemake

OPPOSED = {"c": {v: float(0 < v < 11) for v in range(12)}, "placement": "first", "stubborn": True}
TIMES = [0, 0.5, 7]


def assert_summarises(rows, runs):
    for name in SHARES:
        by_time = runs.groupby("time")[name]
        for column, expected in {"mean": by_time.mean(), "sd": by_time.std()}.items():
            assert rows[f"{name}_{column}"].tolist() == pytest.approx(
                expected.tolist(), abs=1e-12, nan_ok=True
            )
        if by_time.count().any():
            excess = rows[f"{name}_mean_se"].to_numpy() - by_time.sem().to_numpy()
            may_be_rare = (by_time.skew().abs() > 2) | (by_time.nunique() == 1)
            assert (excess > -1e-12).all() and (excess[~may_be_rare] < 1e-12).all()
    assert rows.time.tolist() == sorted(set(runs.time))


@pytest.mark.parametrize("times", [TIMES, "long-run"], ids=str)
@pytest.mark.parametrize("model", ["bvm", "tlvm", "cvm"])
def test_the_runs_are_those_of_trajectory(model, times):
    keys = {"model": model, "agents": 12, "external": 0.75}
    table = cv.sweep(**keys, times=times, runs=50, seed=4, threads=2)
    assert_summarises(table, cv.trajectory(cv.make_cell(**keys), times=times, runs=50, seed=4))
    assert not {"mean", "p_red", "theory_mean"} & set(table)


@pytest.mark.parametrize("times", [TIMES, "long-run"], ids=str)
def test_each_draw_has_the_runs_of_its_own_cell(times):
    graph = "barabasi_albert(agents=12, links=2)"
    table = cv.sweep(network=graph, **OPPOSED, f=0.5, times=times, runs=30, realisations=3, seed=4)
    for number, rows in table.groupby("realisation"):
        cell = cv.make_network_cell(graph, **OPPOSED, f=0.5, seed=draw_seed(4, number))
        assert_summarises(rows, cv.trajectory(cell, times=times, runs=30, seed=4))
    last = table[table.time == table.time.max()]
    assert last.pooled_external_mean.tolist() == pytest.approx([last.external_mean.mean()] * 3)
    between = max(last.external_mean.var() - (last.external_mean_se**2).mean(), 0)
    total = (last.external_sd**2).mean() + between
    assert last.pooled_external_sd.iloc[0] ** 2 == pytest.approx(total)
    assert last.pooled_external_mean_se.iloc[0] >= last.external_mean.sem() * (1 - 1e-12)


EXACT = [f"{name}_{statistic}" for name in SHARES for statistic in ("mean", "sd")]


@pytest.mark.parametrize("times", [TIMES, "long-run"], ids=str)
def test_each_draw_has_its_exact_values_and_they_are_pooled_time_by_time(times):
    graph = "barabasi_albert(agents=12, links=2)"
    table = cv.sweep(network=graph, **OPPOSED, times=times, runs=2, realisations=3, seed=4)
    for number, rows in table.groupby("realisation"):
        cell = cv.make_network_cell(graph, **OPPOSED, seed=draw_seed(4, number))
        found = rows[[f"exact_{name}" for name in EXACT]]
        np.testing.assert_array_equal(found, cv.exact(cell, times=times)[EXACT])
    for _, rows in table.groupby("time"):
        means, spreads = rows.exact_internal_mean, rows.exact_internal_sd
        total = (spreads**2).mean() + means.var()
        assert rows.pooled_exact_internal_mean.tolist() == pytest.approx([means.mean()] * 3)
        assert rows.pooled_exact_internal_sd.tolist() == pytest.approx([total**0.5] * 3)


def test_the_complete_graph_is_solved_at_any_size_unless_that_is_declined():
    keys = {"agents": 10**5, "times": 0.01, "runs": 2}
    expected = cv.exact(cv.make_cell(agents=10**5), times=0.01).external_sd[0]
    assert cv.sweep(**keys).exact_external_sd[0] == expected > 0
    for unsolved in (keys, {"network": "ring(agents=4)", "times": 1, "runs": 2}):
        table = cv.sweep(**unsolved, exact=False)
        assert table.filter(like="exact_").isna().all(axis=None)
        assert not any("exact" in note for note in table.attrs["notes"])


@pytest.mark.parametrize(
    ("keys", "solved"),
    [
        (
            {"network": "ring(agents=200)", "times": 100},
            ["external_mean", "internal_mean", "m_mean"],
        ),
        ({"network": "ring(agents=1001)", "times": 1e5, "external": 0, "internal": 0}, []),
    ],
)
def test_what_would_take_longer_than_the_runs_is_blank_with_a_note(keys, solved):
    table = cv.sweep(**keys, runs=2)
    assert [name for name in EXACT if table[f"exact_{name}"].notna().all()] == solved
    assert table.attrs["notes"][-1].startswith("some exact columns are blank")


def test_solving_may_take_as_long_as_the_runs_up_to_a_limit_for_the_study():
    def allowed(runs):
        request = read_section(
            NETWORK_STUDY, {"network": "ring(agents=99)", "times": 100, "e": [1, 2]}, key_path
        )
        study = study_of("s", request, seed=1, runs=runs, exact=True)
        simulating = [runs * series.cost.seconds for series in study.runs()]
        return list(study.solving_seconds.values()), simulating

    solving, simulating = allowed(10**4)
    assert solving == pytest.approx(simulating, abs=1e-3)
    assert allowed(10**8)[0] == [50, 50]


def test_draws_of_one_cell_share_no_run():
    table = cv.sweep(network="ring(agents=12)", **OPPOSED, times=TIMES, runs=10, realisations=3)
    runs = cv.trajectory(cv.make_network_cell("ring(agents=12)", **OPPOSED), times=TIMES, runs=30)
    for number, rows in table.groupby("realisation"):
        assert_summarises(rows, runs[runs.run // 10 == number - 1])


@pytest.mark.slow
def test_the_error_of_sigma_is_its_scatter():
    keys = {"network": "complete(agents=12)", **OPPOSED, "times": "long-run"}
    table = cv.sweep(**keys, runs=100, realisations=200)
    ratio = table.external_sd.std() / np.sqrt((table.external_sd_se**2).mean())
    assert abs(ratio - 1) < 4 / np.sqrt(2 * 200)


@given(st.lists(st.floats(-1, 1), min_size=2, max_size=30), st.integers(1, 29))
def test_sums_do_not_depend_on_how_the_runs_are_split(values, cut):
    shares, cut = np.array(values)[:, None], min(cut, len(values) - 1)
    whole = power_sums(shares)
    assert add_sums(power_sums(shares[cut:]), power_sums(shares[:cut])).tobytes() == whole.tobytes()
    [moments] = moments_of(whole, len(values))
    assert (moments.mean, moments.sd) == pytest.approx(
        (shares.mean(), shares.std(ddof=1)), abs=1e-15
    )


def test_memory_does_not_grow_with_the_runs(monkeypatch):
    monkeypatch.setattr(batches, "_STATES_AT_ONCE", 1000)
    peaks = []
    for runs in (2, 100, 1000):  # the first is for what is loaded once
        tracemalloc.start()
        cv.sweep(model="bvm", agents=4, times=range(20), runs=runs)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 900 * 20 * 8  # less than one float for each further state


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (3, [3]),
        (["long-run"], [np.inf]),
        ([2, 1, "1/2", 1], [0.5, 1, 2]),
        ({"from": 0, "to": 1, "steps": 3}, [0, 0.5, 1]),
    ],
)
def test_times_are_one_a_list_or_a_range(times, expected):
    assert cv.sweep(agents=4, times=times, runs=2).time.tolist() == expected


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"times": "unanimous"}, "times: .*use `trajectory`"),
        ({"times": [1, np.inf]}, "times: .*'long-run' by itself"),
        ({"times": [-1]}, "times: .*at least 0"),
        ({"times": "0,10"}, "times: '0,10' is ambiguous"),
        ({"times": []}, "times: expected"),
        ({"network": "ring(agents=4)", "exact": True}, "exact: would have no effect"),
        ({"times": 1, "exact": False, "y": "exact_m_sd"}, "y: .*solves nothing exactly"),
        ({"times": 1, "network": "ring(agents=4)", "method": "ancestry"}, "method: would have no"),
        ({"times": 1, "y": "median"}, "y: .*a study with times has shares instead"),
        ({"times": 1, "y": "hypocrites", "model": "bvm"}, "y: 'hypocrites' .*models lack it"),
        ({"y": "external_mean"}, "y: 'external_mean' cannot be a panel"),
        ({"times": "long-run", "x": "time"}, "x: 'time' cannot be the axis"),
        ({"times": range(10**4), "agents": range(2, 200)}, "times: .*1,980,000 rows"),
        ({"times": 1e20, "network": "ring(agents=12)", **OPPOSED}, "events, and the limit"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(cv.InputError, match=message):
        cv.sweep(**keys)


def test_the_shell_draws_the_long_run(capsys):
    assert main(["trajectory", "--agents", "9", "--times", "long-run", "--runs", "3"]) == 0
    assert [line.split(",")[1] for line in capsys.readouterr().out.splitlines()[1:]] == ["inf"] * 3


@pytest.mark.slow
def test_the_pipeline_keeps_finished_work_and_batches_leave_no_trace(tmp_path):
    early = {"agents": 12, "times": TIMES}
    ring = {"network": "ring(agents=12)", "times": "long-run", "i": 0, "stubborn": True}
    config = {"paper": False, "studies": {"early": early, "fewer": early | {"runs": 7}}}
    config["networks"] = {"studies": {"ring": ring}}
    (tmp_path / "config.yaml").write_text(json.dumps(config))
    tables = [f"results/tables/studies/{name}.csv" for name in ("early", "fewer")]
    tables.append("results/networks/tables/studies/ring.csv")
    snakemake(tmp_path, *tables, "--config", "runs=10")
    before = set(tmp_path.glob("results/**/batches/*/*.npz"))

    grown = snakemake(tmp_path, "--config", "runs=25")
    assert jobs(grown)["simulate_batch"] == 2 and all(path.exists() for path in before)
    for path, keys in zip(tables, (early, early | {"runs": 7}, ring), strict=True):
        stored, fresh = read_table(tmp_path / path), cv.sweep(**{"runs": 25} | keys)
        columns = [name for name in fresh if name.endswith(("_mean", "_sd", "_se", "time"))]
        pd.testing.assert_frame_equal(stored[columns], fresh[columns], rtol=1e-14)
    assert read_table(tmp_path / "results/tables/summary.csv").empty
    assert "opinions over time" in (tmp_path / "results/README.md").read_text()
    assert main(["verify", *[str(tmp_path / "results")] * 2]) == 0

    # Finished sums that reach beyond the runs cannot serve, and those within them do.
    kept = result_bytes(tmp_path)
    fewer = snakemake(tmp_path, "results/raw/early.npz", "--config", "runs=12")
    assert jobs(fewer)["simulate_batch"] == 1
    shutil.rmtree(tmp_path / "results/batches")
    snakemake(tmp_path, tables[0], "--config", "runs=25")
    for name in ("raw/early.npz", "tables/studies/early.csv"):
        assert (tmp_path / "results" / name).read_bytes() == kept[name]


def test_the_note_on_a_single_draw_advises_what_the_cell_allows():
    for blue, way in ((0, "simulate with --realisations"), (1, "both times and realisations")):
        cell = cv.make_network_cell("ring(agents=12)", red_zealots=1, blue_zealots=blue)
        assert way in cell.notes[-1]
