"""From what a user gives (a graph, rates, a start, an agent table) to a checked cell."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from concealed_voter.model.agent_table import COLUMNS, AgentTable
from concealed_voter.model.cell import make_cell
from concealed_voter.model.graph import Floats, Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import parse_model
from concealed_voter.populations.agent_data import is_per_agent, load_table, tables_of
from concealed_voter.populations.draws import draw_rates, draw_start
from concealed_voter.populations.options import refuse_idle_reading
from concealed_voter.populations.sources import Reading, load_graph
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import Number, parse_whole

PerAgent = Number | ArrayLike | Mapping[Any, Any]

WHY_NOT_ZERO = {
    "c": "an agent who never copies can block consensus for ever",
    "i": "an internal opinion that never changes can block consensus for ever",
}


def make_network_cell(
    graph: Any,
    *,
    model: str = "cvm",
    c: PerAgent = 1,
    e: PerAgent = "1/4",
    i: PerAgent = "1/16",
    external: PerAgent = "1/2",
    internal: PerAgent = "1/2",
    both: Number | None = None,
    agent_table: Any = None,
    seed: Number = 1,
    weighted: bool | None = None,
    undirected: bool = False,
    largest_component: bool = False,
    directed: str | None = None,
    columns: Sequence[str | int] | None = None,
    format: str | None = None,
) -> NetworkCell:
    """The BVM or the CVM on a networkx graph, a file, or a recipe such as `ring(agents=100)`.

    A rate is a number, or a recipe such as `lognormal(mean=1, spread=1/2)`. The fractions are
    those of `make_cell`, and their agents are placed at random. `seed` fixes all these draws,
    which are then part of the cell.

    A rate, `external` and `internal` may instead hold a value for each agent; red is 1, and blue
    0. A dict or Series goes by label. An array follows `list(graph)` for a networkx graph, and
    otherwise the nodes' numbers, ascending. A column of `agent_table`, which is a file or a
    DataFrame, replaces the option of its name.

    Weights are used where the graph declares them, unless `weighted` is False; True also reads a
    file's unnamed third column as weights. With `directed="out"` an agent copies those whom her
    edges point to, and with "in" those whose edges point to her. `columns` names a file's source,
    target and perhaps weight, by header or by position from 1, and `format` its kind.
    """
    with located("model"):
        model = parse_model(model)
        if model == "tlvm":
            raise InputError("the TLVM is defined on the complete graph only; choose bvm or cvm")
    with located("seed"):
        seed = parse_whole(seed)
    reading = Reading.of(
        {"weighted": weighted, "undirected": undirected, "largest_component": largest_component}
        | {"directed": directed, "columns": columns, "format": format}
    )
    refuse_idle_reading(reading._asdict(), str, [graph])
    source, graph = graph, load_graph(graph, seed, reading)
    table = None if agent_table is None else load_table(agent_table)

    given = dict(zip(COLUMNS, (c, e, i, external, internal), strict=True))
    arrays = {name: given.pop(name) for name in COLUMNS if is_per_agent(given[name])}
    if both is not None and "external" in arrays:
        raise InputError("both: would have no effect, because external gives each agent's opinion")
    tables = tables_of(arrays, source, graph, table)
    wanted = ("c", "external") if model == "bvm" else COLUMNS
    # The table that each rate or opinion comes from, unless it is drawn.
    origins = {name: each for each in tables for name in each.columns if name in wanted}

    rates: dict[str, Any] = {}
    for name in "cei":
        if name in origins:
            rates[name] = origins[name].columns[name].astype(np.float64)
        else:
            rates[name] = draw_rates(given.get(name, 0), name=name, size=graph.size, seed=seed)
        if name not in wanted:
            rates[name][:] = 0
        elif table and name in table.columns:
            with located(table.source):
                _check_rates(name, rates[name], tables[0])
        else:
            _check_rates(name, rates[name], tables[0] if tables else graph)

    shares: dict = {name: given[name] for name in ("external", "internal") if name in given}
    counts = make_cell(model=model, agents=graph.size, **shares, both=both)
    outer, inner = _start_from(origins, model, *draw_start(counts, seed=seed))
    cell = NetworkCell(model=model, graph=graph, **rates, external=outer, internal=inner)
    cell = replace(cell, drawn=_drawn(cell, origins))
    return replace(cell, notes=_notes(cell, table, wanted, origins))


def in_words(drawn: Sequence[str]) -> str:
    return " and ".join(", ".join(drawn).rsplit(", ", 1))


def _check_rates(name: str, rates: Floats, agents: AgentTable | Graph) -> None:
    may_be_zero = name not in WHY_NOT_ZERO
    allowed = ((rates >= 1e-30) & (rates <= 1e30)) | ((rates == 0) & may_be_zero)
    if allowed.all():
        return
    agent = int(allowed.argmin())
    rate = rates[agent]
    who = f"agent {agents.labels[agent]!r}" if agents.labels else f"agent number {agent}"
    who = "every agent" if (rates == rate).all() else who
    why = WHY_NOT_ZERO[name] if rate == 0 else "a rate must lie between 1e-30 and 1e30"
    raise InputError(f"{name}: {who} has {name} = {rate:g}, but {why}")


def _start_from(origins: dict[str, AgentTable], model: str, *drawn: NDArray) -> list[NDArray]:
    layers = ("external", "internal")
    known = {name: origins[name].columns[name] for name in layers if name in origins}
    if model == "cvm" and len(known) == 1:
        name, missing = layers if "external" in known else layers[::-1]
        source = origins[name].source
        lack = (
            f"{missing} is only a share" if source == name else f"the column {missing} is missing"
        )
        raise InputError(f"{source}: {lack}; the CVM needs both opinions or neither")
    return [known.get(name, each).astype(bool) for name, each in zip(layers, drawn, strict=True)]


def _drawn(cell: NetworkCell, origins: dict[str, AgentTable]) -> tuple[str, ...]:
    all_alike = cell.graph.is_complete and cell.has_equal_rates  # then any placing is the same
    is_mixed = any(layer.any() and not layer.all() for layer in (cell.external, cell.internal))
    is_drawn = {
        "graph": cell.graph.is_random,
        "rates": any(np.ptp(getattr(cell, name)) for name in "cei" if name not in origins),
        "start": "external" not in origins and is_mixed and not all_alike,
    }
    return tuple(part for part in is_drawn if is_drawn[part])


def _notes(
    cell: NetworkCell,
    table: AgentTable | None,
    wanted: Sequence[str],
    origins: dict[str, AgentTable],
) -> tuple[str, ...]:
    notes = list(cell.graph.notes)
    if table:
        used = ", ".join(name for name in table.columns if name in wanted)
        notes.append(f"from {table.source}: {used or 'no column that is used'}")
    if ignored := [each for each in cell.graph.attributes if each in {*wanted} - {*origins}]:
        notes.append(
            f"node attributes ignored: {', '.join(ignored)}; to use them, pass "
            "agent_table=pandas.DataFrame.from_dict(dict(graph.nodes(data=True)), orient='index')"
        )
    if cell.drawn:
        notes.append(
            f"a single random draw of the {in_words(cell.drawn)}: results and their errors hold "
            "for this draw only; to average over draws, simulate with --realisations (realisations)"
        )
    return tuple(notes)
