"""A graph, in one canonical form whatever order its edges came in."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from concealed_voter.model.read_only import ReadOnlyArrays, read_only
from concealed_voter.support.errors import InputError, counted

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]

MOST_NODES = 10**9  # the kernels number both layers' places in 32 bits
_WAY_OUT = "to keep the largest component only, use --largest-component (largest_component)"
_WHY_WEAK = (
    "the largest weak component has several groups that copy nobody outside; to keep the largest "
    "strongly connected part only, use --largest-component (largest_component) without weak"
)
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}")
_WHOM_SHE_COPIES = {"out": "whom her edges point to", "in": "whose edges point to her"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Graph(ReadOnlyArrays):
    """A graph that never changes. Build one with `build_graph` or `complete_graph`.

    Nodes are numbered in the order of `labels`, which is sorted as text. Node v's neighbours are
    `neighbours[offsets[v]:offsets[v + 1]]`, in ascending order. `weights` runs beside `neighbours`,
    and is None if all edges weigh the same. The complete graph stores none of these. In a directed
    graph, v's neighbours are those whom v copies.
    """

    size: int
    # The labels. A large lattice holds them as whole numbers, which is much quicker.
    names: tuple[str, ...] | Indices = field(default=(), repr=False)
    offsets: Indices = field(default_factory=lambda: np.empty(0, np.int64), repr=False)
    neighbours: Indices = field(default_factory=lambda: np.empty(0, np.int64), repr=False)
    weights: Floats | None = field(default=None, repr=False)
    # Why opinions cannot pass from everybody to everybody, as a message; blank if they can.
    # Only the cell can tell whether this prevents consensus, since friends may join the parts.
    why_disconnected: str = field(default="", repr=False)
    lattice: tuple[int, ...] = ()  # the side lengths, if this is the recipes' ring or torus
    # The labels of the nodes outside the largest component.
    dropped: frozenset[str] = field(default=frozenset(), repr=False)
    notes: tuple[str, ...] = ()  # for the user: the counts, and what was done to the input
    is_random: bool = False  # whether a recipe drew it
    # A networkx graph's labels in its own order, and the rates and opinions that its nodes carry.
    listed: tuple[str, ...] = field(default=(), repr=False)
    attributes: tuple[str, ...] = ()
    # What a file says about its nodes, such as their party: text by attribute and then by label.
    node_attributes: dict[str, dict[str, str]] | None = field(default=None, repr=False)
    doubts: tuple[str, ...] = ()  # those of the notes that Python also gives as warnings
    file_order: tuple[str, ...] = field(default=(), repr=False)  # if the file lists every node once

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"dropped": sorted(self.dropped)}  # a set's order varies

    def __setstate__(self, state: dict[str, Any]) -> None:
        why = state.get("gap") or state.get("why_disconnected", "")  # release 3 called it the gap
        dropped = frozenset(state.get("dropped", ()))
        super().__setstate__(state | {"why_disconnected": why, "dropped": dropped})

    @cached_property
    def labels(self) -> tuple[str, ...]:
        if not isinstance(self.names, tuple):
            return tuple(map(str, self.names.tolist()))
        return self.names or tuple(sorted(map(str, range(self.size))))

    @cached_property
    def is_numbered(self) -> bool:
        return all(map(_WHOLE_NUMBER.fullmatch, (*self.labels, *self.dropped)))

    @property
    def array_order(self) -> tuple[str, ...]:
        """The labels in the order that a user's array follows, including the dropped nodes.

        That is the order of networkx, or else of the nodes' numbers. It is empty for a file whose
        nodes have names, since those have no natural order.
        """
        if self.listed or not self.is_numbered:
            return self.listed
        return tuple(sorted((*self.labels, *self.dropped), key=int))

    @property
    def shown_labels(self) -> NDArray:
        """The labels for a table's rows, from first to last. They are numbers if all can be."""
        labels = np.array(self.labels, object)[self.first_to_last]
        return labels.astype(np.int64) if self.is_numbered else labels

    @cached_property
    def first_to_last(self) -> Indices:
        """The nodes in the order in which a user counts them: that of an array, or by name."""
        node = {label: number for number, label in enumerate(self.labels)}
        order = [node[label] for label in self.array_order or node if label in node]
        return read_only(np.array(order))

    @property
    def is_complete(self) -> bool:
        """Whether this is the paper's graph, self-loops included, whose edges are not stored."""
        return len(self.offsets) == 0

    @property
    def tails(self) -> Indices:
        """The node from which each entry of `neighbours` is reached."""
        return np.arange(len(self.offsets) - 1).repeat(np.diff(self.offsets))

    @cached_property
    def directed(self) -> bool:
        """Whether some edge weighs more one way than the other."""
        is_symmetric = self.is_complete or self.lattice
        return not is_symmetric and (self.matrix() != self.matrix().T).nnz > 0

    @cached_property
    def stationary(self) -> Floats | None:
        """The stationary distribution of copying, if directed. It needs a single component."""
        if not self.directed:
            return None
        from concealed_voter.model.stationary import stationary_distribution  # slow to import

        return read_only(stationary_distribution(self.matrix()))

    def matrix(self) -> Any:
        """Return the sparse adjacency matrix. Row v holds the weights of those whom v copies."""
        from scipy.sparse import csr_array  # slow to import, and jobs get their graphs ready-made

        weights = np.ones(len(self.neighbours)) if self.weights is None else self.weights
        edges = (weights, self.neighbours, self.offsets)
        return csr_array(edges, shape=(self.size, self.size), copy=True)  # SciPy writes to them

    @cached_property
    def strengths(self) -> Floats:
        """The total weight of each node's neighbours, k. A self-loop counts once."""
        if self.is_complete:
            return read_only(np.full(self.size, float(self.size)))
        if self.weights is None:
            return read_only(np.diff(self.offsets).astype(np.float64))
        return read_only(np.bincount(self.tails, self.weights, self.size).astype(np.float64))

    @cached_property
    def digest(self) -> str:
        """A checksum of the edges and weights. The labels affect it only through their order."""
        checksum = hashlib.sha256(str(self.size).encode())
        checksum.update(self.offsets.astype("<i8").tobytes())
        checksum.update(self.neighbours.astype("<i8").tobytes())
        if self.weights is not None:
            checksum.update(self.weights.astype("<f8").tobytes())
        return checksum.hexdigest()[:24]


def complete_graph(size: int) -> Graph:
    """Return the paper's population, in which everybody copies anybody, herself included."""
    if not 2 <= size <= MOST_NODES:
        raise InputError(f"a graph needs between 2 and {MOST_NODES} nodes, not {size}")
    return Graph(size=size, notes=(f"{size} nodes, each joined to all and to itself",))


def build_graph(
    sources: Sequence[str],
    targets: Sequence[str],
    weights: ArrayLike | None = None,
    *,
    nodes: Iterable[str] = (),
    directed: str | None = None,
    largest_component: bool | str = False,
) -> Graph:
    """Return the graph with an edge between each source and its target, and any further `nodes`.

    An edge given more than once, in either direction, counts once if there are no weights, and
    otherwise has the sum of its weights. With `directed` as "out" a source copies its target, and
    with "in" a target its source; the two directions are then two edges.

    `largest_component` drops all nodes outside the largest strongly connected component, or with
    "weak" the largest if directions are ignored. Of equals, that with the first label is kept.
    """
    if len(sources) == 0:
        raise InputError("the graph has no edges")
    labels = sorted({*sources, *targets, *nodes})
    number = {label: index for index, label in enumerate(labels)}.__getitem__
    tails, heads = (np.fromiter(map(number, ends), np.int64) for ends in (sources, targets))
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    given = np.ones(len(tails)) if weights is None else np.asarray(weights, np.float64)
    _check_weights(given, tails, heads, labels)

    ends = (heads, tails) if directed == "in" else (tails, heads)
    matrix, repeats = _adjacency(*ends, given, len(labels), mirror=not directed)
    kept, why = _largest_component(matrix, labels, bool(directed))
    if largest_component == "weak":
        kept, _ = _largest_component(matrix, labels, directed=False)
        is_strong, _ = _largest_component(matrix[kept][:, kept], labels, bool(directed))
        why = "" if is_strong.all() else _WHY_WEAK
    elif not largest_component:
        kept[:] = True
    elif kept.sum() == 1:
        raise InputError(
            "no two nodes reach each other along the edges, so the graph has no strongly connected "
            "part; to ignore the directions, use --undirected (undirected)"
        )
    if not kept.all():
        matrix = matrix[kept][:, kept]
    matrix.sort_indices()

    loops = int(np.count_nonzero(matrix.diagonal()))
    dropped = frozenset(labels[node] for node in np.flatnonzero(~kept).tolist())
    kind = "edge" if weights is None else "weighted edge"
    edges = matrix.nnz if directed else (matrix.nnz + loops) // 2
    notes = [f"{matrix.shape[0]} nodes, {counted(edges, kind)}"]
    if directed:
        notes.append(f"directed: an agent copies those {_WHOM_SHE_COPIES[directed]}")
    if repeats:
        treatment = "counted once" if weights is None else "merged, with the weights added"
        notes.append(f"{counted(repeats, 'repeated edge')} {treatment}")
    if loops:
        notes.append(f"{counted(loops, 'self-loop')} kept: such an agent sometimes copies herself")
    if dropped:
        notes.append(f"{counted(len(dropped), 'node')} outside the largest component left out")
    is_weighted = weights is not None and matrix.data.min() < matrix.data.max()
    return Graph(
        size=matrix.shape[0],
        names=tuple(labels[node] for node in np.flatnonzero(kept).tolist()),
        offsets=matrix.indptr.astype(np.int64),
        neighbours=matrix.indices.astype(np.int64),
        weights=matrix.data if is_weighted else None,
        why_disconnected=why if largest_component in (False, "weak") else "",
        dropped=dropped,
        notes=tuple(notes),
    )


