"""The cells and points of a request on networks."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from concealed_voter.inputs.graphs.options import GraphReadOptions
from concealed_voter.model.agent_table import COLUMNS
from concealed_voter.model.graph import Graph
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.populations.build import Population, notes_of
from concealed_voter.populations.sources import is_file, is_networkx, load_graph
from concealed_voter.study.grid import PARAMETERS, Grid, as_list
from concealed_voter.study.network_requests import (
    argument_value,
    expanded,
    graph_sources,
    grid_or_agents,
    load_once,
    population_of,
    table_and_defaults,
    varied_arguments,
)
from concealed_voter.study.options import NETWORK, ZEALOTS
from concealed_voter.study.requests import Request
from concealed_voter.study.series import Series, series_of
from concealed_voter.study.settings import by_content, network_label, settings_text
from concealed_voter.study.study import Point, Study
from concealed_voter.support.errors import located
from concealed_voter.support.limits import check_cell_count
from concealed_voter.support.number import is_collection
from concealed_voter.support.sources import digest
from concealed_voter.theory.meeting import SIMULATION, meeting_method, seconds_to_solve


def network_cell_of(request: Request) -> NetworkCell:
    table = table_and_defaults(request)
    population = population_of(request, request["network"], table, request["seed"], load_graph)
    [(_, cell)] = Grid(request).cells(population.cell)
    return cell


def add_own_networks(study: Study, request: Request, *, seed: int, runs: int) -> None:
    table = table_and_defaults(request)
    networks = as_list(expanded(request, "network", request["network"]))
    check_cell_count(len(networks), request.place)
    populations = [population_of(request, each, table, seed, load_once) for each in networks]
    study.files |= set(filter(is_file, [*graph_sources(request), request["agent_table"]]))

    values = dict(request)
    if isinstance(request["network"], list):  # else it asks for one cell, and has no grid
        values |= grid_or_agents(request, [each.graph for each in populations], study.doubts.append)
    with_recipes = (key for key in ("network", *PARAMETERS) if key in values)
    varied = varied_arguments({key: values[key] for key in with_recipes})
    grid = Grid(request, **{key: expanded(request, key, values[key]) for key in values})
    methods, realisations = as_list(request["method"]), request["realisations"]
    count = len(networks) * len(methods) * grid.size * realisations
    check_cell_count(count, partial(request.place, *(["realisations"] if realisations > 1 else [])))

    friends = grid.values.get("friends", [])
    shown_friends = dict(zip(map(id, friends), _shown_names(friends), strict=True))
    for population, shown in zip(populations, _shown_names(networks), strict=True):
        for chosen, point in _points(study, grid, population, shown, runs):
            chosen["network"] = population.source
            columns = {col: argument_value(chosen[key], arg) for col, (key, arg) in varied.items()}
            if "placement" in request.given:
                columns["placement"] = chosen["placement"]
            if not request.given.isdisjoint(ZEALOTS):
                columns |= {key: chosen[key] for key in ZEALOTS}
            if friends:
                columns["friends"] = shown_friends[id(chosen["friends"])]
            study.add(point._replace(columns=columns))
    study.skipped += grid.skipped


def add_networks(
    study: Study,
    grid: Grid,
    networks: list[Any],
    place: str,
    *,
    seed: int,
    runs: int,
    label: str = "",
) -> None:
    """Add the points of a built-in study, on each of the networks typed at `place`."""
    check_cell_count(len(study.points) + len(networks) * grid.size, lambda: place)
    for network, shown in zip(networks, _shown_names(networks), strict=True):
        with located(place):
            graph = load_once(network, seed, GraphReadOptions())
        study.files |= {network} if is_file(network) else set()
        population = Population(network, GraphReadOptions(), graph, None, seed)
        for chosen, point in _points(study, grid, population, shown, runs):
            columns = {key: chosen[key] for key in ZEALOTS if key in chosen}
            study.add(point._replace(label=label or point.label, columns=columns))


def _points(
    study: Study, grid: Grid, population: Population, shown: str, runs: int
) -> Iterator[tuple[dict[str, Any], Point]]:
    """Yield each combination of the grid's values with its point, once for each method.

    Every draw is built here, so that one that cannot be simulated is refused before any work.
    `shown` is the network's name in the table.
    """
    request = grid.layers[0]
    methods = as_list(request.get("method", "ancestry"))  # built-in studies have no such keys
    realisations = request.get("realisations", 1)
    draws: dict[tuple[int, str], list[Series]] = defaultdict(list)
    points: list[tuple[dict[str, Any], Point]] = []

    def add_draw(number: int, cell: NetworkCell, build: Callable[[], NetworkCell]) -> None:
        """Add this draw's series of runs to the point `number`. `build` makes the cell again."""
        if study.times:  # the opinions can be followed whether or not they ever agree
            draws[number, methods[0]].append(series_of(cell, build=build, times=study.times))
            return
        meeting = _meeting_series(cell, build)
        if not meeting and cell.closed_sets == 1:
            study.pair_solves[cell.system] = seconds_to_solve(cell)
        for method in dict.fromkeys(methods):
            with located(study.place):
                cell.check_that_it_ends(backwards=method == "ancestry")
            draws[number, method].append(series := series_of(cell, method, build))
            study.meetings |= {series: meeting} if meeting else {}

    for chosen, cell in grid.cells(population.cell, may_skip=True):
        study.notes[f"{shown}: {'; '.join(notes_of(cell, realisations))}"] = None
        add_draw(len(points), cell, partial(population.cell, **chosen))
        point = Point((), runs, network_label(chosen), shown, ", ".join(cell.drawn))
        points.append((chosen, point))
    for realisation in range(2, realisations + 1):  # draw by draw, to generate each graph once
        for number, (chosen, _) in enumerate(points):
            build = partial(population.cell, realisation, **chosen)
            with located(request.place("network")):
                add_draw(number, build(), build)
    as_set = _settings_writer(grid, population, shown)
    for number, (chosen, point) in enumerate(points):
        for method in methods:
            settings = as_set(chosen | {"method": None if study.times else method})
            yield chosen, point._replace(draws=tuple(draws[number, method]), settings=settings)


