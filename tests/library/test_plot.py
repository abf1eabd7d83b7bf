"""`plot` takes the tables that a notebook has, and leaves matplotlib as it found it."""

import io
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.integrate import trapezoid

import concealed_voter as cv
from concealed_voter.figures.study import draw_study
from concealed_voter.figures.style import house_style
from concealed_voter.simulation.estimates import STATISTICS

pytestmark = pytest.mark.xdist_group("simulators")


@pytest.fixture(scope="module")
def table():
    return cv.sweep(agents=[8, 12], e=[0.1, 0.3, 0.9], runs=20, label="Mine")


def pixels(figure):
    figure.savefig(file := io.BytesIO(), format="raw", dpi=40)
    return file.getvalue()


@pytest.mark.slow
def test_it_is_the_studys_figure_whatever_the_users_settings(table):
    with house_style():
        expected = pixels(draw_study(table, title="Mine"))
    with mpl.rc_context({"font.size": 30, "xtick.labelsize": 3, "axes.facecolor": "red"}):
        before = dict(mpl.rcParams.copy())
        figure = cv.plot(table)
        assert isinstance(figure, Figure) and pixels(figure) == expected
        assert dict(mpl.rcParams.copy()) == before
    assert pickle.loads(pickle.dumps(figure))._repr_png_().startswith(b"\x89PNG")


def test_axes_of_choice_on_a_part_of_a_stored_table(table):
    stored = pd.read_csv(io.StringIO(table.to_csv(index=False)))
    assert stored.label.isna().all()
    part = stored[stored.e > 0.2]
    (panel,) = cv.plot(part, x="agents", y="p_red").axes
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("$N$", "$P$(red)")
    drawn = np.concatenate([bars.lines[0].get_ydata() for bars in panel.containers])
    assert sorted(drawn) == sorted(part.p_red)
    assert len(cv.plot(stored.iloc[[0, 5]]).axes) == 2  # unrelated cells, named by their settings


@pytest.mark.parametrize(("model", "panels"), [("bvm", 1), ("tlvm", 1), ("cvm", 2)])
def test_a_trajectory_is_drawn_with_its_mean(model, panels):
    runs = cv.trajectory(cv.make_cell(model=model, agents=20), times=[0, 1, 2], runs=12)
    figure = cv.plot(runs)
    assert len(figure.axes) == panels
    mean = runs.groupby("time").external.mean().tolist()
    assert mean in [list(line.get_ydata()) for line in figure.axes[0].lines]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: "summary.csv", {}, "table: expected a DataFrame"),
        (lambda t: t[t.e == 7], {}, "table: it has no rows"),
        (lambda t: t.astype({"e": str}), {}, "table: the column e must hold numbers"),
        (lambda t: pd.concat([t, t.assign(network="ring")]), {}, "table: it mixes"),
        (lambda t: t, {"x": "agent"}, "x: .*did you mean 'agents'"),
        (lambda t: t, {"x": ["e", "i", "c"]}, "x: expected"),
        (lambda t: t, {"x": ["e", "e"]}, "x: .*two different"),
        (lambda t: t, {"x": "model"}, "x: the column model must hold numbers"),
        (lambda t: t.assign(mine=np.nan), {"x": "mine"}, "x: no cell has"),
        (lambda t: pd.concat([t, t]), {"x": ["e", "agents"]}, "x: several rows"),
        (lambda t: pd.concat([t, t], axis=1), {}, "table: it has more than one column"),
        (lambda t: pd.concat([t, t], axis=1, keys=[1, 2]), {}, "table: its columns have several"),
        (lambda t: t.assign(median=None), {"y": "median"}, "y: median is blank"),
        (lambda t: t.drop(columns="median"), {"y": "median"}, "y: 'median' cannot be a panel"),
        (lambda t: t, {"width": 86}, "width: expected 3 to 20 inches"),
        (lambda t: t, {"style": {"font.sise": 8}}, "style: .*did you mean 'font.size'"),
        (lambda t: t, {"style": {"text.usetex": True}}, "style: text.usetex"),
        (lambda t: t, {"style": "missing.mplstyle"}, "style: "),
        (lambda t: t, {"ax": "left"}, "ax: expected"),
        (lambda t: t, {"ax": Figure().subplots(), "y": ["mean", "sd"]}, "ax: .* 2 panels"),
        (lambda t: t, {"ax": Figure().subplots(), "width": 4}, "ax: your figure"),
        (lambda t: t, {"y": ["mean", "pred"]}, "y: .*did you mean 'p_red'"),
        (lambda t: t, {"y": []}, "y: "),
        (lambda t: t, {"y": None}, "y: "),
        (lambda t: t.assign(time=1, run=0), {"x": "e"}, "x: runs are drawn against time"),
        (lambda t: t.assign(settings="{"), {}, "table: its column settings was edited"),
        (lambda t: t, {"theory": "perhaps"}, "theory: "),
    ],
)
def test_bad_arguments(table, change, options, message):
    with pytest.raises(cv.InputError, match=f"^{message}"):
        cv.plot(change(table), **options)


