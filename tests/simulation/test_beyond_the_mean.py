"""Quantiles, means by winner and the first unanimity, against a master equation's values."""

import json
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.paper.figS7_false_consensus import tabulate
from concealed_voter.simulation.estimates import estimate, pool
from concealed_voter.simulation.samples import Runs
from concealed_voter.study.series import series_of
from concealed_voter.study.study import Point, Study
from concealed_voter.theory import kimura
from concealed_voter.theory.formulas import leading_order
from in_memory import raw_file_of

pytestmark = pytest.mark.xdist_group("simulators")

NAMES = ("q05", "median", "q95", "mean_if_red", "mean_if_blue")
# At N = 20, by the start: the values of NAMES, the first unanimity, and the chance to overturn it.
EXACT = {
    (0.5, 0.5, 0.25): (51.4852, 159.2982, 486.9025, 199.9956, 199.9956, 33.12304, 0.278503),
    (0.2, 0.2, 0.2): (20.2250, 99.3415, 424.0551, 256.2201, 117.7372, 14.46839, 0.174876),
}


def both_kinds(start):
    keys = dict(zip(("external", "internal", "both"), start, strict=True))
    return cv.make_cell(agents=20, **keys), cv.make_network_cell("complete(agents=20)", **keys)


@pytest.mark.slow
@pytest.mark.parametrize("start", EXACT)
def test_both_kinds_of_cell_match_the_exact_values(start):
    for cell in both_kinds(start):
        result = cv.simulate(cell, runs=10_000)
        for name, exact in zip(NAMES, EXACT[start], strict=False):
            assert abs(getattr(result, name) - exact) <= 4 * getattr(result, f"{name}_se"), name
        first = cv.trajectory(cell, times="unanimous", runs=4000)
        assert len(first) == 4000 and first.external.isin([0, 1]).all()
        for values, exact in zip(
            (first.time, abs(first.external - first.m)), EXACT[start][5:], strict=True
        ):
            assert abs(values.mean() - exact) <= 4 * values.sem()


def test_figure_s7s_table(tmp_path):
    start = (0.5, 0.5, 0.25)
    study = Study("s")
    study.add(Point((series_of(both_kinds(start)[0], times="unanimous"),), 4000))
    [row], (*_, first, overturned) = tabulate(raw_file_of(study, tmp_path)), EXACT[start]
    exact = {"share": first / 199.99556, "overturned": overturned, "overturned_runs": overturned}
    assert all(abs(row[name] - value) <= 4 * row[f"{name}_se"] for name, value in exact.items())


@pytest.mark.parametrize(
    "cell", [*both_kinds((0.5, 0.5, 0.25)), cv.make_network_cell("ring(agents=9)", model="bvm")]
)
def test_unanimity_is_a_moment_of_the_usual_runs(cell):
    for row in cv.trajectory(cell, times="unanimous", runs=4).itertuples():
        times = [*np.linspace(0, row.time, 200)[:-1], np.nextafter(row.time, 0), row.time]
        path = cv.trajectory(cell, times=times, runs=4).query(f"run == {row.run}")
        assert not path.external.iloc[:-1].isin([0, 1]).any()
        assert path[["external", "m"]].iloc[-1].tolist() == [row.external, row.m]


def test_a_unanimous_start_is_its_own_first_unanimity():
    for cell in both_kinds((1, 0.5, 0.5)):
        assert cv.trajectory(cell, times="unanimous")[["time", "internal"]].iloc[0].tolist() == [
            0,
            0.5,
        ]


