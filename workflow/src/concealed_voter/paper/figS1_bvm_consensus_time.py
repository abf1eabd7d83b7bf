"""Figure S1: the mean and σ of the basic voter model's consensus time against m."""

from concealed_voter.paper.shared import moments
from concealed_voter.paper.shared.cells import paper_study, single, varied
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, style
from concealed_voter.study.cells import add_cells
from concealed_voter.study.grid import Grid
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Section
from concealed_voter.study.study import Study

STUDY = "paper.bvm"
KEYS = {
    "bvm": Section(
        "Figure S1: the BVM.",
        **single("c", agents="1000"),
        **varied(external="[0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]"),
    )
}


def make_study(config: Request) -> Study:
    own = config["supplement"]["bvm"]
    study = paper_study(STUDY, own, config)
    add_cells(study, Grid(own, model="bvm"), runs=config["runs"])
    return study


def draw(cells: DataFrame) -> Figure:
    figure, panels = moments.two_panels(cells, height=3.0)
    bars = style.model_look("bvm", linestyle="none", elinewidth=0.7, capsize=1.5, ms=3.5)
    for name, panel in panels.items():
        moments.draw_theory_curve(panel, cells, name, "-")
        panel.errorbar(cells.m, cells[name], cells[f"{name}_se"], zorder=3, **bars)
    doubt = moments.doubt_in_words(cells)
    key = [
        key_entry(f"{cells.runs.iloc[0]} runs ± 1 standard error", **style.model_look("bvm")),
        key_entry(f"theory, $c$ = {style.number_text(cells.c.iloc[0])}{doubt}"),
    ]
    title = moments.WHY_DOUBTFUL if doubt else None
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=2)
    return figure