def key_of(figure):
    [key] = figure.legends
    return [text.get_text() for text in (key.get_title(), *key.texts)]


def series_of(panel):
    return [bars.lines[0].get_xydata().tolist() for bars in panel.containers]


def test_every_statistic_has_a_panel_with_its_theory(table):
    part = table[table.agents == 8]
    for panel, name in zip(cv.plot(part, y=STATISTICS).axes, STATISTICS, strict=True):
        assert panel.get_ylabel() == STATISTICS[name].axis
        assert series_of(panel) == [part[["e", name]].to_numpy().tolist()]
        pieces = [line.get_ydata() for line in panel.lines if len(line.get_ydata()) > 20]
        ends = np.fmax.reduce(pieces)[[0, -1]]  # of the full line and the dotted one
        assert ends == pytest.approx(part[f"theory_{name}"].iloc[[0, -1]].tolist())


def test_a_column_of_ones_own_stands_for_what_it_follows_from(table):
    figure = cv.plot(table.assign(**{"$e_/i": table.e / table.i}), x="$e_/i", y="mean")
    assert key_of(figure)[1:3] == ["$N$ = 8", "$N$ = 12"]
    assert [[x for x, _ in each] for each in series_of(figure.axes[0])] == [[1.6, 4.8, 14.4]] * 2
    assert figure.axes[0].get_xlabel() == r"\$e /i"


def test_cells_without_a_place_on_the_axis_are_counted(table):
    figure = cv.plot(table.assign(mine=table.e.where(table.e > 0.2)), x="mine", y="mean")
    assert "not shown: 2 cells" in key_of(figure)[0]


def test_a_pair_gives_maps_of_the_simulated_values(table):
    panel, _ = cv.plot(table.iloc[::-1], x=("e", "agents"), y="sd").axes
    expected = table.pivot_table("sd", "agents", "e")
    assert panel.collections[0].get_array().tolist() == expected.to_numpy().tolist()
    by_size = cv.plot(table, x=("e", "i"), y="sd").axes[:2]
    assert [panel.get_title("left").split("  ")[1] for panel in by_size] == ["$N$ = 8", "$N$ = 12"]


def test_a_sweep_remembers_its_axes():
    figure = cv.plot(cv.sweep(e=[1, 2], agents=6, x="theory_tau", y="q95", runs=5, exact=False))
    assert [(p.get_xlabel(), p.get_ylabel()) for p in figure.axes] == [
        ("theory tau", STATISTICS["q95"].axis)
    ]


def test_friends_give_a_series_for_each_size():
    keys = {"f": [0.01, 0.1, 1], "friends": "circles(size=[2,3])", "runs": 5}
    figure = cv.plot(cv.sweep(network="complete(agents=6)", **keys))
    assert figure.axes[0].get_xlabel() == "$f$" and key_of(figure)[1:3] == ["size 2", "size 3"]


HELD = {
    "indexed": lambda t: t.set_index(["agents", "e"]),
    "index beside its column": lambda t: t.set_index("e", drop=False),
    "joined": lambda t: pd.concat([part.reset_index(drop=True) for _, part in t.groupby("agents")]),
    "nullable": lambda t: t.convert_dtypes(),
    "objects": lambda t: t.astype(object),
    "categories": lambda t: t.astype(dict.fromkeys(["model", "agents", "e", "label"], "category")),
    "of release 2": lambda t: t.drop(columns=t.filter(regex="median|q.5|_if_|hypocrites").columns),
}


@pytest.mark.parametrize("held", HELD.values(), ids=HELD)
def test_a_table_may_be_held_in_any_way(table, held):
    figure = cv.plot(held(table), y="mean")
    assert key_of(figure)[1:3] == ["$N$ = 8", "$N$ = 12"]
    expected = [part[["e", "mean"]].to_numpy().tolist() for _, part in table.groupby("agents")]
    assert series_of(figure.axes[0]) == expected


JOINS = {
    "plain": pd.concat,
    "new index": lambda tables: pd.concat(tables, ignore_index=True),
    "by time": lambda tables: pd.concat(tables).set_index("time"),
    "by run": lambda tables: pd.concat(tables).set_index(["run", "time"], drop=False),
}


@pytest.mark.parametrize("times", [None, [0, 2, 1]])
@pytest.mark.parametrize("join", JOINS.values(), ids=JOINS)
def test_joined_trajectories_stay_apart(join, times):
    cell = cv.make_cell(model="bvm", agents=20)
    tables = [cv.trajectory(cell, times=times, runs=2, seed=seed) for seed in range(3)]
    with pytest.warns(UserWarning, match="it joins several tables"):
        figure = cv.plot(join(tables))
    assert "6 runs" in key_of(figure)[0]
    runs = [run.sort_values("time") for table in tables for _, run in table.groupby("run")]
    lines = [line.get_xydata().tolist() for line in figure.axes[0].lines[:6]]
    assert sorted(lines) == sorted(run[["time", "external"]].to_numpy().tolist() for run in runs)


