"""Arrays that cannot be written to, so that cells, graphs and results never change.

A frozen dataclass does not freeze its arrays, and NumPy makes them writable again in every copy
and pickle. An edited cell would disagree with the values that it had cached.
"""

from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class ReadOnlyArrays:
    """A base for frozen dataclasses. It locks their arrays when they are built, copied or loaded.

    A cached property that holds arrays must pass them through `read_only` itself. Copies and
    pickles have the fields alone, so that a checksum of them does not change with use.
    """

    def __post_init__(self) -> None:
        self.__setstate__(vars(self))

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        names = (each.name for each in fields(self) if each.name in state)
        vars(self).update({name: read_only(state[name]) for name in names})


def read_only(value: Value) -> Value:
    """Return the value with its arrays locked, also in tuples. Writable ones are copied first."""
    held: Any = value
    if isinstance(held, np.ndarray) and not _is_locked(held):
        held = held.copy()
        held.flags.writeable = False
    elif isinstance(held, tuple | list) and held and not isinstance(held[0], str):  # not labels
        held = getattr(held, "_make", tuple)(map(read_only, held))
    return held


def _is_locked(array: Any) -> bool:
    """Return whether neither the array nor any array that it is a view of can be written to."""
    while isinstance(array, np.ndarray) and not array.flags.writeable:
        array = array.base
    return array is None
