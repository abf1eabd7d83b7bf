"""A network at a few times of one run, with each agent's two opinions in one mark."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from concealed_voter.figures import scales, style
from concealed_voter.figures.parts import told_apart
from concealed_voter.figures.settings_text import time_text
from concealed_voter.figures.sheet import Sheet, usual_columns
from concealed_voter.figures.style import key_entry
from concealed_voter.model.graph import Floats, Graph, Indices
from concealed_voter.model.network_cell import NetworkCell

MOST_DRAWN_EDGES = 10_000  # more would only make the background grey
_CORE = 0.55  # the private opinion's share of a mark's width
# Sincere agents are pale, so that hypocrites stand out, in grey print too.
_PALE = {True: "#EFBF99", False: "#A6CEE4"}
_FULL = {True: style.RED, False: style.BLUE}
_NAMES = {True: "red", False: "blue"}
_DOT = 0.25  # the share of a partisan's dot
_ZEALOT: dict[str, Any] = {"markersize": 7, "mfc": "white", "mew": 1.2}
_PARTISAN: dict[str, Any] = {"markersize": 2.5, "mew": 0}
_EDGE_LOOKS = {"edge": {"color": "0.65"}, "friends": {"color": style.GREEN, "linestyle": "--"}}


def draw_snapshots(cell: NetworkCell, table: pd.DataFrame, sheet: Sheet) -> Figure:
    """Draw a panel for each time in the `table`, which holds one run, agent by agent."""
    is_torus, count = len(cell.graph.lattice) == 2, len(table) // cell.agents
    graphs = {"edge": cell.graph} | ({"friends": cell.friends} if cell.friends else {})
    edges = {name: _edges(graph) for name, graph in graphs.items()}
    places, radius = _layout(cell.graph, np.concatenate(list(edges.values())))
    if is_torus:  # the squares touch their neighbours, so the lattice needs no lines
        edges = {name: each for name, each in edges.items() if graphs[name].lattice == ()}
    drawn = {name: each for name, each in edges.items() if 0 < len(each) <= MOST_DRAWN_EDGES}
    sheet.prefer_width((style.COLUMN, 5.6, style.PAGE)[usual_columns(count) - 1])
    panels = sheet.panels(count, square=True)
    if sheet.is_own:
        sheet.figure.set_layout_engine("compressed")  # which suits square panels

    # A mark is a polygon around the agent's place: a square on a torus, and else nearly a circle.
    angles = np.pi / 4 + np.linspace(0, 2 * np.pi, 4 if is_torus else 24, endpoint=False)
    shape = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    agents = places[cell.graph.first_to_last][:, None]
    stubborn_keys = {}
    for number, panel in enumerate(panels):
        state = table.iloc[number * cell.agents : (number + 1) * cell.agents]
        public = state.external.to_numpy(bool)
        private = state.internal.to_numpy(bool) if cell.model == "cvm" else public
        differs = public != private
        for name, pairs in drawn.items():
            width = float(np.clip(8 / math.sqrt(len(pairs)), 0.15, 0.6))
            panel.add_collection(LineCollection(places[pairs], lw=width, **_EDGE_LOOKS[name]))
        is_full = differs | (cell.model == "bvm")
        colours = [(_FULL if is_full[n] else _PALE)[red] for n, red in enumerate(public)]
        cores = [_FULL[red] for red in private[differs]]
        look: dict[str, Any] = {"linewidths": 0, "snap": False, "zorder": 3}
        panel.add_collection(PolyCollection(agents + shape, facecolors=colours, **look))
        core_shapes = agents[differs] + _CORE * shape
        panel.add_collection(PolyCollection(core_shapes, facecolors=cores, **look))
        is_zealot, is_partisan = _who_never_changes(cell, differs)
        if is_zealot.any():
            outlines = agents[is_zealot] + np.vstack([shape, shape[:2]])
            weight = float(np.clip(12 * radius, 0.6, 1.3))
            panel.add_collection(LineCollection(outlines, color="black", lw=weight, zorder=4))
            stubborn_keys["zealot: never changes in public"] = _ZEALOT
        if is_partisan.any():
            dots = agents[is_partisan] + _DOT * shape
            panel.add_collection(PolyCollection(dots, facecolors="black", **look))
            stubborn_keys["partisan: never changes in private"] = _PARTISAN
        reach = np.abs(places).max() + 1.1 * radius
        panel.set(aspect="equal", xmargin=0.01, ymargin=0.01)
        for axis in (panel.xaxis, panel.yaxis):
            scales.include(axis, -reach, reach)
        panel.set_axis_off()

    times = table.time[:: cell.agents]
    titles = times.map(told_apart(times, partial(time_text, digits=4), time_text)).tolist()
    marker = "s" if is_torus else "o"
    key = _key(cell.model, marker)
    key += [key_entry(label, marker=marker, **mark) for label, mark in stubborn_keys.items()]
    if "friends" in drawn:
        key.append(key_entry("friends", lw=0.6, **_EDGE_LOOKS["friends"]))
    notes = ["rim: public opinion; core: private opinion"] if cell.model == "cvm" else []
    if is_torus:
        notes.append("opposite sides are joined")
    for name, graph in graphs.items():
        if graph.is_complete:
            notes.append("all are " + ("neighbours" if name == "edge" else "friends"))
        elif len(edges.get(name, ())) > MOST_DRAWN_EDGES:
            notes.append(f"{len(edges[name]):,} edges are not drawn")
    if any(graphs[name].directed for name in drawn):
        notes.append("directions are not shown")
    # A narrow key still fits if the figure is shrunk to a journal's column.
    return sheet.finish(key, "\n".join(notes), titles=titles, key_columns=2)


def _who_never_changes(cell: NetworkCell, is_hypocrite: Any) -> tuple[Any, Any]:
    """Return who is a zealot and who a partisan at this moment, in the order of the table.

    A partisan's private opinion has no source at all. A zealot copies nobody in public, and her
    private opinion cannot change her public one: she never voices it, or the two agree for good.
    """
    order = cell.graph.first_to_last
    copies = np.asarray(cell.copying_rates).reshape(-1, cell.agents)[:, order] > 0
    if cell.model == "bvm":
        return ~copies[0], np.zeros(cell.agents, bool)
    voices, adopts = (rates[order] > 0 for rates in (cell.arrays.e, cell.arrays.i))
    is_zealot = ~copies[0] & (~voices | ~(is_hypocrite | copies[1]))
    return is_zealot, ~(copies[1] | adopts | is_zealot)


def _key(model: str, marker: str) -> list[Any]:
    look = {"marker": marker, "markersize": 7, "mew": 0}
    if model == "bvm":
        return [key_entry(_NAMES[red], color=_FULL[red], **look) for red in _NAMES]
    key = [key_entry(f"{_NAMES[red]} in both", color=_PALE[red], **look) for red in _NAMES]
    for red in _NAMES:
        mark = look | {"markersize": 5.5, "mew": 1.7, "mec": _FULL[red], "mfc": _FULL[not red]}
        key.append(key_entry(f"says {_NAMES[red]}, thinks {_NAMES[not red]}", **mark))
    return key


def _edges(graph: Graph) -> Indices:
    """Return each pair of neighbours once, without self-loops, and none for the complete graph."""
    if graph.is_complete:
        return np.empty((0, 2), np.int64)
    pairs = np.sort(np.column_stack([graph.tails, graph.neighbours]))
    return np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)


def _layout(graph: Graph, edges: Indices) -> tuple[Floats, float]:
    """Return each node's place, within about ±1, and the radius of a mark.

    A torus is a lattice and a ring a circle. Nodes without edges to show fill a disc. Any other
    graph gets networkx's spring layout, with overlapping marks pushed apart.
    """
    size, sites = graph.size, np.argsort(graph.first_to_last)
    if graph.lattice:
        sites = np.array(graph.labels, int)
    if len(graph.lattice) == 2:
        rows, columns = np.divmod(sites, graph.lattice[1])
        step = 2 / max(graph.lattice)
        places = np.column_stack([columns - columns.mean(), rows.mean() - rows])
        return step * places, 0.95 * step / math.sqrt(2)
    if graph.lattice:
        turns = 2 * np.pi * sites / size
        return np.column_stack([np.sin(turns), np.cos(turns)]), min(0.12, 2.9 / size)
    radius = min(0.12, 0.5 / math.sqrt(size))
    if not len(edges):  # a sunflower's seeds fill a disc evenly
        angles, distances = sites * np.pi * (3 - math.sqrt(5)), np.sqrt((sites + 0.5) / size)
        return (distances * np.array([np.sin(angles), np.cos(angles)])).T, 1.3 * radius
    import networkx as nx  # slow to import

    network = nx.empty_graph(size)
    network.add_edges_from(edges.tolist())
    # One seed for all runs, so that they can be compared.
    places = np.array(list(nx.spring_layout(network, seed=1).values()), float)
    return _set_apart(places, 2.3 * radius), radius


def _set_apart(places: Floats, gap: float) -> Floats:
    """Return the places, moved until their distances are about `gap` or more.

    Springs pull a clique or a hub's leaves into a heap. In each round, the two nodes of every pair
    that is too close move apart by equal steps.
    """
    from scipy.spatial import KDTree  # slow to import

    for _ in range(300):
        first, second = KDTree(places).query_pairs(0.95 * gap, output_type="ndarray").T
        if not len(first):
            break
        between = places[first] - places[second] + 1e-9
        push = between * (gap / np.linalg.norm(between, axis=1, keepdims=True) - 1) / 2
        np.add.at(places, first, push)
        np.add.at(places, second, -push)
    return places - (places.max(axis=0) + places.min(axis=0)) / 2
