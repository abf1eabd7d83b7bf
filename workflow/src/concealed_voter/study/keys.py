"""The config keys of a study, and the readers of its table of cells and of the figures' style."""

import re
from fractions import Fraction
from pathlib import Path
from typing import Any

from concealed_voter.inputs.table import Row, TooManyRows, read_table
from concealed_voter.inputs.text import read_text
from concealed_voter.model.parameters import PARSERS
from concealed_voter.study.axes import parse_study_x, parse_y
from concealed_voter.study.options import CELL, NETWORK_CELL, NETWORK_RUNS, parse_runs
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Entry, Many
from concealed_voter.study.times import parse_study_times
from concealed_voter.support.errors import InputError, located, suggestion
from concealed_voter.support.limits import CELLS
from concealed_voter.support.number import parse_number, parse_switch

_PER_INCH: dict[str, int | Fraction] = {
    "": 1,
    "in": 1,
    "cm": Fraction("2.54"),
    "mm": Fraction("25.4"),
    "pt": 72,
}
_LINE = re.compile(r'\s*(?P<key>[^#:]*?)\s*:\s*(?P<value>(?:"[^"]*"|[^#])*?)\s*(?:#.*)?')


def parse_width(value: str) -> Fraction:
    number = value.strip().lower().rstrip("incmpt")
    unit = value.strip().lower().removeprefix(number)
    inches = parse_number(number) / _PER_INCH[unit] if unit in _PER_INCH else 0
    if not 3 <= inches <= 20:
        raise InputError(f"expected 3 to 20 inches, as in 3.4 or 86 mm, not {value}")
    return Fraction(inches)


def parse_matplotlib(value: Any) -> str | dict[str, str]:
    """Return checked settings, or the name of a file, which is read once its folder is known."""
    if isinstance(value, str):
        return value
    if not isinstance(value, dict):
        raise InputError("expected the name of a style file, or lines such as 'font.size: 8'")
    texts = {k: ", ".join(map(str, v)) if isinstance(v, list) else v for k, v in value.items()}
    return {key: _checked(key, text) for key, text in texts.items()}


def read_style_file(path: str) -> dict[str, str]:
    settings = {}
    for number, line in enumerate(read_text(Path(path), max_bytes=10**6).splitlines(), start=1):
        with located(f"{path}, line {number}"):
            if found := _LINE.fullmatch(line):
                settings[found["key"]] = _checked(found["key"], found["value"].strip('"'))
            elif line.partition("#")[0].strip():
                raise InputError("expected a setting such as 'font.size: 8'")
    return settings


def _checked(key: str, text: Any) -> str:
    check_setting(key, text if isinstance(text, str) else "")
    return text


def check_setting(key: str, given: Any) -> None:
    import matplotlib  # slow, and most configs have no style

    if key not in matplotlib.rcParamsDefault:
        hint = suggestion(key, matplotlib.rcParamsDefault).partition("choose from")[0]
        raise InputError(f"matplotlib has no setting {key!r}; {hint or 'write it as in font.size'}")
    try:
        value = matplotlib.RcParams({key: given})[key]
    except (ValueError, TypeError) as error:
        raise InputError(" ".join(str(error).removeprefix("Key ").split())) from None
    if key == "text.usetex" and value:
        raise InputError("text.usetex: TeX would run your labels; set mathtext.fontset: cm instead")


# One row of a study's `cells`. It has no defaults, because the study supplies what it leaves out.
ROW: dict[str, Entry] = {
    **{key: option._replace(default="") for key, option in CELL.items()},
    "label": Option("any text; it goes into the tables", str),
}
FIGURE_KEYS = ("x", "y", "theory")  # those that are arguments of `plot`
_ANY_STUDY: dict[str, Entry] = {
    "label": Option("the title of its figure; blank for its name", str),
    "x": Option(
        "its figure's axis: a numeric column, or two for a heat map; blank for what varies most",
        parse_study_x,
        compound=True,
    ),
    "y": Option(
        "its figure's panels: numeric columns, or shares if it has times; blank for the usual ones",
        parse_y,
        compound=True,
    ),
    "theory": Option("false leaves theory and exact values out of its figure", parse_switch),
    "times": Option(
        "when to look at the opinions: a list, a range or long-run; blank for the consensus time",
        parse_study_times,
        compound=True,
    ),
    "runs": Option("runs per cell and realisation; blank for the top-level value", parse_runs),
    "exact": Option(
        "whether to solve its cells, on networks only with times; blank for the top-level value",
        parse_switch,
    ),
}
STUDY: dict[str, Entry] = {
    **_ANY_STUDY,
    **CELL,
    "cells": Many("explicit cells; what a row leaves out comes from the study", ROW),
    "table": Option("a CSV, TSV or xlsx file of such rows", str),
}
NETWORK_STUDY: dict[str, Entry] = {**_ANY_STUDY, **NETWORK_CELL, **NETWORK_RUNS}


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
