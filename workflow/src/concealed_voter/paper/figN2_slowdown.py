"""Figure N2: how much slower the CVM is than the BVM, on each topology of Figure N1."""

import re
from functools import partial
from typing import Any

from concealed_voter.model.parameters import parse_agents
from concealed_voter.paper.shared.cells import (
    RATE_SETS,
    equal_layers,
    network_study,
    runs_key,
    single,
)
from concealed_voter.paper.shared.deferred import (
    Axes,
    DataFrame,
    Figure,
    key_entry,
    np,
    spectrum,
    style,
)
from concealed_voter.paper.shared.networks import name_and_size, quotient
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Many, Section
from concealed_voter.study.study import Study
from concealed_voter.support.number import parse_whole
from concealed_voter.theory.formulas import tau_cvm

STUDY = "figure2"
KEYS = {
    "figure2": Section(
        "Figure N2: the CVM's slow-down on each topology. From here on, half the agents start red.",
        rate_sets=Many("two panels for each", single(*"cei"), RATE_SETS),
        degrees=Option(
            "of the random regular graphs in the lower panels",
            partial(parse_whole, minimum=3),
            "[3, 4, 6, 10, 30]",
            varies=True,
        ),
        agents=Option("N of those graphs", parse_agents, "400"),
        runs=runs_key("3000"),
    )
}

_SLOWDOWN = r"slow-down $\mu_\mathrm{CVM}\,/\,\mu_\mathrm{BVM}$"
_BARS: dict[str, Any] = {"linestyle": "none", "elinewidth": 0.6, "capsize": 1.8, "zorder": 4}


def make_study(config: Request) -> Study:
    own = config["networks"]["figure2"]
    study, add = network_study(STUDY, own, config)
    grids = [equal_layers(rates, model=["bvm", "cvm"]) for rates in own["rate_sets"]]
    for grid in grids:
        add(grid, config["networks"]["topologies"], config["networks"].place("topologies"))
    regular = [f"random_regular(agents={own['agents']}, degree={k})" for k in own["degrees"]]
    for grid in grids:
        add(grid, regular, own.place("degrees"), label="by degree")
    return study


def draw(cells: DataFrame) -> Figure:
    bvm, cvm = cells[cells.model == "bvm"], cells[cells.model == "cvm"]
    pairs = cvm.merge(bvm, on=["network", "c"], suffixes=("", "_bvm"))
    for name in ("mean", "theory_t_meet"):
        pairs[f"{name}_ratio"], pairs[f"{name}_ratio_se"] = quotient(
            pairs[name], pairs[f"{name}_se"], pairs[f"{name}_bvm"], pairs[f"{name}_se_bvm"]
        )
    degree = pairs.network.str.extract(r"^random.regular.*degree\s*=\s*(\d+)\s*[,)]", re.I)[0]
    pairs["degree"] = degree.astype(float).where(lambda k: k >= 3)
    networks = cells[cells.label == ""].drop_duplicates("network")  # the others are "by degree"
    pairs["row"] = pairs.network.map({name: row for row, name in enumerate(networks.network)})
    rate_sets = pairs.groupby(["c", "e", "i"], sort=False)

    # Each rate set has a panel of topologies, and below it one of degrees.
    heights = [0.9 + 0.25 * len(networks), 2.3] * -(-rate_sets.ngroups // 2)
    figure = Figure(figsize=(style.PAGE, 0.5 + sum(heights)))
    columns = min(2, rate_sets.ngroups)
    grid = figure.subplots(len(heights), columns, height_ratios=heights, squeeze=False)
    names = list(map(name_and_size, networks.network, networks.agents))
    titles: dict[Axes, str] = {}
    for (rates, group), upper, lower in zip(
        rate_sets, grid[::2].flat, grid[1::2].flat, strict=False
    ):
        _draw_topologies(upper, group.dropna(subset="row"), *rates)
        upper.set_yticks(range(len(names)), names if upper in grid[:, 0] else [""] * len(names))
        upper.set_ylim(len(names) - 0.5, -0.5)
        regular = group.dropna(subset="degree")
        _draw_degrees(lower, regular, *rates)
        sizes = ", ".join(map(str, sorted(set(regular.agents))))
        titles[upper] = style.rates_text(*rates)
        titles[lower] = f"{titles[upper]},\nrandom regular graphs, $N$ = {sizes}"
    for panel in set(figure.axes) - set(titles):
        panel.remove()
    style.letter_panels(figure.axes, map(titles.__getitem__, figure.axes))

    key = [
        *(key_entry(label, **look) for label, look in _simulated().values()),
        key_entry("closed form", color=style.GREEN),
        key_entry(r"$\tau_\mathrm{CVM}$, equation (31)", linewidth=0.9),
        key_entry("$1 + e/i$", linestyle="--", linewidth=0.9),
    ]
    figure.legend(
        handles=key, loc="outside lower center", ncols=5, title="bars: ± 1 standard error"
    )
    return figure


def _simulated() -> dict[str, tuple[str, dict[str, Any]]]:
    means = {"marker": "o", "markersize": 3.4, "color": style.RED}
    meetings = {"marker": "D", "markersize": 2.6, "color": style.BLUE}
    return {
        "mean_ratio": ("ancestry method", means),
        "theory_t_meet_ratio": (r"ratio of $t_\mathrm{meet}$", meetings),
    }


def _draw_topologies(panel: Axes, pairs: DataFrame, c: float, e: float, i: float) -> None:
    panel.axvline(tau_cvm(c, e, i), color="black", linewidth=0.9)
    panel.axvline(1 + e / i, color="black", linewidth=0.9, linestyle="--")
    closed = pairs.theory_t_meet_spectrum / pairs.theory_t_meet_spectrum_bvm
    closed = closed.fillna(pairs.degree.map(lambda k: spectrum.tau_random_regular(k, c, e, i)))
    panel.plot(closed, pairs.row, "|", color=style.GREEN, markersize=13, mew=1.2, zorder=3)
    for (column, (_, look)), aside in zip(_simulated().items(), (-0.16, 0.16), strict=True):
        x, error = pairs[column], pairs[f"{column}_se"]
        panel.errorbar(x, pairs.row + aside, xerr=error, **_BARS, **look)
    panel.set(xlabel=_SLOWDOWN)
    panel.grid(axis="y")
    panel.margins(x=0.08)


def _draw_degrees(panel: Axes, pairs: DataFrame, c: float, e: float, i: float) -> None:
    degrees = np.geomspace(3, 1.5 * pairs.degree.max(), 100)
    panel.axhline(tau_cvm(c, e, i), color="black", linewidth=0.9)
    closed = [spectrum.tau_random_regular(k, c, e, i) for k in degrees]
    panel.plot(degrees, closed, color=style.GREEN)
    for (column, (_, look)), aside in zip(_simulated().items(), (0.965, 1.035), strict=True):
        panel.errorbar(pairs.degree * aside, pairs[column], pairs[f"{column}_se"], **_BARS, **look)
    panel.set(xscale="log", xlabel="degree $k$", ylabel=_SLOWDOWN, xlim=(2.6, degrees[-1]))
    panel.set_xticks(pairs.degree, [f"{k:g}" for k in pairs.degree])
    panel.minorticks_off()
