"""The graph along which agents copy in private: how it is read, and matched with the public one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from concealed_voter.inputs.graphs.options import (
    MAY_BE_HEADER,
    OTHER_ENDS,
    READING_KEYS,
    SECOND_HEADER,
    GraphReadOptions,
    UnfitOptionError,
)
from concealed_voter.model.agent_table import as_in_graph, some_names
from concealed_voter.model.graph import Graph, complete_graph
from concealed_voter.populations.sources import is_file, is_generated, load_graph
from concealed_voter.populations.topologies import generate_graph
from concealed_voter.support.errors import InputError, counted, warn_user
from concealed_voter.support.recipes import recipe_arguments

_KEY = "|".join(READING_KEYS)
# A reading option in a message, as a flag: --relation or --no-weighted.
_FLAG = re.compile(rf"(?<=\s--)(?P<no>no-)?(?P<option>{_KEY.replace('_', '-')})\b")
# The same as a Python argument: (relation), (relation: …), relation='all' or undirected=True.
_ARGUMENT = re.compile(rf"(?<=\s\()(?:{_KEY})(?=[):])|(?<=\s)(?:{_KEY})(?==['T])")


def load_friends(
    source: Any, seed: int, public: Graph, reading: GraphReadOptions, own: Mapping[str, Any]
) -> Graph:
    """Return the whole graph of friends, not yet matched with the agents.

    An option that is not their `own` is inherited from the `reading` of the public graph.
    """
    if is_generated(source):
        if "agents" not in recipe_arguments(source) and "karate" not in source.lower():
            size = public.size + len(public.dropped)
            source = re.sub(r"\(", f"(agents={size}, ", source, count=1)
        return _generate(source, seed=seed, of_friends=True)
    inherited = {key: getattr(reading, key) for key in READING_KEYS if key not in own}
    if own.get("directed") or own.get("undirected"):  # either one overrides both
        inherited |= {"directed": None, "undirected": False}
    try:
        graph = _read_with_what_fits(source, seed, inherited, own, public)
    except InputError as error:
        raise InputError(_with_friends_options(f" {error}").lstrip()) from None
    # Two friends may well have no other friend.
    notes = [_with_friends_options(note) for note in graph.notes if MAY_BE_HEADER not in note]
    doubts = [_with_friends_options(note) for note in graph.doubts if MAY_BE_HEADER not in note]
    if doubt := _doubt_about_relation(inherited.get("relation"), graph, public):
        notes.append(doubt)
        doubts.append(doubt)
    for doubt in doubts:
        warn_user(f"friends: {doubt}")
    return replace(graph, notes=tuple(notes))


_generate = lru_cache(maxsize=8)(generate_graph)  # a study builds each draw's cells in a row


def _read_with_what_fits(
    source: Any, seed: int, inherited: dict[str, Any], own: Mapping[str, Any], public: Graph
) -> Graph:
    """Return the friends' graph. An inherited option that makes the reading fail is dropped."""
    try:
        graph = load_graph(source, seed, GraphReadOptions.from_mapping({**inherited, **own}))
        if is_file(source) and inherited.get("columns"):
            _check_header(graph, inherited["columns"], public)
        if inherited.get("columns") and OTHER_ENDS in set(graph.notes) - set(public.notes):
            warn_user(
                f"friends: {OTHER_ENDS}, because the network's columns apply to this file too; "
                "choose the friends' own with --friends-columns (friends_columns)"
            )
        return graph
    except InputError as error:
        # A file of another format can fail in any way.
        key = error.key if isinstance(error, UnfitOptionError) else "format"
        if not inherited.get(key) or (key == "format" and not is_file(source)):
            raise
    graph = _read_with_what_fits(source, seed, inherited | {key: None}, own, public)
    return replace(graph, notes=(*graph.notes, f"the network's option {key} does not apply here"))


