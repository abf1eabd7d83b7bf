"""Figure S5: the rescaled consensus times of all models fall on one distribution."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from concealed_voter.figures import style
from concealed_voter.figures.style import MODEL_LOOK, PAGE, key_entry
from concealed_voter.theory import kimura

_FILLS = ("none", "full")
_TIME = r"rescaled time $t\,c/(\tau N)$"


def draw_distributions(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(PAGE, 3.25))
    density, tail = figure.subplots(1, 2)
    times = np.geomspace(0.008, 3.5, 300)
    curves, symbols = [], {}
    for (m, pools), dash, fill in zip(table.groupby("m"), cycle(style.DASHES), cycle(_FILLS)):
        line = {"color": "black", "linestyle": dash, "linewidth": 0.9}
        density.plot(times, times * kimura.density(m, times), **line)
        tail.plot(times, kimura.survival(m, times), **line)
        curves.append(
            key_entry(f"Kimura's series, $m$ = {m:.3g}", marker="o", fillstyle=fill, **line)
        )
        for model, pool in pools.groupby("model", sort=False):
            colour, marker = MODEL_LOOK[model]
            look = {
                "marker": marker,
                "color": colour,
                "fillstyle": fill,
                "ms": 3.2,
                "linestyle": "none",
            }
            edges = np.log(pool.time.to_numpy())
            centres = np.exp((edges[:-1] + edges[1:]) / 2)
            in_bin, runs = -np.diff(pool.survival), pool.runs.iloc[0]
            heights = np.array([in_bin, _binomial_error(in_bin, runs)]) / np.diff(edges)
            density.errorbar(centres, *heights, elinewidth=0.5, **look)
            left = pool[pool.survival > 0]
            errors = _binomial_error(left.survival, runs)
            tail.errorbar(left.time, left.survival, errors, elinewidth=0.5, **look)
            symbols[model] = key_entry(f"{model.upper()}, $N$ = {pool.agents.iloc[0]}", **look)
    density.set(xlabel=_TIME, ylabel=r"probability density of $\ln T$", xscale="log")
    tail.set(xlabel=_TIME, ylabel="$P(T > t)$", yscale="log", xlim=(-0.05, 3.5))
    style.letter_panels([density, tail])
    if len(table):  # a lone run's error bar would reach down for ever
        tail.set_ylim(0.4 / table.runs.max(), 1.4)
    key, title = [*symbols.values(), *curves], "symbols: simulation ± 1 standard error"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=5)
    return figure


def _binomial_error(shares: Any, runs: int) -> Any:
    return np.sqrt(shares * (1 - shares) / runs)
