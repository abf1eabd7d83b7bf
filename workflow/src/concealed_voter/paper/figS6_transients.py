"""Figure S6: the mean state early in a run, beside the equations of the paper's appendices.

Its table is simulated in `figS6_transients_table.py`.
"""

import math

from concealed_voter.model.cell import make_cell
from concealed_voter.model.parameters import PARSERS
from concealed_voter.paper.shared.cells import Trace, cells_of
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, np, style
from concealed_voter.paper.shared.keys import single, varied
from concealed_voter.study.cost import SECONDS_PER_SNAPSHOT_EVENT
from concealed_voter.study.options import parse_positive
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Many, Section
from concealed_voter.theory import formulas

_STARTS = """
  - {external: 0.9, internal: 0.1, both: 0.05}
  - {external: 0.5, internal: 0.5, both: 0}"""


KEYS = {
    "transients": Section(
        "Figure S6: the first moments of TLVM and CVM runs.",
        {
            **varied(agents="[100, 1000]"),
            **single(*"cei"),
            "duration": Option("how long to follow each run", parse_positive, "24"),
            "starts": Many(
                "equation (B.7) needs a start with equal layers",
                single(external="1/2", internal="1/2", both=""),
                _STARTS,
            ),
        },
    )
}


def trace(config: Request) -> Trace:
    """Return the job that follows the runs of both models, from each start and at each size."""
    own, runs = config["supplement"]["transients"], config["runs"]
    start_of = {
        cell: number
        for number, start in enumerate(own["starts"], start=1)
        for cell in cells_of(own, start, model=["tlvm", "cvm"])
    }
    cells = [(number, cell.to_record()) for cell, number in start_of.items()]
    duration = float(own["duration"])
    settings = {"cells": cells, "duration": duration, "seed": config["seed"], "runs": runs}
    events = sum(runs * duration * cell.agents * sum(cell.rates) / 2 for cell in start_of)
    return Trace("transients", own.place(), settings, events * SECONDS_PER_SNAPSHOT_EVENT)


def draw(table: DataFrame) -> Figure:
    """Draw a panel for each model and start, at the largest N."""
    looks = {
        "external": (style.RED, "o", "(B.1)"),
        "internal": (style.BLUE, "s", "(B.2)"),
        "both": (style.GREEN, "^", "(B.7)"),
        "m": (style.GREY, "D", "(A.1)"),
    }

    largest = table[(table.agents == table.agents.max()) & table.theory.notna()]
    # With equal layers only the overlap moves, and the TLVM has none.
    moving = largest[(largest.external != largest.internal) | (largest.quantity == "both")]
    cells = [cell for _, cell in moving.groupby("cell", sort=False)]
    rows = math.ceil(len(cells) / 3)
    figure = Figure(figsize=(style.PAGE, 0.75 + 2.15 * rows))
    panels = [figure.add_subplot(rows, min(len(cells), 3), n + 1) for n in range(len(cells))]
    titles = []
    for panel, cell in zip(panels, cells, strict=True):
        first = cell.iloc[0]
        start = make_cell(**first[list(PARSERS)].dropna().to_dict())
        for quantity, curve in cell.groupby("quantity", sort=False):
            colour, marker, _ = looks[quantity]
            times = np.linspace(0, curve.time.max(), 200)
            theory = [formulas.TRANSIENTS[quantity](start, time) for time in times]
            panel.plot(times, theory, color=colour, linewidth=0.8)
            look = {"fmt": marker, "color": colour, "mfc": "none", "ms": 3.2, "elinewidth": 0.6}
            panel.errorbar(curve.time, curve["mean"], curve.mean_se, **look)
        panel.set(xlabel="time $t$", ylabel="mean fraction", ylim=(0, None))
        counts = first[["external", "internal", "both"]].dropna()
        titles.append(f"{first.model.upper()} from ({', '.join(f'{x:g}' for x in counts)})")
    style.letter_panels(panels, titles)
    key = [
        key_entry(
            f"{style.SYMBOLS[name]}, {equation}",
            color=colour,
            marker=marker,
            mfc="none",
            linestyle="-",
        )
        for name, (colour, marker, equation) in looks.items()
    ]
    first = largest.iloc[0]
    title = (
        f"$N$ = {first.agents}, {style.rates_text(first.c, first.e, first.i)}; symbols: means of "
        f"{first.runs} runs ± 1 standard error; lines: the paper's equations"
    )
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure
