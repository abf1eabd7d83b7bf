"""A user's study may have any shape."""

import json

import numpy as np
import pytest

from concealed_voter import InputError, make_cell, sweep
from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.study import draw_study
from concealed_voter.figures.style import MOMENTS, house_style, save
from concealed_voter.library.predictions import prediction_of
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.record.page import page
from concealed_voter.study.axes import numeric_columns
from concealed_voter.study.cells import own_studies
from in_memory import summary_of

TENTHS = {"from": 0, "to": 1, "steps": 11}
BY_ROW = MOMENTS["mean"]
SHAPES = {
    "one cell": ({}, BY_ROW),
    "unanimous": ({"external": 0, "internal": 0}, BY_ROW),
    "models": ({"model": ["bvm", "tlvm", "cvm"]}, BY_ROW),
    "named": ({"cells": [{"label": "_a $5 $b", "e": 1}, {"label": "b", "i": 1, "c": 2}]}, BY_ROW),
    "sizes": ({"model": ["bvm", "cvm"], "agents": [5, 11, 21, 51]}, "$N$"),
    "rate, with a BVM": ({"model": ["bvm", "cvm"], "e": [0, 0.5, 1]}, BY_ROW),
    "one layer": ({"external": TENTHS, "i": [0.5, 1]}, r"$\rho_R$"),
    "both layers": ({"external": TENTHS, "internal": [0, 0.5, 1]}, "$m$"),
    "overlap": ({"both": [0, 0.2, 0.4]}, r"$\rho_{Rr}$"),
    "many series": ({"e": TENTHS, "agents": {"from": 4, "to": 12, "steps": 9}}, "$e$"),
    "two rates": ({"e": [0.1, 1, 10], "i": [0.1, 1]}, "$e$"),
}


def drawn(settings, folder, **options):
    config = load_config(
        [], [f"studies={json.dumps({'a': {'agents': 10, 'runs': 200} | settings})}"]
    )
    (study,) = own_studies(config, config["studies"])
    table = summary_of(study, folder)
    with house_style():
        figure = draw_study(table, title="A $title_ \\x", **options)
        figure.draw_without_rendering()
    return figure, table


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("settings", "along"), SHAPES.values(), ids=SHAPES)
def test_every_cell_is_shown_along_what_varies(settings, along, tmp_path):
    figure, table = drawn(settings, tmp_path)
    panel = figure.axes[0]
    assert panel.get_xlabel() == along
    points = (bars.lines[0].get_xydata() for bars in panel.containers)
    shown = [x if along == BY_ROW else y for series in points for x, y in series]
    assert sorted(shown) == sorted(table["mean"])


def test_the_theory_is_the_formula_between_the_cells_too(tmp_path):
    panel = drawn({"e": [0.1, 3, 10], "external": 0.2}, tmp_path)[0].axes[0]
    full, dotted = (line.get_xydata() for line in panel.lines[:2])
    curve = np.fmax(full, dotted)  # each is NaN where the other is drawn
    assert len(curve) > 100
    for e, mean in curve[::37]:
        assert mean == pytest.approx(prediction_of(make_cell(agents=10, e=e, external=0.2)).mean)


def test_the_key_shows_the_symbols_that_are_drawn(tmp_path):
    figure, _ = drawn({"e": [0.1, 1]}, tmp_path)
    markers = {handle.get_marker() for handle in figure.legends[0].legend_handles}
    assert "^" in markers and markers <= {line.get_marker() for line in figure.axes[0].lines}


def test_starts_with_equal_m_are_told_apart(tmp_path):
    thirds = [0.2, 0.5, 0.8]
    figure, table = drawn({"e": 1, "i": 1, "external": thirds, "internal": thirds}, tmp_path)
    series = [bars.lines[0] for bars in figure.axes[0].containers]
    assert table.m.duplicated().any() and len({line.get_marker() for line in series}) == 3
    assert all(len(set(line.get_xdata())) == 3 for line in series)


def test_the_axis_and_the_panels_can_be_chosen(tmp_path):
    figure, _ = drawn({"e": [0.1, 0.2, 1], "i": [1, 2]}, tmp_path, x="i", y=["p_red"])
    [panel] = figure.axes
    assert (panel.get_xlabel(), panel.get_ylabel(), len(panel.containers)) == ("$i$", "$P$(red)", 3)


def test_realisations_are_shown_as_their_average(tmp_path):
    study = "{network: 'ring(agents=8)', e: [1, 2, 3], realisations: 4, runs: 20}"
    config = load_config([], [f"networks={{studies: {{a: {study}}}}}"])
    table = summary_of(*own_studies(config, config["networks"]["studies"]), tmp_path)
    figure, pooled = draw_study(table, title=""), table[table.realisation == 1]
    [(points, _, [bars])] = figure.axes[0].containers
    assert points.get_ydata().tolist() == pooled.pooled_mean.tolist()
    lengths = [(top - bottom) / 2 for (_, bottom), (_, top) in bars.get_segments()]
    assert lengths == pytest.approx(pooled.pooled_mean_se.tolist())
    assert "over 4 realisations" in figure.legends[0].get_title().get_text()


