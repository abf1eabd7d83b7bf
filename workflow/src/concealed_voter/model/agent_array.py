"""A cell's arrays, which know whose values they hold.

A cell keeps its agents in the order of their labels as text: 0, 1, 10, 11, 2, … The seeded runs
depend on that order. A user's plain array goes by number instead, so the two are easily confused,
and this module warns where it can see that this would change a result.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.agent_pandas import goes_to_pandas_unlabelled
from concealed_voter.model.graph import Graph
from concealed_voter.support.user_warnings import is_users_code, warn_user

_KEEP_THE_AGENTS = (np.where, np.copy, np.clip, np.round)
_GIVE_POSITIONS = (np.argmax, np.argmin, np.argsort, np.argwhere, np.flatnonzero, np.nonzero)
# The arrays of the cells that the user still holds, by a digest of their labels and values.
_HANDED_OUT: "WeakValueDictionary[bytes, AgentArray]" = WeakValueDictionary()


def _gives_positions(name: str) -> Callable[..., Any]:
    """Return a method such as `argmax`, which warns that positions are not agents' numbers."""

    def method(self: "AgentArray", *arguments: Any, **options: Any) -> Any:
        if self._is_used_by_hand() and self.depends_on_order():
            self.warn_of_order(f"{name} gives positions, not agents")
        return getattr(_plain(self), name)(*arguments, **options)

    return method


