"""Edge lists whose header names the ends, as Gephi, pandas and spreadsheets write them."""

from collections.abc import Collection, Iterator, Sequence

from concealed_voter.inputs.delimited import Record, filled_width
from concealed_voter.inputs.graphs.edges import Edges, is_value
from concealed_voter.inputs.graphs.options import COLUMNS_OPTION, OTHER_ENDS, columns_option
from concealed_voter.inputs.graphs.pairs import are_words
from concealed_voter.inputs.graphs.ties import SURVEY_ROWS, check_survey
from concealed_voter.inputs.header import known_columns, look_alike, match_header
from concealed_voter.inputs.table import known_values
from concealed_voter.support.errors import InputError, located

ENDS = ("source", "target")
COLUMNS = (*ENDS, "weight")
# Names of the ends which say that a tie has a direction.
ROLES = [
    ("tail", "head"),
    ("ego", "alter"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("origin", "destination"),
    ("src", "dest"),
    ("source", "dest"),
    ("follower", "followee"),
    ("follower", "followed"),
    ("following", "followed"),
]
_GEPHI_COLUMNS = {"id", "label", "type", "kind", "timeset"}


def names_ends(fields: list[str]) -> bool:
    return known_columns(fields, COLUMNS).issuperset(ENDS)


def any_named(columns: Sequence[str]) -> bool:
    return not all(map(str.isdecimal, columns))


def is_header(fields: list[str], columns: Sequence[str]) -> bool:
    """Return whether a row has the titles that the user chose, or else a source and a target."""
    if not any_named(columns):
        return names_ends(fields)
    names = {field.casefold().lstrip("#% ").rstrip() for field in fields}
    return all(column.isdecimal() or column.casefold() in names for column in columns)


def columns_in(rows: list[Record]) -> str:
    """Return the option that takes the first two words of a row for the ends' titles, or ""."""
    pairs = (row[:2] for _, row in rows if len(row) > 1 and are_words(row[:2]))
    return next((columns_option(*pair) for pair in pairs), "")


def find_positions(edges: Edges, line: int, header: list[str]) -> list[int]:
    """Return where the chosen columns are. An exact spelling wins over another letter case."""
    names = [field.casefold().lstrip("#% ") for field in header]
    positions = []
    for column in edges.options.columns:
        if column.isdecimal():
            if len(column) > 9 or int(column) > len(header):
                raise edges.unfit("columns", f"names column {column} of only {len(header)}")
            positions.append(int(column) - 1)
        elif header.count(column) == 1:
            positions.append(header.index(column))
        elif names.count(column.casefold()) == 1:
            positions.append(names.index(column.casefold()))
        else:
            raise edges.error(line, f"the column {column!r} is repeated; give its position instead")
    if len(set(positions)) < len(positions):
        raise edges.error(line, f"{COLUMNS_OPTION} names a column twice")
    return positions


def read_header(edges: Edges, names: list[str], ends: list[int]) -> int | None:
    """Record whether the ends' titles imply a direction, and return where the relations are."""
    edges.has_roles = {name for n, name in enumerate(names) if n in ends} in map(set, ROLES)
    if (edges.options.relation_column or "").isdecimal():
        names = [str(position) for position in range(1, len(names) + 1)]
    return edges.find_relations(["" if n in ends else name for n, name in enumerate(names)])


def note_left_out(edges: Edges, header: list[str], used: Collection[int | None]) -> None:
    """Record the columns that are not read. A blank title stands for a column without one."""
    unused = ((n, title) for n, title in enumerate(header) if n not in used)
    edges.left_out = [repr(title) if title else f"column {n + 1}" for n, title in unused]


def add_table(edges: Edges, records: Iterator[Record]) -> None:
    """Add an edge for each record below the first, which is the header.

    Without a column `weight`, a single further one, as in `source,target,count`, is kept in case
    the user asks for weights. Gephi's column `Type` says for each edge whether it is directed.
    """
    (line, header), columns = next(records), edges.options.columns
    names = [field.casefold() for field in header]
    if columns:
        positions = dict(zip(COLUMNS, find_positions(edges, line, header), strict=False))
        if "weight" in names and names.index("weight") not in positions.values():
            positions.setdefault("weight", names.index("weight"))
    else:
        with located(edges.place(line)):
            positions = match_header(header, COLUMNS)
            if "weight" not in positions and edges.options.weighted is None:
                _check_for_misspelt_weight(header, positions)
    if names_ends(header) and not names_ends([header[positions[end]] for end in ENDS]):
        edges.notes.append(OTHER_ENDS)
    relation_at = read_header(edges, names, [positions[end] for end in ENDS])
    edges.values_are_weights = "weight" in positions
    # A column before the ends that the user chose most likely holds times, so it is no weight.
    start = max(positions.values()) if columns else 0
    others = [
        position
        for position, name in enumerate(names[start:], start)
        if name and name not in _GEPHI_COLUMNS and position not in positions.values()
    ]
    if edges.options.relation_column and relation_at in others:
        others.remove(relation_at)
    watched: dict[int, list[str]] = {}  # unread columns, in which a 0 may mean no tie
    if not edges.values_are_weights and len(others) == 1:
        positions["weight"] = others[0]
        edges.values_name = f"the column {header[others[0]]!r}"
    elif not edges.values_are_weights:
        edges.other_values = [header[position] for position in others]
    if "type" in names and names.index("type") not in positions.values():
        positions["type"] = names.index("type")
    note_left_out(edges, header[: filled_width(header)], {*positions.values(), relation_at})
    for line, fields in records:
        if not (row := known_values(fields, positions, edges.place(line))):
            continue
        if edges.other_values and not (edges.lines or columns):
            watched = {n: [] for n in others if n < len(fields) and is_value(fields[n])}
        kind = row.get("type", "").casefold()
        source, target, value = row.get("source", ""), row.get("target", ""), row.get("weight", "")
        relation = "" if relation_at is None else "".join(fields[relation_at : relation_at + 1])
        mutual = kind in ("undirected", "mutual")
        edges.add(line, source, target, value, mutual=mutual, relation=relation)
        if kind == "directed":
            edges.directed_at = edges.directed_at or line
        for position, values in watched.items() if len(edges.lines) <= SURVEY_ROWS else ():
            values.append(fields[position] if position < len(fields) else "")
    check_survey(edges, {repr(header[position]): values for position, values in watched.items()})


def _check_for_misspelt_weight(header: list[str], positions: dict[str, int]) -> None:
    if title := next((title for title in header if look_alike(title, ["weight"])), None):
        ends = [header[positions[end]] for end in ENDS]
        raise InputError(
            f"unknown column {title!r}; did you mean 'weight'? If so, use "
            f"{columns_option(*ends, title)}, and if not, {columns_option(*ends)}"
        )
