"""Figure N4: the paper's formulas against simulations of very large complete graphs."""

from concealed_voter.paper.shared.cells import equal_layers, network_study, runs_key, single
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, parts, style
from concealed_voter.paper.shared.networks import ANCESTRY, unit_line
from concealed_voter.study.options import CELL
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Many, Section
from concealed_voter.study.study import Study
from concealed_voter.theory.formulas import entropy, tau_cvm, unit_sd

_SIZES = """
  - {agents: [10, 20, 50, 100, 300], runs: 20000}
  - {agents: 1000, runs: 8000}
  - {agents: 10000, runs: 2000}
  - {agents: 100000, runs: 500}"""

STUDY = "figure4"
KEYS = {
    "figure4": Section(
        "Figure N4: the paper's formulas against large complete graphs.",
        **single(*"cei"),
        sizes=Many(
            "larger graphs cost more, so they get fewer runs",
            {"agents": CELL["agents"], "runs": runs_key("1000")},
            _SIZES,
        ),
    )
}


def make_study(config: Request) -> Study:
    own = config["networks"]["figure4"]
    study, add = network_study(STUDY, own, config)
    for size in own["sizes"]:
        graphs = [f"complete(agents={agents})" for agents in size["agents"]]
        add(equal_layers(own), graphs, size.place("agents"), runs=size["runs"])
    return study


def draw(cells: DataFrame) -> Figure:
    cells = cells.sort_values("agents")
    figure = Figure(figsize=(style.PAGE, 3.2))
    raw, ratio = panels = figure.subplots(1, 2)
    c, e, i = cells[["c", "e", "i"]].iloc[0]
    unit = tau_cvm(c, e, i) * cells.agents / c
    statistics = (("mean", entropy, "-", "(28)"), ("sd", unit_sd, "--", "(30)"))
    key = []
    for (name, shape, dash, equation), look in zip(statistics, parts.looks(), strict=False):
        formula, simulated, error = unit * cells.m.map(shape), cells[name], cells[f"{name}_se"]
        raw.plot(cells.agents, formula, color=look["color"], linestyle=dash, linewidth=0.8)
        parts.points(raw, cells.agents, simulated, error, look)
        aside = 0.93 if name == "mean" else 1.07
        parts.points(ratio, cells.agents * aside, simulated / formula, error / formula, look)
        key.append(key_entry(style.MOMENTS[name], mfc="white", **look))
        key.append(key_entry(f"equation {equation}", color=look["color"], linestyle=dash))

    unit_line(ratio)
    raw.set(yscale="log", ylabel="time")
    ratio.set(ylabel="simulation / formula")
    for panel in panels:
        panel.set(xscale="log", xlabel="number of agents $N$")
    style.letter_panels(
        panels, [f"CVM, {style.rates_text(c, e, i)}", "over the formulas (symbols set apart)"]
    )
    title = f"Complete graph, half the agents red.  Symbols: {ANCESTRY}"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure
