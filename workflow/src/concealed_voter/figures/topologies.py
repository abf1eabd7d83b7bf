"""Figures N1 and N2: what the graph does to the consensus time, and to the CVM's slow-down."""

import re

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures import parts, style
from concealed_voter.figures.parts import MEETING, PREDICTION, SIMULATION
from concealed_voter.figures.style import MOMENTS, PAGE, key_entry
from concealed_voter.theory.formulas import entropy, tau_cvm
from concealed_voter.theory.spectrum import tau_random_regular

# Crowded towards the ends, where the curves are steep.
_M = np.sin(np.linspace(0, np.pi / 2, 201)) ** 2
_SLOWDOWN = r"slow-down $\mu_\mathrm{CVM}\,/\,\mu_\mathrm{BVM}$"
_MET = {"marker": "|", "markersize": 9, "mew": 1, "color": style.BLUE, "linestyle": "none"}
_CLOSED = {"marker": "s", "markersize": 7, "mew": 0.9, "color": style.GREEN, "mfc": "none"}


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
    pairs["ratio"], pairs["error"] = parts.quotient(
        pairs["mean"], pairs.mean_se, pairs.mean_bvm, pairs.mean_se_bvm
    )
    degree = pairs.network.str.extract(r"^random.regular.*degree\s*=\s*(\d+)\s*[,)]", re.I)[0]
    pairs["degree"] = degree.astype(float).where(lambda k: k >= 3)
    networks = cells[cells.label == ""].drop_duplicates("network")  # the others are "by degree"
    pairs["row"] = pairs.network.map({name: row for row, name in enumerate(networks.network)})
    pairs["met"] = pairs.theory_t_meet / pairs.theory_t_meet_bvm
    rate_sets = pairs.groupby(["c", "e", "i"], sort=False)

    # Each rate set has a panel of topologies, and below it one of degrees.
    heights = [0.8 + 0.24 * len(networks), 2.2] * -(-rate_sets.ngroups // 2)
    figure = Figure(figsize=(PAGE, 0.5 + sum(heights)))
    columns = min(2, rate_sets.ngroups)
    grid = figure.subplots(len(heights), columns, height_ratios=heights, squeeze=False)
    names = list(map(parts.network_name, networks.network, networks.agents))
    titles: dict[Axes, str] = {}
    for (rates, group), upper, lower in zip(
        rate_sets, grid[::2].flat, grid[1::2].flat, strict=False
    ):
        _draw_rate_set(upper, group.dropna(subset="row"), *rates)
        upper.set_yticks(range(len(names)), names if upper in grid[:, 0] else [""] * len(names))
        upper.set_ylim(len(names) - 0.5, -0.5)
        regular = group.dropna(subset="degree")
        _draw_degrees(lower, regular, *rates)
        sizes = ", ".join(map(str, sorted(set(regular.agents))))
        titles |= {upper: style.rates_text(*rates), lower: f"random regular, $N$ = {sizes}"}
    for panel in set(figure.axes) - set(titles):
        panel.remove()
    style.letter_panels(figure.axes, map(titles.__getitem__, figure.axes))

    key = [
        key_entry(SIMULATION, marker="o", color=style.RED),
        key_entry(r"ratio of $t_\mathrm{meet}$", **_MET),
        key_entry("closed form", linestyle="-", **_CLOSED),
        key_entry(r"$\tau_\mathrm{CVM}$, equation (31)", linewidth=0.9),
        key_entry("$1 + e/i$", linestyle="--", linewidth=0.9),
    ]
    figure.legend(handles=key, loc="outside lower center", ncols=5)
    return figure


def _draw_rate_set(panel: Axes, pairs: pd.DataFrame, c: float, e: float, i: float) -> None:
    panel.axvline(tau_cvm(c, e, i), color="black", linewidth=0.9)
    panel.axvline(1 + e / i, color="black", linewidth=0.9, linestyle="--")
    closed = pairs.theory_t_meet_spectrum / pairs.theory_t_meet_spectrum_bvm
    closed = closed.fillna(pairs.degree.map(lambda k: tau_random_regular(k, c, e, i)))
    panel.plot(closed, pairs.row, linestyle="none", zorder=3, **_CLOSED)
    panel.plot(pairs.met, pairs.row, zorder=3, **_MET)
    panel.errorbar(
        pairs.ratio, pairs.row, xerr=pairs.error, fmt="o", color=style.RED, elinewidth=0.8, zorder=4
    )
    panel.set(xlabel=_SLOWDOWN)
    panel.grid(axis="y")
    panel.margins(x=0.08)


def _draw_degrees(panel: Axes, pairs: pd.DataFrame, c: float, e: float, i: float) -> None:
    degrees = np.geomspace(3, 1.5 * pairs.degree.max(), 100)
    panel.axhline(tau_cvm(c, e, i), color="black", linewidth=0.9)
    panel.plot(degrees, [tau_random_regular(k, c, e, i) for k in degrees], color=style.GREEN)
    panel.plot(pairs.degree, pairs.met, zorder=3, **_MET | {"marker": "_"})
    panel.errorbar(
        pairs.degree, pairs.ratio, pairs.error, fmt="o", color=style.RED, elinewidth=0.8, zorder=4
    )
    panel.set(xscale="log", xlabel="degree $k$", ylabel=_SLOWDOWN, xlim=(2.6, degrees[-1]))
    panel.set_xticks(pairs.degree, [f"{k:g}" for k in pairs.degree])
    panel.minorticks_off()