@pytest.mark.slow
def test_a_grid_maps_the_simulation_and_fits_a_column(tmp_path):
    rates = {"e": [0.1, 1, 10], "i": [0.1, 1, 10]}
    figure, table = drawn(rates, tmp_path, sheet=Sheet(86 / 25.4))
    expected = table.pivot_table("tau", "i", "e").to_numpy().tolist()
    assert figure.axes[0].collections[0].get_array().tolist() == expected
    assert "lines: eq. (31)" in figure.axes[0].get_title("left")
    assert figure.get_figheight() * 25.4 < 150
    assert figure.bbox_inches.padded(0.01).count_contains(figure.get_tightbbox().corners()) == 4


@pytest.mark.slow
def test_panels_label_their_axes_alike(tmp_path):
    table = drawn({"agents": [4, 8, 16]}, tmp_path)[1]
    table = table.assign(mean=[1, 30, 900], sd=[2, 3, 4])
    for factor, is_power in ((1, False), (1e5, True)):
        figure = draw_study(table.assign(mean=table["mean"] * factor), title="")
        assert [panel.get_yscale() for panel in figure.axes] == ["log", "log"]
        labels = [text.get_text() for panel in figure.axes for text in panel.get_yticklabels()]
        assert {"10^" in label for label in labels} == {is_power}


def test_models_on_a_list_of_networks_differ_in_colour_and_share_rows():
    table = sweep(network=["ring(agents=6)", "star(agents=6)"], model=["bvm", "cvm"], runs=5)
    panel = draw_study(table, title="").axes[0]
    assert len({bars.lines[0].get_color() for bars in panel.containers}) == 2
    assert [text.get_text() for text in panel.get_yticklabels()] == ["ring", "star"]


@pytest.mark.slow
def test_the_page_has_the_caption_of_what_is_drawn(tmp_path):
    figure, table = drawn({"e": [0.1, 1]}, tmp_path, y=["median"])
    save(figure, [str(tmp_path / "a.png")])
    text = page(tmp_path, figures=[("a.png", "A", "")], tables=[], summaries=[], judged=False)
    assert f"\n{figure.caption}\n" in text
    assert figure.caption.startswith("Median consensus time, against *e*.")
    assert not any(word in figure.caption for word in ("(b)", "exact", "next order", "meeting"))
    assert "exact" in draw_study(table.assign(exact_mean=1.0), title="").caption
    assert (
        "give no median"
        in draw_study(table.assign(median=float("nan")), title="", y=["median"]).caption
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"agents": 30, "e": 1, "i": 1},
        {"agents": 30, "model": "bvm", "exact": False},
        {"network": "complete(agents=6)", "realisations": 2, "method": "ancestry"},
        {"network": "two_cliques(agents=6, links=[1, 2])", "placement": "first"},
    ],
    ids=str,
)
def test_x_may_be_any_numeric_column_of_the_table(keys):
    section = {"studies": {"a": keys}}
    section = {"networks": section} if "network" in keys else section
    config = load_config([], [f"{key}={json.dumps(value)}" for key, value in section.items()])
    [study] = own_studies(config, config["studies"] or config["networks"]["studies"])
    numbers = sweep(**keys, runs=20).select_dtypes("number")
    assert set(numbers.dropna(axis=1, how="all")) <= set(numeric_columns(study)) <= set(numbers)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"x": "tua"}, "x: 'tua' cannot be the axis; did you mean 'tau'"),
        ({"x": ["N", "links"]}, "x: 'links' cannot"),
        ({"x": "e", "model": "bvm"}, "x: 'e' cannot"),
        ({"x": ["e", "i"], "e": [1, 2], "i": [1, 2], "agents": range(5, 18)}, "x: .* 26 heat maps"),
        ({"y": "medain"}, "y: .*did you mean 'median'"),
        (
            {"y": "q05", "network": "ring(agents=5)", "method": "ancestry"},
            "y: .* ancestry does not give it",
        ),
    ],
)
def test_axes_are_checked_before_anything_is_simulated(keys, message):
    with pytest.raises(InputError, match=f"^{message}"):
        sweep(**keys, progress=lambda _: pytest.fail("it simulated"))


def test_a_recipes_spread_is_not_the_spread_between_draws():
    rates = "gamma(mean=1, spread=[0.1, 0.5])"
    table = sweep(network="complete(agents=6)", c=rates, realisations=2, runs=5)
    [(points, _, _)] = draw_study(table, title="", x="spread").axes[0].containers
    assert points.get_xdata().tolist() == [0.1, 0.5]
