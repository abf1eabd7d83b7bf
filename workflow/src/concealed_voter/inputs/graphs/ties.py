"""Decide from the values in a file which of its rows are ties, and what they weigh."""

import re

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.edges import Edges, is_number, is_yes, is_zero
from concealed_voter.inputs.graphs.ends import UNIX_TIME
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION, WEIGHTED_OPTION, NoWeightsError
from concealed_voter.inputs.graphs.pairs import Pair, is_sorted
from concealed_voter.support.errors import InputError, counted

_TIME = re.compile(r"(?i)'(t|time|timestamp|onset|start|step|wave|layer|date)'")
_KEEP_ALL = f"if every row is an edge, name just the two ends with {COLUMNS_OPTION}"


def choose_weights(
    edges: Edges, weighted: bool | None, *, has_columns: bool
) -> NDArray[np.float64] | None:
    """Return the weights of the edges, or None if they all weigh the same.

    The values are weights if the file or the user says so, and edges of weight 0 are then dropped.
    Other values are ignored with a note, unless a 0 among them may mean that there is no tie.
    `has_columns` says whether the user chose the columns, which settles that doubt.

    `weighted` is the user's option: True to use the values, False to ignore them, None if unset.
    """
    if not any(edges.values):
        _report_no_weights(edges, weighted, has_columns)
        return None
    if weighted or edges.values_are_weights:
        _drop_zeros(edges)
        if weighted is not False:
            return edges.weights()
        edges.notes.append("weights ignored")
    elif edges.is_table and not has_columns and _is_survey(edges, edges.values_name, edges.values):
        if weighted is None:
            raise InputError(
                f"{edges.name}: every pair is listed, and {edges.values_name} is 0 for some; "
                f"if 0 means no tie, use {WEIGHTED_OPTION}; {_KEEP_ALL}"
            )
        _drop_zeros(edges)
    elif weighted is None and not (edges.is_one_relation and edges.values == edges.relations):
        edges.notes.append(f"{edges.values_name} ignored")
        if _may_be_weights(edges):
            edges.notes[-1] += "; if it holds weights, use --weighted"
    if negative := sum(map(_is_negative, edges.values)):
        edges.notes.append(f"{counted(negative, 'negative tie')} counted like any other tie")
    return None


def _is_negative(value: str) -> bool:
    has_minus = value.startswith(("-", "\N{MINUS SIGN}"))
    return has_minus and bool(is_number(value[1:])) and not is_zero(value[1:])


def _may_be_weights(edges: Edges) -> bool:
    """Return whether the values could be weights. Words, times and negative numbers cannot."""
    sample = set(edges.values[:1000]) - {""}
    if _TIME.search(edges.values_name) or any(map(_is_negative, edges.values)):
        return False
    are_numbers = all(is_number(value) or is_yes(value) or is_zero(value) for value in sample)
    return are_numbers and not (sample and all(map(UNIX_TIME.fullmatch, sample)))


def check_survey(edges: Edges, columns: dict[str, list[str]]) -> None:
    """Refuse the file if one of these unread columns seems to say which pairs have a tie."""
    for name, values in columns.items():
        if _is_survey(edges, name, values):
            raise InputError(
                f"{edges.name}: every pair is listed, and column {name} is 0 for some; if 0 means "
                f"no tie, name source, target and weight with {COLUMNS_OPTION}; {_KEEP_ALL}"
            )


def _report_no_weights(edges: Edges, weighted: bool | None, has_columns: bool) -> None:
    """Refuse `weighted` for edges without values, or else note the columns that might hold some.

    `weighted` is the user's option, or None if unset. `has_columns` says that the user chose the
    columns, and so needs no such note.
    """
    others = ", ".join(map(repr, edges.other_values))
    if weighted:
        cause = "there are no weights"
        if others:
            cause = f"{others} could be meant; name source, target and weight with {COLUMNS_OPTION}"
        error = InputError if others else NoWeightsError
        raise error(f"{edges.name}: {WEIGHTED_OPTION} is set, but {cause}")
    if others and weighted is None and not has_columns:
        edges.notes.append(f"none of {others} is named weight, so the edges have no weights")


def _is_survey(edges: Edges, name: str, values: list[str]) -> bool:
    """Return whether nearly all pairs are listed, with a value of 0 for those without a tie.

    The rows `a b 1`, `a c 0` and `b c 1` are such a survey. A column of times that starts at 0 is
    none.

    `values` is a column with an entry for each edge, and `name` is how messages call it.
    """
    distinct = set(values[:50_000])  # a survey shows its zeros early
    if not (1 < len(distinct) < len(values) and any(map(is_zero, distinct))):
        return False
    is_clock = _TIME.search(name) or (len(distinct) > 2 and is_sorted(values))
    return not is_clock and Pair(edges.sources, edges.targets).lists_all


def _drop_zeros(edges: Edges) -> None:
    """Remove the edges of weight 0, but keep their nodes."""
    if not (zeros := set(filter(is_zero, edges.values))):
        return
    kept = [value not in zeros for value in edges.values]
    if not any(kept):
        raise InputError(f"{edges.name}: every weight is 0, so the graph has no edges")
    edges.keep_with_all_nodes(kept)
    edges.notes.append(f"{counted(kept.count(False), 'pair')} of weight 0 left out: 0 is no edge")
