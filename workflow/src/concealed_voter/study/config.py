"""Read a study's table of cells, and write settings back as JSON."""

from fractions import Fraction
from pathlib import Path
from typing import Any

from concealed_voter.inputs.table import Row, TooManyRows, read_table
from concealed_voter.model.parameters import PARSERS
from concealed_voter.study.keys import ROW
from concealed_voter.study.requests import Request
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.limits import CELLS


def include_table(study: Request) -> None:
    if table := study.pop("table", None):
        study["cells"] = (study["cells"] or []) + _read_cells(Path(table))


def as_json(value: Any) -> Any:
    """Return settings as plain JSON values, which are a valid config themselves."""
    if isinstance(value, Request) and "agent_table" in value:
        # A default that is written out would count as given, and might be refused as unused.
        value = {key: value[key] for key in value if key in value.given}
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return value if isinstance(value, int | str) else str(value)


def _read_cells(path: Path) -> list[Request]:
    try:
        return [_cell_row(row) for row in read_table(path, columns=list(ROW), max_rows=CELLS.value)]
    except TooManyRows:
        raise CELLS.exceeded(path, f"more than {CELLS.value:,} cells") from None


def _cell_row(row: Row) -> Request:
    """Return the checked parameters in one row of a user's table of cells, and its label.

    Each parameter is a list of one value, as in a study's grid, or None if it is blank.
    """

    def place(column: str | None = None) -> str:
        return f"{row.place}, column {column}" if column else row.place

    values: dict[str, Any] = {"label": row.text("label")}
    for key, parse in PARSERS.items():
        given = row.text(key) if key == "model" else row.number(key)
        if key == "agents" and isinstance(given, Fraction) and given < 1000:
            given = row.text(key)  # so that 2.000 is refused, not read as two
        with located(place(key)):
            values[key] = None if given is None else [parse(given)]
    if not any(values[key] for key in PARSERS):
        raise InputError(f"{row.place}: the row has a label, but no parameters")
    return Request(values, place)