def test_mixed_rows_are_one_run_or_refused():
    first, second = (cv.trajectory(cv.make_cell(agents=10), seed=seed) for seed in (1, 2))
    assert key_of(cv.plot(first.sample(frac=1, random_state=1)))[0] == "one run"
    assert key_of(cv.plot(cv.trajectory(cv.make_cell(agents=10), times=[0, 0, 1])))[0] == "one run"
    with pytest.raises(cv.InputError, match="their rows are mixed"):
        cv.plot(pd.concat([first, second]).sort_values("time"))


def test_agents_are_summed_up():
    cell, keys = cv.make_network_cell("ring(agents=8)"), {"times": [0, 1, 5], "runs": 2}
    panels = cv.plot(cv.trajectory(cell, **keys, per_agent=True)).axes
    mean = cv.trajectory(cell, **keys).groupby("time").hypocrites.mean()
    assert panels[1].lines[-1].get_ydata().tolist() == mean.tolist()


def test_first_unanimity_gives_its_distribution():
    first = cv.trajectory(cv.make_cell(agents=10), times="unanimous", runs=50)
    figure = cv.plot(pd.concat([first[:20], first[20:]]))
    assert "first agrees" in figure.axes[0].get_xlabel()
    assert key_of(figure)[1] == f"all say red ({first.external.sum():.0f} runs)"


def test_a_result_gives_its_distribution_by_winner():
    cell = cv.make_cell(model="bvm", agents=100, external=0.3)
    result = cv.simulate(cell, runs=2000)
    [panel] = cv.plot(pickle.loads(pickle.dumps(result))).axes
    curves = [line.get_xydata().T for line in panel.lines if len(line.get_xdata()) > 100]
    theory = cv.theory(cell)
    expected = [(0.3, theory.mean_if_red), (0.7, theory.mean_if_blue)]
    for (time, density), (share, mean) in zip(curves, expected, strict=True):
        assert trapezoid(density, np.log(time)) == pytest.approx(share, rel=1e-3)
        assert trapezoid(density, time) / share == pytest.approx(mean, rel=1e-2)
    time, density = np.array(series_of(panel)[0]).T
    assert density.sum() * np.diff(np.log(time)).min() == pytest.approx(result.p_red)


def test_runs_without_their_cell_have_no_theory_and_say_so():
    cell = cv.make_network_cell("ring(agents=6)")
    runs = cv.simulate(cell, runs=30).to_frame()
    assert json.loads(json.dumps(runs.attrs))["cell"] == cell.name  # as `to_parquet` stores them
    assert key_of(cv.plot(runs))[-1] == "leading order in $N$, doubtful"
    for other in (pd.read_csv(io.StringIO(runs.to_csv())), runs[runs.red_won]):
        assert key_of(cv.plot(other))[-1].startswith("no theory")
    with pytest.raises(cv.InputError, match="ancestries are no consensus times"):
        cv.plot(cv.simulate(cell, runs=2, method="ancestry"))


def test_width_and_style(table, tmp_path):
    (tmp_path / "own.mplstyle").write_text("font.size: 7\n")
    for style in ({"font.size": 7}, tmp_path / "own.mplstyle"):
        figure = cv.plot(table, y="mean", width="86 mm", style=style)
        assert figure.get_figwidth() == pytest.approx(86 / 25.4)
        assert figure.axes[0].xaxis.label.get_size() == 7


def test_it_draws_on_the_users_axes_and_nowhere_else(table):
    figure = Figure(figsize=(5, 4))
    left, *others = figure.subplots(1, 3)
    assert cv.plot(table, ax=left) is figure and type(figure) is Figure
    assert len(left.containers) == 2 and left.get_legend() and not others[0].has_data()
    cv.plot(table, y=["sd", "p_red"], ax=others)
    assert others[1].get_ylabel() == "$P$(red)"
    assert not figure.legends + figure.texts and figure.get_size_inches().tolist() == [5, 4]


def test_the_users_settings_for_output_count(table):
    figure = cv.plot(table, y="mean")
    with mpl.rc_context({"svg.fonttype": "none", "savefig.format": "svg"}):
        figure.savefig(svg := io.BytesIO())
    assert b"<text" in svg.getvalue()
    with mpl.rc_context({"savefig.dpi": 20}):
        figure.savefig(png := io.BytesIO())
    assert int.from_bytes(png.getvalue()[16:20]) == 7 * 20


def test_show_hands_the_figure_to_pyplot_once(table, monkeypatch):
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    shown, figure = [], cv.plot(table, y="mean")
    monkeypatch.setattr(plt, "show", lambda: shown.append([*map(plt.figure, plt.get_fignums())]))
    assert not plt.get_fignums()
    for _ in range(2):  # a notebook closes what it has shown
        figure.show()
        figure.show()
        plt.close(figure)
    assert shown == [[figure]] * 4


@pytest.mark.slow
def test_threads_draw_alike_and_leave_the_settings(table):
    def drawn(_):
        return pixels(cv.plot(table, y="mean"))

    before = dict(mpl.rcParams.copy())
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(drawn, range(4))) == {drawn(0)}
    assert dict(mpl.rcParams.copy()) == before
