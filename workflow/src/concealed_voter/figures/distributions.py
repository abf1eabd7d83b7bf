"""Figure S5: the rescaled consensus times of all models fall on one distribution."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from concealed_voter import kimura
from concealed_voter.figures import style
from concealed_voter.figures.style import MODEL_LOOK, PAGE, key_entry

_TIME = r"rescaled time $t\,c/(\tau N)$"


def draw_distributions(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(PAGE, 3.1))
    density, tail = figure.subplots(1, 2)
    times = np.linspace(0.002, 3.2, 400)
    curves, symbols = [], {}
    for (m, pools), dash in zip(table.groupby("m"), cycle(style.DASHES)):
        line = {"color": "black", "linestyle": dash, "linewidth": 0.9}
        density.plot(times, kimura.density(m, times), **line)
        tail.plot(times, kimura.survival(m, times), **line)
        curves.append(key_entry(f"Kimura's series, $m$ = {m:.3g}", **line))
        for model, pool in pools.groupby("model", sort=False):
            colour, marker = MODEL_LOOK[model]
            look = {
                "marker": marker,
                "color": colour,
                "mfc": "none",
                "ms": 3.2,
                "linestyle": "none",
            }
            edges, survival = np.append(0, pool.time), np.append(1, pool.survival)
            widths = np.diff(edges)
            density.plot(edges[:-1] + widths / 2, -np.diff(survival) / widths, **look)
            tail.plot(pool.time, pool.survival.where(pool.survival > 0), **look)
            symbols[model] = key_entry(f"{model.upper()}, $N$ = {pool.agents.iloc[0]}", **look)
    density.set(xlabel=_TIME, ylabel="probability density of $T$", xlim=(0, 2), ylim=(0, None))
    tail.set(xlabel=_TIME, ylabel="$P(T > t)$", yscale="log", xlim=(0, 3.2), ylim=(2e-4, 1.3))
    style.letter_panels([density, tail])
    figure.legend(handles=[*symbols.values(), *curves], loc="outside lower center", ncols=5)
    return figure
