"""Figures N3 and N4: populations with unequal rates, and very large ones."""

import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures import style
from concealed_voter.figures.style import MOMENTS, PAGE, key_entry
from concealed_voter.formulas import entropy, tau_cvm, unit_sd
from concealed_voter.networks.figures import parts
from concealed_voter.networks.figures.parts import MEETING, PREDICTION, SIMULATION

_VARIED = (("cvm", "c"), ("cvm", "e"), ("cvm", "i"), ("bvm", "c"))


def draw_rate_spread(cells: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(PAGE, 3.3))
    effect, ratio = panels = figure.subplots(1, 2)
    cells = cells.assign(spread=cells[["c_spread", "e_spread", "i_spread"]].max(axis=1))
    key = []
    for (model, rate), look in zip(_VARIED, parts.looks(), strict=False):
        of_model = cells[cells.model == model]
        is_equal = of_model.spread == 0
        equal = of_model[is_equal].iloc[0]
        drawn = of_model[of_model[f"{rate}_spread"] > 0]
        series = pd.concat([of_model[is_equal], drawn]).sort_values("spread")
        spread = series.spread
        effect.plot(spread, series.theory_mean / equal["mean"], color=look["color"], linewidth=0.8)
        slowdown = parts.quotient(drawn["mean"], drawn.mean_se, equal["mean"], equal.mean_se)
        parts.points(effect, drawn.spread, *slowdown, look)
        parts.points(ratio, spread, *parts.over_prediction(series), look, linestyle=":", lw=0.6)
        key.append(key_entry(f"{model.upper()}, ${rate}$ varies", mfc="white", **look))

    effect.set(ylabel=r"$\mu$ over $\mu$ at equal rates")
    ratio.set(ylabel=rf"$\mu\,/\,[{MEETING}\,H(m)]$")
    for panel in panels:
        panel.set(xlabel="spread of the rate (standard deviation / mean)")
        parts.unit_line(panel)
    equal = cells[(cells.model == "cvm") & (cells.spread == 0)].iloc[0]
    titles = [parts.network_name(equal.network, equal.agents), "over the prediction"]
    style.letter_panels(panels, titles)
    rates = style.rates_text(equal.c, equal.e, equal.i)
    title = f"Lognormal about {rates}.  Symbols: {SIMULATION}; solid lines: $\\mu$ = {PREDICTION}"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure


def draw_large_populations(cells: pd.DataFrame) -> Figure:
    cells = cells.sort_values("agents")
    figure = Figure(figsize=(PAGE, 3.2))
    raw, ratio = panels = figure.subplots(1, 2)
    c, e, i = cells[["c", "e", "i"]].iloc[0]
    unit = tau_cvm(c, e, i) * cells.agents / c
    moments = (("mean", entropy, "-", "(28)"), ("sd", unit_sd, "--", "(30)"))
    key = []
    for (name, shape, dash, equation), look in zip(moments, parts.looks(), strict=False):
        formula, simulated, error = unit * cells.m.map(shape), cells[name], cells[f"{name}_se"]
        raw.plot(cells.agents, formula, color=look["color"], linestyle=dash, linewidth=0.8)
        parts.points(raw, cells.agents, simulated, error, look)
        parts.points(ratio, cells.agents, simulated / formula, error / formula, look, capsize=1.5)
        key.append(key_entry(MOMENTS[name], mfc="white", **look))
        key.append(key_entry(f"equation {equation}", color=look["color"], linestyle=dash))

    parts.unit_line(ratio)
    raw.set(yscale="log", ylabel="time")
    ratio.set(ylabel="simulation / formula")
    for panel in panels:
        panel.set(xscale="log", xlabel="number of agents $N$")
    style.letter_panels(panels, [f"CVM, {style.rates_text(c, e, i)}", "over the paper's formulas"])
    title = f"Complete graph, half the agents red.  Symbols: {SIMULATION}"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure
