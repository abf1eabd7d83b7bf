"""Two columns of a table, and how much they behave like the two ends of edges."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import eq

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.graphs.edges import is_number


@dataclass
class Pair:
    """Two columns, read as if each row were an edge from `left` to `right`."""

    left: Sequence[str]
    right: Sequence[str]

    @cached_property
    def names(self) -> set[str]:
        return {*self.left, *self.right}

    @cached_property
    def shared(self) -> set[str]:
        return set(self.left).intersection(self.right) - {""}

    @property
    def overlap(self) -> float:
        """The share of the names that occur on both sides."""
        return len(self.shared) / len(self.names)

    @cached_property
    def loops(self) -> int:
        return sum(map(eq, self.left, self.right))

    @cached_property
    def chance_loops(self) -> float:
        """The number of self-loops to expect if the two columns were unrelated."""
        left, right = Counter(self.left), Counter(self.right)
        return sum(left[name] * right[name] for name in self.shared) / len(self.left)

    @property
    def lacks_loops(self) -> bool:
        """Whether self-loops are so rare that under 1 % of unrelated columns have as few."""
        return self.loops <= (self.chance_loops - 5) / 4

    @cached_property
    def pairs(self) -> set[tuple[str, str]]:
        return set(zip(self.left, self.right, strict=True))

    @cached_property
    def links(self) -> int:
        """The number of distinct edges between different nodes, in either direction."""
        return sum(a < b or (b, a) not in self.pairs for a, b in self.pairs)

    @property
    def is_simple(self) -> bool:
        """Whether no edge is a self-loop or is repeated, in either direction."""
        return self.links == len(self.left)

    @property
    def is_chain(self) -> bool:
        """Whether the rows follow a path or a ring in order, as `1 2`, `2 3` and `3 4` do."""
        forwards = self.right[:-1] == self.left[1:] or self.left[:-1] == self.right[1:]
        return forwards and not self.loops

    @cached_property
    def component_sizes(self) -> NDArray[np.int64]:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        number = {name: index for index, name in enumerate(self.names)}
        ends = [[number[name] for name in side] for side in (self.left, self.right)]
        matrix = coo_array((np.ones(len(self.left)), ends), shape=(len(number),) * 2)
        return np.bincount(connected_components(matrix, directed=False)[1])

    @property
    def lists_all(self) -> bool:
        """Whether nearly all pairs occur: within each group, or from each source to each target."""
        sources, targets = len(set(self.left)), len(set(self.right))
        listed = sum(a != b for a, b in self.pairs)
        if min(sources, targets) > 1 and listed >= 0.9 * (sources * targets - len(self.shared)):
            return True
        sizes = self.component_sizes
        return sizes.max() > 2 and self.links >= 0.9 * (sizes * (sizes - 1) // 2).sum()


def counts_up(column: Sequence[str]) -> bool:
    """Return whether a column reads 0, 1, 2, … or 1, 2, 3, …."""
    if not column or column[0] not in ("0", "1"):
        return False
    return all(name == str(number) for number, name in enumerate(column, int(column[0])))


def is_sorted(column: Iterable[str]) -> bool:
    try:
        return all(a <= b for a, b in pairwise(float(text.replace(",", ".")) for text in column))
    except ValueError:
        return False


def are_words(names: Iterable[str]) -> bool:
    return not any(is_number(name) or not name for name in names)


def are_whole(names: Iterable[str]) -> bool:
    return all(name.isdecimal() and len(name) < 30 for name in names)


def is_gapless(names: set[str]) -> bool:
    """Return whether the names are whole numbers with none missing in between, as 4, 5 and 6."""
    numbers = {int(name) for name in names} if are_whole(names) else set()
    return bool(numbers) and max(numbers) - min(numbers) < len(numbers)
