"""Read the config's layers, and the tables of cells that it names."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from concealed_voter.errors import InputError, located
from concealed_voter.inputs.table import Row, TooManyRows, read_table
from concealed_voter.inputs.yaml_file import Document, load_yaml, parse_yaml
from concealed_voter.model import PARSERS
from concealed_voter.networks.study.paths import anchor_paths
from concealed_voter.study.keys import CONFIG, ROW
from concealed_voter.study.limits import CELLS
from concealed_voter.study.schema import Layers, Settings


def load_config(files: Sequence[str | Path] = (), assignments: Sequence[str] = ()) -> Settings:
    """The defaults, overridden by each file in turn and then by `key=value` assignments.

    Tables are read into their studies, so the result stands on its own.
    """
    layers = Layers([*map(load_yaml, files), *map(_assignment, assignments)])
    config = layers.resolve(CONFIG)
    for name, study in config["studies"].items():
        if table := study.pop("table"):
            source = layers.source("studies", name, "table")
            path = Path(source.name if source else "").parent / Path(table).expanduser()
            study["cells"] = (study["cells"] or []) + _read_cells(path)
    anchor_paths(config["networks"], layers)
    return config


def as_json(value: Any) -> Any:
    """Settings as plain JSON values, which are a valid config themselves."""
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [as_json(item) for item in value]
    return value if isinstance(value, int | str) else str(value)


def _assignment(text: str) -> Document:
    key, _, value = text.partition("=")
    return parse_yaml(f"{key}: {value}", "--config")


def _read_cells(path: Path) -> list[Settings]:
    try:
        return [_cell_row(row) for row in read_table(path, columns=list(ROW), max_rows=CELLS.value)]
    except TooManyRows:
        raise CELLS.exceeded(path, f"more than {CELLS.value:,} cells") from None


def _cell_row(row: Row) -> Settings:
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
    return Settings(values, place)
