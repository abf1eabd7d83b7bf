"""The cells that the claims about τ need, and that no figure shows."""

from concealed_voter.paper.shared.cells import paper_study, single
from concealed_voter.study.cells import add_cells
from concealed_voter.study.grid import Grid
from concealed_voter.study.keys import ROW
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Many, Section
from concealed_voter.study.study import Study

_CELLS = """
  - {model: [tlvm, cvm], c: 1, e: 1/4, i: 1/16}
  - {model: [tlvm, cvm], c: 1, e: 1, i: 4}
  - {model: cvm, c: 4, e: 1, i: 1/4}"""

STUDY = "paper.slowdown"
KEYS = {
    "slowdown": Section(
        "Cells for the claims about τ. Two of the CVM cells differ in c alone, at equal ratios.",
        **single(agents="200"),
        cells=Many("as in a study", ROW, _CELLS),
    )
}


def make_study(config: Request) -> Study:
    own = config["supplement"]["slowdown"]
    study = paper_study(STUDY, own, config)
    for row in own["cells"]:
        add_cells(study, Grid(own, row), runs=config["runs"], label=row["label"] or "")
    return study
