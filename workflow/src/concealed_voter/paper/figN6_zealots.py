"""Figure N6: how far public opinion swings between opposed zealots, and how many are hypocrites.

The formulas are derived in docs/long-run.md.
"""

from fractions import Fraction
from typing import Any

from concealed_voter.paper.shared.cells import equal_layers
from concealed_voter.paper.shared.deferred import (
    DataFrame,
    Figure,
    add_networks,
    key_entry,
    np,
    parts,
    style,
    ticker,
)
from concealed_voter.paper.shared.keys import runs_key, single
from concealed_voter.study.options import CELL, ZEALOTS, parse_positive
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Section
from concealed_voter.study.study import Study
from concealed_voter.study.times import LONG_RUN
from concealed_voter.support.errors import InputError
from concealed_voter.support.number import parse_whole
from concealed_voter.theory.formulas import tau_cvm


def _parse_zealots(value: Any) -> int:
    if (zealots := parse_whole(value, minimum=2)) % 2:
        raise InputError(f"half of the zealots are red, so expected an even number, not {value}")
    return zealots


STUDY = "paper.n6"
KEYS = {
    "figure6": Section(
        "Figure N6: the opinions in the long run, on the complete graph with opposed zealots.",
        {
            **single(*"cei", agents="400"),
            # With c = 0 or i = 0, other opinions than the zealots' would never change either.
            **{key: Option(CELL[key].help, parse_positive, CELL[key].default) for key in "ci"},
            "zealots": Option(
                "how many agents are zealots, half of them red",
                _parse_zealots,
                "[2, 4, 8, 16, 32]",
                varies=True,
            ),
            "runs": runs_key("400"),
        },
    )
}


def make_study(config: Request) -> Study:
    """Return a study of the long run, with the BVM and the CVM at each number of zealots."""
    own = config["networks"]["figure6"]
    study = Study(STUDY, STUDY, own.place(), times=LONG_RUN)
    complete, place = [f"complete(agents={own['agents']})"], own.place("agents")
    for zealots in own["zealots"]:
        sides = Request(dict.fromkeys(ZEALOTS, zealots // 2), lambda *_: own.place("zealots"))
        grid = equal_layers(sides, model=["bvm", "cvm"], **{key: own[key] for key in "cei"})
        add_networks(study, grid, complete, place, seed=config["seed"], runs=own["runs"])
    return study


def drawing_options(config: Request) -> dict[str, list[Fraction]]:
    """Return the rates. The table's own are averages, which count each zealot's c as 0."""
    return {"rates": [config["networks"]["figure6"][key] for key in "cei"]}


def closed_form(zealots: float, c: float, e: float, i: float) -> tuple[float, float]:
    """Return σ of the public's red share, and the mean share of hypocrites, at large N.

    This is ours, and heuristic. Half the zealots are red. With e = 0, σ is that of the BVM.
    """
    effective_zealots = tau_cvm(c, e, i) * i / (e + i) * zealots
    merges = 1 / (1 + effective_zealots)  # the chance that two lineages merge before a zealot
    return merges**0.5 / 2, (1 - merges) * c / (c + e + i) / 2


def exact_values(zealots: float, agents: int, c: float, e: float, i: float) -> tuple[float, float]:
    """Return σ of the public's red share, and the mean share of hypocrites, exactly at finite N.

    These hold in the long run on the complete graph, if half the zealots are red.

    Two opinions are equal if their lineages merge before either reaches a zealot, and independent
    if not. The chance to merge first solves one linear equation for each state of the pair: both
    public, one public and one private, both private, and the two opinions of a single agent.
    `moves` has the rates between these four states, and `free` counts those who are no zealots.
    """
    free, to_one = agents - zealots, c / agents  # the rate of copying one particular agent
    moves = np.array(
        [
            [0, 2 * e, 0, 0],
            [i, 0, e, to_one],
            [0, 2 * i, 0, 0],
            [0, (free - 1) * to_one, 0, 0],
        ]
    )
    merging = np.array([2 * to_one, 0, 0, e + i])
    to_a_zealot = zealots * to_one * np.array([2, 1, 0, 1])
    leaving = moves.sum(axis=1) + merging + to_a_zealot
    both_public, _, _, single_agent = np.linalg.solve(np.diag(leaving) - moves, merging)
    variance = (free + free * (free - 1) * both_public) / (4 * agents**2)
    return variance**0.5, free / agents * (1 - single_agent) / 2


def draw(cells: DataFrame, *, rates: list[str]) -> Figure:
    """Draw σ of public opinion and the share of hypocrites against the number of zealots.

    `rates` are c, e and i, as text. The symbols are simulated, and the lines are the closed form
    for large N and the exact values.
    """
    c, e, i = (float(Fraction(rate)) for rate in rates)
    cells = cells.assign(zealots=cells.red_zealots + cells.blue_zealots)
    figure = Figure(figsize=(style.PAGE, 3.2))
    swings, hypocrisy = panels = figure.subplots(1, 2)
    agents = int(cells.agents.iloc[0])
    zealots = np.geomspace(cells.zealots.min() / 1.2, min(cells.zealots.max() * 1.2, agents), 100)
    key = []
    for model, series in cells.groupby("model"):
        colour, marker = style.MODEL_LOOK[model]
        look = {"color": colour, "marker": marker}
        own = (c, e if model == "cvm" else 0, i)  # if e = 0, the public layer is a BVM
        curves = {
            "-": np.array([closed_form(each, *own) for each in zealots]),
            ":": np.array([exact_values(each, agents, *own) for each in zealots]),
        }
        shown = [(swings, "external_sd")]
        if model == "cvm":
            shown.append((hypocrisy, "hypocrites_mean"))
        for number, (panel, column) in enumerate(shown):
            parts.points(panel, series.zealots, series[column], series[f"{column}_se"], look)
            for dash, values in curves.items():
                panel.plot(zealots, values[:, number], color=colour, linestyle=dash, linewidth=0.9)
        key.append(key_entry(model.upper(), mfc="white", **look))

    key.append(key_entry(r"closed form, $Z \ll N$", linewidth=0.9))
    key.append(key_entry(f"exact at $N$ = {agents}", linestyle=":", linewidth=0.9))
    for panel in panels:
        panel.set(xscale="log", xmargin=0, xlabel="number of zealots $Z$")
        panel.set_ylim(0, 1.05 * panel.get_ylim()[1])
        panel.xaxis.set_major_locator(ticker.LogLocator(base=2))
        panel.xaxis.set_minor_locator(ticker.NullLocator())
        panel.xaxis.set_major_formatter("{x:g}")
    swings.set(ylabel=r"standard deviation $\sigma$ of $\rho_R$")
    hypocrisy.set(ylabel="mean share of hypocrites")
    style.letter_panels(panels, ["swings of public opinion", "hypocrites (the BVM has none)"])
    title = f"Half the zealots red, {style.rates_text(c, e, i)}.  "
    title += "Symbols: draws from the long run ± 1 standard error"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure
