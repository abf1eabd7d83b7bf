"""A network cell from the command line's options."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import parse_agents, parse_model
from concealed_voter.populations.agent_data import load_table
from concealed_voter.populations.options import refuse_idle_options
from concealed_voter.populations.realisations import Population, notes_of
from concealed_voter.populations.sources import Reading, load_graph
from concealed_voter.study.values import parse_network
from concealed_voter.support.errors import InputError, located


def network_draws(
    options: Namespace, given: dict[str, Any], seed: int, realisations: int = 1
) -> Iterator[tuple[NetworkCell, Callable[[], NetworkCell]]]:
    """Each draw, and the means to build it again. The notes go to standard error."""
    table = None if options.agent_table is None else load_table(options.agent_table)
    if options.network is None:
        if options.largest_component:
            raise InputError("--largest-component: would have no effect without --network")
        with located("--agents"):
            agents = parse_agents(given.pop("agents", len(table.labels) if table else 1000))
        network = f"complete(agents={agents})"
    elif "agents" in given:
        raise InputError("--agents: would have no effect, because --network sets the size")
    else:
        with located("--network"):
            network = parse_network(options.network)
    with located("--model"):
        model = parse_model(given.get("model", "cvm"))
    refuse_idle_options(vars(options), _flag, networks=[network], models=[model], table=table)
    try:
        reading = Reading.of(vars(options))
    except InputError as error:
        raise InputError(f"--{error}") from None
    population = Population(network, reading, load_graph(network, seed, reading), table, seed)
    for realisation in range(1, realisations + 1):
        build = partial(population.cell, realisation, **given)
        cell = build()
        if realisation == 1:
            notes = notes_of(cell, realisations)
            print(*(f"note: {note}" for note in notes), sep="\n", file=sys.stderr)
        yield cell, build


def network_cell(options: Namespace, given: dict[str, Any], seed: int) -> NetworkCell:
    return next(network_draws(options, given, seed))[0]


def _flag(key: str) -> str:
    return f"-{key}" if len(key) == 1 else f"--{key}"


def describe_network(cell: NetworkCell) -> str:
    parts = [cell.model.upper(), f"N = {cell.agents}"]
    for name in "cei" if cell.model == "cvm" else "c":
        low, high = getattr(cell, name).min(), getattr(cell, name).max()
        parts.append(f"{name} = {low:g}" if low == high else f"{name} = {low:.3g} to {high:.3g}")
    start = f"{cell.external.sum()} in public"
    if cell.model == "cvm":
        start += f", {cell.internal.sum()} in private"
        start += f", {(cell.external & cell.internal).sum()} in both"
    return f"{', '.join(parts)}; red at the start: {start}"
