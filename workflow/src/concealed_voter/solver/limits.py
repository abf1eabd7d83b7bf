"""How large a cell the exact solver takes, and what it costs. Cheap to import."""

from collections import defaultdict
from collections.abc import Iterable

from concealed_voter.model.cell import Cell
from concealed_voter.support.errors import counted

MAX_AGENTS = {"bvm": 1_000_000, "tlvm": 100_000, "cvm": 4000}

# A solve takes about factor × N^power seconds, by `benchmarks/exact_solver.py --limits`.
SOLVE_COST = {"bvm": (3e-5, 1.0), "tlvm": (2e-6, 1.5), "cvm": (1e-5, 2.0)}
# Python and numba take most of the memory; the levels add the rest at the size limit.
BASE_MEGABYTES, LEVEL_MEGABYTES = 300, 300


def refusal(cell: Cell) -> str | None:
    limit = MAX_AGENTS[cell.model]
    if cell.agents <= limit:
        return None
    return (
        f"agents: the exact solver takes the {cell.model.upper()} up to N = {limit}, not "
        f"{cell.agents}; use `simulate` for an estimate, or `theory` for the large-N formula"
    )


def beyond_the_solver(cells: Iterable[Cell]) -> str | None:
    if refused := list(filter(None, map(refusal, cells))):
        reason = min(refused).removeprefix("agents: ").partition(";")[0]
        return f"no exact columns for {counted(len(refused), 'cell')}: {reason}"
    return None


def by_system(cells: Iterable[Cell]) -> list[list[Cell]]:
    """Group the cells that share a solve, as they differ only in their start; none is too large."""
    systems = defaultdict(list)
    for cell in sorted(set(cells), key=lambda cell: cell.identity):
        if not refusal(cell):
            systems[cell.system].append(cell)
    return list(systems.values())


def predicted_seconds(cell: Cell) -> float:
    """Return a rough time on one core for a solve with some thirty starts, without compilation."""
    factor, power = SOLVE_COST[cell.model]
    return 2e-4 * min(cell.agents, 1000) + factor * cell.agents**power


def predicted_megabytes(cell: Cell) -> int:
    return BASE_MEGABYTES + LEVEL_MEGABYTES * cell.agents // MAX_AGENTS[cell.model]
