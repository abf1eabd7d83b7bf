"""Refuse options that would have no effect, on the command line and in a config alike."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from concealed_voter.model.agent_table import AgentTable
from concealed_voter.populations.sources import is_file, is_generated
from concealed_voter.support.errors import InputError


def refuse_idle_options(
    given: Mapping[str, Any],
    place: Callable[[str], str],
    *,
    networks: Sequence[Any],
    models: Collection[str],
    table: AgentTable | None,
) -> None:
    """`given` holds None for an option that was left out."""
    reasons: dict[str, str] = {}
    if table:
        reasons |= {name: f"{table.source} has the column {name}" for name in table.columns}
        if table.external is not None:
            reasons["both"] = f"{table.source} gives the first opinions"
    if set(models) == {"bvm"}:
        reasons |= dict.fromkeys(("e", "i", "internal", "both"), "the BVM has one layer")
    if all(map(is_generated, networks)):
        why = "the graph is not read from a file"
        reasons |= {key: why for key in ("weighted", "undirected") if given.get(key)}
    _refuse(reasons, given, place)
    refuse_idle_reading(given, place, networks)


def refuse_idle_reading(
    given: Mapping[str, Any], place: Callable[[str], str], networks: Sequence[Any]
) -> None:
    reasons: dict[str, str] = {}
    if not any(map(is_file, networks)):
        reasons |= dict.fromkeys(("columns", "format"), "the graph is not read from a file")
    if all(map(is_generated, networks)):
        reasons["directed"] = "a recipe's edges have no direction"
    elif given.get("undirected"):
        reasons["directed"] = "undirected ignores the directions"
    _refuse(reasons, given, place)


def _refuse(reasons: dict[str, str], given: Mapping[str, Any], place: Callable[[str], str]) -> None:
    for key, reason in reasons.items():
        if given.get(key) is not None:
            raise InputError(f"{place(key)}: would have no effect, because {reason}")
