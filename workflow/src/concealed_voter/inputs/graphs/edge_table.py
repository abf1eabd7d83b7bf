"""Edge lists with a header, as Gephi, pandas and spreadsheets write them."""

from collections.abc import Iterator

from concealed_voter.inputs.delimited import Record
from concealed_voter.inputs.graphs.edges import Edges
from concealed_voter.inputs.header import match_header
from concealed_voter.inputs.table import find_sheet, known_values
from concealed_voter.support.errors import located

ENDS = ("source", "target")
COLUMNS = (*ENDS, "weight")
_GEPHI_COLUMNS = {"id", "label", "type", "kind", "timeset"}


def read_edge_sheet(sheets: dict[str, list[Record]], name: str) -> Edges:
    title, records = find_sheet(sheets, name, COLUMNS)
    edges = Edges(f"{name}, sheet {title!r}", line_word="row")
    add_table(edges, records)
    return edges


def add_table(edges: Edges, records: Iterator[Record]) -> None:
    """The first record is the header."""
    line, header = next(records)
    with located(edges.place(line)):
        positions = match_header(header, COLUMNS, ENDS)
    names = [field.casefold() for field in header]
    others = [
        position
        for position, name in enumerate(names)
        if name and name not in _GEPHI_COLUMNS and position not in positions.values()
    ]
    edges.values_are_weights = "weight" in positions
    if not edges.values_are_weights and len(others) == 1:
        positions["weight"] = others[0]
        edges.values_name = f"the column {header[others[0]]!r}"
    elif not edges.values_are_weights and others:
        edges.notes.append("no column is named weight, so the edges have no weights")
    if "type" in names:
        positions["type"] = names.index("type")
    for line, fields in records:
        if row := known_values(fields, positions, edges.place(line)):
            edges.add(line, row.get("source", ""), row.get("target", ""), row.get("weight", ""))
            if row.get("type", "").casefold() == "directed":
                edges.directed_at = edges.directed_at or line
