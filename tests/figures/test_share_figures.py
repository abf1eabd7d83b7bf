"""The figures of the opinions: studies with times, studies with zealots, and the long run."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.figures.landscape import draw_contours

pytestmark = pytest.mark.filterwarnings("error", "ignore:the predicted times may be far off")

OPPOSED = {"network": "complete(agents=12)", "blue_zealots": 1, "runs": 20}


def on_axes(table, **options):
    """Draw one panel on axes of our own, which is quicker than a whole figure."""
    panel = Figure().subplots()
    cv.plot(table, ax=panel, **{"theory": False} | options)
    return panel


def key_of(panel):
    return [text.get_text() for text in panel.get_legend().get_texts()]


def symbols(panel):
    return [each.lines[0].get_xydata() for each in panel.containers]


def through_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


@pytest.fixture(scope="module")
def over_time():
    cells = [{"model": "bvm"}, {"e": 0.25}, {"e": 1}]
    return cv.sweep(cells=cells, agents=10, times=[0, 1, 4], runs=20)


@pytest.mark.parametrize(("y", "column"), [("external", "external_mean"), ("m_sd", "m_sd")])
def test_each_cell_is_a_line_within_a_band_of_its_error(over_time, y, column):
    panel = on_axes(through_csv(over_time.sample(frac=1, random_state=1)), y=y)
    assert sorted(key_of(panel)) == ["BVM", "CVM, $e$ = 1", "CVM, $e$ = 1/4"]
    cell = over_time[over_time.e == 1]
    number = key_of(panel).index("CVM, $e$ = 1")
    np.testing.assert_allclose(panel.lines[number].get_xydata(), cell[["time", column]])
    x, band = panel.collections[number].get_paths()[0].vertices.T
    value, error = cell[[column, f"{column}_se"]].iloc[-1]
    np.testing.assert_allclose(np.unique(band[x == 4]), [value - error, value + error])


def test_against_a_parameter_each_time_is_a_series(over_time):
    cells = over_time[over_time.model == "cvm"]
    panel = on_axes(cells, x="e", y="hypocrites")
    assert key_of(panel) == ["$t$ = 0", "$t$ = 1", "$t$ = 4"]
    last = cells[cells.time == 4]
    np.testing.assert_allclose(symbols(panel)[2], last[["e", "hypocrites_mean"]])
    assert on_axes(last).get_xlabel() == "$e$"
    assert on_axes(last, x="external").get_xlabel().endswith("at the start")


def test_the_caption_says_what_is_drawn_and_what_a_model_lacks(over_time):
    figure = cv.plot(over_time, y="hypocrites", width=3.4)
    assert figure.caption.startswith("Mean fraction of hypocrites, against time.")
    assert figure.caption.endswith("Hypocrites are not defined in the BVM.")


def test_draws_are_pooled_and_the_caption_says_so():
    keys = OPPOSED | {"network": "ring(agents=12)", "red_zealots": [1, 2], "realisations": 3}
    table = cv.sweep(**keys, times=[0, 5])
    figure = cv.plot(table, y="external")
    assert "averaged over 3 realisations" in figure.caption
    assert "Dashed lines join the exact values" in figure.caption
    pooled, lines = table[table.realisation == 1], figure.axes[0].lines
    for dashes, column in (("-", "external_mean"), ("--", "exact_external_mean")):
        drawn = [each.get_ydata() for each in lines if each.get_linestyle() == dashes]
        np.testing.assert_allclose(np.ravel(drawn), pooled[f"pooled_{column}"])


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"times": "long-run"}, {"blue_zealots": 0}], ids=str)
def test_the_axis_and_the_key_name_the_zealots_and_not_their_consequences(keys):
    table = cv.sweep(**OPPOSED | keys, red_zealots=[1, 2, 4], c=[0.3, 1])
    panel = on_axes(through_csv(table))
    assert panel.get_xlabel() == "number of red zealots"
    assert key_of(panel) == ["$c$ = 0.3", "$c$ = 1"]
    panel = on_axes(table, x="c")
    assert key_of(panel) == ["1 red zealot", "2 red zealots", "4 red zealots"]
    assert [each[:, 0].tolist() for each in symbols(panel)] == [[0.3, 1]] * 3
    rescaled = table.assign(c=60 * table.c)
    drawn = np.concatenate([each[:, 0] for each in symbols(on_axes(rescaled, x="c"))])
    assert sorted(drawn) == pytest.approx(sorted(rescaled.c))
    assert on_axes(table).get_xticks().tolist() == [1, 2, 4]


def test_values_of_single_agents_do_not_vary_with_the_zealots():
    c, red = np.arange(12) % 3 + 1.0, np.arange(12) % 2 == 0
    keys = {"c": c, "external": red, "internal": red, "placement": "first"}
    table = cv.sweep(**OPPOSED | keys, red_zealots=[0, 1, 3, 11], times=[0, 1])
    assert key_of(on_axes(table)) == [
        "0 red zealots",
        "1 red zealot",
        "3 red zealots",
        "11 red zealots",
    ]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t, {"y": "mean"}, "y: .* a study with times has shares instead"),
        (lambda t: t, {"x": ["e", "time"]}, "x: a study with times has no heat map"),
        (lambda t: t[t.model == "bvm"], {"y": "internal"}, "y: internal_mean is blank"),
        (lambda t: t.assign(time=np.inf), {"x": "time"}, "x: the long run has no time"),
    ],
)
def test_what_a_study_with_times_cannot_show_is_refused(over_time, change, options, message):
    with pytest.raises(cv.InputError, match=f"^{message}"):
        cv.plot(change(over_time), **options)


@pytest.mark.parametrize("share", ["both", "m"])
def test_y_chooses_a_trajectorys_share(share):
    table = cv.trajectory(cv.make_cell(agents=10), times=[0, 1, 2], runs=3)
    lines = on_axes(table, y=share).lines
    assert len(lines) == 4
    np.testing.assert_allclose(lines[-1].get_ydata(), table.groupby("time")[share].mean())


def test_a_share_that_a_trajectory_lacks_is_refused():
    table = cv.trajectory(cv.make_cell(model="bvm", agents=10), times=[0, 1])
    with pytest.raises(cv.InputError, match=r"^y: these runs have no both; .* external, m$"):
        cv.plot(table, y="both")
    with pytest.raises(cv.InputError, match=r"^table: it mixes the long run with finite times"):
        cv.plot(pd.concat([table, table.assign(time=np.inf)]))


@pytest.fixture(scope="module")
def opposed():
    return cv.make_network_cell("karate_club()", red_zealots=2, blue_zealots=1)


@pytest.mark.parametrize(("runs", "per_agent"), [(1, False), (50, False), (50, True)])
def test_the_long_run_gives_the_distribution_of_a_share(opposed, runs, per_agent):
    keys = {"times": "long-run", "runs": runs}
    panel = on_axes(through_csv(cv.trajectory(opposed, **keys, per_agent=per_agent)))
    expected = cv.trajectory(opposed, **keys).external.value_counts(normalize=True).sort_index()
    np.testing.assert_allclose(symbols(panel)[0], expected.reset_index())
    assert panel.get_xlabel() == "fraction red in public, in the long run"


def test_bins_hold_equally_many_of_the_possible_shares():
    flat = pd.DataFrame({"run": range(101), "time": np.inf, "external": np.arange(101) / 100})
    flat = flat.assign(internal=np.nan, both=np.nan, hypocrites=np.nan, m=0.5)
    heights = symbols(on_axes(flat))[0][:, 1]
    assert heights.sum() == pytest.approx(1) and len(set(heights[:-1])) == 1 < len(heights[:-1])


def test_draw_shows_one_draw_from_the_long_run(opposed):
    panel = Figure().subplots()
    cv.draw(opposed, times="long-run", ax=panel)
    assert panel.get_title() == "in the long run"


def test_the_shell_draws_the_long_run(tmp_path):
    flags = ["--agents", "10", "--times", "long-run", "--runs", "9"]
    assert main(["trajectory", *flags, "--output", str(tmp_path / "x.svg")]) == 0
    assert "9 exact draws from the long run" in (tmp_path / "x.svg").read_text("utf-8")


def test_contour_labels_make_way_for_marks():
    def label_places(marks):
        panel = Figure().subplots()
        draw_contours(panel, (0.01, 10), (0.01, 10), marks)
        return np.array([text.get_position() for text in panel.texts])

    usual = label_places(None)
    moved = label_places(usual)
    gaps = np.abs(np.log10(moved[:, None] / usual)).max(axis=2) / 3  # as fractions of the map
    assert len(moved) > 2 and gaps.min() > 0.05


def test_many_times_of_a_share_that_one_model_lacks_can_be_saved():
    table = cv.sweep(model=["bvm", "cvm"], agents=6, times=range(31), runs=3)
    panel = on_axes(table, y="hypocrites")
    panel.figure.savefig(io.BytesIO())
    drawn = [line.get_ydata() for line in panel.lines if np.isfinite(line.get_ydata()).any()]
    assert [list(each) for each in drawn] == [table.hypocrites_mean.dropna().tolist()]