def _check_header(friends: Graph, columns: Sequence[str], public: Graph) -> None:
    """Doubt a header that was found by inherited titles, if these are also names of agents."""
    titles = {title.casefold() for title in columns[:2] if not title.isdecimal()}
    if not titles or not titles <= set(map(str.casefold, (*public.labels, *public.dropped))):
        return
    if any(SECOND_HEADER in note for note in friends.notes):
        raise UnfitOptionError("the network's columns name an edge of this file", "columns")
    row = ",".join(columns)
    warn_user(
        f"friends: the row with {row} is taken as the header, as in the network's file, but "
        f"agents have these names too; set --friends-columns (friends_columns) to {row} if it "
        "is the header, or to the positions of the ends if it is an edge"
    )


def _doubt_about_relation(inherited: str | None, friends: Graph, public: Graph) -> str:
    """Return a note if the number of a relation stands for another one among the friends."""
    if not (inherited and inherited.isdecimal()):
        return ""
    from concealed_voter.inputs.graphs.relations import relation_read  # slow to import

    outer, inner = relation_read(public.notes), relation_read(friends.notes)
    if not (outer and inner) or outer.casefold() == inner.casefold():
        return ""
    return (
        f"the network is read as relation {outer}, but the friends as relation {inner}, which has "
        "the same number; choose theirs with --friends-relation (friends_relation)"
    )


def _with_friends_options(message: str) -> str:
    """Return a reader's message with `--friends-relation` for `--relation`, and so on."""
    return _ARGUMENT.sub(r"friends_\g<0>", _FLAG.sub(r"\g<no>friends-\g<option>", message))


@lru_cache(maxsize=8)
def match_friends(
    friends: Graph, public: Graph, is_recipe: bool, left_out: frozenset[str]
) -> Graph:
    """Return the graph of friends, renumbered by label to have the nodes of the `public` graph.

    `left_out` names those in the agent table who were dropped for having no public tie.
    """
    if friends.is_complete:
        _check_size(friends, public)
        return complete_graph(public.size)
    labels = as_in_graph(friends.labels, public)
    agent = {label: node for node, label in enumerate(public.labels)}
    strangers = set(labels) - agent.keys() - public.dropped
    if strangers and is_recipe:
        labels = _agents_in_order(friends, public)
    elif strangers := strangers - left_out:
        more = f", nor are {len(strangers) - 1:,} more" if len(strangers) > 1 else ""
        raise InputError(
            f"{min(strangers)!r} is a friend, but not an agent of the network{more}; if she has no "
            "public tie, list her in the agent table, and keep her with --stubborn (stubborn) or "
            "leave her out with --largest-component (largest_component)"
        )

    nodes = np.array([agent.get(label, -1) for label in labels])
    tails, heads = nodes[friends.tails], nodes[friends.neighbours]
    kept = np.flatnonzero((tails >= 0) & (heads >= 0))
    kept = kept[np.argsort(tails[kept] * public.size + heads[kept], kind="stable")]
    degrees = np.bincount(tails[kept], minlength=public.size)
    notes = list(friends.notes)
    if outside := [label for label in labels if label not in agent]:
        count, names = counted(len(outside), "node"), some_names(outside)
        notes.append(f"{count} outside the network's largest component left out: {names}")
    if lonely := int((degrees == 0).sum()):
        notes.append(f"nobody to copy in private for {counted(lonely, 'agent')}")
    return Graph(
        size=public.size,
        names=public.names,
        offsets=np.concatenate([[0], degrees.cumsum()]),
        neighbours=heads[kept],
        weights=None if friends.weights is None else friends.weights[kept],
        notes=tuple(notes),
        is_random=friends.is_random,
    )


def _agents_in_order(recipe: Graph, public: Graph) -> tuple[str, ...]:
    """Return the agent for whom each node of a recipe stands. Node 0 is the first, and so on."""
    _check_size(recipe, public)
    order = public.array_order or sorted((*public.labels, *public.dropped))
    if recipe.size == public.size:
        order = [label for label in order if label not in public.dropped]
    return tuple(order[int(number)] for number in recipe.labels)


def _check_size(recipe: Graph, public: Graph) -> None:
    if recipe.size not in (public.size, public.size + len(public.dropped)):
        raise InputError(f"this graph has {recipe.size} nodes, but there are {public.size} agents")
