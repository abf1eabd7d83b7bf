"""Collect the config keys and the cells from the figures' modules, for the pipeline."""

from types import ModuleType
from typing import Any, NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.paper import figure_module, figure_names
from concealed_voter.paper.claims import cells as cells_for_claims
from concealed_voter.paper.shared.cells import Trace
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Entry
from concealed_voter.study.study import Study

MAIN = [*map(figure_module, figure_names(""))]
SUPPLEMENT = [*map(figure_module, figure_names("S")), cells_for_claims]
ON_NETWORKS = [*map(figure_module, figure_names("N"))]


class Paper(NamedTuple):
    """The work behind the figures on the complete graph, and behind the claims."""

    studies: list[Study]
    traces: dict[str, Trace]  # by the names of their tables
    solved: list[Cell]  # solved exactly, but not simulated


def _each(name: str, modules: list[ModuleType]) -> list[Any]:
    return [getattr(module, name) for module in modules if hasattr(module, name)]


NETWORK_STUDIES = set(_each("STUDY", ON_NETWORKS))


def keys_of(modules: list[ModuleType]) -> dict[str, Entry]:
    return {key: entry for keys in _each("KEYS", modules) for key, entry in keys.items()}


def paper_cells(config: Request) -> Paper:
    modules = MAIN + SUPPLEMENT
    studies = [make_study(config) for make_study in _each("make_study", modules)]
    traces = [trace(config) for trace in _each("trace", modules)]
    solved = [cell for cells in _each("solved_cells", modules) for cell in cells(config)]
    return Paper(studies, {trace.table: trace for trace in traces}, solved)


def network_studies(config: Request) -> list[Study]:
    return [make_study(config) for make_study in _each("make_study", ON_NETWORKS)]


def options_of(figure: str, function: str, config: Request) -> dict[str, Any]:
    """Return what a function of the figure's module makes of the config, if it has that one."""
    module = figure_module(figure)
    return getattr(module, function)(config) if hasattr(module, function) else {}
