"""Figures N1 and N2: what the graph does to the consensus time, and to the CVM's slow-down."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures import parts, style
from concealed_voter.figures.parts import MEETING, PREDICTION, SIMULATION
from concealed_voter.figures.style import MOMENTS, PAGE, key_entry
from concealed_voter.theory.formulas import entropy, tau_cvm

# Crowded towards the ends, where the curves are steep.
_M = np.sin(np.linspace(0, np.pi / 2, 201)) ** 2


def draw_topologies(cells: pd.DataFrame) -> Figure:
    networks = cells.groupby("network", sort=False)
    figure = Figure(figsize=(PAGE, 3.1 + 0.17 * -(-networks.ngroups // 3)))
    raw, collapsed, ratio = panels = figure.subplots(1, 3)
    curve = np.array([entropy(m) for m in _M])
    collapsed.plot(_M, curve, color="black", linewidth=0.9)
    parts.unit_line(ratio)

    key = []
    for (network, group), look in zip(networks, parts.looks(), strict=False):
        key.append(
            key_entry(parts.network_name(network, group.agents.iloc[0]), mfc="white", **look)
        )
        unit, unit_se = 2 * group.theory_t_meet, 2 * group.theory_t_meet_se
        raw.plot(_M, unit.iloc[0] * curve, color=look["color"], linewidth=0.8)
        parts.points(raw, group.m, group["mean"], group.mean_se, look)
        rescaled = parts.quotient(group["mean"], group.mean_se, unit, unit_se)
        parts.points(collapsed, group.m, *rescaled, look)
        mixed = group[group.theory_mean > 0].sort_values("m")
        parts.points(ratio, mixed.m, *parts.over_prediction(mixed), look)

    raw.set(ylabel=MOMENTS["mean"], ylim=(0, None))
    collapsed.set(ylabel=rf"$\mu\,/\,({MEETING})$", ylim=(0, None))
    ratio.set(ylabel=rf"$\mu\,/\,[{MEETING}\,H(m)]$")
    for panel in panels:
        panel.set(xlabel="initial $m$", xlim=(0, 1))
    rates = style.rates_text(*cells[["c", "e", "i"]].iloc[0])
    style.letter_panels(panels, ["as simulated", "rescaled", "over the prediction"])
    title = f"CVM, {rates}.  Symbols: {SIMULATION}; solid lines: $\\mu$ = {PREDICTION}"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=3)
    return figure


def draw_slowdown(cells: pd.DataFrame) -> Figure:
    bvm, cvm = cells[cells.model == "bvm"], cells[cells.model == "cvm"]
    pairs = cvm.merge(bvm, on=["network", "c"], suffixes=("", "_bvm"))
    networks = cells.drop_duplicates("network")
    pairs["row"] = pairs.network.map({name: row for row, name in enumerate(networks.network)})
    rate_sets = pairs.groupby(["c", "e", "i"], sort=False)

    rows = -(-rate_sets.ngroups // 2)
    figure = Figure(figsize=(PAGE, 0.5 + rows * (0.8 + 0.24 * len(networks))))
    grid = figure.subplots(rows, min(2, rate_sets.ngroups), sharey=True, squeeze=False)
    panels = list(grid.flat)
    for panel in panels[rate_sets.ngroups :]:
        panel.remove()
    for panel, (rates, group) in zip(panels, rate_sets, strict=False):
        _draw_rate_set(panel, group, *rates)
    names = map(parts.network_name, networks.network, networks.agents)
    panels[0].set_yticks(range(len(networks)), list(names))
    panels[0].set_ylim(len(networks) - 0.5, -0.5)
    titles = [style.rates_text(*rates) for rates, _ in rate_sets]
    style.letter_panels(panels[: len(titles)], titles)

    key = [
        key_entry(SIMULATION, marker="o", color=style.RED),
        key_entry(r"ratio of $t_\mathrm{meet}$", marker="|", markersize=9, mew=1, color=style.BLUE),
        key_entry(r"$\tau_\mathrm{CVM}$, equation (31)", linewidth=0.9),
        key_entry("$1 + e/i$", linestyle="--", linewidth=0.9),
    ]
    figure.legend(handles=key, loc="outside lower center", ncols=4)
    return figure


def _draw_rate_set(panel: Axes, pairs: pd.DataFrame, c: float, e: float, i: float) -> None:
    ratio, error = parts.quotient(pairs["mean"], pairs.mean_se, pairs.mean_bvm, pairs.mean_se_bvm)
    panel.axvline(tau_cvm(c, e, i), color="black", linewidth=0.9)
    panel.axvline(1 + e / i, color="black", linewidth=0.9, linestyle="--")
    predicted = pairs.theory_t_meet / pairs.theory_t_meet_bvm
    panel.plot(predicted, pairs.row, "|", markersize=9, mew=1, color=style.BLUE, zorder=3)
    panel.errorbar(ratio, pairs.row, xerr=error, fmt="o", color=style.RED, elinewidth=0.8, zorder=4)
    panel.set(xlabel=r"slow-down $\mu_\mathrm{CVM}\,/\,\mu_\mathrm{BVM}$")
    panel.grid(axis="y")
    panel.margins(x=0.08)
