"""`sweep`: a study in memory, by the functions that the pipeline's jobs call."""

import warnings
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import pandas as pd

from concealed_voter.library.runs import running
from concealed_voter.model.cell import Cell
from concealed_voter.solver.limits import beyond_the_solver, by_system, predicted_seconds
from concealed_voter.study.cells import study_of
from concealed_voter.study.columns import TEXT_COLUMNS
from concealed_voter.study.keys import FIGURE_KEYS, NETWORK_STUDY, STUDY, include_table
from concealed_voter.study.options import SIMULATION, read_arguments
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import key_path, read_section
from concealed_voter.support.errors import InputError, counted
from concealed_voter.support.number import Number, is_collection, items_of
from concealed_voter.support.terminal import ProgressChoice
from concealed_voter.tables.over_time import summarise_times
from concealed_voter.tables.summary import Solved, summarise

NAME = "sweep"  # of its study


def sweep(
    *,
    seed: Number = 1,
    threads: Number = 1,
    progress: ProgressChoice = None,
    **keys: Any,
) -> pd.DataFrame:
    """Simulate and solve a grid of cells, and give the table that the pipeline would.

    A parameter of a cell may be a list, tuple, range, array or Series, or a mapping such as
    `{"from": 0.1, "to": 10, "steps": 5, "scale": "log"}`. Every combination is a cell. Nothing is
    stored, so work that takes hours belongs in the pipeline.

    Parameters
    ----------
    model, agents, c, e, i, external, internal, both
        As in `make_cell`, each with one value or several.
    cells : list of dict or pandas.DataFrame, optional
        Explicit cells, each perhaps with a `label`. What a row leaves out comes from the above.
    table : path, optional
        A CSV, TSV or xlsx file of such rows.
    exact : bool
        Whether to solve the cells exactly as well, which on networks needs `times`. The default is
        True.
    network : networkx.Graph, path, str or list of these, optional
        It makes this a study on networks, which has no `agents`, `cells` or `table`. A
        recipe's argument may be a list, as in "two_cliques(agents=40, links=[1, 3, 10])". Rates or
        opinions then belong to the agents if they are labelled by node, or if there is one for each
        agent and some repeat.
    placement, f, friends, red_zealots, blue_zealots
        With `network`: as in `make_network_cell`, each with one value or several.
    agent_table, stubborn, weighted, directed, undirected, largest_component
        With `network`: as in `make_network_cell`.
    agent_column, columns, format, relation, relation_column, no_tie
        With the files of a network: as in `make_network_cell`.
    friends_format, friends_columns, friends_relation, friends_relation_column
        Likewise.
    friends_weighted, friends_directed, friends_undirected, friends_no_tie
        Likewise.
    method : str or list of str
        With `network`: "forward", which is the default, or "ancestry".
    realisations : int
        With `network`: how many draws of graph, rates and start to average over. The default is 1.
    times : list of float, mapping or "long-run", optional
        When to look at the opinions, in the runs of `trajectory`. It makes this a study of the
        opinions and not of the consensus time, so consensus need not come. It has no `method`.
    label, x, y, theory
        The title, and the arguments of `plot`, which the table remembers.
    runs : int
        How many runs for each cell and realisation. The default is 1000.
    seed, threads, progress
        As in `simulate`.

    Returns
    -------
    pandas.DataFrame
        A row for each cell, or for each method and draw of it. It has the parameters, `hypocrites`
        and `m`; the simulated `p_red`, `mean`, `sd`, `median`, `q05`, `q95`, `mean_if_red` and
        `mean_if_blue`, each with `_se`; and their predictions, as in `theory_mean`, with
        `theory_allowance` and `theory_caution`, which say how far to trust those. The complete
        graph adds `tau`, `theory_mean_next_order` and the solver's values, as in `exact_mean`.
        Networks add `theory_t_meet`, the averages over draws, as in `pooled_mean`, and a column for
        each list in a recipe. `settings` has the row's options as they were set, as JSON. The
        manual's page `formats` lists the rest. `attrs["notes"]` says how each graph was read.

        With `times`, there is a row for each cell, draw and `time`. The parameters are followed by
        the mean and σ over runs of the shares `external`, `internal`, `hypocrites` and `m`, as in
        `external_mean` and `external_sd`. Each has its `_se` and, on networks, its `pooled_` form.
        Columns such as `exact_external_sd` are filled where that takes no longer than the runs,
        and `attrs["notes"]` says if some are not.

    Raises
    ------
    InputError
        If a key is unknown or would have no effect, a value is out of range, or the work is beyond
        the limits.

    Warns
    -----
    UserWarning
        If cells were merged, skipped, or too large to solve, or have a `theory_caution`.

    Notes
    -----
    Each row comes from the methods of `simulate`, `theory` and `exact`.

    Examples
    --------
    >>> table = cv.sweep(agents=20, e=[0.1, 1], i=0.1, runs=100)
    >>> table["e"].tolist(), table["exact_mean"].round().tolist()
    ([0.1, 1.0], [72.0, 263.0])

    The share who are red in public, on its way from 1 to m = 0.2:

    >>> table = cv.sweep(agents=200, external=1, internal=0, times=[0, 2, 20], runs=400)
    >>> table["external_mean"].round(1).tolist()
    [1.0, 0.6, 0.2]
    """
    usual, request = read_arguments(SIMULATION, seed=seed, threads=threads), _read_keys(keys)
    study = study_of(NAME, request, seed=usual["seed"], runs=usual["runs"], exact=True)
    systems = by_system(study.solved)
    solving = sum(predicted_seconds(cells[0]) for cells in systems)
    solving += sum(study.solving_seconds.values())
    work = running(NAME, study.needs(), usual["seed"], usual["threads"], progress, solving)
    with work as (runs_of, advance):
        for notice in filter(None, [*study.warnings(), beyond_the_solver(study.solved)]):
            warnings.warn(notice, stacklevel=2)
        if study.times:
            rows = summarise_times(study, runs_of, seed=usual["seed"], advance=advance)
        else:
            rows = summarise(study, runs_of, _solve(systems, advance), seed=usual["seed"])
    frame = pd.DataFrame(rows)
    if doubtful := sum(bool(row.get("theory_caution")) for row in rows):
        warnings.warn(
            f"the predicted times may be far off in {doubtful:,} of {counted(len(frame), 'row')}; "
            "the column theory_caution says why, and the simulated values are not affected",
            stacklevel=2,
        )
    text = pd.Series([""]).dtype  # which depends on the version of pandas
    blank = frame.columns[frame.isna().all()]
    frame = frame.astype({name: text if name in TEXT_COLUMNS else float for name in blank})
    frame.attrs = {"title": study.title, "notes": list(study.notes)}
    frame.attrs |= {key: request[key] for key in FIGURE_KEYS}
    return frame


