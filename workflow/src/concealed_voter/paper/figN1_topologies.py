"""Figure N1: on every topology, the CVM's mean consensus time is near 2 t_meet H(m)."""

from concealed_voter.model.parameters import parse_fraction
from concealed_voter.paper.shared.cells import equal_layers, network_study, runs_key, single
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, np, parts, style
from concealed_voter.paper.shared.networks import (
    ANCESTRY,
    MEETING,
    OVER_PREDICTION,
    name_and_size,
    over_prediction,
    quotient,
    unit_line,
)
from concealed_voter.study.options import NETWORK
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Section
from concealed_voter.study.study import Study
from concealed_voter.support.errors import InputError
from concealed_voter.theory.formulas import entropy

_TOPOLOGIES = """
  - complete(agents=400)
  - erdos_renyi(agents=400, degree=8)
  - random_regular(agents=400, degree=3)
  - barabasi_albert(agents=400, links=3)
  - watts_strogatz(agents=400, degree=4, rewiring=0.1)
  - torus(agents=400)
  - karate_club()
  - ring(agents=100)"""

STUDY = "figure1"
KEYS = {
    "topologies": NETWORK["network"]._replace(
        help="the recipes or files for Figures N1 and N2", default=_TOPOLOGIES
    ),
    "figure1": Section(
        "Figure N1: the CVM's mean against m on each topology.",
        **single(*"cei"),
        red=Option(
            "fractions who start red in both layers; the rest are blue in both",
            parse_fraction,
            "[0.05, 0.2, 0.35, 0.5, 0.7, 0.9]",
            varies=True,
        ),
        runs=runs_key("3000"),
    ),
}


def make_study(config: Request) -> Study:
    own = config["networks"]["figure1"]
    study, add = network_study(STUDY, own, config)
    if not any(0 < red < 1 for red in own["red"]):
        raise InputError(f"{own.place('red')}: every start is a consensus already")
    topologies, place = config["networks"]["topologies"], config["networks"].place("topologies")
    for red in own["red"]:
        add(equal_layers(own, red), topologies, place)
    return study


def draw(cells: DataFrame) -> Figure:
    networks = cells.groupby("network", sort=False)
    figure = Figure(figsize=(style.PAGE, 3.27 + 0.17 * (networks.ngroups // 3)))
    raw, collapsed, ratio = panels = figure.subplots(1, 3)
    # The points crowd towards the ends, where the curves are steep.
    grid = np.sin(np.linspace(0, np.pi / 2, 201)) ** 2
    curve = np.array([entropy(m) for m in grid])
    collapsed.plot(grid, curve, color="black", linewidth=0.9)
    unit_line(ratio)

    key = []
    for (network, group), look in zip(networks, parts.looks(), strict=False):
        key.append(key_entry(name_and_size(network, group.agents.iloc[0]), mfc="white", **look))
        unit, unit_se = 2 * group.theory_t_meet, 2 * group.theory_t_meet_se
        raw.plot(grid, unit.iloc[0] * curve, color=look["color"], linewidth=0.8)
        shown = {
            raw: (group["mean"], group.mean_se),
            collapsed: quotient(group["mean"], group.mean_se, unit, unit_se),
            ratio: over_prediction(group.where(group.theory_mean > 0)),
        }
        doubtful = parts.is_filled(group, "theory_caution")
        for panel, (value, error) in shown.items():
            parts.points(panel, group.m, value, error, look)
            panel.plot(group.m[doubtful], value[doubtful], linestyle="none", zorder=4, **look)
    if count := parts.is_filled(cells, "theory_caution").sum():
        label = f"filled: theory doubtful, in {count} of {len(cells)} cells"
        key.append(key_entry(label, marker="o"))

    raw.set(ylabel=style.MOMENTS["mean"], ylim=(0, None))
    collapsed.set(ylabel=rf"$\mu\,/\,({MEETING})$", ylim=(0, None))
    ratio.set(ylabel=OVER_PREDICTION)
    for panel in panels:
        panel.set(xlabel="initial $m$", xlim=(0, 1))
    rates = style.rates_text(*cells[["c", "e", "i"]].iloc[0])
    style.letter_panels(panels, ["as simulated", "rescaled", "over the prediction"])
    lines = rf"solid lines: $\mu$ = ${MEETING}\,H(m)$"
    title = f"CVM, {rates}.  Symbols: {ANCESTRY}; {lines}"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=3)
    return figure