@pytest.mark.parametrize("times", [None, [3, 0, 3.5], "unanimous"])
@pytest.mark.parametrize("model", ["bvm", "cvm"])
def test_the_agents_are_those_of_the_runs_that_are_summed_up(model, times):
    cell = cv.make_network_cell(nx.path_graph([10, *range(10)]), model=model)
    sums, agents = (
        cv.trajectory(cell, times=times, runs=3, per_agent=each) for each in (False, True)
    )
    assert list(agents) == ["run", "time", "agent", "external", "internal"]
    shares = agents.groupby(agents.index // 11)[["run", "time", "external", "internal"]].mean()
    pd.testing.assert_frame_equal(shares, sums[list(shares)], check_dtype=False)
    first = cv.trajectory(cell, times=[0], per_agent=True)
    assert first[["agent", "external"]].equals(cell.to_frame()[["agent", "external"]])


def test_what_per_agent_refuses():
    with pytest.raises(cv.InputError, match=r"^per_agent: .*make_network_cell"):
        cv.trajectory(cv.make_cell(), per_agent=True)
    with pytest.raises(cv.InputError, match=r"^per_agent: .*MAX_AGENT_ROWS"):
        cv.trajectory(cv.make_network_cell("ring(agents=1e5)"), per_agent=True)


def test_the_command_line(capsys):
    cell = cv.make_network_cell("complete(agents=6)")
    for flags, keys in (("unanimous", {"times": "unanimous"}), ("0,2.5", {"times": [0, 2.5]})):
        assert main(f"trajectory --agents 6 --per-agent --runs 2 --times {flags}".split()) == 0
        expected = cv.trajectory(cell, runs=2, per_agent=True, **keys)
        assert capsys.readouterr().out == expected.to_csv(index=False)
    assert main(["trajectory", "--times", "1", "--until", "2"]) == 1
    main(["simulate", "--agents", "6", "--method", "ancestry", "--json"])
    assert json.loads(capsys.readouterr().out)["median"] is None


def test_what_cannot_be_had_is_blank():
    never_red = cv.sweep(agents=5, external=0, internal=0, runs=3, exact=False).iloc[0]
    assert never_red[["mean_if_red", "mean_if_red_se", "theory_mean_if_red"]].isna().all()
    assert (
        never_red[["mean_if_blue", "median", "median_se", "theory_q95", "hypocrites"]].eq(0).all()
    )
    table = cv.sweep(network="ring(agents=4)", both=0, method="ancestry", realisations=2, runs=3)
    assert table[[*NAMES, "pooled_median"]].isna().all(axis=None)
    assert table.pooled_theory_median.notna().all() and set(table.hypocrites) == {1}


@pytest.mark.parametrize(("draws", "runs", "spread"), [(1, 1000, 0), (40, 25, 0.8), (40, 25, 0)])
def test_the_errors_cover_the_truth(draws, runs, spread):
    """Times are exponential, twice as long if red wins, on a scale that differs between draws."""
    chance, trials, scales = np.random.default_rng(1), 300, (1 - spread, 1 + spread)

    def survival(time):
        return np.mean([0.25 * np.exp(-time / 2 / s) + 0.75 * np.exp(-time / s) for s in scales])

    truth = [optimize.brentq(lambda t, q=q: survival(t) - q, 0, 99) for q in (0.95, 0.5, 0.05)]

    def draw(scale):
        red_won = chance.random(runs) < 0.25
        return estimate(
            Runs(chance.exponential(scale * (1 + red_won)), red_won, np.zeros(runs, int))
        )

    def trial():
        results = list(map(draw, chance.choice(scales, draws)))
        return pool(results, differ=bool(spread)) if draws > 1 else vars(results[0])

    found = pd.DataFrame(trial() for _ in range(trials))
    for name, value in zip(NAMES, [*truth, 2, 1], strict=True):
        distances = abs(found[name] - value) / found[f"{name}_se"]
        for width in (1, 2):
            nominal = 2 * stats.t.cdf(width, draws - 1 if spread else 1000) - 1
            error = math.sqrt(nominal * (1 - nominal) / trials)
            assert abs((distances < width).mean() - nominal) <= 4 * error, name


def test_the_leading_order_is_the_limit_of_large_populations():
    """The BVM's times differ from their limit by about 1/c."""
    cell = cv.make_cell(model="bvm", agents=400, external=0.2)
    result, theory = cv.simulate(cell, runs=10_000), cv.theory(cell)
    for name in NAMES:
        assert (
            abs(getattr(result, name) - getattr(theory, name))
            <= 4 * getattr(result, f"{name}_se") + 1
        )
    assert 0.2 * theory.mean_if_red + 0.8 * theory.mean_if_blue == pytest.approx(theory.mean)


@pytest.mark.parametrize("m", [0.5, 0.01, 1e-5, 1e-7, 1e-15])
def test_quantiles_invert_kimuras_series(m):
    values = leading_order([(m, 3.0)])
    for name, level in (("q05", 0.05), ("median", 0.5), ("q95", 0.95)):
        if values[name] > 3e-5:
            assert kimura.survival(m, np.array([values[name] / 3])) == pytest.approx(
                1 - level, abs=1e-9
            )
        if m < 1e-4:  # a small minority dies out as a critical branching process does
            assert values[name] == pytest.approx(-3 * m / math.log(level), rel=1e-3)


def test_the_leading_order_of_several_draws_is_that_of_their_mixture():
    cells = [(0.1, 2.0), (0.7, 5.0), (0.0, 1.0)]
    values = leading_order(cells)

    def survival(time):
        return np.mean([kimura.survival(m, np.array([time / unit]))[0] for m, unit in cells])

    assert (values["q05"], survival(values["median"])) == (0, pytest.approx(0.5))
    assert integrate.quad(survival, 1e-4, 200)[0] == pytest.approx(values["mean"], abs=1e-4)
    assert 0.8 * values["mean_if_red"] + 2.2 * values["mean_if_blue"] == pytest.approx(
        3 * values["mean"]
    )