def _read_keys(keys: dict[str, Any]) -> Request:
    """Read the keyword arguments as the section of a config would be read."""
    keys = {key: value for key, value in keys.items() if value is not None}
    if "network" not in keys and (misplaced := keys.keys() & NETWORK_STUDY.keys() - STUDY.keys()):
        raise InputError(f"{min(misplaced)}: needs `network`, such as 'complete(agents=100)'")
    if isinstance(rows := keys.get("cells"), pd.DataFrame):
        keys["cells"] = [{} for _ in range(len(rows))]
        for name, column in rows.reset_index(drop=True).items():
            for row, value in zip(column.dropna().index, items_of(column.dropna()), strict=True):
                keys["cells"][row][name] = value
    elif is_collection(rows) and not isinstance(rows, dict):
        keys["cells"] = items_of(rows)
    request = read_section(NETWORK_STUDY if "network" in keys else STUDY, keys, key_path)
    include_table(request)
    return request


def _solve(systems: list[list[Cell]], advance: Callable[[float], None]) -> Solved:
    solved: Solved = {}
    for cells in systems:
        from concealed_voter.solver.moments import exact_where_trusted  # slow to import

        def report(_: int, levels: int, seconds: float = predicted_seconds(cells[0])) -> None:
            advance(seconds / levels)

        results = exact_where_trusted(cells, warnings.warn, report)
        solved |= {cell.name: asdict(each) if each else None for cell, each in results.items()}
    return solved
