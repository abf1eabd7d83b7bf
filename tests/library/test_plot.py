"""`plot` takes the tables that a notebook has, and leaves matplotlib as it found it."""

import io
import pickle

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import concealed_voter as cv
from concealed_voter.figures.study import draw_study
from concealed_voter.figures.style import house_style

pytestmark = pytest.mark.xdist_group("simulators")


@pytest.fixture(scope="module")
def table():
    return cv.sweep(agents=[8, 12], e=[0.1, 0.3, 0.9], runs=20, label="Mine")


def pixels(figure):
    figure.savefig(file := io.BytesIO(), format="raw", dpi=40)
    return file.getvalue()


def test_it_is_the_studys_figure_whatever_the_users_settings(table):
    with house_style():
        expected = pixels(draw_study(table, title="Mine"))
    with mpl.rc_context({"font.size": 30, "xtick.labelsize": 3, "savefig.facecolor": "red"}):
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
        (lambda t: t.drop(columns="mean_se"), {}, "table: it lacks .*: mean_se"),
        (lambda t: t.astype({"e": str}), {}, "table: the column e must hold numbers"),
        (lambda t: pd.concat([t, t.assign(network="ring")]), {}, "table: it mixes"),
        (lambda t: t, {"x": "agent"}, "x: .*did you mean 'agents'"),
        (lambda t: t, {"x": ["e"]}, "x: expected"),
        (lambda t: t, {"y": ["mean", "pred"]}, "y: .*did you mean 'p_red'"),
        (lambda t: t, {"y": []}, "y: "),
        (lambda t: t, {"y": None}, "y: "),
        (lambda t: t.assign(time=1), {"x": "e"}, "x and y: "),
    ],
)
def test_bad_arguments(table, change, options, message):
    with pytest.raises(cv.InputError, match=f"^{message}"):
        cv.plot(change(table), **options)
