"""Decide from the values in a file which of its rows are ties, and what they weigh."""

import re

from concealed_voter.inputs.graphs.edges import Edges, is_number, is_value, is_zero
from concealed_voter.inputs.graphs.ends import UNIX_TIME
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION, option_name
from concealed_voter.inputs.graphs.pairs import Pair, is_sorted
from concealed_voter.support.errors import InputError, counted, located

SURVEY_ROWS = 50_000  # a survey shows its zeros early
_TIME = re.compile(r"(?i)'(t|time|timestamp|onset|start|step|wave|layer|date)'")
_KEEP_ALL = f"if every row is an edge, name just the two ends with {COLUMNS_OPTION}"


def choose_ties(edges: Edges) -> bool:
    """Drop the rows that are no ties, and return whether the others' values are weights.

    The values are weights if the file or the user says so. Else they are ignored with a note,
    unless a 0 among them may mean that there is no tie.
    """
    weighted, has_columns = edges.options.weighted, bool(edges.options.columns)
    if not any(edges.values):
        _report_no_values(edges)
        return False
    if edges.options.no_tie:
        drop_no_ties(edges)
        _drop_zeros(edges)
    if edges.is_matrix and not weighted:
        _doubt_codes(edges)
    if weighted or edges.values_are_weights:
        _drop_zeros(edges)
        if weighted is not False:
            return True
        edges.notes.append("weights ignored")
    elif edges.is_table and not has_columns and _is_survey(edges, edges.values_name, edges.values):
        if weighted is None:
            raise InputError(
                f"{edges.name}: every pair is listed, and {edges.values_name} is 0 for some; "
                f"if 0 means no tie, use --weighted (weighted); {_KEEP_ALL}"
            )
        _drop_zeros(edges)
    elif weighted is None and not (edges.is_one_relation and edges.values == edges.relations):
        edges.notes.append(f"{edges.values_name} ignored")
        if _may_be_weights(edges):
            edges.notes[-1] += "; if it holds weights, use --weighted"
    if negative := sum(map(_is_negative, edges.values)):
        edges.notes.append(f"{counted(negative, 'negative tie')} counted like any other tie")
    return False


def means_no_tie(value: str, codes: tuple[str, ...]) -> bool:
    """Return whether a value is one of the codes, as a word in any case or as a number."""
    return _spelling(value) in map(_spelling, codes)


def _spelling(value: str) -> float | str:
    is_plain = is_number(value) and not {"%", "/"} & set(value)
    return float(value.replace(",", ".")) if is_plain else value.casefold()


def drop_no_ties(edges: Edges) -> None:
    codes = {value for value in set(edges.values) if means_no_tie(value, edges.options.no_tie)}
    if codes:
        dropped = _drop(edges, codes)
        edges.notes.append(f"{dropped} left out, whose value is {' or '.join(sorted(codes))}")


def _doubt_codes(edges: Edges) -> None:
    """Point out a matrix of 0 and 1 with a few large values, such as RSiena's 9 and 10."""
    values = set(map(_spelling, set(edges.values)))
    codes = sorted(value for value in values if isinstance(value, float) and value >= 9)
    if 0 < len(codes) <= 3 and values == {1, *codes}:
        listed = ",".join(f"{code:g}" for code in codes)
        edges.doubts.append(
            f"the matrix of 0 and 1 also holds {listed}, read as ties; for missing answers, use "
            f"--no-tie {listed} (no_tie: [{listed.replace(',', ', ')}]), and for weights, "
            "--weighted (weighted)"
        )


def _is_negative(value: str) -> bool:
    has_minus = value.startswith(("-", "\N{MINUS SIGN}"))
    return has_minus and bool(is_number(value[1:])) and not is_zero(value[1:])


def _may_be_weights(edges: Edges) -> bool:
    """Return whether the values could be weights. Words, times and negative numbers cannot."""
    sample = set(edges.values[:1000]) - {""}
    if _TIME.search(edges.values_name) or any(map(_is_negative, edges.values)):
        return False
    are_numbers = all(map(is_value, sample))
    return are_numbers and not (sample and all(map(UNIX_TIME.fullmatch, sample)))


def check_survey(edges: Edges, columns: dict[str, list[str]]) -> None:
    """Refuse the file if one of these unread columns seems to say which pairs have a tie."""
    for name, values in columns.items():
        if _is_survey(edges, name, values):
            raise InputError(
                f"{edges.name}: every pair is listed, and column {name} is 0 for some; if 0 means "
                f"no tie, name source, target and weight with {COLUMNS_OPTION}; {_KEEP_ALL}"
            )


def _report_no_values(edges: Edges) -> None:
    options, others = edges.options, ", ".join(map(repr, edges.other_values))
    if options.weighted or options.no_tie:
        key = "weighted" if options.weighted else "no_tie"
        if not others:
            way = f"name it third in {COLUMNS_OPTION}" if edges.noun == "file" else "call it weight"
            advice = f"; if an attribute holds the values, {way}" if edges.left_out else ""
            raise edges.unfit(key, f"there are no weights{advice}")
        cause = f"{others} could be meant; name source, target and weight with {COLUMNS_OPTION}"
        raise InputError(f"{edges.name}: {option_name(key)} is set, but {cause}")
    if others and options.weighted is None and not options.columns:
        edges.notes.append(f"none of {others} is named weight, so the edges have no weights")


def _is_survey(edges: Edges, name: str, values: list[str]) -> bool:
    """Return whether nearly all pairs are listed, with 0 for no tie: `a b 1 / a c 0 / b c 1`."""
    distinct = set(values[:SURVEY_ROWS])
    if not (1 < len(distinct) < len(values) and any(map(is_zero, distinct))):
        return False
    is_clock = _TIME.search(name) or (len(distinct) > 2 and is_sorted(values))
    return not is_clock and Pair(edges.sources, edges.targets).lists_all


def _drop_zeros(edges: Edges) -> None:
    if zeros := set(filter(is_zero, edges.values)):
        edges.notes.append(f"{_drop(edges, zeros)} of weight 0 left out: 0 is no edge")


def _drop(edges: Edges, values: set[str]) -> str:
    if not any(kept := [value not in values for value in edges.values]):
        with located(edges.name):
            raise InputError(f"every weight is {min(values)}, so the graph has no edges")
    edges.keep_with_all_nodes(kept)
    return counted(kept.count(False), "pair")
