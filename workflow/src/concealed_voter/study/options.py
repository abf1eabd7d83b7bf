"""The one table of options. Flags, keyword arguments, config keys and the manual come from it."""

import os
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from concealed_voter.inputs.graphs.options import (
    FORMATS,
    READING_KEYS,
    parse_column,
    parse_columns,
    parse_format,
    parse_no_tie,
)
from concealed_voter.model.parameters import (
    METHODS,
    PARSERS,
    is_condition,
    one_of,
    parse_fraction,
    parse_rate,
    split_condition,
)
from concealed_voter.study.requests import Option, Request, read_request
from concealed_voter.study.times import parse_flag_times
from concealed_voter.support.errors import InputError, warn_user
from concealed_voter.support.limits import RUNS
from concealed_voter.support.number import parse_count, parse_number, parse_switch, parse_whole
from concealed_voter.support.recipes import is_recipe


def parse_runs(value: object) -> int:
    runs = parse_whole(value, minimum=2)
    if runs > RUNS.value:
        raise RUNS.exceeded(value, f"more than {RUNS.value:,} runs of one cell")
    return runs


def parse_positive(value: object) -> Fraction:
    if parse_number(value) <= 0:
        raise InputError(f"must be greater than 0, not {value}")
    return parse_rate(value)


def _parse_source(value: Any) -> Any:
    """Return a file's name as text, and any other source as it is. Loading it will check it."""
    if isinstance(value, list | dict):
        raise InputError(f"expected a file or a DataFrame, not a {type(value).__name__}")
    return os.fspath(value) or None if isinstance(value, str | os.PathLike) else value


def _parse_network(value: Any) -> Any:
    if isinstance(value, list | dict) or (isinstance(value, str) and not value.strip()):
        raise InputError("expected a networkx graph, a file, or a recipe such as ring(agents=100)")
    return _check_not_split(value).strip() if isinstance(value, str) else _parse_source(value)


def _parse_drawn_rate(value: object) -> object:
    is_drawn = isinstance(value, str) and is_recipe(_check_not_split(value))
    return value if is_drawn else parse_rate(value)


def _parse_opinions(value: Any) -> Fraction | str:
    return "=".join(split_condition(value)) if is_condition(value) else parse_fraction(value)


def _check_not_split(text: str) -> str:
    """Return the text, unless it is the first half of a recipe that YAML split at a comma."""
    if is_recipe(text + ")") and ")" not in text and "=" in text:
        raise InputError(
            f"{text!r} lacks its ')'; inside [ ], a recipe with a comma must stand in quotes"
        )
    return text


def _parse_direction(value: object) -> str:
    if (direction := str(value).strip().lower()) not in ("out", "in"):
        raise InputError(
            "write out if an agent copies those whom her edges point to, or in if she copies "
            f"those whose edges point to her, not {value!r}"
        )
    return direction


def _parse_component(value: object) -> bool | str:
    try:
        return "weak" if str(value).strip().lower() == "weak" else parse_switch(value)
    except InputError:
        raise InputError(f"expected true, false or weak, not {value!r}") from None


def _parameter(key: str, meaning: str, default: str, metavar: str) -> dict[str, Option]:
    return {key: Option(meaning, PARSERS[key], default, metavar, varies=True)}


# A cell on the complete graph. The default rates are the paper's.
CELL = {
    **_parameter("model", "bvm, tlvm or cvm", "cvm", "MODEL"),
    **_parameter("agents", "N, the number of agents", "1000", "N"),
    **_parameter("c", "rate of copying", "1", "RATE"),
    **_parameter("e", "rate of externalisation", "1/4", "RATE"),
    **_parameter("i", "rate of internalisation", "1/16", "RATE"),
    **_parameter("external", "fraction of agents who start red in public", "1/2", "SHARE"),
    **_parameter("internal", "fraction who start red in private", "1/2", "SHARE"),
    **_parameter("both", "fraction who start red in both; else independent layers", "", "SHARE"),
}

ZEALOTS = ("red_zealots", "blue_zealots")
_zealots = partial(Option, read=parse_whole, default="0", metavar="N", varies=True)

# What only a cell on a network has, apart from its graph.
POPULATION = {
    "placement": Option(
        "who starts red: random, first, hubs (the most influential) or leaves (the least)",
        one_of("placement", ("random", "first", "hubs", "leaves")),
        "random",
        "WHO",
        varies=True,
    ),
    "f": Option(
        "rate of copying a friend's private opinion",
        _parse_drawn_rate,
        "0",
        "RATE",
        varies=True,
        per_agent=True,
    ),
    "friends": Option(
        "who copies whom in private: a file, or a recipe such as circles(size=5); else the network",
        _parse_network,
        metavar="GRAPH",
        varies=True,
        compound=True,
    ),
    "red_zealots": _zealots(
        "how many agents stay red for ever: the first by placement; it implies stubborn"
    ),
    "blue_zealots": _zealots(
        "how many stay blue: the last by placement; the shares count the other agents only"
    ),
    "stubborn": Option("accept a population in which some opinions can never meet", parse_switch),
}

