"""A network cell from the command line's options."""

import sys
from argparse import Namespace
from typing import Any

from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.model.parameters import parse_agents, parse_model
from concealed_voter.populations.build import load_table, make_network_cell
from concealed_voter.populations.options import refuse_idle_options
from concealed_voter.study.values import parse_network
from concealed_voter.support.errors import InputError, located


def network_cell(options: Namespace, given: dict[str, Any], seed: int) -> NetworkCell:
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
    cell = make_network_cell(
        network,
        **given,
        agent_table=table,
        seed=seed,
        weighted=options.weighted,
        undirected=bool(options.undirected),
        largest_component=bool(options.largest_component),
    )
    print(*(f"note: {note}" for note in cell.notes), sep="\n", file=sys.stderr)
    return cell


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
