"""Figure S4: the formula's error against N. Its cells are solved exactly, and not simulated."""

from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import MODELS
from concealed_voter.paper.shared.cells import cells_of, single, varied
from concealed_voter.paper.shared.deferred import Axes, DataFrame, Figure, key_entry, style
from concealed_voter.paper.shared.errors import SYMBOL, formula_error, note_unsolved_cells
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Section

KEYS = {
    "finite_size": Section(
        "Figure S4: the formula's error against N, from the exact solver alone.",
        **varied(agents="[10, 20, 50, 100, 200, 500, 1000]"),
        **single(*"cei", external="0.5", internal="0.5"),
    )
}


def solved_cells(config: Request) -> list[Cell]:
    return cells_of(config["supplement"]["finite_size"], model=list(MODELS))


def finite_size_table(cells: list[Cell], solved: dict[str, Any]) -> list[dict[str, Any]]:
    from concealed_voter.tables import columns  # slow to import

    return [
        columns.cell_columns(cell)
        | columns.theory_columns(cell)
        | columns.exact_columns(solved.get(cell.name))
        for cell in cells
    ]


def draw(cells: DataFrame) -> Figure:
    figure = Figure(figsize=(style.PAGE, 3.1))
    *panels, signed = figure.subplots(1, 3)
    key = []
    for model, sizes in cells.sort_values("agents").groupby("model", sort=False):
        # The TLVM and the CVM nearly coincide, so the later one is drawn smaller.
        look = style.model_look(model, ms=6 if model == "tlvm" else 3.2, lw=0.7)
        key.append(key_entry(model.upper(), linestyle="-", **look))
        next_order = sizes.theory_mean_next_order / sizes.exact_mean - 1
        curves = (
            (panels[0], formula_error(sizes, "mean"), "-"),
            (panels[0], 100 * next_order, "--"),
            (panels[1], formula_error(sizes, "sd"), "-"),
        )
        for panel, error, dash in curves:
            _draw_error(panel, sizes.agents, error.abs(), error < 0, dash, look)
        _draw_error(signed, sizes.agents, sizes.agents**2 * next_order, next_order < 0, "--", look)
    for panel, symbol in zip(panels, SYMBOL.values(), strict=True):
        panel.set(ylabel=f"size of the error in ${symbol}$ (%)")
        if formula_error(cells, "mean").abs().max() > 0:
            panel.set(yscale="log")
    signed.axhline(0, color="black", linewidth=0.6, zorder=1)
    signed.set(ylabel=r"$N^2$ × relative error in $\mu$")
    for panel in figure.axes:
        panel.set(xscale="log", xlabel="number of agents $N$")
        style.plain_log_ticks(panel.xaxis, 1, 3)
    style.letter_panels(figure.axes, ["mean", "standard deviation", "next order, with its sign"])
    key.append(key_entry("leading order", color=style.GREY))
    key.append(key_entry("next order", color=style.GREY, linestyle="--"))
    key.append(key_entry("formula too low", marker="o", color=style.GREY))
    key.append(key_entry("formula too high", marker="o", color=style.GREY, mfc="white"))
    last = cells.iloc[-1]
    title = f"{style.rates_text(last.c, last.e, last.i)}, $m$ = {last.m:.3g}"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=7, columnspacing=1)
    note_unsolved_cells(figure, cells)
    return figure


def _draw_error(panel: Axes, x: Any, y: Any, is_low: Any, dash: str, look: dict[str, Any]) -> None:
    panel.plot(x, y, mfc="white", linestyle=dash, **look)
    panel.plot(x[is_low], y[is_low], linestyle="none", **look)
