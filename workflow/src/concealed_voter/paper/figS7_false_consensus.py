"""Figure S7: when the public first agrees, and how often the other colour wins after all.

Its table is simulated in `figS7_false_consensus_table.py`.
"""

from concealed_voter.paper.shared.cells import Trace, cells_of
from concealed_voter.paper.shared.deferred import DataFrame, Figure, parts, style, ticker
from concealed_voter.paper.shared.keys import single, varied
from concealed_voter.study.cost import SECONDS_PER_SNAPSHOT_EVENT, predicted_events
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Section

KEYS = {
    "unanimity": Section(
        "Figure S7: when the public of the TLVM and the CVM first agrees.",
        varied(agents="[4, 10, 20, 50, 100, 200]") | single(*"cei", external="0.5", internal="0.5"),
    )
}


def trace(config: Request) -> Trace:
    """Return the job that follows the runs of both models, at each size."""
    own, runs = config["supplement"]["unanimity"], config["runs"]
    cells = cells_of(own, model=["tlvm", "cvm"])
    settings = {"seed": config["seed"], "runs": runs, "cells": [cell.to_record() for cell in cells]}
    # Each run is followed twice, but the first time not to its end.
    events = runs * sum(map(predicted_events, cells))
    return Trace("unanimity", own.place(), settings, events * SECONDS_PER_SNAPSHOT_EVENT)


def draw(table: DataFrame) -> Figure:
    """Draw the time of the first agreement, and the chance that it is overturned, against N."""
    figure = Figure(figsize=(style.PAGE, 2.9))
    panels = figure.subplots(1, 2)
    labels = {
        "share": "share of the consensus time",
        "overturned": "chance that the other colour wins",
    }
    key = []
    for model, series in table.sort_values("agents").groupby("model"):
        colour, marker = style.MODEL_LOOK[model]
        size = 6 if model == "cvm" else 3.5  # the two nearly coincide
        look = {"color": colour, "marker": marker, "markersize": size}
        for panel, name in zip(panels, labels, strict=True):
            line = {"linestyle": "-", "linewidth": 0.6}
            parts.points(panel, series.agents, series[name], series[f"{name}_se"], look | line)
        key.append(style.key_entry(model.upper(), mfc="white", **look))
    for panel, label in zip(panels, labels.values(), strict=True):
        panel.set(xscale="log", xlabel="number of agents $N$", ylabel=label, ylim=(0, None))
        panel.xaxis.set(major_locator=ticker.LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
        panel.xaxis.set_minor_formatter(ticker.NullFormatter())
    panels[0].set(ylim=(0, 1))
    style.letter_panels(panels, ["when the public first agrees", "how often that is overturned"])
    cell = table.loc[table.agents.idxmax()]
    about = "=" if table.m.nunique() == 1 else "≈"  # the start is rounded to whole agents
    title = (
        f"{style.rates_text(cell.c, cell.e, cell.i)}, $m$ {about} {cell.m:.2g}; "
        f"symbols: {cell.runs:,} runs ± 1 standard error"
    )
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=len(key))
    return figure
