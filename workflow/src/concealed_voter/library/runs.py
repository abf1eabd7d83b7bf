"""`simulate`, and the one way in which runs are made outside the pipeline."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any, cast

from concealed_voter.library.cells import check_cell, make_network_cell
from concealed_voter.model.cell import Cell
from concealed_voter.model.graph import complete_graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import check_progress
from concealed_voter.populations.draws import draw_seed
from concealed_voter.simulation.estimates import CellName, Estimate, NetworkEstimate, pool
from concealed_voter.simulation.estimators import WithError
from concealed_voter.simulation.methods import Arrays, estimate_from
from concealed_voter.simulation.samples import mean_and_error
from concealed_voter.study.options import NETWORK_RUNS, SIMULATION, read_arguments
from concealed_voter.study.series import Series, series_of
from concealed_voter.study.study import Study
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.limits import check_events
from concealed_voter.support.number import Number
from concealed_voter.support.terminal import ProgressChoice, progress_bar
from concealed_voter.tables.summary import SIMULATED, RunsOf, estimate_points

# 10 000 pairs of lineages give t_meet to about 1 %. We follow fewer if they would jump too often.
_MOST_PAIRS, _FEWEST_PAIRS, _JUMPS = 10_000, 100, 1e8


def simulate(
    cell: Cell | NetworkCell,
    *,
    method: str = "forward",
    runs: Number = 1000,
    seed: Number = 1,
    threads: Number = 1,
    progress: ProgressChoice = None,
) -> Estimate:
    """Estimate the chance that red wins and the consensus time, by exact stochastic simulation.

    Parameters
    ----------
    cell : Cell or NetworkCell
        From `make_cell` or `make_network_cell`.
    method : {"forward", "ancestry"}
        "forward" simulates each run to consensus. "ancestry" traces the opinions backwards in time,
        in the BVM or the CVM. It is far quicker at large N, but has only `p_red`, `mean` and `sd`.
    runs : int
        How many runs, at least 2. Errors fall as one over its square root.
    seed : int
        With the cell, it fixes every run. More runs only add to the earlier ones.
    threads : int
        How many cores to use. It never changes a result.
    progress : bool or callable, optional
        Whether long work shows a bar; by default it does in a terminal or a notebook. A function
        is called in its place, with the number of runs that have finished since its last call.

    Returns
    -------
    Estimate
        The statistics with their standard errors, and every run. It is a `NetworkEstimate` for a
        network cell, and for the method "ancestry".

    Raises
    ------
    InputError
        If an argument is out of range, the work is beyond the limits, or a run might never end.

    Notes
    -----
    There is no time step and no other approximation. On the complete graph, the method is
    Gillespie's with uniformisation; the manual's page `methods` describes it and those on networks.

    Examples
    --------
    >>> result = cv.simulate(cv.make_cell(agents=20), runs=1000, seed=1)
    >>> print(f"{result.mean:.0f} ± {result.mean_se:.0f}, median {result.median:.0f}")
    191 ± 5, median 144
    """
    check_cell(cell)
    options = NETWORK_RUNS | SIMULATION
    request = read_arguments(options, method=method, runs=runs, seed=seed, threads=threads)
    method, simulated = request["method"], cell
    if isinstance(cell, Cell) and method == "ancestry":
        simulated = _as_network(cell, request["seed"])
    if isinstance(cell, NetworkCell):
        cell.check_that_it_ends(backwards=method == "ancestry")
    needs = {(series := series_of(simulated, method)): request["runs"]}
    with running("simulate", needs, request["seed"], request["threads"], progress) as (runs_of, _):
        result = estimate_from(simulated, method, runs_of(series))
    result = replace(result, _cell=CellName.of(cell))
    # If a network stood in for the cell, its m is a sum of floats, while the cell's own is exact.
    return result if simulated is cell else replace(result, p_red=float(cell.m))


def simulate_network(
    cell: NetworkCell,
    *,
    method: str = "forward",
    runs: Number = 1000,
    seed: Number = 1,
    threads: Number = 1,
    progress: ProgressChoice = None,
) -> NetworkEstimate:
    """The same as `simulate`, for network cells only.

    Parameters
    ----------
    cell : NetworkCell
        From `make_network_cell`.
    method, runs, seed, threads, progress
        As in `simulate`.

    Returns
    -------
    NetworkEstimate
        The statistics with their standard errors, and every run.

    Raises
    ------
    InputError
        As `simulate` does, and if `cell` is from `make_cell`.

    Notes
    -----
    The manual's page `networks` compares the two methods, and `methods` derives them.

    Examples
    --------
    >>> cell = cv.make_network_cell("ring(agents=6)")
    >>> cv.simulate_network(cell, runs=20) == cv.simulate(cell, runs=20)
    True
    """
    if not isinstance(cell, NetworkCell):
        raise InputError(f"expected a cell from make_network_cell, not a {type(cell).__name__}")
    result = simulate(cell, method=method, runs=runs, seed=seed, threads=threads, progress=progress)
    return cast(NetworkEstimate, result)


def simulate_point(study: Study, *, seed: int, threads: int) -> tuple[dict[str, Any], list[Arrays]]:
    """Return the statistics of a study with a single point, and the runs of each of its draws.

    With several draws the statistics are pooled, and the key "draws" lists those of each.
    """

    def describe(_: Series, cell: Any, result: Estimate) -> dict[str, Any]:
        return vars(result) | {"cell": cell.name}

    with running("simulate", study.runs(), seed, threads) as (runs_of, _):
        [(point, draws)] = estimate_points(study, runs_of, describe)
    rows = [row for _, row in draws]
    values = {key: rows[0][key] for key in (*SIMULATED, "method") if key in rows[0]}
    if len(draws) > 1:
        values |= pool([result for result, _ in draws if result], differ=bool(point.drawn))
        values |= {key: sum(row[key] for row in rows) for key in ("runs", "events")}
        values["realisations"] = len(rows)
        values["draws"] = [
            {"realisation": number, "draw_seed": draw_seed(seed, number)}
            | {key: row[key] for key in ("cell", *SIMULATED)}
            for number, row in enumerate(rows, 1)
        ]
    return values, [dict(vars(row["sample"])) for row in rows]


def simulated_meeting_time(cell: NetworkCell, seed: int) -> WithError:
    series = series_of(cell, "meeting")
    pairs = int(round(min(max(_JUMPS / series.cost.events, _FEWEST_PAIRS), _MOST_PAIRS), -2))
    with running("t_meet", {series: pairs}, seed) as (runs_of, _):
        return mean_and_error(runs_of(series)["t_meet"])


@contextmanager
def running(
    name: str,
    needs: dict[Series, int],
    seed: int,
    threads: int = 1,
    progress: ProgressChoice = None,
    other_seconds: float = 0,
) -> Iterator[tuple[RunsOf, Callable[[float], None]]]:
    """Check the limits on the runs that each series `needs`, open a bar, and yield two functions.

    The first simulates a series. The second advances the bar for the caller's `other_seconds` of
    work. The bar measures predicted seconds and not runs, since costs may differ a millionfold.
    """
    if not isinstance(progress, bool):
        check_progress(progress)
    check_events("runs and the population", sum(n * each.cost.events for each, n in needs.items()))
    seconds = {series: series.cost.batch_seconds(runs) for series, runs in needs.items()}
    with progress_bar(name, sum(seconds.values()) + other_seconds, progress) as advance:

        def simulate_series(series: Series) -> Arrays:
            run_seconds = seconds[series] / needs[series]
            report = progress if callable(progress) else lambda done: advance(done * run_seconds)
            batch = {"seed": seed, "first": 0, "stop": needs[series], "threads": threads}
            return series.run(**batch, progress=report)

        # Several rows may need the same meeting times. Other runs are not kept, to save memory.
        meetings = cache(simulate_series)
        yield lambda s: meetings(s) if s.method == "meeting" else simulate_series(s), advance


def _as_network(cell: Cell, seed: Number) -> NetworkCell:
    """Return the network cell that "ancestry" needs. The seed places red as in the shell."""
    if cell.model == "tlvm":
        raise InputError("method: ancestry needs the bvm or the cvm; for the tlvm, use forward")
    shares = (Fraction(count, cell.agents) for count in cell.start)
    given: dict[str, Any] = dict(zip(("external", "internal", "both"), shares, strict=False))
    given |= {"model": cell.model, "c": cell.c, "e": cell.e, "i": cell.i}
    with located("agents"):
        graph = complete_graph(cell.agents)
    return make_network_cell(graph, **given, seed=seed)
