"""Figure S5: the runs of Figures S1, 3 and 5, in units of τN/c, fall on one distribution."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.model.parameters import parse_fraction
from concealed_voter.paper.shared.deferred import (
    DataFrame,
    Figure,
    key_entry,
    kimura,
    np,
    parts,
    style,
)
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Section
from concealed_voter.tables.csv_file import rows_of
from concealed_voter.theory.formulas import time_unit
from concealed_voter.theory.next_order import finite_size_allowance

KEYS = {
    "distributions": Section(
        "Figure S5: the runs of Figures 3, 5 and S1, pooled and rescaled.",
        m=Option("the starts nearest to these", parse_fraction, "[0.1, 0.5]", varies=True),
    )
}

# The rescaled times at which the table counts the runs that are left: three to each doubling.
_TIMES = [round(2 ** (third / 3), 5) for third in range(-20, 6)]
_FILLS = ("none", "full", "left", "bottom")
_TIME_LABEL = r"rescaled time $t\,c/(\tau N)$"


def table_options(config: Request) -> dict[str, Any]:
    return {"near": [float(m) for m in config["supplement"]["distributions"]["m"]]}


def tabulate(*raw_files: str, near: list[float]) -> list[Any]:
    from concealed_voter.tables.saved_runs import load_runs  # slow to import

    return distribution_table(map(load_runs, raw_files), near)


def distribution_table(studies: Iterable[dict[Cell, Any]], near: list[float]) -> list[Any]:
    """Return the share of runs that outlast each rescaled time, beside Kimura's series.

    For each value in `near`, a study's runs at the nearest m are pooled.
    """
    rows, times = [], np.array(_TIMES)
    for study in studies:
        starts = sorted({float(cell.m) for cell in study if 0 < cell.m < 1})
        nearest = {min(starts, key=lambda m: abs(m - wanted)) for wanted in near if starts}
        for m in sorted(nearest):
            cells = [cell for cell in study if float(cell.m) == m]
            pooled = np.sort(np.concatenate([study[cell].time / time_unit(cell) for cell in cells]))
            allowances = ((finite_size_allowance(cell) or 0) / time_unit(cell) for cell in cells)
            columns = {
                "model": cells[0].model,
                "agents": cells[0].agents,
                "m": m,
                "runs": len(pooled),
                "allowance": max(allowances),
                "time": times,
                "survival": 1 - np.searchsorted(pooled, times, side="right") / len(pooled),
                "theory_survival": kimura.survival(m, times),
                "theory_density": kimura.density(m, times),
            }
            rows += rows_of(columns)
    return rows


def draw(table: DataFrame) -> Figure:
    figure = Figure(figsize=(style.PAGE, 3.4))
    density, tail = figure.subplots(1, 2)
    times = np.geomspace(0.008, 3.5, 300)
    starts, models = [], {}
    for (m, pools), dash, fill in zip(table.groupby("m"), cycle(style.DASHES), cycle(_FILLS)):
        line = {"color": "black", "linestyle": dash, "linewidth": 0.9}
        density.plot(times, times * kimura.density(m, times), **line)
        tail.plot(times, kimura.survival(m, times), **line)
        starts.append(key_entry(f"runs, $m$ = {m:.3g}", marker="o", fillstyle=fill, color="0.4"))
        starts.append(key_entry(f"Kimura's series, $m$ = {m:.3g}", **line))
        for model, pool in pools.groupby("model", sort=False):
            size = 2.4 if model == "cvm" else 3.8  # it is drawn last, on top of the others
            look = style.model_look(model, linestyle="none", fillstyle=fill, ms=size)
            edges = np.log(pool.time.to_numpy())
            centres = np.exp((edges[:-1] + edges[1:]) / 2)
            in_bin, runs = -np.diff(pool.survival), pool.runs.iloc[0]
            heights = np.array([in_bin, _binomial_error(in_bin, runs)]) / np.diff(edges)
            density.errorbar(centres, *heights, elinewidth=0.5, **look)
            left = pool[pool.survival > 0]
            errors = _binomial_error(left.survival, runs)
            tail.errorbar(left.time, left.survival, errors, elinewidth=0.5, **look)
            label = f"{model.upper()}, $N$ = {pool.agents.iloc[0]}"
            models[model] = key_entry(label, **style.model_look(model))
    density.set(xlabel=_TIME_LABEL, ylabel=r"probability density of $\ln T$", xscale="log")
    tail.set(xlabel=_TIME_LABEL, ylabel="$P(T > t)$", yscale="log", xlim=(-0.05, 3.5))
    style.letter_panels([density, tail])
    if len(table):  # a lone run's error bar would reach down for ever
        tail.set_ylim(0.4 / table.runs.max(), 1.4)
    key, title = [*starts[::2], *starts[1::2], *models.values()], parts.SYMBOLS_HEADING
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure


def _binomial_error(shares: Any, runs: int) -> Any:
    return np.sqrt(shares * (1 - shares) / runs)
