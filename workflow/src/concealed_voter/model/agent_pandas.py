"""Notice when the user hands one of a cell's arrays to pandas, which goes by position.

pandas has no hook for this, but it asks for an array's length or dtype before it makes a column or
a mask of it. The array can then look up the call stack to see what the user called.
"""

from collections.abc import Iterator
from types import FrameType
from typing import Any

from concealed_voter.support.user_warnings import is_users_code


def goes_to_pandas_unlabelled(
    array: object, labels: tuple[str, ...], caller: FrameType | None
) -> bool:
    """Return whether the user passed the array to pandas without the `labels` that it follows.

    `caller` is the entry of the call stack that asked for the array's length or dtype. `labels`
    names the agent of each entry. If no other argument of the user's call lists them in this order,
    pandas may put the values in the wrong agents' rows.
    """
    if not (caller and _is_in_pandas(caller)):
        return False
    while caller.f_back and _is_in_pandas(caller.f_back):
        caller = caller.f_back
    if not is_users_code(caller.f_back):
        return False
    arguments = list(_unpacked(caller.f_locals))
    if not any(each is array for each in arguments):
        return False
    return not any(_holds_labels(each, labels) for each in arguments if each is not array)


def _is_in_pandas(caller: FrameType) -> bool:
    return caller.f_globals.get("__name__", "").startswith("pandas.")


def _unpacked(variables: dict[str, Any]) -> Iterator[Any]:
    """Yield the variables of a call, and the items of those that are dicts or tuples."""
    for value in variables.values():
        yield value
        if isinstance(value, dict | tuple):
            yield from value.values() if isinstance(value, dict) else value


def _holds_labels(value: Any, labels: tuple[str, ...]) -> bool:
    """Return whether a value lists these labels in order, or is a table that does so.

    `value` is an argument of the user's call to pandas, and `labels` are the agents' names in the
    order of a cell's arrays. A table may have them in its index or in any column.
    """
    import pandas as pd  # the user has imported it already

    if type(value).__name__.endswith("Indexer"):  # `loc` and its kin stand for their table
        value = getattr(value, "obj", None)
    if isinstance(value, pd.DataFrame | pd.Series):
        if not hasattr(value, "index"):  # it is still being built
            return False
        columns = [column for _, column in pd.DataFrame(value).items()]
        return any(_is_list_of(each, labels) for each in (value.index, *columns))
    is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    return is_sequence and _is_list_of(value, labels)


def _is_list_of(values: Any, labels: tuple[str, ...]) -> bool:
    if len(values) != len(labels):
        return False
    return all(str(value) == label for value, label in zip(values, labels, strict=True))
