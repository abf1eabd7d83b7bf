"""A model on a graph, with every agent's rates and first opinions."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.model.agent_array import handed_out
from concealed_voter.model.description import describe, note_lines
from concealed_voter.model.graph import Floats, Graph, Indices
from concealed_voter.model.read_only import ReadOnlyArrays, read_only
from concealed_voter.support.errors import InputError, in_words
from concealed_voter.support.sources import digest

if TYPE_CHECKING:
    import pandas as pd


class Influence(NamedTuple):
    closed_set: Indices  # the number of the place's closed set, or −1 if it only follows
    weights: Floats  # in proportion to the influence


class Arrays(NamedTuple):
    """The agents' rates and first opinions, in the order of the graph's nodes. True is red."""

    c: Floats
    e: Floats
    i: Floats
    f: Floats
    external: NDArray[np.bool_]
    internal: NDArray[np.bool_]


@dataclass(frozen=True, kw_only=True, eq=False, init=False)
class NetworkCell(ReadOnlyArrays):
    """A model on a graph, agent by agent. Build one with `make_network_cell`.

    Cells are equal if their graphs, rates and starts are, however they were written. A cell never
    changes: its arrays are read-only, in copies too.

    Attributes
    ----------
    model : str
        "bvm" or "cvm".
    agents : int
        The number of agents N.
    c, e, i, f, external, internal : numpy.ndarray
        Each agent's rates and first opinions, with True for red. They follow `graph.labels`, which
        are sorted as text, and warn if that differs from the order of `to_frame`, the easier way
        to see them. What the BVM lacks is 0.
    m : float
        The influence of all red opinions. If consensus is certain, it is the chance that red wins.
    notes : tuple of str
        What was done to the graph, where the agents' values came from, and what was drawn.
    name : str
        What the tables' column `cell` calls it.

    Notes
    -----
    A *place* holds one opinion. Place v is agent v's external opinion, and in the CVM place
    `agents + v` is her internal one.

    Examples
    --------
    >>> cell = cv.make_network_cell("star(agents=5)", c=[1, 2, 2, 2, 2])
    >>> cell.agents, cell.c.tolist()
    (5, [1.0, 2.0, 2.0, 2.0, 2.0])
    """

    model: str
    graph: Graph
    arrays: Arrays  # our own code reads these; `c` and its kin may warn
    friends: Graph | None = None  # with the nodes of `graph`; None if nobody copies in private
    notes: tuple[str, ...] = ()
    drawn: tuple[str, ...] = ()  # which of graph, friends, rates and start another seed changes

    c, e, i, f, external, internal = map(handed_out, Arrays._fields)

    def __init__(self, **given: Any) -> None:
        """Take the fields by name. Each of the `arrays` may also be given by its own name."""
        if unknown := given.keys() - {*self.__dataclass_fields__, *Arrays._fields}:
            raise TypeError(f"a NetworkCell has no field {min(unknown)!r}")
        self.__setstate__(given)

    def __setstate__(self, state: dict[str, Any]) -> None:
        by_name = (state["arrays"]._asdict() if "arrays" in state else {}) | state
        arrays = Arrays(*(np.asarray(by_name[name]) for name in Arrays._fields))
        super().__setstate__(state | {"arrays": arrays})

    def __repr__(self) -> str:
        return "\n".join([describe(self), *note_lines(self.notes)])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NetworkCell) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    @property
    def agents(self) -> int:
        return self.graph.size

    @cached_property
    def copying(self) -> tuple[tuple[Graph, Floats], ...]:
        """The graph and the rates of each layer in which agents copy, the public one first.

        An agent who has no neighbour in a layer has the rate 0 there.
        """
        layers = [(self.graph, self.arrays.c), (self.friends, self.arrays.f)]
        return read_only(tuple((g, np.where(g.strengths, rates, 0)) for g, rates in layers if g))

    @property
    def copying_rates(self) -> Floats:
        """The rate at which each place copies a neighbour or a friend."""
        outer, *inner = (rates for _, rates in self.copying)
        return self.by_place(outer, *inner or [np.zeros(self.agents)])

    @property
    def leaving_rates(self) -> Floats:
        """The rate at which each place takes an opinion from anywhere, so a lineage leaves it."""
        return self.copying_rates + self.by_place(self.arrays.e, self.arrays.i)

    @cached_property
    def has_equal_rates(self) -> bool:
        copying = (rates for _, rates in self.copying)
        return all(np.ptp(rates) == 0 for rates in (*copying, self.arrays.e, self.arrays.i))

    @cached_property
    def update_rate(self) -> float:
        """The whole population's updates per unit of time, whether they change anything or not."""
        outer, *inner = (rates for _, rates in self.copying)
        return math.fsum(outer + self.arrays.e + self.arrays.i + sum(inner))

    def arrows(self) -> tuple[Indices, Indices, Floats]:
        """Return every way in which an opinion can pass, as three arrays: takers, givers and rates.

        Takers and givers are places. On a complete graph, the giver `places + layer` stands for
        anybody in that layer (0 is public, 1 private). The order decides the seeded runs.
        """
        outer, places = np.arange(self.agents), len(self.start)
        inner, copies = outer + self.agents, []
        for layer, (graph, rates) in enumerate(self.copying):
            first = layer * self.agents
            if graph.is_complete:
                copies.append((outer + first, np.full(self.agents, places + layer), rates))
                continue
            shares = rates[graph.tails] / graph.strengths[graph.tails]
            shares = shares if graph.weights is None else shares * graph.weights
            copies.append((graph.tails + first, graph.neighbours + first, shares))
        within_agents = (outer, inner, self.arrays.e), (inner, outer, self.arrays.i)
        groups = [copies[0], *within_agents, *copies[1:]]
        takers, givers, rates = map(np.concatenate, zip(*groups, strict=True))
        return takers[rates > 0], givers[rates > 0], rates[rates > 0]

    def by_place(self, external: NDArray, internal: NDArray) -> NDArray:
        """Return one array over all places, given one for each layer. The BVM has no second."""
        return np.concatenate([external, internal] if self.model == "cvm" else [external])

    @property
    def start(self) -> NDArray[np.bool_]:
        """Which places are red at first."""
        return self.by_place(self.arrays.external, self.arrays.internal)

    @property
    def starts_in_consensus(self) -> bool:
        return bool(self.start.all() or not self.start.any())

    @property
    def has_simple_weights(self) -> bool:
        """Whether the influence has a closed form, so that no equations need be solved."""
        if self.friends and not (self.has_equal_rates and self.friends.digest == self.graph.digest):
            return False  # friends change somebody's influence
        all_can_change = self.arrays.c.all() and (self.model == "bvm" or self.arrays.i.all())
        return bool(all_can_change and not self.graph.why_disconnected)

    @cached_property
    def influence(self) -> Influence:
        """The closed set and the influence of each place.

        In the closed form, an external opinion weighs k/c and an internal one (k/c)(e/i), where k
        is the node's strength, or her stationary share if the graph is directed. These weights
        balance each place's flow of lineages, and give equation (12) on the complete graph.
        """
        if not self.has_simple_weights:
            return _solved_influence(self.all_blue())
        c, e, i, *_ = self.arrays
        k = self.graph.strengths if self.graph.stationary is None else self.graph.stationary
        outer = k / c
        weights = self.by_place(outer, outer * e / i) if self.model == "cvm" else outer
        return read_only(Influence(np.where(weights > 0, 0, -1), weights))

    @property
    def place_weights(self) -> Floats:
        return self.influence.weights

    @property
    def closed_sets(self) -> int:
        """Their number. If there is only one, all lineages meet in the end."""
        return int(self.influence.closed_set.max()) + 1

    @property
    def closed_colours(self) -> dict[str, int]:
        """How many of the closed sets start red, blue and mixed."""
        closed_set = self.influence.closed_set
        has_red, has_blue = (
            np.isin(np.arange(self.closed_sets), closed_set[places])
            for places in (self.start, ~self.start)
        )
        kinds = {"red": ~has_blue, "blue": ~has_red, "mixed": has_red & has_blue}
        return {kind: int(sets.sum()) for kind, sets in kinds.items() if sets.any()}

    @property
    def is_consensus_certain(self) -> bool:
        return self.closed_sets == 1 or list(self.closed_colours) in (["red"], ["blue"])

    def check_that_it_ends(self, *, backwards: bool = False) -> None:
        """Refuse a cell in which consensus, or `backwards` a meeting, might never come."""
        if self.closed_sets == 1:
            return
        colours = in_words(f"{count:,} {kind}" for kind, count in self.closed_colours.items())
        sets = f"{self.closed_sets:,} closed sets of opinions ({colours})"
        if not self.is_consensus_certain:
            raise InputError(
                f"consensus may never come, because {sets} copy nothing from outside; in the long "
                f"run a share m = {self.m:.6g} is red in public, on average; to follow the "
                'opinions, use `trajectory`, or a study, with times="long-run" (--times long-run), '
                "or with a list of times"
            )
        if backwards:
            raise InputError(
                f"lineages may never meet, because {sets} copy nothing from outside; consensus is "
                "certain all the same, so use `simulate` with the method forward, or `trajectory`"
            )

    @cached_property
    def m(self) -> float:
        """Red's share of all influence. It is the chance that red wins, if consensus is certain."""
        weights = self.place_weights
        return math.fsum(weights[self.start]) / math.fsum(weights)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each agent. Edit it, and pass it as `agent_table` to make another cell.

        Returns
        -------
        pandas.DataFrame
            The columns are `agent`, her rates `c`, `e`, `i` and, with friends, `f`, her first
            opinions `external` and `internal` (True is red), and their `external_influence` and
            `internal_influence`. An opinion's influence is the share of the public who end up with
            a copy of it, on average. Influences sum to 1, and those of the red opinions to `m`.
            What the BVM lacks is 0 or False.

        Examples
        --------
        >>> agents = cv.make_network_cell("star(agents=5)", model="bvm").to_frame()
        >>> agents["external_influence"].tolist()
        [0.5, 0.125, 0.125, 0.125, 0.125]
        >>> agents["external"] = agents["agent"] == 0
        >>> cv.make_network_cell("star(agents=5)", model="bvm", agent_table=agents).m
        0.5
        """
        import pandas as pd  # slow to import

        layers = (self.place_weights / math.fsum(self.place_weights)).reshape(-1, self.agents)
        columns = self.arrays._asdict()
        if not self.friends:
            del columns["f"]
        columns["external_influence"] = layers[0]
        columns["internal_influence"] = layers[1:].sum(axis=0)
        order = self.graph.first_to_last
        columns = {name: values[order] for name, values in columns.items()}
        return pd.DataFrame({"agent": self.graph.shown_labels} | columns)

    def all_blue(self) -> "NetworkCell":
        """Return an all-blue copy, the cache key for results that do not depend on the start."""
        blue = np.zeros(self.agents, np.bool_)
        return replace(self, arrays=self.arrays._replace(external=blue, internal=blue))

    @cached_property
    def system(self) -> str:
        """The cell without its start, as canonical text."""
        c, e, i, *_ = self.arrays
        rates = _fingerprint(np.concatenate([c, e, i]).astype("<f8"))
        text = f"{self.model} N={self.agents} graph={self.graph.digest} rates={rates}"
        for friends, f in self.copying[1:]:
            text += f" friends={friends.digest} f={_fingerprint(f.astype('<f8'))}"
        return text

    @cached_property
    def identity(self) -> str:
        """Canonical text that seeds the random streams. Changing its form changes every result."""
        return f"{self.system} start={_fingerprint(np.packbits(self.start))}"

    @property
    def name(self) -> str:
        """A short label for file names and tables."""
        return f"{self.model}-net{self.agents}-{digest(self.identity)}"


@lru_cache(maxsize=2)  # the cells of a study that differ only in their start share it
def _solved_influence(cell: NetworkCell) -> Influence:
    from concealed_voter.model.influence import closed_sets_and_influence  # slow to import

    solution = closed_sets_and_influence(*cell.arrows(), len(cell.start), cell.agents)
    return read_only(Influence(*solution))


def _fingerprint(values: NDArray) -> str:
    return hashlib.sha256(values.tobytes()).hexdigest()[:24]