def look_alike_notes(labels: tuple[str, ...]) -> list[str]:
    """Return a note on the first two labels, if any, that are probably one name with a slip."""
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().removesuffix(".0").strip(".")
        if (twin := seen.setdefault(key, label)) != label:
            return [f"{twin!r} and {label!r} look alike, but count as different nodes"]
    return []


def _check_weights(weights: Floats, tails: Indices, heads: Indices, labels: list[str]) -> None:
    is_good = (weights >= 1e-100) & (weights <= 1e100)
    if not is_good.all():
        edge = is_good.argmin()
        rule = "between 1e-100 and 1e100" if 0 < weights[edge] < np.inf else "positive and finite"
        raise InputError(
            f"the edge between {labels[tails[edge]]!r} and {labels[heads[edge]]!r} has the weight "
            f"{weights[edge]:g}, but a weight must be {rule}"
        )


def _adjacency(
    tails: Indices, heads: Indices, weights: Floats, size: int, *, mirror: bool
) -> tuple[Any, int]:
    """Return the adjacency matrix, with the weights of repeated edges added, and their number."""
    from scipy.sparse import csr_array  # slow to import, and jobs get their graphs ready-made

    pairs = tails * size + heads
    order = np.lexsort((weights, pairs))  # a float sum depends on the order of its terms
    distinct, position = np.unique(pairs[order], return_inverse=True)
    summed = np.bincount(position, weights[order])
    tails, heads = np.divmod(distinct, size)
    mirrored = (tails != heads) & mirror
    rows = np.concatenate([tails, heads[mirrored]])
    columns = np.concatenate([heads, tails[mirrored]])
    entries = np.concatenate([summed, summed[mirrored]])
    return csr_array((entries, (rows, columns)), shape=(size, size)), len(pairs) - len(distinct)


def _largest_component(
    matrix: Any, labels: list[str], directed: bool
) -> tuple[NDArray[np.bool_], str]:
    """Return who is in the largest (strong) component, and why there are others, if any."""
    from scipy.sparse.csgraph import connected_components

    if matrix.nnz == np.count_nonzero(matrix.diagonal()):
        raise InputError("the graph has no edge between two different nodes")
    count, component = connected_components(matrix, directed=directed, connection="strong")
    sizes = np.bincount(component)[component]
    first_kept = int(sizes.argmax())
    kept = component == component[first_kept]
    if count == 1:
        return kept, ""
    one, other = labels[first_kept], labels[kept.argmin()]
    if directed:
        why = (
            f"the graph is not strongly connected: it has {count} components, and opinions cannot "
            f"pass both ways between {one!r} and {other!r}"
        )
    elif sizes.min() == 1:
        why = f"node {labels[sizes.argmin()]!r} is isolated, so it has nobody to copy"
    else:
        why = (
            f"the graph is disconnected: it has {count} components, and no path leads from "
            f"{one!r} to {other!r}"
        )
    if directed and connected_components(matrix, directed=False)[0] > 1:
        return kept, f"{why}; {_WAY_OUT}, with the value weak if its followers shall stay"
    return kept, f"{why}; {_WAY_OUT}" if sizes[first_kept] > 1 else why