NETWORK = {
    "network": Option(
        "a graph file, or a recipe such as ring(agents=100)",
        _parse_network,
        metavar="GRAPH",
        varies=True,
        compound=True,
    ),
    "agent_table": Option(
        "a file with the columns agent, c, e, i, f, external, internal, or some of them",
        _parse_source,
        metavar="FILE",
        compound=True,
    ),
    "agent_column": Option(
        "the column of that file that names the agents, by header or position from 1; or in-order",
        parse_column,
        metavar="COLUMN",
    ),
    "format": Option(f"{', '.join(FORMATS)}; else told from the file", parse_format, "", "NAME"),
    "columns": Option(
        "a file's source, target and perhaps weight, by header or by position from 1, as in 2,3",
        parse_columns,
        metavar="LIST",
        compound=True,
    ),
    "relation": Option(
        "which of a file's relations to read, by name or number from 1; all merges them",
        lambda value: str(value).strip(),
        metavar="NAME",
    ),
    "relation_column": Option(
        "the column or attribute that holds the relations, by name or by position from 1",
        parse_column,
        metavar="COLUMN",
    ),
    "weighted": Option(
        "whether a third column holds weights, or all are ignored; else declared ones count",
        parse_switch,
    ),
    "no_tie": Option(
        "the values in a file that mean no tie, as 0 does, such as 9,10 for missing answers",
        parse_no_tie,
        metavar="LIST",
        compound=True,
    ),
    "directed": Option(
        "an agent copies those whom her edges point to (out), or the reverse (in)",
        _parse_direction,
        metavar="out|in",
    ),
    "undirected": Option("ignore the directions of edges", parse_switch),
    "largest_component": Option(
        "keep the largest component only; weak finds it without directions, so followers stay",
        _parse_component,
    ),
    **POPULATION,
}
# Each of these says how to read the friends. Without `friends`, they come from the network's file.
FRIENDS_READING = {
    f"friends_{key}": option._replace(help=f"{key}, for the friends alone")
    for key, option in NETWORK.items()
    if key in READING_KEYS
}
NETWORK |= FRIENDS_READING

# On a network, a rate may be drawn, and rates and opinions may be given agent by agent.
NETWORK_CELL = {
    "model": CELL["model"]._replace(help="bvm or cvm"),
    **{key: CELL[key]._replace(read=_parse_drawn_rate, per_agent=True) for key in "cei"},
    **{
        key: CELL[key]._replace(
            help=f"{CELL[key].help}, or who does, as in party=left",
            read=_parse_opinions,
            per_agent=True,
        )
        for key in ("external", "internal")
    },
    "both": CELL["both"],
    **NETWORK,
}

NETWORK_RUNS = {
    "method": Option(
        "forward, or ancestry, which is far quicker; both follow single agents",
        one_of("method", METHODS),
        "forward",
        "METHOD",
        varies=True,
    ),
    "realisations": Option(
        "how many draws of graph, rates and start to average over", parse_count, "1", "K"
    ),
}

SEED = {"seed": Option("with the cell and run, it fixes every draw", parse_whole, "1", "N")}
SIMULATION = {
    "runs": Option("runs per cell and realisation", parse_runs, "1000", "N"),
    **SEED,
    "threads": Option("how many cores to use; it never changes a result", parse_count, "1", "N"),
}
TRAJECTORY = {
    "times": Option(
        "a list such as 0,10,100; unanimous for when the public first agrees; or long-run",
        parse_flag_times,
        metavar="LIST",
        compound=True,
    ),
    "start": Option("a CSV file of an earlier trajectory, whose runs go on", str, "", "FILE"),
    "per_agent": Option("a row for each agent, on a network", parse_switch),
    "until": Option("the last time; else each run's own consensus", parse_positive, "", "T"),
    "points": Option(
        "evenly spaced times, from 0", lambda value: parse_whole(value, minimum=2), "501", "K"
    ),
    "runs": Option("how many runs to follow", parse_count, "1", "N"),
    **SEED,
    "threads": SIMULATION["threads"],
}


def read_arguments(
    options: dict[str, Option], place: Callable[..., str] = str, /, **given: Any
) -> Request:
    """Return the request in a Python function's arguments. `place` names a key in messages."""
    if "seed" in given and given["seed"] is None:
        warn_user(
            "seed=None is seed 1, so every such call gives the same result; for other runs and "
            "draws, pass another number, such as the counter of your loop"
        )
    return read_request(options, given, place)
