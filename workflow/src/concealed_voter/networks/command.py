"""`concealed-voter simulate` on a network."""

import sys
from argparse import Namespace

from concealed_voter.cli.answers import given_parameters, progress_bar, run_settings, show
from concealed_voter.cli.saving import check_output, save_runs
from concealed_voter.errors import InputError, located
from concealed_voter.model import parse_agents, parse_model
from concealed_voter.networks.build import load_table, make_network_cell
from concealed_voter.networks.cell import NetworkCell
from concealed_voter.networks.cost import predicted_events
from concealed_voter.networks.methods import simulate_network
from concealed_voter.networks.study.options import refuse_idle_options
from concealed_voter.networks.study.series import about_series
from concealed_voter.networks.study.values import parse_method, parse_network
from concealed_voter.study.limits import check_events


def simulate(options: Namespace) -> None:
    runs, seed, threads = run_settings(options)
    with located("--method"):
        method = parse_method("forward" if options.method is None else options.method)
    check_output(options.output)
    cell = _cell(options, seed)
    print(*(f"note: {note}" for note in cell.notes), sep="\n", file=sys.stderr)
    check_events("--runs and the network", runs * predicted_events(cell, method=method))

    with progress_bar("run", runs) as bar:
        result = simulate_network(
            cell, method=method, runs=runs, seed=seed, threads=threads, progress=bar.update
        )
    values = {key: value for key, value in vars(result).items() if key != "sample"}
    how = "ancestry, so P(red) is exact" if method == "ancestry" else method
    footnote = f"{how}; {runs:,} runs, {result.events:,} events, seed {seed}"
    show(options, _describe(cell), values, footnote)
    if options.output:
        about = about_series({"name": cell.name, "method": method}, seed, 0, runs)
        save_runs(options.output, f"{cell.name}-{method}", about, vars(result.sample))


def _cell(options: Namespace, seed: int) -> NetworkCell:
    given = given_parameters(options)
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
    return make_network_cell(
        network,
        **given,
        agent_table=table,
        seed=seed,
        weighted=options.weighted,
        undirected=bool(options.undirected),
        largest_component=bool(options.largest_component),
    )


def _flag(key: str) -> str:
    return f"-{key}" if len(key) == 1 else f"--{key}"


def _describe(cell: NetworkCell) -> str:
    parts = [cell.model.upper(), f"N = {cell.agents}"]
    for name in "cei" if cell.model == "cvm" else "c":
        low, high = getattr(cell, name).min(), getattr(cell, name).max()
        parts.append(f"{name} = {low:g}" if low == high else f"{name} = {low:.3g} to {high:.3g}")
    start = f"{cell.external.sum()} in public"
    if cell.model == "cvm":
        start += f", {cell.internal.sum()} in private"
        start += f", {(cell.external & cell.internal).sum()} in both"
    return f"{', '.join(parts)}; red at the start: {start}"