def _settings_writer(grid: Grid, population: Population, shown: str) -> Callable[[dict], str]:
    """Return a function from the values that a point has chosen to its column `settings`."""
    request, friends = grid.layers[0], grid.values.get("friends", [])
    sources = [(population.source, shown), *zip(friends, _shown_names(friends), strict=True)]
    names = {
        id(source): name.removeprefix("file ") if isinstance(source, str) else by_content(source)
        for source, name in sources
        if not isinstance(source, Graph)
    }
    for values in map(grid.values.get, COLUMNS):
        names |= {id(each): by_content(each) for each in values or () if is_collection(each)}
    fixed = {key: request.get(key) for key in (*NETWORK, "realisations") if key not in PARAMETERS}
    fixed["network"] = names.get(id(population.source), shown)
    if (source := request.get("agent_table")) is not None:
        fixed["agent_table"] = Path(source).name if is_file(source) else by_content(source)
    # A column of the agent table replaces the option of its name, unless that is a condition.
    in_table = population.table.columns if population.table else ()
    fixed |= dict.fromkeys(in_table, "from the agent table")

    # A checksum is of what was read, so the order of a file's lines leaves no trace.
    sums = {"network": population.graph.digest[:8]} if is_file(population.source) else {}
    if is_file(source) and population.table:
        rows = zip(*population.table.all_columns.values(), strict=True)
        sums["agent_table"] = digest(str(sorted(rows)))[:8]

    def write(chosen: dict[str, Any]) -> str:
        own = {key: names.get(id(value), value) for key, value in chosen.items()}
        if is_file(path := chosen.get("friends")):
            own["checksums"] = sums | {"friends": population.load_friends(path, 0).digest[:8]}
        return settings_text({"checksums": sums or None} | own | fixed)

    return write


def _meeting_series(cell: NetworkCell, build: Callable[[], NetworkCell]) -> Series | None:
    """Return the series that estimates t_meet for any start; None if it is exact or infinite."""
    if cell.closed_sets > 1 or meeting_method(cell) != SIMULATION:
        return None
    return series_of(cell.all_blue(), "meeting", lambda: build().all_blue())


def _shown_names(networks: Sequence[Any]) -> Iterator[str]:
    """Yield each network's name for the table.

    A recipe stands as it was typed, a file without the folders that all files share, and a networkx
    graph by its number.
    """
    folders = [Path(each).absolute().parent for each in networks if is_file(each)]
    shared = os.path.commonpath(folders) if folders else ""
    # The word in front also keeps a spreadsheet from taking a name for a formula.
    for number, each in enumerate(networks, 1):
        if is_networkx(each):
            each = f"graph {number}: {each.name}" if each.name else f"graph {number}"
        elif is_file(each):
            each = f"file {Path(each).absolute().relative_to(shared)}"
        yield " ".join(str(each).split())
