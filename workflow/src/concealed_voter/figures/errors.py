"""Figures S2 to S4: how far simulation and formula are from the exact answer."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from concealed_voter.figures import style
from concealed_voter.figures.moments import rate_sets
from concealed_voter.figures.style import MODEL_LOOK, PAGE, key_entry

_SYMBOL = {"mean": r"\mu", "sd": r"\sigma"}
_BAND = "0.91"


def draw_red_wins(*studies: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(PAGE, 3.1))
    direct, residual = figure.subplots(1, 2)
    direct.plot([0, 1], [0, 1], color="black", linewidth=0.8)
    _noise_band(residual)
    key = []
    for cells in studies:
        model = cells.model.iloc[0]
        colour, marker = MODEL_LOOK[model]
        look = {"marker": marker, "color": colour, "markerfacecolor": "none", "linestyle": "none"}
        direct.errorbar(cells.m, cells.p_red, cells.p_red_se, elinewidth=0.6, **look)
        se = np.sqrt(cells.m * (1 - cells.m) / cells.runs)
        residual.plot(cells.m, (cells.p_red - cells.m) / se, **look)
        key.append(key_entry(f"{model.upper()}, $N$ = {cells.agents.iloc[0]}", **look))
    direct.set(xlabel="initial $m$", ylabel="$P$(red) ± 1 standard error", xlim=(0, 1), ylim=(0, 1))
    residual.set(xlabel="initial $m$", ylabel="($P$(red) − $m$) / standard error", xlim=(0, 1))
    style.letter_panels([direct, residual])
    key += [key_entry("$P$(red) = $m$"), _band_key()]
    figure.legend(handles=key, loc="outside lower center", ncols=5)
    return figure


def draw_residuals(*studies: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(PAGE, 5.0))
    noise, bias = figure.subplots(2, 2, sharex=True)
    key = []
    for cells in studies:
        model = cells.model.iloc[0]
        for number, (label, rate_set, marker, _) in enumerate(rate_sets(cells)):
            colour = MODEL_LOOK[model][0]
            face = "none" if number % 2 else colour
            look = {"marker": marker, "color": colour, "markerfacecolor": face, "linestyle": "none"}
            key.append(key_entry(f"{model.upper()}, $N$ = {cells.agents.iloc[0]}, {label}", **look))
            for column, name in enumerate(_SYMBOL):
                noise[column].plot(rate_set.m, rate_set[f"z_{name}"], **look)
                bias[column].plot(rate_set.m, _formula_error(rate_set, name), **look)
    for column, symbol in enumerate(_SYMBOL.values()):
        _noise_band(noise[column])
        noise[column].set(ylabel=f"error of ${symbol}$ / standard error")
        bias[column].axhline(0, color="black", linewidth=0.8, zorder=1)
        bias[column].set(ylabel=f"error of ${symbol}$ (%)", xlabel="initial $m$", xlim=(0, 1))
    titles = ["simulation against exact"] * 2 + ["formula against exact"] * 2
    style.letter_panels([*noise, *bias], titles)
    key.append(_band_key())
    figure.legend(handles=key, loc="outside lower center", ncols=3)
    _admit_if_unsolved(figure, pd.concat(studies))
    return figure


def draw_finite_size(cells: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(PAGE, 3.1))
    panels = figure.subplots(1, 2)
    key = []
    for model, sizes in cells.sort_values("agents").groupby("model", sort=False):
        colour, marker = MODEL_LOOK[model]
        # The TLVM and the CVM nearly coincide, so the later one is drawn smaller.
        look = {"color": colour, "marker": marker, "ms": 6 if model == "tlvm" else 3.2, "lw": 0.7}
        key.append(key_entry(model.upper(), linestyle="-", **look))
        curves = (
            (panels[0], _formula_error(sizes, "mean"), "-"),
            (panels[0], 100 * (sizes.theory_mean_next_order / sizes.exact_mean - 1), "--"),
            (panels[1], _formula_error(sizes, "sd"), "-"),
        )
        for panel, error, dash in curves:
            panel.plot(sizes.agents, error.abs(), mfc="white", linestyle=dash, **look)
            panel.plot(sizes.agents[error < 0], -error[error < 0], linestyle="none", **look)
    for panel, symbol in zip(panels, _SYMBOL.values(), strict=True):
        panel.set(xscale="log", xlabel="number of agents $N$")
        panel.set(ylabel=f"size of the formula's error in ${symbol}$ (%)")
        if _formula_error(cells, "mean").abs().max() > 0:
            panel.set(yscale="log")
    last = cells.iloc[-1]
    style.letter_panels(
        panels, [f"{style.rates_text(last.c, last.e, last.i)}, $m$ = {last.m:.3g}"] * 2
    )
    key.append(key_entry("leading order", color=style.GREY))
    key.append(key_entry("next order", color=style.GREY, linestyle="--"))
    key.append(key_entry("formula too low", marker="o", color=style.GREY))
    key.append(key_entry("formula too high", marker="o", color=style.GREY, mfc="white"))
    figure.legend(handles=key, loc="outside lower center", ncols=7, columnspacing=1)
    _admit_if_unsolved(figure, cells)
    return figure


def _formula_error(cells: pd.DataFrame, name: str) -> pd.Series:
    return 100 * (cells[f"theory_{name}"] / cells[f"exact_{name}"] - 1)


def _band_key() -> Patch:
    return Patch(color=_BAND, label="± 2 standard errors")


def _noise_band(panel: Axes) -> None:
    panel.axhspan(-2, 2, color=_BAND, linewidth=0, zorder=0)
    panel.axhline(0, color="black", linewidth=0.8, zorder=1)


def _admit_if_unsolved(figure: Figure, cells: pd.DataFrame) -> None:
    if missing := cells.exact_mean.isna().sum():
        figure.suptitle(f"{missing} of {len(cells)} cells have no exact value", fontsize=9)
