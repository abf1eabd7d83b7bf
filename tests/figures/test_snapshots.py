"""`draw` shows the agents of the run that `trajectory` follows."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.library import drawings

pytestmark = pytest.mark.xdist_group("simulators")


def opposed(**changes):
    """A ring on which agent 0 is a red zealot and agent 11 a blue one."""
    start = np.arange(12) < 6
    keys = {"c": [0, *[1] * 10, 0], "external": start, "internal": start, "stubborn": True}
    return cv.make_network_cell("ring(agents=12)", **keys | changes)


def marks(panel):
    """For the rims, and then the cores: their centres, and whether they are red."""
    for shapes in (each for each in panel.collections if isinstance(each, PolyCollection)):
        centres = np.array([path.vertices[:-1].mean(axis=0) for path in shapes.get_paths()])
        yield centres.reshape(-1, 2), [red > blue for red, _, blue, _ in shapes.get_facecolor()]


@pytest.mark.parametrize(
    "network",
    ["torus(agents=16)", "ring(agents=12)", "complete(agents=12)", nx.star_graph("hzyxwvutsrq")],
    ids=["torus", "ring", "complete", "named"],
)
def test_each_mark_holds_both_opinions(network):
    cell = cv.make_network_cell(network)
    table = cv.trajectory(cell, times=[0, 2], seed=3, per_agent=True)
    panels = cv.draw(cell, times=[0, 2], seed=3).axes
    [(layout, _), _] = marks(cv.draw(cell, times=0, seed=4).axes[0])
    assert pdist(layout).min() > 0.2
    for panel, (_, state) in zip(panels, table.groupby("time"), strict=True):
        (places, public), (cores, private) = marks(panel)
        hypocrites = (state.external != state.internal).to_numpy()
        assert places == pytest.approx(layout) and cores == pytest.approx(layout[hypocrites])
        assert public == state.external.tolist() and private == state.internal[hypocrites].tolist()


def test_a_torus_is_a_lattice_row_by_row():
    [(places, _), _] = marks(cv.draw(cv.make_network_cell("torus(agents=16)"), times=0).axes[0])
    lattice = [(column, -row) for row in range(4) for column in range(4)]
    assert 2 * (places - places[0]) == pytest.approx(np.array(lattice))


def test_edges_join_the_marks_of_neighbours():
    panel = cv.draw(cv.make_network_cell(nx.path_graph(12), model="bvm"), times=0).axes[0]
    [(places, _), _] = marks(panel)
    ends = np.array(panel.collections[0].get_segments())
    agents = np.linalg.norm(ends[:, :, None] - places, axis=-1).argmin(axis=-1)
    assert sorted(map(sorted, agents.tolist())) == [[n, n + 1] for n in range(11)]


@pytest.mark.parametrize(
    ("cell", "times", "message"),
    [
        (lambda: cv.make_network_cell("ring(agents=1001)"), [0], "1,001 agents are too many"),
        (lambda: cv.make_network_cell("torus(agents=10201)"), [0], "10,201 agents are too many"),
        (lambda: cv.make_network_cell("ring(agents=5)"), range(13), "times: 13 panels"),
        (lambda: cv.make_cell(agents=5), [0], r"use make_network_cell\('complete\(agents=5\)'\)"),
        (lambda: cv.make_cell(agents=2000), [0], "2,000 agents are too many"),
        (lambda: cv.make_cell(model="tlvm"), [0], "the TLVM .* has no agents to draw$"),
        (lambda: "ring(agents=5)", [0], "a cell from make_network_cell, not a str"),
        (opposed, None, "^times: consensus may never come.*times to draw[^`-]*'long-run'$"),
        (opposed, "unanimous", "^times: consensus may never come"),
    ],
)
def test_it_refuses_before_it_simulates(cell, times, message, monkeypatch):
    monkeypatch.delattr(drawings, "path_frame")
    with pytest.raises(cv.InputError, match=message):
        cv.draw(cell(), times=times)


@pytest.mark.parametrize(
    ("changes", "zealots", "partisans"),
    [
        ({}, [0, 11], []),
        ({"model": "bvm"}, [0, 11], []),
        ({"i": [1, 1, 0, *[1] * 9]}, [0, 11], [2]),
        ({"internal": np.zeros(12, bool)}, [11], []),  # agent 0 may yet say what she thinks
        ({"f": [1, *[0] * 11], "friends": "complete(agents=12)"}, [11], []),
    ],
)
def test_those_who_never_change_are_marked(changes, zealots, partisans):
    panel = Figure().subplots()
    cv.draw(opposed(**changes), times=0, ax=panel)
    (places, _), _, *dots = marks(panel)
    [outlines] = (each.get_segments() for each in panel.collections if each.zorder == 4)

    def agents_at(centres):
        return [np.linalg.norm(places - centre, axis=1).argmin() for centre in centres]

    assert agents_at(outline.mean(axis=0) for outline in outlines) == zealots
    assert agents_at(centre for centres, _ in dots for centre in centres) == partisans
    key = " ".join(text.get_text() for text in panel.get_legend().texts)
    assert "zealot" in key and ("partisan" in key) == bool(partisans)


def test_width_style_and_axes():
    cell = cv.make_network_cell("ring(agents=6)")
    figure = cv.draw(cell, width="86 mm", style={"font.size": 7})
    assert figure.get_figwidth() == pytest.approx(86 / 25.4)
    assert figure.axes[0]._left_title.get_size() == 7
    own = Figure()
    *panels, other = own.subplots(1, 3)
    assert cv.draw(cell, ax=panels) is own and not (own.legends or other.has_data())
    end = cv.trajectory(cell).time.max()
    assert [panel.get_title() for panel in panels] == ["$t$ = 0", f"$t$ = {end:.4g}"]
    with pytest.raises(cv.InputError, match=r"^ax: this figure has 3 panels"):
        cv.draw(cell, times=[0, 1, 2], ax=panels)


def test_the_command_line_draws_too(tmp_path):
    flags = ["--network", "ring(agents=8)", "--per-agent", "--times", "0,10,100"]
    main(["trajectory", *flags, "--output", str(tmp_path / "x.svg")])
    assert all(text in (tmp_path / "x.svg").read_text() for text in ("$t$ = 100", "thinks blue"))
