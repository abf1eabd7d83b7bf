"""`make_network_cell`, which turns Python's arguments into a cell on a graph."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.study.cells import cell_of
from concealed_voter.study.options import CELL, NETWORK_CELL, SEED, read_arguments
from concealed_voter.support.errors import InputError
from concealed_voter.support.number import Number, is_collection

PerAgent = Number | ArrayLike | Mapping[Any, Any]

# An option that would have no effect is usually refused, but these arguments never are. For most,
# we cannot tell whether the user gave a value or left the default. The others are accepted with
# any graph, because users' programs rely on that.
_NEVER_UNUSED = {*CELL, "friends", "weighted", "undirected"}


def make_network_cell(
    graph: Any,
    *,
    model: str = "cvm",
    c: PerAgent = 1,
    e: PerAgent = "1/4",
    i: PerAgent = "1/16",
    external: PerAgent = "1/2",
    internal: PerAgent = "1/2",
    both: Number | None = None,
    agent_table: Any = None,
    seed: Number = 1,
    weighted: bool | None = None,
    undirected: bool = False,
    largest_component: bool | str = False,
    directed: str | None = None,
    columns: Sequence[str | int] | None = None,
    format: str | None = None,
    relation: str | int | None = None,
    placement: str = "random",
    f: PerAgent = 0,
    friends: Any = None,
    stubborn: bool = False,
    agent_column: str | int | None = None,
    relation_column: str | int | None = None,
    friends_format: str | None = None,
    friends_columns: Sequence[str | int] | None = None,
    friends_relation: str | int | None = None,
    friends_relation_column: str | int | None = None,
    friends_weighted: bool | None = None,
    friends_directed: str | None = None,
    friends_undirected: bool | None = None,
    red_zealots: Number = 0,
    blue_zealots: Number = 0,
    no_tie: Sequence[Number] | Number | None = None,
    friends_no_tie: Sequence[Number] | Number | None = None,
) -> NetworkCell:
    """The BVM or the CVM on a graph, with each agent's rates and first opinions.

    Parameters
    ----------
    graph : networkx.Graph, path or str
        A graph, a file in any common format, or a recipe such as "ring(agents=100)".
    model : {"cvm", "bvm"}
        The concealed or the basic voter model.
    c, e, i : number, str, array or mapping
        The rates, as in `make_cell`: one number for all, a recipe such as
        "lognormal(mean=1, spread=1/2)", or a value for each agent. A dict or a Series goes by
        label. An array follows `list(graph)` for a networkx graph, and else the nodes' numbers.
    external, internal : number, str, array or mapping
        The fractions who start red in public and in private, or each agent's opinion, with 1 or
        True for red. With "party=left", red are those whose column party in `agent_table` is left
        or, without a table, whose attribute party in `graph` is.
    both : number, optional
        The fraction who start red in both layers.
    agent_table : path or pandas.DataFrame, optional
        A row for each agent, as from `NetworkCell.to_frame`. Each of its columns c, e, i, f,
        external and internal replaces the argument of that name.
    seed : int
        It fixes whatever is random in the graph, the rates and the start, once for all runs.
    weighted : bool, optional
        True takes a file's unnamed third column for weights, and False ignores all weights. By
        default only those count that the graph declares.
    undirected : bool
        Whether to ignore the directions of edges.
    largest_component : bool or "weak"
        Whether to keep the largest component only. "weak" finds it as if there were no directions,
        so that followers stay.
    directed : {"out", "in"}, optional
        An agent copies those whom her edges point to, or those whose edges point to her.
    columns : sequence, optional
        A file's source, target and perhaps weight, by header or by position from 1.
    format : str, optional
        A file's format, such as "pajek". By default it is told from the content.
    relation : str or int, optional
        Which of the graph's relations to read, by name or number. "all" merges them.
    placement : {"random", "first", "hubs", "leaves"}
        Who starts red: drawn agents, the first nodes, the most influential, or the least.
    f : number, str, array or mapping
        The rate of copying a friend's private opinion. It takes all that `c` takes.
    friends : networkx.Graph, path or str, optional
        Who copies whom in private, matched to the agents by label. By default it is `graph`.
    stubborn : bool
        Whether to accept a population in which some opinions can never meet, as with two zealots.
        People in `agent_table` who have no public tie are then agents too.
    agent_column : str or int, optional
        The column of `agent_table` that names the agents, by header or by position from 1. With
        "in-order", row k is node k.
    relation_column : str or int, optional
        The column, or the attribute of the edges, that tells the relations apart.
    friends_format, friends_columns, friends_relation, friends_relation_column : optional
        How to read the friends. Unset, the option of `graph` applies wherever it can. Without
        `friends`, they read `graph` a second time.
    friends_weighted, friends_directed, friends_undirected, friends_no_tie : optional
        Likewise.
    red_zealots, blue_zealots : int
        How many agents never change: they have c = f = 0, and their colour in both layers,
        whatever else was given for them. Red ones are the first by `placement`, and blue ones the
        last. Shares such as `external` then count the other agents only. Zealots imply `stubborn`.
    no_tie : sequence, optional
        The values of edges that mean no tie, as 0 does, such as [9, 10] for missing answers.

    Returns
    -------
    NetworkCell
        For `theory`, `simulate`, `trajectory` and `draw`. Read its `notes`: they say what was done
        to the graph, and what was drawn at random.

    Raises
    ------
    InputError
        If the graph cannot be read, if values do not fit its nodes, or if some opinions can never
        meet and `stubborn` is False.

    Notes
    -----
    This extends the paper's model, which has equal rates on the complete graph. The manual's pages
    `networks` and `friends` show how to use it, and `network-reference` lists the recipes.

    Examples
    --------
    >>> few = {"external": "2/34", "internal": "2/34"}
    >>> club = cv.make_network_cell("karate_club()", **few, placement="hubs")
    >>> club.notes[0], round(club.m, 3)
    ('34 nodes, 78 edges', 0.212)
    >>> zealots = {"red_zealots": 2, "blue_zealots": 1}
    >>> club = cv.make_network_cell("karate_club()", **zealots, placement="hubs")
    >>> club.notes[1]
    "2 red zealots ('33', '0') and 1 blue zealot ('11'), beside 31 other agents"
    """
    given = dict(locals(), network=graph)
    request = read_arguments(NETWORK_CELL | SEED, _argument_name, **given)
    request.given -= _NEVER_UNUSED
    request.may_have_idle_friends = True  # so that a loop over f may include 0
    if not is_collection(f) and request["f"] == 0:
        request.given.discard("f")
    return cell_of(request)


def check_cell(cell: object) -> None:
    if not isinstance(cell, Cell | NetworkCell):
        raise InputError(
            "cell: expected a cell from make_cell or make_network_cell, "
            f"not a {type(cell).__name__}"
        )


def _argument_name(key: str = "network") -> str:
    """Return what messages call an option: in Python, `network` is the argument `graph`."""
    return "graph" if key == "network" else key
