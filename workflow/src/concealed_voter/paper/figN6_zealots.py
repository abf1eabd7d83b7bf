"""Figure N6: how far public opinion swings between opposed zealots, and how many are hypocrites.

The closed form is ours and heuristic, and is derived in docs/long-run.md.
"""

from typing import Any

from concealed_voter.paper.shared.cells import equal_layers, network_study, runs_key, single
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, np, parts, style
from concealed_voter.study.options import CELL, ZEALOTS, parse_positive
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Section
from concealed_voter.study.settings import read_settings
from concealed_voter.study.study import Study
from concealed_voter.study.times import LONG_RUN
from concealed_voter.support.errors import InputError
from concealed_voter.support.number import parse_whole
from concealed_voter.theory.formulas import tau_cvm


def _parse_zealots(value: Any) -> int:
    if (zealots := parse_whole(value, minimum=2)) % 2:
        raise InputError(f"half of the zealots are red, so expected an even number, not {value}")
    return zealots


# With c = 0 or i = 0, other opinions than the zealots' would never change either.
_POSITIVE = {key: Option(CELL[key].help, parse_positive, CELL[key].default) for key in "ci"}
STUDY = "paper.n6"
KEYS = {
    "figure6": Section(
        "Figure N6: the opinions in the long run, on the complete graph with opposed zealots.",
        **single(*"cei", agents="400") | _POSITIVE,
        zealots=Option(
            "how many agents are zealots, half of them red",
            _parse_zealots,
            "[2, 4, 8, 16, 32]",
            varies=True,
        ),
        runs=runs_key("400"),
    )
}


def make_study(config: Request) -> Study:
    own = config["networks"]["figure6"]
    study, add = network_study(STUDY, own, config, exact=True, times=LONG_RUN)
    complete, place = [f"complete(agents={own['agents']})"], own.place("agents")
    for zealots in own["zealots"]:
        sides = Request(dict.fromkeys(ZEALOTS, zealots // 2), lambda *_: own.place("zealots"))
        grid = equal_layers(sides, model=["bvm", "cvm"], **{key: own[key] for key in "cei"})
        add(grid, complete, place)
    return study


def closed_form(zealots: Any, c: float, e: float, i: float) -> tuple[Any, Any]:
    """Return σ of the public's red share, and the mean share of hypocrites, at large N."""
    effective_zealots = tau_cvm(c, e, i) * i / (e + i) * zealots
    merges = 1 / (1 + effective_zealots)  # the chance that two lineages merge before a zealot
    return merges**0.5 / 2, (1 - merges) * c / (c + e + i) / 2


def draw(cells: DataFrame) -> Figure:
    cells = cells.assign(zealots=cells.red_zealots + cells.blue_zealots).sort_values("zealots")
    settings = read_settings(cells[cells.model == "cvm"].iloc[0].to_dict())
    c, e, i, agents = settings["c"], settings["e"], settings["i"], cells.agents.iloc[0]
    figure = Figure(figsize=(style.PAGE, 3.2))
    swings, hypocrisy = panels = figure.subplots(1, 2)
    zealots = np.geomspace(cells.zealots.min() / 1.2, min(cells.zealots.max() * 1.2, agents), 100)
    exact = parts.EXACT | {"linestyle": ":", "linewidth": 0.9, "mec": "black"}
    key = []
    for model, series in cells.groupby("model"):
        look = style.model_look(model, markersize=4.5, mfc="none")
        crosses = exact | {"color": look["color"]}
        # If e = 0, the public layer is a BVM.
        sd, hypocrites = closed_form(zealots, c, e if model == "cvm" else 0, i)
        shown = [(swings, "external_sd", sd)]
        if model == "cvm":
            shown.append((hypocrisy, "hypocrites_mean", hypocrites))
        for panel, column, curve in shown:
            parts.points(panel, series.zealots, series[column], series[f"{column}_se"], look)
            panel.plot(zealots, curve, color=look["color"], linewidth=0.9)
            panel.plot(series.zealots, series[f"exact_{column}"], **crosses)
        key.append(key_entry(model.upper(), **look))

    key.append(key_entry(r"closed form, $Z \ll N$", linewidth=0.9))
    key.append(key_entry(f"exact at $N$ = {agents}", **exact))
    for panel in panels:
        panel.set_xscale("log", base=2)
        panel.set(xmargin=0, xlabel="number of zealots $Z$")
        panel.xaxis.set_major_formatter("{x:g}")
    swings.set_yscale("log", nonpositive="mask")  # σ is 0 if all are zealots
    style.plain_log_ticks(swings.yaxis, 1, 2, 3, 5, 7)
    swings.set(ylabel=r"standard deviation $\sigma$ of $\rho_R$")
    hypocrisy.set(ylabel="mean share of hypocrites")
    style.letter_panels(panels, ["swings of public opinion", "hypocrites (the BVM has none)"])
    title = f"Half the zealots red, {style.rates_text(c, e, i)}.  "
    title += f"Symbols: {cells.runs.iloc[0]} draws from the long run ± 1 standard error"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure
