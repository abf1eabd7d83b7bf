"""From what a user gives (a graph, rates, a start, an agent table) to a checked cell."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.agent_table import AgentTable, match_agents
from concealed_voter.model.cell import make_cell
from concealed_voter.model.graph import Floats, Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import parse_model
from concealed_voter.populations.draws import draw_rates, draw_start
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import Number, parse_whole
from concealed_voter.support.recipes import names_recipe

WHY_NOT_ZERO = {
    "c": "an agent who never copies can block consensus for ever",
    "i": "an internal opinion that never changes can block consensus for ever",
}


def make_network_cell(
    graph: Any,
    *,
    model: str = "cvm",
    c: Number = 1,
    e: Number = "1/4",
    i: Number = "1/16",
    external: Number = "1/2",
    internal: Number = "1/2",
    both: Number | None = None,
    agent_table: str | os.PathLike[str] | AgentTable | None = None,
    seed: Number = 1,
    weighted: bool | None = None,
    undirected: bool = False,
    largest_component: bool = False,
) -> NetworkCell:
    """The BVM or the CVM on a networkx graph, a file, or a recipe such as `ring(agents=100)`.

    A rate is a number, or a recipe such as `lognormal(mean=1, spread=1/2)`. The fractions are
    those of `make_cell`, and their agents are placed at random. A column of `agent_table` replaces
    the option of its name. `seed` fixes all these draws, which are then part of the cell.
    Weights are used where the graph declares them, unless `weighted` is False; True also reads a
    file's unnamed third column as weights.
    """
    with located("model"):
        model = parse_model(model)
        if model == "tlvm":
            raise InputError("the TLVM is defined on the complete graph only; choose bvm or cvm")
    with located("seed"):
        seed = parse_whole(seed)
    graph = load_graph(graph, seed, weighted, undirected, largest_component)
    table = None if agent_table is None else match_agents(load_table(agent_table), graph)
    wanted = ("c", "external") if model == "bvm" else ("c", "e", "i", "external", "internal")
    columns = (
        {name: each for name, each in table.columns.items() if name in wanted} if table else {}
    )

    rates = {}
    for name, value in {"c": c, "e": e, "i": i}.items():
        if table and name in columns:
            rates[name] = columns[name].astype(np.float64)
            with located(table.source):
                _check_rates(name, rates[name], table.labels)
        else:
            rates[name] = draw_rates(value, name=name, size=graph.size, seed=seed)
            if name in wanted:
                _check_rates(name, rates[name], table.labels if table else graph.labels)
            else:
                rates[name][:] = 0

    counts = make_cell(
        model=model, agents=graph.size, external=external, internal=internal, both=both
    )
    outer, inner = draw_start(counts, seed=seed)
    notes = graph.notes
    if table:
        with located(table.source):
            outer, inner = _start_from(columns, model, outer, inner)
        notes += (f"from {table.source}: {', '.join(columns) or 'no column that is used'}",)
    return NetworkCell(
        model=model, graph=graph, **rates, external=outer, internal=inner, notes=notes
    )


def load_graph(
    graph: Any, seed: int, weighted: bool | None, undirected: bool, largest_component: bool
) -> Graph:
    if isinstance(graph, Graph):
        return graph
    # networkx is slow to import, so each source is loaded only when it is needed.
    if isinstance(graph, str) and names_recipe(graph):
        from concealed_voter.populations.topologies import generate_graph

        return generate_graph(graph, seed=seed, largest_component=largest_component)
    options = {"undirected": undirected, "largest_component": largest_component}
    if isinstance(graph, str | os.PathLike):
        from concealed_voter.inputs.graphs.graph_file import read_graph

        _refuse_bare_recipe(os.fspath(graph))
        return read_graph(os.fspath(graph), weighted=weighted, **options)
    if hasattr(graph, "is_directed") and hasattr(graph, "edges"):
        from concealed_voter.populations.topologies import from_networkx

        return from_networkx(graph, weighted=weighted is not False, **options)
    raise InputError(
        "graph: expected a networkx graph, a file, or a recipe such as 'ring(agents=100)', "
        f"not a value of type {type(graph).__name__}"
    )


def _refuse_bare_recipe(path: str) -> None:
    if path.isidentifier() and names_recipe(path, f"{path}()"):
        from concealed_voter.populations.topologies import GENERATORS

        if path in GENERATORS:
            raise InputError(f"{path}: no such file; the recipe needs its brackets: {path}(...)")


def load_table(table: object) -> AgentTable:
    if isinstance(table, AgentTable):
        return table
    if not isinstance(table, str | os.PathLike):
        raise InputError(f"agent_table: expected a file, not a {type(table).__name__}")
    from concealed_voter.inputs.agent_file import read_agent_table

    return read_agent_table(os.fspath(table))


def _check_rates(name: str, rates: Floats, labels: tuple[str, ...]) -> None:
    may_be_zero = name not in WHY_NOT_ZERO
    allowed = ((rates >= 1e-30) & (rates <= 1e30)) | ((rates == 0) & may_be_zero)
    if allowed.all():
        return
    agent = int(allowed.argmin())
    rate = rates[agent]
    who = f"agent {labels[agent]!r}" if labels else f"agent number {agent}"
    who = "every agent" if (rates == rate).all() else who
    why = WHY_NOT_ZERO[name] if rate == 0 else "a rate must lie between 1e-30 and 1e30"
    raise InputError(f"{name}: {who} has {name} = {rate:g}, but {why}")


def _start_from(
    columns: dict[str, NDArray], model: str, outer: NDArray[np.bool_], inner: NDArray[np.bool_]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    if model == "cvm" and ("external" in columns) != ("internal" in columns):
        missing = "internal" if "external" in columns else "external"
        raise InputError(f"the column {missing} is missing; the CVM needs both opinions or neither")
    return columns.get("external", outer).astype(bool), columns.get("internal", inner).astype(bool)
