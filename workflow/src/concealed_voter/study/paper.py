"""The cells behind the paper's figures, the supplementary ones and the claims."""

from dataclasses import dataclass
from typing import Any

from concealed_voter.model import MODELS, Cell
from concealed_voter.study.cells import PAPER_PREFIX, Study, expand
from concealed_voter.study.schema import Settings


@dataclass(frozen=True)
class Paper:
    studies: dict[str, Study]  # simulated to consensus, by config key
    trajectories: dict[str, Cell]  # by config key
    finite_size: list[Cell]  # solved, not simulated
    transients: dict[Cell, int]  # each with the number of its start


def paper_cells(config: Settings) -> Paper:
    supplement = config["supplement"]
    sections = {"figure3": config["figure3"], "figure5": config["figure5"]}
    sections |= {key: supplement[key] for key in ("bvm", "slowdown")}
    studies = {
        key: Study(PAPER_PREFIX + key, key, section.place(), config["runs"], config["exact"])
        for key, section in sections.items()
    }
    for key, model in (("figure3", "tlvm"), ("figure5", "cvm")):
        for rate_set in config[key]["rate_sets"]:
            for start in rate_set["starts"]:
                studies[key].add(config[key], rate_set, start, model=model)
    studies["bvm"].add(supplement["bvm"], model="bvm")
    for row in supplement["slowdown"]["cells"]:
        studies["slowdown"].add(supplement["slowdown"], row)

    transients = supplement["transients"]
    return Paper(
        studies=studies,
        trajectories={
            "figure2": _cells(config["figure2"], model="tlvm")[0],
            "figure4": _cells(config["figure4"], model="cvm")[0],
        },
        finite_size=_cells(supplement["finite_size"], model=list(MODELS)),
        transients={
            cell: number
            for number, start in enumerate(transients["starts"], start=1)
            for cell in _cells(transients, start, model=["tlvm", "cvm"])
        },
    )


def _cells(*layers: Settings, **fixed: Any) -> list[Cell]:
    return [cell for cell in expand(*layers, **fixed) if cell]