class AgentArray(np.ndarray):
    """One of a cell's arrays. It knows its `graph`, so that it can be passed back to a new cell.

    Copies keep the graph, and so does arithmetic with numbers or with other arrays of this kind.
    Anything else gives a plain array.
    """

    graph: Graph | None
    twin: "AgentArray"  # an equal array, which stands for this one in `_HANDED_OUT`

    argmax, argmin, argsort, nonzero = map(
        _gives_positions, ("argmax", "argmin", "argsort", "nonzero")
    )

    @classmethod
    def over(cls, graph: Graph | None, values: NDArray) -> "AgentArray":
        array = np.asarray(values).view(cls)
        array.graph = graph
        return array

    def depends_on_order(self) -> bool:
        """Return whether the values would stand differently if the agents went by number."""
        values = _plain(self)
        if self.graph is None or (values == values[0]).all():
            return False
        return not np.array_equal(values, values[self.graph.first_to_last])

    def warn_of_order(self, cause: str) -> None:
        """Warn that this array's order differs from a plain one's, and name an agent as proof.

        `cause` says what the user did, and opens the message.
        """
        assert self.graph
        labels, order = self.graph.labels, self.graph.first_to_last
        position = int((order != np.arange(len(order))).argmax())
        warn_user(
            f"{cause}: a cell's arrays are sorted by label as text, so position {position} is "
            f"agent {labels[position]}, whereas in a plain array it is agent "
            f"{labels[order[position]]}; use cell.to_frame(), and pass it back as agent_table"
        )

    def __getitem__(self, key: Any) -> Any:
        values = super().__getitem__(key)
        if self._is_used_by_hand() and not isinstance(key, AgentArray):
            assert self.graph
            by_number = _plain(self)[self.graph.first_to_last[key]]
            if not np.array_equal(_plain(values), by_number):
                self.warn_of_order("this index may not pick the agents that you mean")
        return values

    def __setitem__(self, key: Any, values: Any) -> None:
        """Assign as NumPy does, but warn once if the user's index may mean other agents.

        A cell's array is sorted by label as text (0, 1, 10, 2), whereas a user counts by number. So
        the assignment is repeated on a copy in the user's order, and the results are compared.
        """
        is_by_label = isinstance(key, AgentArray) or isinstance(values, AgentArray)
        if is_by_label or not self._is_used_by_hand() or vars(self).get("has_warned"):
            super().__setitem__(key, values)
            return
        assert self.graph
        by_number = _plain(self)[self.graph.first_to_last]
        super().__setitem__(key, values)
        by_number[key] = values
        if not np.array_equal(_plain(self)[self.graph.first_to_last], by_number):
            self.has_warned = True  # a loop over all agents must not repeat this check
            self.warn_of_order("this index may not change the agents that you mean")

    def __len__(self) -> int:
        self._check_use_in_pandas()
        return super().__len__()

    def __getattribute__(self, name: str) -> Any:
        if name == "dtype":
            self._check_use_in_pandas()
        return super().__getattribute__(name)

    def __iter__(self) -> Iterator[Any]:
        return iter(_plain(self))  # NumPy's own iterator would index, and so warn of a mere sum

    def __array_finalize__(self, parent: Any) -> None:
        is_whole = getattr(parent, "shape", None) == self.shape
        self.graph = getattr(parent, "graph", None) if is_whole else None

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if self._is_used_by_hand():
            _check_mixture(inputs, changed=options.get("out", ()))
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        return self._by_agent(getattr(ufunc, method), inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        """Run a NumPy function, such as `np.where`, that was given this array among its `inputs`.

        NumPy calls this hook. A cell's array is sorted by label as text (0, 1, 10, 2), so the user
        is warned if it is paired with a plain array, or if the function returns positions.
        """
        if self._is_used_by_hand():
            _check_mixture(inputs)
            gives_positions = function in _GIVE_POSITIONS or (function, len(inputs)) == (
                np.where,
                1,
            )
            if gives_positions and self.depends_on_order():
                self.warn_of_order(f"{function.__name__} gives positions, not agents")
        if function in _KEEP_THE_AGENTS:
            return self._by_agent(function, inputs, options)
        return _plain(super().__array_function__(function, (np.ndarray,), inputs, options))

    def __reduce_ex__(self, _: Any) -> Any:
        return AgentArray.over, (self.graph, _plain(self))

    def __repr__(self) -> str:
        return repr(_plain(self))

    def _is_used_by_hand(self) -> bool:
        """Return whether the user called the calling method. Our own code knows the order."""
        return self.graph is not None and is_users_code(sys._getframe(2))

    def _check_use_in_pandas(self) -> None:
        """Warn if pandas called the calling method, in order to match this array with its rows."""
        graph, caller = getattr(self, "graph", None), sys._getframe(1).f_back
        is_unlabelled = graph and goes_to_pandas_unlabelled(self, graph.labels, caller)
        if is_unlabelled and self.depends_on_order():
            self.warn_of_order("pandas matches a cell's array with its rows by position")

    def _by_agent(self, function: Callable[..., Any], inputs: Any, options: Any) -> Any:
        """Return the function's result, which keeps the graph unless a plain array went into it."""
        result = function(*map(_plain, inputs), **{key: _plain(v) for key, v in options.items()})
        is_ours = all(isinstance(each, AgentArray) or np.ndim(each) == 0 for each in inputs)
        is_whole = isinstance(result, np.ndarray) and result.shape == self.shape
        return AgentArray.over(self.graph, result) if is_ours and is_whole else result


def remember(array: AgentArray) -> None:
    """Note an array that the user can reach, so that `check_plain_copy` can recognise it."""
    if not array.graph or array.min() == array.max():  # a large graph's order takes seconds to find
        return
    first = _HANDED_OUT.setdefault(_digest(array, array.graph), array)
    if first is not array:
        array.twin = first  # so the entry lasts for as long as the user holds either of the two


def check_plain_copy(name: str, values: NDArray, graph: Graph) -> None:
    """Warn if values that go by number are those of a cell's array, as from `list(cell.c)`."""
    if _digest(values, graph) not in _HANDED_OUT:
        return
    original = AgentArray.over(graph, values)
    if original.depends_on_order():
        original.warn_of_order(f"{name}: these values seem to come from a cell, and get shuffled")


def _check_mixture(inputs: Any, changed: Any = ()) -> None:
    """Warn if a cell's array is paired with a plain one, and the two orders give different results.

    `changed` holds the arrays that the result is written to, as in `copy *= factors`. A cell's
    array is sorted by label as text (0, 1, 10, 2), and a plain one by number. `inputs` are the
    operands of one NumPy operation.
    """
    ours = [each for each in inputs if isinstance(each, AgentArray) and each.graph]
    for other in inputs:
        if not ours or isinstance(other, AgentArray | str | dict) or not hasattr(other, "__len__"):
            continue
        if getattr(other, "ndim", 1) != 1 or len(other) != len(ours[0]):
            continue
        is_written = any(isinstance(each, AgentArray) for each in changed)
        at_risk = [AgentArray.over(ours[0].graph, other), *ours] if is_written else ours
        if doubtful := [each for each in at_risk if each.depends_on_order()]:
            doubtful[0].warn_of_order("a cell's array is combined with a plain one")
            return


def _digest(values: NDArray, graph: Graph) -> bytes:
    labels = str(hash(graph.labels)).encode()
    return hashlib.sha256(labels + np.asarray(values, np.float64).tobytes()).digest()


def _plain(value: Any) -> Any:
    return np.asarray(value) if isinstance(value, AgentArray) else value
