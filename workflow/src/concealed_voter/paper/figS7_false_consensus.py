"""Figure S7: when the public first agrees, and how often the other colour wins after all."""

import math
from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.paper.shared.cells import single, study_over_time, varied
from concealed_voter.paper.shared.deferred import DataFrame, Figure, parts, style
from concealed_voter.study.grid import Grid
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Section
from concealed_voter.study.study import Study
from concealed_voter.study.times import UNANIMOUS

STUDY = "paper.unanimity"
KEYS = {
    "unanimity": Section(
        "Figure S7: when the public of the TLVM and the CVM first agrees.",
        **varied(agents="[4, 10, 20, 50, 100, 200]"),
        **single(*"cei", external="0.5", internal="0.5"),
    )
}


def make_study(config: Request) -> Study:
    own = config["supplement"]["unanimity"]
    grid = Grid(own, model=["tlvm", "cvm"])
    return study_over_time(STUDY, own, UNANIMOUS, [grid], config["runs"])


def tabulate(raw_file: str) -> list[dict[str, Any]]:
    """Return when each cell's public first agrees, beside the consensus time of the same runs."""
    from concealed_voter.simulation.samples import average, mean_and_error  # slow to import
    from concealed_voter.support.records import read_records
    from concealed_voter.tables.columns import cell_columns

    rows = []
    for _, about, runs in read_records(raw_file):
        first, last, is_red = runs["time_of_unanimity"], runs["time"], runs["unanimous_for_red"]
        share = average(first) / average(last) if last.any() else math.nan
        values = {
            "first_unanimous": mean_and_error(first),
            "mean": mean_and_error(last),
            "share": (share, mean_and_error(first - share * last)[1] / (average(last) or 1)),
            # m is the chance that red wins from there, which scatters less than the outcome.
            "overturned": mean_and_error(abs(is_red - runs["m_at_unanimity"])),
            "overturned_runs": mean_and_error(1.0 * (is_red != runs["red_won"])),
        }
        rows.append(cell_columns(Cell.from_record(about["cell"])) | {"runs": len(last)})
        for name, (value, error) in values.items():
            rows[-1] |= {name: value, f"{name}_se": error}
    return rows


def draw(table: DataFrame) -> Figure:
    figure = Figure(figsize=(style.PAGE, 2.9))
    panels = figure.subplots(1, 2)
    labels = {
        "share": "share of the consensus time",
        "overturned": "chance that the other colour wins",
    }
    key = []
    for model, series in table.sort_values("agents").groupby("model"):
        look = style.model_look(model, markersize=6 if model == "cvm" else 3.5)  # the two overlap
        for panel, name in zip(panels, labels, strict=True):
            line = {"linestyle": "-", "linewidth": 0.6}
            parts.points(panel, series.agents, series[name], series[f"{name}_se"], look | line)
        key.append(style.key_entry(model.upper(), mfc="white", **look))
    for panel, label in zip(panels, labels.values(), strict=True):
        panel.set(xscale="log", xlabel="number of agents $N$", ylabel=label, ylim=(0, None))
        style.plain_log_ticks(panel.xaxis, 1, 2, 5)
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
