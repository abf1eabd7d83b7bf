"""Choose one of the relations of a survey, such as advice or friendship."""

import re
from itertools import count

from concealed_voter.inputs.graphs.edges import Edges, is_number
from concealed_voter.inputs.text import clean_name
from concealed_voter.support.errors import InputError, counted, located, warn_user

_DIRECTIONS = {"directed", "undirected", "mutual"}  # what Gephi's column Type holds
_MOST_LISTED = 20
_ADVICE = "choose one by its number or name with --relation (relation)"


def choose_relation(edges: Edges) -> None:
    """Keep the edges of the chosen relation, and all nodes. Without a choice, merge or refuse."""
    wanted, column = edges.options.relation, edges.options.relation_column
    if column and not edges.has_relation_column:
        cause = f"{column!r} is no column or attribute beside the ends{_what_is_left_out(edges)}"
        raise edges.unfit("relation_column", cause)
    numbers = _number_relations(edges)
    if wanted == "all" or (len(numbers) < 2 and not wanted):
        return
    if any(numbers):
        with located(edges.name):
            _keep_relation(edges, numbers, wanted)
    elif wanted != "1" or edges.left_out:  # else the edges can be of one relation only
        advice = "; name the column or attribute with --relation-column (relation_column)"
        advice = advice + _what_is_left_out(edges) if edges.left_out else ""
        raise edges.unfit("relation", f"the {edges.noun} names no relations{advice}")


def has_several_relations(edges: Edges) -> bool:
    return len(_number_relations(edges)) > 1


def relation_read(notes: tuple[str, ...]) -> str:
    """Return the relation that a graph's notes say was chosen, as in "1 'advice'", or else ""."""
    found = (re.fullmatch("only relation (.*) read", note) for note in notes)
    return next((match[1] for match in found if match), "")


def _what_is_left_out(edges: Edges) -> str:
    return f"; there is {', '.join(edges.left_out[:_MOST_LISTED])}" if edges.left_out else ""


def _keep_relation(edges: Edges, numbers: dict[str, str], wanted: str | None) -> None:
    """Keep the edges of the `wanted` number or name. An exact spelling wins over another case."""
    names = {key: edges.relation_names.get(key, "" if key.isdecimal() else key) for key in numbers}
    shown = {
        key: f"{numbers[key]} {name!r}" if name else numbers[key] for key, name in names.items()
    }
    if "" in shown:
        shown[""] += " (unnamed)"
    listed = [*shown.values()][:_MOST_LISTED] + (["…"] if len(shown) > _MOST_LISTED else [])
    held = f"{counted(len(shown), 'relation')}: {', '.join(listed)}"
    if not wanted:
        _merge_or_refuse(edges, numbers, f"the {edges.noun} holds {held}")
        return
    wanted = clean_name(wanted)
    matches = (
        [key for key in numbers if numbers[key] == wanted]
        or [key for key in names if names[key] == wanted]
        or [key for key in names if names[key].casefold() == wanted.casefold()]
    )
    if len(matches) != 1:
        cause = f"{wanted!r} names {'several' if matches else 'none'} of the {edges.noun}'s {held}"
        raise InputError(f"{cause}; {_ADVICE}")
    edges.keep_with_all_nodes([key == matches[0] for key in edges.relations])
    edges.notes.append(f"only relation {shown[matches[0]]} read")
    spelling = names[matches[0]].casefold().strip(".")
    twins = [
        key for key in names if key != matches[0] and names[key].casefold().strip(".") == spelling
    ]
    if spelling and twins:
        edges.notes.append(f"relation {shown[twins[0]]} looks alike, but is left out")
    edges.is_one_relation = True
    if edges.directed_at:
        edges.directed_at = None if all(edges.mutual) else edges.lines[edges.mutual.index(False)]


def _merge_or_refuse(edges: Edges, numbers: dict[str, str], holds: str) -> None:
    """Refuse a file with several relations of which the user chose none, or else keep all.

    A column of numbers, or one called type, may just describe the ties of one relation. Released
    programs pass networkx graphs with several, and get a warning.
    """
    are_words = not all(is_number(key) for key in numbers if key)
    are_surely_relations = are_words and edges.relation_word in ("relation", "kind")
    is_refused = are_surely_relations and edges.noun == "file"
    if edges.relation_names or edges.options.relation_column or is_refused:
        raise InputError(f"{holds}; {_ADVICE}")
    if are_words:
        edges.notes.append(f"{holds}; all count as ties, unless you {_ADVICE}")
    if are_surely_relations:
        warn_user(f"{edges.notes[-1]}; relation='all' merges them without this warning")


def _number_relations(edges: Edges) -> dict[str, str]:
    """Return each relation's number: the file's own, or else from 1 in the order of appearance."""
    keys = dict.fromkeys(edges.relations)
    if edges.relation_word == "type" and _DIRECTIONS.issuperset(k.casefold() for k in keys if k):
        return {}
    free = (number for number in map(str, count(1)) if number not in keys)
    return {key: key if key.isdecimal() else next(free) for key in keys}
