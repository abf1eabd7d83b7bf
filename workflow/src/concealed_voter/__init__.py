"""The concealed voter model: theory, exact answers and exact simulation.

    import concealed_voter as cv

    cell = cv.make_cell(model="cvm", agents=200, e="1/4", i="1/16")
    cv.theory(cell).mean, cv.exact(cell).mean, cv.simulate(cell, runs=1000).mean
    cv.plot(cv.sweep(agents=100, e=[0.1, 1, 10])), cv.trajectory(cell)

The names in `__all__` are the public interface. Every module is private.
"""

from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

# pandas needs this, and a thread that outlives the main one could not load it later.
with suppress(RuntimeError):
    import_module("concurrent.futures.thread")

__version__ = "1.4.0"

__all__ = [
    "Ancestries",
    "Cell",
    "Estimate",
    "Exact",
    "InputError",
    "NetworkCell",
    "NetworkEstimate",
    "Prediction",
    "Runs",
    "Theory",
    "draw",
    "exact",
    "load_runs",
    "make_cell",
    "make_network_cell",
    "plot",
    "simulate",
    "simulate_network",
    "sweep",
    "theory",
    "trajectory",
]

# Importing the subpackage `theory` takes the name, so the function must take it back at once.
from concealed_voter.library.predictions import Theory, theory
from concealed_voter.model.cell import Cell, make_cell
from concealed_voter.support.errors import InputError

if TYPE_CHECKING:
    from concealed_voter.library.cells import make_network_cell
    from concealed_voter.library.drawings import draw
    from concealed_voter.library.plots import plot
    from concealed_voter.library.runs import simulate, simulate_network
    from concealed_voter.library.solutions import exact
    from concealed_voter.library.sweeps import sweep
    from concealed_voter.library.trajectories import trajectory
    from concealed_voter.model.network_cell import NetworkCell
    from concealed_voter.simulation.estimates import Estimate, NetworkEstimate
    from concealed_voter.simulation.samples import Ancestries, Runs
    from concealed_voter.solver.moments import Exact
    from concealed_voter.tables.saved_runs import load_runs
    from concealed_voter.theory.meeting import Prediction

# Imported on first use: NumPy and numba take longer to load than `--help` may take to answer.
_HOMES = {
    "Ancestries": "simulation.samples",
    "Estimate": "simulation.estimates",
    "Exact": "solver.moments",
    "NetworkCell": "model.network_cell",
    "NetworkEstimate": "simulation.estimates",
    "Prediction": "theory.meeting",
    "Runs": "simulation.samples",
    "draw": "library.drawings",
    "exact": "library.solutions",
    "load_runs": "tables.saved_runs",
    "make_network_cell": "library.cells",
    "plot": "library.plots",
    "simulate": "library.runs",
    "simulate_network": "library.runs",
    "sweep": "library.sweeps",
    "trajectory": "library.trajectories",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
