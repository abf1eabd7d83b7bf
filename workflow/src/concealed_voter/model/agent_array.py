"""A cell's arrays as the user gets them, with a warning of their order.

A cell keeps its agents in the order of their labels as text: 0, 1, 10, 11, 2, … The seeded runs
depend on that. A user's plain array goes by number instead, so the two are easily confused.
"""

import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.graph import Graph

_KEEP_THE_AGENTS = (np.where, np.copy, np.clip, np.round)


class AgentArray(np.ndarray):
    """One of a cell's arrays. It knows its `graph`, so that it can be passed back to a new cell.

    Only copies keep the graph, and arithmetic with numbers or with other arrays of this kind.
    """

    graph: Graph | None
    has_warned: bool  # of its order, or of that of an array that it was made from

    @classmethod
    def over(cls, graph: Graph | None, values: NDArray, has_warned: bool = False) -> "AgentArray":
        array = np.asarray(values).view(cls)
        array.graph, array.has_warned = graph, has_warned
        return array

    def due_warning(self, name: str) -> str:
        """Return a warning if the values would stand differently by number, and none was given."""
        values = _plain(self)
        # Equal values are told first, since a large graph's order takes seconds to find.
        if self.has_warned or not self.graph or (values == values[0]).all():
            return ""
        labels, order = self.graph.labels, self.graph.first_to_last
        if np.array_equal(values, values[order]):
            return ""
        self.has_warned = True
        position = int((order != np.arange(len(order))).argmax())
        return (
            f"{name}: a cell's arrays are sorted by label as text, so position {position} is agent "
            f"{labels[position]}, whereas in a plain array it is agent {labels[order[position]]}; "
            "use cell.to_frame(), and pass it back as agent_table"
        )

    def __array_finalize__(self, parent: Any) -> None:
        is_whole = getattr(parent, "shape", None) == self.shape
        self.graph = getattr(parent, "graph", None) if is_whole else None
        self.has_warned = getattr(parent, "has_warned", False)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        return self._by_agent(getattr(ufunc, method), inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        if function in _KEEP_THE_AGENTS:
            return self._by_agent(function, inputs, options)
        inputs = tuple(map(_plain, inputs))
        return _plain(super().__array_function__(function, (np.ndarray,), inputs, options))

    def __reduce_ex__(self, _: Any) -> Any:
        return AgentArray.over, (self.graph, _plain(self), self.has_warned)

    def __repr__(self) -> str:
        return repr(_plain(self))

    def _by_agent(self, function: Callable[..., Any], inputs: Any, options: Any) -> Any:
        """Return the function's result, which keeps the graph unless a plain array went into it."""
        result = function(*map(_plain, inputs), **{key: _plain(v) for key, v in options.items()})
        is_ours = all(isinstance(each, AgentArray) or np.ndim(each) == 0 for each in inputs)
        is_whole = isinstance(result, np.ndarray) and result.shape == self.shape
        has_warned = any(getattr(each, "has_warned", False) for each in inputs)
        return AgentArray.over(self.graph, result, has_warned) if is_ours and is_whole else result


def handed_out(name: str) -> "cached_property[AgentArray]":
    """Return the attribute by which a user gets one of a cell's `arrays`."""

    def hand_out(cell: Any) -> AgentArray:
        array = AgentArray.over(cell.graph, getattr(cell.arrays, name))
        if warning := array.due_warning(f"cell.{name}"):
            warnings.warn(warning, stacklevel=3)
        return array

    return cached_property(hand_out)


def _plain(value: Any) -> Any:
    return np.asarray(value) if isinstance(value, AgentArray) else value
